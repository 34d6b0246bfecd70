/* The parts of a step that BiCGSTAB and CGS share. */
#include "krylov/solvers/transpose_free/family.h"

#include "krylov/core/random.h"
#include "krylov/process/pairing.h"

/* The cosines with the shadow sink to rounding level in many a run that goes on to converge. So
 * only one far below that is a breakdown; the driver notices a run that stalls. */
static const double NEGLIGIBLE = EPSILON / 1024;

/* Growth beyond this leaves no correct digit, and a little more would overflow. */
static const double LARGEST_GROWTH = 1 / (EPSILON * EPSILON);

/* The next ρ is a multiple of ω, so a small ω costs BiCG's coefficients their accuracy. Sleijpen
 * and van der Vorst's cure takes ω as if the cosine between t and r were at least 0.7. */
static const double SAFE_COSINE = 0.7, TINY_COSINE = 1e-3;

wide safeguarded_omega(wide t_dot_r, double t_norm, double r_norm, bool cautious)
{
    if (t_norm == 0 || r_norm == 0)
        return 0;
    const double ratio = r_norm / t_norm;
    const wide cosine = t_dot_r / (t_norm * r_norm);
    if (modulus(cosine) >= (cautious ? SAFE_COSINE : TINY_COSINE))
        return cosine * ratio;
    return (cosine == 0 ? 1 : cosine / modulus(cosine)) * SAFE_COSINE * ratio;
}

static bool misses_shadow(const product_state *m, wide dot, double norm)
{
    return modulus(dot) <= NEGLIGIBLE * m->shadow_norm * norm;
}

flow product_start(solve *s, const method *self, const plan *job, product_state *m)
{
    const bool applies_m = is_preconditioned(s) && !(self->traits & TRANSFORMED);

    RESUMABLE (s) {
        m->r = job->residual[0];
        m->shadow = take_vector(s, COLUMNS);
        m->p = take_vector(s, COLUMNS);
        m->v = take_vector(s, COLUMNS);
        m->p_step = applies_m ? take_vector(s, COLUMNS) : m->p;
        m->r_step = applies_m ? take_vector(s, COLUMNS) : m->r;
        vector_copy(s, m->p, m->r);
        if (job->attempt > 0)
            AWAIT(random_vector(s, m->shadow, m->r));
        else
            vector_copy(s, m->shadow, m->r);
        dots(s, m->shadow, m->r, (wanted){&m->rho, &m->shadow_norm, &m->r_norm});
        AWAIT(reduce(s));
    }
    m->first_norm = m->p_size = m->r_norm;
    return misses_shadow(m, m->rho, m->r_norm) ? BREAKDOWN : PROCEED;
}

flow product_multiply(solve *s, vec in, vec step, vec out)
{
    if (step.slot == in.slot)
        return multiply_transformed(s, 0, in, out);

    RESUMABLE (s) {
        AWAIT(precondition(s, 0, in, step));
        AWAIT(multiply(s, 0, step, out));
    }
    return PROCEED;
}

flow product_step_length(solve *s, product_state *m)
{
    RESUMABLE (s) {
        AWAIT(product_multiply(s, m->p, m->p_step, m->v));
        dots(s, m->shadow, m->v, (wanted){.dot = &m->sigma, .right = &m->v_norm});
        if (m->half_steps > 0)
            dots(s, m->r, m->v, (wanted){.dot = &m->r_dot_v});
        AWAIT(reduce(s));
    }
    if (misses_shadow(m, m->sigma, m->v_norm))
        return BREAKDOWN;
    m->alpha = m->rho / m->sigma;
    m->old_rho = m->rho;
    m->old_norm = m->r_norm;
    if (m->gain == 0)
        m->gain = m->v_norm / m->r_norm;

    const bool loses_residual = EPSILON * modulus(m->alpha) * m->v_norm > m->first_norm;
    return loses_residual || modulus(m->alpha) * m->gain > LARGEST_GROWTH ? BREAKDOWN : PROCEED;
}

bool product_diverges(product_state *m, double factor)
{
    m->p_size = m->r_norm + factor * m->p_size;
    return m->p_size > LARGEST_GROWTH * m->first_norm;
}

flow product_end_step(solve *s, product_state *m, const term *terms, size_t count)
{
    RESUMABLE (s) {
        combine_dots(s, m->r, terms, count, m->shadow,
                     (wanted){.dot = &m->rho, .right = &m->r_norm});
        AWAIT(reduce(s));
        offer(s, 0, m->r_norm)->is_mapped = steps_are_mapped(m);
        AWAIT(review(s));
    }
    if (is_exhausted(m->r_norm, m->old_norm))
        return EXHAUSTED;
    return misses_shadow(m, m->rho, m->r_norm) ? BREAKDOWN : PROCEED;
}
