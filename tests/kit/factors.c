/* Each preconditioner against its definition. */
#include "support/dense.h"
#include "support/kit.h"
#include "support/problems.h"

enum { N = 36 };

/* Diagonally dominant, with a few random entries a row. */
static matrix dominant(bool hermitian)
{
    matrix a = matrix_new(N, N, (size_t)9 * N);
    for (size_t i = 0; i < N; i++) {
        matrix_add(&a, i, i, 9 + random_real());
        for (int k = 0; k < 3; k++) {
            const size_t j = (i + 1 + random_below(N - 1)) % N;
            const scalar value = random_scalar();
            matrix_add(&a, i, j, value);
            matrix_add(&a, j, i, hermitian ? CONJ(value) : 0);
        }
    }
    return a;
}

static kit_pc *create(matrix a, krc_pc_options options, krc_pc_info *info)
{
    kit_pc *pc;
    kit_matrix *kit = kit_matrix_of(a, 1);
    const int status = PUBLIC(krc_pc_create)(&pc, kit, &options, info);
    CHECK(status == KRC_OK, "%s: %s", krc_pc_name(options.kind), krc_status_name(status));
    PUBLIC(krc_csr_free)(kit);
    return pc;
}

static scalar *solved(kit_pc *pc, krc_pc_part part, bool adjoint, const scalar *v, size_t n)
{
    scalar *out = vector_random(n);
    (adjoint ? PUBLIC(krc_pc_solve_t) : PUBLIC(krc_pc_solve))(pc, part, v, out);
    return out;
}

/* M itself, by inverting the solves with LAPACK. */
static wide *dense_m(matrix a, krc_pc_options options)
{
    kit_pc *pc = create(a, options, NULL);
    wide *inverse = dense_new(N, N), *m = dense_new(N, N);
    for (size_t j = 0; j < N; j++) {
        const scalar *column = solved(pc, KRC_PC_WHOLE, false, vector_unit(N, j), N);
        for (size_t i = 0; i < N; i++)
            inverse[i + j * N] = column[i];
    }
    for (size_t j = 0; j < N; j++) {
        const wide *column = dense_solve(N, N, inverse, dense_widen(vector_unit(N, j), N));
        for (size_t i = 0; i < N; i++)
            m[i + j * N] = column[i];
    }
    PUBLIC(krc_pc_free)(pc);
    return m;
}

/* The largest difference, over the places where `on` is not zero, or over all. */
static double difference(const wide *m, const wide *expected, const wide *on)
{
    double most = 0;
    for (size_t k = 0; k < (size_t)N * N; k++)
        most = fmax(most, modulus(m[k] - expected[k]) * (!on || on[k] != 0));
    return most;
}

static const double CLOSE = 500 * EPSILON;

static void check_transposes(matrix a, krc_pc_options options)
{
    kit_pc *pc = create(a, options, NULL);
    const char *name = krc_pc_name(options.kind);
    const scalar *u = vector_random(N), *v = vector_random(N);
    for (krc_pc_part part = KRC_PC_WHOLE; part <= KRC_PC_M2; part++) {
        const scalar *mv = solved(pc, part, false, v, N), *mu = solved(pc, part, true, u, N);
        const wide gap = dense_dot(N, dense_widen(u, N), dense_widen(mv, N)) -
                         dense_dot(N, dense_widen(mu, N), dense_widen(v, N));
        CHECK(modulus(gap) < 10 * EPSILON * vector_norm(u, N) * vector_norm(mv, N), "%s, part %d",
              name, part);
    }
    const scalar *whole = solved(pc, KRC_PC_WHOLE, false, v, N);
    const scalar *halves = solved(pc, KRC_PC_M2, false, solved(pc, KRC_PC_M1, false, v, N), N);
    CHECK(relative_error(halves, whole, N) < 10 * EPSILON, "%s: M = M1 M2", name);

    scalar *mv = vector_random(N), *mu = vector_random(N);
    PUBLIC(krc_pc_solve_pair)(pc, v, mv, u, mu);
    CHECK(relative_error(mv, whole, N) < 10 * EPSILON &&
              relative_error(mu, solved(pc, KRC_PC_WHOLE, true, u, N), N) < 10 * EPSILON,
          "%s: paired", name);
    PUBLIC(krc_pc_free)(pc);
}

