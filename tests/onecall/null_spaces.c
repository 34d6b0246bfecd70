/* Singular matrices: null spaces that the one call finds, and that the caller declares. */
#include "onecall/fixture.h"
#include "support/dense.h"

enum { M = 7, N = M * M };

static scalar *least_norm(matrix a, const scalar *b)
{
    const wide *x = dense_solve(a.rows, a.columns, matrix_dense(a), dense_widen(b, a.rows));
    return dense_narrow(x, a.columns);
}

/* In single precision LAPACK must be given a matrix that is singular in double too, so these
 * matrices have entries that are exact. */
static bool is_least_norm(const fixture *f, int k, const scalar *rhs)
{
    const scalar *exact = least_norm(k ? matrix_adjoint(f->a) : f->a, rhs);
    const double error = relative_error(f->answer[k], exact, f->a.rows);
    return CHECK(error < 300 * DEFAULT_RTOL, "system %d errs by %g", k, error);
}

static scalar *in_range(matrix a, bool transposed)
{
    return product_of(a, transposed, vector_random(a.rows));
}

static matrix side_by_side(matrix one, matrix other)
{
    const size_t n = one.rows + other.rows;
    matrix a = matrix_new(n, n, one.count + other.count);
    for (const triplet *e = one.at; e < one.at + one.count; e++)
        matrix_add(&a, e->row, e->column, e->value);
    for (const triplet *e = other.at; e < other.at + other.count; e++)
        matrix_add(&a, one.rows + e->row, one.rows + e->column, e->value);
    return a;
}

TEST(the_one_call_finds_the_constants_of_each_closed_region)
{
    const matrix box = five_point(M, 0, true), solid = matrix_tridiagonal(5, 0, 1, 0);
    const matrix cases[] = {box, side_by_side(box, five_point(4, 0, true)),
                            side_by_side(solid, box)};
    for (size_t k = 0; k < COUNT(cases); k++) {
        fixture f = fixture_of(cases[k], KRC_PC_AUTO);
        const scalar *b = in_range(f.a, false);
        fixture_converges(&f, b, NULL);
        CHECK(f.result.nullity == 1 + (k == 1), "case %zu: %d", k, (int)f.result.nullity);
        is_least_norm(&f, 0, b);
        fixture_free(&f);
    }
}

TEST(a_found_null_space_is_no_licence_and_a_declared_one_is)
{
    fixture f = fixture_of(five_point(M, 0, true), KRC_PC_AUTO);
    const scalar *b = vector_unit(N, 0);
    for (int declared = 0; declared < 3; declared++) {
        f.options.null_space = declared == 1 ? KRC_CONSTANTS : KRC_NONE;
        if (declared == 2)
            PUBLIC(krc_solver_set_null_space)(f.s, 1, vector_filled(N, 3), NULL);
        CHECK(fixture_solve(&f, b, NULL) == (declared ? KRC_CONVERGED : KRC_INCONSISTENT), "%d: %s",
              declared, krc_status_name(f.result.status));
        CHECK(fabs(f.result.b_removed - 1.0 / M) < 1e-4, "%g removed", f.result.b_removed);
        CHECK(declared || fabs(f.result.rnorm - 1.0 / M) < 1e-4, "residual %g", f.result.rnorm);
        is_least_norm(&f, 0, b);
    }
    fixture_free(&f);
}

TEST_DOUBLE(an_imbalance_just_within_the_tolerance_still_converges)
{
    for (int k = 0; k < 8; k++) {
        fixture f = fixture_of(five_point((size_t)2 * M, 0, true), KRC_PC_NONE);
        scalar *b = in_range(f.a, false);
        const real shift = (real)(0.99 * DEFAULT_RTOL * vector_norm(b, f.a.rows) / (2 * M));
        for (size_t i = 0; i < f.a.rows; i++)
            b[i] += shift;
        fixture_converges(&f, b, NULL);
        fixture_free(&f);
    }
}

