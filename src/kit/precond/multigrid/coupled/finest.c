#include "kit/precond/multigrid/coupled/finest.h"

#include "kit/matrix/heap.h"

#include <string.h>

/* The rows that the rest of this file reads. */
static const sparse *whole_rows(finest *f, const csr *a)
{
    sparse *const whole = &f->whole;
    const border *const b = &a->border;
    for (krc_int i = 0, k = 0; i < whole->nrows; whole->start[++i] = k) {
        for (cursor e = row_of(&a->rows, i); next_entry(&e); k++) {
            whole->column[k] = e.column;
            whole->value[k] = *e.value;
        }
        for (krc_int m = b->start[i]; m < b->start[i + 1]; m++, k++) {
            whole->column[k] = whole->nrows + b->column[m];
            whole->value[k] = (scalar)b->v.link[m].of[PRIMAL];
        }
    }
    return whole->start ? whole : &a->rows;
}

static void find_active_slots(finest *f, const halo *cells, compact *w, const sparse *a)
{
    const layout *const l = &f->places;
    const ranks *const all = cells->to_owners.all;
    const double total = ranks_sum(all, (double)l->cells);
    double size[MAX_BLOCK] = {0}, positive[MAX_BLOCK] = {0}; /* the second: less the negative */
    for (krc_int i = 0; i < l->n; i++) {
        const krc_int s = l->place[i] % l->block;
        const row_summary r = summarise_row(a, i);
        if (is_fixed(&r))
            continue;
        w->active[f->cell[i]] |= 1ULL << s;
        size[s] += row_size(&r) / total;
        positive[s] += real_part(r.centre) >= 0 ? 1 : -1;
    }
    krci_halo_gather(cells, w->active, sizeof *w->active);
    ranks_reduce(all, BY_SUM, size, (size_t)l->block);
    ranks_reduce(all, BY_SUM, positive, (size_t)l->block);
    for (krc_int s = 0; s < l->block; s++)
        f->scale[s] = size[s] > 0 ? (positive[s] >= 0 ? 1 : -1) / size[s] : 1;
}

bool finest_fits(const finest *f, const compact *w, const csr *a)
{
    const layout *const l = &f->places;
    for (krc_int i = 0; i < l->n; i++) {
        if (is_active(w, f->cell[i], (int)(l->place[i] - f->cell[i] * l->block)))
            continue;
        const row_summary r = summarise_equation(a, i);
        if (!is_fixed(&r))
            return false;
    }
    return true;
}

/* ---- The patterns */

static int find_pattern_of_e(finest *f, const compact *w)
{
    const layout *const l = &f->places;
    const krc_int b = l->block, p = l->pressure;
    sparse *const e = &f->e;
    const int status =
        sparse_allocate(e, l->cells * b, l->n, 1, (size_t)l->n * (2 + l->is_staggered));
    if (status != KRC_OK)
        return status;
    for (krc_int place = 0, count = 0; place < e->nrows; e->start[++place] = count) {
        const krc_int i = l->unknown[place], s = place % b;
        if (i == NONE)
            continue;
        e->column[count++] = i;
        const krc_int side[] = {place / b, l->partner[i]};
        for (int k = 0; k < 2 && s != p && is_active(w, side[0], (int)s); k++)
            if (side[k] != NONE && is_active(w, side[k], (int)p))
                e->column[count++] = l->unknown[side[k] * b + p];
    }
    free(e->value);
    e->value = NULL;
    return KRC_OK;
}

/* Lists the cells of a row of E A, and marks them with the number of that row. */
static size_t list_row(finest *f, const compact *w, const sparse *a, krc_int cell, keyed *list)
{
    const krc_int b = f->places.block, *const start = f->e.start + (size_t)cell * b;
    const krc_int own_mass = f->places.unknown[cell * b + w->pressure];
    size_t count = 0;
    for (krc_int k = w->rows.start[cell]; k < w->rows.start[cell + 1]; k++) {
        f->at[w->rows.column[k]] = cell;
        list[count++] = (keyed){(double)w->rows.column[k], w->rows.column[k]};
    }
    for (krc_int k = start[0]; k < start[b]; k++) {
        if (f->e.column[k] == own_mass && k != start[w->pressure])
            continue;
        for (cursor e = row_of(a, f->e.column[k]); next_entry(&e);) {
            const krc_int j = f->cell[e.column];
            if (f->at[j] != cell)
                list[count++] = (keyed){(double)j, j};
            f->at[j] = cell;
        }
    }
    return count;
}