TEST(every_preconditioner_passes_the_dot_product_test)
{
    for (krc_pc_kind kind = KRC_PC_AUTO; krc_pc_name(kind); kind++) {
        krc_pc_options options = pc_options(kind);
        if (kind == KRC_PC_BJACOBI || kind == KRC_PC_BILU)
            options.block = 4;
        check_transposes(dominant(false), options);
    }
    for (krc_pc_order order = KRC_PC_NATURAL; order <= KRC_PC_MIN_DEGREE; order++)
        for (int definite = 0; definite < 2; definite++) {
            krc_pc_options options = pc_options(KRC_PC_ILUK);
            options.order = order;
            options.equilibrate = 1;
            options.match = !definite;
            options.definite = definite;
            check_transposes(dominant(definite), options);
        }
}

TEST(factorisations_that_drop_nothing_equal_lu)
{
    const krc_pc_kind kinds[] = {KRC_PC_ILUT, KRC_PC_ILUTP, KRC_PC_ICT, KRC_PC_ILUK, KRC_PC_BILU};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        const matrix a = dominant(kinds[k] == KRC_PC_ICT);
        krc_pc_options options = pc_options(kinds[k]);
        if (k < 3)
            options.drop = 0;
        else
            options.levels = N;
        if (kinds[k] == KRC_PC_BILU)
            options.block = 3;
        const double error = difference(dense_m(a, options), matrix_dense(a), NULL);
        CHECK(error < CLOSE, "%s: %g", krc_pc_name(kinds[k]), error);
    }
}

TEST(factorisations_without_fill_agree_with_a_on_its_pattern)
{
    const matrix a = dominant(false);
    const wide *dense = matrix_dense(a), *adjoint = matrix_dense(matrix_adjoint(a));
    const wide *m = dense_m(a, pc_options(KRC_PC_ILU0));
    CHECK(difference(m, dense, dense) < CLOSE && difference(m, dense, NULL) > 0.01, "ilu0");

    krc_pc_options in_blocks = pc_options(KRC_PC_BILU);
    in_blocks.block = 2;
    CHECK(difference(dense_m(a, in_blocks), dense, dense) < CLOSE, "bilu");

    wide *part = dense_new(N, N);
    for (size_t k = 0; k < (size_t)N * N; k++)
        part[k] = (dense[k] + adjoint[k]) / 2;
    CHECK(difference(dense_m(a, pc_options(KRC_PC_IC0)), part, part) < CLOSE, "ic0");
}

TEST(jacobi_and_ssor_follow_their_formulas)
{
    const double omega = 1.3;
    const matrix a = dominant(false);
    const wide *dense = matrix_dense(a);
    wide *blocks = dense_new(N, N), *diagonal = dense_new(N, N);
    wide *left = dense_new(N, N), *right = dense_new(N, N);
    for (size_t k = 0; k < (size_t)N * N; k++) {
        const size_t i = k % N, j = k / N;
        blocks[k] = i / 4 == j / 4 ? dense[k] : 0;
        diagonal[k] = i == j ? dense[k] : 0;
        left[k] = (diagonal[k] + (i > j ? omega * dense[k] : 0)) / dense[j + j * N];
        right[k] = (diagonal[k] + (i < j ? omega * dense[k] : 0)) / (omega * (2 - omega));
    }
    krc_pc_options options = pc_options(KRC_PC_JACOBI);
    CHECK(difference(dense_m(a, options), diagonal, NULL) < CLOSE, "jacobi");
    options = pc_options(KRC_PC_BJACOBI);
    options.block = 4;
    CHECK(difference(dense_m(a, options), blocks, NULL) < CLOSE, "bjacobi");
    options = pc_options(KRC_PC_SSOR);
    options.omega = omega;
    CHECK(difference(dense_m(a, options), dense_product(false, N, N, N, left, right), NULL) < CLOSE,
          "ssor");
}

