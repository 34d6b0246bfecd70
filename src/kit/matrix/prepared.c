/* Chooses how a matrix is stored for its products, and shares its rows among threads. */
#include "kit/matrix/prepared.h"
#include "kernels/team.h"
#include "kit/matrix/blocked.h"

#include <string.h>

/* Places for each entry, beyond which the sample that found the blocks was misleading. */
static const double MOST_PADDING = 1.6;

/* The share of the entries that may be strays. Each costs as much as several in a diagonal. */
static const double MOST_STRAYS = 0.1;

/* Full blocks are read where they lie. Others are copied, with their zeros. */
static void group_blocks(sparse *blocks, const sparse *a, krc_int b)
{
    if (blocks_pattern(blocks, a, b) != KRC_OK || sparse_entries(blocks) == sparse_entries(a))
        return;
    if ((double)sparse_entries(blocks) <= MOST_PADDING * (double)sparse_entries(a))
        blocks->value = array_new(sparse_entries(blocks), sizeof *blocks->value);
    if (!blocks->value)
        sparse_free(blocks);
}

/* The kernels take blocks by rows. */
static void transpose_blocks(sparse *blocks, const sparse *a)
{
    if (sparse_allocate(blocks, a->nrows, a->ncols, a->block, sparse_count(a)) != KRC_OK)
        return;
    blocks->sorted = a->sorted;
    for (krc_int row = 0; row <= a->nrows; row++)
        blocks->start[row] = a->start[row] - a->base;
    for (krc_int k = 0; k < sparse_count(a); k++)
        blocks->column[k] = a->column[k] - a->base;
}

static void fill_blocks(sparse *blocks, const sparse *a)
{
    const size_t area = block_area(blocks);
    if (a->block > 1)
        for (krc_int k = 0; k < sparse_count(a); k++)
            sparse_read_block(a, k, blocks->value + k * area);
    else
        for (krc_int row = 0; row < blocks->nrows; row++)
            blocks_read_row(blocks, a, row, blocks->value + blocks->start[row] * area);
}

/* The rows from begin that bring the count of blocks up to goal. */
static row_share share_from(const sparse *a, krc_int begin, size_t goal, bool is_last)
{
    krc_int end = begin, low = a->ncols, high = 0;
    while (end < a->nrows && (is_last || (size_t)(a->start[end] - a->base) < goal))
        end++;
    for (krc_int k = a->start[begin] - a->base; k < a->start[end] - a->base; k++) {
        const krc_int j = a->column[k] - a->base;
        low = j < low ? j : low;
        high = j >= high ? j + 1 : high;
    }
    if (begin == 0 || high == 0)
        low = 0;
    return (row_share){begin, end, (size_t)low * a->block, (size_t)high * a->block, NULL};
}

static void free_shares(prepared *p)
{
    for (int k = 0; k < p->parts && p->shares; k++)
        free(p->shares[k].sum);
    free(p->shares);
    p->shares = NULL;
}

static void share_rows(prepared *p, const sparse *a)
{
    p->shares = array_zeroed(p->parts, sizeof *p->shares);
    for (int k = 0; k < p->parts && p->shares; k++) {
        row_share *s = &p->shares[k];
        *s = share_from(a, k ? s[-1].end : 0, team_share(sparse_count(a), p->parts, k + 1),
                        k + 1 == p->parts);
        if (k > 0 && !(s->sum = array_new(s->high, sizeof *s->sum))) /* touched from low only */
            free_shares(p);
    }
}

/* Lists the entries that the bands lack. False if they are too many. */
static bool find_strays(prepared *p, const sparse *a)
{
    const size_t most = (size_t)(MOST_STRAYS * (double)sparse_count(a));
    const diagonals *const d = &p->bands;
    if (!(p->strays = array_new(most, sizeof *p->strays)))
        return false;
    for (krc_int i = 0; i < a->nrows;) {
        const size_t before = p->stray_count;
        for (krc_int k = a->start[i] - a->base, next = 0; k < a->start[i + 1] - a->base; k++) {
            const krc_int j = a->column[k] - a->base;
            const bool is_next = next < d->count && d->at[next].offset == j - i;
            const krc_int found = is_next ? next : diagonals_index(d, j - i);
            if (found < 0 && p->stray_count == most)
                return false;
            if (found < 0)
                p->strays[p->stray_count++] = (stray){i, j, k};
            else
                next = found + 1;
        }
        i += p->stray_count > before ? 1 : rows_alike(a, i, a->nrows - i);
    }
    return true;
}

static void drop_strays(prepared *p)
{
    free(p->strays);
    p->strays = NULL;
    p->stray_count = 0;
}

bool prepared_take_bands(prepared *p, const sparse *a)
{
    diagonals *const d = &p->bands;
    const bool suits = (!d->is_partial || find_strays(p, a)) && diagonals_allocate(d, false);
    d->is_partial = p->stray_count > 0;
    if (!suits || !d->is_partial)
        drop_strays(p);
    p->parts = p->parts > 0 ? p->parts : 1;
    return suits;
}

void prepared_free(prepared *p)
{
    free_shares(p);
    free(p->bands.value);
    drop_strays(p);
    sparse_free(&p->blocks);
    memset(p, 0, sizeof *p);
}

void prepared_choose(prepared *p, const sparse *a, krc_int threads)
{
    const krc_int b = blocks_find(a);
    prepared_free(p);
    p->parts = team_size(sparse_entries(a), threads);

    if (b > a->block)
        group_blocks(&p->blocks, a, b);
    else if (b > 1 && a->by_columns)
        transpose_blocks(&p->blocks, a);
    else if (!(diagonals_find_full(&p->bands, a) && prepared_take_bands(p, a)) &&
             diagonals_find(&p->bands, a))
        prepared_take_bands(p, a);
    prepared_refill(p, a);
    if (p->parts > 1 && !p->bands.value)
        share_rows(p, p->blocks.start ? &p->blocks : a);
}

void prepared_refill(prepared *p, const sparse *a)
{
    if (p->bands.value)
        diagonals_refill(&p->bands, a);
    else if (p->blocks.value)
        fill_blocks(&p->blocks, a);
}
