/* Aggregates of cells, by pairing: Notay, "An aggregation-based algebraic multigrid method". */
#ifndef KRC_MULTIGRID_COUPLED_PAIRS_H
#define KRC_MULTIGRID_COUPLED_PAIRS_H

#include "kit/precond/multigrid/coupled/overlap.h"
#include "kit/precond/multigrid/merging.h"

#include "kit/precond/multigrid/coupled/pairs.names"

typedef struct aggregation {
    coarse_owner owner;
    krc_int *aggregate; /* of each own cell */
    size_t *place;      /* the coarse block of each block in their rows */
} aggregation;

/* Collective. Pairs a rank's own cells once for each dimension, along the strongest links of the
 * pressure, and makes the pattern of the coarse level. A coarse link has a negative strength if the
 * cells were not paired in its direction, as along a boundary layer. Ranks merge until they have
 * the fewest cells. Free all three in any case. */
int pair_cells(aggregation *p, overlap *next, compact *coarse, const halo *cells, const compact *w,
               double fewest);

#endif
