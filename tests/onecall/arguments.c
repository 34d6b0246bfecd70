/* What the one call refuses, and its observer. */
#include "onecall/fixture.h"

#include <string.h>

enum { M = 8, N = M * M };

TEST(the_one_call_refuses_bad_options_and_leaves_x_alone)
{
#define WITH(member, value, status)                                                                \
    {                                                                                              \
        offsetof(krc_options, member), value, status                                               \
    }
    static const struct {
        size_t offset;
        int64_t value;
        int status;
    } slips[] = {WITH(initialised, 0, KRC_NOT_INITIALISED),
                 WITH(maxit, -1, KRC_BAD_MAXIT),
                 WITH(own_dots, 1, KRC_BAD_OWN_DOTS),
                 WITH(distributed, 1, KRC_BAD_DISTRIBUTED),
                 WITH(weighted, 1, KRC_BAD_WEIGHTED),
                 WITH(precond, KRC_WITH_H, KRC_BAD_PRECOND),
                 WITH(nrows, N + 1, KRC_BAD_NROWS),
                 WITH(forward, 2, KRC_BAD_FORWARD),
                 WITH(null_space, KRC_OWN_NULL_SPACE, KRC_BAD_NULL_SPACE)};
#undef WITH
    fixture f = fixture_of(five_point(M, 0, false), KRC_PC_AUTO);
    const scalar *b = vector_random(N);
    f.answer[0] = vector_filled(N, 7);
    for (size_t k = 0; k < COUNT(slips); k++) {
        krc_defaults(&f.options);
        memcpy((char *)&f.options + slips[k].offset, &slips[k].value, sizeof(int64_t));
        CHECK(fixture_solve(&f, b, NULL) == slips[k].status, "%s, not %s",
              krc_status_name(f.result.status), krc_status_name(slips[k].status));
    }
    CHECK(relative_error(f.answer[0], vector_filled(N, 7), N) == 0, "x was written");
    krc_defaults(&f.options);
    fixture_converges(&f, b, NULL);
    fixture_used(&f, "cg");
    fixture_free(&f);
}

TEST(the_one_call_refuses_bad_arguments)
{
    fixture f = fixture_of(five_point(M, 0, false), KRC_PC_AUTO);
    scalar *b = vector_filled(N + 1, 1), *x = f.answer[0], *bad = vector_filled(N, NAN);
    PUBLIC(krc_solver) *other = f.s;
    const krc_pc_options unknown = pc_options((krc_pc_kind)0);
    CHECK(PUBLIC(krc_solver_create)(&other, NULL, NULL) == KRC_KIT_BAD_HANDLE && !other, "no A");
    CHECK(PUBLIC(krc_solver_create)(&other, f.kit, &unknown) == KRC_PC_BAD_KIND, "no such kind");
    CHECK(PUBLIC(krc_solve)(NULL, b, x, NULL, NULL) == KRC_KIT_BAD_HANDLE, "no solver");
    CHECK(PUBLIC(krc_solve)(f.s, NULL, x, NULL, NULL) == KRC_NULL_ARGUMENT, "no b");
    CHECK(PUBLIC(krc_solve)(f.s, b, b + 1, NULL, NULL) == KRC_OVERLAP, "x in b");
    CHECK(PUBLIC(krc_solve_pair)(f.s, b, b, x, x, NULL, NULL) == KRC_OVERLAP, "t in x");
    CHECK(PUBLIC(krc_solve_pair)(f.s, b, x, x, f.answer[1], NULL, NULL) == KRC_OVERLAP, "x in c");
    CHECK(relative_error(b, vector_filled(N + 1, 1), N + 1) == 0, "b was written");
    CHECK(fixture_solve(&f, bad, b) == KRC_BAD_B, "%s", krc_status_name(f.result.status));
    CHECK(fixture_solve(&f, b, bad) == KRC_BAD_C, "%s", krc_status_name(f.result.status));
    CHECK(PUBLIC(krc_solver_set_method)(f.s, "sor") == KRC_UNKNOWN_METHOD, "no such method");
    CHECK(PUBLIC(krc_solver_set_null_space)(f.s, 1, bad, NULL) == KRC_BAD_NULL_SPACE, "NaN");
    CHECK(PUBLIC(krc_solver_set_null_space)(f.s, 2, vector_filled((size_t)2 * N, 1), NULL) ==
              KRC_BAD_NULL_SPACE,
          "one vector twice");
    fixture_converges(&f, b, b);
    fixture_free(&f);
}

TEST(a_solver_survives_an_update_with_nan)
{
    const matrix a = five_point(M, 1, false);
    fixture f = fixture_of(a, KRC_PC_AUTO);
    const scalar *b = vector_random(N);
    fixture_converges(&f, b, NULL);
    PUBLIC(krc_csr_update)(f.kit, vector_filled(a.count, NAN));
    CHECK(PUBLIC(krc_solver_update)(f.s) == KRC_CSR_BAD_VALUE, "the update");
    CHECK(fixture_solve(&f, b, NULL) == KRC_CSR_BAD_VALUE, "%s", krc_status_name(f.result.status));
    fixture_update(&f, a);
    fixture_converges(&f, b, NULL);
    fixture_free(&f);
}

TEST(the_one_call_solves_a_system_of_no_unknowns)
{
    fixture f = fixture_of(matrix_new(0, 0, 0), KRC_PC_AUTO);
    CHECK(PUBLIC(krc_solve_pair)(f.s, NULL, NULL, NULL, NULL, NULL, &f.result) == KRC_CONVERGED,
          "%s", krc_status_name(f.result.status));
    fixture_free(&f);
}

static int stop_at_step_three(const krc_progress *progress, void *last)
{
    *(krc_progress *)last = *progress;
    return progress->iters >= 3;
}

TEST(an_observer_sees_the_true_residual_and_can_stop_the_solve)
{
    fixture f = fixture_of(five_point(M, 0, false), KRC_PC_NONE);
    const scalar *b = vector_random(N);
    krc_progress last;
    PUBLIC(krc_solver_set_observer)(f.s, stop_at_step_three, &last);
    CHECK(fixture_solve(&f, b, NULL) == KRC_STOPPED && f.result.iters <= 4, "%s after %d",
          krc_status_name(f.result.status), (int)f.result.iters);
    const double residual = (double)(residual_norm(f.a, false, f.answer[0], b) / vector_norm(b, N));
    CHECK(last.event == KRC_TRUE_RESIDUAL && fabs(last.residual[0] - residual) < 1e-5 &&
              isnan(last.residual[1]),
          "%g, not %g", last.residual[0], residual);
    fixture_free(&f);
}
