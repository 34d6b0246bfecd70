#include "kit/matrix/fields.h"

#include <string.h>

/* The caller's numbers may have any gaps, so a hash table finds the first unknown with each. */
static int number_cells(fields *f, krc_int n, const krc_int *given)
{
    int bits = 1;
    while ((size_t)1 << bits < 2 * (size_t)n)
        bits++;
    const size_t mask = ((size_t)1 << bits) - 1;
    krc_int *const first = array_zeroed(mask + 1, sizeof *first); /* counted from 1 */
    if (!first)
        return KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < n; i++) {
        size_t k = (size_t)((uint64_t)given[i] * 0x9e3779b97f4a7c15U >> (64 - bits));
        while (first[k] && given[first[k] - 1] != given[i])
            k = (k + 1) & mask;
        f->cell[i] = first[k] ? f->cell[first[k] - 1] : f->cells++;
        first[k] = first[k] ? first[k] : i + 1;
    }
    free(first);
    return KRC_OK;
}

/* Only a velocity may come twice, since a staggered one takes the cell on either side. */
static int check_cells(const fields *f, krc_int n)
{
    struct {
        uint64_t scalars;
        uint8_t pressures, unknowns;
    } *const seen = array_zeroed((size_t)f->cells, sizeof *seen);
    if (!seen)
        return KRC_KIT_NO_MEMORY;
    bool is_valid = true;
    for (krc_int i = 0; i < n && is_valid; i++) {
        const krc_int c = f->cell[i];
        const uint64_t bit = f->field[i] < KRC_SCALAR ? 0 : 1ULL << (f->field[i] - KRC_SCALAR);
        seen[c].pressures += f->field[i] == KRC_PRESSURE;
        is_valid = !(seen[c].scalars & bit) && seen[c].pressures <= 1 &&
                   ++seen[c].unknowns <= LARGEST_CELL;
        seen[c].scalars |= bit;
    }
    free(seen);
    return is_valid ? KRC_OK : KRC_CSR_BAD_CELL;
}

static int read_fields(fields *f, krc_int n, const krc_int *field, const krc_int *cell)
{
    for (krc_int i = 0; i < n; i++) {
        if (field[i] < KRC_VELOCITY_X || field[i] > LAST_FIELD)
            return KRC_CSR_BAD_FIELD;
        if (cell[i] < 1)
            return KRC_CSR_BAD_CELL;
        f->field[i] = (uint8_t)field[i];
        f->kinds |= is_velocity(f->field[i])   ? VELOCITIES
                    : field[i] == KRC_PRESSURE ? PRESSURES
                                               : SCALARS;
    }
    const int status = number_cells(f, n, cell);
    return status == KRC_OK ? check_cells(f, n) : status;
}

int PUBLIC(krc_csr_set_fields)(csr *a, const krc_int *field, const krc_int *cell)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    const krc_int n = csr_nrows(a);
    fields *const f = fields_new(n);
    const int status = ranks_agree(a->product.ranks, n > 0 && (!field || !cell) ? KRC_NULL_ARGUMENT
                                                     : n > csr_ncols(a)         ? KRC_PC_NOT_SQUARE
                                                     : f ? read_fields(f, n, field, cell)
                                                         : KRC_KIT_NO_MEMORY);
    if (status != KRC_OK) {
        free(f);
        return status;
    }
    free(a->fields);
    a->fields = f;
    csr_forget_values(a);
    return KRC_OK;
}

bool is_flow(const csr *a)
{
    const unsigned kinds = a->fields ? a->fields->kinds : 0;
    double any[] = {kinds & VELOCITIES, kinds & PRESSURES, kinds == 0 && csr_nrows(a) > 0};
    ranks_reduce(a->product.ranks, BY_MAXIMUM, any, 3);
    return any[0] > 0 && any[1] > 0 && any[2] == 0;
}

int fields_share(csr *a, csr *b)
{
    const bool has_fields = is_flow(a);
    if (has_fields == is_flow(b))
        return KRC_OK;
    const fields *const given = has_fields ? a->fields : b->fields;
    csr *const to = has_fields ? b : a;
    const size_t n = (size_t)csr_nrows(a);
    fields *const copy = fields_new(csr_nrows(a));
    if (!on_every_rank(a->product.ranks, copy) || !copy) {
        free(copy);
        return KRC_KIT_NO_MEMORY;
    }
    if (given) {
        copy->cells = given->cells;
        copy->kinds = given->kinds;
        memcpy(copy->cell, given->cell, n * sizeof *copy->cell);
        memcpy(copy->field, given->field, n * sizeof *copy->field);
    }
    free(to->fields);
    to->fields = copy;
    csr_forget_values(to);
    return KRC_OK;
}

bool pressure_has_no_level(const csr *a, double accuracy)
{
    const border *const b = &a->border;
    const wide *const ghost = ghost_fields(a);
    bool holds = true;
    for (krc_int i = 0; i < csr_nrows(a) && holds; i++) {
        const uint8_t *const field = a->fields->field;
        wide sum = 0;
        double size = 0;
        if (!is_velocity(field[i]))
            continue;
        for (cursor e = row_of(&a->rows, i); next_entry(&e);)
            if (field[e.column] == KRC_PRESSURE) {
                sum += *e.value;
                size += magnitude(*e.value);
            }
        for (krc_int k = first_outer(b, i); k < first_outer(b, i + 1); k++)
            if (ghost[b->column[k]] == KRC_PRESSURE) {
                sum += b->v.link[k].of[PRIMAL];
                size += wide_magnitude(b->v.link[k].of[PRIMAL]);
            }
        holds = !(modulus(sum) > accuracy * size);
    }
    return on_every_rank(a->product.ranks, holds);
}

bool is_free_pressure(const csr *a, krc_int i)
{
    return a->fields->field[i] == KRC_PRESSURE && summarise_equation(a, i).links != 0;
}
