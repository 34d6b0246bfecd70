/* A call from start to end. */
#include "kernels/traps.h"
#include "onecall/steps.h"

/* A pair method that was named for one system gets a right-hand side of zero for the other. */
static void open_idle_system(call *c, int k)
{
    const solver *const s = c->s;
    c->system[k] = c->system[!k];
    c->system[k].rhs = memset(s->idle[0], 0, s->a->product.length[k] * sizeof(scalar));
    c->system[k].answer = memset(s->idle[1], 0, s->a->product.length[!k] * sizeof(scalar));
}

/* J = cᴴx + tᴴ(b − A x), which a pair method gives by itself. */
static void find_functional(call *c)
{
    const linear_operator *const a = &c->s->a->product;
    const linear_system *const primal = &c->system[PRIMAL], *const adjoint = &c->system[ADJOINT];
    scalar *const r = c->s->scratch[0];
    find_residual(c->s, PRIMAL, primal, r);
    const wide j = operator_dot(a, ADJOINT, adjoint->rhs, primal->answer) +
                   operator_dot(a, PRIMAL, adjoint->answer, r);
    c->total.functional[0] = real_part(j);
    c->total.functional[1] = imaginary_part(j);
}

/* What a null space has removed counts as residual if it was only found. If it was declared, that
 * is allowed only where A has it. True if the answer has changed. */
static bool finish_system(call *c, int k)
{
    null_space *const z = &c->s->null;
    linear_system *const system = &c->system[k];
    /* Unstable factors of the ranks' blocks make x grow as a null vector would. */
    if (system->status == KRC_INCONSISTENT && c->a->is_spread && c->s->setup.info.doubtful)
        system->status = KRC_STAGNATED;
    null_space_solve_blanked(z, k, system->rhs, system->answer);
    const bool has_changed = system->status == KRC_CONVERGED && meet_scaled_tolerance(c, k);
    if (has_changed)
        null_space_solve_blanked(z, k, system->rhs, system->answer);
    const double whole = hypot(system->norm, system->removed * system->rhs_norm);
    if (null_space_was_found(z))
        system->norm = whole;
    if (system->status != KRC_CONVERGED || system->removed == 0 || whole <= goal_of(c, system))
        return has_changed;
    if (null_space_was_found(z))
        system->status = KRC_INCONSISTENT;
    else
        system->doubtful |= !null_space_is_real(z);
    return has_changed;
}

static void solve_systems(call *c)
{
    const solver *const s = c->s;
    const bool is_pair = c->first != c->last;
    const bool at_once =
        s->named ? s->named->pair : is_pair && prefers_pair(&c->asked, c->a, &s->history);

    for (int k = c->first; k <= c->last && c->a->is_square; k++)
        note_scaled_start(c, k);
    if (at_once && !is_pair)
        open_idle_system(c, !c->first);
    if (at_once)
        solve_with_escalation(c, PRIMAL, ADJOINT);
    for (int k = c->first; k <= c->last && !at_once; k++)
        if (c->system[c->first].status >= 0)
            solve_with_escalation(c, k, k);
        else
            c->system[k].status = c->system[c->first].status;
    if (s->named == FUNCTIONAL_SOLVER)
        return;

    const krc_method *const last = krc_method_at((size_t)c->total.method_used - 1);
    const bool ended_as_pair = last && last->pair;
    bool has_changed = false;
    for (int k = c->first; k <= c->last; k++)
        if (c->system[k].status > 0 && c->a->is_square && !names_special_solver(s)) {
            has_changed |= finish_system(c, k);
            has_changed |= refine_answer(c, k);
        }
    if (!is_pair || c->system[PRIMAL].status < 0 || c->system[ADJOINT].status < 0)
        return;
    if (has_changed || !ended_as_pair)
        find_functional(c);
    if (!ended_as_pair)
        c->total.functional_error = DBL_MAX;
}

/* Whether a new solver might do better. No M gets below rounding, and no null space is in doubt
 * that holds to rounding. */
