/* What M is as an operator, and which matrices get none. */
#include "multigrid/models.h"
#include "support/dense.h"

#include <string.h>

static const double COUPLING[9] = {2, 0.5, -0.3, -0.4, 3, 0.2, 0.1, 0.6, -1};

/* So that a complex build meets entries that are neither real nor Hermitian. */
static matrix perturbed(matrix a)
{
    for (size_t k = 0; k < a.count; k++)
        a.at[k].value *= 1 + random_scalar() / 200;
    return a;
}

static wide dot(const scalar *u, const scalar *v, size_t n)
{
    return dense_dot(n, dense_widen(u, n), dense_widen(v, n));
}

static void check_transposes(matrix a, krc_int block, int64_t threads)
{
    krc_pc_options options = pc_options(KRC_PC_AMG);
    options.threads = threads;
    subject s = subject_with(a, block, options);
    const size_t n = a.rows;
    const scalar *const u = vector_random(n), *const v = vector_random(n);
    scalar *const both = allocate(2 * n, sizeof *both);
    if (CHECK(s.status == KRC_OK, "order %zu: %s", n, krc_status_name(s.status))) {
        const scalar *const y = preconditioned(&s, false, v), *const w =
                                                                  preconditioned(&s, true, u);
        const double gap = modulus(dot(u, y, n) - dot(w, v, n));
        CHECK(gap <= 20 * EPSILON * vector_norm(u, n) * vector_norm(y, n), "order %zu: %g", n, gap);
        PUBLIC(krc_pc_solve_pair)(s.pc, v, both, u, both + n);
        CHECK(relative_error(both, y, n) <= 100 * EPSILON &&
                  relative_error(both + n, w, n) <= 100 * EPSILON,
              "order %zu: the pair differs", n);
    }
    subject_free(&s);
}

TEST(multigrid_solves_are_exact_transposes_alone_and_paired)
{
    static const model models[] = {
        {{7, 5}, .peclet = 1},
        {{900}, .shift = 0.02},
        {{61, 47}, .peclet = 3, .jump = 100, .shift = 0.02},
        {{50, 50}, .along_y = 300, .shift = 0.02},
        {{13, 14, 15}, .peclet = 2, .shift = 0.02},
        {{30, 30}, .peclet = 1, .shift = 40},
    };
    for (size_t k = 0; k < COUNT(models); k++) {
        const matrix a = perturbed(matrix_of_model(models[k]));
        check_transposes(a, 1, 1);
        check_transposes(shuffled(a, 1), 1, 1);
        check_transposes(with_fixed_rows(a, 11, -2), 1, 1);
    }
    check_transposes(with_rough_rows(matrix_of_model((model){.cells = {30, 30}, .shift = 0.02})), 1,
                     1);
    const matrix nodes = matrix_of_model((model){.cells = {25, 24}, .peclet = 2, .shift = 0.02});
    check_transposes(perturbed(in_blocks(nodes, 3, COUPLING)), 3, 1);
    const matrix large = matrix_of_model((model){.cells = {140, 140}, .peclet = 2, .shift = 0.02});
    check_transposes(large, 1, 2);
    check_transposes(shuffled(large, 1), 1, 2);
}

static wide *dense_inverse_of_m(const subject *s)
{
    const size_t n = s->a.rows;
    wide *const m = dense_new(n, n);
    for (size_t j = 0; j < n; j++)
        memcpy(m + j * n, dense_widen(preconditioned(s, false, vector_unit(n, j)), n),
               n * sizeof *m);
    return m;
}

TEST(a_definite_multigrid_cycle_is_hermitian_and_positive)
{
    const matrix jumps = matrix_of_model((model){.cells = {24, 20}, .jump = 100});
    const matrix cases[] = {
        jumps,
        matrix_scaled(shuffled(jumps, 1), -1),
        with_fixed_rows(matrix_scaled(jumps, -50), 20, 1),
        matrix_of_model((model){.cells = {30, 14}, .along_y = 100, .closed = true}),
        matrix_of_model((model){.cells = {20, 20}, .peclet = 1}),
        in_blocks(matrix_of_model((model){.cells = {12, 12}}), 2, (double[]){2, 1, 1, 3})};
    krc_pc_options options = pc_options(KRC_PC_AMG);
    options.definite = 1;
    for (size_t k = 0; k < COUNT(cases); k++) {
        const size_t n = cases[k].rows;
        subject s = subject_with(cases[k], k + 1 == COUNT(cases) ? 2 : 1, options);
        if (CHECK(s.status == KRC_OK, "case %zu: %s", k, krc_status_name(s.status))) {
            wide *const m = dense_inverse_of_m(&s);
            double skew = 0, size = 0;
            for (size_t e = 0; e < n * n; e++) {
                skew = fmax(skew, modulus(m[e] - CONJ(m[e % n * n + e / n])));
                size = fmax(size, modulus(m[e]));
            }
            /* The cycle works in double precision, on condition numbers up to 10⁵. */
            CHECK(skew <= (2 * EPSILON + 1e5 * DBL_EPSILON) * size, "case %zu: skew %g of %g", k,
                  skew, size);
            CHECK(dense_cholesky(n, m), "case %zu is not definite", k);
        }
        subject_free(&s);
    }
}