TEST(fill_follows_the_levels_and_the_limit_on_a_row)
{
    /* On a grid of m² points, level 1 adds two diagonals of (m − 1)² entries. */
    const matrix a = convection_problem(6, 1, 3, SMOOTH).a;
    krc_pc_info info;
    PUBLIC(krc_pc_free)(create(a, pc_options(KRC_PC_ILUK), &info));
    CHECK(info.entries == (int64_t)a.count + 50, "iluk: %d", (int)info.entries);

    krc_pc_options options = pc_options(KRC_PC_ILUT);
    options.drop = 0;
    for (options.extra = 0; options.extra < 3; options.extra++) {
        PUBLIC(krc_pc_free)(create(a, options, &info));
        const int64_t added = info.entries - (int64_t)a.count;
        CHECK(added >= options.extra * N && added <= 2 * options.extra * N, "ilut: %d", (int)added);
    }
}

TEST(a_complete_orthogonal_factor_makes_the_columns_orthonormal)
{
    matrix a = dominant(false);
    a.columns = N - 10;
    for (size_t k = 0; k < a.count; k++)
        a.at[k].column %= a.columns;
    krc_pc_options options = pc_options(KRC_PC_IQR);
    options.drop = 0;
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        kit_pc *pc = create(is_wide ? matrix_adjoint(a) : a, options, NULL);
        const scalar *v = vector_random(a.columns);
        scalar *qv = vector_random(N);
        matrix_multiply(a, false, solved(pc, KRC_PC_WHOLE, is_wide, v, a.columns), qv);
        CHECK(fabsl(vector_norm(qv, N) / vector_norm(v, a.columns) - 1) < CLOSE, "wide %d",
              is_wide);
        PUBLIC(krc_pc_free)(pc);
    }
}

TEST(matching_undoes_a_permutation_and_a_scaling)
{
    matrix a = matrix_tridiagonal(N, -1, 4, -2);
    for (size_t k = 0; k < a.count; k++) {
        triplet *e = &a.at[k];
        e->value *= (real)ldexp(1, (int)(e->row % 7) * 3 - (int)(e->column % 5) * 3);
        *e = (triplet){e->row * 5 % N, (e->column * 11 + 3) % N, e->value};
    }
    /* A narrow band makes it tridiagonal again, and then ILU(0) is exact. */
    krc_pc_options options = pc_options(KRC_PC_ILU0);
    options.match = options.equilibrate = 1;
    options.order = KRC_PC_RCM;
    kit_pc *pc = create(a, options, NULL);
    const scalar *x = vector_random(N);
    scalar *b = vector_random(N);
    matrix_multiply(a, false, x, b);
    CHECK(residual_norm(a, false, solved(pc, KRC_PC_WHOLE, false, b, N), b) <
              CLOSE * vector_norm(b, N),
          "M = A");
    PUBLIC(krc_pc_free)(pc);
}

TEST(refactoring_gives_what_a_new_factorisation_would)
{
    const krc_pc_kind kinds[] = {KRC_PC_JACOBI, KRC_PC_ILU0, KRC_PC_ILUK, KRC_PC_ILUT, KRC_PC_AUTO};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        const matrix a = dominant(false);
        kit_pc *pc = create(a, pc_options(kinds[k]), NULL);
        for (size_t m = 0; m < a.count; m++)
            a.at[m].value *= (real)(1 + 0.3 * random_real());
        kit_pc *fresh = create(a, pc_options(kinds[k]), NULL);
        kit_matrix *changed = kit_matrix_of(a, 1), *other = kit_matrix_of(dominant(false), 1);
        CHECK(PUBLIC(krc_pc_refactor)(pc, changed, NULL) == KRC_OK, "new values");
        CHECK(PUBLIC(krc_pc_refactor)(pc, other, NULL) == KRC_PC_OTHER_PATTERN, "another pattern");
        const scalar *v = vector_random(N);
        CHECK(relative_error(solved(pc, KRC_PC_WHOLE, false, v, N),
                             solved(fresh, KRC_PC_WHOLE, false, v, N), N) < CLOSE,
              "%s", krc_pc_name(kinds[k]));
        PUBLIC(krc_pc_free)(pc);
        PUBLIC(krc_pc_free)(fresh);
        PUBLIC(krc_csr_free)(changed);
        PUBLIC(krc_csr_free)(other);
    }
}

