/* From the arrays of a structured grid to compressed rows and vectors. */
#include "kit/matrix/stencil.h"
#include "kit/matrix/cells.h"
#include "kit/matrix/periodic.h"

#include <string.h>

/* From first to last, which is none if last is first − 1. */
static double count_between(int64_t first, int64_t last)
{
    return first > last ? 0 : (double)((uint64_t)last - (uint64_t)first) + 1;
}

static int check_grid(const krc_grid *g, int dimensions, krc_int ring)
{
    if (g->order < KRC_I_FASTEST || g->order > KRC_K_FASTEST || periodic_flags(g) & BAD_PERIODIC)
        return KRC_CSR_BAD_GRID;
    double length = 1, cells = 1;
    bool has_ring = true;
    for (int d = 0; d < AXES; d++) {
        const bool is_empty = g->first[d] > g->last[d];
        if (g->lower[d] > g->first[d] || g->last[d] > g->upper[d] ||
            (is_empty && g->first[d] - 1 != g->last[d]) ||
            (d >= dimensions && (is_empty || g->lower[d] != g->upper[d])))
            return KRC_CSR_BAD_GRID;
        length *= fmax(count_between(g->lower[d], g->upper[d]), 1);
        cells *= fmax(count_between(g->first[d], g->last[d]), 1);
        has_ring &= d >= dimensions || periodic_flags(g) & 1 << d ||
                    (g->lower[d] < g->first[d] && g->last[d] < g->upper[d]);
    }
    if (ring != KRC_IGNORE_RING && !(ring == KRC_USE_RING && has_ring))
        return KRC_CSR_BAD_RING;
    const bool fits = length * sizeof(scalar) < (double)PTRDIFF_MAX &&
                      cells * (2 * dimensions + 1) < (double)KRC_INT_MAX;
    return fits ? KRC_OK : KRC_KIT_TOO_LARGE;
}

/* The difference in rows between a cell and that neighbour. */
static krc_int offset_of(const stencil *s, int point)
{
    krc_int offset = point == CENTRE ? 0 : step_of(point);
    for (int axis = 0; axis < axis_of(point); axis++)
        offset *= s->cells[axis];
    return offset;
}

/* The cell at the other end of the link's axis. */
static krc_int far_end(const stencil *s, const ring_link *link)
{
    return link->row - offset_of(s, link->point) * (s->cells[axis_of(link->point)] - 1);
}

static void link_cell(stencil *s, const krc_int at[AXES])
{
    for (int point = 0; point < POINTS; point++) {
        if (is_inside(s, at, point) || !(s->has_ring[point] || s->is_periodic[axis_of(point)]))
            continue;
        ring_link *const link = &s->links[s->link_count++];
        *link = (ring_link){cell_row(s, at), BOUNDARY_VALUE, .point = point,
                            .place = cell_place(s, at)};
        if (s->is_periodic[axis_of(point)])
            link->column = far_end(s, link);
    }
}

/* Notes what kinds of link there are. */
static void classify_links(stencil *s)
{
    const ring_link *const end = s->links + s->link_count;
    size_t wrapping[AXES] = {0};
    for (const ring_link *link = s->links; link < end; link++)
        wrapping[axis_of(link->point)] += link->column == far_end(s, link);
    for (int axis = 0; axis < AXES; axis++)
        s->is_periodic[axis] = wrapping[axis] == 2 * cells_of_side(s, axis);
    s->has_boundary_values = false;
    for (const ring_link *link = s->links; link < end; link++)
        s->has_boundary_values |= link->column == BOUNDARY_VALUE && s->uses_ring;
}

/* Even a ring that is ignored has its links, whose entries a join may want. */
static int link_ring(stencil *s)
{
    size_t most = 0;
    for (int axis = 0; axis < s->dimensions; axis++)
        most += 2 * cells_of_side(s, axis);
    if (!(s->links = array_new(most, sizeof *s->links)))
        return KRC_KIT_NO_MEMORY;
    const box cells = all_cells(s);
    EACH_CELL (at, cells) {
        link_cell(s, at);
        bool is_inner_line = true;
        for (int axis = 1; axis < s->dimensions; axis++)
            is_inner_line &= at[axis] > 0 && at[axis] + 1 < s->cells[axis];
        if (is_inner_line && at[0] + 2 < s->cells[0])
            at[0] = s->cells[0] - 2;
    }
    classify_links(s);
    return KRC_OK;
}

