#include "kit/precond/multigrid/structured/box.h"

#include "kernels/simd.h"

enum { SAMPLES = 128, MOST_DISTANCES = 8 };

/* The stride of an axis is met at least this often, beside that of X. A periodic link is rarer. */
static const double FREQUENT = 0.4;

/* How often each distance from the diagonal occurs. */
typedef struct {
    ptrdiff_t distance[MOST_DISTANCES];
    int count[MOST_DISTANCES];
} histogram;

static bool count_distance(histogram *h, ptrdiff_t distance)
{
    for (int k = 0; k < MOST_DISTANCES; k++)
        if (h->count[k] == 0 || h->distance[k] == distance) {
            h->distance[k] = distance;
            h->count[k]++;
            return true;
        }
    return false;
}

/* The least frequent distance that is a multiple of the stride before and divides n, or else n. */
static ptrdiff_t next_stride(const histogram *h, ptrdiff_t before, ptrdiff_t n)
{
    ptrdiff_t least = n;
    for (int k = 1; k < MOST_DISTANCES; k++) {
        const ptrdiff_t d = h->distance[k];
        if (h->count[k] >= FREQUENT * h->count[0] && d > before && d < least && d % before == 0 &&
            n % d == 0)
            least = d;
    }
    return least;
}

static bool has_entry(const sparse *a, ptrdiff_t i, ptrdiff_t j)
{
    for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++)
        if (a->column[k] - a->base == j)
            return true;
    return false;
}

/* Whether a cell of the first plane of an axis has a link to the last plane. */
static bool wraps_round(const sparse *a, ptrdiff_t stride, ptrdiff_t planes)
{
    for (ptrdiff_t first = 0; first < a->nrows && planes > 2; first += stride * planes)
        for (ptrdiff_t i = first; i < first + stride; i++)
            if (has_entry(a, i, i + stride * (planes - 1)))
                return true;
    return false;
}

bool box_find(box *b, const sparse *a)
{
    histogram h = {{1}, {1}};
    const ptrdiff_t n = a->nrows;
    if (a->block > 1 || n == 0 || a->ncols != n)
        return false;
    for (int m = 1; m <= SAMPLES; m++) {
        const krc_int i = sampled_row(a->nrows, m);
        for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++) {
            const ptrdiff_t offset = a->column[k] - a->base - i;
            if (offset != 0 && !count_distance(&h, offset < 0 ? -offset : offset))
                return false;
        }
    }
    const ptrdiff_t line = next_stride(&h, 1, n), plane = next_stride(&h, line, n);
    *b = plane < n ? (box){.n = {line, plane / line, n / plane}} : (box){.n = {line, 1, n / line}};
    for (ptrdiff_t axis = X, stride = 1; axis < AXES; stride *= b->n[axis++])
        b->is_periodic[axis] = wraps_round(a, stride, b->n[axis]);
    return line < n;
}

/* The point that lies so far from the cell, or POINTS if none does. */
static int point_at(const box *b, const ptrdiff_t cell[AXES], ptrdiff_t offset)
{
    if (offset == 0)
        return CENTRE;
    ptrdiff_t stride = 1;
    for (int axis = X; axis < AXES; stride *= b->n[axis++]) {
        const ptrdiff_t last = b->n[axis] - 1, across = b->is_periodic[axis] ? last * stride : 0;
        if (offset == (cell[axis] > 0 ? -stride : across))
            return CENTRE - 1 - axis;
        if (offset == (cell[axis] < last ? stride : -across))
            return CENTRE + 1 + axis;
    }
    return POINTS;
}

bool box_read_line(const box *b, const sparse *a, ptrdiff_t y, ptrdiff_t z,
                   double *const entry[POINTS])
{
    const ptrdiff_t n = b->n[X], first = (z * b->n[Y] + y) * n;
    for (ptrdiff_t i = 0, rows; i < n; i += rows) {
        const ptrdiff_t row = first + i, length = a->start[row + 1] - a->start[row];
        rows = i == 0 ? 1 : rows_alike(a, row, n - 1 - i);
        for (ptrdiff_t k = a->start[row] - a->base; k < a->start[row + 1] - a->base; k++) {
            const int point = point_at(b, (ptrdiff_t[]){i, y, z}, a->column[k] - a->base - row);
            if (point == POINTS)
                return false;
            const scalar *const from = a->value + k;
            double *const to = entry[point] + i;
            fetch_next_run(a->value + (a->start[row] - a->base), rows, length,
                           k - (a->start[row] - a->base));
            SIMD
            for (ptrdiff_t m = 0; m < rows; m++)
                to[m] += real_part(from[m * length]);
        }
    }
    return true;
}
