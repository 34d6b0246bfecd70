/* What a set-up may cost. Work is counted, in units of about a nanosecond, so that runs repeat. */
#ifndef KRC_MATRIX_ALLOWANCE_H
#define KRC_MATRIX_ALLOWANCE_H

#include "kit/ranks/ranks.h"

#include <math.h>
#include <stdbool.h>

typedef struct allowance {
    double work, entries;
    double spent;
    double whole; /* after an overrun: the work that all of it would have taken, at least; else 0 */
} allowance;

#define UNLIMITED (&(allowance){INFINITY, .entries = INFINITY})

/* A rank works with its share of an allowance, and the ranks then add up what they have spent. If
 * one has overrun, the whole is as large as its share would have had to be. */
static inline allowance share_of_allowance(const allowance *w, double share)
{
    return (allowance){share * w->work, share * w->entries, .spent = share * w->spent};
}

static inline void settle_shares(allowance *w, const allowance *own, double share, const ranks *all)
{
    w->spent = ranks_sum(all, own->spent);
    w->whole = ranks_max(all, own->whole / share);
}

/* The work of a multiplication by an index, of a pass through a heap, and of storing an entry. */
static const double PER_OPERATION = 2.5, PER_HEAP_ENTRY = 40, PER_STORED_ENTRY = 60;

/* For a part of a set-up that began when `before` had been spent, has done that work on that share
 * of its rows, and holds those entries. It is to give up, with KRC_PC_FILL_LIMIT, as soon as it is
 * clear that it would overrun. Later rows are seldom the cheaper. */
static inline bool overruns(allowance *w, double before, double work, double share, double entries)
{
    w->spent = before + work;
    if (before + (share >= 0.0625 ? work / share : work) > w->work)
        w->whole = before + work / share;
    return w->whole > 0 || entries > w->entries;
}

#endif
