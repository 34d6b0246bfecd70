/* The inner loops of products and triangular solves, for matrices stored by diagonals or in small
 * blocks. Each takes the best instruction set that the processor has. */
#ifndef KRC_KERNELS_MATRIX_H
#define KRC_KERNELS_MATRIX_H

#include "kernels/matrix_jobs.h"

#include "kernels/matrix.names"

void strip_run(const strip *s);

void block_sweep_run(const block_sweep *s);

/* Z = X Y or Z −= X Y, for blocks by rows of an order above 1. Z may be X, but not Y. */
void block_multiply(krc_int b, const scalar *x, const scalar *y, bool subtracts, scalar *z);

#endif
