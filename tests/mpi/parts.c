#include "parts.h"

#include <stdlib.h>
#include <string.h>

void *zeros(size_t count, size_t size)
{
    void *const array = calloc(count + 1, size);
    if (!array)
        abort();
    return array;
}

/* ---- Partitions */

/* Each prime factor of the ranks cuts the axis whose pieces are longest, or else the last. */
static void cut_box(const int cells[3], int ranks, int cuts[3])
{
    cuts[0] = cuts[1] = cuts[2] = 1;
    for (int factor = 2; ranks > 1; factor++)
        for (; ranks % factor == 0; ranks /= factor) {
            int longest = 2;
            for (int axis = 1; axis >= 0; axis--)
                if (cells[axis] * cuts[longest] > cells[longest] * cuts[axis])
                    longest = axis;
            cuts[longest] *= factor;
        }
}

static int owner_of(const int at[3], const int cells[3], partition how, int ranks,
                    const int cuts[3])
{
    const int last = cells[2] > 1 ? 2 : cells[1] > 1, idle = ranks > 2;
    if (how == UNEVEN)
        return idle + (int)((ranks - idle) * sqrt((at[last] + 0.5) / cells[last]));
    if (how == SCATTERED) {
        const int across = last == 0 ? 50 : 5;
        const uint64_t patch = at[0] / across + 1009U * (at[1] / across + 1009U * (at[2] / across));
        const uint64_t mixed = (patch + 1) * 0x9e3779b97f4a7c15U;
        return (int)((mixed ^ mixed >> 29) * 0xd6e8feb86659fd93U >> 40) % ranks;
    }
    int rank = 0;
    for (int axis = 2; axis >= 0; axis--)
        rank = rank * cuts[axis] + (int)((int64_t)at[axis] * cuts[axis] / cells[axis]);
    return rank;
}

int *owners_of(const whole_matrix *w, partition how, int ranks)
{
    const int nodes = (int)(w->n / w->block), line[3] = {nodes, 1, 1};
    const int *const cells = w->cells[0] ? w->cells : line;
    int *const owner = zeros((size_t)nodes, sizeof *owner), cuts[3];
    cut_box(cells, ranks, cuts);
    for (int k = 0; k < nodes; k++) {
        const int i = w->cell ? (int)w->cell[k] - 1 : k;
        owner[k] = owner_of((int[]){i % cells[0], i / cells[0] % cells[1], i / cells[0] / cells[1]},
                            cells, how, ranks, cuts);
    }
    return owner;
}

/* ---- Layouts */

static krc_int entry_of(const whole_matrix *w, krc_int i, krc_int j)
{
    for (krc_int k = w->start[i]; k < w->start[i + 1]; k++)
        if (w->column[k] == j)
            return k;
    return -1;
}

static void allocate_places(part *p, size_t places)
{
    p->row = zeros(places, sizeof *p->row);
    p->is_own = zeros(places, sizeof *p->is_own);
}

static void allocate_values(part *p, size_t count)
{
    p->source = zeros(count, sizeof *p->source);
    p->value = zeros(count, sizeof *p->value);
    for (int k = 0; k < 2; k++)
        p->index[k] = zeros(p->form == AS_GRID ? 0 : count, sizeof *p->index[k]);
}

static void add_node(part *p, krc_int *place, krc_int node, krc_int block, bool is_own)
{
    for (krc_int j = node * block; j < (node + 1) * block; j++) {
        place[j] = (krc_int)p->places;
        p->is_own[p->places] = is_own;
        p->row[p->places++] = j;
    }
}

/* Gives the place of each row that has one. The ghosts come as they are met. */
static krc_int *list_places(part *p, const whole_matrix *w, const int *owner, int rank)
{
    krc_int *const place = memset(zeros((size_t)w->n, sizeof *place), -1, w->n * sizeof *place);
    size_t entries = 0;
    allocate_places(p, (size_t)w->n);
    for (krc_int node = 0; node < w->n / w->block; node++)
        if (owner[node] == rank)
            add_node(p, place, node, w->block, true);
    p->own = (krc_int)p->places;
    for (krc_int i = 0; i < p->own; i++)
        for (krc_int k = w->start[p->row[i]]; k < w->start[p->row[i] + 1]; k++, entries++)
            if (place[w->column[k]] < 0)
                add_node(p, place, w->column[k] / w->block, w->block, false);
    allocate_values(p, 2 * entries * (size_t)(p->form == AS_BLOCKS ? w->block * w->block : 1));
    p->start = zeros((size_t)p->own + 1, sizeof *p->start);
    return place;
}

