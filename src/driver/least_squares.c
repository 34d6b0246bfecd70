/* The test of a least-squares answer: ‖Aᴴr‖ ≤ goal ‖A‖‖r‖, for the true residual r. Then x solves
 * a least-squares problem whose matrix is within goal ‖A‖ of A. */
#include "driver/driver.h"

/* In two passes, because the reciprocal of a subnormal norm overflows. */
static void normalise(solve *s, vec v, double norm)
{
    int exponent;
    const double fraction = frexp(norm, &exponent);
    rescale(s, entries(s, v), entries(s, v), length_of(s, v), -exponent);
    combine(s, v, TERMS({1 / fraction, v}));
}

/* ‖A‖ is taken as ‖A w‖/‖w‖ for w = Aᴴr. That is too small, which errs on the safe side. */
static flow find_normal_residual(solve *s, int k)
{
    driver *const d = driver_of(s);
    const vec r = residual_scratch(s, 1, k), w = answer_scratch(s, 0, k);
    const int sys = k != s->flipped;
    const int other = d->args.method->traits & USES_TRANSPOSE ? !sys : sys;

    RESUMABLE (s) {
        if (d->residual_of != k)
            AWAIT(verify(s, k));
        d->residual_of = NEITHER;
        normalise(s, r, d->system[k].norm);
        AWAIT(multiply(s, other, r, w));
        root_dot(s, w, w, &d->norm[0]);
        AWAIT(reduce(s));
        if (d->norm[0] == 0) {
            d->system[k].normal = 0;
            return PROCEED;
        }

        normalise(s, w, d->norm[0]);
        AWAIT(multiply(s, sys, w, r));
        root_dot(s, r, r, &d->norm[1]);
        AWAIT(reduce(s));
    }
    /* The first product showed a gain too, to within a factor of two. */
    const struct gain gain = s->gain[OPERATOR_A];
    d->system[k].normal = d->norm[0] / fmax(d->norm[1], ldexp(0.5, gain.exponent - gain.shift));
    return PROCEED;
}

static bool is_provisional(const driver *d, int k)
{
    return d->live && is_moving(d, k) && d->system[k].moved &&
           d->lane[k != d->s.flipped].offered.normal == NOT_THE_ANSWER;
}

flow judge(solve *s, int k)
{
    driver *const d = driver_of(s);
    linear_system *const system = &d->system[k];

    RESUMABLE (s) {
        if (!system->verified)
            AWAIT(verify(s, k));
        if (!(d->args.method->traits & LEAST_SQUARES) || !is_open(system) ||
            system->normal != UNKNOWN || system->norm == DBL_MAX || is_provisional(d, k))
            return PROCEED;
        AWAIT(find_normal_residual(s, k));
        if (system->normal <= d->normal_goal)
            system->status = KRC_LEAST_SQUARES;
    }
    return PROCEED;
}
