/* After its first solve, a solver allocates nothing. This program counts the calls by standing in
 * for glibc's allocator. */
#include <krc.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#if defined __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

#if !defined __GLIBC__ || defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__ ||           \
    defined SANITIZED

int main(void)
{
    puts("1..0 # SKIP the allocator cannot be replaced");
    return 0;
}

#else

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);

static long allocations;

__attribute__((visibility("default"))) void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

__attribute__((visibility("default"))) void *calloc(size_t count, size_t size)
{
    allocations++;
    return __libc_calloc(count, size);
}

__attribute__((visibility("default"))) void *realloc(void *old, size_t size)
{
    allocations++;
    return __libc_realloc(old, size);
}
/* NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */

enum { CELLS = 24, WIDTH = CELLS + 2, LENGTH = WIDTH * WIDTH, UPDATES = 40 };

typedef struct equation {
    const char *name;
    double convection, relaxation;
    bool closed;
    int64_t kind, maxit;
    double rtol;
} equation;

static double ap[LENGTH], ae[LENGTH], aw[LENGTH], an[LENGTH], as[LENGTH], b[LENGTH], x[LENGTH];

static void assemble(const equation *e, int round)
{
    for (int j = 1; j <= CELLS; j++)
        for (int i = 1; i <= CELLS; i++) {
            const int p = j * WIDTH + i;
            const double diffusion = 1 + 0.02 * round;
            ae[p] = e->closed && i == CELLS ? 0 : diffusion;
            aw[p] = e->closed && i == 1 ? 0 : diffusion + e->convection;
            an[p] = e->closed && j == CELLS ? 0 : diffusion;
            as[p] = e->closed && j == 1 ? 0 : diffusion;
            ap[p] = (ae[p] + aw[p] + an[p] + as[p]) / e->relaxation;
            b[p] = (i == 2 && j == 3) - (i == 20 && j == 1 + round % CELLS);
        }
}

static bool allocates_only_at_first(const equation *e)
{
    const krc_grid grid = {.order = KRC_I_FASTEST,
                           .upper = {WIDTH - 1, WIDTH - 1},
                           .first = {1, 1},
                           .last = {CELLS, CELLS}};
    krc_csr_d *a;
    krc_solver_d *s;
    krc_pc_options recipe;
    krc_options options;
    krc_pc_defaults(&recipe);
    krc_defaults(&options);
    recipe.kind = e->kind;
    options.maxit = e->maxit;
    options.rtol = e->rtol;

    assemble(e, 0);
    allocations = 0;
    krc_csr_5point_d(&a, &grid, KRC_NEIGHBOURS_RIGHT, KRC_IGNORE_RING, ap, ae, aw, an, as);
    krc_solver_create_d(&s, a, &recipe);
    long at_first = 0;
    bool solved = true;
    for (int round = 0; round <= UPDATES; round++) {
        assemble(e, round);
        krc_csr_update_5point_d(a, ap, ae, aw, an, as);
        krc_solver_update_d(s);
        const int status = krc_solve_d(s, b, x, &options, NULL);
        solved &= status == (e->rtol > 0 ? KRC_CONVERGED : KRC_STEP_LIMIT);
        at_first = round == 0 ? allocations : at_first;
    }
    const long later = allocations - at_first;
    krc_solver_free_d(s);
    krc_csr_free_d(a);
    printf("# %ld allocations at first, %ld later\n", at_first, later);
    return solved && at_first > 0 && later == 0;
}

static bool updates_allocate_nothing(void)
{
    const krc_int start[] = {0, 2, 4}, row[] = {0, 0, 1, 1}, column[] = {0, 1, 0, 1},
                  msr[] = {3, 4, 5, 1, 0};
    const double value[] = {4, 4, -1, -1, -1};
    krc_csr_d *a[4];
    bool passed = krc_csr_wrap_d(&a[0], 2, 2, 0, start, column, value) == KRC_OK;
    passed &= krc_csr_assemble_d(&a[1], 2, 2, 0, 4, row, column, value) == KRC_OK;
    passed &= krc_csr_msr_d(&a[2], 2, 0, msr, value) == KRC_OK;
    passed &= krc_csr_faces_d(&a[3], 2, 1, 0, column, column + 1, KRC_NEIGHBOURS_LEFT, value,
                              value + 2, value + 3) == KRC_OK;
    for (int k = 0; k < 4; k++) {
        krc_csr_prepare_d(a[k], 1);
        allocations = 0;
        const int status = k < 3 ? krc_csr_update_d(a[k], value)
                                 : krc_csr_update_faces_d(a[k], value, value + 2, value + 3);
        passed &= status == KRC_OK && allocations == 0;
        krc_csr_free_d(a[k]);
    }
    return passed;
}

int main(void)
{
    static const equation equations[] = {
        {"a capped momentum equation", 2, 0.7, false, KRC_PC_AUTO, 2, 0},
        {"a loose, singular pressure equation", 0, 1, true, KRC_PC_AUTO, 50, 0.05},
        {"the same by multigrid", 0, 1, true, KRC_PC_AMG, 50, 0.05},
        {"a tight solve", 2, 0.9, false, KRC_PC_AUTO, KRC_AUTO, 1e-8},
        {"long solves, which keep their vectors", 0.1, 1, false, KRC_PC_JACOBI, KRC_AUTO, 1e-8}};
    const int count = sizeof equations / sizeof *equations;
    printf("1..%d\n", count + 1);
    for (int k = 0; k < count; k++) {
        const bool passed = allocates_only_at_first(&equations[k]);
        printf("%sok %d - no allocation after the first solve: %s\n", passed ? "" : "not ", k + 1,
               equations[k].name);
    }
    printf("%sok %d - no update of a prepared matrix allocates\n",
           updates_allocate_nothing() ? "" : "not ", count + 1);
    return 0;
}

#endif
