/* The data of the README's picture, for picture.gp: the seconds in which each of the benchmark's
 * solvers reaches a series of tolerances, and the true residual that it then has. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELLS_ALONG_A_SIDE = 500, MAX_STEPS = 3000, ROUNDS = 2 };

static const double TOLERANCES[] = {1e-2, 1e-4, 1e-6, 1e-8};

static const struct {
    const char *label;
    contender who;
} CURVES[] = {
    {"krylov-rc, defaults", {"krylov-rc", "auto", "auto", false, krc_solve}},
    {"PETSc, hypre tuned", {"PETSc", "bicgstab", "hypre", true, petsc_solve}},
    {"PETSc, hypre's defaults", {"PETSc", "bicgstab", "hypre-defaults", true, petsc_solve}},
};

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
    problem p = vortex_problem(CELLS_ALONG_A_SIDE);
    for (size_t k = 0; k < COUNT(CURVES); k++) {
        printf("\"%s\"\n", CURVES[k].label);
        for (size_t i = 0; i < COUNT(TOLERANCES); i++)
            print_point(&CURVES[k].who, &p, TOLERANCES[i]);
        puts("\n");
    }
    problem_free(&p);
    return 0;
}
