/* One system on a structured grid: the one call with its defaults, and PFMG at its best. */
#include "structured.h"

#ifdef HAVE_HYPRE
#include "hypre.h"
#endif

#include <krc.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static timing time_ours(const problem *p, double *x)
{
    krc_csr_d *a = NULL;
    krc_solver_d *solver = NULL;
    krc_options options;
    krc_result result = {0};
    run r = {0};
    krc_defaults(&options);
    options.rtol = TOLERANCE;
    stopwatch_start(&r, p);
    krc_csr_wrap_d(&a, p->n, p->n, 0, p->start, p->column, p->value);
    krc_solver_create_d(&solver, a, NULL);
    krc_solve_d(solver, p->b, x, &options, &result);
    stopwatch_stop(&r);
    timing t = {r.seconds, INFINITY, result.iters};
    for (int k = 0; k < 2; k++) { /* the second solve may still touch new pages */
        const double start = now();
        krc_solve_d(solver, p->b, x, &options, &result);
        t.again = fmin(t.again, now() - start);
    }
    krc_solver_free_d(solver);
    krc_csr_free_d(a);
    return t;
}

static void compare(const settings *s, const domain *list)
{
    double logarithms[2] = {0}, count = 0;
    puts(
        "\n| grid | steps | s | again, s | again, ns an unknown and step | PFMG's best | its steps "
        "| its s | again, s | ratio | again |\n"
        "| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (const domain *d = list; d->name; d++) {
        if (!is_wanted(s, d->name))
            continue;
        problem p = grid_problem(d);
        double *const x = allocate((size_t)p.n, sizeof *x);
        timing ours = {INFINITY, INFINITY, 0};
        for (int round = 0; round < s->rounds; round++)
            keep_best(&ours, time_ours(&p, x), &p, x);
        printf("| %s | %ld | %.3g | %.3g | %.1f ", d->name, ours.steps, ours.first, ours.again,
               1e9 * ours.again / p.n / (double)ours.steps);
#ifdef HAVE_HYPRE
        const char *setting = "";
        petsc_start(); /* and with it MPI */
        const hypre_job job = {&p, d, !d->wind, .comm = MPI_COMM_SELF};
        const timing peer = s->alone ? ours : best_of_hypre(&job, s->rounds, x, &setting);
        if (!s->alone && isfinite(peer.first)) {
            printf("| %s | %ld | %.3g | %.3g | %.1f | %.1f ", setting, peer.steps, peer.first,
                   peer.again, peer.first / ours.first, peer.again / ours.again);
            logarithms[0] += log(peer.first / ours.first);
            logarithms[1] += log(peer.again / ours.again);
            count++;
        }
#endif
        puts("|");
        free(x);
        problem_free(&p);
    }
    if (count > 1)
        printf("\nGeometric means over %.0f grids: %.2f, and again %.2f.\n", count,
               exp(logarithms[0] / count), exp(logarithms[1] / count));
    if (!s->only)
        printf("The memory delivers %.1f GB/s.\n", 1e-9 * bandwidth(1));
}

void compare_grids(const settings *s)
{
    compare(s, FITTED_GRIDS);
}

void compare_other_grids(const settings *s)
{
    compare(s, OTHER_GRIDS);
}
