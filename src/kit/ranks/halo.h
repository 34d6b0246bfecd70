/* The *ghosts* of a rank are the nodes of other ranks that it refers to. It numbers them after its
 * own nodes, in the order of their names. All zeros is a halo without ghosts. */
#ifndef KRC_RANKS_HALO_H
#define KRC_RANKS_HALO_H

#include "kit/ranks/route.h"

typedef struct halo {
    krc_int own, ghosts;
    node_name *name; /* of each ghost */
    route to_owners; /* its items are the ghosts at the sender, and at the receiver */
    krc_int *shared; /* these own nodes */
} halo;

/* Collective, for values of up to that size. The names may repeat, and may include own nodes and
 * NO_NAME. Free h in any case. */
int krci_halo_create(halo *h, const ranks *all, krc_int own, const node_name *name, size_t count,
                     size_t size, int status);

void krci_halo_free(halo *h);

/* The number of an own node or a ghost, and the reverse. */
krc_int krci_halo_number(const halo *h, node_name name);

static inline node_name halo_name(const halo *h, krc_int number)
{
    return number < h->own ? name_on(own_rank(h->to_owners.all), number) : h->name[number - h->own];
}

/* Each is collective, and takes an array of values for the own nodes and the ghosts. The first
 * gives the ghosts their owners' values, and the second adds theirs to the owners'. */
void krci_halo_gather(const halo *h, void *values, size_t size);
void krci_halo_add(const halo *h, double *values, size_t width);

#endif
