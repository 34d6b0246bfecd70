/* One system on a structured grid, against hypre's PFMG. */
#ifndef KRC_BENCH_STRUCTURED_H
#define KRC_BENCH_STRUCTURED_H

#include "cells.h"

#include <math.h>

/* grids.c. A NULL name ends each list. */
extern const domain FITTED_GRIDS[], OTHER_GRIDS[];

/* With noise in b as large as b itself, and a sum of zero if the matrix is singular. */
problem grid_problem(const domain *d);

/* The seconds are infinite if the true residual is too large. */
typedef struct {
    double first, again; /* with the set-up, and with that reused */
    long steps;
} timing;

/* Takes a run's times if they are better, and its x is good. */
static inline void keep_best(timing *best, timing t, const problem *p, const double *x)
{
    if (!(relative_residual(p, false, x) <= 1.05 * TOLERANCE))
        return;
    best->steps = t.first < best->first ? t.steps : best->steps;
    best->first = fmin(best->first, t.first);
    best->again = fmin(best->again, t.again);
}

#endif
