/* Every preconditioner here is a product (I + L) D (I + U), of scalars or of blocks. These are the
 * factorisations that make one; sweep.h applies it. */
#ifndef KRC_PRECOND_LDU_H
#define KRC_PRECOND_LDU_H

#include "sparse/rows.h"

#include <krc/precond.h>

#include "precond/ldu.names"

typedef struct ldu {
    sparse lower, upper; /* L and U: strictly triangular, and tidy */
    scalar *diagonal;    /* D⁻¹ once factored, in blocks by rows */
    bool is_complete;    /* it is known that nothing was dropped */
} ldu;

/* How a factorisation treats its pivots, and what it met. */
typedef struct pivots {
    bool repair;
    bool keep_sign; /* a pivot of another sign than its diagonal entry counts as zero */
    krc_int repaired;
    krc_int row; /* the first repaired, or the one at fault; −1: none */
} pivots;

/* Order n in blocks, with D = 0 and room for that many blocks in L and U. */
int ldu_allocate(ldu *f, krc_int n, krc_int block, size_t below, size_t above);

/* Splits a sorted square matrix into L + D + U, or takes D alone. It has blocks of that order, or
 * scalars. Unless from is NULL, unknown k is its unknown from[k], and blocks stay whole. */
int ldu_split(ldu *f, const sparse *a, krc_int block, const krc_int *from, bool diagonal_only);

void ldu_free(ldu *f);

/* The scalars in L, D and U. */
size_t ldu_entries(const ldu *f);

/* For scalars: makes the product Hermitian positive definite, as (I + U)ᴴ |D| (I + U). */
int ldu_make_definite(ldu *f);

/* Incomplete LU of a split matrix on its own pattern, in place. The pivot of a row takes omega
 * times what is dropped from it, unless that would shrink it much. */
int ilu_factor(ldu *f, double omega, pivots *p);

/* SSOR of a split matrix, in place: (D/ω + L) (D/ω)⁻¹ (D/ω + U) / (2 − ω). */
int ssor_factor(ldu *f, double omega, pivots *p);

/* These take a tidy matrix, and give KRC_PC_FILL_LIMIT beyond most_entries scalars. */

/* A with zeros at the places of fill up to that level. */
int add_levels(sparse *filled, const sparse *a, int64_t levels, double most_entries);

/* Threshold ILU of a matrix of scalars. Column k of the factors is column column_at[k] of A. */
int ilut_factor(ldu *f, const sparse *a, const krc_pc_options *options, double most_entries,
                pivots *p, krc_int *column_at);

/* D (I + U) = R for a tall matrix of scalars, or its column norms, with L empty. */
int iqr_factor(ldu *f, const sparse *a, const krc_pc_options *options, double most_entries,
               pivots *p);

/* |D| (I + U) from the L D Lᴴ of a Hermitian matrix of scalars, with L empty. Row and column k are
 * those at order[k] of A. Eigenvalues of D that are next to zero are raised, and count as repaired.
 */
int ldl_factor(ldu *f, const sparse *a, double most_entries, pivots *p, krc_int *order);

/* Inverts the pivot block of a block row, in place. original is the block before elimination, and
 * row_size the largest magnitude in the row, which a repaired pivot gets. */
int pivot_invert(pivots *p, krc_int row, krc_int b, scalar *pivot, const scalar *original,
                 double row_size);

#endif