int stencil_create(stencil *s, const krc_grid *grid, int dimensions, krc_int ring)
{
    static const int DIRECTIONS[][AXES] = {{0, 1, 2}, {1, 0, 2}, {2, 1, 0}};
    *s = (stencil){.dimensions = dimensions, .length = 1, .uses_ring = ring == KRC_USE_RING};
    const int status = check_grid(grid, dimensions, ring);
    if (status != KRC_OK)
        return status;

    const bool lacks_k = dimensions == 2 && grid->order == KRC_K_FASTEST;
    const int64_t order = lacks_k ? KRC_J_FASTEST : grid->order;
    for (int axis = 0; axis < AXES; axis++) {
        const int d = s->direction[axis] = DIRECTIONS[order - KRC_I_FASTEST][axis];
        s->cells[axis] = (krc_int)(grid->last[d] - grid->first[d] + 1);
        s->stride[axis] = s->length;
        s->first += (grid->first[d] - grid->lower[d]) * s->length;
        s->length *= grid->upper[d] - grid->lower[d] + 1;
        s->has_ring[CENTRE - axis - 1] = grid->lower[d] < grid->first[d];
        s->has_ring[CENTRE + axis + 1] = grid->last[d] < grid->upper[d];
        s->is_periodic[axis] = axis < dimensions && periodic_flags(grid) & 1 << d;
    }
    if (s->cells[0] == 0 || s->cells[1] == 0 || s->cells[2] == 0) /* the part of an idle rank */
        s->cells[0] = s->cells[1] = s->cells[2] = 0;
    return link_ring(s);
}

void stencil_free(stencil *s)
{
    free(s->links);
    *s = (stencil){0};
}

coefficients stencil_coefficients(const stencil *s, const scalar *const given[POINTS])
{
    coefficients c = {.at[CENTRE] = given[0]};
    for (int axis = 0; axis < s->dimensions; axis++) {
        c.at[CENTRE + axis + 1] = given[2 * s->direction[axis] + 1];
        c.at[CENTRE - axis - 1] = given[2 * s->direction[axis] + 2];
    }
    return c;
}

/* The points that the inner cells of a line have, and their offsets in the matrix. */
typedef struct line {
    int width;      /* the number of points */
    int west, east; /* which of them the first and the last cell lack */
    int point[POINTS];
    krc_int offset[POINTS + 1];
} line;

static line line_at(const stencil *s, const krc_int at[AXES])
{
    line l = {.west = -1, .east = -1};
    for (int point = 0; point < POINTS; point++) {
        if (axis_of(point) == 0 ? s->cells[0] == 1 : !is_inside(s, at, point))
            continue;
        if (axis_of(point) == 0)
            *(point < CENTRE ? &l.west : &l.east) = l.width;
        l.offset[l.width] = offset_of(s, point);
        l.point[l.width++] = point;
    }
    return l;
}

/* Whether a line has other points than the one before it: only at and beside the sides. */
static bool line_differs(const stencil *s, const krc_int at[AXES])
{
    return at[1] <= 1 || at[1] == s->cells[1] - 1;
}

static bool has_point(const line *l, int k, krc_int i, krc_int cells)
{
    return !(i == 0 && k == l->west) && !(i == cells - 1 && k == l->east);
}

/* The first entry from that one whose column is not smaller. The row must have one. */
static krc_int slot_of(const sparse *a, krc_int from, krc_int column)
{
    while (a->column[from] < column)
        from++;
    return from;
}

/* Adds a column to the sorted row that is being written, and gives the row's new end. */
static krc_int insert_column(sparse *a, krc_int row, krc_int end, krc_int column)
{
    a->column[end] = column;
    const krc_int k = slot_of(a, a->start[row], column);
    if (k < end && a->column[k] == column)
        return end;
    memmove(a->column + k + 1, a->column + k, (size_t)(end - k) * sizeof *a->column);
    a->column[k] = column;
    return end + 1;
}

int stencil_pattern(sparse *a, stencil *s)
{
    const krc_int cells = s->cells[0], n = cells * s->cells[1] * s->cells[2];
    ring_link *link = s->links, *const last = link + s->link_count;
    const krc_int room = n * (2 * s->dimensions + 1);
    const int status = sparse_allocate(a, n, n, 1, (size_t)room);
    if (status != KRC_OK)
        return status;

    const box lines = line_starts(s);
    krc_int row = 0, end = 0;
    line l = {0};
    EACH_CELL (at, lines) {
        if (line_differs(s, at))
            l = line_at(s, at);
        for (krc_int i = 0; i < cells; i++) {
            if (i > 0 && i + 1 < cells && end < room - POINTS) {
                for (int k = 0; k <= POINTS;
                     k++) /* a whole register; the next row overwrites some */
                    a->column[end + k] = row + l.offset[k];
                end += l.width;
            } else {
                for (int k = 0; k < l.width; k++)
                    if (has_point(&l, k, i, cells))
                        a->column[end++] = row + l.offset[k];
            }
            for (; link < last && link->row == row; link++)
                if (link->column >= 0)
                    end = insert_column(a, row, end, link->column);
            a->start[++row] = end;
        }
    }
    for (link = s->links; link < last; link++)
        if (link->column >= 0)
            link->slot = slot_of(a, a->start[link->row], link->column);
    return KRC_OK;
}