/* Rows that count from 1, which are triplets too. */
static void list_rows(part *p, const whole_matrix *w, const krc_int *place)
{
    p->start[0] = 1;
    for (krc_int i = 0; i < p->own; p->start[++i] = (krc_int)p->count + 1)
        for (krc_int k = w->start[p->row[i]]; k < w->start[p->row[i] + 1]; k++) {
            p->index[0][p->count] = i + 1;
            p->index[1][p->count] = place[w->column[k]] + 1;
            p->source[p->count++] = k;
        }
}

/* By columns, as Fortran has them. The first row of a node must reach all its neighbours. */
static void list_blocks(part *p, const whole_matrix *w, const krc_int *place)
{
    const krc_int b = w->block;
    for (krc_int i = 0, blocks = 0; i < p->own / b; p->start[++i] = blocks) {
        const krc_int row = p->row[(ptrdiff_t)i * b];
        for (krc_int k = w->start[row]; k < w->start[row + 1]; k++) {
            if (w->column[k] % b != 0)
                continue;
            p->index[1][blocks++] = place[w->column[k]] / b;
            for (krc_int m = 0; m < b * b; m++)
                p->source[p->count++] = entry_of(w, row + m % b, w->column[k] + m / b);
        }
    }
}

/* The values are the diagonal, the upper coefficients and the lower ones. */
static void list_faces(part *p, const whole_matrix *w, const krc_int *place)
{
    size_t faces = 0;
    for (krc_int i = 0; i < p->own; i++) {
        p->source[i] = entry_of(w, p->row[i], p->row[i]);
        for (krc_int k = w->start[p->row[i]]; k < w->start[p->row[i] + 1]; k++)
            if (place[w->column[k]] > i) {
                p->index[0][faces] = i + 1;
                p->index[1][faces] = place[w->column[k]] + 1;
                p->source[(size_t)p->own + faces++] = k;
            }
    }
    p->count = (size_t)p->own + faces;
    for (size_t f = 0; f < faces; f++)
        p->source[p->count++] = entry_of(w, p->row[p->index[1][f] - 1], p->row[p->index[0][f] - 1]);
}

/* The row of a cell, which may lie beyond a side; −1 at a wall. */
static krc_int row_at(const whole_matrix *w, const int64_t at[3])
{
    krc_int row = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int n = w->cells[axis];
        if (!w->is_periodic[axis] && (at[axis] < 0 || at[axis] >= n))
            return -1;
        row = row * n + (krc_int)((at[axis] + n) % n);
    }
    return row;
}

static void find_box(krc_grid *g, const whole_matrix *w, const int *owner, int rank)
{
    const int stride[3] = {1, w->cells[0], w->cells[0] * w->cells[1]};
    *g = (krc_grid){KRC_I_FASTEST, .last = {-1, -1, w->cells[2] > 1 ? -1 : 0}};
    for (krc_int i = 0, found = 0; i < w->n; found += owner[i++] == rank)
        for (int axis = 0; axis < 3 && owner[i] == rank; axis++) {
            g->last[axis] = i / stride[axis] % w->cells[axis];
            g->first[axis] = found ? g->first[axis] : g->last[axis];
        }
    for (int axis = 0; axis < 2 + (w->cells[2] > 1); axis++) {
        g->lower[axis] = g->first[axis] - 1;
        g->upper[axis] = g->last[axis] + 1;
    }
}

/* The values are AP, AE, AW, AN, AS, AT and AB, each with a ring. */
static void list_grid(part *p, const whole_matrix *w)
{
    const krc_grid *const g = &p->grid;
    size_t places = 1;
    for (int axis = 0; axis < 3; axis++)
        places *= (size_t)(g->upper[axis] - g->lower[axis] + 1);
    allocate_places(p, places);
    allocate_values(p, p->count = 7 * places);
    for (; p->places < places; p->places++) {
        int64_t at[3], rest = (int64_t)p->places;
        bool is_own = true;
        for (int axis = 0; axis < 3; rest /= g->upper[axis] - g->lower[axis] + 1, axis++) {
            at[axis] = g->lower[axis] + rest % (g->upper[axis] - g->lower[axis] + 1);
            is_own &= at[axis] >= g->first[axis] && at[axis] <= g->last[axis];
        }
        const krc_int row = p->row[p->places] = row_at(w, at);
        p->own += p->is_own[p->places] = is_own;
        for (int point = 0; point < 7; point++) {
            int64_t there[3] = {at[0], at[1], at[2]};
            there[point ? (point - 1) / 2 : 0] += point == 0 ? 0 : point % 2 ? 1 : -1;
            p->source[point * places + p->places] =
                is_own ? entry_of(w, row, row_at(w, there)) : -1;
        }
    }
}

static void copy_values(const part *p, const whole_matrix *w)
{
    for (size_t k = 0; k < p->count; k++)
        p->value[k] = p->source[k] < 0 ? 0 : w->value[p->source[k]];
}

