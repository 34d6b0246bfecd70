/* Singular systems, with the null space declared and without. */
#include "support/flow_problems.h"

#include <string.h>

enum { M = IS_SINGLE || IS_COMPLEX ? 14 : 30, N = M * M };

static const double IMBALANCE = IS_SINGLE ? 3e-2 : 1e-4;

/* In single precision the tolerance is near rounding level, where the counts of IDR and CGS
 * scatter. */
static const double MORE_STEPS = IS_SINGLE ? 4 : 1.1;

static bool takes_as_many_steps(const trial *t, const trial *compatible)
{
    return (double)t->result.iters <= MORE_STEPS * (double)compatible->result.iters + 1;
}

static double mean_of(const scalar *v, size_t n)
{
    wide sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += v[i];
    return modulus(sum) / (double)n;
}

/* Of the Laplacian with one cell of damping, since the last pivot of a singular one is 0. Some in
 * every cell keeps the residuals of CGS from growing until it has to restart. */
static void add_damped_ilu0(problem *p, double everywhere)
{
    problem damped = {matrix_scaled(p->a, 1)};
    damped.a.at[damped.a.count - 1].value += 1;
    for (triplet *e = damped.a.at; e < damped.a.at + damped.a.count; e++)
        e->value += e->row == e->column ? (real)everywhere : 0;
    add_ilu0(&damped);
    p->m1 = damped.m1;
    p->m2 = damped.m2;
}

/* b less its mean, which has a solution if the columns sum to zero. */
static problem balanced(problem p)
{
    scalar *b = vector_scaled(p.b, N, 1);
    for (size_t i = 0; i < N; i++)
        b[i] -= (real)(IMBALANCE / N);
    p.b = p.c = b;
    return p;
}

/* A tolerance that is met before rounding errors force a restart, after which the counts scatter.
 * CGS squares its residuals, and their errors. It is still below the share of the imbalance. */
static double above_rounding(const krc_method *method)
{
    return IS_SINGLE ? 1e-3 : strcmp(method->name, "cgs") == 0 ? 1e-6 : RTOL;
}

TEST(a_declared_null_space_costs_no_steps_and_no_sums_on_any_side)
{
    problem p = pressure_problem(M, CLOSED_WALLS, IMBALANCE);
    add_damped_ilu0(&p, 0.3);
    p.null[0] = p.null[1] = vector_filled(N, 1.0 / M);
    const problem compatible = balanced(p);
    EACH_METHOD (method)
        for (int mode = 0; mode < 48; mode += mode % 8 == 0 ? 5 : 3) {
            const size_t mark = allocation_mark();
            trial plain = trial_of(method, &compatible);
            if (!trial_set_mode(&plain, mode) || (is_slow(method) && mode > 5))
                continue;
            const double rtol = plain.options.rtol = above_rounding(method);
            trial_run(&plain);
            for (int64_t kind = KRC_CONSTANTS; kind <= KRC_OWN_NULL_SPACE; kind++) {
                trial t = trial_of(method, &p);
                t.options = plain.options;
                t.options.null_space = kind;
                CHECK(trial_run(&t) == KRC_CONVERGED, "%s", describe(&t));
                CHECK(takes_as_many_steps(&t, &plain) &&
                          t.served[KRC_SUM] <=
                              (long)(MORE_STEPS * (double)plain.served[KRC_SUM]) + 30,
                      "%ld sums: %s; %ld sums: %s", t.served[KRC_SUM], describe(&t),
                      plain.served[KRC_SUM], describe(&plain));
                CHECK(residual_norm(p.a, false, t.x, compatible.b) <= 1.1 * rtol * t.result.bnorm &&
                          mean_of(t.x, N) < 10 * EPSILON &&
                          fabs(t.result.b_removed * M * t.result.bnorm / IMBALANCE - 1) < 1e-3,
                      "removed %g: %s", t.result.b_removed, describe(&t));
                CHECK(!method->pair || (residual_norm(p.a, true, t.t, compatible.c) <=
                                            1.1 * rtol * t.result.cnorm &&
                                        mean_of(t.t, N) < 10 * EPSILON &&
                                        fabs(t.result.c_removed / t.result.b_removed - 1) < 1e-3),
                      "%s", describe(&t));
                CHECK(kind != KRC_CONSTANTS || t.served[KRC_PROJECT] + t.served[KRC_PROJECT_T] == 0,
                      "%s", describe(&t));
            }
            release_to(mark);
        }
}

/* The values are from a dense pseudo-inverse. The textbook's CG takes 102 steps on b less its mean.
 */
