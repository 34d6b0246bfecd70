/* What follows from the solves that are asked for, and from those before. */
#include "onecall/policy/policy.h"
#include "onecall/policy/thresholds.h"

int64_t usual_steps(const facts *f)
{
    return 100 + (int64_t)(2 * cbrt(f->columns));
}

/* As in the solvers: exact arithmetic needs as many steps as unknowns, and rounding a multiple. */
int64_t step_limit(const workload *w, const facts *f)
{
    return (int64_t)(w->most_steps < INFINITY ? fmin(w->most_steps, 0x1p62)
                                              : fmin(fmax(20 * f->columns, 2000), 20000));
}

bool is_capped(const workload *w)
{
    return w->most_steps <= LARGEST_CAP;
}

bool is_brief(const workload *w)
{
    return is_capped(w) || w->reduction >= BRIEF_REDUCTION;
}

bool review_is_due(const workload *w, int64_t updates)
{
    return updates >= (is_brief(w) ? REVIEW_EVERY : 1);
}

bool reduction_still_holds(const solve_history *h, int64_t updates, double atol_then, double atol)
{
    return h->age.last_was_easy && updates < REVIEW_EVERY && atol_then > 0 &&
           atol > MUCH_TIGHTER * atol_then;
}

/* A guess that needed no step says nothing of M. */
void note_solve(age_of_m *age, int64_t steps, bool was_easy)
{
    if (age->fresh_steps < 0 && steps > 0)
        age->fresh_steps = steps;
    if (steps > 0 && steps > age->fresh_steps)
        age->extra_steps += steps - age->fresh_steps;
    age->solves++;
    age->last_was_easy = was_easy;
}

static bool has_changed_little(const facts *then, const facts *now)
{
    const watched_rows *const a = &then->watched, *const b = &now->watched;
    for (int k = 0; k < WATCHED_ROWS; k++) {
        const double change = fabs(b->re[k] - a->re[k]) + fabs(b->im[k] - a->im[k]);
        if (!(change + fabs(b->size[k] - a->size[k]) <= MOST_CHANGE * a->size[k]))
            return false;
    }
    return now->is_square && now->jumps == then->jumps &&
           may_be_definite(now) >= may_be_definite(then);
}

/* Between the outer iterations of a flow code the coefficients change by a percent, and a brief
 * solve costs no more than building M again. So M is kept while the solves meet their tolerance,
 * until the steps that they take beyond those with a fresh M have cost as much as a new one. */
bool may_keep_m(const age_of_m *age, const facts *now, const krc_pc_info *m)
{
    return age->last_was_easy && age->solves < MOST_SOLVES_WITH_OLD_M &&
           age->extra_steps < (m->structured_levels > 0 ? STRUCTURED_BUILD
                               : m->strength > 0        ? COSTLY_BUILD
                                                        : CHEAP_BUILD) &&
           has_changed_little(&age->made_from, now);
}

/* The next values of A are expected to get as much work as the present ones have had. No factors of
 * the ranks' blocks can match a multigrid that spans them. */
void note_last_attempt(solve_history *h, const workload *w, const krc_pc_info *m, int64_t steps,
                       double price)
{
    const bool is_best = (m->structured_levels > 0 && steps < MOST_STRUCTURED_STEPS) ||
                         (m->coupled_levels > 0 && steps < MOST_FLOW_STEPS) ||
                         (m->scalar_levels > 0 && h->age.made_from.is_spread);
    h->savings = is_best ? 0 : SHARE_FOR_NEXT_SOLVE * h->work.steps;
    h->are_long |= steps >= LONG_SOLVE && !is_capped(w) && h->savings < price;
}
