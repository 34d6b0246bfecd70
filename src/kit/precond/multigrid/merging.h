/* A coarse level that is spread too thinly waits for its messages, and its aggregates cannot grow.
 * So ranks merge in groups, and the first of a group owns all its coarse nodes. */
#ifndef KRC_MULTIGRID_MERGING_H
#define KRC_MULTIGRID_MERGING_H

#include "kit/ranks/ranks.h"

typedef struct coarse_owner {
    int group;       /* the ranks in a group. On entry that of the finer level, or 0 for none */
    node_name first; /* of this rank's aggregates, whose names are successive */
    krc_int own;     /* the coarse nodes that it owns */
    double total;    /* and that all do */
} coarse_owner;

/* Collective, for a rank that has formed so many aggregates from so many nodes. Ranks merge until
 * they have the fewest on average. */
int krci_find_coarse_owner(coarse_owner *o, const ranks *all, krc_int aggregates, krc_int nodes,
                           double fewest);

#endif
