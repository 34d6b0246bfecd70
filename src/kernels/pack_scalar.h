/* The operations of passes_body.h on packs of one scalar, in plain C. */
#ifndef KRC_KERNELS_PACK_SCALAR_H
#define KRC_KERNELS_PACK_SCALAR_H

#include "kernels/inline.h"
#include "kernels/pass.h"

#define INLINE SPECIALISED

enum { PACK_LENGTH = 1 };

typedef scalar pack;
typedef scalar factor;
typedef sums pack_sums;

INLINE pack load(const scalar *from, size_t length)
{
    (void)length;
    return *from;
}

INLINE void store(scalar *to, size_t length, pack a)
{
    (void)length;
    *to = a;
}

INLINE factor spread(scalar c)
{
    return c;
}

INLINE pack mul(factor c, pack a)
{
    return times(c, a);
}

INLINE pack finite_or(pack a, pack otherwise)
{
    return is_finite(a) ? a : otherwise;
}

INLINE void accumulate(pack_sums *sum, pack a, pack b)
{
    sum->dot += times(CONJ(a), b);
    sum->left += squared(a);
    sum->right += squared(b);
}

INLINE void add_up(sums *total, const pack_sums *a, const pack_sums *b)
{
    total->dot += a->dot + b->dot;
    total->left += a->left + b->left;
    total->right += a->right + b->right;
}

#endif
