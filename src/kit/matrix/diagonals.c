/* Storage by diagonals. */
#include "kit/matrix/diagonals.h"

#include <string.h>

/* Places for each entry. Up to here the zeros cost less than indices and scalar loops would. */
static const double MOST_PADDING = 2;

/* The first diagonal at or beyond that offset. The one after the last entry's is tried first. */
static inline int locate(const diagonals *d, ptrdiff_t offset, int guess)
{
    if (guess < d->count && d->at[guess].offset == offset)
        return guess;
    int k = 0;
    while (k < d->count && d->at[k].offset < offset)
        k++;
    return k;
}

int diagonals_index(const diagonals *d, ptrdiff_t offset)
{
    const int k = locate(d, offset, d->count);
    return k < d->count && d->at[k].offset == offset ? k : -1;
}

static void insert(diagonals *d, int k, ptrdiff_t offset)
{
    memmove(d->at + k + 1, d->at + k, (size_t)(d->count++ - k) * sizeof *d->at);
    d->at[k].offset = offset;
}

static bool has_offset(const sparse *a, krc_int row, ptrdiff_t offset)
{
    for (krc_int k = a->start[row] - a->base; k < a->start[row + 1] - a->base; k++)
        if (a->column[k] - a->base - row == offset)
            return true;
    return false;
}

/* A diagonal that half the rows have is all but sure to cross one of the first few samples. */
bool diagonals_find_full(diagonals *d, const sparse *a)
{
    enum { CANDIDATE_ROWS = 6, SAMPLES = 32 };
    *d = (diagonals){.n = a->nrows, .is_partial = true};
    if (a->block > 1 || a->nrows != a->ncols || sparse_count(a) == 0 ||
        sparse_count(a) / d->n > MAX_DIAGONALS)
        return false;
    for (int c = 1; c <= CANDIDATE_ROWS; c++) {
        const krc_int i = sampled_row(d->n, c), length = a->start[i + 1] - a->start[i];
        for (krc_int k = 0; k < length && k < MAX_DIAGONALS && d->count < MAX_DIAGONALS; k++) {
            const ptrdiff_t offset = a->column[a->start[i] - a->base + k] - a->base - i;
            int found = 0;
            for (int m = 1; m <= SAMPLES && diagonals_index(d, offset) < 0; m++)
                found += has_offset(a, sampled_row(d->n, m), offset);
            if (3 * found > SAMPLES)
                insert(d, locate(d, offset, d->count), offset);
        }
    }
    return d->count > 0 && d->count * (double)d->n <= MOST_PADDING * (double)sparse_count(a);
}

bool diagonals_find(diagonals *d, const sparse *a)
{
    *d = (diagonals){.n = a->nrows};
    if (a->block > 1 || a->nrows != a->ncols || sparse_count(a) == 0)
        return false;
    const int most =
        (int)fmin(MAX_DIAGONALS, MOST_PADDING * (double)sparse_count(a) / (double)d->n);
    for (krc_int i = 0; i < a->nrows; i += rows_alike(a, i, a->nrows - i)) {
        int next = 0;
        for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++, next++) {
            const ptrdiff_t offset = a->column[k] - a->base - i;
            next = locate(d, offset, next);
            if (next < d->count && d->at[next].offset == offset)
                continue;
            if (d->count == most)
                return false;
            insert(d, next, offset);
        }
    }
    return true;
}

static ptrdiff_t distance(const band *d)
{
    return d->offset < 0 ? -d->offset : d->offset;
}

static bool may_fold(const diagonals *d)
{
    bool may = d->value && !IS_COMPLEX && !d->is_narrow;
    for (int k = 0; k < d->count; k++)
        may &= d->at[k].offset == -d->at[d->count - 1 - k].offset;
    return may;
}

static void place(diagonals *d, bool is_folded)
{
    d->is_folded = is_folded;
    for (int k = 0, last = d->count - 1; k < last; k++)
        d->at[k].first = is_folded && d->at[k].offset < 0
                             ? d->at[last].first - k * d->stride + d->at[k].offset
                             : d->at[last].first - (last - k) * d->stride;
}

void diagonals_unfold(diagonals *d)
{
    place(d, false);
}

bool diagonals_fold(diagonals *d)
{
    const scalar *const value = d->value;
    bool is_symmetric = may_fold(d);
    for (int k = 0; k < d->count / 2 && is_symmetric && !d->is_folded; k++) {
        const band lower = d->at[k], upper = d->at[d->count - 1 - k];
        is_symmetric = memcmp(value + lower.first + upper.offset, value + upper.first,
                              (size_t)(d->n - upper.offset) * sizeof *value) == 0;
    }
    place(d, is_symmetric);
    return is_symmetric;
}

/* One entry of each of some rows, which have that length. The duplicates of unsorted rows add up.
 * Gives how many are not zero. */
SPECIALISED ptrdiff_t copy_entries(void *values, ptrdiff_t to, const scalar *from, ptrdiff_t rows,
                                   ptrdiff_t length, bool is_narrow, bool adds)
{
    ptrdiff_t count = 0;
#pragma GCC unroll 4
    for (ptrdiff_t m = 0; m < rows; m++) {
        const scalar entry =
            adds ? stored(values, is_narrow, to + m) + from[m * length] : from[m * length];
        if (is_narrow)
            ((narrow *)values)[to + m] = (narrow)entry;
        else
            ((scalar *)values)[to + m] = entry;
        count += entry != 0;
    }
    return count;
}

