/* BiCGSTAB: each step of BiCG is followed by one that minimises the residual. Van der Vorst,
 * "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG for the solution of nonsymmetric
 * linear systems". */
#include "solvers/bicgstab.h"

/* The next ρ is a multiple of ω, so a small ω costs BiCG's coefficients their accuracy. Sleijpen
 * and van der Vorst's cure takes ω as if the cosine between t and s were at least 0.7. The first
 * attempt is the textbook's, unless the cosine is tiny. */
static const double SAFE_COSINE = 0.7, TINY_COSINE = 1e-3;

/* ω = tᴴs/tᴴt, safeguarded. */
static wide choose_omega(const product_state *m, bool cautious)
{
    if (m->t_norm == 0 || m->r_norm == 0)
        return 0;
    const double ratio = m->r_norm / m->t_norm;
    const wide cosine = m->t_dot_s / (m->t_norm * m->r_norm);
    if (modulus(cosine) >= (cautious ? SAFE_COSINE : TINY_COSINE))
        return cosine * ratio;
    return (cosine == 0 ? 1 : cosine / modulus(cosine)) * SAFE_COSINE * ratio;
}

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

            m->omega = choose_omega(m, job->attempt > 0);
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