TEST_ONCE(the_pressure_in_a_closed_box_has_the_known_values)
{
    const problem p = pressure_problem(30, CLOSED_WALLS, 1e-4);
    trial t = trial_named("cg", &p);
    t.options.null_space = KRC_CONSTANTS;
    t.options.guess = 1;
    t.x = vector_filled(900, 1e5); /* an absolute pressure */
    CHECK(trial_run(&t) == KRC_CONVERGED && t.result.iters <= 102 &&
              fabs(real_part(t.x[0]) - 2.204) < 1e-3 && fabs(t.result.b_removed - 2.36e-6) < 1e-8,
          "%s", describe(&t));
}

TEST(constants_that_are_null_on_one_side_give_the_answer_with_a_uniform_source)
{
    const double rows[] = {2, -2, 0, 0, -1, 2, -1, 0, 0, -1, 2, -1, 0, 0, -2, 2};
    const problem p = {matrix_by_rows(4, 4, rows), vector_unit(4, 0), vector_unit(4, 0)};
    const scalar *x = vector_of(4, (const double[]){11. / 24, 1. / 24, -5. / 24, -7. / 24});
    EACH_METHOD (method) {
        trial t = trial_of(method, &p);
        t.options.null_space = KRC_CONSTANTS;
        if (suits(method, false))
            CHECK(trial_run(&t) == KRC_CONVERGED && relative_error(t.x, x, 4) < 20 * RTOL &&
                      fabs(t.result.b_removed - 2. / 6) < 20 * RTOL,
                  "%s", describe(&t));
    }
}

/* ‖v − its mean‖ for v = b − A x or b − Aᴴx. */
static double projected_residual(const problem *p, bool transposed, const scalar *x)
{
    scalar r[N];
    wide sum = 0;
    matrix_multiply(p->a, transposed, x, r);
    for (size_t i = 0; i < N; i++)
        sum += r[i] = p->b[i] - r[i];
    for (size_t i = 0; i < N; i++)
        r[i] -= (scalar)(sum / N);
    return (double)(vector_norm(r, N) / vector_norm(p->b, N));
}

TEST(mirrored_ghost_cells_are_solved_in_every_mode_and_both_directions)
{
    problem p = pressure_problem(M, MIRRORED_WALLS, IMBALANCE);
    add_damped_ilu0(&p, 0);
    const problem compatible = {p.a, pressure_problem(M, MIRRORED_WALLS, 0).b, p.c, p.m1, p.m2};
    EACH_METHOD (method)
        for (int mode = 8; mode < 32 && suits(method, false) && !is_slow(method); mode += 3) {
            const size_t mark = allocation_mark();
            trial t = trial_of(method, &p);
            t.options.null_space = KRC_CONSTANTS;
            t.options.transposed = !method->pair && mode % 2;
            if (!trial_set_mode(&t, mode))
                continue;
            CHECK(trial_run(&t) == KRC_CONVERGED &&
                      projected_residual(&p, t.options.transposed, t.x) < 1.1 * RTOL &&
                      mean_of(t.x, N) < 10 * EPSILON &&
                      (!method->pair || projected_residual(&p, true, t.t) < 1.1 * RTOL),
                  "mode %d: %s", mode, describe(&t));
            trial plain = trial_of(method, &compatible);
            trial_set_mode(&plain, mode);
            if (mode == 8 && !method->pair && trial_run(&plain) == KRC_CONVERGED)
                CHECK(takes_as_many_steps(&t, &plain), "%s; %s", describe(&t), describe(&plain));
            release_to(mark);
        }
}

TEST(capped_solves_far_beyond_convergence_stay_accurate)
{
    const problem p = pressure_problem(M, CLOSED_WALLS, IMBALANCE);
    EACH_METHOD (method) {
        trial t = trial_of(method, &p);
        t.options.null_space = KRC_CONSTANTS;
        t.options.rtol = 0;
        t.options.maxit = 20 * (int64_t)M;
        if (!is_slow(method) && (trial_run(&t) != KRC_STEP_LIMIT || t.result.rnorm < RTOL))
            CHECK(projected_residual(&p, false, t.x) < RTOL && t.result.status != KRC_INCONSISTENT,
                  "%s", describe(&t));
    }
}

TEST(constants_that_are_declared_for_a_regular_matrix_are_flagged)
{
    const walls kinds[] = {FIXED_WALLS, CLOSED_WALLS, MIRRORED_WALLS};
    for (size_t k = 0; k < 2 * COUNT(kinds); k++) {
        const problem p = pressure_problem(M, kinds[k / 2], IMBALANCE);
        trial t = trial_named("qmr", &p);
        t.options.null_space = KRC_CONSTANTS;
        t.options.transposed = (int64_t)(k % 2);
        CHECK(trial_run(&t) == KRC_CONVERGED && t.result.doubtful == (k < 2), "case %zu: %s", k,
              describe(&t));
    }
}

