/* The borders of structured levels. Each rank pairs the planes of its own box, so the cells on the
 * two sides of a border need not match. */
#ifndef KRC_MULTIGRID_STRUCTURED_OUTER_LINKS_H
#define KRC_MULTIGRID_STRUCTURED_OUTER_LINKS_H

#include "kit/matrix/csr.h"
#include "kit/precond/multigrid/structured/coarsening.h"

#include "kit/precond/multigrid/structured/outer_links.names"

/* A listed node of the border: its place in the level's arrays, and its coarse cell. */
typedef struct outer_cell {
    ptrdiff_t place, parent;
} outer_cell;

/* All are collective. Free the borders and the cells in any case. */

/* Gives the finest level the outer links of A. */
int outer_links_create(grid_matrix *g, const csr *a, int status);

/* Gives it their values times the factor, but for those of rows that fix their unknown: whose links
 * are below that share of the diagonal. False if one has the wrong sign. */
bool outer_links_read(const grid_matrix *g, const csr *a, double factor, double fixing,
                      bool definite);

/* The border of the next level, and its values. */
int outer_links_coarsen(border *coarse, outer_cell **cells, const grid_matrix *fine,
                        const coarsening *pairs, int status);
void outer_links_merge(const border *coarse, const grid_matrix *fine, const coarsening *pairs);

#endif
