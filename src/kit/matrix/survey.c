#include "kit/matrix/survey.h"
#include "kernels/cpu.h"

#include <string.h>

/* So many entries, with their vectors, no longer stay in the cache. */
static const double MANY_ENTRIES = 2e5;

/* A longer row is left out of the sample for symmetry, for which it would take quadratic time. */
enum { LONGEST_SAMPLE = 200 };

/* No row changes its size by this factor in an outer iteration that only refines the flow. */
static const real JUMP = 4;

/* Rows are read in groups, so that the loops vectorise. A stencil's diagonals and the sizes are
 * padded with zeros to a whole group. */
enum { GROUP = IS_COMPLEX ? 8 : 16, AHEAD = 8 * GROUP };

const facts *survey_shape(csr *a)
{
    facts *const f = &a->known.found;
    if (group_is_due(a, SHAPE)) {
        f->rows = a->product.global_length[PRIMAL];
        f->columns = a->product.global_length[ADJOINT];
        f->entries = ranks_sum(a->product.ranks, (double)csr_entries(a));
        f->is_square = f->rows == f->columns;
        f->is_spread = a->product.ranks != NULL;
        f->is_large = f->entries >= MANY_ENTRIES;
    }
    return f;
}

int survey_reserve(csr *a)
{
    real **const size = a->known.size;
    for (int k = PRIMAL; k <= ADJOINT; k++)
        size[k] = size[k] ? size[k] : array_zeroed(a->product.length[k] + GROUP, sizeof(real));
    return ranks_agree(a->product.ranks,
                       size[PRIMAL] && size[ADJOINT] ? KRC_OK : KRC_KIT_NO_MEMORY);
}

/* Gives the largest on all ranks. */
static double note_spread(csr *a, int k, double least, double most)
{
    double extremes[] = {most, -least};
    ranks_reduce(a->product.ranks, BY_MAXIMUM, extremes, 2);
    a->known.found.spread[k] = fmax(extremes[0] / -extremes[1], 1);
    return extremes[0];
}

/* What the groups show, for each place in a group. */
typedef struct tally {
    real least[GROUP], most[GROUP], jump[GROUP];
    double positive[GROUP], negative[GROUP];
} tally;

SPECIALISED void add_group(tally *restrict t, const real *restrict sum,
                           const scalar *restrict diagonal, real *restrict kept)
{
    for (int i = 0; i < GROUP; i++) {
        const real size = sum[i] < REAL_MAX ? sum[i] : REAL_MAX;
        const real high = size > kept[i] ? size : kept[i], low = size < kept[i] ? size : kept[i];
        const real jump = high - JUMP * low, counted = size > 0 ? size : REAL_MAX;
        kept[i] = size;
        t->jump[i] = jump > t->jump[i] ? jump : t->jump[i];
        t->most[i] = size > t->most[i] ? size : t->most[i];
        t->least[i] = counted < t->least[i] ? counted : t->least[i];
        t->positive[i] += real_part(diagonal[i]) > 0 ? 1 : 0;
        t->negative[i] += real_part(diagonal[i]) < 0 ? 1 : 0;
    }
}

static void read_entries(const csr *a, tally *t)
{
    for (int64_t first = 0; first < csr_nrows(a); first += GROUP) {
        real size[GROUP] = {0};
        scalar diagonal[GROUP] = {0};
        for (krc_int i = (krc_int)first; i < csr_nrows(a) && i - first < GROUP; i++) {
            scalar centre = 0;
            real sum = 0;
            for (cursor e = row_of(&a->rows, i); next_entry(&e);) {
                centre += e.column == i ? *e.value : 0;
                sum += (real)magnitude(*e.value);
            }
            size[i - first] = sum + (real)outer_size(&a->border, i, PRIMAL);
            diagonal[i - first] = centre;
        }
        add_group(t, size, diagonal, a->known.size[PRIMAL] + first);
    }
}