TEST(a_null_space_is_refused_where_it_has_no_meaning)
{
    const problem tall = {matrix_new(5, 3, 0)}, square = {matrix_new(3, 3, 0)};
    trial t[3] = {trial_named("lsqr", &tall), trial_of(&FUNCTIONAL, &square),
                  trial_named("cg", &square)};
    t[0].options.null_space = t[1].options.null_space = KRC_CONSTANTS;
    t[2].options.null_space = 1;
    for (int k = 0; k < 3; k++)
        CHECK(trial_query(&t[k]) == KRC_BAD_NULL_SPACE, "case %d", k);
}

static void expect_inconsistent(const krc_method *method, walls kind, double imbalance, bool with_m)
{
    problem p = pressure_problem(M, kind, imbalance), good = pressure_problem(M, kind, 0);
    if (with_m) {
        add_ssor(&p);
        add_ssor(&good);
    }
    trial t = trial_of(method, &p), compatible = trial_of(method, &good);
    if (with_m) {
        trial_choose_side(&t);
        trial_choose_side(&compatible);
    }
    trial_run(&compatible);
    trial_run(&t);
    const bool is_named =
        t.result.primal_status == KRC_INCONSISTENT || t.result.primal_status == KRC_LEAST_SQUARES;
    const int64_t most = IS_SINGLE ? 16 : 10;
    const double size = (double)(vector_norm(t.x, N) / vector_norm(compatible.x, N));
    CHECK(is_named && trial_is_honest(&t) && t.result.iters <= most * compatible.result.iters &&
              size < 10 && primal_residual(&t) < 20 * imbalance,
          "walls %d, imbalance %g, x %.2g times that of %d steps: %s", kind, imbalance, size,
          (int)compatible.result.iters, describe(&t));
}

TEST(an_undeclared_imbalance_is_named_promptly_with_the_answer_from_before_it_blew_up)
{
    const double imbalances[] = {IS_SINGLE ? 1e-2 : 1e-6, IMBALANCE, 0.3};
    EACH_METHOD (method)
        for (size_t k = 0; k < 2 * COUNT(imbalances) && !is_slow(method); k++) {
            const size_t mark = allocation_mark();
            expect_inconsistent(method, CLOSED_WALLS, imbalances[k / 2], k % 2);
            release_to(mark);
        }
}

/* Only a hundredth of this imbalance is out of reach. Within a hundred times the tolerance,
 * rounding would decide between this status and another failure. */
TEST_ONCE(an_imbalance_is_named_with_mirrored_ghost_cells)
{
    EACH_METHOD (method)
        for (int with_m = 0; with_m < 2 && suits(method, false) && !is_slow(method); with_m++)
            expect_inconsistent(method, MIRRORED_WALLS, 1e-3, with_m);
}

/* The rooms' imbalances cancel, so only the growth of x or a null residual gives it away. QMR
 * may show neither for a long time if the imbalance is small, or with a preconditioner. */
TEST_ONCE(an_imbalance_is_named_when_the_null_space_is_not_the_constants)
{
    const char *const names[] = {"cg",    "minres",   "symmlq", "bicg", "bilq",
                                 "bilqr", "bicgstab", "idr",    "ssqmr"};
    for (size_t k = 0; k < 2 * COUNT(names); k++)
        expect_inconsistent(krc_method_named(names[k / 2]), TWO_ROOMS, IMBALANCE, k % 2);
    expect_inconsistent(krc_method_named("qmr"), TWO_ROOMS, 1e-3, false);
    expect_inconsistent(krc_method_named("qmr"), TWO_ROOMS, 2e-3, false);
}

/* A small diagonal term makes the matrix regular, and the residual then stalls for a long time. */
TEST_ONCE(a_nearly_singular_system_is_not_given_up)
{
    const char *const names[] = {"cg", "minres", "bicgstab", "qmr", "bilqr"};
    for (size_t k = 0; k < 3 * COUNT(names); k++) {
        problem p = pressure_problem(M, k % 2 ? CLOSED_WALLS : TWO_ROOMS, 1e-4);
        for (triplet *e = p.a.at; e < p.a.at + p.a.count; e++)
            e->value += e->row == e->column ? (real)pow(1e-2, 3 + (double)(k % 3)) : 0;
        trial t = trial_named(names[k / 3], &p);
        EXPECT_SOLVED(&t);
    }
}
