/* A z = A v has a solution even where A is singular, and v − z is then a null vector. */
#include "onecall/policy/thresholds.h"
#include "onecall/steps.h"

/* Leaves in v only its part that A nearly annihilates. False if the solve fails. */
static bool remove_range(call *c, const run *failed, scalar *v)
{
    solver *const s = c->s;
    const double enough =
        s->setup.info.strength > 0 ? 2.0 * LATE_WITH_STRONG_M : (double)usual_steps(c->a);
    scalar *const av = s->scratch[1], *const z = s->scratch[0];
    operator_apply(&s->a->product, PRIMAL, v, av);

    linear_system system = {av, z, .rtol = PROBE_RTOL};
    const double most_steps = fmin((double)failed->system[failed->first]->steps_left / 2,
                                   fmax((double)failed->result.iters, enough));
    const int64_t steps = solve_auxiliary(c, PRIMAL, &system, most_steps);
    for (int k = failed->first; k <= failed->last; k++)
        failed->system[k]->steps_left -= steps;
    for (size_t i = 0; i < s->a->product.length[PRIMAL] && system.status == KRC_CONVERGED; i++)
        v[i] -= z[i];
    return system.status == KRC_CONVERGED;
}

/* One solve shows where a null vector is constant. Any other needs a second, which takes A v down
 * to rounding unless A is only ill-conditioned. */
bool probe_for_null_space(call *c, const run *failed, double accuracy)
{
    null_space *const z = &c->s->null;
    const size_t n = c->s->a->product.length[PRIMAL];
    scalar *const v = c->s->scratch[2];
    if (z->origin != TO_BE_FOUND || z->probed == MOST_PROBED_VECTORS)
        return false;
    for (size_t i = 0; i < n; i++)
        v[i] = rough_entry(c->s->a->product.ranks, i + (size_t)z->probed * n);
    if (!remove_range(c, failed, v))
        return false;
    if (null_space_search_near(z, v, accuracy))
        return true;
    null_space_project(z, PRIMAL, v);
    const double size = operator_norm(&c->s->a->product, PRIMAL, v);
    if (size < sqrt(PROBE_RTOL) || !remove_range(c, failed, v))
        return false;
    null_space_project(z, PRIMAL, v);
    return operator_norm(&c->s->a->product, PRIMAL, v) > size / 2 && null_space_add(z, v);
}