static int status_of(matrix a, krc_pc_options options, krc_pc_info *info)
{
    kit_pc *pc;
    kit_matrix *kit = kit_matrix_of(a, 1);
    const int status = PUBLIC(krc_pc_create)(&pc, kit, &options, info);
    PUBLIC(krc_pc_free)(pc);
    PUBLIC(krc_csr_free)(kit);
    return status;
}

TEST(a_zero_pivot_is_repaired_or_reported_with_its_row)
{
    const matrix a = matrix_by_rows(3, 3, (const double[]){1, 2, 0, 2, 4, 1, 0, 1, 3});
    krc_pc_options options = pc_options(KRC_PC_ILU0);
    krc_pc_info info;
    CHECK(status_of(a, options, &info) == KRC_OK && info.repaired == 1 && info.row == 2,
          "repaired");
    options.repair = 0;
    CHECK(status_of(a, options, &info) == KRC_PC_ZERO_PIVOT && info.row == 2, "reported");
    CHECK(status_of(a, pc_options(KRC_PC_ILUTP), &info) == KRC_OK && info.repaired == 0, "pivoted");
}

TEST(bad_options_of_a_preconditioner_are_refused_by_name)
{
    const matrix a = dominant(false);
#define REFUSES(kind, member, value, status)                                                       \
    do {                                                                                           \
        krc_pc_options options = pc_options(kind);                                                 \
        options.member = value;                                                                    \
        CHECK(status_of(a, options, NULL) == (status), #member);                                   \
    } while (0)
    REFUSES(KRC_PC_ILU0, initialised, 0, KRC_NOT_INITIALISED);
    REFUSES(KRC_PC_ILU0, kind, 7, KRC_PC_BAD_KIND);
    REFUSES(KRC_PC_ILU0, match, 2, KRC_PC_BAD_SWITCH);
    REFUSES(KRC_PC_ILU0, order, 1, KRC_PC_BAD_ORDER);
    REFUSES(KRC_PC_ILU0, drop, 0.1, KRC_PC_CONFLICT);
    REFUSES(KRC_PC_ILUK, levels, -1, KRC_PC_BAD_FILL);
    REFUSES(KRC_PC_ILUK, max_fill, 1, KRC_PC_FILL_LIMIT);
    REFUSES(KRC_PC_ILUT, drop, NAN, KRC_PC_BAD_THRESHOLD);
    REFUSES(KRC_PC_SSOR, omega, 2, KRC_PC_BAD_OMEGA);
    REFUSES(KRC_PC_BILU, block, 5, KRC_CSR_BAD_BLOCK);
    a.at[3].value = NAN;
    CHECK(status_of(a, pc_options(KRC_PC_AUTO), NULL) == KRC_CSR_BAD_VALUE, "NaN");
}

/* [A Bᴴ; B 0] or, with a zero diagonal, a matrix that needs pivots of order 2. */
static matrix indefinite(bool hollow)
{
    matrix a = matrix_new(N, N, (size_t)N * N);
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j <= i; j++) {
            const bool zero = hollow ? i == j : j >= 2 * N / 3;
            const scalar value = zero ? 0 : random_scalar();
            matrix_add(&a, i, j, value);
            matrix_add(&a, j, i, CONJ(value));
        }
    return a;
}

/* M⁻¹A = L⁻ᴴ sign(D) Lᴴ, so that MINRES needs two steps. */
TEST(modified_ldl_is_definite_and_leaves_the_eigenvalues_plus_and_minus_one)
{
    for (int k = 0; k < 4; k++) {
        const matrix a = indefinite(k % 2);
        krc_pc_options options = pc_options(KRC_PC_LDL);
        options.order = k / 2 ? KRC_PC_RCM : KRC_AUTO;
        options.equilibrate = k / 2 ? 0 : KRC_AUTO;
        krc_pc_info info;
        kit_pc *pc = create(a, options, &info);
        const scalar *v = vector_random(N), *twice = v;
        for (int round = 0; round < 2; round++) {
            scalar *image = vector_filled(N, 0);
            matrix_multiply(a, false, twice, image);
            twice = solved(pc, KRC_PC_WHOLE, false, image, N);
        }
        CHECK(relative_error(twice, v, N) < 20 * CLOSE, "off by %g", relative_error(twice, v, N));
        CHECK(info.side == KRC_SYMMETRIC && info.repaired == 0, "case %d", k);
        CHECK(dense_cholesky(N, dense_m(a, options)), "case %d is not definite", k);
        PUBLIC(krc_pc_free)(pc);
        check_transposes(a, options);
    }
}

