/* Folds the half product H into the links of the coarse level. An entry below the diagonal goes to
 * its link as it is, and one above as its adjoint. The diagonal follows from the sums of the rows.
 */
#include "kit/precond/multigrid/scalar/galerkin.h"

#include "kit/precond/multigrid/scalar/coarse_border.h"
#include "kit/precond/multigrid/scalar/half_product.h"

#include <string.h>

/* An entry of H above the diagonal. */
typedef struct {
    krc_int column, link;
} upper_place;

struct galerkin_plan {
    krc_int *start; /* of each row's upper entries */
    upper_place *upper;
    half_row room;
    ghost_weight *ghost_rows;
};

SPECIALISED link_value rounded(lanes a)
{
    return (link_value){{(narrow)lane(a, 0), (narrow)lane(a, 1)}};
}

/* Adds entry m of a block of H to its link. */
SPECIALISED void add_lower(link_value *link, link_value entry, ptrdiff_t m)
{
    link[m].of[0] += entry.of[0];
    link[m].of[1] += entry.of[1];
}

SPECIALISED void add_upper(link_value *link, link_value entry, ptrdiff_t m, ptrdiff_t b)
{
    add_lower(link, (link_value){{CONJ(entry.of[1]), CONJ(entry.of[0])}}, m % b * b + m / b);
}

/* PᵀA P 1 = PᵀA e, where e is 1 at the nodes that are in an aggregate. This turns A 1 into A e. */
static void drop_links_to_the_rest(const link_matrix *fine, const prolongation *p)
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
                    fine->sum[i * area + m] -= of[0];
                else
                    fine->sum[j * area + m % b * b + m / b] -= CONJ(of[1]);
            }
        }
}

static void drop_outer_links_to_the_rest(const link_matrix *fine, const ghost_weight *ghost_rows)
{
    const border *const o = &fine->border;
    const ptrdiff_t area = (ptrdiff_t)matrix_area(fine);
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++)
        for (ptrdiff_t k = o->start[*i] * area; k < o->start[*i + 1] * area; k++)
            if (ghost_rows[(ptrdiff_t)o->column[k / area] * MAX_WEIGHTS].value == 0)
                fine->sum[*i * area + k % area] -= o->v.link[k].of[PRIMAL];
}

/* Adds Pᵀ A e to the coarse sums. Most sums of a differential operator are zero. */
static void restrict_sums(link_matrix *coarse, const link_matrix *fine, const prolongation *p)
{
    const ptrdiff_t area = (ptrdiff_t)matrix_area(fine), width = p->width;
    if (p->leaves_out)
        drop_links_to_the_rest(fine, p);
    for (ptrdiff_t m = 0; m < area; m++)
        for (ptrdiff_t i = 0; i < fine->links.n; i++) {
            const wide sum = fine->sum[i * area + m];
            for (const weight *e = p->rows + i * width; sum != 0 && e < p->rows + (i + 1) * width;
                 e++)
                if (e->node < p->coarse) {
                    wide *const total = coarse->sum + e->node * area + m;
                    *total = unless_negligible(*total + e->value * sum, wide_magnitude(*total));
                }
        }
}

/* Once the rank's own part of the product is in the links. */
static void complete(link_matrix *coarse, const galerkin_plan *plan, const link_matrix *fine,
                     const prolongation *p)
{
    coarse_border_fill(coarse, plan->ghost_rows, fine, p);
    drop_outer_links_to_the_rest(fine, plan->ghost_rows);
    restrict_sums(coarse, fine, p);
    krci_halo_add(&p->halo, (double *)coarse->sum, matrix_area(coarse) * (1 + IS_COMPLEX));
    matrix_complete(coarse);
}

/* H as it grows. */
typedef struct {
    sparse pattern;
    link_value *value;
    size_t room;
    krc_int *listed; /* for each coarse node, one more than the last row that reached it */
} half_matrix;

