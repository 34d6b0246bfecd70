/* Whole solves of both systems, beside the peers.
 *
 * First each peer runs once. In the further rounds, the fastest peers and we take turns, and the
 * best time counts. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_STEPS = 3000, SMALL_ROUNDS = 7 };

/* A peer runs again if it is within the first factor of the fastest. Beyond the second it is
 * stopped. */
static const double CLOSE = 1.1, HOPELESS = 1.2;

/* Seconds. A run this short is repeated even in the first round, since it may have met cold caches.
 */
static const double BRIEF = 0.02;

/* The groups of problems on which a solver runs. */
enum { LARGE = 1, OTHERS = 2, SMALL = 4, HARD = 8, ALL = 15 };

/* The peer that is most often the fastest comes first, so that the others are stopped soon. */
static const struct entry {
    contender who;
    int groups;
} ENTRIES[] = {
    {{"krylov-rc", "auto", "auto", false, krc_solve}, ALL},
    {{"krylov-rc", "bilqr", "ilu0", false, krc_solve}, ALL - HARD},
#ifdef HAVE_PETSC
    {{"PETSc", "bicgstab", "ilu1", true, petsc_solve}, ALL - HARD},
    {{"PETSc", "bicgstab", "hypre", true, petsc_solve}, ALL - SMALL},
    {{"PETSc", "bicgstab", "hypre-defaults", true, petsc_solve}, ALL - SMALL},
    {{"PETSc", "bicgstab", "gamg", true, petsc_solve}, ALL - SMALL},
    {{"PETSc", "preonly", "mumps", false, petsc_solve}, ALL},
    {{"PETSc", "bicgstab", "ilu0", false, petsc_solve}, ALL - HARD},
    {{"PETSc", "bicgstab", "ilu0", true, petsc_solve}, ALL},
    {{"PETSc", "bicgstab", "ilu0+rcm", true, petsc_solve}, ALL - HARD},
    {{"PETSc", "bicgstab", "ilu1", true, petsc_solve}, HARD},
    {{"PETSc", "bicg", "ilu0", false, petsc_solve}, LARGE | SMALL},
    {{"PETSc", "bicg", "ilu0", true, petsc_solve}, LARGE | SMALL},
    {{"PETSc", "gmres", "ilu0", false, petsc_solve}, LARGE | SMALL},
    {{"PETSc", "gmres", "ilu0", true, petsc_solve}, LARGE | SMALL},
#endif
#ifdef HAVE_EIGEN
    {{"Eigen", "bicgstab", "jacobi", true, eigen_solve}, LARGE | SMALL},
    {{"Eigen", "bicgstab", "ilut", true, eigen_solve}, SMALL},
#endif
#ifdef HAVE_SPARSKIT
    {{"SPARSKIT", "bicgstab", "ilu0", false, sparskit_solve}, ALL - HARD},
    {{"SPARSKIT", "bicgstab", "milu0", false, sparskit_solve}, ALL},
    {{"SPARSKIT", "bicgstab", "ilut", false, sparskit_solve}, SMALL},
#endif
};

enum { DEFAULTS, PLAIN_ILU0, FIRST_PEER, ENTRANTS = COUNT(ENTRIES), NOBODY = -1 };

static run first_run(const contender *c, const problem *p, double patience)
{
    const run r = tightened_run(
        c, p, (run){.rtol = TOLERANCE, .maxit = MAX_STEPS, .threads = 1, .patience = patience});
    return r.seconds < BRIEF ? best_run(c, p, r, SMALL_ROUNDS) : r;
}

/* Among the peers with that preconditioner, or among all. */
static int fastest_peer(const run *runs, const char *precond)
{
    int best = NOBODY;
    for (int k = FIRST_PEER; k < ENTRANTS; k++)
        if (isfinite(runs[k].seconds) && (best == NOBODY || runs[k].seconds < runs[best].seconds) &&
            (!precond || strcmp(precond, ENTRIES[k].who.precond) == 0))
            best = k;
    return best;
}

/* The peers with ILU(0) are also compared among themselves. */
static const char *rivals_of(int group, int k)
{
    return group != HARD && strcmp(ENTRIES[k].who.precond, "ilu0") == 0 ? "ilu0" : NULL;
}

static bool runs_again(const run *runs, int group, int k)
{
    if (isinf(runs[k].seconds) || k < FIRST_PEER)
        return isfinite(runs[k].seconds);
    return runs[k].seconds <= CLOSE * runs[fastest_peer(runs, rivals_of(group, k))].seconds;
}

static bool enters(const settings *s, int group, int k)
{
    return ENTRIES[k].groups & group && (k < FIRST_PEER || !s->alone);
}

static void run_all(const settings *s, int group, const problem *p, run *runs)
{
    const int repeats = group == SMALL ? SMALL_ROUNDS : 1;
    for (int k = 0; k < ENTRANTS; k++)
        runs[k] = (run){.seconds = INFINITY};
    for (int k = 0; k < ENTRANTS; k++) {
        const int leader = fastest_peer(runs, rivals_of(group, k));
        if (enters(s, group, k))
            runs[k] = first_run(&ENTRIES[k].who, p,
                                leader == NOBODY ? 0 : HOPELESS * runs[leader].seconds + BRIEF);
    }
    for (int round = 1; round < s->rounds; round++)
        for (int k = 0; k < ENTRANTS; k++) {
            const run r = runs_again(runs, group, k)
                              ? best_run(&ENTRIES[k].who, p, runs[k], repeats)
                              : runs[k];
            if (r.seconds < runs[k].seconds)
                runs[k] = r;
        }
}