TEST(a_solver_that_is_told_that_a_is_regular_does_not_search)
{
    fixture f = fixture_of(five_point(M, 0, true), KRC_PC_JACOBI);
    PUBLIC(krc_solver_set_null_space)(f.s, 0, NULL, NULL);
    fixture_converges(&f, in_range(f.a, false), NULL);
    CHECK(f.result.nullity == 0, "%d", (int)f.result.nullity);
    fixture_free(&f);
}

TEST(a_null_space_goes_when_the_matrix_becomes_regular_and_much_smaller)
{
    fixture f = fixture_of(five_point(M, 0, true), KRC_PC_AUTO);
    fixture_converges(&f, in_range(f.a, false), NULL);
    fixture_update(&f, matrix_scaled(five_point(M, 0, false), EPSILON));
    fixture_converges(&f, vector_filled(N, 1), NULL);
    CHECK(f.result.nullity == 0, "%d", (int)f.result.nullity);
    fixture_free(&f);
}

TEST(a_null_space_comes_and_goes_with_the_values)
{
    fixture f = fixture_of(five_point(M, 0, true), KRC_PC_AUTO);
    for (int round = 0; round < 4; round++) {
        const bool closed = round % 2 == 0;
        f.options.maxit = closed ? KRC_AUTO : 90; /* even a capped solve must see it go */
        fixture_update(&f, five_point(M, 0, closed));
        fixture_converges(&f, closed ? in_range(f.a, false) : vector_filled(N, 1), NULL);
        CHECK(f.result.nullity == closed, "round %d: %d", round, (int)f.result.nullity);
    }
    fixture_free(&f);
}

TEST_DOUBLE(a_matrix_that_is_nearly_singular_is_solved_as_it_stands)
{
    matrix a = five_point(M, 0, true);
    for (size_t k = 0; k < a.count; k++)
        a.at[k].value += (real)(a.at[k].row == a.at[k].column ? 1e-6 : 0);
    fixture f = fixture_of(a, KRC_PC_AUTO);
    fixture_converges(&f, vector_unit(N, 0), NULL);
    CHECK(f.result.nullity == 0, "%d", (int)f.result.nullity);
    fixture_free(&f);
}

/* Mirrored ghost cells: the constants are null for A, but not for Aᵀ. */
TEST(constants_that_are_null_on_one_side_are_found_after_a_failure)
{
    const matrix a = matrix_by_rows(
        4, 4, (const double[]){2, -2, 0, 0, -1, 2, -1, 0, 0, -1, 2, -1, 0, 0, -2, 2});
    fixture f = fixture_of(a, KRC_PC_AUTO);
    CHECK(fixture_solve(&f, vector_unit(4, 0), NULL) == KRC_INCONSISTENT, "%s",
          krc_status_name(f.result.status));
    const scalar *exact = vector_scaled(vector_of(4, (const double[]){11, 1, -5, -7}), 4, 1.0 / 24);
    CHECK(relative_error(f.answer[0], exact, 4) < 10 * DEFAULT_RTOL, "x");
    fixture_free(&f);
}

/* To remove the constants would leave nothing of this matrix. */
TEST(a_null_vector_within_the_range_is_left_alone)
{
    fixture f = fixture_of(matrix_by_rows(2, 2, (const double[]){1, -1, 1, -1}), KRC_PC_AUTO);
    fixture_converges(&f, vector_filled(2, 1), NULL);
    fixture_free(&f);
}

/* Flow through a chain of cells, with a velocity between each two pressures, in turn. The rows of
 * the pressures are multiplied by sign, and have that much of a Laplacian to stabilise them. */
