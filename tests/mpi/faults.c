/* Trouble on one rank ends a call on all, with one status, and the next call works. */
#define _GNU_SOURCE
#include "joined.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static bool is_last(void)
{
    return rank == ranks - 1;
}

#define EXPECT(call, status) expect(call, status, __LINE__, __func__)

static void expect(int got, int status, int line, const char *test)
{
    check(got == status, line, test, "%s", krc_status_name(got));
}

/* The join with that ID in one place of the last rank. */
static int join_with(trial *t, size_t place, double id)
{
    const double kept = t->p.id[place];
    t->p.id[place] = is_last() ? id : kept;
    const int status = trial_join(t);
    t->p.id[place] = kept;
    return status;
}

void bad_ids_are_refused_everywhere(void)
{
    whole_matrix w = box_matrix((box_case){{12, 16, 1}, .is_periodic = {true}});
    trial t = trial_unjoined(&w, MPI_COMM_WORLD, BOXES, AS_GRID);
    const size_t line = (size_t)(t.p.grid.upper[0] - t.p.grid.lower[0] + 1), ghost = line;
    const size_t own = 2 * line + 2;
    const int64_t places = (int64_t)t.p.places;
    EXPECT(join_with(&t, own, 1), KRC_CSR_SAME_ID);
    EXPECT(join_with(&t, own, 0), KRC_CSR_BAD_ID);
    EXPECT(join_with(&t, ghost, 2.5), KRC_CSR_BAD_ID);
    EXPECT(join_with(&t, ghost, 999), KRC_CSR_NO_OWNER);
    EXPECT(PUBLIC(krc_mpi_join)(t.p.a, t.comm, places - is_last(), t.p.id), KRC_CSR_BAD_LENGTH);
    EXPECT(PUBLIC(krc_mpi_join)(is_last() ? NULL : t.p.a, t.comm, places, t.p.id),
           KRC_KIT_BAD_HANDLE);
    EXPECT(PUBLIC(krc_mpi_join)(t.p.a, MPI_COMM_NULL, places, t.p.id), KRC_BAD_COMM);
    double *const unexchanged = zeros(t.p.places, sizeof *unexchanged);
    for (size_t k = 0; k < t.p.places; k++)
        unexchanged[k] = t.p.is_own[k] || !is_last() ? t.p.id[k] : 0;
    if (ranks > 1)
        EXPECT(PUBLIC(krc_mpi_join)(t.p.a, t.comm, places, unexchanged), KRC_CSR_NO_ID);
    free(unexchanged);

    /* Nothing is lost; and an ID from another rank overrules a periodic grid. */
    PUBLIC(krc_csr_free)(t.p.a);
    krc_grid_periodic(&t.p.grid, 1, 0, 0);
    EXPECT(part_build(&t.p, &w), KRC_OK);
    EXPECT(join_with(&t, ghost, 999), KRC_CSR_NO_OWNER);
    EXPECT(trial_join(&t), KRC_OK);
    EXPECT(trial_join(&t), KRC_CSR_JOINED);
    EXPECT(PUBLIC(krc_solver_create)(&t.solver, t.p.a, NULL), KRC_OK);
    EXPECT(trial_solve(&t, 0), KRC_CONVERGED);
    CHECK(trial_residual(&t, 0) < 1.05 * RTOL, "another matrix was solved");
    trial_free(&t);
    whole_free(&w);
}

static int stop_at_second_step(const krc_progress *progress, void *context)
{
    (void)context;
    return progress->iters >= 2;
}

static void spoil_calls(trial *t)
{
    const scalar kept[] = {t->rhs[0][0], t->p.value[0]};
    const krc_options options = t->options;
    t->options.maxit = is_last() ? -5 : KRC_AUTO;
    EXPECT(trial_solve(t, 0), KRC_BAD_MAXIT);
    t->options = options;
    t->options.rtol *= 1 + is_last();
    EXPECT(trial_solve(t, 0), ranks > 1 ? KRC_RANKS_DIFFER : KRC_CONVERGED);
    t->options = options;
    EXPECT(trial_solve(t, is_last()), ranks > 1 ? KRC_RANKS_DIFFER : KRC_CONVERGED);
    EXPECT(PUBLIC(krc_solve)(t->solver, is_last() ? NULL : t->rhs[0], t->answer[0], NULL, NULL),
           KRC_NULL_ARGUMENT);

    t->rhs[0][0] = is_last() ? NAN : kept[0];
    EXPECT(trial_solve(t, 2), KRC_BAD_B);
    t->rhs[0][0] = kept[0];

    t->p.value[0] = is_last() ? NAN : kept[1];
    EXPECT(PUBLIC(krc_csr_update)(t->p.a, t->p.value), KRC_OK);
    EXPECT(trial_solve(t, 0), KRC_CSR_BAD_VALUE);
    t->p.value[0] = kept[1];
    EXPECT(PUBLIC(krc_csr_update)(t->p.a, is_last() ? NULL : t->p.value), KRC_NULL_ARGUMENT);
    EXPECT(PUBLIC(krc_csr_update)(t->p.a, t->p.value), KRC_OK);

    PUBLIC(krc_solver_set_observer)(t->solver, is_last() ? stop_at_second_step : NULL, NULL);
    t->options.rtol = EPSILON;
    EXPECT(trial_solve(t, 0), KRC_STOPPED);
    PUBLIC(krc_solver_set_observer)(t->solver, NULL, NULL);
    t->options = options;
}

