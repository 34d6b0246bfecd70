#include "krylov/driver/convergence.h"

#include "krylov/core/null_space.h"
#include "krylov/core/requests.h"

/* A few rows that are far larger than the rest, such as penalty rows, make ‖b‖ so large that the
 * other rows meet any tolerance unsolved. Then the relative error exceeds the relative residual by
 * about the ratio of the rows. An ordinary discretisation stays below the first factor. The error
 * must also exceed the tolerance by the second, or by the square root of a loose one. */
static const double FAR_ABOVE_RESIDUAL = 1e5, FAR_ABOVE_TOLERANCE = 100;

/* A smaller ratio is enough when the answer has hardly one correct digit. */
static const double GROSS_ERROR = 0.1, WELL_ABOVE_RESIDUAL = 1e3;

static void close_at_goal(convergence *test, const systems *both, int k)
{
    test->status[k] = meets_tolerance(test, both, k) ? KRC_CONVERGED : KRC_INCONSISTENT;
}

/* The result keeps it, so that it outlives a migration. It is 0 until it is known. */
static double *first_residual(const solve *s, int k)
{
    return k == PRIMAL ? &s->call->result->first_rnorm : &s->call->result->first_snorm;
}

static void set_goal(const solve *s, convergence *test, const linear_system *system, int k)
{
    const krc_options *const o = &s->options;
    const int unit = (int)system->rhs.exponent;
    /* A guess that is far off gives way to zero, whose residual may have yet to be projected. */
    if (*first_residual(s, k) == 0 && is_verified(system) &&
        !(is_far_off(system) && has_null_space(s)))
        *first_residual(s, k) =
            reported(system, is_far_off(system) ? system->rhs.fraction : system->answer.norm);
    const double tolerance =
        fmin(fmax(ldexp(o->atol, -unit) + relative_tolerance(o, k) * system->rhs.fraction,
                  o->reduction * ldexp(*first_residual(s, k), -unit)),
             DBL_MAX);
    if (test->aim[k] == AIM_TOLERANCE)
        test->goal[k] = tolerance;
    else if (test->aim[k] == AIM_LEAST_RESIDUAL)
        test->goal[k] = fmax(test->goal[k], tolerance);
    else if (test->tolerance[k] > 0)
        test->goal[k] = fmin(test->goal[k] / test->tolerance[k] * tolerance, tolerance);
    test->tolerance[k] = tolerance;
}

void set_goals(const solve *s, convergence *test, const systems *both)
{
    const krc_options *const o = &s->options;
    /* A looser goal would take a solvable system of modest condition for a singular one. */
    const double rtol = fmin(relative_tolerance(o, PRIMAL), relative_tolerance(o, ADJOINT));
    test->normal_goal = fmin(fmax(fmax(rtol, o->reduction), 16 * EPSILON), sqrt(EPSILON));

    for (int k = 0; k < s->call->systems; k++) {
        const linear_system *const system = &both->of[k];
        set_goal(s, test, system, k);
        if (is_verified(system) && system->answer.norm <= test->goal[k])
            close_at_goal(test, both, k);
        else
            test->status[k] =
                system->answer.normal <= test->normal_goal ? KRC_LEAST_SQUARES : KRC_RUNNING;
    }
}

void forget_first_residual(const solve *s, int k)
{
    *first_residual(s, k) = 0;
}

void aim_for_tolerance(convergence *test, int k)
{
    test->aim[k] = AIM_TOLERANCE;
}

void aim_for_least_residual(convergence *test, int k, double goal)
{
    test->aim[k] = AIM_LEAST_RESIDUAL;
    test->goal[k] = fmax(goal, test->tolerance[k]);
    test->status[k] = KRC_RUNNING;
}

static bool can_check_error(const solve *s, const convergence *test, const linear_system *system,
                            int k)
{
    const krc_options *const o = &s->options;
    const bool is_square = o->nrows == KRC_AUTO || !has_trait(s, RECTANGULAR);
    return o->error_check && o->recover && has_operator(s, OPERATOR_M) && is_square &&
           test->aim[k] != AIM_LEAST_RESIDUAL && system->answer.norm > 0 &&
           WELL_ABOVE_RESIDUAL * system->answer.norm < system->rhs.fraction;
}

/* The relative error that the tolerance implies, for a well-scaled A. */
static double implied_error(const convergence *test, const linear_system *system, int k)
{
    return fmax(test->tolerance[k] / system->rhs.fraction, 100 * EPSILON);
}

static bool error_is_too_large(const convergence *test, const linear_system *system, int k,
                               double error)
{
    const double implied = implied_error(test, system, k);
    if (test->aim[k] == AIM_SMALL_ERROR)
        return error > implied;
    const double ratio = error > GROSS_ERROR ? WELL_ABOVE_RESIDUAL : FAR_ABOVE_RESIDUAL;
    return error > fmin(FAR_ABOVE_TOLERANCE * implied, sqrt(implied)) &&
           error * system->rhs.fraction > ratio * system->answer.norm;
}

flow test_residual(solve *s, convergence *test, systems *both, int k)
{
    const linear_system *const system = &both->of[k];
    double *const error = locals(s, sizeof *error);

    RESUMABLE (s) {
        while (!is_verified(system)) {
            AWAIT(verify(s, both, k, test->goal[k]));
            if (*first_residual(s, k) == 0)
                set_goal(s, test, system, k);
            if (system->answer.norm > test->goal[k])
                break;
            *error = 0;
            if (can_check_error(s, test, system, k))
                AWAIT(estimate_error(s, both, k, error));

            if (*error == 0 || !error_is_too_large(test, system, k, *error)) {
                close_at_goal(test, both, k);
            } else if (test->aim[k] == AIM_TOLERANCE) {
                test->aim[k] = AIM_SMALL_ERROR;
                ignore_rounding(both, k);
            } else { /* the error falls with the residual, once the large rows are solved */
                test->goal[k] = system->answer.norm * implied_error(test, system, k) / (2 * *error);
            }
        }
    }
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
