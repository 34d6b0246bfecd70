#include "onecall/scaling.h"

#include "onecall/recovery.h"
#include "onecall/residual.h"
#include "onecall/setup.h"

#include <string.h>

/* The scaled residual may be this many times the tolerance, so that the rows of a healthy problem
 * cost no further step. A loose tolerance τ allows only √τ, which is still below 1. */
static const double SLACK = 10;

/* Rows that differ by more than this are no healthy problem's. Penalty rows put the fixed values in
 * the scaled b, which is then several times as long as without them. */
static const double PENALTY_SPREAD = 1e6, PENALTY_SLACK = 0.25;

/* The method is not asked for a residual below this many times its estimated rounding error. */
static const double ABOVE_ROUNDING = 2;

/* An M that was named cannot be made stronger. It gets this many times the steps that it has had.
 */
enum { MORE_STEPS = 3 };

typedef struct norms {
    double plain, scaled;
} norms;

/* ‖v‖ and ‖D v‖. It overwrites v. */
static norms norms_of(scalar *v, const real *size, size_t n)
{
    const double plain = norm_of(v, n);
    for (size_t i = 0; i < n; i++)
        v[i] = size[i] > 0 ? v[i] / size[i] : 0;
    return (norms){plain, norm_of(v, n)};
}

static norms residual_norms(solver *s, int k, const linear_system *system, const real *size)
{
    find_residual(s, k, system, s->scratch[0]);
    return norms_of(s->scratch[0], size, equations(s->a, k));
}

/* Weights W for which ‖W r‖ ≤ the value returned implies that r meets both goals. The largest is 1.
 */
static double choose_weights(real *weight, const real *size, size_t n, norms goal)
{
    const double crossover =
        goal.plain / goal.scaled; /* the size from which the plain goal rules */
    double least = crossover;
    for (size_t i = 0; i < n; i++)
        least = size[i] > 0 && size[i] < least ? size[i] : least;
    for (size_t i = 0; i < n; i++) {
        const double counted = size[i] > 0 && size[i] < crossover ? size[i] : crossover;
        weight[i] = (real)larger(least / counted, REAL_MIN);
    }
    return least * goal.scaled;
}

/* Solves W A x = W b from the present answer, and gives its status. */
static linear_system solve_weighted(job *j, int k, const real *size, norms goal)
{
    solver *const s = j->s;
    linear_system *const system = &j->system[k];
    const size_t n = equations(s->a, k);
    const double weighted_goal = choose_weights(s->weight, size, n, goal);
    scalar *const rhs = memcpy(s->scratch[1], system->rhs, n * sizeof *rhs);
    null_space_project(&s->null, !k, rhs);
    for (size_t i = 0; i < n; i++)
        rhs[i] *= s->weight[i];

    const int64_t allowed = MORE_STEPS * (j->total.iters + usual_steps(s));
    const bool is_fixed = s->setup.recipe.kind != KRC_PC_AUTO;
    const int64_t steps = is_fixed && allowed < system->steps_left ? allowed : system->steps_left;
    linear_system weighted = {.rhs = rhs,
                              .answer = system->answer,
                              .rtol = fmin(relative(weighted_goal, norm_of(rhs, n)), 1),
                              .steps_left = steps,
                              .has_guess = true};
    solve_with_recovery(
        j, (run){.first = k, .last = k, .system = {&weighted, &weighted}, .weight = s->weight});
    null_space_project(&s->null, k, system->answer);
    system->steps_left -= steps - weighted.steps_left;
    return weighted;
}

bool meet_scaled_tolerance(job *j, int k)
{
    solver *const s = j->s;
    linear_system *const system = &j->system[k];
    if (!j->asked.error_check)
        return false;
    const size_t n = equations(s->a, k);
    const double tolerance = relative(goal_of(j, system), system->rhs_norm);
    const double reached = relative(system->norm, system->rhs_norm);
    if (tolerance >= 1 || system->rhs_norm == 0)
        return false;
    const double spread = survey_spread(&s->setup.facts, s->a, k);
    const double scaled_tolerance = fmin(SLACK * tolerance, sqrt(tolerance));
    if (spread * reached <= scaled_tolerance)
        return false;

    const real *const size = survey_sizes(&s->setup.facts, s->a, k);
    const norms rhs = norms_of(memcpy(s->scratch[0], system->rhs, n * sizeof(scalar)), size, n);
    const norms goal = {goal_of(j, system), scaled_tolerance * rhs.scaled};
    const norms before = residual_norms(s, k, system, size);
    if (!(before.scaled > goal.scaled))
        return false;

    system->doubtful = true;
    find_rounding(s, k, system, s->scratch[0]);
    const double least = ABOVE_ROUNDING * norms_of(s->scratch[0], size, n).scaled;
    if (system->steps_left <= 0 || j->stopped || !(before.scaled > least))
        return false;

    scalar *const kept = memcpy(s->scratch[3], system->answer, n * sizeof *kept);
    const double aim =
        spread > PENALTY_SPREAD ? PENALTY_SLACK * tolerance * rhs.scaled : goal.scaled;
    const linear_system weighted =
        solve_weighted(j, k, size, (norms){goal.plain, larger(aim, least)});
    const norms after = residual_norms(s, k, system, size);
    const bool is_cut_short = is_capped(j) && weighted.status == KRC_STEP_LIMIT;
    if (!is_cut_short && !(after.scaled < before.scaled && after.plain <= goal.plain)) {
        memcpy(system->answer, kept, n * sizeof *kept);
        return false;
    }
    system->norm = after.plain;
    system->status = after.plain <= goal.plain ? KRC_CONVERGED : KRC_STEP_LIMIT;
    system->doubtful =
        system->status == KRC_CONVERGED && (after.scaled > goal.scaled || weighted.doubtful);
    return true;
}
