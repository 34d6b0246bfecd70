/* The borders of structured levels. Each rank pairs the planes of its own box, so the cells on the
 * two sides of a border need not match. */
#ifndef KRC_MULTIGRID_STRUCTURED_OUTER_LINKS_H
#define KRC_MULTIGRID_STRUCTURED_OUTER_LINKS_H

#include "kit/matrix/csr.h"
#include "kit/precond/multigrid/structured/coarsening.h"

#include "kit/precond/multigrid/structured/outer_links.names"

enum { FACES = 2 * AXES };

/* A listed node of the border. The last place and parent are its own, and the others those of its
 * neighbours in the box. A parent is a cell of the next level. */
typedef struct outer_cell {
    krc_int place[FACES + 1], parent[FACES + 1];
    float link[2][FACES]; /* in its row, and in its column */
    bool is_linked;       /* to another rank, by the present values */
} outer_cell;

/* The mean over this rank's cells of the square of the share that outer links have in a diagonal
 * entry. For a box of n planes it is 1/6n, and 1/2n if only the links across them are strong. */
double outer_links_weight(const grid_matrix *g);

/* The rest are collective. Free the borders and the cells in any case. */

/* Gives the finest level the outer links of A. */
int outer_links_create(grid_matrix *g, const csr *a, int status);

/* Gives it their values times the factor, but for those of rows that fix their unknown: whose links
 * are below that share of the diagonal. False if one has the wrong sign. */
bool outer_links_read(const grid_matrix *g, const csr *a, double factor, double fixing,
                      bool definite);

/* The first makes the border of the next level and the cells of this one's. The second gives both
 * their values. */
int outer_links_coarsen(border *coarse, outer_cell **cells, const grid_matrix *fine,
                        const coarsening *pairs, int status);
void outer_links_merge(const border *coarse, outer_cell *cells, const grid_matrix *fine,
                       const coarsening *pairs);

#endif
