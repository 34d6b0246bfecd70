/* What one solve keeps may speed the next up, but never spoil it, whatever has changed between. */
#include "sequences/sequence.h"

#include <string.h>

enum { M = 20, N = M * M, WIND = 40 };

/* Without a preconditioner, this takes several cycles. */
static problem plain_problem(double wind)
{
    problem p = glazing_problem(M, wind);
    p.b = vector_random(N);
    return p;
}

/* A trial that has solved p, and has something to keep. */
static trial solved(const char *name, const problem *p, int64_t side)
{
    trial t = trial_named(name, p);
    t.options.precond = side;
    solves(&t);
    return t;
}

static long cold_products(const trial *like)
{
    trial cold = trial_of(like->method, like->problem);
    cold.options = like->options;
    solves(&cold);
    return products_of(&cold);
}

/* A useless space costs its test, its new images, and a shorter first cycle. The tolerance is well
 * above rounding level, where the order of a sum can treble the count. */
static void expect_little_lost_at(trial *t, double single_rtol)
{
    t->options.rtol = IS_SINGLE ? single_rtol : RTOL;
    solves(t);
    const long cold = cold_products(t);
    CHECK(products_of(t) <= 3 * cold / 2 + 10, "%ld, cold %ld: %s", products_of(t), cold,
          describe(t));
}

static void expect_little_lost(trial *t)
{
    expect_little_lost_at(t, 1e-2);
}

/* The manual promises IDR(s) a saving in double precision only. */
static bool promises_a_saving(const trial *t)
{
    return !IS_SINGLE || strcmp(t->method->name, "idr") != 0;
}

static void expect_a_saving(trial *t)
{
    solves(t);
    const long cold = cold_products(t);
    /* A warm start that is given up has taken as many steps as a cold one. */
    const long limit = promises_a_saving(t) ? cold : 2 * cold;
    CHECK((t->result.kept > 0 || !promises_a_saving(t)) && products_of(t) < limit,
          "%ld, cold %ld, %d kept: %s", products_of(t), cold, (int)t->result.kept, describe(t));
}

TEST(another_right_hand_side_takes_fewer_products_in_every_mode)
{
    problem p = plain_problem(WIND);
    add_ssor(&p);
    problem q = p;
    q.b = vector_random(N);
    for (const char *const *name = RECYCLERS; *name; name++)
        for (int mode = 0; mode < MODES; mode += 2) {
            const size_t mark = allocation_mark();
            trial t = trial_named(*name, &p);
            t.options.transposed = mode % 3 == 0;
            if (trial_set_mode(&t, mode) && solves(&t)) {
                CHECK(t.result.kept == 0, "%s", describe(&t));
                next_system(&t, &q);
                expect_a_saving(&t);
            }
            release_to(mark);
        }
}

TEST(the_same_b_again_gives_the_same_answer_sooner)
{
    const problem p = plain_problem(WIND);
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = solved(*name, &p, KRC_NONE);
        const scalar *first = vector_scaled(t.x, N, 1);
        for (int again = 0; again < 3; again++) {
            next_system(&t, &p);
            expect_a_saving(&t);
            CHECK(relative_error(t.x, first, N) <= 100 * RTOL, "%s", describe(&t));
        }
    }
}

TEST(a_zero_b_gives_zero_and_loses_nothing)
{
    const problem p = plain_problem(WIND), zero = {p.a, vector_filled(N, 0)},
                  q = plain_problem(WIND);
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = solved(*name, &p, KRC_NONE);
        next_system(&t, &zero);
        CHECK(solves(&t) && vector_norm(t.x, N) == 0, "%s", describe(&t));
        next_system(&t, &q);
        expect_a_saving(&t);
    }
}

TEST(a_matrix_in_other_units_keeps_what_was_learnt)
{
    const double factors[] = {3, IS_SINGLE ? 1e-10 : 1e-60};
    const problem p = plain_problem(WIND);
    for (const char *const *name = RECYCLERS; *name; name++)
        for (size_t k = 0; k < COUNT(factors); k++) {
            const problem q = {matrix_scaled(p.a, factors[k]), vector_random(N)};
            trial t = solved(*name, &p, KRC_NONE);
            next_system(&t, &q);
            expect_a_saving(&t);
        }
}