static int make_room(half_matrix *h, size_t count, size_t area)
{
    if (count <= h->room)
        return KRC_OK;
    if (count > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    h->room = 2 * count;
    krc_int *column = array_resized(h->pattern.column, h->room, sizeof *column);
    if (column)
        h->pattern.column = column;
    link_value *value = array_resized(h->value, h->room, area * sizeof *value);
    if (value)
        h->value = value;
    return column && value ? KRC_OK : KRC_KIT_NO_MEMORY;
}

/* Lists the row's columns, but for the diagonal, and takes its values. */
static void append_row(half_matrix *h, const half_row *w, const prolongation *p, krc_int row,
                       krc_int reached, ptrdiff_t area)
{
    const ptrdiff_t width = p->width, begin = h->pattern.start[row];
    krc_int *const column = h->pattern.column, *const listed = h->listed;
    ptrdiff_t end = begin;
    listed[row] = row + 1;
    for (krc_int j = p->coarse; j < p->coarse + SPARE_NODES; j++)
        listed[j] = row + 1;
    for (krc_int k = 1; k <= reached; k++)
        for (ptrdiff_t e = w->reached[k] * width, last = e + width; e < last; e++) {
            const krc_int j = column[end] = p->rows[e].node;
            end += listed[j] <= row;
            listed[j] = row + 1;
        }
    for (ptrdiff_t k = begin; k < end; k++)
        for (ptrdiff_t m = 0; m < area; m++)
            h->value[k * area + m] = rounded(half_row_take(w, column[k], area, m));
    h->pattern.start[row + 1] = (krc_int)end;
}

static int multiply(half_matrix *h, const half_row *w, const link_matrix *fine,
                    const prolongation *p, size_t limit)
{
    const size_t n = (size_t)p->coarse, area = matrix_area(fine);
    h->room = link_count(&fine->links) + n;
    h->pattern = (sparse){p->coarse, p->coarse, 1, .start = array_zeroed(n + 1, sizeof(krc_int)),
                          .column = array_new(h->room, sizeof(krc_int))};
    h->value = array_new(h->room, area * sizeof *h->value);
    h->listed = array_zeroed(n + SPARE_NODES, sizeof *h->listed);
    if (!h->pattern.start || !h->pattern.column || !h->value || !h->listed)
        return KRC_KIT_NO_MEMORY;

    half_row_clear(w, fine, p);
    for (krc_int row = 0; row < p->coarse; row++) {
        const size_t count = (size_t)h->pattern.start[row];
        const krc_int reached = half_row_multiply(w, fine, p, row);
        const int status = make_room(h, count + (size_t)reached * (size_t)p->width, area);
        if (status != KRC_OK || count > limit)
            return status != KRC_OK ? status : KRC_PC_FILL_LIMIT;
        append_row(h, w, p, row, reached, (ptrdiff_t)area);
    }
    return KRC_OK;
}

/* Gives H zeros for the links that other ranks add to. */
static int widen(half_matrix *h, const border *o, size_t area)
{
    krc_int *const start = h->pattern.start;
    krc_int shift = first_inner(o, o->halo.own) - first_inner(o, 0);
    const int status = make_room(h, (size_t)start[h->pattern.nrows] + (size_t)shift, area);
    for (krc_int i = h->pattern.nrows; status == KRC_OK && i-- > 0;) {
        const krc_int added = i < o->halo.own ? first_inner(o, i + 1) - first_inner(o, i) : 0;
        const size_t from = (size_t)start[i], length = (size_t)start[i + 1] - from;
        start[i + 1] += shift;
        const size_t to = from + (size_t)(shift -= added);
        memmove(h->pattern.column + to, h->pattern.column + from, length * sizeof(krc_int));
        memmove(h->value + to * area, h->value + from * area, length * area * sizeof *h->value);
        memset(h->value + (to + length) * area, 0, (size_t)added * area * sizeof *h->value);
        for (krc_int k = 0; k < added; k++)
            h->pattern.column[to + length + (size_t)k] = o->column[first_inner(o, i) + k];
    }
    return status;
}

static int find_links(link_matrix *coarse, const half_matrix *h, const prolongation *p)
{
    links_free(&coarse->links);
    const int status = links_of_rows(&coarse->links, &h->pattern, coarse->block == 1);
    coarse->links.n = p->owner.own;
    return status;
}

/* Adds H to the links, and notes where its upper entries went. */
static int fold(link_matrix *coarse, galerkin_plan *plan, const half_matrix *h)
{
    const sparse *half = &h->pattern;
    const ptrdiff_t b = coarse->block, area = b * b;
    plan->start = array_zeroed((size_t)half->nrows + 1, sizeof *plan->start);
    plan->upper = array_new((size_t)coarse->links.start[half->nrows], sizeof *plan->upper);
    if (!plan->start || !plan->upper)
        return KRC_KIT_NO_MEMORY;

    krc_int count = 0;
    for (krc_int i = 0; i < half->nrows; plan->start[++i] = count)
        for (ptrdiff_t k = half->start[i]; k < half->start[i + 1]; k++) {
            const upper_place at = {half->column[k], coarse->links.place[k]};
            for (ptrdiff_t m = 0; m < area; m++)
                if (at.column > i)
                    add_upper(coarse->v.link + at.link * area, h->value[k * area + m], m, b);
                else
                    add_lower(coarse->v.link + at.link * area, h->value[k * area + m], m);
            if (at.column > i)
                plan->upper[count++] = at;
        }
    free(coarse->links.place);
    coarse->links.place = NULL;
    upper_place *shorter = array_resized(plan->upper, (size_t)count, sizeof *shorter);
    if (shorter)
        plan->upper = shorter;
    return KRC_OK;
}

int galerkin_build(link_matrix *coarse, galerkin_plan **plan, const link_matrix *fine,
                   const prolongation *p, size_t limit)
{
    const ranks *const all = ranks_of(&fine->border);
    half_matrix h = {0};
    half_row room;
    *coarse = (link_matrix){.block = fine->block};
    *plan = calloc(1, sizeof **plan);
    int status = half_row_allocate(&room, fine, p) == KRC_OK && *plan
                     ? multiply(&h, &room, fine, p, limit)
                     : KRC_KIT_NO_MEMORY;
    half_row_free(&room);
    if (status == KRC_OK)
        status = find_links(coarse, &h, p);
    ghost_weight *ghost_rows = NULL;
    status = coarse_border_create(coarse, &ghost_rows, fine, p, status);
    if (status == KRC_OK && h.pattern.start && coarse->border.has_inner &&
        (status = widen(&h, &coarse->border, matrix_area(coarse))) == KRC_OK)
        status = find_links(coarse, &h, p);
    if ((status = matrix_allocate(coarse, all, status)) == KRC_OK && *plan) {
        matrix_clear(coarse);
        status = ranks_agree(all, fold(coarse, *plan, &h));
    }
    sparse_free(&h.pattern);
    free(h.value);
    free(h.listed);
    if (!*plan || status != KRC_OK) {
        free(ghost_rows);
        return status;
    }
    (*plan)->ghost_rows = ghost_rows;
    complete(coarse, *plan, fine, p);
    return KRC_OK;
}

int galerkin_reserve(galerkin_plan *plan, const link_matrix *fine, const prolongation *p)
{
    return half_row_allocate(&plan->room, fine, p);
}

/* For scalars the two long arrays fit in the levels' first vectors, which are idle now and whose
 * memory is already there. Touching new pages would make the first refill half as long again. */
static half_row room_for(const galerkin_plan *plan, const link_matrix *fine,
                         const link_matrix *coarse)
{
    half_row w = plan->room;
    if (fine->block == 1) {
        w.slot = (krc_int *)fine->vectors;
        w.coarse_sums = (lanes *)coarse->vectors;
    }
    return w;
}

SPECIALISED void refill_rows(link_matrix *coarse, const galerkin_plan *plan,
                             const link_matrix *fine, const prolongation *p, ptrdiff_t b)
{
    const half_row w = room_for(plan, fine, coarse);
    const link_pattern links = coarse->links;
    link_value *const link = coarse->v.link;
    const ptrdiff_t area = b * b;
    half_row_clear(&w, fine, p);
    for (krc_int i = 0; i < links.extent; i++) {
        half_row_multiply(&w, fine, p, i);
        for (ptrdiff_t k = links.start[i]; k < links.start[i + 1]; k++)
            for (ptrdiff_t m = 0; m < area; m++)
                add_lower(link + k * area, rounded(half_row_take(&w, links.column[k], area, m)), m);
        for (const upper_place *e = plan->upper + plan->start[i];
             e < plan->upper + plan->start[i + 1]; e++)
            for (ptrdiff_t m = 0; m < area; m++)
                add_upper(link + e->link * area, rounded(half_row_take(&w, e->column, area, m)), m,
                          b);
    }
}

void galerkin_refill(link_matrix *coarse, const galerkin_plan *plan, const link_matrix *fine,
                     const prolongation *p)
{
    matrix_clear(coarse);
    if (coarse->block == 1)
        refill_rows(coarse, plan, fine, p, 1);
    else
        refill_rows(coarse, plan, fine, p, coarse->block);
    complete(coarse, plan, fine, p);
}

void galerkin_free(galerkin_plan *plan)
{
    if (!plan)
        return;
    free(plan->start);
    free(plan->upper);
    free(plan->ghost_rows);
    half_row_free(&plan->room);
    free(plan);
}
