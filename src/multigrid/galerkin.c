/* With A = L + D + U, the half product H = Pᵀ(L + D/2) P is formed for A and for Aᴴ at once, in two
 * lanes. PᵀA P is the first plus the adjoint of the second. A row of H is made in two stages, first
 * Pᵀ(L + D/2) and then its product with P, so no matrix is stored in between. */
#include "multigrid/galerkin.h"

#define SYSTEMS 2
#include "multigrid/lanes.h"

/* Between rows, slot and both arrays of sums are zero. */
typedef struct {
    const level *fine;
    prolongation p;
    krc_int *slot;      /* for each fine node, its place from 1 in the next two */
    krc_int *reached;   /* the fine nodes in the row of Pᵀ(L + D/2) */
    lanes *fine_sums;   /* their blocks */
    lanes *coarse_sums; /* the row of H, with a block for each coarse node */
} row_product;

static bool product_start(row_product *w, const level *fine, const prolongation *p)
{
    const link_pattern *links = &fine->links;
    const size_t block = level_area(fine) * sizeof(lanes);
    size_t longest_row = 0, longest_column = 0;
    for (krc_int i = 0; i < links->n; i++)
        if ((size_t)(links->start[i + 1] - links->start[i]) > longest_row)
            longest_row = (size_t)(links->start[i + 1] - links->start[i]);
    for (krc_int j = 0; j < p->coarse; j++)
        if ((size_t)(p->start[j + 1] - p->start[j]) > longest_column)
            longest_column = (size_t)(p->start[j + 1] - p->start[j]);
    const size_t most =
        (size_t)fmin((double)links->n, (double)(longest_row + 1) * (double)longest_column) + 1;

    *w = (row_product){.fine = fine,
                       .p = *p,
                       .slot = array_zeroed((size_t)links->n, sizeof *w->slot),
                       .reached = array_new(most, sizeof *w->reached),
                       .fine_sums = array_zeroed(most, block),
                       .coarse_sums = array_zeroed((size_t)p->coarse + SPARE_NODES, block)};
    return w->slot && w->reached && w->fine_sums && w->coarse_sums;
}

static void product_end(row_product *w)
{
    free(w->slot);
    free(w->reached);
    free(w->fine_sums);
    free(w->coarse_sums);
}

/* The first stage. Gives the number of fine nodes reached. */
SPECIALISED krc_int restrict_rows(const row_product *w, krc_int row, ptrdiff_t b)
{
    const weight *const column = w->p.columns + w->p.start[row];
    const krc_int length = w->p.start[row + 1] - w->p.start[row];
    const krc_int *const start = w->fine->links.start, *const linked = w->fine->links.column;
    const link_value *const link = w->fine->v.link;
    krc_int *const slot = w->slot, *const reached = w->reached;
    lanes *const sums = w->fine_sums;
    const ptrdiff_t area = b * b;

    for (krc_int e = 0; e < length; e++) {
        const wide *const d = w->fine->v.diagonal + column[e].node * area;
        reached[e + 1] = column[e].node;
        slot[column[e].node] = e + 1;
        for (ptrdiff_t m = 0; m < area; m++)
            sums[(e + 1) * area + m] =
                scaled(column[e].value / 2, lanes_of(d[m], CONJ(d[m % b * b + m / b]), 0));
    }
    krc_int count = length;
    for (krc_int e = 0; e < length; e++) {
        const double value = column[e].value;
        for (ptrdiff_t k = start[column[e].node], end = start[column[e].node + 1]; k < end; k++) {
            const krc_int j = linked[k], is_new = slot[j] == 0;
            reached[count + 1] = j;
            count += is_new;
            const krc_int to = slot[j] |= count & -is_new; /* without a branch to mispredict */
            for (ptrdiff_t m = 0; m < area; m++)
                sums[to * area + m] =
                    plus(sums[to * area + m], scaled(value, lower_entry(link + k * area + m, 0)));
        }
    }
    return count;
}

SPECIALISED void prolong_rows(const row_product *w, krc_int count, ptrdiff_t area, ptrdiff_t width)
{
    lanes *const sums = w->coarse_sums;
    for (ptrdiff_t k = 1; k <= count; k++) {
        const weight *const row = w->p.rows + w->reached[k] * width;
        w->slot[w->reached[k]] = 0;
        for (ptrdiff_t m = 0; m < area; m++) {
            const lanes entry = w->fine_sums[k * area + m];
            w->fine_sums[k * area + m] = no_lanes();
#pragma GCC unroll 4
            for (ptrdiff_t e = 0; e < width; e++)
                sums[row[e].node * area + m] =
                    plus(sums[row[e].node * area + m], scaled(row[e].value, entry));
        }
    }
}

