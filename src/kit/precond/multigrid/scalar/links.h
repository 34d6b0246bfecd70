/* A square matrix as links between its nodes. Row i holds the links to nodes j < i, each with the
 * entry (i, j) of both A and Aᴴ. So one triangle holds all that lies off the diagonal, and serves
 * both systems. */
#ifndef KRC_MULTIGRID_SCALAR_LINKS_H
#define KRC_MULTIGRID_SCALAR_LINKS_H

#include "kit/matrix/rows.h"

#include "kit/precond/multigrid/scalar/links.names"

enum { MAX_STENCIL = 16 }; /* links of a row: a 27-point stencil has 13 */

/* a_ij and conj(a_ji). A link between blocks has one for each entry of the block, by rows. */
typedef struct link_value {
    narrow of[2];
} link_value;

/* Entry (r, c) of the k-th block of A, whose order b may be a constant. */
SPECIALISED scalar entry_of(const sparse *a, ptrdiff_t k, ptrdiff_t r, ptrdiff_t c, ptrdiff_t b)
{
    return a->value[k * b * b + (a->by_columns ? c * b + r : r * b + c)];
}

/* In a stencil every row has width links, to the nodes i − offset[k]. The offsets fall to 1. A
 * link that the matrix lacks has the value zero, and i for its column. */
typedef struct link_pattern {
    krc_int n;
    krc_int extent; /* the rows from n up to this are ghosts, whose links go to their owners */
    krc_int *start, *column;
    krc_int *place; /* the link of each entry of the matrix; NULL in a stencil */
    int width;      /* 0 unless it is a stencil */
    ptrdiff_t offset[MAX_STENCIL];
} link_pattern;

static inline size_t link_count(const link_pattern *p)
{
    return (size_t)p->start[p->n];
}

/* The farthest that a stencil's row looks back. */
static inline ptrdiff_t stencil_reach(const link_pattern *p)
{
    return p->width ? p->offset[0] : 0;
}

/* The links of a matrix, whose values are not read. On failure p is safe to free. If chained, each
 * row ends with a link to the node before it, as in a stencil, so that a sweep can keep that node
 * in a register. If the matrix lacks that link, it is to the row itself, and stays zero. */
int links_of_rows(link_pattern *p, const sparse *a, bool chained);

/* The same, chained for a matrix of scalars, and as a stencil if it is one. */
int links_of_matrix(link_pattern *p, const sparse *a);

/* The k for which offset[k] is that distance, which must be one of the stencil's. */
static inline int stencil_slot(const link_pattern *p, ptrdiff_t distance)
{
    int k = 0;
    while (p->offset[k] != distance)
        k++;
    return k;
}

void links_free(link_pattern *p);

#endif
