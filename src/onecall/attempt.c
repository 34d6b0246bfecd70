/* One run with one M. It pauses to judge its progress, and ends when a remedy takes effect. */
#include "onecall/policy/thresholds.h"
#include "onecall/steps.h"

static bool is_unsolved(const call *c, const linear_system *system)
{
    return !is_success(c, system->status);
}

/* The rounding error of the call's own systems can be estimated from A. */
static void find_attainable_rtol(call *c, linear_system *system, int k)
{
    solver *const s = c->s;
    if (system->attainable_rtol == 0 && system == &c->system[k] && !names_special_solver(s)) {
        find_rounding(s->a, k, system->answer, s->scratch[0]);
        const double rounding = operator_norm(&s->a->product, k, s->scratch[0]);
        system->attainable_rtol = attainable_tolerance(relative(system->norm, system->rhs_norm),
                                                       relative(rounding, system->rhs_norm));
    }
    /* A recurrence that runs on rounding errors breaks down, but that is not the cause. */
    if (system->attainable_rtol > 0 && system->status == KRC_BREAKDOWN)
        system->status = KRC_STAGNATED;
}

/* No M gets below the rounding error of A x. But where that has taken many digits, an unsound M may
 * have blown x up, and a stronger one may not. */
bool is_limited_by_rounding(call *c, const run *r)
{
    const krc_pc_info *const m = &c->s->setup.info;
    const double most = m->doubtful || m->repaired > 0 ? sqrt(EPSILON) : sqrt(sqrt(EPSILON));
    bool all = true;
    for (int k = r->first; k <= r->last; k++) {
        linear_system *const system = r->system[k];
        if (!is_unsolved(c, system))
            continue;
        find_attainable_rtol(c, system, k);
        all &= system->attainable_rtol > 0 && system->norm <= most * system->rhs_norm;
    }
    return all;
}

/* A regular matrix may be as close to singular as the digits of a file leave a singular one, so
 * that is allowed for only once a method has found the system inconsistent. */
static bool find_null_space(call *c, const run *r, const attempt_summary *a, remedy how)
{
    const double accuracy = a->is_inconsistent ? ZERO_SUM_IN_FILE : ZERO_SUM;
    bool *const has_searched = &c->s->setup.has_searched_thoroughly;
    if (how == SEARCH_NULL_SPACE && *has_searched && a->status == KRC_STEP_LIMIT)
        return false;
    *has_searched |= how == SEARCH_NULL_SPACE;
    if (!(how == PROBE_NULL_SPACE ? probe_for_null_space(c, r, accuracy)
                                  : null_space_search_thoroughly(&c->s->null, accuracy)))
        return false;
    for (int k = r->first; k <= r->last && a->status != KRC_STEP_LIMIT; k++)
        r->system[k]->has_guess = false; /* it may have grown along the null space */
    return true;
}

static const char *const REMEDY_TEXT[] = {
    [RENEW_M] = "building M from the present values",
    [SEARCH_NULL_SPACE] = "removing a null space that the entries of A show",
    [PROBE_NULL_SPACE] = "removing a null vector that a solve has shown",
    [LEAVE_CG] = "leaving cg",
    [STOP_AT_ROUNDING] = "stopping, since rounding limits the residual",
    [STRENGTHEN_M] = "going on with a stronger M",
    [RETURN_TO_FORMER_M] = "returning to the former M, since it did better"};

/* True if it has taken effect. */
static bool apply_remedy(call *c, const run *r, const attempt_summary *a, remedy what,
                         int *remedies)
{
    const budget allowed = budget_for_m(a, &c->load, c->a);
    switch (what) {
    case RENEW_M:
        return setup_renew(c);
    case LEAVE_CG:
        *remedies |= 1 << STRENGTHEN_M;
        return c->s->history.cg_has_failed = true;
    case STOP_AT_ROUNDING:
        return is_limited_by_rounding(c, r);
    case STRENGTHEN_M:
        if (setup_strengthen(c, allowed)) {
            *remedies |= *remedies & 1 << SEARCH_NULL_SPACE ? 1 << PROBE_NULL_SPACE : 0;
            return true;
        }
        *remedies &= allowed.work < INFINITY ? ~0 : ~(1 << STRENGTHEN_M);
        return false;
    case RETURN_TO_FORMER_M:
        return setup_return(c);
    default:
        if (find_null_space(c, r, a, what))
            return true;
        *remedies &= what == PROBE_NULL_SPACE && a->status == KRC_STEP_LIMIT ? ~(1 << what) : ~0;
        return false;
    }
}

/* The first of the list that takes effect. A residual that is near its rounding error, and still
 * falls, needs only more steps. */
static remedy try_remedies(call *c, const run *r, const attempt_summary *a, int *remedies)
{
    remedy list[MOST_REMEDIES + 1];
    const remedy *next = list;
    list_remedies(a, &c->load, c->a, list);
    while (*next != NO_REMEDY &&
           !(*remedies & 1 << *next && apply_remedy(c, r, a, *next, remedies)))
        next++;
    if (*next == NO_REMEDY || (*next == STOP_AT_ROUNDING && !is_stalled(a)))
        return NO_REMEDY;
    if (c->load.wants_reasons)
        explain("%s after %lld steps: %s",
                a->status == KRC_STEP_LIMIT ? "slow" : krc_status_name(a->status),
                (long long)a->steps, REMEDY_TEXT[*next]);
    return *next;
}