TEST(a_matrix_that_changed_a_little_or_wholly_is_solved)
{
    const problem p = plain_problem(WIND);
    const problem others[] = {plain_problem(WIND * (1 + 1e-9)),
                              plain_problem(WIND * (1 + 1e-6)),
                              plain_problem(WIND * 1.01),
                              plain_problem(-3 * WIND),
                              random_problem(krc_method_named("gmres"), N),
                              {matrix_tridiagonal(N, 0, 1, 0), p.b}};
    for (const char *const *name = RECYCLERS; *name; name++)
        for (size_t k = 0; k < COUNT(others); k++) {
            const size_t mark = allocation_mark();
            trial t = solved(*name, &p, KRC_NONE);
            next_system(&t, &others[k]);
            solves(&t);
            const long cold = cold_products(&t);
            /* A short solve cannot hide the thirty products for new images. */
            CHECK(products_of(&t) <= 3 * cold / 2 + 32, "case %zu: %ld, cold %ld: %s", k,
                  products_of(&t), cold, describe(&t));
            release_to(mark);
        }
}

TEST(a_new_preconditioner_is_noticed)
{
    problem p = plain_problem(WIND), q = plain_problem(WIND);
    add_ssor(&q);
    for (const char *const *name = RECYCLERS; *name; name++)
        for (int64_t side = KRC_RIGHT; side <= KRC_SPLIT; side++) {
            const size_t mark = allocation_mark();
            trial t = solved(*name, &q, side);
            next_system(&t, &p);
            expect_little_lost(&t);
            release_to(mark);
        }
}

/* The walls turn from given values to no flux, and the constants become a null vector. */
static matrix without_walls(matrix a)
{
    const matrix copy = matrix_scaled(a, 1);
    scalar *sum = vector_filled(N, 0);
    matrix_multiply(a, false, vector_filled(N, 1), sum);
    for (triplet *e = copy.at; e < copy.at + copy.count; e++)
        if (e->row == e->column)
            e->value -= sum[e->row];
    return copy;
}

TEST(a_matrix_that_became_singular_gets_no_huge_or_false_answer)
{
    const problem p = plain_problem(WIND);
    const scalar *x = vector_random(N);
    scalar *b = vector_filled(N, 0);
    const problem consistent = {without_walls(p.a), b},
                  inconsistent = {consistent.a, vector_filled(N, 1)};
    matrix_multiply(consistent.a, false, x, b);
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = solved(*name, &p, KRC_NONE);
        next_system(&t, &consistent);
        CHECK(solves(&t) && vector_norm(t.x, N) <= 10 * vector_norm(x, N), "%Lg: %s",
              vector_norm(t.x, N), describe(&t));

        t.options.maxit = 300;
        next_system(&t, &inconsistent);
        EXPECT_UNSOLVED(&t);
        t.options.maxit = KRC_AUTO;
        next_system(&t, &consistent);
        solves(&t);
        next_system(&t, &p);
        expect_little_lost(&t);
    }
}

TEST(a_sequence_with_a_declared_null_space_saves_products_too)
{
    scalar *b = vector_filled(N, 0);
    const problem p = {without_walls(glazing_problem(M, WIND).a), b};
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = trial_named(*name, &p);
        t.options.null_space = KRC_CONSTANTS;
        for (int k = 0; k < 3; k++) {
            matrix_multiply(p.a, false, vector_random(N), b);
            const long before = products_of(&t);
            /* The mean that is removed from the residual is not quite 0, since A is not symmetric.
             */
            CHECK(trial_run(&t) == KRC_CONVERGED && primal_residual(&t) <= 100 * RTOL, "%s",
                  describe(&t));
            CHECK(k == 0 || !promises_a_saving(&t) ||
                      (t.result.kept > 0 && products_of(&t) - before < before / k),
                  "%s", describe(&t));
            t.rq.action = KRC_NEXT;
        }
    }
}

/* In single precision, rounding alone can double the steps of one run of IDR(s), but not their sum.
 */
TEST(a_solve_that_failed_at_any_request_leaves_the_next_unharmed)
{
    const problem p = plain_problem(WIND), q = plain_problem(WIND);
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = solved(*name, &p, KRC_NONE);
        long products = 0, cold = 0;
        for (long when = 0; when < 60; when += 1 + when / 2) {
            const size_t mark = allocation_mark();
            next_system(&t, &p);
            t.options.maxit = when % 3 == 2 ? when : KRC_AUTO;
            for (long k = 0; trial_call(&t); k++) {
                trial_serve(&t);
                if (k == when && when % 3 == 0)
                    t.rq.out[N / 2] = NAN;
                if (k == when && when % 3 == 1)
                    t.rq.action = KRC_STOP;
            }
            CHECK(trial_is_honest(&t), "request %ld: %s", when, describe(&t));
            t.options.maxit = KRC_AUTO;
            next_system(&t, &q);
            t.options.rtol = IS_SINGLE ? 3e-2 : RTOL;
            if (promises_a_saving(&t))
                expect_little_lost_at(&t, t.options.rtol);
            else
                solves(&t);
            products += products_of(&t);
            cold += cold_products(&t);
            release_to(mark);
        }
        CHECK(products <= 5 * cold / 4, "%s: %ld, cold %ld", *name, products, cold);
    }
}

