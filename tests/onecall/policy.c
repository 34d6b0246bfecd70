/* The one call's choices, without a matrix. */
#include "onecall/policy/policy.h"
#include "support/check.h"

#include <string.h>

static facts poisson(double width)
{
    const double n = width * width;
    return (facts){n,
                   n,
                   5 * n,
                   .is_square = true,
                   .is_large = 5 * n >= 2e5,
                   .positive = n,
                   .is_hermitian = true,
                   .block = 1,
                   .is_regular = true,
                   .is_smooth = true,
                   .is_diffusive = true,
                   .is_grid = true,
                   .layers = width};
}

static const workload TIGHT = {1e-8, INFINITY, .solves = 1}, CAPPED = {1e-8, 3, .solves = 1};

static const char *method_for(facts f, workload w, solve_history h)
{
    krc_options asked;
    krc_defaults(&asked);
    return choose_method(false, &asked, &w, &f, &h, &(krc_pc_info){0}).name;
}

TEST(the_method_follows_from_the_facts_and_the_history)
{
    facts convection = poisson(50), tall = poisson(50);
    convection.is_hermitian = false;
    tall.is_square = false;
    const char *const chosen[][2] = {
        {"cg", method_for(poisson(50), TIGHT, (solve_history){0})},
        {"qmr", method_for(poisson(50), TIGHT, (solve_history){.cg_has_failed = true})},
        {"bicgstab", method_for(convection, CAPPED, (solve_history){0})},
        {"idr", method_for(convection, TIGHT, (solve_history){.are_long = true})},
        {"lsqr", method_for(tall, TIGHT, (solve_history){0})}};
    for (size_t k = 0; k < COUNT(chosen); k++)
        CHECK(strcmp(chosen[k][0], chosen[k][1]) == 0, "%s for %s", chosen[k][1], chosen[k][0]);
}

static int64_t first_kind(facts f, workload w)
{
    choice_of_m c = {.load = w, .a = f};
    krc_pc_defaults(&c.asked);
    return recipe_of_stage(&c, first_stage(&c), true).kind;
}

TEST(multigrid_comes_first_on_a_wide_grid_unless_its_diagonal_is_strong)
{
    facts relaxed = poisson(1000);
    relaxed.surplus = 0.3;
    CHECK(first_kind(poisson(1000), TIGHT) == KRC_PC_AMG, "a wide grid");
    CHECK(first_kind(poisson(20), TIGHT) == KRC_PC_MILU, "a small one");
    CHECK(first_kind(relaxed, TIGHT) == KRC_PC_MILU, "a relaxed equation");
}

TEST(an_old_m_is_kept_only_while_the_rows_and_the_steps_stay_as_they_were)
{
    facts then = poisson(50);
    then.watched.size[0] = 8;
    facts slightly = then, much = then, jumped = then;
    slightly.watched.size[0] = 8.1;
    much.watched.size[0] = 10;
    jumped.jumps++;
    const krc_pc_info m = {.kind = KRC_PC_MILU};
    age_of_m age = {then, .fresh_steps = -1};
    note_solve(&age, 4, true);
    CHECK(may_keep_m(&age, &slightly, &m) && !may_keep_m(&age, &much, &m) &&
              !may_keep_m(&age, &jumped, &m),
          "the rows");
    note_solve(&age, 6, true);
    CHECK(!may_keep_m(&age, &slightly, &m), "the steps");
}

TEST(cg_is_left_before_m_is_strengthened_when_a_proves_indefinite)
{
    const facts f = poisson(50);
    const attempt_summary a = {KRC_INDEFINITE_A, .steps = 5, .m_is_automatic = true,
                               .cg_was_chosen = true};
    remedy list[MOST_REMEDIES + 1];
    list_remedies(&a, &TIGHT, &f, list);
    const remedy *first = list;
    while (*first != NO_REMEDY && *first != LEAVE_CG && *first != STRENGTHEN_M)
        first++;
    CHECK(*first == LEAVE_CG, "remedy %d", *first);
}

static attempt_summary paused(int64_t steps, double left)
{
    return (attempt_summary){
        KRC_STEP_LIMIT,        .steps = steps,       .limit = 20000,
        .first = 1e8,          .previous = INFINITY, .now = left,
        .work = (double)steps, .entries = 1e7,       .spent = {(double)steps, 10},
        .m_can_match = true};
}

TEST(a_stronger_m_may_cost_what_the_steps_have_and_a_quarter_of_what_they_still_would)
{
    const facts f = poisson(50);
    const attempt_summary stalled = paused(100, 1e8), half_way = paused(100, 1e4);
    attempt_summary failed = stalled, near_limit = stalled;
    failed.status = KRC_BREAKDOWN;
    near_limit.limit = 300;
    CHECK(budget_for_m(&stalled, &TIGHT, &f).work == 90, "the steps, less the set-ups");
    CHECK(fabs(budget_for_m(&half_way, &TIGHT, &f).work - 25) < 1e-9, "of the rest");
    CHECK(fabs(budget_for_m(&half_way, &TIGHT, &f).entries / 4e7 - 1) < 1e-9, "the memory");
    CHECK(budget_for_m(&failed, &TIGHT, &f).work == INFINITY &&
              budget_for_m(&near_limit, &TIGHT, &f).work == INFINITY,
          "any price");
    CHECK(budget_for_m(&near_limit, &CAPPED, &f).work == 90, "but not for a cap");
}

TEST(an_m_that_has_served_a_whole_solve_gets_as_long_in_the_next)
{
    const facts f = poisson(50);
    attempt_summary early = paused(8, 1e9), late = paused(60, 1e9);
    early.spent.steps = late.spent.steps = 1000;
    early.known_work = late.known_work = 45;
    CHECK(budget_for_m(&early, &TIGHT, &f).work == 0, "after a poor start");
    CHECK(budget_for_m(&late, &TIGHT, &f).work == 990, "after more steps than it took");
}

TEST(an_m_gives_way_to_the_former_only_after_a_fair_trial)
{
    const pace former = {.work = 100, .gain = 10}, failed = {.work = 100};
    CHECK(is_slower((pace){.work = 100, .gain = 4}, former, false), "slower");
    CHECK(!is_slower((pace){.work = 100, .gain = 6}, former, false), "not clearly");
    CHECK(!is_slower((pace){.work = 50, .gain = 1}, former, false), "too early");
    CHECK(!is_slower((pace){.work = 500, .gain = 1}, failed, true), "the former had failed");
}

TEST(only_a_large_solve_that_is_watched_gives_doubtful_factors_a_trial)
{
    choice_of_m watched = {.load = TIGHT, .a = poisson(1000)}, alone = watched;
    watched.load.is_watched = true;
    choice_of_m small = watched;
    small.a = poisson(20);
    CHECK(largest_defect(&watched, KRC_PC_BILU) > 30 && largest_defect(&watched, KRC_PC_MILU) < 30,
          "its kind");
    CHECK(largest_defect(&alone, KRC_PC_BILU) < 30 && largest_defect(&small, KRC_PC_BILU) < 30,
          "the others");
}
