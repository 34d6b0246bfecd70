/* The values of the finest level. */
#include "kit/precond/multigrid/scalar/finest.h"

enum { SCALE_SAMPLES = 256 };

/* A row whose other entries are below this share of its diagonal fixes its unknown. */
static const double FIXING = 1e-3;

/* The links of a dominated row may exceed its diagonal by the rounding of single precision. Its
 * size is within the range, which leaves room for the sums of the coarse levels. */
static const double SLACK = 1e-6, RANGE = 1e24;

/* Only rows with links count, since a Dirichlet row has any scale. If a sample has none, all rows
 * are read. */
static wide choose_factor(const csr *a, bool definite)
{
    const krc_int n = a->rows.nrows;
    double largest = 0;
    wide phases = 0;
    for (int is_sample = n > SCALE_SAMPLES; is_sample >= 0 && largest == 0; is_sample--)
        for (krc_int k = 0; k < (is_sample ? SCALE_SAMPLES : n); k++) {
            const row_summary r =
                summarise_equation(a, (is_sample ? sampled_row(n, (int)k) : k) * a->rows.block);
            largest = larger(largest, r.largest_link);
            phases += r.links > 0 && r.centre != 0 ? r.centre / modulus(r.centre) : 0;
        }
    largest = ranks_max(a->product.ranks, largest);
    ranks_reduce(a->product.ranks, BY_SUM, (double *)&phases, 1 + IS_COMPLEX);

    const double size = largest >= DBL_MIN ? ldexp(1, -ilogb(largest)) : 1;
    if (definite || phases == 0)
        return real_part(phases) < 0 ? -size : size;
    return size * (CONJ(phases) / modulus(phases));
}

/* Where a stencil keeps an entry j − i from the diagonal, in narrow values from its row's first.
 * The answer for the same place in the row before is tried first. */
typedef struct {
    ptrdiff_t offset, place;
} stencil_place;

static stencil_place locate(const link_pattern *p, ptrdiff_t offset)
{
    const ptrdiff_t slot = stencil_slot(p, offset < 0 ? -offset : offset);
    return (stencil_place){offset, offset < 0 ? 2 * slot : 2 * (offset * p->width + slot) + 1};
}

/* A row without links is solved whatever its sign, but a definite M needs that one too. */
static inline bool has_wrong_sign(wide centre, bool has_links, bool definite)
{
    return real_part(centre) < 0 && (has_links || definite);
}

/* Notes what a row's diagonal entry and the size of its links tell. */
static inline void judge_row(reading *found, ptrdiff_t row, wide centre, double links,
                             bool definite)
{
    if (links <= FIXING * wide_magnitude(centre))
        found->fixed = found->fixed * 0x9e3779b97f4a7c15U + (uint64_t)row + 1;
    found->is_wrong |= has_wrong_sign(centre, links > 0, definite);
}

/* Gives the level's border the outer entries of a row that lie in column c of their blocks. */
static void read_outer(const border *level, const border *given, ptrdiff_t row, ptrdiff_t c,
                       wide factor, wide *sum, double *size)
{
    for (krc_int k = given->start[row]; k < given->start[row + 1]; k++) {
        if (index_in(outer_name(given, k)) % level->block != c)
            continue;
        const wide entry = wide_times(factor, given->v.link[k].of[PRIMAL]);
        border_give(level, (size_t)k, row % level->block, c, (entry_pair){{entry}});
        *sum += entry;
        *size += wide_magnitude(entry);
    }
}

/* Adds A to zeroed values, which are taken as an array of narrow ones. */
SPECIALISED reading read_rows(const link_matrix *l, const csr *whole, ptrdiff_t b, bool is_stencil,
                              bool definite, const double *scale)
{
    const sparse a = whole->rows;
    const krc_int *const outer = whole->border.start;
    enum { REMEMBERED = 2 * MAX_STENCIL };
    stencil_place last[REMEMBERED] = {{0}};
    const krc_int *const place = l->links.place;
    narrow *const value = (narrow *)l->v.link;
    reading found = {.factor = choose_factor(whole, definite), .bad_row = -1};

    for (ptrdiff_t row = 0; row < a.nrows * b; row++) {
        const ptrdiff_t i = row / b, r = row % b, begin = a.start[i] - a.base;
        const ptrdiff_t end = a.start[i + 1] - a.base, own = 2 * i * l->links.width;
        const wide factor = scale ? scale[row] * found.factor : found.factor;
        wide centre = 0;
        double links = 0;
        for (ptrdiff_t c = 0; c < b; c++) {
            wide sum = 0;
            double size = 0;
            if (outer && outer[row + 1] > outer[row]) {
                wide outer_sum = 0;
                double outer_links = 0;
                read_outer(&l->border, &whole->border, row, c, factor, &outer_sum, &outer_links);
                sum = outer_sum;
                size = outer_links;
            }
            for (ptrdiff_t k = begin; k < end; k++) {
                const ptrdiff_t offset = a.column[k] - a.base - i;
                const wide entry = wide_times(factor, entry_of(&a, k, r, c, b));
                sum += entry;
                if (offset == 0) {
                    centre += c == r ? entry : 0;
                    continue;
                }
                size += wide_magnitude(entry);
                stencil_place *const known = &last[(size_t)(k - begin) % REMEMBERED];
                if (is_stencil && known->offset != offset)
                    *known = locate(&l->links, offset);
                const ptrdiff_t within = offset < 0 ? r * b + c : c * b + r;
                value[is_stencil ? own + known->place
                                 : 2 * (place[k] * b * b + within) + (offset > 0)] +=
                    (narrow)(offset < 0 ? entry : CONJ(entry));
            }
            l->sum[row * b + c] = unless_negligible(sum, size);
            links += size;
        }
        if (b == 1 && centre == 0 && links > 0 && found.bad_row < 0)
            found.bad_row = (krc_int)row;
        judge_row(&found, row, centre, links, definite);
    }
    return found;
}

