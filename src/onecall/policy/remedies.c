/* When a run pauses, and what is tried when it is slow or has failed. */
#include "onecall/policy/policy.h"
#include "onecall/policy/thresholds.h"

/* The second comes when the steps have earned the price of a stronger M. Under a cap, a pause is of
 * use only if as many steps are left. Under a safety limit, the last leaves a quarter of them. */
int64_t next_pause(const attempt_summary *a, const workload *w, const facts *f)
{
    const double limit = (double)a->limit;
    const double earning = (a->price + a->spent.set_ups - a->spent.steps) / a->step_work;
    const double latest = a->m_is_complete ? 0 : fmin((double)usual_steps(f), limit / 4);
    const double steps = (double)a->steps;
    double next = steps > 0 ? 2 * steps : ceil(fmax(fmin(earning / 2, latest), FEWEST_STEPS));
    if (!is_capped(w) && steps < 0.6 * limit)
        next = fmin(next, ceil(0.75 * limit));
    const bool is_of_use = is_capped(w) ? fmax(next, earning + steps) <= limit / 2 : next <= limit;
    return a->m_is_automatic && is_of_use ? (int64_t)next : a->limit;
}

bool is_stalled(const attempt_summary *a)
{
    return a->status != KRC_STEP_LIMIT || a->now > STALL * a->previous;
}

bool stands_still(const attempt_summary *a, const workload *w, const facts *f)
{
    const int64_t patience =
        a->m_is_complete ? FEWEST_STEPS + 1 : INCOMPLETE_PATIENCE * usual_steps(f);
    return a->price == INFINITY && a->now > STANDSTILL * a->previous && w->most_steps == INFINITY &&
           a->m_is_strengthened && a->steps >= patience;
}

/* At the mean rate so far, or at that of the later half of the steps. */
static double steps_to_go(const attempt_summary *a, bool by_later_half)
{
    const double gain = by_later_half && a->previous < INFINITY ? 2 * log(a->previous / a->now)
                                                                : log(a->first / a->now);
    return gain > 0 ? (double)a->steps * log(a->now) / gain : INFINITY;
}

/* Too hopeful a forecast would cost the answer here, so the later it is, the more room it needs. */
static bool is_running_out(const attempt_summary *a)
{
    const double steps = (double)a->steps, limit = (double)a->limit;
    const double to_go = 2 * steps < limit ? steps_to_go(a, false)
                                           : 2 * fmax(steps_to_go(a, false), steps_to_go(a, true));
    return 4 * steps >= limit && steps + to_go > limit;
}

/* The steps with an M pay first for its own set-up, and then for attempts at a stronger one. So
 * whatever those come to, they at most double the work; and where a stronger M is needed, the steps
 * before it cost at most twice the two set-ups. Only an M that has failed, or is about to run out
 * of steps, is replaced at any price. M may take k times the memory that the solve holds if it
 * promises to be k times as fast.
 *
 * A few steps say less of an M than a whole solve has. One that cannot match A may well take more
 * steps when it is stronger. */
budget budget_for_m(const attempt_summary *a, const workload *w, const facts *f)
{
    const double steps = (double)a->steps;
    const double to_go = steps_to_go(a, true); /* methods speed up, or slow down */
    if (a->status != KRC_STEP_LIMIT || (!is_capped(w) && is_running_out(a)))
        return ANY_COST;
    if (a->work < a->known_work ||
        (f->is_coupled && f->rows >= MIN_ORDER_FOR_FLOW && a->steps < MOST_FLOW_STEPS))
        return (budget){0, 0};
    if (!a->m_can_match && to_go < 2 * fmax(steps, (double)usual_steps(f)))
        return (budget){0, 0};
    const double rest = a->work * to_go / steps;
    const double work = fmin(a->spent.steps - a->spent.set_ups, SHARE_OF_REST * rest);
    return (budget){work,
                    fmax(a->entries * fmax(rest / fmax(work, 1), 1 / SHARE_OF_REST), FEW_ENTRIES)};
}

bool is_slower(pace present, pace former, bool has_ended)
{
    return former.gain > 0 && (has_ended || present.work >= former.work) &&
           present.work * former.gain > CLEARLY_SLOWER * former.work * present.gain;
}

/* What no M can cure is ruled out before M is strengthened. The probe costs a solve, so after a
 * plain failure it comes last. Where definite factors need a shift, stronger ones mostly do too,
 * and are no better for their cost. */
void list_remedies(const attempt_summary *a, const workload *w, const facts *f,
                   remedy list[MOST_REMEDIES + 1])
{
    const bool is_paused = a->status == KRC_STEP_LIMIT;
    const bool can_pay =
        a->m_is_automatic && a->price < INFINITY && a->price <= budget_for_m(a, w, f).work;
    const bool is_late =
        !is_paused || a->steps >= (a->m_is_strengthened ? LATE_WITH_STRONG_M : usual_steps(f));
    const bool in_trouble = is_late && is_stalled(a);
    const bool may_be_singular = f->is_square && a->status != KRC_LEAST_SQUARES;
    const bool is_indefinite = a->status == KRC_INDEFINITE_A || a->status == KRC_INDEFINITE_M;
    const bool has_broken_down = !is_paused && !a->is_inconsistent;
    const pace present = {.work = a->work, .gain = log(a->first / a->now)};
    const struct {
        remedy what;
        bool applies;
    } all[MOST_REMEDIES] = {
        {RENEW_M, a->m_is_stale && (can_pay || in_trouble)},
        {SEARCH_NULL_SPACE, may_be_singular && (can_pay || in_trouble)},
        {PROBE_NULL_SPACE,
         may_be_singular && in_trouble && !has_broken_down && (can_pay || !is_paused)},
        {LEAVE_CG, a->cg_was_chosen &&
                       (is_indefinite || (is_paused && can_pay && a->m_is_shifted && f->is_large))},
        {STOP_AT_ROUNDING, can_pay || is_stalled(a)},
        {RETURN_TO_FORMER_M, is_paused && is_slower(present, a->former, false)},
        {STRENGTHEN_M, can_pay},
        {LEAVE_CG, a->cg_was_chosen && has_broken_down && !is_indefinite},
        {PROBE_NULL_SPACE, may_be_singular && has_broken_down},
        {RETURN_TO_FORMER_M, has_broken_down && a->former.gain > 0}};
    for (int k = 0; k < MOST_REMEDIES; k++)
        if (all[k].applies)
            *list++ = all[k].what;
    *list = NO_REMEDY;
}

double attainable_tolerance(double residual, double rounding)
{
    return SAFELY_ABOVE * residual < 1 && residual <= NEAR_ROUNDING * rounding
               ? SAFELY_ABOVE * residual
               : 0;
}

double room_beside_removed(double kept, double removed)
{
    return removed < 1 && hypot(kept, removed) > 1 ? TIGHTER * sqrt(1 - removed * removed) : 1;
}
