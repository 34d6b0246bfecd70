/* What lies beyond a rank's own square block of a matrix: the *outer links*, from its nodes to
 * ghosts. Both ranks hold both entries of such a link. So A and Aᴴ need the same ghosts, and one
 * exchange serves both. A matrix on one rank has a border of zeros, on which nothing does anything.
 *
 * A border is assembled from terms, which any rank may give for any link. Those that link two nodes
 * of one rank end there too, as *inner links*, which the own block is to take over. */
#ifndef KRC_MATRIX_BORDER_H
#define KRC_MATRIX_BORDER_H

#include "kit/matrix/operator.h"
#include "kit/ranks/halo.h"

#include "kit/matrix/border.names"

/* a_ij and conj(a_ji). A link between blocks has one for each entry of the block, by rows. */
typedef struct entry_pair {
    wide of[2];
} entry_pair;

typedef struct link_ends {
    node_name row, column;
} link_ends;

typedef struct border_values {
    entry_pair *link;
    double *raised; /* for each unknown of the listed nodes: see border_raise */
} border_values;

typedef struct border {
    halo halo;
    krc_int block;
    krc_int *start;  /* of each node's outer links; and then, if has_inner, of its inner ones */
    krc_int *column; /* a ghost, from 0; or for an inner link an earlier node */
    bool has_inner;
    border_values v;

    krc_int nodes, *node;  /* those that have outer links, in order */
    krc_int *listed_start; /* of their links */
    wide *x, *term;        /* of the listed nodes, with one value or two for each unknown */
    krc_int *position;     /* in that list, of each node that the halo shares */

    route terms;
    krc_int *slot; /* two for each term: at the sender, for the owners of its row and its column */
    size_t *place; /* the link of each item at the receiver */
} border;

/* Collective, for a rank with so many nodes, and for terms with those ends. One that links a node
 * to itself is dropped. Free b in any case. */
int border_create(border *b, const ranks *all, krc_int own, krc_int block, const link_ends *ends,
                  size_t count, int status);

void border_free(border *b);

/* Room for another set of values, to be freed in any case. */
int border_values_create(border_values *v, const border *b);
void border_values_free(const border_values *v);

static inline const ranks *ranks_of(const border *b)
{
    return b->terms.all;
}

/* Node i has the outer links from first_outer(b, i) to before first_outer(b, i + 1). */
static inline krc_int first_outer(const border *b, ptrdiff_t i)
{
    return b->start ? b->start[i] : 0;
}

static inline krc_int first_inner(const border *b, ptrdiff_t i)
{
    return b->has_inner ? b->start[b->halo.own + i] : 0;
}

static inline size_t outer_count(const border *b)
{
    return (size_t)first_outer(b, b->halo.own);
}

static inline size_t outer_entries(const border *b)
{
    return outer_count(b) * (size_t)b->block * (size_t)b->block;
}

/* The node to which outer link k leads. */
static inline node_name outer_name(const border *b, krc_int k)
{
    return b->halo.name[b->column[k]];
}

/* The sum of the magnitudes of a scalar node's outer entries in the matrix of system k. */
static inline double outer_size(const border *b, ptrdiff_t i, int k)
{
    double size = 0;
    for (krc_int m = first_outer(b, i); m < first_outer(b, i + 1); m++)
        size += wide_magnitude(b->v.link[m].of[k]);
    return size;
}

/* Adds to entry (r, c) of a term's block. Once all terms are given, the collective border_collect
 * makes their sums the values of the links. */
static inline void border_give(const border *b, size_t term, ptrdiff_t r, ptrdiff_t c, entry_pair v)
{
    const ptrdiff_t n = b->block;
    entry_pair *const item = b->terms.end[SENDER].items;
    entry_pair *const in_row = item + (b->slot[2 * term] * n + r) * n + c;
    entry_pair *const in_column = item + (b->slot[2 * term + 1] * n + c) * n + r;
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        in_row->of[k] += v.of[k];
        in_column->of[k] += CONJ(v.of[!k]);
    }
}

void border_collect(const border *b);

/* A sweep that leaves the outer links out converges if it divides by d = max(a, a/2 + e), where a
 * is the diagonal entry and e is the sum of (|a_ij| + |a_ji|)/2 over those links. This gives d − a
 * for unknown r of listed node m, and keeps it. */
double border_raise(const border *b, krc_int m, ptrdiff_t r, double a);

/* Collective: term = (E − R) x for those systems, where E has the outer links and R is what has
 * been raised. Other work can be done between the two. */
void border_start(const border *b, int systems);
void border_finish(const border *b, int systems);

static inline void border_multiply(const border *b, int systems)
{
    border_start(b, systems);
    border_finish(b, systems);
}

/* Collective: gives the x of each ghost, for one system. */
const wide *border_exchange(const border *b);

#endif