part part_of(const whole_matrix *w, const int *owner, int rank, part_form form)
{
    part p = {.form = form};
    if (form == AS_GRID) {
        find_box(&p.grid, w, owner, rank);
        list_grid(&p, w);
    } else {
        krc_int *const place = list_places(&p, w, owner, rank);
        (form == AS_BLOCKS ? list_blocks : form == AS_FACES ? list_faces : list_rows)(&p, w, place);
        free(place);
    }
    p.id = zeros(p.places, sizeof *p.id);
    for (size_t k = 0; k < p.places; k++) {
        const krc_int node = p.row[k] / w->block;
        p.id[k] = p.row[k] < 0 ? 0 : 1e9 * owner[node] + (double)p.row[k] + 1;
    }
    copy_values(&p, w);
    return p;
}

/* ---- The matrix */

#define FACES(p) (p)->value, (p)->value + (p)->own, (p)->value + ((p)->count + (p)->own) / 2
#define POINT(p, k) ((p)->value + (k) * (p)->places)
#define FIVE_POINTS(p) POINT(p, 0), POINT(p, 1), POINT(p, 2), POINT(p, 3), POINT(p, 4)
#define SEVEN_POINTS(p) FIVE_POINTS(p), POINT(p, 5), POINT(p, 6)

static int build_matrix(part *p, const whole_matrix *w)
{
    const krc_int columns = (krc_int)p->places, b = w->block, form = KRC_NEIGHBOURS_LEFT;
    switch (p->form) {
    case AS_ROWS:
        return PUBLIC(krc_csr_wrap)(&p->a, p->own, columns, 1, p->start, p->index[1], p->value);
    case AS_BLOCKS:
        return PUBLIC(krc_csr_wrap_blocks)(&p->a, p->own / b, columns / b, b, KRC_BY_COLUMNS, 0,
                                           p->start, p->index[1], p->value);
    case AS_TRIPLETS:
        return PUBLIC(krc_csr_assemble)(&p->a, p->own, columns, 1, p->count, p->index[0],
                                        p->index[1], p->value);
    case AS_FACES:
        return PUBLIC(krc_csr_faces)(&p->a, p->own, ((krc_int)p->count - p->own) / 2, 1,
                                     p->index[0], p->index[1], form, FACES(p));
    default:
        return w->cells[2] > 1
                   ? PUBLIC(krc_csr_7point)(&p->a, &p->grid, form, KRC_USE_RING, SEVEN_POINTS(p))
                   : PUBLIC(krc_csr_5point)(&p->a, &p->grid, form, KRC_USE_RING, FIVE_POINTS(p));
    }
}

int part_build(part *p, const whole_matrix *w)
{
    int status = build_matrix(p, w);
    krc_int *const field = zeros((size_t)p->own, sizeof *field), *const cell = zeros((size_t)p->own,
                                                                                     sizeof *cell);
    for (krc_int i = 0; w->field && i < p->own; i++) {
        field[i] = w->field[p->row[i]];
        cell[i] = w->cell[p->row[i]];
    }
    if (w->field && status == KRC_OK)
        status = PUBLIC(krc_csr_set_fields)(p->a, field, cell);
    free(field);
    free(cell);
    return status;
}

int part_update(part *p, const whole_matrix *w)
{
    copy_values(p, w);
    return p->form == AS_FACES  ? PUBLIC(krc_csr_update_faces)(p->a, FACES(p))
           : p->form != AS_GRID ? PUBLIC(krc_csr_update)(p->a, p->value)
           : w->cells[2] > 1    ? PUBLIC(krc_csr_update_7point)(p->a, SEVEN_POINTS(p))
                                : PUBLIC(krc_csr_update_5point)(p->a, FIVE_POINTS(p));
}

void part_free(part *p)
{
    PUBLIC(krc_csr_free)(p->a);
    void *const arrays[] = {p->row,      p->is_own,   p->id,     p->start,
                            p->index[0], p->index[1], p->source, p->value};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
}

scalar *part_take(const part *p, const scalar *whole)
{
    scalar *const own = zeros(p->places, sizeof *own);
    for (size_t k = 0; k < p->places && whole; k++)
        own[k] = p->is_own[k] ? whole[p->row[k]] : 0;
    return own;
}

void part_collect(const part *p, const scalar *own, krc_int n, scalar *whole, MPI_Comm comm)
{
    memset(whole, 0, (size_t)n * sizeof *whole);
    for (size_t k = 0; k < p->places; k++)
        if (p->is_own[k])
            whole[p->row[k]] = own[k];
    MPI_Allreduce(MPI_IN_PLACE, whole, (int)n * (1 + IS_COMPLEX),
                  IS_SINGLE ? MPI_FLOAT : MPI_DOUBLE, MPI_SUM, comm);
}
