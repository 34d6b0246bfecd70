/* The coarse matrix PᵀA P. */
#ifndef KRC_MULTIGRID_GALERKIN_H
#define KRC_MULTIGRID_GALERKIN_H

#include "multigrid/prolongation.h"

#include "multigrid/galerkin.names"

/* Makes the coarse level, and notes in half the pattern that galerkin_refill needs. It gives
 * KRC_PC_FILL_LIMIT once that has more than limit entries. On failure both are safe to free. */
int galerkin_build(level *coarse, sparse *half, const level *fine, const prolongation *p,
                   size_t limit);

/* Gives the same coarse level new values. Those of before are not freed. */
int galerkin_refill(level *coarse, const sparse *half, const level *fine, const prolongation *p);

#endif
