#include "driver/convergence.h"

static const double DEFAULT_RTOL = IS_SINGLE ? 1e-4 : 1e-8;

double relative_tolerance(const krc_options *o, int k)
{
    const double rtol = k == ADJOINT && o->adjoint_rtol != KRC_AUTO ? o->adjoint_rtol : o->rtol;
    return rtol == KRC_AUTO ? DEFAULT_RTOL : rtol;
}

void set_goals(const solve *s, convergence *test, const systems *both)
{
    const krc_options *const o = &s->options;
    /* A looser goal would take a solvable system of modest condition for a singular one. */
    const double rtol = fmin(relative_tolerance(o, PRIMAL), relative_tolerance(o, ADJOINT));
    test->normal_goal = fmin(fmax(rtol, 16 * EPSILON), sqrt(EPSILON));

    for (int k = 0; k < s->call->systems; k++) {
        const linear_system *const system = &both->of[k];
        const double atol = ldexp(o->atol, (int)-system->rhs.exponent);
        test->goal[k] = fmin(atol + relative_tolerance(o, k) * system->rhs.fraction, DBL_MAX);
        if (is_verified(system) && system->answer.norm <= test->goal[k])
            test->status[k] = KRC_CONVERGED;
        else
            test->status[k] =
                system->answer.normal <= test->normal_goal ? KRC_LEAST_SQUARES : KRC_RUNNING;
    }
}

flow test_residual(solve *s, convergence *test, systems *both, int k)
{
    RESUMABLE (s) {
        if (is_verified(&both->of[k]))
            return PROCEED;
        AWAIT(verify(s, both, k, test->goal[k]));
    }
    if (both->of[k].answer.norm <= test->goal[k])
        test->status[k] = KRC_CONVERGED;
    return PROCEED;
}

flow test_normal_residual(solve *s, convergence *test, systems *both, int k)
{
    const residual_norms *const found = &both->of[k].answer;

    RESUMABLE (s) {
        if (!has_trait(s, LEAST_SQUARES) || !is_open(test, k) || found->normal != UNKNOWN ||
            found->norm == DBL_MAX)
            return PROCEED;
        AWAIT(find_normal_residual(s, both, k));
    }
    if (found->normal <= test->normal_goal)
        test->status[k] = KRC_LEAST_SQUARES;
    return PROCEED;
}
