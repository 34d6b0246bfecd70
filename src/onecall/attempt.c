#include "onecall/attempt.h"

#include "onecall/choice.h"
#include "onecall/runner.h"
#include "onecall/setup.h"

/* M is first judged after this share of the break-even steps, so that giving it up wastes little,
 * and never on fewer steps than these, which show no rate. */
static const double FIRST_SHARE = 0.25;
enum { FEWEST_STEPS = 8 };

/* Krylov methods speed up as they go. So an early rate must promise this many times the break-even
 * steps, and that many are the most that M gets. */
static const double MARGIN = 2;

/* With the strongest M steps are dear, and a residual that keeps this much of its size while they
 * double means a singular system. An incomplete M gets so many times the usual steps first. */
static const double STANDSTILL = 0.9;
enum { INCOMPLETE_PATIENCE = 8 };

/* A tolerance that is tightened gets this much slack, so that once is enough. */
static const double TIGHTER = 0.9;

/* Gives the length of the workspace, or a status below zero. */
static int64_t choose_and_provide(job *j, run *r)
{
    const int64_t length = choose_method(j, r);
    if (length < 0 || r->weight)
        return length;
    const bool was_complete = setup_is_complete(j->s);
    const int status = setup_provide(j, r->options.precond);
    if (status != KRC_OK)
        return status;
    return setup_is_complete(j->s) == was_complete ? length : choose_method(j, r);
}

static int prepare(job *j, run *r)
{
    solver *const s = j->s;
    int64_t length = choose_and_provide(j, r);
    const bool m_was_refused =
        length <= KRC_PC_BAD_KIND; /* the preconditioners' statuses begin there */
    if (m_was_refused && !s->named && setup_suits_cg(s)) {
        setup_rule_out_cg(s); /* this kind of M cannot be definite */
        length = choose_and_provide(j, r);
    }
    if (r->weight && s->setup.info.kind == KRC_PC_NONE)
        r->options.precond = KRC_NONE;
    return length < 0 ? (int)length : runner_reserve(s, (size_t)length);
}

/* How many times its goal the worst residual is. */
static double excess_of(const job *j, const run *r, const krc_result *result)
{
    const double atol = r->weight ? 0 : j->asked.atol;
    double most = 0;
    for (int k = r->first; k <= r->last; k++) {
        const double norm = k == r->first ? result->rnorm : result->snorm;
        const double rhs_norm = k == r->first ? result->bnorm : result->cnorm;
        const double goal = atol + larger(r->system[k]->rtol, EPSILON) * rhs_norm;
        most = larger(most, relative(norm, goal));
    }
    return most;
}

/* That excess before the run. A guess of the caller's is taken to be no better than zero. */
static double first_excess(const job *j, const run *r, const krc_result *result)
{
    krc_result before = *result;
    const linear_system *const one = r->system[r->first], *const other = r->system[r->last];
    before.rnorm = one->has_guess && one->status != KRC_OK ? one->norm : result->bnorm;
    before.snorm = other->has_guess && other->status != KRC_OK ? other->norm : result->cnorm;
    return excess_of(j, r, &before);
}

static bool stronger_is_cheaper(double break_even, double steps, double first, double now)
{
    const double to_go = now < first ? steps * log(now) / log(first / now) : INFINITY;
    if (steps < FIRST_SHARE * break_even)
        return false;
    if (steps >= MARGIN * break_even)
        return to_go > FIRST_SHARE * break_even;
    return to_go > (MARGIN * steps < break_even ? MARGIN : 1) * break_even;
}

static int64_t first_pause(const job *j, double break_even)
{
    const solver *const s = j->s;
    if (is_capped(j) || s->asked.kind != KRC_PC_AUTO || s->setup.info.kind == KRC_PC_NONE)
        return INT64_MAX;
    if (setup_is_complete(s))
        return FEWEST_STEPS;
    return (int64_t)ceil(
        fmin(fmax(FIRST_SHARE * break_even, FEWEST_STEPS), (double)usual_steps(s)));
}

static bool may_stand_still(const job *j, int64_t steps)
{
    const solver *const s = j->s;
    return j->asked.maxit == KRC_AUTO && s->setup.info.strength > 0 &&
           steps >=
               (setup_is_complete(s) ? FEWEST_STEPS + 1 : INCOMPLETE_PATIENCE * usual_steps(s));
}

