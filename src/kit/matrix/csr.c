/* A matrix handle: making one from rows, triplets or MSR, updating it, multiplying and freeing. */
#include "kit/matrix/csr.h"
#include "kernels/traps.h"
#include "kit/matrix/own_block.h"

#include <string.h>

int csr_check_shape(krc_int nrows, krc_int ncols, krc_int block, krc_int base)
{
    if (nrows < 0 || ncols < 0)
        return KRC_CSR_BAD_SIZE;
    if (base != 0 && base != 1)
        return KRC_CSR_BAD_BASE;
    return block < 1 || block > MAX_BLOCK ? KRC_CSR_BAD_BLOCK : KRC_OK;
}

static bool in_range(krc_int index, krc_int base, krc_int count)
{
    return index >= base && index - base < count;
}

static int check_starts(const sparse *a)
{
    if (!a->start)
        return KRC_NULL_ARGUMENT;
    if (a->start[0] != a->base)
        return KRC_CSR_BAD_START;
    for (krc_int i = 0; i < a->nrows; i++)
        if (a->start[i + 1] < a->start[i])
            return KRC_CSR_BAD_START;
    return sparse_count(a) > 0 && (!a->column || !a->value) ? KRC_NULL_ARGUMENT : KRC_OK;
}

/* The ghosts travel while the own block is multiplied. */
static void apply(const linear_operator *self, operands v)
{
    const csr *const a = self->data;
    const border *const b = &a->border;
    const int systems = systems_in(v), first = systems == ADJOINT, last = systems != PRIMAL;
    for (ptrdiff_t m = 0, e = 0; m < b->nodes; m++)
        for (int k = first; k <= last; k++)
            b->x[e++] = v.in[k][b->node[m]];
    border_start(b, systems);
    product_run(&a->rows, &a->fast, v.in[PRIMAL], v.out[PRIMAL], v.in[ADJOINT], v.out[ADJOINT]);
    border_finish(b, systems);
    for (ptrdiff_t m = 0, e = 0; m < b->nodes; m++)
        for (int k = first; k <= last; k++)
            v.out[k][b->node[m]] += (scalar)b->term[e++];
}

bool csr_note_pattern(csr *a)
{
    const uint64_t golden = 0x9e3779b97f4a7c15U; /* 2⁶⁴/φ, a multiplier that mixes well */
    sparse *m = &a->rows;
    uint64_t hash = 0;
    bool valid = true, sorted = true;
    for (krc_int i = 0, rows; i < m->nrows; i += rows) {
        krc_int previous = -1;
        rows = rows_alike(m, i, m->nrows - i);
        const uint64_t run = ((uint64_t)i * golden + (uint64_t)rows) * golden;
        for (krc_int k = m->start[i] - m->base; k < m->start[i + 1] - m->base; k++) {
            const krc_int j = m->column[k];
            const uint64_t mixed = (run + (uint64_t)j - m->base) * golden;
            hash += mixed ^ mixed >> 29;
            valid &= in_range(j, m->base, m->ncols - (rows - 1));
            sorted &= j > previous;
            previous = j;
        }
    }
    for (krc_int k = 0; k < a->border.halo.ghosts; k++)
        hash = (hash + (uint64_t)a->border.halo.name[k]) * golden;
    for (size_t k = 0; k < outer_count(&a->border); k++)
        hash = (hash + (uint64_t)a->border.column[k]) * golden;
    m->sorted = sorted;
    a->pattern = hash;
    const size_t rows = (size_t)csr_nrows(a), columns = (size_t)csr_ncols(a);
    a->product = (linear_operator){
        apply, a, {rows, columns}, {(double)rows, (double)columns}, ranks_of(&a->border)};
    ranks_reduce(a->product.ranks, BY_SUM, a->product.global_length, 2);
    return valid;
}

csr *csr_new(csr_source source, krc_int base)
{
    csr *a = calloc(1, sizeof *a);
    if (a) {
        a->source = source;
        a->base = base;
        a->is_wrapped = source == FROM_ROWS;
    }
    return a;
}

int csr_finish(csr **out, csr *a, int status)
{
    if (status == KRC_OK && !csr_note_pattern(a))
        status = KRC_CSR_BAD_INDEX;
    if (status != KRC_OK) {
        PUBLIC(krc_csr_free)(a);
        return status;
    }
    *out = a;
    return KRC_OK;
}

void csr_take_values(csr *a, bool is_copied)
{
    if (a->whole.start)
        own_block_fill(&a->rows, &a->border, &a->whole);
    else if (a->product.ranks)
        stencil_give_outer(&a->grid, &a->border);
    border_collect(&a->border);
    if (!is_copied)
        prepared_refill(&a->fast, &a->rows);
    csr_forget_values(a);
}

void csr_read_again(csr *a)
{
    if (a->is_wrapped)
        csr_take_values(a, a->source != FROM_ROWS);
}

