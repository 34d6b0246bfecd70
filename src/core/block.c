/* Sweeps over a block of vectors, a strip of rows at a time. */
#include "core/block.h"

#include "kernels/lapack.h"

#include <string.h>

/* Thirty columns of a strip stay in the second-level cache between two products. */
enum { STRIP = 16384 / sizeof(scalar) };

static bool suits_blas(const solve *s)
{
    return s->options.kernels != KRC_PORTABLE && s->options.threads == 1 &&
           (sizeof(blas_int) > sizeof(int32_t) || s->stride <= INT32_MAX);
}

/* y += factor × B x or Bᴴx, for the strip B of the block that starts at this row. */
static void multiply_strip(const solve *s, const char *form, vec first, size_t count, size_t row,
                           scalar factor, const scalar *x, scalar *y)
{
    const size_t left = length_of(s, first) - row;
    const blas_int rows = left < STRIP ? (blas_int)left : STRIP, columns = (blas_int)count;
    const blas_int stride = (blas_int)s->stride, step = 1;
    const scalar one = 1, *const strip = entries(s, first) + row;
    LAPACK(gemv)(form, &rows, &columns, &factor, strip, &stride, x, &step, &one, y, &step, 1);
}

static void dots_by_blas(solve *s, vec first, size_t count, const vec with[2])
{
    const size_t n = length_of(s, first);
    scalar *const local = totals(s) + s->reduction.count;
    memset(local, 0, 2 * count * sizeof *local);
    for (size_t row = 0; row < n; row += STRIP)
        for (size_t k = 0; k < 2; k++)
            multiply_strip(s, "C", first, count, row, 1, entries(s, with[k]) + row,
                           local + k * count);
    for (size_t j = 0; j < 2 * count; j++)
        append_sum(s, local[j], entries(s, nth(first, j % count)), entries(s, with[j / count]), n);
}

flow block_dots_twice(solve *s, vec first, size_t count, vec a, vec b)
{
    if (count > 0 && suits_blas(s) && !s->options.own_dots) {
        dots_by_blas(s, first, count, (const vec[]){a, b});
        return PROCEED;
    }
    RESUMABLE (s) {
        AWAIT(block_dots(s, first, count, a));
        AWAIT(block_dots(s, first, count, b));
    }
    return PROCEED;
}

void block_update(solve *s, vec x, real factor, const scalar *c, vec first, size_t count)
{
    if (count == 0 || !suits_blas(s)) {
        add_block(s, x, factor, c, first, count);
        return;
    }
    for (size_t row = 0; row < length_of(s, x); row += STRIP)
        multiply_strip(s, "N", first, count, row, factor, c, entries(s, x) + row);
}