/* Adds that row of H to coarse_sums. Gives the number of fine nodes reached. */
static krc_int multiply_row(const row_product *w, krc_int row)
{
    const ptrdiff_t b = w->fine->block;
    const krc_int count = b == 1 ? restrict_rows(w, row, 1) : restrict_rows(w, row, b);
    if (b == 1)
        WITH_WIDTH(w->p.width, prolong_rows, w, count, 1);
    else
        prolong_rows(w, count, b * b, w->p.width);
    return count;
}

/* Moves a block of the row out of coarse_sums. */
SPECIALISED void take_block(const row_product *w, krc_int j, ptrdiff_t area, link_value *to)
{
    for (ptrdiff_t m = 0; m < area; m++) {
        const lanes sum = w->coarse_sums[j * area + m];
        w->coarse_sums[j * area + m] = no_lanes();
        to[m] = (link_value){{(narrow)lane(sum, 0), (narrow)lane(sum, 1)}};
    }
}

/* The diagonal is left out of H, since it follows from the sums. */
static void clear_diagonal(const row_product *w, krc_int row)
{
    const size_t area = level_area(w->fine);
    for (size_t m = 0; m < area; m++)
        w->coarse_sums[row * area + m] = no_lanes();
}

/* Adds entry (i, j) of H to its link. Above the diagonal it is the link's adjoint. */
SPECIALISED void add_to_link(link_value *link, const link_value *entry, bool is_upper, ptrdiff_t b)
{
    for (ptrdiff_t r = 0; r < b; r++)
        for (ptrdiff_t c = 0; c < b; c++) {
            narrow *const to = link[is_upper ? c * b + r : r * b + c].of;
            const narrow *const of = entry[r * b + c].of;
            to[is_upper] += is_upper ? CONJ(of[0]) : of[0];
            to[!is_upper] += is_upper ? CONJ(of[1]) : of[1];
        }
}

/* PᵀA P 1 = PᵀA e, where e is 1 at the nodes that are in an aggregate. This turns A 1 into A e. */
static void drop_outer_links(const level *fine, const prolongation *p, wide *sum)
{
    const link_pattern *links = &fine->links;
    const ptrdiff_t b = fine->block, area = b * b, width = p->width;
    for (ptrdiff_t i = 0; i < links->n; i++)
        for (ptrdiff_t k = links->start[i]; k < links->start[i + 1]; k++) {
            const ptrdiff_t j = links->column[k];
            const bool has_i = p->rows[i * width].value != 0, has_j = p->rows[j * width].value != 0;
            for (ptrdiff_t m = 0; has_i != has_j && m < area; m++) {
                const narrow *const of = fine->v.link[k * area + m].of;
                if (has_i)
                    sum[i * area + m] -= of[0];
                else
                    sum[j * area + m % b * b + m / b] -= CONJ(of[1]);
            }
        }
}

static void complete(level *coarse, const level *fine, const prolongation *p)
{
    const size_t area = level_area(fine);
    if (p->leaves_out)
        drop_outer_links(fine, p, fine->v.sum);
    for (krc_int j = 0; j < p->coarse; j++)
        for (size_t m = 0; m < area; m++) {
            wide sum = 0;
            double size = 0;
            for (const weight *e = p->columns + p->start[j]; e < p->columns + p->start[j + 1];
                 e++) {
                const wide term = e->value * fine->v.sum[e->node * area + m];
                sum += term;
                size += wide_magnitude(term);
            }
            coarse->v.sum[j * area + m] = wide_magnitude(sum) <= NEGLIGIBLE_SUM * size ? 0 : sum;
        }
    level_complete(coarse);
}

/* H as it grows. */
typedef struct {
    sparse *pattern;
    link_value *value;
    size_t room;
    krc_int *listed; /* for each coarse node, one more than the last row that reached it */
} growing_rows;