TEST(work_that_was_used_for_something_else_does_no_harm)
{
    const problem p = plain_problem(WIND), q = plain_problem(WIND);
    const double rubbish[] = {0, 1, NAN, INFINITY, REAL_MAX / 4, 1e10};
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial t = trial_named(*name, &p);
        t.options.both_ways = strcmp(*name, "idr") != 0;
        solves(&t);
        for (size_t k = 0; k < 3 * COUNT(rubbish); k++) {
            const size_t mark = allocation_mark();
            /* The saved state is spared, since its checksum would end the matter. */
            const size_t first = 1024 + (k % 3 ? random_below(t.lwork - 1024) : 0);
            const size_t last = k % 3 == 2 ? first + N : t.lwork;
            for (size_t i = first; i < last && i < t.lwork - 16; i++)
                t.work[i] = (real)rubbish[k / 3] * random_scalar();
            t.options.transposed = k % 4 == 3;
            next_system(&t, &q);
            expect_little_lost_at(&t, 3e-2);
            release_to(mark);
        }
    }
}

TEST(a_sequence_that_is_moved_between_its_solves_ends_with_the_same_bits)
{
    const problem p[] = {plain_problem(WIND), plain_problem(WIND), plain_problem(1.1 * WIND)};
    for (const char *const *name = RECYCLERS; *name; name++) {
        trial whole = solved(*name, p, KRC_NONE), t = solved(*name, p, KRC_NONE);
        for (size_t k = 1; k < COUNT(p); k++) {
            scalar *copy = (scalar *)allocate(t.lwork + k, sizeof *copy) + k;
            memcpy(copy, t.work, t.lwork * sizeof *copy);
            memset(t.work, 0xff, t.lwork * sizeof *copy);
            t.work = copy;
            next_system(&whole, &p[k]);
            next_system(&t, &p[k]);
            CHECK(solves(&whole) && solves(&t) && trials_agree(&t, &whole), "%s", describe(&t));
        }
    }
}

TEST(both_ways_the_transposed_solve_gains_from_the_first_on_every_side)
{
    problem p = plain_problem(WIND), changed = plain_problem(1.001 * WIND);
    add_ssor(&p);
    add_ssor(&changed);
    for (const char *const *name = RECYCLERS + 1; *name; name++)
        for (int mode = 0; mode < MODES; mode += 2) {
            const size_t mark = allocation_mark();
            trial t = trial_named(*name, &p);
            t.options.both_ways = 1;
            if (trial_set_mode(&t, mode) && solves(&t))
                for (int turn = 1; turn <= 2; turn++) {
                    t.options.transposed = turn % 2;
                    next_system(&t, turn == 1 && mode % 4 ? &changed : &p);
                    expect_a_saving(&t);
                }
            release_to(mark);
        }
}

TEST(a_space_of_the_other_direction_is_dropped_unless_it_fits)
{
    const problem p = plain_problem(WIND), q = plain_problem(-3 * WIND);
    for (const char *const *name = RECYCLERS; *name; name++)
        for (int both = 0; both <= (strcmp(*name, "idr") != 0); both++) {
            trial t = trial_named(*name, &p);
            t.options.both_ways = both;
            solves(&t);
            t.options.transposed = 1;
            next_system(&t, both ? &q : &p);
            solves(&t);
            CHECK(t.result.kept == 0, "%d kept: %s", (int)t.result.kept, describe(&t));
        }
}

TEST(sequences_of_tiny_systems_are_solved)
{
    for (const char *const *name = RECYCLERS; *name; name++)
        for (size_t n = 1; n <= 12; n++) {
            const size_t mark = allocation_mark();
            problem p = random_problem(krc_method_named(*name), n);
            trial t = trial_named(*name, &p);
            t.options.both_ways = strcmp(*name, "idr") != 0 && n % 2;
            for (int k = 0; k < 12 && solves(&t); k++) {
                if (k % 4 == 3)
                    p = random_problem(t.method, n);
                p.b = vector_random(n);
                t.options.transposed = k % 3 == 2;
                next_system(&t, &p);
            }
            release_to(mark);
        }
}
