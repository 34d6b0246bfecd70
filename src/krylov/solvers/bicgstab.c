/* BiCGSTAB: each step of BiCG is followed by one that minimises the residual. Van der Vorst,
 * "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution of nonsymmetric
 * linear systems". */
#include "krylov/solvers/bicgstab.h"

#include "krylov/factor/lq.h"

/* A loose solve often ends within half a step, which is then worth a dot product to find out. */
enum { HALF_STEPS = 2 };

/* Offers x + α p as a step of its own, if that seems to meet the tolerance. */
static flow try_half_step(solve *s, product_state *m)
{
    RESUMABLE (s) {
        if (m->half_steps == 0)
            return PROCEED;
        m->half_steps--;
        const double norm = combined_norm(1, m->r_norm, -m->alpha, m->v_norm, m->r_dot_v);
        const double rounding = 4 * sqrt(EPSILON) * m->r_norm; /* of that formula */
        if (norm + rounding > goal_estimate(s, 0))
            return PROCEED;
        offer_plus(s, 0, norm + rounding, (term){m->alpha, m->p_step})->is_mapped =
            steps_are_mapped(m);
        AWAIT(review(s));
    }
    offer(s, 0, m->r_norm)->is_mapped = steps_are_mapped(m);
    return PROCEED;
}

flow bicgstab_cycle(solve *s, const method *self, const plan *job, void *memory)
{
    product_state *const m = memory;
    const vec x = job->correction[0];

    RESUMABLE (s) {
        AWAIT(product_start(s, self, job, m));
        m->t = take_vector(s, COLUMNS);
        m->half_steps = HALF_STEPS;
        /* x then sums the very vectors that A multiplied, so M may round, and is not needed again.
         * M⁻¹s and t do not outlive a step, and fit the scratch. But ghost cells, which a product
         * may write, must stay out of x. */
        if (!steps_are_mapped(m) && !s->options.own_dots && has_factor(s, 0, RIGHT_FACTOR) &&
            !has_factor(s, 0, LEFT_FACTOR)) {
            m->p_step = m->t;
            m->r_step = s->scratch[0];
            m->t = s->scratch[1];
        }
        for (;;) {
            AWAIT(product_step_length(s, m));
            AWAIT(try_half_step(s, m));
            combine(s, m->r, TERMS({1, m->r}, {-m->alpha, m->v})); /* s = r − α v, in r's place */
            AWAIT(product_multiply(s, m->r, m->r_step, m->t));     /* t = A s */
            dots(s, m->t, m->r, (wanted){&m->t_dot_s, &m->t_norm, &m->r_norm});
            AWAIT(reduce(s));

            /* The first attempt has the textbook's ω = tᴴs/tᴴt, unless that is tiny. */
            m->omega = safeguarded_omega(m->t_dot_s, m->t_norm, m->r_norm, job->attempt > 0);
            combine(s, x, TERMS({1, x}, {m->alpha, m->p_step}, {m->omega, m->r_step}));
            AWAIT(product_end_step(s, m, TERMS({1, m->r}, {-m->omega, m->t}))); /* r = s − ω t */
            if (m->omega == 0)
                return BREAKDOWN;

            const wide beta = m->rho / m->old_rho * (m->alpha / m->omega);
            if (product_diverges(m, modulus(beta)))
                return BREAKDOWN;
            combine(s, m->p, TERMS({1, m->r}, {beta, m->p}, {-beta * m->omega, m->v}));
        }
    }
    return PROCEED;
}

static krc_status prepare(const method *self, krc_options *options, needs *need)
{
    (void)self;
    (void)options;
    need->vectors = 5;
    return KRC_OK;
}

METHOD(bicgstab) = PRODUCT_METHOD(prepare, bicgstab_cycle, 0);
