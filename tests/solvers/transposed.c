/* Solves with Aᵀ, one solve after another, and the plain transpose of complex data. */
#include "support/dense.h"
#include "support/trial.h"

#include <stdlib.h>

enum { N = 30 };

static bool asked_only_for_transposes(const trial *t)
{
    const bool self_adjoint_m = t->options.precond == KRC_SYMMETRIC;
    return t->served[KRC_MATVEC] + t->served[KRC_M1SOLVE] == 0 &&
           (self_adjoint_m || t->served[KRC_MSOLVE] == 0);
}

/* With its entries in the old order, so that its products round as the transposed ones do. */
static matrix turned_over(matrix a)
{
    matrix turned = matrix_new(a.columns, a.rows, a.count);
    for (const triplet *e = a.at; e < a.at + a.count; e++)
        matrix_add(&turned, e->column, e->row, CONJ(e->value));
    return turned;
}

/* The reference is a plain solve of the problem with A and M transposed. */
TEST(a_transposed_solve_is_the_plain_solve_of_the_transposed_matrix)
{
    EACH_METHOD (method) {
        problem p = random_problem(method, N);
        const problem turned = {turned_over(p.a), p.b, p.c, turned_over(p.m2), turned_over(p.m1)};
        for (int mode = 0; mode < 48; mode++) {
            const size_t mark = allocation_mark();
            trial t = trial_of(method, &p), plain = trial_of(method, &turned);
            if (!trial_set_mode(&plain, mode))
                continue;
            t.options = plain.options;
            t.options.transposed = 1;
            if (method->pair) {
                CHECK(trial_query(&t) == KRC_BAD_TRANSPOSED, "%s", method->name);
                break;
            }
            EXPECT_SOLVED(&plain);
            CHECK(trial_run(&t) == KRC_CONVERGED &&
                      residual_norm(p.a, true, t.x, p.b) <= 1.01 * RTOL * t.result.bnorm &&
                      labs(t.result.iters - plain.result.iters) <= 1,
                  "mode %d: %s", mode, describe(&t));
            CHECK(plain.served[KRC_MATVEC_T] + plain.served[KRC_MATVEC_PAIR] > 0 ||
                      asked_only_for_transposes(&t),
                  "mode %d: %s", mode, describe(&t));
            release_to(mark);
        }
    }
}

TEST(an_exact_preconditioner_is_exact_for_the_transpose_on_every_side)
{
    EACH_METHOD (method)
        for (int64_t side = KRC_RIGHT; side <= KRC_SPLIT && !method->pair; side++) {
            problem p = model_problem(method, N);
            add_ilu0(&p);
            trial t = trial_of(method, &p);
            t.options.precond = side;
            t.options.transposed = 1;
            if (trial_query(&t) == KRC_OK)
                CHECK(trial_run(&t) == KRC_CONVERGED && t.result.iters <= 2 &&
                          residual_norm(p.a, true, t.x, p.b) <= RTOL * t.result.bnorm,
                      "%s", describe(&t));
        }
}

TEST(a_transposed_rectangular_solve_keeps_the_sizes_of_a)
{
    const double rows[] = {1, 0, 0, 2, 1, 1};
    problem p = {matrix_by_rows(3, 2, rows), vector_of(2, (const double[]){3, 6})};
    p.m1 = matrix_tridiagonal(2, 0, 3, 0);
    /* A (1, 1), so it is the shortest solution of Aᵀx = AᵀA (1, 1). */
    const scalar *x = vector_of(3, (const double[]){1, 2, 2});
    for (int64_t side = 0; side < 2; side++) {
        trial t = trial_named("lsqr", &p);
        t.x = vector_filled(3, 0);
        t.options.transposed = 1;
        t.options.precond = side ? KRC_RIGHT : KRC_NONE;
        CHECK(trial_run(&t) == KRC_CONVERGED && relative_error(t.x, x, 3) < 10 * RTOL, "side %d",
              (int)side);
    }
}

TEST(every_solver_takes_next_also_as_its_first_command_but_not_in_mid_solve)
{
    EACH_METHOD (method) {
        problem p = random_problem(method, N);
        trial t = trial_of(method, &p);
        for (int k = 0; k < 3; k++) {
            t.options.distributed = k > 0;
            t.rq.action = KRC_NEXT;
            EXPECT_SOLVED(&t);
            CHECK(t.result.iters <= 2 * (int64_t)N, "%s", describe(&t));
            p.b = vector_random(N);
        }
        t.rq.action = KRC_NEXT;
        trial_call(&t);
        t.rq.action = KRC_NEXT;
        CHECK(trial_run(&t) == KRC_BAD_IDO, "%s", describe(&t));
    }
}

