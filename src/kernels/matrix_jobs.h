/* What the matrix kernels are asked to do, and their versions for each instruction set. Entries may
 * be stored narrow, in single precision; the arithmetic never is. */
#ifndef KRC_KERNELS_MATRIX_JOBS_H
#define KRC_KERNELS_MATRIX_JOBS_H

#include "kernels/scalar.h"

#include <krc/config.h>

#if IS_COMPLEX
typedef float complex narrow;
#else
typedef float narrow;
#endif

enum {
    LONGEST_PACK = 8,     /* scalars in a register; as many may be read past a narrow array's end */
    MAX_DIAGONALS = 64,   /* enough for a 27-point stencil that wraps around in two directions */
    MAX_KERNEL_BLOCK = 8, /* each order up to this has vector code of its own */
    MAX_BLOCK = 64 /* a larger one is better left to dense LAPACK; bounds arrays on the stack */
};

/* Entry k of an array of scalars or of narrow ones. */
static inline const void *stored_at(const void *value, bool is_narrow, ptrdiff_t k)
{
    return (const char *)value + k * (ptrdiff_t)(is_narrow ? sizeof(narrow) : sizeof(scalar));
}

static inline scalar stored(const void *value, bool is_narrow, ptrdiff_t k)
{
    return is_narrow ? ((const narrow *)value)[k] : ((const scalar *)value)[k];
}

/* In row i a diagonal has entry first + i of the values, in column i + offset. */
typedef struct {
    ptrdiff_t first, offset;
} band;

typedef enum {
    STRIP_PRODUCT, /* y = T x */
    STRIP_FORWARD, /* y = S x − T y, from the first row to the last */
    STRIP_BACKWARD /* the same from the last to the first */
} strip_kind;

/* Rows begin to end, in all of which each diagonal of T lies within the matrix. In a solve, no
 * offset is less than LONGEST_PACK in size, except that of the one adjacent diagonal. */
typedef struct {
    strip_kind kind;
    ptrdiff_t begin, end;
    const band *diagonals;
    int count;
    const band *adjacent; /* or NULL */
    const void *value;
    bool is_narrow, conjugate; /* the latter holds for S too */
    const scalar *scale;       /* the diagonal matrix S; NULL for the identity */
    const scalar *x;
    scalar *y;
} strip;

/* Compressed rows of blocks. A block lies by rows in one piece, or is interleaved with the others
 * of its block row, as when the rows are stored as rows of scalars. Those of a solve lie in one
 * piece and count from 0. */
typedef struct {
    const krc_int *start, *column;
    const void *value;
    krc_int base;
    bool interleaved;
} block_rows;

/* Two jobs in one sweep over the block rows begin to end. Either is left out if its output is NULL.
 *
 *             gather                        scatter
 *   product   y = G x                       w += Hᴴu, with H = G
 *   solve     y = (I + G)⁻¹x                w = (I + H)⁻ᴴw
 *
 * with the pivots P, a forward solve ends with w = Pᴴw, and a backward one starts with x = P x. */
typedef struct {
    strip_kind kind;
    krc_int block, begin, end;
    block_rows g, h;
    bool is_narrow;
    const scalar *pivots;
    const scalar *x, *u;
    scalar *y, *w;
} block_sweep;

/* The functions of matrix.h, with one instruction set. */
#define KRC_DECLARE(set)                                                                           \
    void TYPED(strip_##set)(const strip *s);                                                       \
    void TYPED(block_sweep_##set)(const block_sweep *s);                                           \
    void TYPED(block_multiply_##set)(krc_int b, const scalar *x, const scalar *y, bool subtracts,  \
                                     scalar *z);
KRC_DECLARE(portable)
KRC_DECLARE(avx2)
#undef KRC_DECLARE

#endif
