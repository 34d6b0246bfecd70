#include "driver/conclusion.h"

#include "driver/answers.h"
#include "driver/transposes.h"

/* A system that the solve left open takes the reason why the solve ended. */
static krc_status status_of(const driver *d, int k)
{
    const krc_status status = d->test.status[k];
    if (k == ADJOINT && d->s.failure == KRC_A_NOT_TRANSPOSE)
        return d->s.failure; /* its residual was found with the wrong operator */
    if (status == KRC_RUNNING || d->s.failure == KRC_DAMAGED_STATE ||
        (status != KRC_CONVERGED && d->s.failure != KRC_OK))
        return pause_reason(d);
    return status;
}

static int severity(krc_status status)
{
    if (status == KRC_SMALL_ERROR || status == KRC_LEAST_SQUARES || status == KRC_FUNCTIONAL_MET)
        return 1;
    return status == KRC_CONVERGED ? 0 : 2;
}

static krc_status overall_status(const driver *d)
{
    if (d->s.failure != KRC_OK)
        return d->s.failure;
    const krc_status primal = status_of(d, PRIMAL);
    if (d->s.call->systems == 1)
        return primal;
    const krc_status adjoint = status_of(d, ADJOINT);
    return severity(adjoint) > severity(primal) ? adjoint : primal;
}

/* A wrong transpose is the commonest cause of failure, and can even pass for success. */
static bool needs_dot_test(const driver *d, bool suspect)
{
    const krc_options *const o = &d->s.options;
    const krc_status status = overall_status(d);
    if (o->dot_test != KRC_AUTO || !has_trait(&d->s, USES_TRANSPOSE))
        return false;
    return status == KRC_BREAKDOWN || status == KRC_STAGNATED ||
           (status == KRC_STEP_LIMIT && o->maxit == KRC_AUTO) || (severity(status) < 2 && suspect);
}

static preference preference_at_end(const driver *d)
{
    const krc_status reason = limit_reached(&d->s, &d->limits);
    return reason != KRC_RUNNING && d->s.failure == KRC_OK ? KEEP_LAST : KEEP_BEST;
}

static double share_removed(const linear_system *system)
{
    return system->rhs.fraction > 0 ? system->removed / system->rhs.fraction : 0;
}

static void report(const driver *d)
{
    krc_result *const result = d->s.call->result;
    const linear_system *const system = d->systems.of;
    result->primal_status = status_of(d, PRIMAL);
    result->rnorm = reported(&system[PRIMAL], system[PRIMAL].answer.norm);
    result->b_removed = share_removed(&system[PRIMAL]);
    if (d->s.call->systems == 2) {
        result->c_removed = share_removed(&system[ADJOINT]);
        result->adjoint_status = status_of(d, ADJOINT);
        result->snorm = reported(&system[ADJOINT], system[ADJOINT].answer.norm);
    }
}

/* Each part is tried even if the one before it failed. A failure stays in s->failure. */
flow conclude(solve *s, krc_status *status)
{
    driver *const d = driver_of(s);
    const linear_system *const system = d->systems.of;
    struct {
        preference wanted;
        bool suspect;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        my->wanted = preference_at_end(d);
        if (s->call->systems == 2)
            TRY(settle_answer(s, ADJOINT, my->wanted));
        TRY(settle_answer(s, PRIMAL, my->wanted));
        if (s->failure != KRC_OK)
            cycle_end(&d->cycle);

        functional_clear(s, &d->j);
        if (s->call->systems == 2 && is_verified(&system[PRIMAL]) && is_verified(&system[ADJOINT]))
            TRY(evaluate_functional(s, &d->j, &d->systems, &my->suspect));
        if (needs_dot_test(d, my->suspect)) {
            cycle_discard(&d->cycle);
            TRY(test_transposes(s, &d->systems, &d->layout));
        }
    }
    if (!answers_are_intact(s, &d->systems))
        fail(s, KRC_DAMAGED_STATE);
    report(d);
    *status = overall_status(d);
    return PROCEED;
}
