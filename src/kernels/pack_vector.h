/* The operations of passes_body.h on vector registers of PACK_BYTES, compiled for TARGET.
 * A complex pack holds real and imaginary parts in turn. */
#ifndef KRC_KERNELS_PACK_VECTOR_H
#define KRC_KERNELS_PACK_VECTOR_H

#include "kernels/pass.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 8")

#if IS_SINGLE
#define LANES (PACK_BYTES / 4)
typedef int32_t lane_bits __attribute__((vector_size(PACK_BYTES)));
#else
#define LANES (PACK_BYTES / 8)
typedef int64_t lane_bits __attribute__((vector_size(PACK_BYTES)));
#endif

#if LANES == 2
#define EACH_PAIR(F) F(0)
#elif LANES == 4
#define EACH_PAIR(F) F(0), F(2)
#elif LANES == 8
#define EACH_PAIR(F) F(0), F(2), F(4), F(6)
#else
#define EACH_PAIR(F) F(0), F(2), F(4), F(6), F(8), F(10), F(12), F(14)
#endif

enum { PACK_LENGTH = PACK_BYTES / sizeof(scalar) };

typedef real pack __attribute__((vector_size(PACK_BYTES)));

typedef struct {
    pack re, im;
} factor;

typedef struct {
    pack dot, cross, left, right;
} pack_sums;

/* The last pack of a vector is filled with zeros. */
INLINE pack load(const scalar *from, size_t length)
{
    pack a = {0};
    memcpy(&a, from, length * sizeof *from);
    return a;
}

INLINE void store(scalar *to, size_t length, pack a)
{
    memcpy(to, &a, length * sizeof *to);
}

#define SWAPPED(k) a[(k) + 1], a[k]
INLINE pack swap_parts(pack a)
{
    return (pack){EACH_PAIR (SWAPPED)};
}

#define BOTH(k) re, re
#define OPPOSITE(k) -im, im
INLINE factor spread(scalar c)
{
    const real re = (real)real_part(c), im = (real)imaginary_part(c);
    return (factor){{EACH_PAIR (BOTH)}, {EACH_PAIR (OPPOSITE)}};
}

INLINE pack mul(factor c, pack a)
{
    return IS_COMPLEX ? c.re * a + c.im * swap_parts(a) : c.re * a;
}

#define FLIPPING(k) 1, conjugate ? -1 : 1
INLINE pack conjugated(pack a, bool conjugate)
{
    return IS_COMPLEX ? a * (pack){EACH_PAIR (FLIPPING)} : a;
}

/* For mul, which then multiplies entry by entry. */
#define REAL_PARTS(k) a[k], a[k]
#define IMAGINARY_PARTS(k) a[(k) + 1], a[(k) + 1]
INLINE factor as_factor(pack a)
{
    if (!IS_COMPLEX)
        return (factor){a, a};
    return (factor){{EACH_PAIR (REAL_PARTS)},
                    -conjugated((pack){EACH_PAIR (IMAGINARY_PARTS)}, true)};
}

INLINE factor negated(factor f)
{
    return (factor){-f.re, -f.im};
}

#define PARTS(k) re, im
INLINE pack repeated(scalar c)
{
    const real re = (real)real_part(c), im = IS_COMPLEX ? (real)imaginary_part(c) : re;
    return (pack){EACH_PAIR (PARTS)};
}

INLINE pack finite_or(pack a, pack otherwise)
{
    const lane_bits finite = (a <= REAL_MAX) & (a >= -REAL_MAX);
    return (pack)(((lane_bits)a & finite) | ((lane_bits)otherwise & ~finite));
}

INLINE void accumulate(pack_sums *sum, pack a, pack b)
{
    sum->dot += a * b;
    if (IS_COMPLEX)
        sum->cross += a * swap_parts(b);
    sum->left += a * a;
    sum->right += b * b;
}

INLINE void add_up(sums *total, const pack_sums *a, const pack_sums *b)
{
    const pack_sums *const sum = &(pack_sums){.dot = a->dot + b->dot,
                                              .cross = a->cross + b->cross,
                                              .left = a->left + b->left,
                                              .right = a->right + b->right};
    for (int k = 0; k < LANES; k += 2) {
        total->dot += (double)sum->dot[k] + sum->dot[k + 1];
#if IS_COMPLEX
        total->dot += ((double)sum->cross[k] - sum->cross[k + 1]) * I;
#endif
        total->left += (double)sum->left[k] + sum->left[k + 1];
        total->right += (double)sum->right[k] + sum->right[k + 1];
    }
}

#endif
