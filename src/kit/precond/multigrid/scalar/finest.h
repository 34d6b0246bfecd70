/* Reads the caller's matrix into the finest level. */
#ifndef KRC_MULTIGRID_SCALAR_FINEST_H
#define KRC_MULTIGRID_SCALAR_FINEST_H

#include "kit/matrix/csr.h"
#include "kit/precond/multigrid/scalar/link_matrix.h"

#include "kit/precond/multigrid/scalar/finest.names"

/* The level holds S A times the factor, where the diagonal matrix S is most often the identity. Its
 * diagonal is positive, and its links are about 1, well within the range of single precision. */
typedef struct reading {
    wide factor;
    bool is_wrong;   /* S does not make the diagonal positive */
    uint64_t fixed;  /* a hash of the rows that fix their unknown, as a Dirichlet condition does */
    krc_int bad_row; /* the first with a zero pivot, or −1 */
} reading;

/* Gives l the pattern and the border of A, with room for their values. */
int finest_create_pattern(link_matrix *l, const csr *a, int status);

/* Writes complete values into l, which has the pattern and the blocks of A. With definite they are
 * Hermitian. scale is the diagonal of S, or NULL for the identity. */
int finest_read(link_matrix *l, const csr *a, bool definite, const double *scale, reading *found);

/* Whether A is a matrix of scalars whose diagonal dominates every row, with the signs and the fixed
 * rows of the old reading, and well within range. Then no later step of the set-up can fail. */
bool finest_is_safe(const csr *a, bool definite, const double *scale, const reading *old);

/* Gives positive scales the signs that they need, for the factor that was found. */
void finest_find_signs(const csr *whole, bool definite, wide factor, double *scale);

/* symmetrise.c: whether a sample of a level of scalars has links that are far from symmetric, and
 * sums of rows that are those of a differential operator. The level's set-up is not yet over. The
 * search walks the whole graph, so on several ranks this is false. */
bool looks_row_scaled(const link_matrix *l);

/* Positive scales for the rows that make the sizes of the links symmetric, to be released by free.
 * NULL if there are none, as with convection, or no memory to look for them. */
double *symmetrising_scales(const link_matrix *l);

/* ---- shapes.c */

/* For each row of the sample: its diagonal's surplus and size, and the proportions within it. */
typedef struct row_shapes {
    float *proportion; /* released by free */
} row_shapes;

int shapes_measure(row_shapes *s, const sparse *a);

/* Whether new values on the pattern that was measured have about the same strong links. */
bool shapes_agree(const row_shapes *s, const sparse *a, const ranks *all);

#endif