static matrix coupled_chain(size_t cells, double sign, double stabilisation)
{
    const size_t n = 2 * cells - 1;
    matrix a = matrix_new(n, n, 7 * n);
    for (size_t u = 1; u < n; u += 2) {
        matrix_add(&a, u, u, 3);
        if (u + 2 < n) {
            matrix_add(&a, u, u + 2, -0.5);
            matrix_add(&a, u + 2, u, -1.5);
        }
        for (int side = -1; side <= 1; side += 2) {
            matrix_add(&a, u, u + side, side);
            matrix_add(&a, u + side, u, sign * side);
            matrix_add(&a, u + side, u + side, -sign * stabilisation);
            matrix_add(&a, u + side, u - side, sign * stabilisation);
        }
    }
    return a;
}

TEST(the_one_call_finds_the_level_of_the_pressure_in_a_coupled_system)
{
    for (int k = 0; k < 4; k++) {
        fixture f = fixture_of(coupled_chain(8, k % 2 ? -1 : 1, k < 2 ? 0 : 0.25), KRC_PC_AUTO);
        const scalar *b = in_range(f.a, false), *c = vector_filled(f.a.rows, 1);
        fixture_solve(&f, b, c);
        CHECK(f.result.primal_status == KRC_CONVERGED &&
                  f.result.adjoint_status == KRC_INCONSISTENT && f.result.nullity == 1,
              "case %d: %s and %s", k, krc_status_name(f.result.primal_status),
              krc_status_name(f.result.adjoint_status));
        CHECK(fabs(f.result.c_removed - sqrt(8.0 / 15)) < 1e-3, "case %d: %g", k,
              f.result.c_removed);
        is_least_norm(&f, 0, b);
        is_least_norm(&f, 1, c);
        fixture_free(&f);
    }
}

/* A = S L, where L has the constants for its null space, so that of Aᵀ is S⁻¹ times them. */
TEST(declared_null_vectors_may_differ_between_a_and_its_transpose)
{
    matrix a = five_point(M, 0, true);
    scalar *left = vector_filled(N, 0);
    for (size_t k = 0; k < a.count; k++) {
        const real scale = (real)(1 << a.at[k].row % 3);
        a.at[k].value *= scale;
        left[a.at[k].row] = 1 / scale;
    }
    fixture f = fixture_of(a, KRC_PC_AUTO);
    PUBLIC(krc_solver_set_null_space)(f.s, 1, vector_filled(N, 1), left);
    const scalar *b = vector_random(N), *c = vector_random(N);
    for (int together = 0; together < 2; together++) {
        CHECK(fixture_solve(&f, b, together ? c : NULL) == KRC_CONVERGED &&
                  (together || fixture_solve(&f, NULL, c) == KRC_CONVERGED),
              "%s", krc_status_name(f.result.status));
        is_least_norm(&f, 0, b);
        is_least_norm(&f, 1, c);
    }
    fixture_free(&f);
}

TEST(small_rows_are_solved_well_in_a_singular_matrix_too)
{
    enum { ORDER = 40 };
    matrix a = matrix_new(ORDER, ORDER, (size_t)4 * ORDER);
    for (size_t i = 0; i + 1 < ORDER; i++) {
        const double conductance = i < 4 ? 1 : IS_SINGLE ? 0x1p-12 : 0x1p-24;
        for (size_t k = 0; k < 4; k++)
            matrix_add(&a, i + k / 2, i + k % 2, k % 3 ? -conductance : conductance);
    }
    fixture f = fixture_of(a, KRC_PC_JACOBI);
    scalar *exact = vector_filled(ORDER, 0);
    for (size_t i = 0; i < ORDER; i++)
        exact[i] = i % 2 ? 1 : -1;
    f.options.rtol = IS_SINGLE ? 1e-3 : 1e-6;
    fixture_solve(&f, product_of(a, false, exact), NULL);
    const double error = relative_error(f.answer[0], exact, ORDER);
    CHECK(f.result.status == KRC_CONVERGED && f.result.nullity == 1 &&
              error < 1000 * f.options.rtol,
          "%s, error %g", krc_status_name(f.result.status), error);
    fixture_free(&f);
}