TEST(multigrid_inverts_a_small_matrix)
{
    for (size_t n = 1; n <= 40; n += 13) {
        matrix a = matrix_new(n, n, n * n);
        for (size_t e = 0; e < n * n; e++)
            matrix_add(&a, e / n, e % n, e / n == e % n ? 4 : (random_scalar() - 1.1) / (double)n);
        subject s = subject_of(a);
        const scalar *const b = vector_random(n);
        const scalar *const x =
            dense_narrow(dense_solve(n, n, matrix_dense(a), dense_widen(b, n)), n);
        const double error = relative_error(preconditioned(&s, false, b), x, n);
        CHECK(error <= 10 * FLT_EPSILON, "order %zu: error %g", n, error);
        subject_free(&s);
    }
}

/* Triplets as a legacy code might list them: from 1, in no order, and with duplicates. */
static kit_matrix *wrapped_as_listed(matrix a)
{
    krc_int *const start = allocate(a.rows + 2, sizeof *start);
    krc_int *const column = allocate(a.count, sizeof *column);
    scalar *const value = allocate(a.count, sizeof *value);
    for (size_t k = 0; k < a.count; k++)
        start[a.at[k].row]++;
    start[0]++;
    for (size_t i = 0; i < a.rows; i++)
        start[i + 1] += start[i];
    for (size_t k = 0; k < a.count; k++) {
        const krc_int to = --start[a.at[k].row] - 1;
        column[to] = (krc_int)a.at[k].column + 1;
        value[to] = a.at[k].value;
    }
    kit_matrix *made;
    CHECK(PUBLIC(krc_csr_wrap)(&made, (krc_int)a.rows, (krc_int)a.rows, 1, start, column, value) ==
              KRC_OK,
          "wrap");
    return made;
}

TEST(multigrid_takes_unsorted_rows_with_duplicates)
{
    const matrix grid = matrix_of_model((model){.cells = {40, 30}, .peclet = 2});
    const matrix cases[] = {grid, shuffled(grid, 1)};
    const krc_pc_options options = pc_options(KRC_PC_AMG);
    for (size_t k = 0; k < COUNT(cases); k++) {
        subject tidy = subject_of(cases[k]),
                listed = {.a = cases[k], .kit = wrapped_as_listed(cases[k])};
        if (CHECK(PUBLIC(krc_pc_create)(&listed.pc, listed.kit, &options, NULL) == KRC_OK,
                  "create"))
            CHECK(steps_for_both(&listed) <= steps_for_both(&tidy) + 3, "case %zu", k);
        subject_free(&tidy);
        subject_free(&listed);
    }
}

static void check_refusal(matrix a, krc_pc_options options, int status, int64_t row)
{
    subject s = subject_with(a, 1, options);
    CHECK(s.status == status && !s.pc && s.info.row == row, "%s at row %d, expected %s",
          krc_status_name(s.status), (int)s.info.row, krc_status_name(status));
    subject_free(&s);
}

TEST(multigrid_says_why_it_refuses_a_matrix)
{
    krc_pc_options options = pc_options(KRC_PC_AMG);
    check_refusal(matrix_tridiagonal(500, 1, 2, 1), options, KRC_PC_NO_COARSENING, -1);
    check_refusal(matrix_tridiagonal(5000, -1, 0.1, -1), options, KRC_PC_NO_COARSENING, -1);
    matrix hollow = matrix_tridiagonal(500, -1, 2, -1);
    for (size_t k = 0; k < hollow.count; k++)
        if (hollow.at[k].row == 76 && hollow.at[k].column == 76)
            hollow.at[k].value = 0;
    check_refusal(hollow, options, KRC_PC_ZERO_PIVOT, 77);
    options.max_fill = 1.01;
    check_refusal(matrix_of_model((model){.cells = {40, 40}}), options, KRC_PC_FILL_LIMIT, -1);
}

/* Links at random, with one row that is linked to all, signs that may be mixed, and any diagonal.
 */
static matrix random_graph(size_t n, size_t links)
{
    const double bias = random_below(2) ? 1 : random_real(), weight = pow(3, random_real());
    const bool has_hub = random_below(4) == 0;
    matrix a = matrix_new(n, n, n * (3 * links + 1));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < links; k++) {
            const size_t j = k == 0 && has_hub ? 0 : random_below(n);
            const wide value = (random_scalar() - bias) * pow(10, 2 * random_real());
            matrix_add(&a, i, j, value);
            matrix_add(&a, j, i, random_below(3) ? value : 0);
            matrix_add(&a, i, i, 2 * weight * modulus(value));
        }
    return a;
}

TEST(multigrid_on_any_graph_is_finite_and_bounded_or_refused)
{
    int built = 0;
    for (int trial = 0; trial < 60; trial++) {
        const size_t mark = allocation_mark(), n = 2 * (1 + random_below(trial % 10 ? 200 : 2500));
        const matrix a = random_graph(n, 1 + random_below(6));
        krc_pc_options options = pc_options(KRC_PC_AMG);
        options.definite = trial % 4 == 0;
        subject s = subject_with(a, trial % 5 == 0 ? 2 : 1, options);
        krc_csr_info size;
        PUBLIC(krc_csr_describe)(s.kit, &size);
        if (s.status == KRC_OK) {
            built++;
            CHECK(is_finite_vector(preconditioned(&s, trial % 2, vector_random(n)), n), "trial %d",
                  trial);
            CHECK(s.info.entries <= 8 * size.entries, "trial %d: fill %g", trial, s.info.fill);
        } else {
            CHECK(s.status == KRC_PC_NO_COARSENING, "trial %d: %s", trial,
                  krc_status_name(s.status));
        }
        subject_free(&s);
        release_to(mark);
    }
    CHECK(built >= 20, "only %d were built", built);
}
