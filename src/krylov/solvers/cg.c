/* CG: x minimises the error in the norm of H P⁻¹A, which is that of A unless there is an H.
 * Hestenes and Stiefel's method, in the inner products of Stoll's thesis, chapter 2. */
#include "krylov/solvers/symmetric/symmetric.h"

typedef struct {
    conjugate process;
    double sign_of_a, sign_of_m; /* 0 until seen */
    int64_t early_reviews;
} cg_state;

_Static_assert(sizeof(cg_state) <= sizeof(symmetric), "the saddle-point solver has room for it");

static krc_status prepare(const method *self, krc_options *options, needs *need)
{
    (void)self;
    need->vectors = conjugate_vectors(options->precond);
    return KRC_OK;
}

/* The recurrence is the same for −A and for −M, and many codes write the Laplacian with a negative
 * diagonal. So a form is indefinite only if it changes sign. With an H the sign is prescribed,
 * since the saddle-point solver learns from it whether its scaling holds. */
static bool keeps_sign(const solve *s, double *sign, double form)
{
    if (*sign == 0)
        *sign = form < 0 && s->options.precond != KRC_WITH_H ? -1 : 1;
    return *sign * form > 0;
}

/* A review before the solve with M saves that solve in the last step, which is much in a solve of
 * three. It takes a reduction of its own. Where those are not free, it is done only a few times,
 * when the last step's gain, squared, would reach the goal. */
static bool reviews_early(solve *s, cg_state *m)
{
    enum { MOST_TIMES = 2, FIRST_GAIN = 4 };
    const conjugate *const l = &m->process;
    if (!is_preconditioned(s) || s->options.precond == KRC_WITH_H || s->options.own_dots)
        return false;
    const double gain = l->old_norm > 0 ? l->old_norm / l->r.norm : FIRST_GAIN;
    if (s->options.distributed &&
        (m->early_reviews == MOST_TIMES || l->r.norm / gain / gain > goal_estimate(s, 0)))
        return false;
    m->early_reviews += s->options.distributed != 0;
    return true;
}

/* Ends a step with x += a p and p = z + μ p. */
static flow close_step(solve *s, cg_state *m, vec x)
{
    conjugate *const l = &m->process;

    RESUMABLE (s) {
        if (reviews_early(s, m)) {
            AWAIT(conjugate_move(s, l));
            offer_plus(s, 0, l->r.norm, (term){l->a, l->p});
            AWAIT(review(s));
            AWAIT(conjugate_precondition(s, l));
            turn(s, x, l->p, l->r.z, l->a, 0, l->mu, 1);
            withdraw_terms(s, 0);
        } else {
            AWAIT(conjugate_close(s, l));
            turn(s, x, l->p, l->r.z, l->a, 0, l->mu, 1);
            offer(s, 0, l->r.norm);
            AWAIT(review(s));
        }
    }
    return PROCEED;
}

static flow cycle(solve *s, const method *self, const plan *job, void *memory)
{
    cg_state *const m = memory;
    conjugate *const l = &m->process;
    (void)self;

    RESUMABLE (s) {
        AWAIT(conjugate_start(s, l, job->residual[0]));
        while (l->end == PROCEED && keeps_sign(s, &m->sign_of_m, l->rho)) {
            AWAIT(conjugate_open(s, l));
            if (!keeps_sign(s, &m->sign_of_a, real_part(l->sigma)))
                return wrong_sign(s, KRC_INDEFINITE_A, l->r.norm / l->first_norm);
            AWAIT(close_step(s, m, job->correction[0]));
        }
    }
    if (l->end != EXHAUSTED && !keeps_sign(s, &m->sign_of_m, l->rho))
        return wrong_sign(s, KRC_INDEFINITE_M, l->r.norm / l->first_norm);
    return l->end;
}

METHOD(cg) = {.traits = ANY_SIDE_OF_M | SIDE_WITH_H | MINIMISES_ERROR,
              .memory = sizeof(cg_state),
              .prepare = prepare,
              .cycle = cycle};
