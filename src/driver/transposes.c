#include "driver/transposes.h"

#include "core/random.h"

/* Relative to ‖u‖‖F v‖. Rounding gives ε times the growth in a triangular solve; a mistake in
 * one entry gives about 1/n. */
static const double LARGEST_DEFECT = IS_SINGLE ? 1e-4 : 1e-8;

static flow test_operator(solve *s, const systems *both, vec first, operator_kind op,
                          double *defect)
{
    const bool on_rows = op == OPERATOR_M1 || (op == OPERATOR_M && s->options.precond == KRC_LEFT);
    const unsigned from = on_rows ? ROWS : COLUMNS, to = op == OPERATOR_A ? ROWS : from;
    const vec v = {first.slot, from & 1}, u = {nth(v, 1).slot, to & 1};
    const vec fv = shaped(s->scratch[0], u), fu = shaped(s->scratch[1], v);
    const vec salt = residual_scratch(s, 0, PRIMAL);
    const int plain = in_cycle(s, PRIMAL); /* the system that gets F, not Fᴴ */
    struct {
        int paired;
        wide u_fv, fu_v;
        double u, fv, fu, v;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        load_rhs(s, both, PRIMAL, salt);
        AWAIT(random_vector(s, v, salt));
        AWAIT(random_vector(s, u, salt));

        /* Plain requests first, then paired ones: the caller may serve them with other code. */
        for (; my->paired <= s->options.paired; my->paired++) {
            if (my->paired) {
                AWAIT(apply_pair(s, op, (const vec[]){plain ? u : v, plain ? v : u},
                                 (const vec[]){plain ? fu : fv, plain ? fv : fu}));
            } else {
                AWAIT(apply(s, op, plain, v, fv));
                AWAIT(apply(s, op, !plain, u, fu));
            }
            dots(s, u, fv, (wanted){&my->u_fv, &my->u, &my->fv});
            dots(s, fu, v, (wanted){&my->fu_v, &my->fu, &my->v});
            AWAIT(reduce(s));

            const double size = fmax(my->u * my->fv, my->fu * my->v);
            if (size > 0)
                *defect = fmax(*defect, modulus(my->u_fv - my->fu_v) / size);
        }
    }
    return PROCEED;
}

flow test_transposes(solve *s, systems *both, const layout *places)
{
    const vec first = first_cycle_vector(places);
    struct {
        double a, m;
    } *const defect = locals(s, sizeof *defect);

    RESUMABLE (s) {
        forget_residual(both);
        AWAIT(test_operator(s, both, first, OPERATOR_A, &defect->a));
        if (is_preconditioned(s) && s->options.precond != KRC_WITH_H)
            AWAIT(test_operator(s, both, first, OPERATOR_M, &defect->m));
        if (s->options.precond == KRC_SPLIT)
            AWAIT(test_operator(s, both, first, OPERATOR_M1, &defect->m));
    }
    s->call->result->a_defect = defect->a;
    s->call->result->m_defect = defect->m;
    if (defect->a > LARGEST_DEFECT)
        return fail(s, KRC_A_NOT_TRANSPOSE);
    return defect->m > LARGEST_DEFECT ? fail(s, KRC_M_NOT_TRANSPOSE) : PROCEED;
}