void a_fault_on_one_rank_ends_the_call_on_all(void)
{
    whole_matrix w = box_matrix((box_case){{40, 36, 1}, .wind = 0.1});
    for (int k = 0; k < 2; k++) {
        trial t = trial_of(&w, MPI_COMM_WORLD, UNEVEN, AS_ROWS, k ? KRC_PC_AMG : KRC_PC_AUTO);
        spoil_calls(&t);
        EXPECT(trial_solve(&t, 2), KRC_CONVERGED);
        CHECK(trial_residual(&t, 2) < 1.05 * RTOL, "after the faults");
        trial_free(&t);
    }
    whole_free(&w);
}

#if defined __has_feature
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__ 1 /* NOLINT(bugprone-reserved-identifier) */
#endif
#endif

#if defined __GLIBC__ && !defined __SANITIZE_ADDRESS__

/* This stands in for glibc's allocator. Only the library's own calls count, and not MPI's. */
static long allocations_left = -1;

static bool fails(void *caller)
{
    static void *last_caller;
    static bool is_ours;
    Dl_info info;
    if (allocations_left < 0)
        return false;
    if (caller != last_caller)
        is_ours = dladdr(last_caller = caller, &info) && strstr(info.dli_fname, "libkrc");
    return is_ours && allocations_left-- == 0;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);

__attribute__((visibility("default"))) void *malloc(size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

__attribute__((visibility("default"))) void *calloc(size_t count, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

__attribute__((visibility("default"))) void *realloc(void *old, size_t size)
{
    return fails(__builtin_return_address(0)) ? NULL : __libc_realloc(old, size);
}
/* NOLINTEND(bugprone-reserved-identifier, readability-inconsistent-declaration-parameter-name) */

#else
static long allocations_left;
#endif

/* False once the call that was to fail is never reached. A failure may also be survived. */
static bool fail_allocation(const whole_matrix *w, part_form form, int64_t kind, long number)
{
    trial t = trial_unjoined(w, MPI_COMM_WORLD, BOXES, form);
    krc_pc_options options;
    krc_pc_defaults(&options);
    options.kind = kind;
    allocations_left = rank == number % ranks ? number : -1;
    int status = trial_join(&t);
    if (status == KRC_OK)
        status = PUBLIC(krc_solver_create)(&t.solver, t.p.a, &options);
    if (status == KRC_OK)
        status = trial_solve(&t, 0);
    const bool has_failed = is_common(allocations_left >= 0) && allocations_left < 0;
    allocations_left = -1;
    CHECK(is_common(status) && (status == KRC_KIT_NO_MEMORY ||
                                (status == KRC_CONVERGED && trial_residual(&t, 0) < 1.05 * RTOL)),
          "allocation %ld: %s", number, krc_status_name(status));
    trial_free(&t);
    return has_failed;
}

/* Without the stand-in, this only solves once. */
void a_failed_allocation_ends_the_call_on_all(void)
{
    const char *const effort = getenv("KRC_TEST_EFFORT"); /* NOLINT(concurrency-mt-unsafe) */
    const long step = effort ? 1 : ranks > 3 ? 41 : 7;
    whole_matrix w = box_matrix((box_case){{36, 32, 1}, .is_closed = true});
    for (long k = 0; fail_allocation(&w, AS_GRID, KRC_PC_AMG, k);)
        k += step;
    for (long k = 0; fail_allocation(&w, AS_FACES, KRC_PC_AUTO, k);)
        k += step;
    whole_free(&w);
    w = flow_matrix_of((flow_case){CAVITY, STAGGERED, 2, 16, .reynolds = 10}, false);
    for (long k = 0; fail_allocation(&w, AS_ROWS, KRC_PC_AMG, k);)
        k += step;
    whole_free(&w);
}
