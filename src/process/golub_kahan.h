/* The bidiagonalisation of Golub and Kahan, "Calculating the singular values and pseudo-inverse of
 * a matrix". From β₁v₁ = b it extends the two bases in turn:
 *
 *     αₖ uₖ     = Aᴴvₖ − βₖ uₖ₋₁      lane 1
 *     βₖ₊₁ vₖ₊₁ = A uₖ − αₖ vₖ        lane 0
 *
 * The halves are alike, so it can as well start on lane 1. It needs only the vectors of its bases.
 */
#ifndef KRC_PROCESS_GOLUB_KAHAN_H
#define KRC_PROCESS_GOLUB_KAHAN_H

#include "process/bases.h"

#include "process/golub_kahan.names"

/* Replaces a lane's vector by the next, in one product and one reduction; its scale is the new α or
 * β. The other lane must be measured, and a lane with no vector yet has the scale 0. */
flow golub_kahan_extend(solve *s, bases *b, int lane);

/* The vector that the lane was just given is rounding error, and the process is at its end. */
static inline bool golub_kahan_ended(const bases *b, int lane)
{
    return bases_negligible(b, b->scale[lane]);
}

#endif
