#include "krylov/driver/residual.h"

#include "krylov/core/measure.h"
#include "krylov/core/noise.h"
#include "krylov/core/null_space.h"
#include "krylov/driver/checksum.h"

/* The binary exponent of ‖x‖/‖b‖ beyond which A x could overflow in b's units. Such an x counts as
 * infinitely bad. */
enum { LARGEST_RATIO = IS_SINGLE ? 100 : 900 };

/* A rounding error in A x beyond this fraction of ‖b‖ voids a small residual. It is looked into
 * from a much lower ε‖A‖‖x‖/‖b‖, because ‖A‖ is underestimated. */
static const double GROSS_NOISE = IS_SINGLE ? 2e-3 : 1e-4;
static const double SUSPECT_NOISE = IS_SINGLE ? 1e-5 : 1e-8;

void convert_entries(const solve *s, int k, scalar *v, size_t n)
{
    if (k == ADJOINT && needs_conjugates(s))
        conjugate_entries(v, n);
}

vec scaled_rhs(solve *s, int k, magnitude b, vec to)
{
    const vec v = shaped(to, base_of(!k));
    rescale(s, entries(s, v), s->call->rhs[k], length_of(s, v), -b.exponent);
    convert_entries(s, k, entries(s, v), length_of(s, v));
    return v;
}

/* Products are taken with x scaled to a norm near 1, which changes no rounding. */
vec scaled_answer(solve *s, int k, magnitude x)
{
    const vec v = answer_scratch(s, 0, k);
    rescale(s, entries(s, v), s->call->answer[k], length_of(s, v), -x.exponent);
    convert_entries(s, k, entries(s, v), length_of(s, v));
    return v;
}

flow project_answer(solve *s, int k, magnitude b)
{
    const vec v = answer_scratch(s, 0, k);
    scalar *const answer = s->call->answer[k];
    magnitude *const x = locals(s, sizeof *x);

    RESUMABLE (s) {
        AWAIT(measure(s, answer, v, x));
        /* The projection of such an x could overflow, and it is no answer. */
        if (x->exponent >= (IS_SINGLE ? FLT_MAX_EXP : DBL_MAX_EXP) &&
            x->exponent - b.exponent > LARGEST_RATIO)
            return PROCEED;
        scaled_answer(s, k, *x);
        AWAIT(project(s, in_cycle(s, k), v, NULL));
        if (s->options.null_space == KRC_OWN_NULL_SPACE) /* it fails on a NaN, before X has one */
            AWAIT(measure(s, entries(s, v), s->scratch[1], &(magnitude){0}));
    }
    rescale(s, answer, entries(s, v), length_of(s, v), x->exponent);
    convert_entries(s, k, answer, length_of(s, v));
    return PROCEED;
}

/* The binary exponent that takes such a product to the system's units. */
static int64_t product_unit(const solve *s, magnitude b, magnitude x)
{
    return x.exponent + s->gain[OPERATOR_A].shift - b.exponent;
}

/* A checkpoint can be taken while the norm of r is being summed, and r may come back damaged. */
static uint64_t sum_if_exposed(const solve *s, vec r)
{
    if (!s->options.own_dots && !s->options.distributed)
        return 0;
    return checksum(entries(s, r), length_of(s, r) * sizeof(scalar));
}

static void drop_rounding(solve *s, vec r, vec b)
{
    scalar *const entry = entries(s, r);
    const scalar *const rhs = entries(s, b);
    for (size_t i = 0, n = length_of(s, r); i < n; i++)
        if (modulus(entry[i]) <= 4 * EPSILON * modulus(rhs[i]))
            entry[i] = 0;
}

flow true_residual(solve *s, int k, magnitude b, magnitude x, bool without_rounding,
                   residual_found *found)
{
    const vec r = residual_scratch(s, 1, k);
    const int sys = in_cycle(s, k);
    struct {
        magnitude norm;
        uint64_t sum;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        if (x.fraction > 0) {
            scaled_answer(s, k, x);
            vector_zero(s, r); /* what it held could pass for a product that is not served */
            AWAIT(apply_unprojected(s, OPERATOR_A, sys, answer_scratch(s, 0, k), r));
        }
        if (x.fraction > 0 && product_unit(s, b, x) <= LARGEST_RATIO) {
            combine(s, r,
                    TERMS({1, scaled_rhs(s, k, b, s->scratch[0])},
                          {-ldexp(1, (int)product_unit(s, b, x)), r}));
            if (without_rounding)
                drop_rounding(s, r, s->scratch[0]);
        } else {
            scaled_rhs(s, k, b, r);
            found->norm = x.fraction > 0 ? DBL_MAX : b.fraction;
            if (x.fraction > 0 || !has_null_space(s))
                return PROCEED;
        }
        if (has_null_space(s))
            AWAIT(project(s, !sys, r, &found->removed));
        my->sum = sum_if_exposed(s, r);
        AWAIT(measure(s, entries(s, r), residual_scratch(s, 0, k), &my->norm));
    }
    if (my->sum != sum_if_exposed(s, r))
        refuse_everywhere(s, KRC_DAMAGED_STATE);
    found->norm = in_units(my->norm, 0);
    return PROCEED;
}

