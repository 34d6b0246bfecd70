/* A square matrix stored by diagonals, as suits a stencil on a structured grid. It needs no column
 * indices, its loops vectorise, and its adjoint is as fast as itself.
 *
 * A real symmetric matrix is *folded*: each lower diagonal lies in the place of its mirror image.
 */
#ifndef KRC_MATRIX_DIAGONALS_H
#define KRC_MATRIX_DIAGONALS_H

#include "kit/matrix/rows.h"

#include "kit/matrix/diagonals.names"

typedef struct diagonals {
    krc_int n;
    int count;
    band at[MAX_DIAGONALS]; /* by rising offset */
    void *value;            /* NULL until they are filled */
    ptrdiff_t stride;       /* between their own places */
    bool is_narrow, is_folded;
    bool is_partial; /* the matrix may have other entries too */
} diagonals;

/* A code that computes a face's coefficient for each of its two cells may round it in two ways. To
 * take one for the other errs no more than the sum of a row's products does. */
static inline bool are_equal_but_for_rounding(wide a, wide b)
{
    return wide_magnitude(a - b) - 3 * EPSILON * wide_magnitude(a) <= 0; /* false for an Inf */
}

/* Lists the diagonals of any matrix, and says whether they are few and full enough to pay. */
bool diagonals_find(diagonals *d, const sparse *a);

/* The same for only those that many rows have, by a sample. Their copies leave the rest out. */
bool diagonals_find_full(diagonals *d, const sparse *a);

/* The number of the diagonal at that offset, or −1. */
int diagonals_index(const diagonals *d, ptrdiff_t offset);

/* Its values by row, which must not be narrow, or NULL. */
static inline scalar *diagonals_at(const diagonals *d, ptrdiff_t offset)
{
    const int k = diagonals_index(d, offset);
    return k < 0 ? NULL : (scalar *)d->value + d->at[k].first;
}

/* Gives them zeros, or the values of the same matrix, to be released by free. False for want of
 * memory. */
bool diagonals_allocate(diagonals *d, bool is_narrow);
bool diagonals_fill(diagonals *d, const sparse *a, bool is_narrow);

/* Copies them again, after they have changed, and folds them if they are symmetric to rounding. */
void diagonals_refill(diagonals *d, const sparse *a);

/* For one who writes the values itself: before it does, and after. The second folds them only if no
 * bit changes, and tells whether they are folded. */
void diagonals_unfold(diagonals *d);
bool diagonals_fold(diagonals *d);

/* Whether a triangle's diagonals meet the condition of a strip in a solve. */
bool diagonals_can_solve(const diagonals *d);

/* Does the job with T = d, or with its adjoint if job.conjugate, on any range of rows. */
void diagonals_run(const diagonals *d, strip job);

#endif
