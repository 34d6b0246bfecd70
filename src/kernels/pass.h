/* One fused pass over vectors, and its bodies for each instruction set. */
#ifndef KRC_KERNELS_PASS_H
#define KRC_KERNELS_PASS_H

#include "kernels/scalar.h"

#include "kernels/pass.names"

/* u0.. are the inputs, x, y, z the vectors written, c0.. the coefficients. A vector that is
 * written may be an input too. "Sums of (a, b)" are aᴴb, ‖a‖² and ‖b‖². */
typedef enum {
    PASS_COMBINE_1, /* x = c0 u0 */
    PASS_COMBINE_2, /* x = c0 u0 + c1 u1, and so on */
    PASS_COMBINE_3,
    PASS_COMBINE_4,
    PASS_COMBINE_1_SUMS, /* the same, with the sums of (u4, x) */
    PASS_COMBINE_2_SUMS,
    PASS_COMBINE_3_SUMS,
    PASS_COMBINE_4_SUMS,
    PASS_SUMS,        /* the sums of (u0, u1) */
    PASS_SCALED_SUMS, /* the sums of (c0 u0, c0 u0) */
    PASS_TURN,        /* x += c0 y + c1 u0;  y = c2 y + c3 u0 */
    PASS_SMOOTH,      /* z += c0 y;  x += c1 z;  z *= c2;  y = u0 + c3 y */
    PASS_DIRECTION,   /* x += c0 u1;  y = c1 u0 + c2 u1 + c3 y */
    PASS_RESCALE,     /* x = c1 (c0 u0): two factors span the whole exponent range */
    PASS_PUBLISH      /* x = u3 + c4 (c3 (c0 u0 + c1 u1 + c2 u2)), or u3 where that overflows;
                       * a u3 of NULL is zero */
} pass_kind;

typedef struct {
    pass_kind kind;
    size_t n;
    scalar *x, *y, *z;
    const scalar *u[5];
    scalar c[5];
} pass;

typedef struct {
    wide dot;
    double left, right;
} sums;

/* Entries begin to end of a pass, with one instruction set. */
sums pass_portable(const pass *p, size_t begin, size_t end);
sums pass_avx2(const pass *p, size_t begin, size_t end);
sums pass_avx512(const pass *p, size_t begin, size_t end);

#endif