bool csr_is_finite(const csr *a)
{
    if (!a->is_wrapped && a->known.groups & ROW_SIZES && a->known.found.largest < REAL_MAX)
        return true;
    bool holds = all_finite(a->rows.value, sparse_entries(&a->rows));
    for (size_t k = 0; k < outer_count(&a->border); k++)
        holds &= is_finite(a->border.v.link[k].of[PRIMAL]);
    return on_every_rank(a->product.ranks, holds);
}

int PUBLIC(krc_csr_wrap_blocks)(csr **a, krc_int nrows, krc_int ncols, krc_int block,
                                krc_int layout, krc_int base, const krc_int *start,
                                const krc_int *column, const scalar *value)
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    const int status = csr_check_shape(nrows, ncols, block, base);
    if (status != KRC_OK)
        return status;
    if (layout != KRC_BY_ROWS && layout != KRC_BY_COLUMNS)
        return KRC_CSR_BAD_LAYOUT;
    if (nrows > KRC_INT_MAX / block || ncols > KRC_INT_MAX / block)
        return KRC_KIT_TOO_LARGE;

    csr *made = csr_new(FROM_ROWS, base);
    if (!made)
        return KRC_KIT_NO_MEMORY;
    made->rows = (sparse){.nrows = nrows,
                          .ncols = ncols,
                          .block = block,
                          .base = base,
                          .by_columns = layout == KRC_BY_COLUMNS,
                          .start = (krc_int *)start,
                          .column = (krc_int *)column,
                          .value = (scalar *)value};
    return csr_finish(a, made, check_starts(&made->rows));
}

int PUBLIC(krc_csr_wrap)(csr **a, krc_int nrows, krc_int ncols, krc_int base, const krc_int *start,
                         const krc_int *column, const scalar *value)
{
    return PUBLIC(krc_csr_wrap_blocks)(a, nrows, ncols, 1, KRC_BY_ROWS, base, start, column, value);
}

static int check_triplets(const triplets *t, krc_int block)
{
    const int status = csr_check_shape(t->nrows, t->ncols, block, t->base);
    if (status != KRC_OK)
        return status;
    if (t->nrows % block || t->ncols % block)
        return KRC_CSR_BAD_BLOCK;
    if (t->count > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    if (t->count > 0 && (!t->row || !t->column))
        return KRC_NULL_ARGUMENT;
    for (size_t k = 0; k < t->count; k++)
        if (!in_range(t->row[k], t->base, t->nrows) || !in_range(t->column[k], t->base, t->ncols))
            return KRC_CSR_BAD_INDEX;
    return KRC_OK;
}

int csr_assemble(csr *a, const triplets *t, krc_int block)
{
    int status = check_triplets(t, block);
    if (status != KRC_OK)
        return status;
    a->given = t->count;
    a->place = array_new(t->count, sizeof *a->place);
    const traps saved = traps_hold();
    status = a->place ? sparse_assemble(&a->rows, t, block, a->place) : KRC_KIT_NO_MEMORY;
    traps_restore(&saved);
    return status;
}

void csr_store(csr *a, size_t first, size_t count, const scalar *value, real factor)
{
    const sparse *const rows = given_rows(a);
    scalar *const entry = rows->value;
    const size_t *const place = a->place + first;
    const bool has_no_sums = rows->block == 1 && a->given == sparse_entries(rows);
    if (has_no_sums) {
        for (size_t k = 0; k < count; k++)
            entry[place[k]] = factor * value[k];
        return;
    }
    if (first == 0)
        memset(entry, 0, (sparse_entries(rows) + 1) * sizeof *entry);
    for (size_t k = 0; k < count; k++)
        entry[place[k]] += factor * value[k];
}

int PUBLIC(krc_csr_assemble_blocks)(csr **a, krc_int nrows, krc_int ncols, krc_int block,
                                    krc_int base, size_t count, const krc_int *row,
                                    const krc_int *column, const scalar *value)
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    const triplets t = {nrows,          ncols, base, count, (krc_int *)row, (krc_int *)column,
                        (scalar *)value};
    csr *made = csr_new(FROM_TRIPLETS, base);
    const int status = made ? csr_assemble(made, &t, block) : KRC_KIT_NO_MEMORY;
    return csr_finish(a, made,
                      status == KRC_OK && count > 0 && !value ? KRC_NULL_ARGUMENT : status);
}

int PUBLIC(krc_csr_assemble)(csr **a, krc_int nrows, krc_int ncols, krc_int base, size_t count,
                             const krc_int *row, const krc_int *column, const scalar *value)
{
    return PUBLIC(krc_csr_assemble_blocks)(a, nrows, ncols, 1, base, count, row, column, value);
}

/* The first n + 1 indices are row starts, which point into the same array. */
static int check_msr(krc_int n, krc_int base, const krc_int *index, const scalar *value)
{
    const int status = csr_check_shape(n, n, 1, base);
    if (status != KRC_OK)
        return status;
    if (!index || (n > 0 && !value))
        return KRC_NULL_ARGUMENT;
    if (index[0] <= n || index[0] - n - 1 != base)
        return KRC_CSR_BAD_START;
    for (krc_int i = 0; i < n; i++)
        if (index[i + 1] < index[i])
            return KRC_CSR_BAD_START;
    return KRC_OK;
}

