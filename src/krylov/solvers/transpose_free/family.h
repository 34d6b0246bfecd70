/* The methods whose residual is BiCG's polynomial times a second one. They take BiCG's
 * coefficients from products with one fixed shadow vector, and so need no Aᴴ. */
#ifndef KRC_SOLVERS_TRANSPOSE_FREE_FAMILY_H
#define KRC_SOLVERS_TRANSPOSE_FREE_FAMILY_H

#include "krylov/driver/method.h"

#include "krylov/solvers/transpose_free/family.names"

typedef struct {
    vec shadow, r, p, v; /* v = A p */
    vec t, u;            /* each method's own */
    vec p_step, r_step;  /* what p and r add to the correction: themselves, or M⁻¹ times them */
    wide rho, old_rho;   /* shadowᴴr, after and before the step */
    wide sigma, alpha;   /* shadowᴴv, and the step length ρ/σ */
    wide t_dot_s, omega;
    double shadow_norm, r_norm, v_norm, t_norm, old_norm;
    double first_norm, gain; /* ‖r‖ and ‖A r‖/‖r‖ at the start */
    double p_size;           /* a rough ‖p‖ */
    wide r_dot_v;
    int32_t half_steps; /* the steps that are still to find rᴴv, for the residual half way */
} product_state;

static inline bool steps_are_mapped(const product_state *m)
{
    return m->p_step.slot != m->p.slot;
}

/* The ω that minimises ‖r − ω t‖, enlarged if it is tiny, or for the cautious if it is small. */
wide safeguarded_omega(wide t_dot_r, double t_norm, double r_norm, bool cautious);

/* Takes the shadow, v and p = r, and finds ρ. */
flow product_start(solve *s, const method *self, const plan *job, product_state *m);

/* out = the preconditioned operator times in. step is in's p_step or r_step. */
flow product_multiply(solve *s, vec in, vec step, vec out);

/* v = A p and α = ρ/σ, in one reduction. */
flow product_step_length(solve *s, product_state *m);

/* Ends a step with r = the combination: finds ρ, offers the correction and awaits the review. */
flow product_end_step(solve *s, product_state *m, const term *terms, size_t count);

/* Asked before p is multiplied by a factor of this size and added to the residual. */
bool product_diverges(product_state *m, double factor);

#define PRODUCT_METHOD(its_prepare, its_cycle, more_traits)                                        \
    {                                                                                              \
        .traits = SIDE_RIGHT | SIDE_LEFT | SIDE_SPLIT | TRANSFORMED | SHADOWED | (more_traits),    \
        .memory = sizeof(product_state), .prepare = (its_prepare), .cycle = (its_cycle)            \
    }

#endif
