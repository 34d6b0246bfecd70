#include "onecall/recovery.h"

#include "onecall/attempt.h"
#include "onecall/choice.h"
#include "onecall/residual.h"
#include "onecall/runner.h"
#include "onecall/setup.h"

#include <string.h>

/* A file often holds six or seven digits, so its rows sum to zero only to this share. A regular
 * matrix may be as close to singular, so this is taken only once a method has found the system
 * inconsistent. */
static const double FILE_ROUNDING = 5e-6;

/* A residual within this factor of the estimated rounding error is limited by it. A tolerance that
 * can be met is some times the residual reached, since another run rounds differently. */
static const double NEAR_ROUNDING = 10, SAFELY_ABOVE = 3;

/* The tolerance of the solve that exposes a null vector: well below the entries that matter. */
static const double PROBE_RTOL = IS_SINGLE ? 1e-5 : 1e-8;

/* After a solve of this many steps, the slow modes are worth keeping for the next. */
enum { LONG_SOLVE = 40 };

/* A solve must exceed the break-even steps by this factor before the next gets a stronger M. */
static const double CLEARLY = 1.5;

static bool is_unsolved(const job *j, const linear_system *system)
{
    return !is_success(j->s, system->status);
}

/* Sets attainable_rtol where the method has not. */
static void check_rounding(job *j, const run *r, int k)
{
    linear_system *const system = r->system[k];
    const double attainable = SAFELY_ABOVE * relative(system->norm, system->rhs_norm);
    if (!is_unsolved(j, system) || r->weight)
        return;
    if (system->attainable_rtol == 0 && attainable < 1) {
        find_rounding(j->s, k, system, j->s->scratch[0]);
        if (system->norm <= NEAR_ROUNDING * norm_of(j->s->scratch[0], equations(j->s->a, k)))
            system->attainable_rtol = attainable;
    }
    /* A recurrence that runs on rounding errors breaks down, but that is not the cause. */
    if (system->attainable_rtol > 0 && system->status == KRC_BREAKDOWN)
        system->status = KRC_STAGNATED;
}

/* No M gets below the rounding error of A x. But one that has lost half the digits may have blown
 * x up, and a stronger one may not. */
static bool is_limited_by_rounding(job *j, const run *r)
{
    bool all = true;
    for (int k = r->first; k <= r->last; k++) {
        const linear_system *const system = r->system[k];
        check_rounding(j, r, k);
        all &= !is_unsolved(j, system) ||
               (system->attainable_rtol > 0 && system->norm <= sqrt(EPSILON) * system->rhs_norm);
    }
    return all;
}

/* A z = A v has a solution even where A is singular, and v − z is then a null vector. */
static bool probe_for_null_space(job *j, const run *failed, int64_t steps, double accuracy)
{
    solver *const s = j->s;
    const int64_t spare = failed->system[failed->first]->steps_left / 2;
    const size_t n = equations(s->a, PRIMAL);
    scalar *const av = s->scratch[1], *const z = s->scratch[2];
    for (size_t i = 0; i < n; i++)
        z[i] = rough_value(i);
    apply_matrix(s->a, PRIMAL, z, av);
    for (size_t i = 0; i < n; i++)
        s->weight[i] = 1;

    linear_system system = {
        .rhs = av, .answer = z, .rtol = PROBE_RTOL, .steps_left = steps < spare ? steps : spare};
    run r = {.system = {&system, &system}, .weight = s->weight};
    const int64_t monitor_every = j->asked.monitor_every;
    j->asked.monitor_every = 0; /* these residuals are not the caller's */
    const ending e = attempt(j, &r, false);
    j->asked.monitor_every = monitor_every;
    for (int k = failed->first; k <= failed->last; k++)
        failed->system[k]->steps_left -= e.steps;
    if (e.status != KRC_CONVERGED)
        return false;
    for (size_t i = 0; i < n; i++)
        z[i] -= rough_value(i);
    return null_space_search_near(&s->null, s->a, z, accuracy);
}

/* The probe costs a solve, so not every failure gets one. */
static bool find_null_space(job *j, const run *r, ending e, double accuracy, bool may_probe)
{
    solver *const s = j->s;
    if (!is_square(s) || r->weight || !null_space_is_sought(&s->null) ||
        e.status == KRC_LEAST_SQUARES)
        return false;
    const int64_t steps = e.steps > usual_steps(s) ? e.steps : usual_steps(s);
    if (!null_space_search_thoroughly(&s->null, s->a, &s->setup.facts, accuracy) &&
        !(may_probe && probe_for_null_space(j, r, steps, accuracy)))
        return false;
    for (int k = r->first; k <= r->last && e.status != KRC_RUNNING; k++)
        r->system[k]->has_guess = false; /* it may have grown along the null space */
    return true;
}