/* The same for entries that should be there already, or −1 if one is not. */
static ptrdiff_t match_entries(const scalar *mirror, const scalar *from, ptrdiff_t rows,
                               ptrdiff_t length)
{
    ptrdiff_t count = 0;
    for (ptrdiff_t m = 0; m < rows; m++) {
        if (!are_equal_but_for_rounding(mirror[m], from[m * length]))
            return -1;
        count += mirror[m] != 0;
    }
    return count;
}

/* A row is read from its end, so an entry is there before its mirror image is compared with it.
 * False if the matrix cannot stay folded. */
SPECIALISED bool copy_rows(const diagonals *d, const sparse *a, bool is_narrow)
{
    ptrdiff_t unmatched = 0;
    for (ptrdiff_t i = 0, rows; i < a->nrows; i += rows) {
        const ptrdiff_t first = a->start[i] - a->base, length = a->start[i + 1] - a->start[i];
        rows = rows_alike(a, i, a->nrows - i);
        for (ptrdiff_t k = length - 1, next = d->count; k >= 0; k--) {
            const ptrdiff_t offset = a->column[first + k] - a->base - i;
            const scalar *const from = a->value + first + k;
            fetch_next_run(a->value + first, rows, length, k);
            next = locate(d, offset, next > 0 ? (int)next - 1 : 0);
            if (next == d->count || d->at[next].offset != offset)
                continue;
            const ptrdiff_t to = d->at[next].first + i;
            const ptrdiff_t count =
                d->is_folded && offset < 0
                    ? match_entries((const scalar *)d->value + to, from, rows, length)
                : a->sorted ? copy_entries(d->value, to, from, rows, length, is_narrow, false)
                            : copy_entries(d->value, to, from, rows, length, is_narrow, true);
            if (count < 0)
                return false;
            unmatched += ((offset > 0) - (offset < 0)) * count;
        }
    }
    return unmatched == 0 || !d->is_folded;
}

void diagonals_refill(diagonals *d, const sparse *a)
{
    const size_t size = d->is_narrow ? sizeof(narrow) : sizeof(scalar);
    if (d->count == 0)
        return;
    if (!a->sorted)
        memset(d->value, 0, (size_t)(d->at[d->count - 1].first + d->n) * size);
    place(d, a->sorted && may_fold(d));
    while (!(d->is_narrow ? copy_rows(d, a, true) : copy_rows(d, a, false)))
        diagonals_unfold(d);
}

/* A folded diagonal begins in the zeros before its mirror image. An odd number of cache lines
 * apart, the diagonals do not compete for one set of the cache. */
bool diagonals_allocate(diagonals *d, bool is_narrow)
{
    const ptrdiff_t line = 64 / sizeof(narrow),
                    gap = d->count > 0 && d->at[0].offset == -d->at[d->count - 1].offset
                              ? distance(d->at)
                              : 0;
    const size_t size = is_narrow ? sizeof(narrow) : sizeof(scalar);
    d->stride = (((d->n + gap) / line + 1) | 1) * line;
    d->is_narrow = is_narrow;
    d->is_folded = false;
    if (!(d->value = array_zeroed((size_t)(d->count * d->stride + line), size)))
        return false;
    const ptrdiff_t to_line = (ptrdiff_t)(-(uintptr_t)d->value % 64 / size);
    for (int k = 0; k < d->count; k++)
        d->at[k].first = to_line + k * d->stride;
    return true;
}

bool diagonals_fill(diagonals *d, const sparse *a, bool is_narrow)
{
    if (diagonals_allocate(d, is_narrow))
        diagonals_refill(d, a);
    return d->value != NULL;
}

bool diagonals_can_solve(const diagonals *d)
{
    for (int k = 0; k < d->count; k++)
        if (distance(&d->at[k]) > 1 && distance(&d->at[k]) < LONGEST_PACK)
            return false;
    return true;
}

/* Gives s the diagonals that lie within the matrix in that row, and shrinks it to the rows around
 * that have the same. list holds them, with the adjacent one last. */
static void limit_strip(const diagonals *d, ptrdiff_t row, strip *s, band *list)
{
    for (int k = 0; k < d->count; k++) {
        const band own = d->at[k];
        const band t = s->conjugate ? (band){own.first - own.offset, -own.offset} : own;
        const ptrdiff_t edge = t.offset < 0 ? -t.offset : d->n - t.offset; /* it enters or leaves */
        if (edge <= row && edge > s->begin)
            s->begin = edge;
        if (edge > row && edge < s->end)
            s->end = edge;
        if (row + t.offset < 0 || row + t.offset >= d->n)
            continue;
        if (s->kind != STRIP_PRODUCT && distance(&t) == 1) {
            list[MAX_DIAGONALS] = t;
            s->adjacent = list + MAX_DIAGONALS;
        } else {
            list[s->count++] = t;
        }
    }
}

void diagonals_run(const diagonals *d, strip job)
{
    band list[MAX_DIAGONALS + 1];
    const bool backward = job.kind == STRIP_BACKWARD;
    job.diagonals = list;
    job.value = d->value;
    job.is_narrow = d->is_narrow;
    while (job.begin < job.end) {
        strip s = job;
        limit_strip(d, backward ? job.end - 1 : job.begin, &s, list);
        strip_run(&s);
        if (backward)
            job.end = s.begin;
        else
            job.begin = s.end;
    }
}
