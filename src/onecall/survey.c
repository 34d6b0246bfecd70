#include "onecall/survey.h"

#include <string.h>

/* Enough rows to see the convection of a flow, and few beside the smallest solve. */
enum { SAMPLES = 12 };

/* A longer row is left out of the sample, for which it would take quadratic time. */
enum { LONGEST_SAMPLE = 200 };

/* No row changes its size by this factor in an outer iteration that only refines the flow. */
static const real JUMP = 4;

/* Rows are read in groups, so that the loops vectorise. A stencil's diagonals and the sizes are
 * padded with zeros to a whole group. */
enum { GROUP = 8 };

int survey_create(survey *f, krc_int n)
{
    const size_t padded = (size_t)n + GROUP;
    *f = (survey){.size = {array_zeroed(padded, sizeof(real)), array_new((size_t)n, sizeof(real))}};
    return f->size[PRIMAL] && f->size[ADJOINT] ? KRC_OK : KRC_KIT_NO_MEMORY;
}

void survey_free(survey *f)
{
    free(f->size[PRIMAL]);
    free(f->size[ADJOINT]);
}

static double spread_of(const real *size, krc_int n)
{
    real least = REAL_MAX, most = 0;
    for (krc_int i = 0; i < n; i++) {
        most = size[i] > most ? size[i] : most;
        least = size[i] > 0 && size[i] < least ? size[i] : least;
    }
    return fmax((double)most / least, 1);
}

typedef struct row_group {
    real size[GROUP], diagonal[GROUP];
} row_group;

static void read_diagonals(const diagonals *d, krc_int first, row_group *restrict g)
{
    real size[GROUP] = {0};
    for (int k = 0; k < d->count; k++) {
        const scalar *const value = (const scalar *)d->value + d->at[k].first + first;
#pragma GCC unroll 8
        for (int i = 0; i < GROUP; i++)
            size[i] += (real)magnitude(value[i]);
        for (int i = 0; i < GROUP && d->at[k].offset == 0; i++)
            g->diagonal[i] = (real)real_part(value[i]);
    }
    memcpy(g->size, size, sizeof size);
}

static void read_entries(const csr *a, krc_int first, row_group *g)
{
    for (krc_int i = first; i < csr_nrows(a) && i - first < GROUP; i++) {
        scalar diagonal = 0;
        real size = 0;
        for (cursor e = row_of(a, i); next_entry(&e);) {
            diagonal += e.column == i ? *e.value : 0;
            size += (real)magnitude(*e.value);
        }
        g->size[i - first] = size;
        g->diagonal[i - first] = (real)real_part(diagonal);
    }
}

/* What the groups show, for each place in a group. */
typedef struct tally {
    real least[GROUP], most[GROUP], jump[GROUP];
    double positive[GROUP], negative[GROUP];
} tally;

static void add_group(tally *restrict t, const row_group *restrict g, real *restrict kept)
{
    for (int i = 0; i < GROUP; i++) {
        const real size = g->size[i] < REAL_MAX ? g->size[i] : REAL_MAX;
        const real high = size > kept[i] ? size : kept[i], low = size < kept[i] ? size : kept[i];
        const real jump = high - JUMP * low, counted = size > 0 ? size : REAL_MAX;
        kept[i] = size;
        t->jump[i] = jump > t->jump[i] ? jump : t->jump[i];
        t->most[i] = size > t->most[i] ? size : t->most[i];
        t->least[i] = counted < t->least[i] ? counted : t->least[i];
        t->positive[i] += g->diagonal[i] > 0 ? 1 : 0;
        t->negative[i] += g->diagonal[i] < 0 ? 1 : 0;
    }
}

static void read_rows(survey *f, const csr *a)
{
    tally t = {.jump = {0}};
    for (int i = 0; i < GROUP; i++)
        t.least[i] = REAL_MAX;
    for (int64_t first = 0; first < csr_nrows(a); first += GROUP) {
        row_group g = {{0}, {0}};
        if (a->fast.bands.value)
            read_diagonals(&a->fast.bands, (krc_int)first, &g);
        else
            read_entries(a, (krc_int)first, &g);
        add_group(&t, &g, f->size[PRIMAL] + first);
    }

    double least = REAL_MAX, most = 0;
    *f = (survey){.size = {f->size[PRIMAL], f->size[ADJOINT]}};
    for (int i = 0; i < GROUP; i++) {
        least = fmin(least, t.least[i]);
        most = fmax(most, t.most[i]);
        f->positive += (krc_int)t.positive[i];
        f->negative += (krc_int)t.negative[i];
        f->has_jumped |= t.jump[i] > 0;
    }
    f->spread[PRIMAL] = fmax(most / least, 1);
}