static int make_room(growing_rows *h, size_t count, size_t area)
{
    if (count <= h->room)
        return KRC_OK;
    if (count > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    h->room = 2 * count;
    krc_int *column = array_resized(h->pattern->column, h->room, sizeof *column);
    if (column)
        h->pattern->column = column;
    link_value *value = array_resized(h->value, h->room, area * sizeof *value);
    if (value)
        h->value = value;
    return column && value ? KRC_OK : KRC_KIT_NO_MEMORY;
}

static int append_row(growing_rows *h, const row_product *w, krc_int row)
{
    const krc_int count = multiply_row(w, row), begin = h->pattern->start[row];
    const ptrdiff_t area = (ptrdiff_t)level_area(w->fine), width = w->p.width;
    const int status = make_room(h, (size_t)begin + (size_t)(count * width), (size_t)area);
    if (status != KRC_OK)
        return status;

    krc_int *const column = h->pattern->column, *const listed = h->listed, end = begin;
    listed[row] = row + 1;
    for (krc_int j = w->p.coarse; j < w->p.coarse + SPARE_NODES; j++)
        listed[j] = row + 1;
    for (krc_int k = 1; k <= count; k++)
        for (ptrdiff_t e = w->reached[k] * width, last = e + width; e < last; e++) {
            const krc_int j = column[end] = w->p.rows[e].node;
            end += listed[j] <= row;
            listed[j] = row + 1;
        }
    for (krc_int k = begin; k < end; k++)
        take_block(w, column[k], area, h->value + k * area);
    clear_diagonal(w, row);
    h->pattern->start[row + 1] = end;
    return KRC_OK;
}

SPECIALISED void fold(level *coarse, const growing_rows *h, ptrdiff_t b)
{
    const sparse *half = h->pattern;
    for (krc_int i = 0; i < half->nrows; i++)
        for (ptrdiff_t k = half->start[i]; k < half->start[i + 1]; k++)
            add_to_link(coarse->v.link + coarse->links.place[k] * b * b, h->value + k * b * b,
                        half->column[k] > i, b);
}

int galerkin_build(level *coarse, sparse *half, const level *fine, const prolongation *p,
                   size_t limit)
{
    const size_t n = (size_t)p->coarse, area = level_area(fine);
    const size_t guess = link_count(&fine->links) + n;
    *coarse = (level){.block = fine->block};
    *half = (sparse){p->coarse, p->coarse, 1, .start = array_zeroed(n + 1, sizeof *half->start),
                     .column = array_new(guess, sizeof *half->column)};
    growing_rows h = {half, array_new(guess, area * sizeof *h.value), guess,
                      array_zeroed(n + SPARE_NODES, sizeof *h.listed)};
    row_product w;
    const bool has_room =
        product_start(&w, fine, p) && half->start && half->column && h.value && h.listed;
    int status = has_room ? KRC_OK : KRC_KIT_NO_MEMORY;
    for (krc_int row = 0; row < p->coarse && status == KRC_OK; row++)
        status = (size_t)half->start[row] > limit ? KRC_PC_FILL_LIMIT : append_row(&h, &w, row);
    product_end(&w);
    free(h.listed);

    if (status == KRC_OK) {
        krc_int *shorter = array_resized(half->column, (size_t)sparse_count(half), sizeof *shorter);
        half->column = shorter ? shorter : half->column;
        status = links_of_rows(&coarse->links, half);
    }
    if (status == KRC_OK)
        status = level_allocate(coarse);
    if (status == KRC_OK) {
        if (area == 1)
            fold(coarse, &h, 1);
        else
            fold(coarse, &h, coarse->block);
        complete(coarse, fine, p);
    }
    free(h.value);
    return status;
}

SPECIALISED void refill_rows(level *coarse, const sparse *half, const row_product *w, ptrdiff_t b,
                             link_value *entry)
{
    for (krc_int i = 0; i < half->nrows; i++) {
        multiply_row(w, i);
        for (ptrdiff_t k = half->start[i]; k < half->start[i + 1]; k++) {
            take_block(w, half->column[k], b * b, entry);
            add_to_link(coarse->v.link + coarse->links.place[k] * b * b, entry, half->column[k] > i,
                        b);
        }
        clear_diagonal(w, i);
    }
}

int galerkin_refill(level *coarse, const sparse *half, const level *fine, const prolongation *p)
{
    row_product w;
    link_value single, *block = array_new(level_area(fine), sizeof *block);
    const bool has_room = product_start(&w, fine, p) && block && level_allocate(coarse) == KRC_OK;
    if (has_room && coarse->block == 1)
        refill_rows(coarse, half, &w, 1, &single);
    else if (has_room)
        refill_rows(coarse, half, &w, coarse->block, block);
    if (has_room)
        complete(coarse, fine, p);
    product_end(&w);
    free(block);
    return has_room ? KRC_OK : KRC_KIT_NO_MEMORY;
}
