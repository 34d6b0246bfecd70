/* The one way from libkrc_mpi into libkrc. It is exported, but is not for programs. */
#ifndef KRC_MATRIX_JOIN_H
#define KRC_MATRIX_JOIN_H

#include "kit/ranks/ranks.h"

/* krc_csr_join on those ranks, which are NULL if there is one. The matrix holds them if it
 * succeeds. needs_ghost refuses a grid without one even where it has all the cells. */
#define KRC_DECLARE(p, scalar)                                                                     \
    KRC_API int krc_private_join_##p(krc_csr_##p *a, const ranks *all, int64_t length,             \
                                     const double *id, bool needs_ghost);
KRC_EACH_PRECISION(KRC_DECLARE)
#undef KRC_DECLARE

#endif