static bool may_blame_past(const call *c)
{
    const solver *const s = c->s;
    bool may = false;
    if (s->named && s->asked.kind != KRC_PC_AUTO && c->total.kept == 0 &&
        !null_space_was_found(&s->null))
        return false;
    for (int k = c->first; k <= c->last; k++) {
        const linear_system *const system = &c->system[k];
        if (system->status < 0 || system->status == KRC_STOPPED)
            return false;
        may |= !is_success(c, system->status) &&
               (system->attainable_rtol == 0 || system->attainable_rtol > sqrt(EPSILON)) &&
               (system->steps_left > 0 || c->load.most_steps == INFINITY) &&
               !(system->status == KRC_INCONSISTENT && null_space_is_exact(&c->s->null));
    }
    return may;
}

/* What a solver remembers must never cost an answer. The goals stay as they were. */
static int start_afresh(call *c)
{
    if (c->load.wants_reasons)
        explain("forgetting the earlier solves, since this one has failed");
    setup_forget(c->s);
    for (linear_system *system = &c->system[c->first]; system <= &c->system[c->last]; system++) {
        system->has_guess = c->asked.guess && system->norm < system->rhs_norm;
        system->attainable_rtol = 0;
        if (c->load.most_steps == INFINITY)
            system->steps_left = step_limit(&c->load, c->a);
    }
    const int status = setup_examine(c);
    if (status == KRC_OK)
        solve_systems(c);
    return status;
}

static void keep_report(call *c, double began, double earlier_set_up)
{
    solver *const s = c->s;
    const krc_method *const used =
        s->named ? s->named : krc_method_at((size_t)c->total.method_used - 1);
    const double steps = seconds_now() - began - (s->listener.set_up - earlier_set_up);
    s->last = (report){c->total,
                       used ? used->name : "no method",
                       c->first != c->last,
                       s->listener.set_up,
                       fmax(steps, 0),
                       s->a ? rank_count(s->a->product.ranks) : 1};
    s->listener.set_up = 0;
    if (s->listener.verbosity > 0) {
        char line[LONGEST_REPORT];
        describe_call(&s->last, line, sizeof line);
        explain("%s", line);
    }
}

static int solve(call *c, const krc_options *options, krc_result *result)
{
    const traps saved = traps_hold();
    const double began = seconds_now(), earlier_set_up = c->s ? c->s->listener.set_up : 0;
    const double snorm = c->first == c->last ? 0 : DBL_MAX;
    int status = open_call(c, options);
    if (status == KRC_OK && c->s->is_suspect)
        setup_forget(c->s);
    if (status == KRC_OK)
        status = setup_examine(c);
    if (status == KRC_OK)
        solve_systems(c);
    if (status == KRC_OK && c->s->has_past && may_blame_past(c))
        status = start_afresh(c);
    if (status == KRC_OK) {
        close_call(c);
        c->s->is_suspect = c->s->has_past && c->s->asked.kind == KRC_PC_AUTO &&
                           c->total.status == KRC_STEP_LIMIT && !is_capped(&c->load);
        c->s->has_past = true;
    } else {
        c->total = (krc_result){status, status, status, .rnorm = DBL_MAX, .snorm = snorm};
    }
    if (c->s)
        keep_report(c, began, earlier_set_up);
    if (result)
        *result = c->total;
    traps_restore(&saved);
    return (int)c->total.status;
}

int PUBLIC(krc_solve)(solver *s, const scalar *b, scalar *x, const krc_options *options,
                      krc_result *result)
{
    return solve(&(call){s, .given[PRIMAL] = {b, .answer = x}}, options, result);
}

int PUBLIC(krc_solve_t)(solver *s, const scalar *c, scalar *t, const krc_options *options,
                        krc_result *result)
{
    return solve(&(call){s, .given[ADJOINT] = {c, .answer = t}, .first = ADJOINT, .last = ADJOINT},
                 options, result);
}

int PUBLIC(krc_solve_pair)(solver *s, const scalar *b, const scalar *c, scalar *x, scalar *t,
                           const krc_options *options, krc_result *result)
{
    return solve(&(call){s, .given = {{b, .answer = x}, {c, .answer = t}}, .last = ADJOINT},
                 options, result);
}