static bool uses_cg_by_choice(const job *j, const run *r)
{
    return !j->s->named && !r->weight && setup_suits_cg(j->s);
}

/* Changes something after an attempt that did not succeed. False if nothing is left to try. */
static bool find_remedy(job *j, const run *r, ending e, bool *may_strengthen)
{
    const bool was_given_up = e.status == KRC_RUNNING;
    const bool is_indefinite = e.status == KRC_INDEFINITE_A || e.status == KRC_INDEFINITE_M;
    const bool is_inconsistent = r->system[r->first]->status == KRC_INCONSISTENT ||
                                 r->system[r->last]->status == KRC_INCONSISTENT;
    const bool in_trouble = !was_given_up || e.steps >= usual_steps(j->s);
    if (j->s->setup.stale && !r->weight) /* the next attempt gets a fresh M */
        return true;
    if (in_trouble && find_null_space(j, r, e, is_inconsistent ? FILE_ROUNDING : CANCELLED,
                                      is_inconsistent || was_given_up))
        return true;
    if (is_indefinite && uses_cg_by_choice(j, r)) {
        setup_rule_out_cg(j->s);
        return true;
    }
    if (in_trouble && is_limited_by_rounding(j, r))
        return false;
    if (*may_strengthen && ((*may_strengthen = setup_strengthen(j)) || was_given_up))
        return true;
    if (uses_cg_by_choice(j, r) && !is_inconsistent) {
        setup_rule_out_cg(j->s);
        return *may_strengthen = true;
    }
    return !is_inconsistent && find_null_space(j, r, e, CANCELLED, true);
}

static void learn_from(job *j, const run *r, ending e)
{
    solver *const s = j->s;
    if (r->weight || e.status < 0)
        return;
    s->learnt.m_too_weak = (double)e.steps > CLEARLY * setup_break_even(s);
    const bool was_long = s->learnt.long_solves;
    s->learnt.long_solves |= e.steps >= LONG_SOLVE && !is_capped(j) && !s->learnt.m_too_weak;
    /* Without the memory, the next solve reports that. */
    if (!s->setup.refactored || was_long != s->learnt.long_solves)
        (void)runner_reserve(s, workspace_to_come(j, r));
}

/* A pair method is of no use for one system, unless it was named or has J to watch. */
static bool may_split(const job *j, const run *r)
{
    return r->first != r->last && !j->s->named && j->asked.jtol == 0;
}

/* True if the attempts ended because nothing was left to try. */
static bool persist(job *j, run *r)
{
    solver *const s = j->s;
    const run whole = *r;
    bool may_strengthen = true;
    if (s->learnt.m_too_weak && s->setup.pc)
        s->learnt = (lessons){.long_solves = !setup_strengthen(j) && s->learnt.long_solves};

    for (;;) {
        const ending e = attempt(j, r, may_strengthen);
        if (!r->weight)
            setup_note_solve(j, e.steps, e.status == KRC_CONVERGED);
        if (is_success(s, e.status) || e.status < 0 || e.status == KRC_STOPPED ||
            r->system[r->first]->steps_left <= 0) {
            learn_from(j, r, e);
            return false;
        }
        const bool had_null_space = null_space_was_found(&s->null);
        if (!find_remedy(j, r, e, &may_strengthen))
            return true;
        s->learnt = (lessons){0};
        if (had_null_space != null_space_was_found(&s->null)) {
            /* An answer from before still has a part in the null space. */
            r->system[whole.first]->has_guess = r->system[whole.last]->has_guess =
                r->system[r->first]->has_guess;
            *r = whole;
        } else if (may_split(j, r)) {
            r->first += !is_unsolved(j, r->system[PRIMAL]);
            r->last -= !is_unsolved(j, r->system[ADJOINT]);
        }
    }
}

void solve_with_recovery(job *j, run r)
{
    const bool pair_failed = persist(j, &r) && may_split(j, &r);
    /* One system that cannot be solved must not cost the other its answer. */
    for (int k = PRIMAL; k <= ADJOINT && pair_failed; k++) {
        run alone = run_on(j, k, k);
        if (!is_limited_by_rounding(j, &alone))
            persist(j, &alone);
    }
    for (int k = r.first; k <= r.last; k++)
        if (r.system[k]->status == KRC_RUNNING)
            r.system[k]->status = KRC_STAGNATED;
}