/* A times x with its entries jittered shows it. ‖A‖‖x‖ would not do: it is just as large when A is
 * only badly scaled. */
flow rounding_error(solve *s, int k, magnitude b, magnitude x, uint64_t seed, double *error)
{
    const vec product = residual_scratch(s, 1, k);
    magnitude *const size = locals(s, sizeof *size);

    RESUMABLE (s) {
        jitter(s, answer_scratch(s, 0, k), seed);
        AWAIT(multiply(s, in_cycle(s, k), answer_scratch(s, 0, k), product));
        AWAIT(measure(s, entries(s, product), residual_scratch(s, 0, k), size));
    }
    *error = EPSILON * in_units(*size, -product_unit(s, b, x));
    return PROCEED;
}

bool may_be_an_accident(const solve *s, magnitude b, magnitude x)
{
    return EPSILON * in_units(x, b.exponent - s->gain[OPERATOR_A].exponent) > SUSPECT_NOISE;
}

flow allow_for_rounding(solve *s, int k, magnitude b, magnitude x, double *norm)
{
    struct {
        int samples;
        uint64_t seed;
        double error;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        for (; my->samples < 2;
             my->samples++) { /* a few large entries may cancel by chance, once */
            scaled_answer(s, k, x);
            my->seed = unsalted_seed(s);
            AWAIT(rounding_error(s, k, b, x, my->seed, &my->error));
            if (my->error > GROSS_NOISE)
                *norm = fmax(*norm, my->error);
        }
    }
    return PROCEED;
}

/* In two passes, because the reciprocal of a subnormal norm overflows. */
static void normalise(solve *s, vec v, double norm)
{
    int exponent;
    const double fraction = frexp(norm, &exponent);
    rescale(s, entries(s, v), entries(s, v), length_of(s, v), -exponent);
    combine(s, v, TERMS({1 / fraction, v}));
}

/* ‖A‖ is taken as ‖A w‖/‖w‖ for w = Aᴴr. That is too small, which errs on the safe side. */
flow normal_residual(solve *s, int k, double norm, double *normal)
{
    const vec r = residual_scratch(s, 1, k), w = answer_scratch(s, 0, k);
    const int sys = in_cycle(s, k), other = has_trait(s, USES_TRANSPOSE) ? !sys : sys;
    struct {
        double w, a_w;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        normalise(s, r, norm);
        AWAIT(multiply(s, other, r, w));
        root_dot(s, w, w, &my->w);
        AWAIT(reduce(s));
        if (my->w == 0) {
            *normal = 0;
            return PROCEED;
        }

        normalise(s, w, my->w);
        AWAIT(multiply(s, sys, w, r));
        root_dot(s, r, r, &my->a_w);
        AWAIT(reduce(s));
    }
    /* The first product showed a gain too, to within a factor of two. */
    const struct gain gain = s->gain[OPERATOR_A];
    *normal = my->w / fmax(my->a_w, ldexp(0.5, gain.exponent - gain.shift));
    return PROCEED;
}

/* The scale of M is arbitrary, so z = M⁻¹r is scaled to make A z as long as r. */
flow error_by_preconditioner(solve *s, int k, magnitude b, magnitude x, double norm, double *error)
{
    const int sys = in_cycle(s, k);
    const bool split = s->options.precond == KRC_SPLIT;
    const vec r = s->scratch[1], z = s->scratch[!split ? 0 : 1], other = s->scratch[split ? 0 : 1];
    struct {
        magnitude z, image;
    } *const my = locals(s, sizeof *my);

    RESUMABLE (s) {
        normalise(s, r, norm);
        if (split) {
            AWAIT(solve_factor(s, sys, LEFT_FACTOR, r, other));
            AWAIT(solve_factor(s, sys, RIGHT_FACTOR, other, z));
        } else {
            AWAIT(apply(s, OPERATOR_M, sys, r, z));
        }
        if (has_null_space(s))
            AWAIT(project(s, sys, z, NULL));
        AWAIT(measure(s, entries(s, z), other, &my->z));
        rescale(s, entries(s, z), entries(s, z), length_of(s, z), -my->z.exponent);
        AWAIT(multiply(s, sys, z, other));
        AWAIT(measure(s, entries(s, other), z, &my->image));
    }
    const int64_t unit = -my->image.exponent - product_unit(s, b, x);
    *error = my->image.fraction > 0 && x.fraction > 0
                 ? ldexp(norm * my->z.fraction / (my->image.fraction * x.fraction), (int)unit)
                 : 0;
    return PROCEED;
}