bool finest_is_safe(const csr *a, bool definite, const double *scale, const reading *old)
{
    const sparse rows = a->rows;
    reading found = {.factor = choose_factor(a, definite)};
    bool is_safe = rows.block == 1;
    for (ptrdiff_t i = 0; i < rows.nrows && is_safe; i++) {
        wide centre = 0;
        double links = outer_size(&a->border, i, PRIMAL);
        for (ptrdiff_t k = rows.start[i] - rows.base; k < rows.start[i + 1] - rows.base; k++)
            if (rows.column[k] - rows.base == i)
                centre += rows.value[k];
            else
                links += wide_magnitude(rows.value[k]);
        const wide factor = scale ? scale[i] * found.factor : found.factor;
        centre = wide_times(factor, centre);
        links *= wide_magnitude(factor);
        judge_row(&found, i, centre, links, definite);
        const double size = wide_magnitude(centre);
        is_safe =
            links <= (1 + SLACK) * fabs(real_part(centre)) && size < RANGE && size > 1 / RANGE;
    }
    return is_safe && !found.is_wrong && found.fixed == old->fixed;
}

void finest_find_signs(const csr *whole, bool definite, wide factor, double *scale)
{
    const sparse *const a = &whole->rows;
    for (ptrdiff_t b = a->block, row = 0; row < a->nrows * b; row++) {
        const ptrdiff_t i = row / b;
        wide centre = 0;
        bool has_links = outer_size(&whole->border, row, PRIMAL) > 0;
        for (ptrdiff_t k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++)
            for (ptrdiff_t c = 0; c < b; c++) {
                const wide entry = wide_times(factor, entry_of(a, k, row % b, c, b));
                centre += a->column[k] - a->base == i && c == row % b ? entry : 0;
                has_links |= a->column[k] - a->base != i && entry != 0;
            }
        scale[row] *= has_wrong_sign(centre, has_links, definite) ? -1 : 1;
    }
}

/* Each link becomes the mean of its two entries, and the rows keep their sums. A link that goes one
 * way only, as to a Dirichlet row, is left out, and the diagonal stays. */
static void make_hermitian(link_matrix *l)
{
    const link_pattern *p = &l->links;
    const ptrdiff_t b = l->block;
    for (ptrdiff_t i = 0; i < p->n; i++)
        for (ptrdiff_t k = p->start[i] * b * b; k < p->start[i + 1] * b * b; k++) {
            narrow *const of = l->v.link[k].of;
            if (of[0] == of[1])
                continue;
            const ptrdiff_t j = p->column[k / (b * b)], r = k / b % b, c = k % b;
            const bool is_one_way = of[0] == 0 || of[1] == 0;
            if (is_one_way) {
                l->sum[(i * b + r) * b + c] -= of[0];
                l->sum[(j * b + c) * b + r] -= CONJ(of[1]);
            }
            of[0] = of[1] = is_one_way ? 0 : (of[0] + of[1]) / 2;
        }
}

/* The same for the border. */
static void make_outer_hermitian(const link_matrix *l)
{
    const border *const o = &l->border;
    const ptrdiff_t area = (ptrdiff_t)matrix_area(l);
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++)
        for (ptrdiff_t k = o->start[*i] * area; k < o->start[*i + 1] * area; k++) {
            wide *const of = o->v.link[k].of;
            const bool is_one_way = of[0] == 0 || of[1] == 0;
            l->sum[*i * area + k % area] -= is_one_way ? of[0] : 0;
            of[0] = of[1] = is_one_way ? 0 : (of[0] + of[1]) / 2;
        }
}

int finest_create_pattern(link_matrix *l, const csr *a, int status)
{
    const ranks *const all = a->product.ranks;
    const border *const given = &a->border;
    const krc_int b = l->block = a->rows.block;
    link_ends *const ends = array_new(outer_count(given), sizeof *ends);
    for (const krc_int *i = given->node; ends && i && i < given->node + given->nodes; i++)
        for (krc_int k = given->start[*i]; k < given->start[*i + 1]; k++) {
            const node_name ghost = outer_name(given, k);
            ends[k] = (link_ends){name_on(own_rank(all), *i / b),
                                  name_on(rank_in(ghost), index_in(ghost) / b)};
        }
    if (status == KRC_OK)
        status = ends ? links_of_matrix(&l->links, &a->rows) : KRC_KIT_NO_MEMORY;
    status = border_create(&l->border, all, a->rows.nrows, b, ends, outer_count(given), status);
    free(ends);
    return matrix_allocate(l, all, status);
}

int finest_read(link_matrix *l, const csr *a, bool definite, const double *scale, reading *found)
{
    matrix_clear(l);
    *found = l->links.width  ? read_rows(l, a, 1, true, definite, scale)
             : l->block == 1 ? read_rows(l, a, 1, false, definite, scale)
                             : read_rows(l, a, l->block, false, definite, scale);
    border_collect(&l->border);
    found->is_wrong = on_some_rank(a->product.ranks, found->is_wrong);
    if (on_some_rank(a->product.ranks, found->bad_row >= 0))
        return KRC_PC_ZERO_PIVOT;
    if (definite) {
        make_hermitian(l);
        make_outer_hermitian(l);
    }
    matrix_complete(l);
    return KRC_OK;
}