void stencil_diagonals(diagonals *d, const stencil *s)
{
    *d = (diagonals){.n = s->cells[0] * s->cells[1] * s->cells[2]};
    for (int point = 0; point < POINTS; point++)
        if (point == CENTRE || s->cells[axis_of(point)] > 1)
            d->at[d->count++].offset = offset_of(s, point);
}

/* Each point of a line, in the caller's array and in its diagonal, at the line's first cell. */
typedef struct line_values {
    const scalar *from[POINTS];
    scalar *diagonal[POINTS];
    real factor[POINTS];
} line_values;

/* Cells that are read before any is written, so that they move in vector registers. */
enum { TOGETHER = IS_COMPLEX ? 1 : 2 };

/* Fills that many cells from i, which have all the points and no other entries. */
SPECIALISED void fill_together(const line_values *v, int width, ptrdiff_t i, int count,
                               scalar *rows)
{
    scalar entry[POINTS][TOGETHER] = {{0}};
#pragma GCC unroll 14
    for (int e = 0; e < width * count; e++)
        entry[e / count][e % count] = v->factor[e / count] * v->from[e / count][i + e % count];
#pragma GCC unroll 14
    for (int e = 0; e < width * count; e++)
        rows[e] = entry[e % width][e / width];
#pragma GCC unroll 7
    for (int k = 0; k < width; k++)
        memcpy(v->diagonal[k] + i, entry[k], (size_t)count * sizeof(scalar));
}

/* The inner cells of a line. It works on a copy of v, which no store can change. */
SPECIALISED void fill_inner(line_values v, int width, ptrdiff_t cells, scalar *rows)
{
    enum { AHEAD = 256 };
    ptrdiff_t i = 1;
    for (; i + TOGETHER < cells; i += TOGETHER, rows += (ptrdiff_t)width * TOGETHER) {
        prefetch(rows + AHEAD);
        if (i % 8 == 1)
#pragma GCC unroll 7
            for (int k = 0; k < width; k++) {
                prefetch(v.from[k] + i + AHEAD / 2);
                prefetch(v.diagonal[k] + i + AHEAD / 2);
            }
        fill_together(&v, width, i, TOGETHER, rows);
    }
    if (i + 1 < cells)
        fill_together(&v, width, i, 1, rows);
}

/* Any cell of a line. The entries that only its links have are set to zero. */
static void fill_cell(const line *l, const line_values *v, krc_int i, krc_int cells, sparse *a,
                      krc_int row)
{
    krc_int slot = a->start[row];
    for (int k = 0; k < l->width; k++) {
        if (!has_point(l, k, i, cells))
            continue;
        while (a->column[slot] < row + l->offset[k])
            a->value[slot++] = 0;
        const scalar entry = a->value[slot++] = v->factor[k] * v->from[k][i];
        if (v->diagonal[k])
            v->diagonal[k][i] = entry;
    }
    while (slot < a->start[row + 1])
        a->value[slot++] = 0;
}

static void fill_line(const line *l, const line_values *v, krc_int cells, sparse *a, krc_int row)
{
    const krc_int *const start = a->start + row;
    const bool is_plain = v->diagonal[0] && l->width >= 4 && cells > 2 &&
                          start[cells - 1] - start[1] == (cells - 2) * l->width;
    scalar *const inner = a->value + start[1];
    if (is_plain && l->width <= 5)
        l->width == 4 ? fill_inner(*v, 4, cells, inner) : fill_inner(*v, 5, cells, inner);
    else if (is_plain)
        l->width == 6 ? fill_inner(*v, 6, cells, inner) : fill_inner(*v, 7, cells, inner);
    for (krc_int i = 0; i < cells; i += is_plain ? cells - 1 : 1)
        fill_cell(l, v, i, cells, a, row + i);
}

static void fill_links(stencil *s, const coefficients *c, real sign, sparse *a, const diagonals *d)
{
    for (ring_link *link = s->links; link < s->links + s->link_count; link++) {
        link->entry = sign * c->at[link->point][link->place];
        if (link->column < 0)
            continue;
        a->value[link->slot] += link->entry;
        scalar *const diagonal = d ? diagonals_at(d, link->column - link->row) : NULL;
        if (diagonal)
            diagonal[link->row] = a->value[link->slot];
    }
}