static int find_pattern_of_ea(finest *f, const compact *w, const sparse *a)
{
    const krc_int cells = f->places.cells, known = w->rows.nrows;
    sparse *const ea = &f->ea;
    keyed *const list = array_new((size_t)known, sizeof *list);
    size_t room = 4 * (size_t)sparse_count(&w->rows), longest = 0;
    int status = list ? sparse_allocate(ea, cells, known, 1, room) : KRC_KIT_NO_MEMORY;
    memset(f->at, NONE, (size_t)known * sizeof *f->at);
    for (krc_int i = 0; i < cells && status == KRC_OK; i++) {
        const size_t count = list_row(f, w, a, i, list);
        longest = count > longest ? count : longest;
        sort_keyed(list, count);
        status = sparse_reserve(ea, &room, (size_t)ea->start[i] + count);
        for (size_t k = 0; k < count && status == KRC_OK; k++)
            ea->column[(size_t)ea->start[i] + k] = list[k].index;
        ea->start[i + 1] = status == KRC_OK ? ea->start[i] + (krc_int)count : 0;
    }
    free(list);
    free(ea->value);
    ea->value = NULL;
    ea->block = f->places.block;
    f->row = array_new(longest, block_area(ea) * sizeof *f->row);
    return status == KRC_OK && !f->row ? KRC_KIT_NO_MEMORY : status;
}

int finest_create(finest *f, overlap *o, compact *w, const csr *a, const fields *given)
{
    const ranks *const all = a->product.ranks;
    const krc_int n = csr_nrows(a), columns = n + a->border.halo.ghosts;
    int status =
        ranks_agree(all, all ? sparse_allocate(&f->whole, n, columns, 1, csr_entries(a)) : KRC_OK);
    if (status != KRC_OK)
        return status;
    const sparse *const rows = whole_rows(f, a);
    if ((status = layout_create(&f->places, o, w, a, rows, given)) != KRC_OK)
        return status;
    f->cell = array_new((size_t)columns, sizeof *f->cell);
    f->at = array_new((size_t)w->rows.nrows, sizeof *f->at);
    if (!on_every_rank(all, f->cell && f->at) || !f->cell || !f->at)
        return KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < columns; i++)
        f->cell[i] = f->places.place[i] / f->places.block;
    find_active_slots(f, &o->cells, w, rows);
    status = find_pattern_of_e(f, w);
    return status == KRC_OK ? find_pattern_of_ea(f, w, rows) : status;
}

void finest_free(finest *f)
{
    layout_free(&f->places);
    sparse_free(&f->whole);
    sparse_free(&f->e);
    sparse_free(&f->ea);
    free(f->cell);
    free(f->at);
    free(f->row);
}

/* ---- The values */

static krc_int slot_of(const finest *f, krc_int j)
{
    return f->places.place[j] - f->cell[j] * f->places.block;
}

/* The entry of unknown j in one line of the present row of blocks. */
static scalar *entry_of(const finest *f, scalar *line, krc_int j)
{
    return line + (size_t)f->at[f->cell[j]] * block_area(&f->ea) + slot_of(f, j);
}

static void add_equation(const finest *f, const sparse *a, krc_int i, scalar factor, scalar *line)
{
    for (cursor e = row_of(a, i); next_entry(&e);)
        *entry_of(f, line, e.column) += times(factor, *e.value);
}

/* The multiple of a mass equation that best cancels the line's entries in the other velocities. The
 * two of a staggered velocity share no other, so each is found alone. */
static scalar multiple_of(const finest *f, const sparse *a, krc_int mass, krc_int slot,
                          scalar *line)
{
    const double scale = f->scale[f->places.pressure];
    wide along = 0;
    double norm = 0;
    for (cursor e = row_of(a, mass); next_entry(&e);) {
        const krc_int s = slot_of(f, e.column);
        if (s < f->places.pressure && s != slot) {
            along += wide_times(CONJ(*e.value) * scale, *entry_of(f, line, e.column));
            norm += squared(*e.value * scale);
        }
    }
    return norm > 0 ? (scalar)(-along / norm * scale) : 0;
}