bool survey_is_closed(const survey *f, const csr *a)
{
    bool any_cancels = false;
    for (krc_int i = 0, n = csr_nrows(a); i < n; i++) {
        wide sum = 0;
        bool couples = false;
        for (cursor e = row_of(a, i); next_entry(&e);) {
            sum += *e.value;
            couples |= e.column != i && *e.value != 0;
        }
        const bool cancels = modulus(sum) <= CANCELLED * f->size[PRIMAL][i];
        if (couples && !cancels)
            return false;
        any_cancels |= cancels;
    }
    return any_cancels;
}

static bool sample_is_hermitian(const csr *a)
{
    const krc_int n = csr_nrows(a);
    for (int k = 1; k <= SAMPLES && n > 0; k++) {
        const krc_int i = sampled_row(n, k);
        cursor e = row_of(a, i);
        if ((double)(e.end - e.next) * (double)a->rows.block > LONGEST_SAMPLE)
            continue;
        while (next_entry(&e)) {
            const scalar here = a->rows.sorted ? *e.value : entry_at(a, i, e.column);
            const scalar there = CONJ(entry_at(a, e.column, i));
            if (here != there && magnitude(here - there) > CANCELLED * magnitude(entry_at(a, i, i)))
                return false;
        }
    }
    return true;
}

/* The usual symmetric stencil has the same bits on both sides, which is quickly seen. */
static bool diagonals_are_mirrored(const diagonals *d)
{
    if (!d->value || IS_COMPLEX)
        return false;
    const scalar *const value = d->value;
    for (int k = 0; k < (d->count + 1) / 2; k++) {
        const band lower = d->at[k], upper = d->at[d->count - 1 - k];
        if (lower.offset != -upper.offset ||
            (upper.offset > 0 && memcmp(value + lower.first + upper.offset, value + upper.first,
                                        (size_t)(d->n - upper.offset) * sizeof *value) != 0))
            return false;
    }
    return true;
}

/* A v and Aᴴv agree in every row, for a vector that no asymmetry could hide from. */
static bool is_hermitian(const survey *f, csr *a, scalar *const scratch[3])
{
    const size_t n = equations(a, PRIMAL);
    scalar *const v = scratch[0], *const av = scratch[1], *const atv = scratch[2];
    for (size_t i = 0; i < n; i++)
        v[i] = rough_value(i);
    PUBLIC(krc_csr_multiply_pair)(a, v, av, v, atv);
    bool agree = true;
    for (size_t i = 0; i < n; i++)
        agree &= magnitude(av[i] - atv[i]) <= CANCELLED * f->size[PRIMAL][i];
    return agree;
}

void survey_take(survey *f, csr *a, scalar *const scratch[3])
{
    read_rows(f, a);
    f->hermitian = diagonals_are_mirrored(&a->fast.bands) ||
                   (sample_is_hermitian(a) && is_hermitian(f, a, scratch));
}

static void read_columns(survey *f, const csr *a)
{
    const krc_int n = csr_nrows(a);
    real *const size = memset(f->size[ADJOINT], 0, (size_t)n * sizeof(real));
    for (krc_int i = 0; i < n; i++)
        for (cursor e = row_of(a, i); next_entry(&e);)
            size[e.column] += (real)magnitude(*e.value);
    for (krc_int j = 0; j < n; j++)
        size[j] = size[j] < REAL_MAX ? size[j] : REAL_MAX;
    f->spread[ADJOINT] = spread_of(size, n);
}

const real *survey_sizes(survey *f, const csr *a, int k)
{
    if (k == PRIMAL || f->hermitian)
        return f->size[PRIMAL];
    if (f->spread[ADJOINT] == 0)
        read_columns(f, a);
    return f->size[ADJOINT];
}

double survey_spread(survey *f, const csr *a, int k)
{
    return survey_sizes(f, a, k) == f->size[PRIMAL] ? f->spread[PRIMAL] : f->spread[ADJOINT];
}