/* Runs, and pauses each time that the steps have doubled. Gives the status. */
static int64_t run_with_pauses(job *j, run *r, bool may_give_up, int64_t limit)
{
    const double to_stronger = may_give_up ? setup_break_even(j->s) : INFINITY;
    const int64_t pause = first_pause(j, to_stronger);
    r->options.maxit = pause < limit ? pause : limit;
    const krc_result *result = runner_start(j, r);

    for (double previous = INFINITY;; result = runner_continue(j, r)) {
        if (result->status != KRC_STEP_LIMIT || result->iters >= limit)
            return result->status;
        const double now = excess_of(j, r, result), steps = (double)result->iters;
        const double least =
            setup_can_match_a(j->s) ? 0 : MARGIN * larger(steps, (double)usual_steps(j->s));
        const double break_even = larger(fmin(to_stronger, (double)limit - steps), least);
        if (to_stronger < INFINITY &&
            stronger_is_cheaper(break_even, steps, first_excess(j, r, result), now))
            return KRC_RUNNING;
        if (to_stronger == INFINITY && now > STANDSTILL * previous &&
            may_stand_still(j, result->iters))
            return KRC_STAGNATED;
        previous = now;
        r->options.maxit = result->iters < limit / 2 ? 2 * result->iters : limit;
    }
}

/* A null space that was only found is no licence to ignore a part of the residual. Where that part
 * leaves room within the goal, the rest must fit that room. Gives the factor on the tolerances. */
static double room_beside_removed(const job *j, const run *r, const krc_result *result)
{
    double factor = 1;
    for (int k = r->first; k <= r->last; k++) {
        const bool is_first = k == r->first;
        const double rhs_norm = is_first ? result->bnorm : result->cnorm;
        const double goal = j->asked.atol + r->system[k]->rtol * rhs_norm;
        const double kept = relative(is_first ? result->rnorm : result->snorm, goal);
        const double removed =
            relative((is_first ? result->b_removed : result->c_removed) * rhs_norm, goal);
        if (removed < 1 && hypot(kept, removed) > 1)
            factor = fmin(factor, TIGHTER * sqrt(1 - removed * removed));
    }
    return factor;
}

static int64_t tighten(job *j, run *r, double factor, int64_t limit)
{
    krc_options *const o = &r->options;
    o->rtol *= factor;
    o->atol *= factor;
    o->adjoint_rtol *= o->adjoint_rtol == KRC_AUTO ? 1 : factor;
    o->maxit = limit;
    return runner_continue(j, r)->status;
}

static void record_system(const run *r, int k, const krc_result *result, int64_t status)
{
    linear_system *const system = r->system[k];
    const bool is_first = k == r->first;
    const int64_t own = is_first ? result->primal_status : result->adjoint_status;
    system->status = status < 0 || own == KRC_STEP_LIMIT ? status : own;
    system->norm = is_first ? result->rnorm : result->snorm;
    system->rhs_norm = is_first ? result->bnorm : result->cnorm;
    system->removed = is_first ? result->b_removed : result->c_removed;
    system->attainable_rtol = system->status == KRC_CONVERGED ? 0 : result->attainable_rtol;
    system->doubtful = result->doubtful;
    system->steps_left -= result->iters;
    system->has_guess = true;
}

static void record(job *j, const run *r, const krc_result *result, int64_t status)
{
    for (int k = r->first; k <= r->last; k++)
        record_system(r, k, result, status);

    krc_result *const total = &j->total;
    const krc_result before = *total;
    if (!r->weight) {
        *total = *result;
        total->method_used = r->method - krc_method_at(0) + 1;
    }
    total->iters = before.iters + result->iters;
    total->restarts = before.restarts + result->restarts;
    total->breakdowns = before.breakdowns + result->breakdowns;
    total->fallbacks = before.fallbacks + result->fallbacks;
    total->seeded = before.seeded + result->seeded;
    total->blocks = before.blocks + result->blocks;
}

ending attempt(job *j, run *r, bool may_give_up)
{
    const krc_result *const result = &j->s->space.result;
    const int64_t limit = r->system[r->first]->steps_left;
    int64_t status = prepare(j, r);
    if (status != KRC_OK) {
        r->system[r->first]->status = r->system[r->last]->status = status;
        return (ending){status, 0};
    }
    if (!r->options.guess && !r->weight)
        notify(j, KRC_TRUE_RESIDUAL, 0,
               (double[]){r->first == PRIMAL ? 1 : NAN, r->last == ADJOINT ? 1 : NAN});
    status = run_with_pauses(j, r, may_give_up, limit);
    if (status == KRC_CONVERGED && !r->weight && null_space_was_found(&j->s->null)) {
        const double factor = room_beside_removed(j, r, result);
        status = factor < 1 ? tighten(j, r, factor, limit) : status;
    }
    record(j, r, result, status);
    if (!r->weight && status >= 0) {
        double residual[2];
        relative_residuals(r, result, residual);
        notify(j, KRC_TRUE_RESIDUAL, 0, residual);
    }
    return (ending){status, result->iters};
}
