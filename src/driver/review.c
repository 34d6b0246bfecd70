/* After each step: is the iterate worth a true residual, and the cycle worth another step? */
#include "driver/driver.h"

/* The answer follows the cycle from a distance, so that a restart from a checkpoint or after a
 * blow-up loses little. Writing it at every step would cost a tenth of the time. */
enum { SNAPSHOT_STEPS = 10, SNAPSHOT_DROP = 16 };

/* After a failed check the estimate must fall by a factor in this range before the next. */
static const double LEAST_DROP = 0.7, MOST_DROP = 1.0 / 8;

/* A Lanczos process that has lost biorthogonality trips no test, but stops gaining. */
enum { STALL_STEPS = 100 };

iterate *offer(solve *s, int sys, double estimate)
{
    iterate *const it = &driver_of(s)->lane[sys].offered;
    it->estimate = estimate < DBL_MAX ? estimate : DBL_MAX;
    it->bound = it->error = it->normal = 0;
    it->count = 0;
    return it;
}

void withdraw_terms(solve *s, int sys)
{
    driver_of(s)->lane[sys].offered.count = 0;
}

void mark_exhausted(solve *s, int sys)
{
    driver_of(s)->lane[sys].spent = true;
}

krc_result *result_of(solve *s)
{
    return driver_of(s)->args.result;
}

static double estimate_of(const watch *w)
{
    return w->offered.estimate * w->per_estimate;
}

void watch_rearm(driver *d, int sys)
{
    watch *const w = &d->lane[sys];
    /* An estimate means nothing below the rounding error of the first residual. */
    w->trigger = fmax(d->system[system_on(d, sys)].goal, EPSILON * w->start);
    w->failed_estimate = w->failed_norm = DBL_MAX;
    w->normal_trigger = d->normal_goal;
    w->spent = false;
    early_stop_rearm(d);
}

void watch_start(driver *d, int sys, double per_estimate)
{
    watch *const w = &d->lane[sys];
    w->per_estimate = per_estimate;
    w->start = w->best = d->system[system_on(d, sys)].norm;
    w->shown = w->best_normal = DBL_MAX;
    w->best_at = w->shown_at = 0;
    offer(&d->s, sys, d->job.norm[sys]);
    watch_rearm(d, sys);
}

void retract_offers(solve *s, int sys)
{
    driver *const d = driver_of(s);
    watch *const w = &d->lane[sys];
    vector_zero(s, d->job.correction[sys]);
    offer(s, sys, d->job.norm[sys]);
    w->best = w->start;
    w->shown = w->best_normal = DBL_MAX;
    w->best_at = d->steps;
    watch_rearm(d, sys);
}

static double next_drop(double goal, double found)
{
    return fmin(fmax(goal / found, MOST_DROP), LEAST_DROP);
}

/* The estimate was too hopeful. Either it is off by a factor, and the cycle should go on; or it
 * falls while the true residual stays, and only a restart will help. */
static void learn_from_failure(watch *w, const linear_system *system)
{
    const double estimate = estimate_of(w);
    if (system->norm <= w->failed_norm / 2) {
        w->failed_estimate = estimate;
        w->failed_norm = system->norm;
    }
    w->spent = estimate <= MOST_DROP * w->failed_estimate;
    w->trigger = estimate * next_drop(system->goal, system->norm);
}

static bool seems_minimal(const watch *w)
{
    return w->offered.normal > 0 && w->offered.normal <= w->normal_trigger;
}

static void learn_from_normal_residual(const driver *d, watch *w, const linear_system *system)
{
    w->spent = w->offered.normal <= MOST_DROP * MOST_DROP * MOST_DROP * system->normal;
    w->normal_trigger = w->offered.normal * next_drop(d->normal_goal, system->normal);
}

static void note_progress(const driver *d, watch *w)
{
    if (estimate_of(w) <= w->best / 2) {
        w->best = estimate_of(w);
        w->best_at = d->steps;
    }
    if (w->offered.normal > 0 && w->offered.normal <= w->best_normal / 2) {
        w->best_normal = w->offered.normal;
        w->best_at = d->steps;
    }
}

