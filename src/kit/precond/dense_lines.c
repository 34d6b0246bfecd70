#include "kit/precond/dense_lines.h"

#include "kit/matrix/fields.h"
#include "kit/matrix/survey.h"
#include "kit/precond/triangular/pivot.h"

/* In a smaller matrix even quadratic time is short. */
enum { LEAST_ORDER = 2000 };

/* The block that a dense line would fill is larger than A, and the line is far from a usual one. */
static bool find_lines(dense_lines *b, const sparse *a, krc_int *in_column)
{
    const double entries = (double)sparse_entries(a);
    const double dense = fmax(sqrt(entries), 10 * entries / (double)a->nrows);
    for (krc_int k = 0; k < sparse_count(a); k++)
        in_column[a->column[k] - a->base]++;
    for (krc_int i = 0; i < a->nrows; i++)
        if ((double)(a->start[i + 1] - a->start[i]) > dense || (double)in_column[i] > dense) {
            if (b->count == MOST_DENSE_LINES)
                return false;
            b->line[b->count++] = i;
        }
    return b->count > 0;
}

/* The filler is a power of two, so that its part in M⁻¹ can be taken out again exactly. */
static void copy_inner(dense_lines *b, const csr *a)
{
    sparse *const k = &b->rows;
    krc_int usual = k->nrows / 2, count = 0;
    while (b->is_dense[usual])
        usual++;
    const double centre = real_part(entry_at(&a->rows, usual, usual));
    b->filler = isnormal(centre) ? (real)copysign(ldexp(1, ilogb(centre)), centre) : 1;
    for (krc_int i = 0; i < k->nrows; i++) {
        for (cursor e = row_of(&a->rows, i); !b->is_dense[i] && next_entry(&e);)
            if (!b->is_dense[e.column]) {
                k->column[count] = e.column;
                k->value[count++] = *e.value;
            }
        if (b->is_dense[i]) {
            k->column[count] = i;
            k->value[count++] = b->filler;
        }
        k->start[i + 1] = count;
    }
}

int dense_lines_create(dense_lines **b, const csr *a)
{
    const krc_int n = csr_nrows(a);
    dense_lines found = {0};
    *b = NULL;
    if (n < LEAST_ORDER || n != csr_ncols(a) || a->rows.block > 1 || a->fast.bands.value ||
        a->product.ranks || is_flow(a))
        return KRC_OK;
    krc_int *const in_column = array_zeroed(n, sizeof *in_column);
    const bool has_lines = in_column && find_lines(&found, &a->rows, in_column);
    free(in_column);
    if (!has_lines)
        return KRC_OK;

    dense_lines *const made = *b = malloc(sizeof *made);
    if (!made)
        return KRC_KIT_NO_MEMORY;
    *made = found;
    made->is_dense = array_zeroed(n, sizeof *made->is_dense);
    made->room = array_new(n, sizeof(scalar));
    for (int k = PRIMAL; k <= ADJOINT; k++)
        made->vectors[k] = array_new(n, (size_t)found.count * sizeof(scalar));
    if (!made->is_dense || !made->room || !made->vectors[PRIMAL] || !made->vectors[ADJOINT] ||
        sparse_allocate(&made->rows, n, n, 1, sparse_entries(&a->rows)) != KRC_OK)
        return KRC_KIT_NO_MEMORY;
    for (krc_int p = 0; p < found.count; p++)
        made->is_dense[found.line[p]] = true;
    copy_inner(made, a);
    const sparse *const k = &made->rows;
    const int status = PUBLIC(krc_csr_wrap)(&made->inner, n, n, 0, k->start, k->column, k->value);
    if (status != KRC_OK ||
        PUBLIC(krc_csr_prepare)(made->inner, a->threads > 0 ? a->threads : 1) != KRC_OK)
        return KRC_KIT_NO_MEMORY;
    return survey_reserve(made->inner);
}

