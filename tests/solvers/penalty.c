/* Boundary values imposed by huge diagonal entries. They make ‖b‖ so large that the other rows meet
 * any tolerance unsolved. */
#include "support/flow_problems.h"

enum { N = 50 };

static const double PENALTIES[] = {1e8, 1e14, 1e20, 1e30};

/* x rises evenly from 1.1 to 2.3. */
static problem penalised_rod(double penalty, scalar **x)
{
    problem p = {matrix_tridiagonal(N, -1, 2, -1)};
    scalar *b = vector_filled(N, 0);
    p.a.at[0].value = p.a.at[p.a.count - 1].value = (real)penalty;
    b[0] = (real)(1.1 * penalty);
    b[N - 1] = (real)(2.3 * penalty);
    p.b = p.c = b;
    add_jacobi(&p);
    *x = vector_filled(N, 0);
    for (size_t i = 0; i < N; i++)
        (*x)[i] = (real)(1.1 + 1.2 * (double)i / (N - 1));
    return p;
}

TEST(penalty_rows_do_not_hide_the_other_rows)
{
    EACH_METHOD (method)
        for (size_t k = 0; k < 4 * COUNT(PENALTIES); k++) {
            const size_t mark = allocation_mark();
            scalar *x;
            const problem p = penalised_rod(PENALTIES[k / 4], &x);
            trial t = trial_of(method, &p);
            t.options.precond = KRC_RIGHT + (int64_t)(k % 4);
            /* From the left, or on AᴴA, all rows are solved at one pace. A tolerance of 1e-4 is
             * then met with an error that no test could tell from that of an ill-conditioned
             * matrix. */
            if (trial_query(&t) != KRC_OK ||
                (IS_SINGLE && (is_slow(method) || t.options.precond == KRC_LEFT)))
                continue;
            trial_run(&t);
            /* Unchecked, it is 0.9. M⁻¹r understates it by up to the condition number, 1000. */
            const double error =
                fmax(relative_error(t.x, x, N), method->pair ? relative_error(t.t, x, N) : 0);
            const bool is_right = t.result.status == KRC_CONVERGED && !t.result.doubtful &&
                                  error < (IS_SINGLE ? 0.05 : 1e-3);
            const bool may_fail = is_slow(method) || (method == krc_method_named("itfqmr") &&
                                                      t.options.precond == KRC_LEFT);
            const bool is_flagged = t.result.status != KRC_CONVERGED || t.result.doubtful;
            CHECK(trial_is_honest(&t) && (is_right || (may_fail && is_flagged)),
                  "penalty %g, error %g, doubt %d: %s", PENALTIES[k / 4], error,
                  (int)t.result.doubtful, describe(&t));
            release_to(mark);
        }
}

TEST(a_doubt_that_cannot_be_removed_is_flagged_and_voids_the_error_of_j)
{
    scalar *x;
    const problem p = penalised_rod(PENALTIES[2], &x);
    EACH_METHOD (method) {
        if (method ==
            krc_method_named("minres_qlp_pair")) /* it needs more steps even for the two ends */
            continue;
        trial t = trial_of(method, &p);
        t.options.precond = KRC_SYMMETRIC;
        if (trial_query(&t) != KRC_OK)
            trial_choose_side(&t);
        t.options.maxit = 5;
        t.options.jtol = method->pair ? 1e-3 : 0;
        EXPECT_SOLVED(&t);
        CHECK(t.result.doubtful &&
                  (!method->pair || t.result.functional_error > fabs(t.result.functional[0])),
              "%s", describe(&t));

        t.options.maxit = KRC_AUTO;
        t.rq.action = KRC_CONTINUE;
        EXPECT_SOLVED(&t);
        CHECK(is_slow(method) || (!t.result.doubtful && relative_error(t.x, x, N) < 1000 * RTOL),
              "%s", describe(&t));
    }
}

TEST(a_guess_with_only_the_boundary_values_right_is_not_accepted_at_a_loose_tolerance)
{
    scalar *x;
    problem p = penalised_rod(PENALTIES[2], &x);
    trial t = trial_named("bicgstab", &p);
    t.options.precond = KRC_RIGHT;
    t.options.rtol = 1e-2;
    t.options.guess = 1;
    t.x = vector_filled(N, 0);
    t.x[0] = x[0];
    t.x[N - 1] = x[N - 1];
    EXPECT_SOLVED(&t);
    CHECK(t.result.iters > 5 && !t.result.doubtful, "%s", describe(&t));
}

TEST(the_check_changes_no_healthy_solve)
{
    EACH_METHOD (method) {
        problem p = {laplacian(16, FIXED_WALLS), vector_random(256), vector_filled(256, 1)};
        add_ilu0(&p);
        trial t = trial_of(method, &p), unchecked = trial_of(method, &p);
        trial_choose_side(&t);
        unchecked.options = t.options;
        unchecked.options.error_check = 0;
        EXPECT_SOLVED(&t);
        trial_run(&unchecked);
        CHECK(trials_agree(&t, &unchecked) && !t.result.doubtful, "%s; %s", describe(&t),
              describe(&unchecked));
    }
}
