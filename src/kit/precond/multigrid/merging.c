#include "kit/precond/multigrid/merging.h"

#include "kernels/memory.h"
#include "kit/ranks/route.h"

#include <math.h>

enum { MERGED_AT_ONCE = 8 };

/* They also merge if a level would keep more than this share of its nodes. */
static const double STALLED = 0.7;

/* The owner numbers the aggregates as they arrive. */
static int send_to_owner(coarse_owner *o, const ranks *all, krc_int aggregates)
{
    route r;
    krc_int *const to = array_new((size_t)aggregates, sizeof *to);
    for (krc_int k = 0; k < aggregates && to; k++)
        to[k] = all->rank - all->rank % o->group;
    const int status = krci_route_create(&r, all, (size_t)aggregates, to, sizeof(node_name),
                                         to ? KRC_OK : KRC_KIT_NO_MEMORY);
    free(to);
    if (status == KRC_OK) {
        o->own = (krc_int)r.end[RECEIVER].count;
        for (krc_int k = 0; k < o->own; k++)
            ((node_name *)r.end[RECEIVER].items)[k] = name_on(all->rank, k);
        route_deliver(&r, RECEIVER, sizeof(node_name));
        o->first = *(const node_name *)r.end[SENDER].items;
    }
    krci_route_free(&r);
    return status;
}

int krci_find_coarse_owner(coarse_owner *o, const ranks *all, krc_int aggregates, krc_int nodes,
                           double fewest)
{
    double sum[] = {(double)aggregates, (double)nodes, aggregates > 0};
    ranks_reduce(all, BY_SUM, sum, 3);
    const int before = o->group > 0 ? o->group : 1;
    *o = (coarse_owner){before, name_on(own_rank(all), 0), aggregates, sum[0]};
    bool is_stalled = sum[0] > STALLED * sum[1];
    for (double owners = sum[2]; owners > 1 && (is_stalled || o->total < fewest * owners);) {
        o->group *= MERGED_AT_ONCE;
        owners = fmin(owners, ceil((double)rank_count(all) / o->group));
        is_stalled = false;
    }
    return all && o->group > before ? send_to_owner(o, all, aggregates) : KRC_OK;
}
