/* BiCGSTAB: each step of BiCG is followed by one that minimises the residual. Van der Vorst,
 * "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution of nonsymmetric
 * linear systems". */
#include "solvers/bicgstab.h"

flow bicgstab_cycle(solve *s, const method *self, const plan *job, void *memory)
{
    product_state *const m = memory;
    const vec x = job->correction[0];

    RESUMABLE (s) {
        AWAIT(product_start(s, self, job, m));
        m->t = take_vector(s, COLUMNS);
        for (;;) {
            AWAIT(product_step_length(s, m));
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

METHOD(bicgstab) = PRODUCT_METHOD(prepare, bicgstab_cycle);
