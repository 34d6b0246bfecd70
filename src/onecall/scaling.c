/* A residual that is small beside b can still be large in the equations with small coefficients.
 * So with D the inverses of the sizes of the rows, ‖D r‖/‖D b‖ is judged as well as ‖r‖/‖b‖. */
#include "onecall/policy/thresholds.h"
#include "onecall/steps.h"

typedef struct norms {
    double plain, scaled;
} norms;

/* ‖v‖ and ‖D v‖. It overwrites v. */
static norms norms_of(const solver *s, int k, scalar *v)
{
    const real *const size = survey_sizes(s->a, k);
    const double plain = operator_norm(&s->a->product, k, v);
    for (size_t i = 0; i < s->a->product.length[k]; i++)
        v[i] = size[i] > 0 ? v[i] / size[i] : 0;
    return (norms){plain, operator_norm(&s->a->product, k, v)};
}

static norms residual_norms(solver *s, int k, const linear_system *system)
{
    find_residual(s, k, system, s->scratch[0]);
    return norms_of(s, k, s->scratch[0]);
}

/* Weights W for which ‖W r‖ ≤ the value returned implies that r meets both goals. The largest is 1.
 */
static double choose_weights(const solver *s, int k, norms goal)
{
    const real *const size = survey_sizes(s->a, k);
    const size_t n = s->a->product.length[k];
    const double crossover =
        goal.plain / goal.scaled; /* the size from which the plain goal rules */
    double least = crossover;
    for (size_t i = 0; i < n; i++)
        least = size[i] > 0 && size[i] < least ? size[i] : least;
    least = -ranks_max(s->a->product.ranks, -least);
    for (size_t i = 0; i < n; i++) {
        const double counted = size[i] > 0 && size[i] < crossover ? size[i] : crossover;
        s->weight[i] = (real)larger(least / counted, REAL_MIN);
    }
    return least * goal.scaled;
}

/* Solves W Q A P x = W Q b from the present answer, where P and Q remove the null spaces of A and
 * Aᴴ. The preconditioner is P M⁻¹W⁻¹. For the adjoint system W and W⁻¹ change sides. */
static linear_system solve_weighted(call *c, int k, norms goal)
{
    solver *const s = c->s;
    linear_system *const system = &c->system[k];
    const linear_operator *const a = &s->a->product;
    const linear_operator *const p = null_space_projector(&s->null, PRIMAL),
                                 *const q = null_space_projector(&s->null, ADJOINT);
    const linear_operator w = diagonal_operator(a, s->weight, false),
                          inverse = diagonal_operator(a, s->weight, true);
    const double weighted_goal = choose_weights(s, k, goal);
    scalar *const rhs = memcpy(s->scratch[1], system->rhs, a->length[k] * sizeof *rhs),
                  *const room = s->scratch[0];
    null_space_project(&s->null, !k, rhs);
    operator_apply(&w, k, rhs, rhs);

    const int64_t allowed = MORE_STEPS_WITH_NAMED_M * (s->listener.steps + usual_steps(c->a));
    const int64_t steps =
        !is_automatic(s->setup.pc) && allowed < system->steps_left ? allowed : system->steps_left;
    linear_system weighted = {.rhs = rhs,
                              .answer = system->answer,
                              .rtol = fmin(relative(weighted_goal, operator_norm(a, k, rhs)), 1),
                              .steps_left = steps,
                              .has_guess = true};
    run r = auxiliary_run(c, k, &weighted);
    wrapper projected, scaled, m;
    r.op[FOR_A] =
        wrap(&scaled, k ? NULL : &w, wrap(&projected, q, a, p, room), k ? &w : NULL, room);
    r.op[FOR_M] = wrap(&m, k ? &inverse : p, r.op[FOR_M], k ? q : &inverse, room);
    r.options.monitor_every = c->asked.monitor_every;
    int remedies = ONLY_STRONGER_M;
    bool goes_on = workspace_reserve(&s->space, &r) == KRC_OK;
    while (goes_on) {
        s->space.method =
            NULL; /* no other run may follow on from this one, nor this from another */
        goes_on = attempt(c, &r, &remedies) == REMEDIED;
    }
    s->space.method = NULL;
    null_space_project(&s->null, k, system->answer);
    system->steps_left -= steps - weighted.steps_left;
    return weighted;
}

static double scaled_tolerance_for(double tolerance)
{
    return fmin(SCALED_SLACK * tolerance, sqrt(tolerance));
}

/* A guess that meets the penalty rows leaves a first residual that says nothing of ‖D b‖. */
void note_scaled_start(call *c, int k)
{
    linear_system *const system = &c->system[k];
    if (system->reduction == 0 || !system->has_guess || !c->asked.error_check ||
        names_special_solver(c->s))
        return;
    survey_sizes(c->s->a, k);
    if (c->a->spread[k] > PENALTY_SPREAD)
        system->scaled_goal =
            scaled_tolerance_for(system->reduction) * residual_norms(c->s, k, system).scaled;
}

bool meet_scaled_tolerance(call *c, int k)
{
    solver *const s = c->s;
    linear_system *const system = &c->system[k];
    if (!c->asked.error_check)
        return false;
    const size_t n = s->a->product.length[k];
    const double tolerance = relative(goal_of(c, system), system->rhs_norm);
    const double reached = relative(system->norm, system->rhs_norm);
    if (tolerance >= 1 || system->rhs_norm == 0)
        return false;
    survey_sizes(s->a, k);
    const double spread = c->a->spread[k];
    const double scaled_tolerance = scaled_tolerance_for(tolerance);
    if (spread * reached <= scaled_tolerance)
        return false;

    const norms rhs = norms_of(s, k, memcpy(s->scratch[0], system->rhs, n * sizeof(scalar)));
    const norms goal = {goal_of(c, system),
                        fmax(scaled_tolerance * rhs.scaled, system->scaled_goal)};
    const norms before = residual_norms(s, k, system);
    if (!(before.scaled > goal.scaled))
        return false;

    system->doubtful = true;
    find_rounding(s->a, k, system->answer, s->scratch[0]);
    const double least = ABOVE_ROUNDING * norms_of(s, k, s->scratch[0]).scaled;
    if (system->steps_left <= 0 || is_stopped(s) || !(before.scaled > least))
        return false;

    scalar *const kept = memcpy(s->scratch[3], system->answer, n * sizeof *kept);
    const double aim = spread > PENALTY_SPREAD
                           ? PENALTY_SLACK * fmax(tolerance * rhs.scaled, system->scaled_goal)
                           : goal.scaled;
    const linear_system weighted = solve_weighted(c, k, (norms){goal.plain, larger(aim, least)});
    const norms after = residual_norms(s, k, system);
    const bool is_cut_short = is_capped(&c->load) && weighted.status == KRC_STEP_LIMIT;
    if (!is_cut_short && !(after.scaled < before.scaled && after.plain <= goal.plain)) {
        memcpy(system->answer, kept, n * sizeof *kept);
        return false;
    }
    system->norm = after.plain;
    system->status = after.plain <= goal.plain ? KRC_CONVERGED : KRC_STEP_LIMIT;
    system->doubtful =
        system->status == KRC_CONVERGED && (after.scaled > goal.scaled || weighted.doubtful);
    double residual[2] = {NAN, NAN};
    residual[k] = relative(system->norm, system->rhs_norm);
    notify(&s->listener, KRC_TRUE_RESIDUAL, residual);
    return true;
}