TEST(a_pair_solver_has_a_tolerance_of_its_own_for_the_adjoint)
{
    EACH_METHOD (method) {
        const problem p = random_problem(method, 100);
        trial t = trial_of(method, &p);
        t.options.rtol = 0.1;
        t.options.adjoint_rtol = RTOL;
        if (!method->pair) {
            CHECK(trial_query(&t) == KRC_BAD_ADJOINT_RTOL, "%s", method->name);
            continue;
        }
        CHECK(trial_run(&t) == KRC_CONVERGED && adjoint_residual(&t) <= RTOL &&
                  primal_residual(&t) <= 0.1 && primal_residual(&t) > RTOL,
              "%s", describe(&t));
        t.options.rtol = RTOL;
        t.options.adjoint_rtol = 0.1;
        t.rq.action = KRC_START;
        CHECK(trial_run(&t) == KRC_CONVERGED && primal_residual(&t) <= RTOL &&
                  adjoint_residual(&t) > RTOL,
              "%s", describe(&t));
    }
}

static scalar *conjugated(const scalar *v, size_t n)
{
    scalar *w = vector_scaled(v, n, 1);
    for (size_t i = 0; i < n; i++)
        w[i] = CONJ(w[i]);
    return w;
}

static void conjugate_in_place(scalar *v, size_t n)
{
    for (size_t i = 0; i < n; i++)
        v[i] = CONJ(v[i]);
}

/* Serves transposed requests without conjugation. */
static void run_with_plain_transposes(trial *t)
{
    while (trial_call(t)) {
        const krc_action action = t->rq.action;
        const bool is_pair = action == KRC_MATVEC_PAIR || action == KRC_MSOLVE_PAIR;
        const bool is_plain =
            is_pair || action == KRC_MATVEC_T || action == KRC_MSOLVE_T || action == KRC_M1SOLVE_T;
        scalar *const in = is_pair ? t->rq.in2 : t->rq.in, *const out =
                                                               is_pair ? t->rq.out2 : t->rq.out;
        conjugate_in_place(in, is_plain ? N : 0);
        trial_serve(t);
        conjugate_in_place(in, is_plain ? N : 0);
        conjugate_in_place(out, is_plain ? N : 0);
    }
}

TEST(the_plain_transpose_gives_the_unconjugated_adjoint_and_functional)
{
    EACH_METHOD (method) {
        const problem p = random_problem(method, N);
        const wide *x = dense_solve(N, N, matrix_dense(p.a), dense_widen(p.b, N));
        const wide j = dense_dot(N, dense_widen(conjugated(p.c, N), N), x);
        for (int mode = 0; mode < 32; mode += 3) {
            trial t = trial_of(method, &p);
            t.options.plain_transpose = t.options.guess = 1;
            t.options.transposed = !method->pair && mode % 2;
            t.x = vector_random(N);
            t.t = vector_random(N);
            if (!trial_set_mode(&t, mode))
                continue;
            run_with_plain_transposes(&t);
            const scalar *answer = method->pair ? t.t : t.x, *rhs = method->pair ? p.c : p.b;
            const bool is_adjoint = method->pair || t.options.transposed;
            const long double residual =
                is_adjoint ? residual_norm(p.a, true, conjugated(answer, N), conjugated(rhs, N))
                           : residual_norm(p.a, false, answer, rhs);
            CHECK(t.result.status == KRC_CONVERGED && residual <= 1.01 * RTOL * vector_norm(rhs, N),
                  "mode %d: %s", mode, describe(&t));
            CHECK(!method->pair ||
                      hypot(t.result.functional[0] - real_part(j),
                            t.result.functional[1] - imaginary_part(j)) < 100 * EPSILON * N,
                  "mode %d: %s", mode, describe(&t));
        }
    }
}

/* d/dh of e10ᵀ(T10 + h I)⁻¹e1 is −0.006678827, from a dense solve. */
TEST_DOUBLE(a_complex_step_gives_the_derivative)
{
    if (!IS_COMPLEX) {
        skip("it needs complex data");
        return;
    }
    const problem p = {matrix_tridiagonal(10, -2, make_scalar(4, (real)1e-30), -1),
                       vector_unit(10, 0), vector_unit(10, 9)};
    EACH_METHOD (method) {
        trial t = trial_of(method, &p);
        t.options.rtol = 1e-12;
        /* The augmented system's real part is exhausted halfway here, and the tolerance sees no
         * more. */
        if (method->domain > KRC_FOR_SQUARE || method == krc_method_named("minres_qlp_pair"))
            continue;
        EXPECT_SOLVED(&t);
        CHECK(fabs(imaginary_part(t.x[9]) * 1e30 + 0.006678827) < 1e-8, "%g: %s",
              imaginary_part(t.x[9]), describe(&t));
        CHECK(!method->pair || fabs(t.result.functional[1] * 1e30 + 0.006678827) < 1e-8, "%g: %s",
              t.result.functional[1], describe(&t));
    }
}
