/* Solves that are stopped after a few steps, as in SIMPLE. */
#include "support/flow_problems.h"

/* The errors are those of the textbook's CG, computed apart from this library. */
TEST_ONCE(capped_cg_returns_its_last_iterate_though_the_residual_has_risen)
{
    const size_t n = 10000;
    const problem p = {laplacian(100, FIXED_WALLS), vector_filled(n, 1)};
    const struct {
        int64_t steps;
        double error, residual;
    } known[] = {{5, 0.792, 5.1}, {20, 0.408, 3.8}, {40, 0.119, 2.1}};
    trial exact = trial_named("cg", &p);
    EXPECT_SOLVED(&exact);
    for (size_t k = 0; k < 2 * COUNT(known); k++) {
        trial t = trial_named("cg", &p);
        if (k % 2)
            t.options.maxit = known[k / 2].steps;
        while (trial_call(&t)) {
            trial_serve(&t);
            if (k % 2 == 0 && t.result.iters + 1 == known[k / 2].steps)
                t.rq.action = KRC_STOP;
        }
        CHECK(t.result.status == (k % 2 ? KRC_STEP_LIMIT : KRC_STOPPED) && trial_is_honest(&t) &&
                  fabs(relative_error(t.x, exact.x, n) - known[k / 2].error) < 1e-3 &&
                  fabs(t.result.rnorm / t.result.bnorm - known[k / 2].residual) < 0.06,
              "error %g: %s", relative_error(t.x, exact.x, n), describe(&t));
        CHECK(t.served[KRC_MATVEC] == t.result.iters + 1, "%ld products", t.served[KRC_MATVEC]);
    }
}

static int rounds_to_converge(trial *t, int64_t cap, int most)
{
    const size_t n = t->problem->a.rows;
    t->x = vector_filled(n, 0);
    t->t = vector_filled(n, 0);
    t->options.guess = 1;
    t->options.maxit = cap;
    t->options.rtol = 1e-3;
    int rounds = 1;
    for (; trial_run(t) == KRC_STEP_LIMIT && rounds < most; rounds++)
        t->rq.action = KRC_START;
    return t->result.status == KRC_CONVERGED ? rounds : most;
}

/* Without recovery, a method is the textbook's. */
TEST_DOUBLE(repeated_capped_solves_converge_as_the_bare_method_does)
{
    enum { MOST = 300 };
    problem problems[] = {
        {laplacian(24, FIXED_WALLS), vector_filled(576, 1), vector_filled(576, 1)},
        convection_problem(20, 1, 10, SMOOTH)};
    EACH_METHOD (method)
        for (size_t k = 0; k < 2 * COUNT(problems) && !is_slow(method); k++) {
            if (!suits(method, k / 2 == 0))
                continue;
            trial t = trial_of(method, &problems[k / 2]), bare = trial_of(method, &problems[k / 2]);
            bare.options.recover = 0;
            const int64_t cap = k % 2 ? 5 : 12;
            const int textbook = rounds_to_converge(&bare, cap, MOST);
            const int ours = rounds_to_converge(&t, cap, MOST);
            CHECK(ours <= 1.25 * textbook + 1, "cap %d: %d rounds against %d: %s", (int)cap, ours,
                  textbook, describe(&t));
        }
}

TEST(an_iterate_that_has_plainly_diverged_is_not_returned)
{
    /* The first step of BiCG divides by bᴴA b, which is small here. */
    const double tiny = IS_SINGLE ? 2e-4 : 1e-6;
    const problem p = {matrix_by_rows(2, 2, (const double[]){tiny, 1, 1, 0}), vector_unit(2, 0)};
    trial t = trial_named("bicg", &p);
    t.options.maxit = 1;
    EXPECT_STATUS(&t, KRC_STEP_LIMIT);
    CHECK(primal_residual(&t) <= 1, "%s", describe(&t));
}

TEST(cg_takes_a_negative_definite_matrix_or_preconditioner)
{
    problem plain = {laplacian(20, FIXED_WALLS), vector_filled(400, 1)};
    add_ilu0(&plain);
    const int64_t sides[] = {KRC_NONE, KRC_RIGHT, KRC_LEFT, KRC_SPLIT, KRC_SYMMETRIC};
    for (size_t side = 0; side < COUNT(sides); side++) {
        trial positive = trial_named("cg", &plain);
        positive.options.precond = sides[side];
        EXPECT_SOLVED(&positive);
        CHECK(side > 0 || IS_SINGLE || positive.result.iters == 36, "%s", describe(&positive));
        for (int signs = 1; signs < 4; signs++) {
            problem p = plain;
            p.a = matrix_scaled(p.a, signs & 1 ? -1 : 1);
            p.m1 = matrix_scaled(p.m1, signs & 2 ? -1 : 1);
            trial t = trial_named("cg", &p);
            t.options.precond = sides[side];
            EXPECT_SOLVED(&t);
            CHECK(t.result.iters == positive.result.iters, "signs %d: %s", signs, describe(&t));
        }
    }
}
