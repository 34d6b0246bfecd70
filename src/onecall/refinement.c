/* Iterative refinement, for a regular matrix that is so near to singular that a method took it for
 * that, or could not tell its residual from rounding. The residual is summed in double precision,
 * and the constants that A nearly annihilates are solved for apart. */
#include "onecall/steps.h"

enum { MOST_ROUNDS = 4 };
static const double GAIN_OF_ROUND = 0.1;

/* Sets r = b − A x, and gives its norm. */
static double wide_residual(solver *s, int k, const linear_system *system, scalar *r)
{
    const krc_int n = csr_nrows(s->a);
    wide *const sum = s->null.found.sum;
    for (krc_int i = 0; i < n; i++)
        sum[i] = system->rhs[i];
    const border *const b = &s->a->border;
    for (krc_int m = 0; m < b->nodes; m++)
        b->x[m] = system->answer[b->node[m]];
    border_multiply(b, k);
    for (krc_int m = 0; m < b->nodes; m++)
        sum[b->node[m]] -= b->term[m];
    for (krc_int i = 0; i < n; i++)
        for (cursor e = row_of(&s->a->rows, i); next_entry(&e);)
            sum[k == PRIMAL ? i : e.column] -= k == PRIMAL
                                                   ? (wide)*e.value * system->answer[e.column]
                                                   : (wide)CONJ(*e.value) * system->answer[i];
    for (krc_int i = 0; i < n; i++)
        r[i] = (scalar)sum[i];
    return operator_norm(&s->a->product, k, r);
}

/* Adds to x the constant on each region that takes the mean out of r, and overwrites r. */
static void correct_levels(solver *s, int k, scalar *r, scalar *x)
{
    regions *const p = &s->null.found;
    scalar *const ones = s->scratch[0], *const image = s->scratch[2];
    for (krc_int j = 0; j < p->n; j++)
        ones[j] = p->region[j] >= 0;
    operator_apply(&s->a->product, k, ones, image);
    regions_take_means(p, image);
    regions_take_means(p, r);
    for (krc_int j = 0; j < p->n; j++)
        x[j] += p->region[j] >= 0 && image[j] != 0 ? r[j] / image[j] : 0;
}

static void correct_rest(call *c, int k, const scalar *r)
{
    solver *const s = c->s;
    linear_system *const system = &c->system[k];
    linear_system correction = {r, s->scratch[2], .rtol = GAIN_OF_ROUND};
    const double most_steps = fmin((double)system->steps_left, (double)usual_steps(c->a));
    system->steps_left -= solve_auxiliary(c, k, &correction, most_steps);
    for (size_t i = 0; i < s->a->product.length[k] && correction.status > 0; i++)
        system->answer[i] += correction.answer[i];
}

bool refine_answer(call *c, int k)
{
    solver *const s = c->s;
    linear_system *const system = &c->system[k];
    const bool has_levels = null_space_was_found(&s->null) && !null_space_is_exact(&s->null);
    const bool is_near =
        IS_SINGLE && system->attainable_rtol > 0 && null_space_dimension(&s->null) == 0;
    if (is_success(c, system->status) || !(has_levels || is_near) || is_stopped(s))
        return false;

    const size_t bytes = s->a->product.length[k] * sizeof(scalar);
    scalar *const r = s->scratch[1], *const kept = memcpy(s->scratch[3], system->answer, bytes);
    double norm = wide_residual(s, k, system, r), before = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && norm > goal_of(c, system) && norm < before;
         round++) {
        before = norm;
        if (has_levels) {
            correct_levels(s, k, r, system->answer);
            norm = wide_residual(s, k, system, r);
        }
        if (norm <= before && norm > goal_of(c, system)) {
            correct_rest(c, k, r);
            norm = wide_residual(s, k, system, r);
        }
    }
    if (!(norm <= goal_of(c, system))) {
        memcpy(system->answer, kept, bytes);
        return false;
    }
    system->status = KRC_CONVERGED;
    system->norm = norm;
    system->removed = system->attainable_rtol = 0;
    return true;
}
