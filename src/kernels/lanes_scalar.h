/* The operations of lanes_vector.h on packs of one scalar, in plain C. */
#ifndef KRC_KERNELS_LANES_SCALAR_H
#define KRC_KERNELS_LANES_SCALAR_H

#include "kernels/matrix_jobs.h"
#include "kernels/pack_scalar.h"

#define UNROLLED
#define WITH_ORDER(b, function, ...) function(__VA_ARGS__, (int)(b))
#define load_part load
#define store_part store

INLINE pack load_stored(const void *from, bool is_narrow, size_t length)
{
    (void)length;
    return stored(from, is_narrow, 0);
}

INLINE pack conjugated(pack a, bool conjugate)
{
    return conjugate ? CONJ(a) : a;
}

INLINE factor as_factor(pack a)
{
    return a;
}

INLINE factor negated(factor f)
{
    return -f;
}

INLINE scalar sum_of(pack a)
{
    return a;
}

INLINE pack repeated(scalar c)
{
    return c;
}

INLINE pack recur(pack b, pack m, pack *carry, bool backward)
{
    (void)backward;
    return *carry = b + times(m, *carry);
}

#endif
