/* A route takes items from each rank to any others, and can bring answers back. It is set up once,
 * and then allocates nothing. */
#ifndef KRC_RANKS_ROUTE_H
#define KRC_RANKS_ROUTE_H

#include "kit/ranks/ranks.h"

enum { SENDER, RECEIVER };

/* The items lie in the order of the other end's ranks, and one spare item follows them. */
typedef struct route_end {
    size_t count;
    void *items;
    int peers;
    message *peer;
} route_end;

typedef struct route {
    const ranks *all;
    route_end end[2];
} route;

/* Collective, for items of up to that size. On entry slot[k] is the rank to which item k goes, and
 * on return its place at the sender. Those for one rank keep their order. Free r in any case. */
int krci_route_create(route *r, const ranks *all, size_t count, krc_int *slot, size_t size,
                      int status);

void krci_route_free(route *r);

/* Copies items of that size from that end to the other. Neither may be touched in between. */
void krci_route_start(const route *r, int from, size_t size);
void krci_route_finish(const route *r);

static inline void route_deliver(const route *r, int from, size_t size)
{
    krci_route_start(r, from, size);
    krci_route_finish(r);
}

#endif
