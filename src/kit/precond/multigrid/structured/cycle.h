/* The halves of a visit to a structured level: red-black sweeps, and the transfers. */
#ifndef KRC_MULTIGRID_STRUCTURED_CYCLE_H
#define KRC_MULTIGRID_STRUCTURED_CYCLE_H

#include "kit/precond/multigrid/structured/outer_links.h"

#include "kit/precond/multigrid/structured/cycle.names"

/* One system's visit. The vectors that levels share are in the order of the cells, and in may be
 * out. */
typedef struct grid_visit {
    const grid_matrix *a;
    const coarsening *pairs;
    bool is_transposed;
    double relaxation; /* of the two middle half-sweeps */

    /* These have the precision of the visit, except where they meet the caller or the scalar
     * levels. */
    const void *in;
    void *out;
    void *coarse; /* the next level's right side, and then its solution */
    bool is_finest, is_last;
    double factor; /* of the finest's out */

    /* In the layout of a, and in the precision of the visit. */
    const void *inverse;
    void *x, *b;
    void *room; /* for a half */
    const outer_cell *outer;
} grid_visit;

/* The way down or the way up, with vectors in single or in double precision. */
void grid_visit_single(const grid_visit *v, bool is_up);
void grid_visit_double(const grid_visit *v, bool is_up);

#endif
