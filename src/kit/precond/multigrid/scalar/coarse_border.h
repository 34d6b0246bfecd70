/* The part of PᵀA P that passes between ranks. Each rank multiplies its own block by its rows of P,
 * and so has links of coarse ghosts. These, and the products of the outer links, are the terms of
 * the coarse level's border. */
#ifndef KRC_MULTIGRID_SCALAR_COARSE_BORDER_H
#define KRC_MULTIGRID_SCALAR_COARSE_BORDER_H

#include "kit/precond/multigrid/scalar/prolongation.h"

#include "kit/precond/multigrid/scalar/coarse_border.names"

/* A weight of a fine ghost. It has MAX_WEIGHTS, of which some may be zero. */
typedef struct ghost_weight {
    node_name node;
    double value;
} ghost_weight;

/* Collective. Makes the border of a coarse level that has its pattern, and the ghosts' rows of P,
 * which are to be freed in any case. */
int coarse_border_create(link_matrix *coarse, ghost_weight **ghost_rows, const link_matrix *fine,
                         const prolongation *p, int status);

/* Collective, once the coarse links are there. The pattern must have the border's inner links. */
void coarse_border_fill(const link_matrix *coarse, const ghost_weight *ghost_rows,
                        const link_matrix *fine, const prolongation *p);

#endif