SPECIALISED void read_diagonals(const csr *a, const scalar *main_diagonal, tally *t)
{
    const diagonals *const d = &a->fast.bands;
    const border *const b = &a->border;
    size_t next = 0;
    krc_int listed = 0;
    for (ptrdiff_t first = 0; first < d->n; first += GROUP) {
        real sum[GROUP] = {0}, size[GROUP];
        for (int k = 0; k < d->count; k++) {
            const scalar *const value = (const scalar *)d->value + d->at[k].first + first;
            prefetch(value + AHEAD);
            prefetch(value + AHEAD + GROUP / 2);
#pragma GCC unroll 16
            for (int i = 0; i < GROUP; i++)
                sum[i] += (real)magnitude(value[i]);
        }
        memcpy(size, sum, sizeof size);
        for (; next < a->fast.stray_count && a->fast.strays[next].row < first + GROUP; next++)
            size[a->fast.strays[next].row - first] +=
                (real)magnitude(a->rows.value[a->fast.strays[next].slot]);
        for (; listed < b->nodes && b->node[listed] < first + GROUP; listed++)
            size[b->node[listed] - first] += (real)outer_size(b, b->node[listed], PRIMAL);
        add_group(t, size, main_diagonal + first, a->known.size[PRIMAL] + first);
    }
}

#ifdef HAVE_X86_KERNELS
TARGET_AVX2 static void read_diagonals_avx2(const csr *a, const scalar *main_diagonal, tally *t)
{
    read_diagonals(a, main_diagonal, t);
}
#endif

static void read_rows(csr *a)
{
    const scalar *const main_diagonal =
        a->fast.bands.value ? diagonals_at(&a->fast.bands, 0) : NULL;
    tally t = {.jump = {0}};
    for (int i = 0; i < GROUP; i++)
        t.least[i] = REAL_MAX;
    if (!main_diagonal)
        read_entries(a, &t);
#ifdef HAVE_X86_KERNELS
    else if (cpu_best_kernels() != KRC_PORTABLE)
        read_diagonals_avx2(a, main_diagonal, &t);
#endif
    else
        read_diagonals(a, main_diagonal, &t);

    double least = REAL_MAX, most = 0, count[3] = {0};
    for (int i = 0; i < GROUP; i++) {
        least = t.least[i] < least ? t.least[i] : least;
        most = larger(t.most[i], most);
        count[0] += t.positive[i];
        count[1] += t.negative[i];
        count[2] += t.jump[i] > 0;
    }
    ranks_reduce(a->product.ranks, BY_SUM, count, 3);
    facts *const f = &a->known.found;
    f->positive = count[0];
    f->negative = count[1];
    f->jumps += count[2] > 0;
    f->largest = note_spread(a, PRIMAL, least, most);
}

static void read_columns(csr *a)
{
    const krc_int n = csr_nrows(a);
    real *const size = memset(a->known.size[ADJOINT], 0, (size_t)n * sizeof(real));
    real least = REAL_MAX, most = 0;
    for (krc_int i = 0; i < n; i++)
        for (cursor e = row_of(&a->rows, i); next_entry(&e);)
            size[e.column] += (real)magnitude(*e.value);
    for (krc_int j = 0; j < n; j++) {
        size[j] += (real)outer_size(&a->border, j, ADJOINT);
        size[j] = size[j] < REAL_MAX ? size[j] : REAL_MAX;
        most = size[j] > most ? size[j] : most;
        least = size[j] > 0 && size[j] < least ? size[j] : least;
    }
    note_spread(a, ADJOINT, least, most);
}

const real *survey_sizes(csr *a, int k)
{
    facts *const f = &a->known.found;
    if (k == ADJOINT && a->known.groups & SYMMETRY && f->is_hermitian) {
        f->spread[ADJOINT] = f->spread[PRIMAL];
        k = PRIMAL;
    }
    if (group_is_due(a, k == PRIMAL ? ROW_SIZES : COLUMN_SIZES))
        (k == PRIMAL ? read_rows : read_columns)(a);
    return a->known.size[k];
}

static void watch_rows(watched_rows *w, const csr *a)
{
    *w = (watched_rows){.size = {0}};
    for (int k = 0; k < WATCHED_ROWS && csr_nrows(a) > 0; k++)
        for (cursor e = row_of(&a->rows, sampled_row(csr_nrows(a), k + 1)); next_entry(&e);) {
            const wide term = rough_value((size_t)e.column) * *e.value;
            w->re[k] += real_part(term);
            w->im[k] += imaginary_part(term);
            w->size[k] += magnitude(*e.value);
        }
    ranks_reduce(a->product.ranks, BY_SUM, (double *)w, sizeof *w / sizeof(double));
}

