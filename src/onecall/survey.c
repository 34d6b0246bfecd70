#include "onecall/survey.h"

#include <string.h>

/* Enough rows to see the convection of a flow, and few beside the smallest solve. */
enum { SAMPLES = 12 };

/* A longer row is left out of the sample, for which it would take quadratic time. */
enum { LONGEST_SAMPLE = 200 };

/* No row changes its size by this factor in an outer iteration that only refines the flow. */
static const double JUMP = 4;

int survey_create(survey *f, krc_int n)
{
    *f = (survey){
        .size = {array_zeroed((size_t)n, sizeof(real)), array_new((size_t)n, sizeof(real))}};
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

/* Rows are summed in groups, so that the loops over a stencil's diagonals vectorise. The diagonals
 * are padded with zeros to a whole group. */
enum { GROUP = 8 };

typedef struct row_sums {
    double size[GROUP];
    wide sum[GROUP];
    scalar diagonal[GROUP];
} row_sums;

static row_sums sum_diagonals(const diagonals *d, krc_int first)
{
    row_sums r = {{0}, {0}, {0}};
    for (int k = 0; k < d->count; k++) {
        const scalar *const value = (const scalar *)d->value + d->at[k].first + first;
#pragma GCC unroll 8
        for (int i = 0; i < GROUP; i++) {
            r.size[i] += magnitude(value[i]);
            r.sum[i] += value[i];
        }
        if (d->at[k].offset == 0)
            memcpy(r.diagonal, value, sizeof r.diagonal);
    }
    return r;
}

static row_sums sum_rows(const csr *a, krc_int first, int count)
{
    row_sums r = {{0}, {0}, {0}};
    for (int i = 0; i < count; i++) {
        scalar diagonal = 0;
        wide sum = 0;
        double size = 0;
        for (cursor e = row_of(a, first + i); next_entry(&e);) {
            diagonal += e.column == first + i ? *e.value : 0;
            sum += *e.value;
            size += magnitude(*e.value);
        }
        r.size[i] = size;
        r.sum[i] = sum;
        r.diagonal[i] = diagonal;
    }
    return r;
}

static void read_rows(survey *f, const csr *a)
{
    const diagonals *const bands = &a->fast.bands;
    krc_int positive = 0, negative = 0, unbalanced = 0, balanced = 0;
    bool has_jumped = false;
    for (krc_int first = 0, n = csr_nrows(a), count; first < n; first += count) {
        count = n - first < GROUP ? n - first : GROUP;
        const row_sums r =
            bands->value ? sum_diagonals(bands, first) : sum_rows(a, first, (int)count);
        real *const size = f->size[PRIMAL] + first;
        for (krc_int i = 0; i < count; i++) {
            const double sum = IS_COMPLEX ? modulus(r.sum[i]) : fabs(real_part(r.sum[i]));
            const bool cancels = sum <= CANCELLED * r.size[i];
            has_jumped |= (r.size[i] > JUMP * size[i]) | (size[i] > JUMP * r.size[i]);
            size[i] = r.size[i] < REAL_MAX ? (real)r.size[i] : REAL_MAX;
            positive += real_part(r.diagonal[i]) > 0;
            negative += real_part(r.diagonal[i]) < 0;
            balanced += cancels;
            unbalanced += !cancels & (r.size[i] > magnitude(r.diagonal[i]));
        }
    }
    f->positive = positive;
    f->negative = negative;
    f->unbalanced = unbalanced;
    f->balanced = balanced;
    f->has_jumped = has_jumped;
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
    f->spread[PRIMAL] = spread_of(f->size[PRIMAL], csr_nrows(a));
    f->spread[ADJOINT] = 0;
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
