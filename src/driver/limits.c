/* The tolerances and the step limit. */
#include "core/options.h"
#include "driver/driver.h"

static const double DEFAULT_RTOL = IS_SINGLE ? 1e-4 : 1e-8;

/* Exact arithmetic needs as many steps as unknowns; rounding and restarts need a multiple. */
static int64_t step_limit(const driver *d)
{
    const int64_t maxit = d->s.options.maxit;
    return maxit != KRC_AUTO ? maxit : (int64_t)fmin(fmax(20 * d->order, 2000), 20000);
}

double relative_tolerance(const krc_options *o)
{
    return o->rtol == KRC_AUTO ? DEFAULT_RTOL : o->rtol;
}

void set_goals(driver *d)
{
    const krc_options *const o = &d->s.options;
    const double rtol = relative_tolerance(o);
    /* A looser goal would take a solvable system of modest condition for a singular one. */
    d->normal_goal = fmin(fmax(rtol, 16 * EPSILON), sqrt(EPSILON));

    for (int k = 0; k < d->args.systems; k++) {
        linear_system *const system = &d->system[k];
        const double atol = ldexp(o->atol, (int)-system->rhs.exponent);
        system->goal = fmin(atol + rtol * system->rhs.fraction, DBL_MAX);
        const bool solved = system->verified && system->norm <= system->goal;
        system->status = solved ? KRC_CONVERGED : KRC_RUNNING;
        if (!solved && system->normal <= d->normal_goal)
            system->status = KRC_LEAST_SQUARES;
        system->strikes = 0;
    }
    early_stop_if_met(d);
}

krc_status pause_reason(const driver *d)
{
    if (d->s.failure != KRC_OK)
        return d->s.failure;
    if (!is_open(&d->system[PRIMAL]) && !is_open(&d->system[ADJOINT]))
        return KRC_OK;
    if (d->s.options.distributed ? d->s.stop_agreed : d->s.stop_wanted)
        return KRC_STOPPED;
    return d->iters >= step_limit(d) ? KRC_STEP_LIMIT : KRC_RUNNING;
}

static krc_status check_new_limits(const driver *d)
{
    if (!d->args.options)
        return KRC_NULL_ARGUMENT;
    krc_options given = *d->args.options;
    krci_upgrade_options(&given);
    given.delay = d->s.options.delay;
    if (given.jtol != 0 && d->args.systems == 1)
        return KRC_BAD_JTOL;
    return krci_check_limits(&given);
}

flow renew_limits(solve *s)
{
    driver *const d = driver_of(s);

    RESUMABLE (s) {
        s->failure = KRC_OK;
        s->stop_wanted = s->stop_agreed = false;
        if (check_new_limits(d) != KRC_OK) {
            refuse_everywhere(s, check_new_limits(d));
        } else {
            const krc_options *const given = d->args.options;
            s->options.rtol = given->rtol;
            s->options.atol = given->atol;
            s->options.etol = given->etol;
            s->options.jtol = given->jtol;
            s->options.maxit = given->maxit;
            s->options.monitor_every = given->monitor_every;
        }
        AWAIT(reduce(s));
    }
    /* What the failed checks have taught holds as long as the goals do. */
    const double goal[2] = {d->system[PRIMAL].goal, d->system[ADJOINT].goal};
    const double normal_goal = d->normal_goal;
    set_goals(d);
    for (int sys = 0; d->live && sys < d->job.systems; sys++) {
        const int k = system_on(d, sys);
        if (d->system[k].goal != goal[k] || d->normal_goal != normal_goal)
            watch_rearm(d, sys);
    }
    if (d->live)
        early_stop_rearm(d);
    return PROCEED;
}