static bool error_is_small(const solve *s, const watch *w)
{
    return w->offered.error > 0 && w->offered.error <= s->options.etol;
}

static bool monitor_is_due(const driver *d)
{
    return d->s.options.monitor_every > 0 && d->iters % d->s.options.monitor_every == 0;
}

static bool snapshot_is_due(const driver *d, const watch *w)
{
    if (is_literal(&d->s) && monitor_is_due(d))
        return true;
    return !d->args.method->form && d->steps - w->shown_at >= SNAPSHOT_STEPS &&
           SNAPSHOT_DROP * estimate_of(w) <= fmin(w->shown, w->start);
}

static flow review_lane(solve *s, int sys)
{
    driver *const d = driver_of(s);
    watch *const w = &d->lane[sys];
    linear_system *const system = &d->system[system_on(d, sys)];

    RESUMABLE (s) {
        note_progress(d, w);
        if (!is_open(system) || w->spent)
            return PROCEED;

        if (estimate_of(w) <= w->trigger || error_is_small(s, w)) {
            AWAIT(publish(s, sys));
            AWAIT(verify(s, system_on(d, sys)));
            if (is_open(system) && error_is_small(s, w))
                system->status = KRC_SMALL_ERROR;
            if (is_open(system))
                learn_from_failure(w, system);
        } else if (seems_minimal(w)) {
            AWAIT(publish(s, sys));
            AWAIT(judge(s, system_on(d, sys)));
            if (is_open(system))
                learn_from_normal_residual(d, w, system);
        } else if (snapshot_is_due(d, w)) {
            AWAIT(publish(s, sys));
        }
    }
    return PROCEED;
}

static bool has_stalled(const driver *d, const watch *w)
{
    if (estimate_of(w) * EPSILON > w->start)
        return true; /* rounding has swamped the right-hand side */
    if (!d->s.options.recover)
        return false;

    const double idle = (double)(d->steps - w->best_at);
    const bool was_converging = w->best <= sqrt(sqrt(EPSILON)) * w->start;
    if (d->args.method->traits & SHADOWED && was_converging && idle > STALL_STEPS &&
        2 * idle > (double)w->best_at)
        return true;
    /* In exact arithmetic the space is exhausted after as many steps as unknowns. */
    return idle > 4 * d->order + 20;
}

static bool is_worth_a_step(const driver *d)
{
    for (int sys = 0; d->live && sys < d->job.systems; sys++) {
        const watch *const w = &d->lane[sys];
        if (is_open(&d->system[system_on(d, sys)]) && !w->spent && !has_stalled(d, w))
            return true;
    }
    return false;
}

static void report_estimates(const driver *d)
{
    krc_result *const result = d->args.result;
    for (int k = 0; k < d->args.systems; k++) {
        const watch *const w = &d->lane[k != d->s.flipped];
        *(k == PRIMAL ? &result->rnorm : &result->snorm) = reported(d, k, newest_norm(d, k));
        if (is_moving(d, k))
            *(k == PRIMAL ? &result->rbound : &result->sbound) =
                reported(d, k, w->offered.bound * w->per_estimate);
    }
}

flow review(solve *s)
{
    driver *const d = driver_of(s);

    RESUMABLE (s) {
        d->iters++;
        d->steps++;
        d->residual_of = NEITHER;
        if (s->options.delay && !s->flipped && is_open(&d->system[PRIMAL]))
            d->args.result->error_bound = d->lane[0].offered.error;

        AWAIT(review_lane(s, 0));
        if (d->job.systems == 2)
            AWAIT(review_lane(s, 1));
        if (s->options.jtol > 0)
            AWAIT(early_stop_review(s));
        if (monitor_is_due(d)) {
            if (d->args.systems == 2)
                AWAIT(probe_functional(s));
            report_estimates(d);
            AWAIT(ask(s, KRC_MONITOR));
        }
        /* Concluding here, inside the cycle, lets KRC_CONTINUE go on with the same process. */
        if (pause_reason(d) != KRC_RUNNING)
            AWAIT(conclude(s));
        d->residual_of = NEITHER;
    }
    return is_worth_a_step(d) ? PROCEED : CYCLE_OVER;
}