/* How many times its goal the worst of these norms is. For J alone it is the error that counts. */
static double excess_of(const run *r, const double norm[2])
{
    const krc_options *const o = &r->options;
    double most = 0;
    if (r->method == FUNCTIONAL_SOLVER) {
        const double size = hypot(r->result.functional[0], r->result.functional[1]);
        return (norm ? fmin(relative(r->result.functional_error, size), 1) : 1) /
               larger(o->jtol > 0 ? o->jtol : o->rtol, EPSILON);
    }
    for (int k = r->first; k <= r->last; k++) {
        const linear_system *const system = r->system[k];
        const double goal = o->atol + larger(system->rtol, EPSILON) * system->rhs_norm;
        most = larger(most, relative(norm && norm[k] < DBL_MAX ? norm[k] : system->rhs_norm, goal));
    }
    return most;
}

static void describe_m(attempt_summary *a, const call *c, int remedies)
{
    const solver *const s = c->s;
    a->price = remedies & 1 << STRENGTHEN_M ? setup_price(c) : INFINITY;
    a->step_work =
        setup_work_of_step(c) * (s->named || !suits_cg(c->a, &s->history) ? PAIRED_PRODUCTS : 1);
    a->entries = c->a->entries * (1 + s->setup.info.fill) + (double)s->space.length;
    a->spent = s->history.work;
    a->former = s->history.former;
    a->m_is_automatic = is_automatic(s->setup.pc);
    a->m_is_strengthened = s->setup.info.strength > 0;
    a->m_is_complete = setup_is_complete(c);
    a->m_is_shifted = s->setup.info.shift > 0;
    a->m_is_stale = s->setup.is_stale;
    a->m_can_match = s->setup.blocks || can_match(s->setup.pc->m.recipe.definite, c->a);
    a->cg_was_chosen = !s->named && suits_cg(c->a, &s->history);
}

static void give_up(const run *r)
{
    for (int k = r->first; k <= r->last; k++)
        if (r->system[k]->status == KRC_STEP_LIMIT)
            r->system[k]->status = KRC_STAGNATED;
}

/* Enters the stretch of steps that has just ended in the summary and in the history. */
static void note_progress(attempt_summary *a, call *c, const run *r)
{
    solve_history *const h = &c->s->history;
    const linear_system *const *const system = (const linear_system *const *)r->system;
    const double work = r->products * setup_work_of_step(c);
    double first[2] = {r->result.first_rnorm, r->result.first_rnorm};
    first[ADJOINT] = r->first != r->last ? r->result.first_snorm : first[ADJOINT];
    a->status = r->result.status;
    a->steps = r->result.iters;
    a->is_inconsistent =
        system[r->first]->status == KRC_INCONSISTENT || system[r->last]->status == KRC_INCONSISTENT;
    a->first = excess_of(r, r->method == FUNCTIONAL_SOLVER ? NULL : first);
    a->previous = a->now;
    a->now = excess_of(r, (double[]){system[PRIMAL]->norm, system[ADJOINT]->norm});
    a->work += work;
    a->spent.steps = h->work.steps += work;
    const bool has_failed = a->status != KRC_STEP_LIMIT && !is_success(c, a->status);
    h->present =
        (pace){c->s->setup.pc->chosen.choice.stage, a->steps >= FEWEST_STEPS ? a->work : 0,
               has_failed || a->steps < FEWEST_STEPS ? 0 : log(a->first / larger(a->now, EPSILON))};
}

static attempt_ending run_with_pauses(call *c, run *r, int *remedies)
{
    solver *const s = c->s;
    const linear_system *const one = r->system[r->first];
    const pace before = s->history.present;
    const bool is_known = before.gain > 0 && before.stage == s->setup.pc->chosen.choice.stage;
    attempt_summary a = {
        .limit = one->steps_left, .now = INFINITY, .known_work = is_known ? before.work : 0};

    for (krc_action command = KRC_NEXT; command == KRC_NEXT || s->space.method;
         command = KRC_CONTINUE) {
        describe_m(&a, c, *remedies);
        r->options.maxit = next_pause(&a, &c->load, c->a);
        run_method(r, command, &s->space, &s->listener);
        note_progress(&a, c, r);
        if (is_success(c, a.status) || a.status < 0 || a.status == KRC_STOPPED ||
            one->steps_left <= 0)
            return SETTLED;
        if (a.status == KRC_STEP_LIMIT && stands_still(&a, &c->load, c->a))
            a.status = KRC_STAGNATED;

        const remedy taken = try_remedies(c, r, &a, remedies);
        if (taken != NO_REMEDY)
            return taken == STOP_AT_ROUNDING ? EXHAUSTED : REMEDIED;
        if (a.status != KRC_STEP_LIMIT)
            return EXHAUSTED;
    }
    return REMEDIED; /* a probe has taken the workspace */
}

attempt_ending attempt(call *c, run *r, int *remedies)
{
    const attempt_ending ending = run_with_pauses(c, r, remedies);
    if (ending == EXHAUSTED)
        give_up(r);
    return ending;
}
