/* A matrix that is spread over MPI ranks. Link with libkrc_mpi: its name for pkg-config is krc-mpi.
 *
 * krc_mpi_join is krc_csr_join across the ranks of comm, which all call it, each with its own part.
 * A ghost stands for the cell whose number it holds in id, on whichever rank that lies. After a
 * failure every rank has the same status, and its matrix is unchanged.
 *
 * From then on every routine that takes the matrix, or a preconditioner or a solver made from it,
 * is collective, except those that only describe, gather or scatter. */
#ifndef KRC_MPI_H
#define KRC_MPI_H

#include <krc.h>

#include <mpi.h>

#define KRC_DECLARE(p, scalar)                                                                     \
    KRC_API int krc_mpi_join_##p(krc_csr_##p *a, MPI_Comm comm, int64_t length, const double *id);
KRC_EACH_PRECISION(KRC_DECLARE)
#undef KRC_DECLARE

#endif
