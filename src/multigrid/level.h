/* The matrix of one level.
 *
 * Its links are rounded to single precision. A smooth vector is mapped to the small difference of
 * large entries, which that would spoil. So the sums of the rows are carried from level to level in
 * double precision, and each diagonal entry is what the rounded links leave of its row's sum. */
#ifndef KRC_MULTIGRID_LEVEL_H
#define KRC_MULTIGRID_LEVEL_H

#include "multigrid/links.h"

#include "multigrid/level.names"

/* A sum below this share of its terms is rounding error, and counts as zero. */
#define NEGLIGIBLE_SUM (IS_SINGLE ? 2 * EPSILON : 64 * EPSILON)

/* What changes with the values of A. Each array has a block, by rows, for each link or node. */
typedef struct level_values {
    link_value *link; /* a stencil has zeros for as many more rows as it reaches */
    wide *sum;        /* of the blocks in a row; only during the set-up */
    wide *diagonal;   /* after the set-up, its inverse */
    wide *dense;      /* the inverse of the whole matrix on a small last level; else NULL */
} level_values;

typedef struct level {
    krc_int block;
    link_pattern links;
    level_values v;
} level;

static inline size_t level_area(const level *l)
{
    return (size_t)l->block * (size_t)l->block;
}

static inline size_t level_order(const level *l)
{
    return (size_t)l->links.n * (size_t)l->block;
}

/* The scalars of the matrix. */
static inline size_t level_entries(const level *l)
{
    return (2 * link_count(&l->links) + (size_t)l->links.n) * level_area(l);
}

/* Zeroed values for the pattern. Those of before are not freed. */
int level_allocate(level *l);

/* Works out the diagonal, once the links and the sums are there. */
void level_complete(level *l);

/* Ends the set-up by inverting the diagonal blocks, or the whole matrix. */
int level_invert_diagonal(level *l, bool definite);
int level_invert_whole(level *l, bool definite, bool *singular);

void level_values_free(level_values *v);

#endif