/* The place after the diagonal holds no value. */
static void store_msr(csr *a, const scalar *value)
{
    const size_t n = (size_t)a->rows.nrows;
    csr_store(a, 0, n, value, 1);
    if (a->given > n)
        csr_store(a, n, a->given - n, value + n + 1, 1);
}

int PUBLIC(krc_csr_msr)(csr **a, krc_int n, krc_int base, const krc_int *index, const scalar *value)
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    int status = check_msr(n, base, index, value);
    if (status != KRC_OK)
        return status;

    triplets t;
    csr *made = csr_new(FROM_MSR, base);
    status = triplets_with_diagonal(&t, n, base, (size_t)(index[n] - index[0]));
    for (krc_int i = 0; i < n && status == KRC_OK; i++)
        for (krc_int k = index[i] - base; k < index[i + 1] - base; k++)
            triplets_append(&t, i + base, index[k]);
    if (status == KRC_OK)
        status = made ? csr_assemble(made, &t, 1) : KRC_KIT_NO_MEMORY;
    triplets_free(&t);
    if (status == KRC_OK) {
        const traps saved = traps_hold();
        store_msr(made, value);
        traps_restore(&saved);
    }
    return csr_finish(a, made, status);
}

int PUBLIC(krc_csr_prepare)(csr *a, krc_int threads)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    const int status = ranks_agree(a->product.ranks, threads < 1 ? KRC_BAD_THREADS : KRC_OK);
    if (status != KRC_OK)
        return status;
    const traps saved = traps_hold();
    if (a->product.ranks)
        csr_read_again(a);
    a->threads = threads;
    prepared_choose(&a->fast, &a->rows, threads);
    a->known.groups = 0;
    traps_restore(&saved);
    return KRC_OK;
}

int PUBLIC(krc_csr_update)(csr *a, const scalar *value)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    const ranks *const all = a->product.ranks;
    const int status =
        ranks_agree(all, a->source == FROM_FACES || a->source == FROM_STENCIL ? KRC_CSR_OTHER_UPDATE
                         : !value && sparse_count(given_rows(a)) > 0          ? KRC_NULL_ARGUMENT
                                                                              : KRC_OK);
    if (status != KRC_OK || (!value && !all))
        return status;
    const traps saved = traps_hold();
    if (a->source == FROM_ROWS)
        given_rows(a)->value = (scalar *)value;
    else if (value && a->source == FROM_MSR)
        store_msr(a, value);
    else if (value)
        csr_store(a, 0, a->given, value, 1);
    csr_take_values(a, false);
    a->updates++;
    traps_restore(&saved);
    return ranks_agree(all, KRC_OK); /* another rank may have faces or a grid, and find a slip */
}

int PUBLIC(krc_csr_describe)(const csr *a, krc_csr_info *info)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    if (!info)
        return KRC_NULL_ARGUMENT;
    *info = (krc_csr_info){.nrows = csr_nrows(a),
                           .ncols = csr_ncols(a),
                           .block = a->rows.block,
                           .entries = (int64_t)csr_entries(a),
                           .length = a->source == FROM_STENCIL ? a->grid.length : csr_nrows(a),
                           .updates = a->updates};
    return KRC_OK;
}

static int multiply(csr *a, int systems, operands v)
{
    if (csr_status(a) != KRC_OK)
        return csr_status(a);
    const traps saved = traps_hold();
    const int status = operator_serve(&a->product, systems, v);
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_csr_multiply)(csr *a, const scalar *v, scalar *av)
{
    return multiply(a, PRIMAL, one_operand(PRIMAL, v, av));
}

int PUBLIC(krc_csr_multiply_t)(csr *a, const scalar *u, scalar *atu)
{
    return multiply(a, ADJOINT, one_operand(ADJOINT, u, atu));
}

int PUBLIC(krc_csr_multiply_pair)(csr *a, const scalar *v, scalar *av, const scalar *u, scalar *atu)
{
    return multiply(a, BOTH_SYSTEMS, (operands){{v, u}, {av, atu}});
}

void csr_free_entries(csr *a)
{
    if (a->whole.start)
        sparse_free(&a->rows);
    if (a->source != FROM_ROWS)
        sparse_free(given_rows(a));
    else if (a->is_joined)
        free(given_rows(a)->column);
    border_free(&a->border);
    stencil_free(&a->grid);
    free(a->place);
}

void PUBLIC(krc_csr_free)(csr *a)
{
    if (!a)
        return;
    prepared_free(&a->fast);
    csr_free_entries(a);
    free(a->known.size[PRIMAL]);
    free(a->known.size[ADJOINT]);
    free(a->fields);
    ranks_release(a->product.ranks);
    free(a);
}
