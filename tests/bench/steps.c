/* The time of one step: beside PETSc's, on two threads, and as the problem grows. */
#include "bench.h"

#include <krc.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double step_time(const contender *c, const problem *p, run wish, int rounds)
{
    const run brief = best_run(c, p, wish, rounds);
    wish.maxit *= 3;
    const run longer = best_run(c, p, wish, rounds);
    return (longer.seconds - longer.setup - (brief.seconds - brief.setup)) /
           (double)(longer.steps - brief.steps);
}

static void compare_steps(const settings *s, const problem *p, const char *method,
                          const char *precond)
{
    /* GMRES is timed over whole cycles of 30 steps. */
    const run wish = {.maxit = method[0] == 'g' ? 30 : 10, .threads = 1};
    const contender ours = {"krylov-rc", method, precond, false, krc_solve};
    const double step = step_time(&ours, p, wish, s->rounds);
    printf("| %s | %s | %s | %.2f ", p->name, method, precond, 1e3 * step);
#ifdef HAVE_PETSC
    const contender theirs = {"PETSc", method, precond, false, petsc_solve};
    const double peer = step_time(&theirs, p, wish, s->rounds);
    printf("| %.2f | %.2f ", 1e3 * peer, peer / step);
#endif
    puts("|");
}

void time_steps(const settings *s)
{
    static const char *const methods[] = {"gmres", "bicgstab", "cg"};
    puts("\n| problem | method | preconditioner | our ms | PETSc's ms | ratio |\n"
         "| --- | --- | --- | --- | --- | --- |");
    for (size_t k = 0; k < COUNT(methods); k++) {
        const bool symmetric = methods[k][0] == 'c';
        if (!krc_method_named(methods[k]))
            continue;
        problem p = box_problem(80, symmetric ? 0 : 10);
        compare_steps(s, &p, methods[k], "none");
        compare_steps(s, &p, methods[k], symmetric ? "ic0" : "ilu0");
        problem_free(&p);
        if (symmetric)
            continue;
        p = mesh_problem(40, 1, false);
        compare_steps(s, &p, methods[k], "ilu0");
        problem_free(&p);
    }
}

/* The seconds for A v and Aᵀu together, and for the two solves with auto's preconditioner. */
static void time_kit(const problem *p, int threads, double seconds[2])
{
    const size_t n = (size_t)p->n;
    double *out = allocate(2 * n, sizeof *out);
    krc_csr_d *a = NULL;
    krc_pc_d *pc = NULL;
    krc_pc_options wish;
    krc_pc_defaults(&wish);
    wish.threads = threads;
    krc_csr_wrap_d(&a, p->n, p->n, 0, p->start, p->column, p->value);
    krc_csr_prepare_d(a, threads);
    const bool ready = krc_pc_create_d(&pc, a, &wish, NULL) == KRC_OK;
    seconds[0] = seconds[1] = INFINITY;
    for (int k = 0; k < 20 && ready; k++) {
        const double start = now();
        krc_csr_multiply_pair_d(a, p->b, out, p->c, out + n);
        const double between = now();
        krc_pc_solve_pair_d(pc, p->b, out, p->c, out + n);
        seconds[0] = fmin(seconds[0], between - start);
        seconds[1] = fmin(seconds[1], now() - between);
    }
    krc_pc_free_d(pc);
    krc_csr_free_d(a);
    free(out);
}

static void print_gain(const char *name, const char *what, double one, double two, double limit)
{
    printf("| %s%s | %.1f | %.1f | %.2f | %.0f%% |\n", name, what, 1e3 * one, 1e3 * two, one / two,
           100 * one / two / limit);
}

static void time_threads_on(const settings *s, problem p, double limit)
{
    const contender c = {"krylov-rc", "auto", "auto", false, krc_solve};
    double kit[2][2], whole[2];
    for (int k = 0; k < 2; k++) {
        const run wish = {.rtol = TOLERANCE, .maxit = 3000, .threads = k + 1};
        time_kit(&p, k + 1, kit[k]);
        whole[k] = best_run(&c, &p, wish, s->rounds).seconds;
    }
    print_gain(p.name, ", products", kit[0][0], kit[1][0], limit);
    print_gain(p.name, ", preconditioner", kit[0][1], kit[1][1], limit);
    print_gain(p.name, ", whole solve", whole[0], whole[1], limit);
    problem_free(&p);
}

void time_threads(const settings *s)
{
    const double one = bandwidth(1), two = bandwidth(2);
    printf("\nBandwidth: %.1f GB/s on one thread and %.1f on two, a gain of %.2f.\n\n", 1e-9 * one,
           1e-9 * two, two / one);
    puts("| work | ms on one | ms on two | gain | of the bandwidth's gain |\n"
         "| --- | --- | --- | --- | --- |");
    print_gain("vector passes", ", N = 10000000", own_work(10000000, 1), own_work(10000000, 2),
               two / one);
    time_threads_on(s, box_problem(100, 10), two / one);
    time_threads_on(s, mesh_problem(30, 5, false), two / one);
    time_threads_on(s, mesh_problem(36, 1, false), two / one);
    time_threads_on(s, bubbles_problem(100), two / one);
    time_threads_on(s, vortex_problem(1000), two / one);
}

static void print_growth(const contender *c, const problem *p)
{
    const run wish = {.maxit = 4, .threads = 1};
    printf("| %.1f | %.0f ", 1e9 * step_time(c, p, wish, 1) / p->n,
           1e6 * best_run(c, p, wish, 1).megabytes / p->n);
}

void time_scaling(const settings *s)
{
    static const int sides[] = {100, 147, 216};
    (void)s;
    puts("\n| unknowns | our ns a step and unknown | our bytes an unknown | PETSc's ns | PETSc's "
         "bytes |\n| --- | --- | --- | --- | --- |");
    for (size_t k = 0; k < COUNT(sides); k++) {
        problem p = box_problem(sides[k], 10);
        printf("| %d ", p.n);
        print_growth(&(contender){"krylov-rc", "bilqr", "auto", false, krc_solve}, &p);
#ifdef HAVE_PETSC
        print_growth(&(contender){"PETSc", "bicgstab", "ilu0", false, petsc_solve}, &p);
#endif
        puts("|");
        problem_free(&p);
    }
}
