#include "onecall/survey.h"

#include <string.h>

/* Enough rows to see the convection of a flow, and few beside the smallest solve. */
enum { SAMPLES = 12 };

/* A longer row is left out of the sample, for which it would take quadratic time. */
enum { LONGEST_SAMPLE = 200 };

int survey_create(survey *f, krc_int n)
{
    *f = (survey){.size = {array_new((size_t)n, sizeof(real)), array_new((size_t)n, sizeof(real))}};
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

static void read_rows(survey *f, const csr *a)
{
    krc_int positive = 0, negative = 0, unbalanced = 0, balanced = 0;
    for (krc_int i = 0, n = csr_nrows(a); i < n; i++) {
        scalar diagonal = 0;
        wide sum = 0;
        double size = 0;
        for (cursor e = row_of(a, i); next_entry(&e);) {
            diagonal += e.column == i ? *e.value : 0;
            sum += *e.value;
            size += magnitude(*e.value);
        }
        const bool cancels = (IS_COMPLEX ? modulus(sum) : fabs(real_part(sum))) <= CANCELLED * size;
        f->size[PRIMAL][i] = size < REAL_MAX ? (real)size : REAL_MAX;
        positive += real_part(diagonal) > 0;
        negative += real_part(diagonal) < 0;
        balanced += cancels;
        unbalanced += !cancels && size > magnitude(diagonal);
    }
    f->positive = positive;
    f->negative = negative;
    f->unbalanced = unbalanced;
    f->balanced = balanced;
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
    f->hermitian = sample_is_hermitian(a) && is_hermitian(f, a, scratch);
}

bool survey_seems_current(const survey *f, const csr *a)
{
    return !f->hermitian || sample_is_hermitian(a);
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
