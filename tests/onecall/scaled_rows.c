/* Equations of very different size, where a small residual can hide a wrong answer. */
#include "onecall/fixture.h"

enum { M = 14, N = M * M };

/* The rows, or the columns, of all but the first few cells are multiplied by the factor. */
static matrix mostly_small(matrix a, bool columns, double factor)
{
    a = matrix_scaled(a, 1);
    for (size_t k = 0; k < a.count; k++)
        a.at[k].value *= (real)((columns ? a.at[k].column : a.at[k].row) < M ? 1 : factor);
    return a;
}

TEST(small_rows_are_solved_as_well_as_large_ones)
{
    const krc_pc_kind kinds[] = {KRC_PC_AUTO, KRC_PC_ILU0, KRC_PC_JACOBI, KRC_PC_NONE};
    for (size_t k = 0; k < 2 * COUNT(kinds); k++) {
        const bool adjoint = k % 2;
        const matrix a = mostly_small(five_point(M, 1, false), adjoint, DEFAULT_RTOL / 100);
        const scalar *exact = vector_random(N), *rhs = product_of(a, adjoint, exact);
        fixture f = fixture_of(a, kinds[k / 2]);
        fixture_converges(&f, adjoint ? NULL : rhs, adjoint ? rhs : NULL);
        const double error = relative_error(f.answer[adjoint], exact, N);
        CHECK(error < 300 * DEFAULT_RTOL && !f.result.doubtful, "%s, system %d: error %g, doubt %d",
              krc_pc_name(kinds[k / 2]), adjoint, error, (int)f.result.doubtful);
        fixture_free(&f);
    }
}

TEST(an_answer_that_meets_only_the_plain_tolerance_is_doubtful)
{
    const matrix a = mostly_small(five_point(M, 1, false), false, DEFAULT_RTOL / 100);
    const scalar *b = product_of(a, false, vector_filled(N, 1));
    fixture f = fixture_of(a, KRC_PC_NONE);
    for (size_t i = 0; i < (size_t)2 * M; i++)
        f.answer[0][i] = 1; /* right where the large rows look */
    f.options.guess = 1;
    f.options.maxit = 0;
    fixture_converges(&f, b, NULL);
    CHECK(f.result.doubtful, "x is zero in most cells");
    fixture_free(&f);
}

TEST(capped_solves_follow_a_penalty_row_that_moves)
{
    const real penalty = IS_SINGLE ? 1e12F : 1e30F;
    const matrix plain = five_point(M, 1, false);
    const scalar *const exact = vector_random(N);
    fixture f = fixture_of(plain, KRC_PC_AUTO);
    f.options.maxit = 100;
    for (size_t body = N / 2 + 2; body < N / 2 + 8; body++) {
        const matrix a = matrix_scaled(plain, 1);
        for (triplet *e = a.at; e < a.at + a.count; e++)
            e->value = e->row == body && e->column == body ? penalty : e->value;
        fixture_update(&f, a);
        fixture_converges(&f, product_of(a, false, exact), NULL);
        const double error = relative_error(f.answer[0], exact, N);
        CHECK(error < 300 * DEFAULT_RTOL && !f.result.doubtful, "cell %zu: error %g", body, error);
    }
    fixture_free(&f);
}

/* x rises evenly from 1 to 2, between ends that are fixed by huge diagonal entries. */
TEST(capped_solves_with_penalty_rows_reach_the_answer)
{
    enum { ORDER = 20 };
    const double penalty = IS_SINGLE ? 1e12 : 1e20;
    matrix a = matrix_tridiagonal(ORDER, -1, 2, -1);
    scalar *b = vector_filled(ORDER, 0), *exact = vector_filled(ORDER, 0);
    for (size_t k = 0; k < a.count; k++)
        if (a.at[k].row == a.at[k].column && a.at[k].row % (ORDER - 1) == 0)
            a.at[k].value = (real)penalty;
    b[0] = (real)penalty;
    b[ORDER - 1] = (real)(2 * penalty);
    for (size_t i = 0; i < ORDER; i++)
        exact[i] = 1 + (real)i / (ORDER - 1);

    fixture f = fixture_of(a, KRC_PC_SSOR);
    f.options.maxit = 4;
    f.options.guess = 1;
    for (int round = 0; round < 60; round++)
        fixture_solve(&f, b, NULL);
    const double error = relative_error(f.answer[0], exact, ORDER);
    CHECK(error < 100 * DEFAULT_RTOL && f.result.status == KRC_CONVERGED && !f.result.doubtful,
          "error %g, %s", error, krc_status_name(f.result.status));
    fixture_free(&f);
}

TEST_ONCE(watt_1_gets_the_right_answer)
{
    const char *path = data_file("hard/watt_1.mtx");
    if (!path)
        return;
    const matrix a = matrix_of_file(path, NULL);
    const scalar *exact = vector_filled(a.rows, 1);
    fixture f = fixture_of(a, KRC_PC_AUTO);
    fixture_converges(&f, product_of(a, false, exact), NULL);
    const double error = relative_error(f.answer[0], exact, a.rows);
    CHECK(error < 1e-4 && !f.result.doubtful, "error %g", error);
    note("error %.1e after %d steps", error, (int)f.result.iters);
    fixture_free(&f);
}