static void fill_line(finest *f, const sparse *a, const compact *w, krc_int cell, krc_int s,
                      scalar *e)
{
    const krc_int b = f->places.block, *const start = f->e.start + (size_t)cell * b + s;
    scalar *const line = f->row + (size_t)s * b;
    for (krc_int k = start[0]; k < start[1]; k++) {
        const krc_int i = f->e.column[k];
        if (k > start[0]) {
            e[k] = multiple_of(f, a, i, s, line);
        } else if (is_active(w, cell, (int)s)) {
            e[k] = (real)f->scale[s];
        } else {
            const scalar centre = entry_at(a, i, i);
            e[k] = centre != 0 ? 1 / centre : 1;
        }
        add_equation(f, a, i, e[k], line);
    }
}

static void clear_inactive(const compact *w, krc_int row, krc_int column, scalar *block)
{
    const krc_int b = w->rows.block;
    if ((w->active[row] & w->active[column]) == ~0ULL >> (64 - b))
        return;
    for (int i = 0; i < b; i++)
        for (int j = 0; j < b; j++)
            if (!is_active(w, row, i) || !is_active(w, column, j))
                block[i * b + j] = 0;
}

static void add_block(const sparse *to, krc_int k, real factor, const scalar *block)
{
    scalar *const sum = block_of(to, k);
    for (size_t e = 0; e < block_area(to); e++)
        sum[e] += factor * block[e];
}

/* Of the way from the present cell to a far one, through the neighbour in block k of the latter. */
static double path_strength(const finest *f, const compact *w, krc_int k)
{
    const krc_int first = f->at[w->rows.column[k]];
    return first == NONE ? 0 : real_part(w->strength[first]) * real_part(w->strength[k]);
}

/* The value in a far cell is taken as 2 φ̄ − φ, where φ̄ is the mean of the neighbours that lie
 * between. On a grid that is exact for a linear φ, in line or across a corner. So Fromm's scheme
 * becomes a compact one, and the fourth differences of Rhie and Chow become half a Laplacian. */
static void fold_block(const finest *f, compact *w, krc_int cell, krc_int far, const scalar *block)
{
    const sparse *const a = &w->rows;
    double sum = 0;
    for (krc_int k = a->start[far]; k < a->start[far + 1]; k++)
        sum += path_strength(f, w, k);
    add_block(a, w->centre[cell], sum > 0 ? -1 : 1, block);
    for (krc_int k = a->start[far]; k < a->start[far + 1]; k++)
        if (path_strength(f, w, k) > 0)
            add_block(a, f->at[a->column[k]], (real)(2 * path_strength(f, w, k) / sum), block);
}

/* Points f->at from the cells in a row to their blocks, counted from that one; or at nothing. */
static void open_row(const finest *f, const sparse *a, krc_int cell, krc_int from)
{
    for (krc_int k = a->start[cell]; k < a->start[cell + 1]; k++)
        f->at[a->column[k]] = from == NONE ? NONE : k - from;
}

static void fold_row(const finest *f, compact *w, krc_int cell)
{
    const sparse *const a = &w->rows;
    const size_t area = block_area(a);
    scalar *block = f->row;
    memset(block_of(a, a->start[cell]), 0,
           (size_t)(a->start[cell + 1] - a->start[cell]) * area * sizeof *block);
    open_row(f, a, cell, 0);
    for (krc_int k = f->ea.start[cell]; k < f->ea.start[cell + 1]; k++, block += area) {
        const krc_int j = f->ea.column[k];
        clear_inactive(w, cell, j, block);
        if (f->at[j] != NONE)
            add_block(a, f->at[j], 1, block);
        else
            fold_block(f, w, cell, j, block);
    }
    for (krc_int k = a->start[cell]; k < a->start[cell + 1]; k++)
        clear_inactive(w, cell, a->column[k], block_of(a, k));
    open_row(f, a, cell, NONE);
}

void finest_fill(finest *f, const csr *given, scalar *e, void *values, bool is_narrow, compact *w)
{
    const sparse *const a = whole_rows(f, given), *const ea = &f->ea;
    const size_t area = block_area(ea);
    memset(f->at, NONE, (size_t)ea->ncols * sizeof *f->at);
    for (krc_int cell = 0; cell < ea->nrows; cell++) {
        const size_t count = (size_t)(ea->start[cell + 1] - ea->start[cell]) * area;
        memset(f->row, 0, count * sizeof *f->row);
        open_row(f, ea, cell, ea->start[cell]);
        for (krc_int s = 0; s < ea->block; s++)
            fill_line(f, a, w, cell, s, e);
        open_row(f, ea, cell, NONE);
        store_values(values, is_narrow, (size_t)ea->start[cell] * area, f->row, count);
        fold_row(f, w, cell);
    }
}
