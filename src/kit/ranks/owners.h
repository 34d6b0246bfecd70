/* Finds the unknown that each ghost stands for, from the numbers that the caller gave them. */
#ifndef KRC_RANKS_OWNERS_H
#define KRC_RANKS_OWNERS_H

#include "kit/ranks/ranks.h"

/* Collective. owner[g] is the row whose ID is ghost_id[g], or NO_NAME for an ID of zero. */
int krci_find_owners(const ranks *all, krc_int rows, const double *own_id, size_t ghosts,
                     const double *ghost_id, node_name *owner, int status);

#endif
