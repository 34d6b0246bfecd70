/* Sweeps over a block of vectors that were taken together, by BLAS.
 *
 * The library's own passes stand in for it when the caller wants portable kernels or several
 * threads, or when the vectors are longer than BLAS can count. */
#ifndef KRC_CORE_BLOCK_H
#define KRC_CORE_BLOCK_H

#include "core/reduce.h"

#include "core/block.names"

/* block_dots with a and then with b, reading the block from memory once. */
flow block_dots_twice(solve *s, vec first, size_t count, vec a, vec b);

/* x += factor × Σ c[j] nth(first, j), for an x outside the block. */
void block_update(solve *s, vec x, real factor, const scalar *c, vec first, size_t count);

#endif
