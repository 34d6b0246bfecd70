/* The data of the manual's picture, for picture.gp: the seconds in which we and the benchmark's
 * tuned hypre reach a series of tolerances, and the true residuals that are then left. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_STEPS = 3000, ROUNDS = 2 };

static const double TOLERANCES[] = {1e-2, 1e-4, 1e-6, 1e-8};

/* picture.gp has their titles, in this order. */
static const named_problem PROBLEMS[] = {{"bubbles", bubbles_problem, 64},
                                         {"vortex", vortex_problem, 500}};
static const contender SOLVERS[] = {{"krylov-rc", "auto", "auto", false, krc_solve},
                                    {"PETSc", "bicgstab", "hypre", true, petsc_solve}};

static void print_point(const contender *who, const problem *p, double rtol)
{
    double seconds = INFINITY, residual = 1;
    for (int round = 0; round < ROUNDS; round++) {
        run r = {.rtol = rtol, .maxit = MAX_STEPS, .threads = 1};
        r.x = allocate(p->n, sizeof *r.x);
        r.t = allocate(p->n, sizeof *r.t);
        who->solve(who, p, &r);
        seconds = fmin(seconds, r.seconds);
        residual = fmax(relative_residual(p, false, r.x), relative_residual(p, true, r.t));
        free(r.x);
        free(r.t);
    }
    printf("%.4f %.3e\n", seconds, residual);
}

int main(void)
{
    counts_cpu_time = true;
    for (const named_problem *n = PROBLEMS; n < PROBLEMS + COUNT(PROBLEMS); n++) {
        problem p = n->make(n->size);
        for (const contender *who = SOLVERS; who < SOLVERS + COUNT(SOLVERS); who++) {
            printf("# %s, %s\n", n->name, who->library);
            for (size_t k = 0; k < COUNT(TOLERANCES); k++)
                print_point(who, &p, TOLERANCES[k]);
            puts("\n");
        }
        problem_free(&p);
    }
    return 0;
}