static void print_name(int k)
{
    const contender *c = &ENTRIES[k].who;
    printf("| %s %s, %s%s ", c->library, c->method, c->precond, c->copies ? ", copy" : "");
}

/* How many times as fast as the fastest such peer we are; NaN if no peer solved the problem. */
static double lead(const run *runs, int ours, const char *precond)
{
    const int peer = fastest_peer(runs, precond);
    return peer == NOBODY ? NAN : runs[peer].seconds / runs[ours].seconds;
}

typedef struct {
    double logarithms;
    int count;
} mean;

/* A NaN stands for no ratio. */
static void add_to_mean(mean *m, double ratio)
{
    m->logarithms += isnan(ratio) ? 0 : log(ratio);
    m->count += !isnan(ratio);
}

/* Gives our defaults' ratio to the fastest peer. */
static double compare_on(const settings *s, int group, problem p)
{
    run runs[ENTRANTS];
    printf("\n%s: %d unknowns, %d entries\n\n", p.name, p.n, p.start[p.n]);
    run_all(s, group, &p, runs);
    puts("| solver | steps | seconds | of which set-up | MB |\n| --- | --- | --- | --- | --- |");
    for (int k = 0; k < ENTRANTS; k++) {
        if (!enters(s, group, k))
            continue;
        print_name(k);
        if (runs[k].chosen)
            printf("(%s) ", runs[k].chosen);
        if (isinf(runs[k].seconds))
            puts(runs[k].overdue ? "| stopped | | | |" : "| fails | | | |");
        else
            printf("| %ld | %.3f | %.3f | %.0f |\n", runs[k].steps, runs[k].seconds, runs[k].setup,
                   runs[k].megabytes);
    }
    const double ratio = lead(runs, DEFAULTS, NULL);
    if (!isnan(ratio))
        printf("\nOur defaults against the fastest peer: %.2f.\n", ratio);
    if (!isnan(ratio) && enters(s, group, PLAIN_ILU0))
        printf("With ILU(0) on both sides: %.2f.\n", lead(runs, PLAIN_ILU0, "ilu0"));
    problem_free(&p);
    return ratio;
}

static void compare_on_each(const settings *s, int group, const named_problem *list)
{
    mean ratios = {0};
    for (const named_problem *n = list; n->name; n++)
        if (is_wanted(s, n->name))
            add_to_mean(&ratios, compare_on(s, group, n->make(n->size)));
    if (ratios.count > 1)
        printf("\nGeometric mean of these %d: %.2f.\n", ratios.count,
               exp(ratios.logarithms / ratios.count));
}

void compare_large(const settings *s)
{
    compare_on_each(s, LARGE, LARGE_PROBLEMS);
}

void compare_hard(const settings *s)
{
    compare_on_each(s, HARD, HARD_PROBLEMS);
}

void compare_others(const settings *s)
{
    compare_on_each(s, OTHERS, OTHER_PROBLEMS);
}

/* The real nonsymmetric matrices of the test data. */
static const char *const FILES[] = {
    "cavity05", "e05r0500", "jpwh_991", "lns_131",  "olm1000",  "orsirr_1", "orsreg_1", "pde2961",
    "raefsky1", "sherman1", "sherman3", "sherman4", "sherman5", "steam2",   "watt_2",   "west0479"};

static void print_lead(mean *m, double ratio)
{
    if (isnan(ratio))
        printf("| ");
    else
        printf("| %.2f ", ratio);
    add_to_mean(m, ratio);
}

void compare_small(const settings *s)
{
    mean defaults = {0}, plain = {0};
    puts("\n| matrix | our steps | our ms | fastest peer | its ms | ratio | ratio with ILU(0) |\n"
         "| --- | --- | --- | --- | --- | --- | --- |");
    for (size_t f = 0; f < COUNT(FILES); f++) {
        problem p;
        run runs[ENTRANTS];
        if (!is_wanted(s, FILES[f]) || !file_problem(&p, s->data, FILES[f]))
            continue;
        run_all(s, SMALL, &p, runs);
        const int peer = fastest_peer(runs, NULL);
        printf("| %s | %ld | %.3f ", p.name, runs[DEFAULTS].steps, 1e3 * runs[DEFAULTS].seconds);
        if (peer == NOBODY) {
            printf("| none solves it | ");
        } else {
            print_name(peer);
            printf("| %.3f ", 1e3 * runs[peer].seconds);
        }
        print_lead(&defaults, lead(runs, DEFAULTS, NULL));
        print_lead(&plain, lead(runs, PLAIN_ILU0, "ilu0"));
        puts("|");
        problem_free(&p);
    }
    if (defaults.count > 0 && plain.count > 0)
        printf("| geometric mean | | | | | %.2f | %.2f |\n",
               exp(defaults.logarithms / defaults.count), exp(plain.logarithms / plain.count));
}
