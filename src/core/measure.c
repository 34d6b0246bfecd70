/* The squares of a vector span twice the exponent range, so no one scaling suits every vector.
 * They are summed under a ladder of scalings until the sum is neither too small nor too large.
 * All ranks see the same sums, and so climb together. */
#include "core/measure.h"

#include "core/vectors.h"

/* Exponents of the scalings. Nothing finite overflows on the first rung, and a vector that is
 * too small for one rung cannot overflow on the next. */
#if IS_SINGLE
static const int RUNG[] = {-96, -16, 64, 126};
#else
static const int RUNG[] = {-600, 0, 600};
#endif
enum { RUNGS = sizeof RUNG / sizeof *RUNG, USUAL_RUNG = 1 };

/* Above this sum, 2³¹ squares that underflowed would not be missed. */
static const double SMALLEST_SUM = REAL_MIN * 0x1p31 / EPSILON;

static flow scaled_norm(solve *s, const scalar *v, vec spare, int exponent)
{
    const size_t n = length_of(s, spare);

    RESUMABLE (s) {
        if (s->options.own_dots) {
            rescale(s, entries(s, spare), v, n, exponent);
            root_dot(s, spare, spare, &s->ladder.norm);
        } else {
            const pass p = {PASS_SCALED_SUMS, n, .u = {v}, .c = {(real)ldexp(1, exponent)}};
            append_sum(s, run_pass(s, &p).left, v, v, n);
        }
        AWAIT(reduce(s));
        s->ladder.norm = sqrt(fabs(real_part(totals(s)[0])));
    }
    return PROCEED;
}

flow measure(solve *s, const scalar *v, vec spare, magnitude *norm)
{
    int32_t *const rung = &s->ladder.rung;

    RESUMABLE (s) {
        /* The caller's dot may trap on overflow, so it starts from the safe end. */
        *rung = s->options.own_dots ? 0 : USUAL_RUNG;
        s->ladder.last_rung = RUNGS - 1;
        for (;;) {
            TRY(scaled_norm(s, v, spare, RUNG[*rung]));
            if (s->outcome == OVERFLOWED && *rung > 0)
                s->ladder.last_rung = --*rung;
            else if (s->outcome != PROCEED)
                return s->outcome == FAILED ? FAILED : fail(s, KRC_NOT_FINITE);
            else if (s->ladder.norm < sqrt(SMALLEST_SUM) && *rung < s->ladder.last_rung)
                ++*rung;
            else
                break;
        }
    }
    int exponent;
    norm->fraction = frexp(s->ladder.norm, &exponent);
    norm->exponent = norm->fraction > 0 ? exponent - RUNG[*rung] : 0;
    return PROCEED;
}
