/* Gauges the error of a sequence of approximations to J.
 *
 * The error is sᴴA⁻¹r, which is some ratio times the product ‖r‖‖s‖. That ratio is at most ‖A⁻¹‖,
 * and often a thousand times less. Once the product has fallen tenfold, the distance that J has
 * moved shows what the ratio was. The gauge takes the worst of the last few, with a margin. */
#ifndef KRC_DRIVER_GAUGE_H
#define KRC_DRIVER_GAUGE_H

#include "kernels/scalar.h"

#include "driver/gauge.names"

enum { GAUGE_DROP = 10, GAUGE_WINDOWS = 3 };

typedef struct {
    wide value;
    double product;      /* ‖r‖‖s‖ */
    double inverse_norm; /* a lower bound on ‖A⁻¹‖ */
    double noise;        /* the rounding error of value */
} reading;

/* It starts as zeros. */
typedef struct {
    wide anchor; /* the value, and the product, at which the open window began */
    double anchor_product;
    double ratio[GAUGE_WINDOWS]; /* a ring */
    int64_t windows;             /* closed so far */
    int64_t steady;              /* of them, in a row, without a plunge */
} gauge;

void gauge_note(gauge *g, const reading *now);

/* Finite, and at least the noise. */
double gauge_error(const gauge *g, const reading *now);

/* Whether the error is fit to stop on. On a badly scaled A one step can remove nearly all of both
 * residuals and none of the error, so J must have been watched since then; unless the product is
 * down to rounding level, from that of the right-hand sides, and there is nothing left to watch. */
static inline bool gauge_is_proven(const gauge *g, const reading *now, double first_product)
{
    return g->steady >= 2 || now->product <= EPSILON * sqrt(EPSILON) * first_product;
}

#endif