void dense_lines_free(dense_lines *b)
{
    if (!b)
        return;
    PUBLIC(krc_csr_free)(b->inner);
    sparse_free(&b->rows);
    free(b->is_dense);
    free(b->room);
    free(b->vectors[PRIMAL]);
    free(b->vectors[ADJOINT]);
    free(b);
}

void dense_lines_update(dense_lines *b, const csr *a)
{
    copy_inner(b, a);
    csr_read_again(b->inner);
}

static scalar *vector_of(const dense_lines *b, int k, krc_int p)
{
    return b->vectors[k] + (size_t)p * (size_t)b->rows.nrows;
}

static void find_vector(dense_lines *b, const csr *a, int k, krc_int p)
{
    scalar *const u = memset(vector_of(b, k, p), 0, (size_t)b->rows.nrows * sizeof *u);
    if (!b->m->recipe.definite) {
        u[b->line[p]] = -1;
        operator_apply(&a->product, k, u, b->room);
        for (krc_int q = 0; q < b->count; q++)
            b->room[b->line[q]] = 0;
        b->m->operations->apply(b->m, KRC_PC_WHOLE, one_operand(k, b->room, u));
    }
    for (krc_int q = 0; q < b->count; q++)
        u[b->line[q]] = p == q;
}

void dense_lines_complete(dense_lines *b, const csr *a, const preconditioner *m)
{
    scalar schur[MOST_DENSE_LINES * MOST_DENSE_LINES] = {0};
    const size_t area = (size_t)b->count * (size_t)b->count;
    b->m = m;
    for (krc_int q = 0; q < b->count; q++) {
        find_vector(b, a, PRIMAL, q);
        find_vector(b, a, ADJOINT, q);
        operator_apply(&a->product, PRIMAL, vector_of(b, PRIMAL, q), b->room);
        for (krc_int p = 0; p < b->count; p++) {
            const scalar entry = b->room[b->line[p]];
            schur[p * b->count + q] = !m->recipe.definite ? entry
                                      : p == q            ? (real)modulus(entry)
                                                          : 0;
        }
    }
    memcpy(b->inverse, schur, area * sizeof *schur);
    const double size = largest_of(schur, area, 0);
    (void)pivot_invert(&(pivots){.repair = true}, 0, b->count, b->inverse, schur,
                       size > 0 ? size : fabs(b->filler));
}

/* M⁻¹v + U S⁻¹Vᴴv, where U and V are the two sets of vectors. */
static void apply(const linear_operator *self, operands v)
{
    const dense_lines *const b = self->data;
    const real filler = b->m->recipe.definite ? (real)fabs(b->filler) : b->filler;
    b->m->operations->apply(b->m, KRC_PC_WHOLE, v);
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        wide along[MOST_DENSE_LINES];
        for (krc_int p = 0; p < b->count && v.out[k]; p++) {
            along[p] = operator_dot(self, k, vector_of(b, !k, p), v.in[k]);
            v.out[k][b->line[p]] -= v.in[k][b->line[p]] / filler;
        }
        for (krc_int p = 0; p < b->count && v.out[k]; p++) {
            const scalar *const u = vector_of(b, k, p);
            wide factor = 0;
            for (krc_int q = 0; q < b->count; q++)
                factor += along[q] * (k == PRIMAL ? b->inverse[p * b->count + q]
                                                  : CONJ(b->inverse[q * b->count + p]));
            for (krc_int i = 0; i < b->rows.nrows; i++)
                v.out[k][i] += times((scalar)factor, u[i]);
        }
    }
}

static void copy(const linear_operator *self, operands v)
{
    apply_identity(self->data, KRC_PC_M2, v);
}

void dense_lines_wrap(dense_lines *b, linear_operator inverse[3])
{
    inverse[0].apply = inverse[1].apply = apply;
    inverse[0].data = inverse[1].data = b;
    inverse[2].apply = copy;
}
