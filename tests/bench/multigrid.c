/* Multigrid beside hypre's: one pressure solve, growth with the grid, and new values. */
#include "bench.h"

#include <krc.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_STEPS = 1000 };

static void compare_pressure(const settings *s, problem p)
{
    const run wish = {.rtol = TOLERANCE, .maxit = MAX_STEPS, .threads = 1, .single = true};
    const run ours =
        best_run(&(contender){"krylov-rc", "cg", "auto", false, krc_solve}, &p, wish, s->rounds);
    printf("| %s | %ld | %.2f ", p.name, ours.steps, ours.seconds);
#ifdef HAVE_PETSC
    const contender hypre = {"PETSc", "cg", "hypre", false, petsc_solve};
    if (!s->alone) {
        const run first = tightened_run(&hypre, &p, wish);
        const double seconds =
            fmin(first.seconds, best_run(&hypre, &p, first, s->rounds - 1).seconds);
        printf("| %ld | %.2f | %.2f ", first.steps, seconds, seconds / ours.seconds);
    }
#endif
    puts("|");
    problem_free(&p);
}

void time_pressure(const settings *s)
{
    puts("\n| problem | our steps | our s | hypre's steps | its s | ratio |\n"
         "| --- | --- | --- | --- | --- | --- |");
    if (is_wanted(s, "bubbles"))
        compare_pressure(s, bubbles_problem(100));
    if (is_wanted(s, "layer"))
        compare_pressure(s, layer_problem(500));
    if (is_wanted(s, "box"))
        compare_pressure(s, box_problem(100, 0));
}

/* hypre reaches its peak of memory in the first step, so it takes no more. */
static void print_growth(const settings *s, problem p)
{
    const run r = best_run(&(contender){"krylov-rc", "auto", "amg", false, krc_solve}, &p,
                           (run){.rtol = TOLERANCE, .maxit = MAX_STEPS, .threads = 1}, 1);
    const double each = 1e9 / p.n;
    printf("| %s | %d | %ld | %.0f | %.1f | %.0f ", p.name, p.n, r.steps, each * r.setup,
           each * (r.seconds - r.setup) / (double)r.steps, 1e-3 * each * r.megabytes);
#ifdef HAVE_PETSC
    const contender hypre = {"PETSc", "bicgstab", "hypre", true, petsc_solve};
    if (!s->alone)
        printf("| %.0f ",
               1e-3 * each * best_run(&hypre, &p, (run){.maxit = 1, .threads = 1}, 1).megabytes);
#else
    (void)s;
#endif
    puts("|");
    problem_free(&p);
}

void time_growth(const settings *s)
{
    static const int cubes[] = {47, 100, 216}, squares[] = {317, 1000, 3163};
    puts("\n| problem | unknowns | steps | set-up, ns an unknown | a step, ns an unknown | our "
         "bytes "
         "an unknown | hypre's |\n| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t k = 0; k < COUNT(cubes) && is_wanted(s, "bubbles"); k++)
        print_growth(s, bubbles_problem(cubes[k]));
    for (size_t k = 0; k < COUNT(squares) && is_wanted(s, "vortex"); k++)
        print_growth(s, vortex_problem(squares[k]));
}

/* The seconds to create M, to refactor it once the values have moved, and for a paired solve. */
static bool time_once(problem *p, double seconds[3])
{
    double *out = allocate(2 * (size_t)p->n, sizeof *out);
    krc_csr_d *a = NULL;
    krc_pc_d *pc = NULL;
    krc_pc_options wish;
    run r = {0};
    krc_pc_defaults(&wish);
    wish.kind = KRC_PC_AMG;
    int status = krc_csr_wrap_d(&a, p->n, p->n, 0, p->start, p->column, p->value);
    stopwatch_start(&r, p);
    status = status == KRC_OK ? krc_pc_create_d(&pc, a, &wish, NULL) : status;
    stopwatch_stop(&r);
    seconds[0] = fmin(seconds[0], r.seconds);

    for (int k = 0; k < p->start[p->n]; k++)
        p->value[k] *= 1.1;
    status = status == KRC_OK ? krc_csr_update_d(a, p->value) : status;
    stopwatch_start(&r, p);
    status = status == KRC_OK ? krc_pc_refactor_d(pc, a, NULL) : status;
    stopwatch_stop(&r);
    seconds[1] = fmin(seconds[1], r.seconds);

    for (int k = 0; k < 3 && status == KRC_OK; k++) {
        const double start = now();
        status = krc_pc_solve_pair_d(pc, p->b, out, p->c, out + p->n);
        seconds[2] = fmin(seconds[2], now() - start);
    }
    krc_pc_free_d(pc);
    krc_csr_free_d(a);
    free(out);
    return status == KRC_OK;
}

static void print_set_up(const settings *s, problem p)
{
    double seconds[3] = {INFINITY, INFINITY, INFINITY};
    bool worked = true;
    for (int round = 0; round < s->rounds; round++)
        worked &= time_once(&p, seconds);
    if (worked)
        printf("| %s | %.0f | %.0f | %.2f | %.1f |\n", p.name, 1e3 * seconds[0], 1e3 * seconds[1],
               seconds[1] / seconds[0], 1e3 * seconds[2]);
    else
        printf("| %s | fails | | | |\n", p.name);
    problem_free(&p);
}

void time_set_up(const settings *s)
{
    puts("\n| problem | set-up, ms | refactor, ms | share | paired cycle, ms |\n"
         "| --- | --- | --- | --- | --- |");
    for (const named_problem *n = HARD_PROBLEMS; n->name; n++)
        if (is_wanted(s, n->name))
            print_set_up(s, n->make(n->size));
}
