/* hypre, on a matrix that it gets ready-made: under its CG, or with a wind its BiCGSTAB. */
#ifndef KRC_BENCH_HYPRE_H
#define KRC_BENCH_HYPRE_H

#include "structured.h"

#include <mpi.h>

/* Every rank knows the whole problem, and gets the whole x. */
typedef struct {
    const problem *p;
    const domain *d; /* or NULL, if it is no grid */
    bool is_symmetric;
    MPI_Comm comm;
    const int *owner; /* the rank of each row, or NULL. They hold boxes of a grid, or else ranges */
} hypre_job;

/* pfmg.c and boomeramg.c: one run with one of their settings. */
enum { PFMG_SETTINGS = 6, BOOMERAMG_SETTINGS = 3 };
timing time_pfmg(const hypre_job *job, int setting, int most_steps, double *x);
timing time_boomeramg(const hypre_job *job, int setting, int most_steps, double *x);

/* hypre.c: PFMG on a grid, and else BoomerAMG, with the best of their settings. */
timing best_of_hypre(const hypre_job *job, int rounds, double *x, const char **setting);

extern const char *const PFMG_NAMES[PFMG_SETTINGS], *const BOOMERAMG_NAMES[BOOMERAMG_SETTINGS];

#endif
