/* The matrix of one level.
 *
 * Its links are rounded to single precision. A smooth vector is mapped to the small difference of
 * large entries, which that would spoil. So the sums of the rows are carried from level to level in
 * double precision, and each diagonal entry is what the rounded links leave of its row's sum. */
#ifndef KRC_MULTIGRID_SCALAR_LINK_MATRIX_H
#define KRC_MULTIGRID_SCALAR_LINK_MATRIX_H

#include "kit/matrix/border.h"
#include "kit/matrix/entries.h"
#include "kit/precond/multigrid/scalar/inverse.h"

#include "kit/precond/multigrid/scalar/link_matrix.names"

/* Zero for a sum that is the rounding error of links of that size, and of as large a diagonal. */
static inline wide unless_negligible(wide sum, double links)
{
    return wide_magnitude(sum) <= ZERO_SUM * 2 * links ? 0 : sum;
}

/* Unused nodes after a level's last: enough that a sum into one never waits for the one before. */
enum { SPARE_NODES = 16 };

/* The vectors of a level. A stencil needs only the first, unless it is small. */
typedef enum { SOLUTION, RIGHT_SIDE, RESIDUAL, SECOND_SOLUTION, VECTOR_COUNT } vector_name;

/* What changes with the values of A. Each array has a block, by rows, for each link or node. */
typedef struct matrix_values {
    link_value *link; /* a stencil has zeros for as many more rows as it reaches */
    wide *diagonal;   /* after the set-up, its inverse */
    wide *dense;      /* the inverse of the whole matrix on a small last level; else NULL */
} matrix_values;

typedef struct link_matrix {
    krc_int block;
    link_pattern links;
    matrix_values v;
    matrix_values spare; /* takes new values that might fail, so that the old ones can stay */
    border border;
    border_values spare_border;
    struct {
        double nodes, entries, outer_links, owners;
    } total;       /* over the ranks */
    wide *vectors; /* each with room for two systems, and with padding at both ends */
    size_t padding, length;
    wide *sum; /* of the blocks in each row, during the set-up. It lies among the vectors, where a
                * first cycle on A alone leaves it untouched. */
} link_matrix;

static inline size_t matrix_area(const link_matrix *l)
{
    return (size_t)l->block * (size_t)l->block;
}

static inline size_t matrix_order(const link_matrix *l)
{
    return (size_t)l->links.n * (size_t)l->block;
}

/* The scalars of the matrix. */
static inline size_t matrix_entries(const link_matrix *l)
{
    return (2 * link_count(&l->links) + (size_t)l->links.n + outer_count(&l->border)) *
           matrix_area(l);
}

/* Small enough to be inverted whole. */
static inline bool matrix_is_small(const link_matrix *l)
{
    return l->total.nodes * (double)l->block <= MAX_DENSE && l->total.outer_links == 0;
}

/* Collective: room for the values, the vectors and the sums of the pattern and its border. */
int matrix_allocate(link_matrix *l, const ranks *all, int status);

/* Room for spare values. Until it is used, a large array takes addresses but no memory. */
int matrix_reserve(link_matrix *l);

/* Zeroes the links and the sums. */
void matrix_clear(link_matrix *l);

/* Works out the diagonal, once the links and the sums are there. */
void matrix_complete(link_matrix *l);

/* Ends the set-up by inverting the diagonal blocks, or the whole of a small matrix, which may be
 * singular. */
int matrix_invert(link_matrix *l, size_t finest_order, bool definite);

void matrix_free(link_matrix *l);

#endif
