/* The dot-product test: for an operator F and random u and v, uᴴ(F v) must equal (Fᴴu)ᴴv. */
#include "core/random.h"
#include "driver/driver.h"

/* Relative to ‖u‖‖F v‖. Rounding gives ε times the growth in a triangular solve; a mistake in
 * one entry gives about 1/n. */
static const double LARGEST_DEFECT = IS_SINGLE ? 1e-4 : 1e-8;

static flow test_operator(solve *s, operator_kind op, double *defect)
{
    driver *const d = driver_of(s);
    const bool on_rows = op == OPERATOR_M1 || (op == OPERATOR_M && s->options.precond == KRC_LEFT);
    const unsigned from = on_rows ? ROWS : COLUMNS, to = op == OPERATOR_A ? ROWS : from;
    const vec v = {d->first_slot & INT32_MAX, from & 1}, u = {nth(v, 1).slot, to & 1};
    const vec fv = shaped(s->scratch[0], u), fu = shaped(s->scratch[1], v);
    const int plain = s->flipped; /* the system that gets F, not Fᴴ */

    RESUMABLE (s) {
        AWAIT(random_vector(s, v, written_base(d, PRIMAL)));
        AWAIT(random_vector(s, u, written_base(d, PRIMAL)));

        /* Plain requests first, then paired ones: the caller may serve them with other code. */
        for (d->other = 0; d->other <= s->options.paired; d->other++) {
            if (d->other) {
                AWAIT(apply_pair(s, op, (const vec[]){plain ? u : v, plain ? v : u},
                                 (const vec[]){plain ? fu : fv, plain ? fv : fu}));
            } else {
                AWAIT(apply(s, op, plain, v, fv));
                AWAIT(apply(s, op, !plain, u, fu));
            }
            dots(s, u, fv, (wanted){&d->dot[0], &d->norm[0], &d->norm[1]});
            dots(s, fu, v, (wanted){&d->dot[1], &d->norm[2], &d->norm[3]});
            AWAIT(reduce(s));

            const double size = fmax(d->norm[0] * d->norm[1], d->norm[2] * d->norm[3]);
            if (size > 0)
                *defect = fmax(*defect, modulus(d->dot[0] - d->dot[1]) / size);
        }
    }
    return PROCEED;
}

flow test_transposes(solve *s)
{
    driver *const d = driver_of(s);
    double *const defect = d->defect;

    RESUMABLE (s) {
        d->live = false;
        d->residual_of = NEITHER;
        defect[0] = defect[1] = 0;
        AWAIT(test_operator(s, OPERATOR_A, &defect[0]));
        if (is_preconditioned(s) && s->options.precond != KRC_WITH_H)
            AWAIT(test_operator(s, OPERATOR_M, &defect[1]));
        if (s->options.precond == KRC_SPLIT)
            AWAIT(test_operator(s, OPERATOR_M1, &defect[1]));
    }
    d->args.result->a_defect = defect[0];
    d->args.result->m_defect = defect[1];
    if (defect[0] > LARGEST_DEFECT)
        return fail(s, KRC_A_NOT_TRANSPOSE);
    return defect[1] > LARGEST_DEFECT ? fail(s, KRC_M_NOT_TRANSPOSE) : PROCEED;
}