static bool is_long(const sparse *a, krc_int i)
{
    const cursor e = row_of(a, i);
    return (double)(e.end - e.next) * (double)a->block > LONGEST_SAMPLE;
}

/* Enough rows to see the convection of a flow. */
static bool sample_is_hermitian(const sparse *a)
{
    const krc_int n = a->nrows * a->block;
    for (int k = 1; k <= WATCHED_ROWS && n > 0; k++) {
        const krc_int i = sampled_row(n, k);
        if (is_long(a, i))
            continue;
        for (cursor e = row_of(a, i); next_entry(&e);) {
            const scalar here = a->sorted ? *e.value : entry_at(a, i, e.column);
            const scalar there = CONJ(entry_at(a, e.column, i));
            if (here != there && magnitude(here - there) > ZERO_SUM * magnitude(entry_at(a, i, i)))
                return false;
        }
    }
    return true;
}

/* The usual symmetric stencil has been folded, or can be. */
static bool is_mirrored(csr *a)
{
    prepared *const p = &a->fast;
    const bool is_folded = diagonals_fold(&p->bands);
    for (size_t k = 0; k < outer_count(&a->border); k++)
        if (!are_equal_but_for_rounding(a->border.v.link[k].of[PRIMAL],
                                        a->border.v.link[k].of[ADJOINT]))
            return false;
    for (size_t k = 0; k < p->stray_count && is_folded; k++) {
        const stray e = p->strays[k];
        if (!a->rows.sorted || is_long(&a->rows, e.column) ||
            !are_equal_but_for_rounding(a->rows.value[e.slot], entry_at(&a->rows, e.column, e.row)))
            return false;
    }
    return is_folded || csr_nrows(a) == 0;
}

/* A v and Aᴴv agree in every row, for a vector that no asymmetry could hide from. */
static bool is_hermitian(csr *a, scalar *const scratch[3])
{
    const ranks *const all = a->product.ranks;
    const size_t n = a->product.length[PRIMAL];
    if (on_every_rank(all, is_mirrored(a)))
        return true;
    if (!on_every_rank(all, sample_is_hermitian(&a->rows)))
        return false;
    scalar *const v = scratch[0], *const av = scratch[1], *const atv = scratch[2];
    for (size_t i = 0; i < n; i++)
        v[i] = rough_entry(all, i);
    a->product.apply(&a->product, (operands){{v, v}, {av, atv}});
    bool agree = true;
    for (size_t i = 0; i < n; i++)
        agree &= magnitude(av[i] - atv[i]) <= 2 * ZERO_SUM * a->known.size[PRIMAL][i];
    return on_every_rank(all, agree);
}

const facts *survey_rows(csr *a, scalar *const scratch[3])
{
    facts *const f = &a->known.found;
    if (survey_shape(a)->is_square && group_is_due(a, SYMMETRY)) {
        survey_sizes(a, PRIMAL);
        watch_rows(&f->watched, a);
        f->is_hermitian = is_hermitian(a, scratch);
    }
    return f;
}

bool rows_sum_to_zero(const csr *a)
{
    bool any = false, all = true;
    for (krc_int i = 0; i < csr_nrows(a) && all; i++) { /* an open end may be the last row */
        const row_summary r = summarise_equation(a, (i > 0 ? i : csr_nrows(a)) - 1);
        const bool cancels = modulus(r.sum) <= ZERO_SUM * row_size(&r);
        all = cancels || r.links == 0;
        any |= cancels;
    }
    return on_every_rank(a->product.ranks, all) && on_some_rank(a->product.ranks, any);
}

void find_rounding(const csr *a, int k, const scalar *x, scalar *noise)
{
    const border *const b = &a->border;
    memset(noise, 0, a->product.length[k] * sizeof *noise);
    for (const krc_int *i = b->node; i && i < b->node + b->nodes; i++) /* a ghost is like its x_i */
        noise[*i] = (real)(EPSILON * outer_size(b, *i, k) * magnitude(x[*i]));
    for (krc_int i = 0; i < csr_nrows(a); i++)
        for (cursor e = row_of(&a->rows, i); next_entry(&e);)
            noise[k == PRIMAL ? i : e.column] +=
                (real)(EPSILON * magnitude(*e.value) * magnitude(x[k == PRIMAL ? e.column : i]));
}