bool stencil_fill(stencil *s, const coefficients *c, real sign, sparse *a, const diagonals *d)
{
    scalar *diagonal[POINTS] = {0};
    for (int point = 0; point < POINTS && d; point++)
        if ((point == CENTRE || s->cells[axis_of(point)] > 1) &&
            !(diagonal[point] = diagonals_at(d, offset_of(s, point))))
            d = NULL;

    const box lines = line_starts(s);
    line_values v = {0};
    line l = {0};
    EACH_CELL (at, lines) {
        if (line_differs(s, at))
            l = line_at(s, at);
        for (int k = 0; k < l.width; k++) {
            v.from[k] = c->at[l.point[k]] + cell_place(s, at);
            v.diagonal[k] = d ? diagonal[l.point[k]] + cell_row(s, at) : NULL;
            v.factor[k] = l.point[k] == CENTRE ? 1 : sign;
        }
        fill_line(&l, &v, s->cells[0], a, cell_row(s, at));
    }
    fill_links(s, c, sign, a, d);
    return d != NULL;
}

/* The place to which a link leads, on a side that has a ring. */
static ptrdiff_t ring_place(const stencil *s, const ring_link *link)
{
    return link->place + step_of(link->point) * s->stride[axis_of(link->point)];
}

void stencil_list_ids(const stencil *s, const double *id, double *own, double *ghost)
{
    const box cells = all_cells(s);
    EACH_CELL (at, cells)
        *own++ = id[cell_place(s, at)];
    for (const ring_link *link = s->links; link < s->links + s->link_count; link++)
        *ghost++ = s->has_ring[link->point] ? id[ring_place(s, link)] : 0;
}

/* The entry of a sorted matrix, or NULL. */
static scalar *find_entry(const sparse *a, krc_int row, krc_int column)
{
    for (krc_int k = a->start[row]; k < a->start[row + 1]; k++)
        if (a->column[k] == column)
            return a->value + k;
    return NULL;
}

/* Copies the values, and moves those of the links that now lead elsewhere. */
static void copy_values(const stencil *joined, const sparse *rows, const stencil *s,
                        const sparse *a)
{
    scalar *entry;
    memset(rows->value, 0, sparse_entries(rows) * sizeof *rows->value);
    for (krc_int i = 0; i < a->nrows; i++)
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            if ((entry = find_entry(rows, i, a->column[k])))
                *entry = a->value[k];
    for (size_t k = 0; k < s->link_count; k++) {
        const ring_link *const old = &s->links[k], *const now = &joined->links[k];
        if (now->column != old->column && (entry = find_entry(rows, old->row, old->column)))
            *entry -= old->entry;
        if (now->column != old->column && now->column >= 0)
            rows->value[now->slot] += now->entry;
    }
}

int stencil_join(stencil *joined, sparse *rows, border *b, const stencil *s, const sparse *a,
                 const ranks *all, const node_name *owner)
{
    link_ends *const ends = array_new(s->link_count, sizeof *ends);
    size_t terms = 0;
    *joined = *s;
    joined->links = array_new(s->link_count, sizeof *s->links);
    int status = ends && joined->links ? KRC_OK : KRC_KIT_NO_MEMORY;
    for (size_t k = 0; k < s->link_count && status == KRC_OK; k++) {
        ring_link *const link = &joined->links[k];
        *link = s->links[k];
        if (owner[k] != NO_NAME && rank_in(owner[k]) != own_rank(all)) {
            link->column = ON_OTHER_RANK;
            ends[terms++] = (link_ends){name_on(own_rank(all), link->row), owner[k]};
        } else if (owner[k] != NO_NAME && link->column == BOUNDARY_VALUE) {
            link->column = index_in(owner[k]);
        }
    }
    if (status == KRC_OK && (status = stencil_pattern(rows, joined)) == KRC_OK) {
        copy_values(joined, rows, s, a);
        classify_links(joined);
    }
    status = border_create(b, all, a->nrows, 1, ends, terms, status);
    free(ends);
    return status;
}

void stencil_give_outer(const stencil *s, const border *b)
{
    for (size_t k = 0, term = 0; k < s->link_count; k++)
        if (s->links[k].column == ON_OTHER_RANK)
            border_give(b, term++, 0, 0, (entry_pair){{s->links[k].entry}});
}

void stencil_gather(const stencil *s, const scalar *array, scalar *vector)
{
    const box lines = line_starts(s);
    EACH_CELL (at, lines)
        memmove(vector + cell_row(s, at), array + cell_place(s, at), s->cells[0] * sizeof *array);
}

void stencil_scatter(const stencil *s, const scalar *vector, scalar *array)
{
    const box lines = line_starts(s);
    EACH_CELL (at, lines)
        memmove(array + cell_place(s, at), vector + cell_row(s, at), s->cells[0] * sizeof *array);
}

/* Behind a coefficient of zero the ring may hold anything. */
void stencil_add_boundary(const stencil *s, const scalar *x, scalar *rhs)
{
    for (const ring_link *link = s->links; link < s->links + s->link_count; link++)
        if (link->column == BOUNDARY_VALUE && link->entry != 0)
            rhs[link->row] -= times(link->entry, x[ring_place(s, link)]);
}