TEST(modified_ldl_of_a_definite_matrix_is_that_matrix_or_its_negative)
{
    const matrix a = dominant(true);
    for (int sign = -1; sign <= 1; sign += 2) {
        const wide *m = dense_m(matrix_scaled(a, sign), pc_options(KRC_PC_LDL));
        CHECK(difference(m, matrix_dense(a), NULL) < CLOSE, "sign %d", sign);
    }
}

/* [1 4; 4 1] is one pivot, with eigenvalues 5 and −3. The last unknown is in no equation. */
TEST(modified_ldl_takes_the_moduli_of_eigenvalues_and_raises_a_zero)
{
    const matrix a = matrix_by_rows(3, 3, (const double[]){1, 4, 0, 4, 1, 0, 0, 0, 0});
    const double delta = sqrt(EPSILON / 2) * 5;
    krc_pc_options options = pc_options(KRC_PC_LDL);
    options.equilibrate = 0;
    krc_pc_info info;
    kit_pc *pc = create(a, options, &info);
    const scalar *x =
        solved(pc, KRC_PC_WHOLE, false, vector_of(3, (const double[]){4, 1, delta}), 3);
    CHECK(relative_error(x, vector_of(3, (const double[]){1, 0, 1}), 3) < 4 * EPSILON &&
              info.repaired == 1 && info.row == 3,
          "%d repaired, from row %d", (int)info.repaired, (int)info.row);
    PUBLIC(krc_pc_free)(pc);

    kit_matrix *kit = kit_matrix_of(a, 1),
               *large = kit_matrix_of(matrix_tridiagonal(3200, 1, 0, 1), 1);
    options.repair = 0;
    CHECK(PUBLIC(krc_pc_create)(&pc, kit, &options, &info) == KRC_PC_ZERO_PIVOT && info.row == 3,
          "row %d", (int)info.row);
    CHECK(PUBLIC(krc_pc_create)(&pc, large, &options, NULL) == KRC_PC_FILL_LIMIT, "too large");
    PUBLIC(krc_csr_free)(kit);
    PUBLIC(krc_csr_free)(large);
}

/* A regression with an intercept: column 0 is in every row. Taken first, it would fill R. */
TEST(a_dense_column_leaves_the_orthogonal_factor_sparse)
{
    enum { COLUMNS = 150, ROWS = 4 * COLUMNS };
    matrix a = matrix_new(ROWS, COLUMNS, (size_t)2 * ROWS);
    for (size_t i = 0; i < ROWS; i++) {
        matrix_add(&a, i, 0, 1);
        matrix_add(&a, i, 1 + i % (COLUMNS - 1), random_scalar());
    }
    krc_pc_options options = pc_options(KRC_PC_IQR);
    options.drop = 0;
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        krc_pc_info info;
        kit_pc *pc = create(is_wide ? matrix_adjoint(a) : a, options, &info);
        const scalar *v = vector_random(COLUMNS);
        scalar *qv = vector_random(ROWS), *back = vector_random(COLUMNS);
        matrix_multiply(a, false, solved(pc, KRC_PC_WHOLE, is_wide, v, COLUMNS), qv);
        matrix_multiply(a, true, qv, back);
        CHECK(relative_error(solved(pc, KRC_PC_WHOLE, !is_wide, back, COLUMNS), v, COLUMNS) < CLOSE,
              "QᴴQ = I");
        CHECK(info.entries == 2 * COLUMNS - 1, "%d entries", (int)info.entries);
        PUBLIC(krc_pc_free)(pc);
    }
}
