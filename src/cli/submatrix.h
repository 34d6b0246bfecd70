/* The blocks of a matrix, and approximations of their Schur complements. */
#ifndef KRC_CLI_SUBMATRIX_H
#define KRC_CLI_SUBMATRIX_H

#include "cli/partition.h"

/* In what follows, K is the problem's matrix with the signs of its equations, and Kᵢⱼ a block. A
 * matrix that is returned is the kit's. */

/* factor Kᵢⱼ */
void *submatrix(const problem *p, const blocks *k, int i, int j, double factor);

/* The real parts of the diagonal of Kᵢᵢ, in place in a vector as long as K. */
void find_diagonal(const problem *p, const blocks *k, int i, double *d);

/* The diagonal of the Schur complement C + B D⁻¹Bᵀ, in place in d, whose first block holds D. */
void find_schur_diagonal(const problem *p, const blocks *k, double *d);

/* Block i of diag(d). */
void *diagonal_matrix(const problem *p, const blocks *k, int i, const double *d);

/* A + BᵀD⁻¹B for i = 0, or C + B D⁻¹Bᵀ for i = 1, with the other block of diag(d) as D. NULL if
 * long rows make it too dense. */
void *augmented_block(const problem *p, const blocks *k, int i, const double *d);

#endif
