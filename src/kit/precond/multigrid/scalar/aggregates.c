/* Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth
 * order elliptic problems". */
#include "kit/precond/multigrid/scalar/strength.h"

/* In order, a node whose strong neighbours are all free forms an aggregate with them. */
static krc_int form_around_roots(const strong_graph *g, krc_int *aggregate)
{
    krc_int count = 0;
    for (krc_int i = 0; i < g->n; i++) {
        krc_int k = g->start[i];
        if (aggregate[i] != NO_NODE || k == g->end[i])
            continue;
        while (k < g->end[i] && aggregate[g->list[k].node] == NO_NODE)
            k++;
        if (k < g->end[i])
            continue;
        for (k = g->start[i]; k < g->end[i]; k++)
            aggregate[g->list[k].node] = count;
        aggregate[i] = count++;
    }
    return count;
}

/* A node that joins an aggregate is first marked with this, so that no other joins through it. The
 * function is its own inverse, and keeps NO_NODE. */
static krc_int as_joined(krc_int aggregate)
{
    return -2 - aggregate;
}

static void join_strongest(const strong_graph *g, krc_int *aggregate)
{
    for (krc_int i = 0; i < g->n; i++) {
        if (aggregate[i] != NO_NODE)
            continue;
        krc_int best = NO_NODE;
        float most = 0;
        for (const neighbour *e = g->list + g->start[i]; e < g->list + g->end[i]; e++)
            if (aggregate[e->node] >= 0 && e->own + e->other > most) {
                most = e->own + e->other;
                best = aggregate[e->node];
            }
        aggregate[i] = as_joined(best);
    }
    for (krc_int i = 0; i < g->n; i++)
        aggregate[i] = aggregate[i] < 0 ? as_joined(aggregate[i]) : aggregate[i];
}

/* A node whose links are all weak follows its strongest. Each step leads to links 1/θ² times as
 * strong, so the range of single precision bounds their number. */
static void follow_weak_links(const strong_graph *g, krc_int *aggregate)
{
    enum { MOST_STEPS = 64 };
    for (krc_int i = 0; i < g->n; i++)
        for (krc_int j = g->strongest[i], steps = 0;
             aggregate[i] == NO_NODE && j != NO_NODE && steps < MOST_STEPS; steps++) {
            aggregate[i] = aggregate[j];
            j = g->strongest[j];
        }
}

krc_int aggregates_form(const strong_graph *g, krc_int *aggregate)
{
    for (krc_int i = 0; i < g->n; i++)
        aggregate[i] = NO_NODE;
    krc_int count = form_around_roots(g, aggregate);
    join_strongest(g, aggregate);
    for (krc_int i = 0; i < g->n; i++)
        if (aggregate[i] == NO_NODE && g->strongest[i] == i)
            aggregate[i] = count++;
    follow_weak_links(g, aggregate);
    return count;
}
