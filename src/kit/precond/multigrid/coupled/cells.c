#include "kit/precond/multigrid/coupled/cells.h"

#include "kit/ordering/orders.h"

#include <string.h>

/* No cell of a mesh has more neighbours. A constraint on all the cells would take quadratic time.
 */
enum { MOST_NEIGHBOURS = 128 };

/* A link between pressures below this share of the diagonal is an error of differencing. */
static const double NEGLIGIBLE_LINK = 1e-6;

/* The order is kept unless this share of the cells come before all their neighbours. */
static const double UNORDERED_CELLS = 0.01;

/* No line of a rank's cells is longer. Wrong fields can make the faces go round in a ring. */
enum { LONGEST_PUSH = 4096 };

typedef struct placing {
    layout *l;
    const sparse *a;
    const ranks *ranks;
    const fields *f;
    uint8_t *field;    /* of each unknown and ghost */
    krc_int *cell;     /* likewise, or NONE so far. A ghost's is a label: see link_ranks */
    krc_int pressures; /* they are in the first cells */
    int slot[LAST_FIELD + 1];
} placing;

/* ---- Neighbours */

typedef struct neighbours {
    triplets pairs; /* without arrays, they are only counted */
    krc_int cell, found;
} neighbours;

static void add_neighbour(neighbours *n, krc_int other, double strength)
{
    if (other == NONE || other == n->cell)
        return;
    n->found++;
    if (n->pairs.row) {
        n->pairs.value[n->pairs.count] = n->pairs.value[n->pairs.count + 1] = (real)strength;
        triplets_append(&n->pairs, n->cell, other);
        triplets_append(&n->pairs, other, n->cell);
    }
}

static bool is_pressure_entry(const placing *p, const cursor *e)
{
    return p->field[e->column] == KRC_PRESSURE && *e->value != 0;
}

/* Those of a mass equation share a staggered velocity with it, or are linked as by diffusion. */
static void add_neighbours_of(const placing *p, krc_int i, neighbours *n)
{
    const bool is_mass = p->field[i] == KRC_PRESSURE, is_staggered = p->l->is_staggered;
    const scalar centre = is_mass && !is_staggered ? entry_at(p->a, i, i) : 0;
    for (cursor e = row_of(p->a, i); next_entry(&e) && n->found <= MOST_NEIGHBOURS;)
        if (!is_mass) {
            add_neighbour(n, *e.value != 0 ? p->cell[e.column] : NONE, NEGLIGIBLE_LINK);
        } else if (!is_staggered) {
            const bool is_link = is_pressure_entry(p, &e) && centre != 0;
            const double strength = is_link ? -real_part(*e.value / centre) : 0;
            add_neighbour(n, strength > NEGLIGIBLE_LINK ? p->cell[e.column] : NONE, strength);
        } else if (is_velocity(p->field[e.column]) && *e.value != 0 && e.column >= p->l->n) {
            add_neighbour(n, p->cell[e.column], 1);
        } else if (is_velocity(p->field[e.column]) && *e.value != 0) {
            for (cursor g = row_of(p->a, e.column); next_entry(&g);)
                add_neighbour(n, is_pressure_entry(p, &g) ? p->cell[g.column] : NONE, 1);
        }
}

/* The cells that there are so far, with their neighbours. Free the pairs in any case. */
static int list_neighbours(const placing *p, triplets *pairs)
{
    neighbours n = {0};
    size_t count = 0;
    int status = KRC_OK;
    for (int pass = 0; pass < 2 && status == KRC_OK; pass++) {
        if (pass == 1)
            status = triplets_with_diagonal(&n.pairs, p->l->cells, 0, 2 * count);
        if (n.pairs.row &&
            !(n.pairs.value = array_zeroed(n.pairs.count + 2 * count, sizeof(scalar))))
            status = KRC_KIT_NO_MEMORY;
        for (krc_int i = 0; i < p->l->n && status == KRC_OK; i++) {
            n.cell = p->cell[i];
            n.found = 0;
            if (p->field[i] == KRC_PRESSURE || n.cell >= p->pressures)
                add_neighbours_of(p, i, &n);
            count += (size_t)n.found;
            status = n.found > MOST_NEIGHBOURS ? KRC_PC_NO_COARSENING : KRC_OK;
        }
    }
    *pairs = n.pairs;
    return status;
}

static int check_neighbours(const compact *w, int status)
{
    for (krc_int i = 0; i < w->rows.nrows && status == KRC_OK; i++)
        if (w->rows.start[i + 1] - w->rows.start[i] > MOST_NEIGHBOURS)
            status = KRC_PC_NO_COARSENING;
    return status;
}

/* Within the rank. */
static int find_neighbours(const placing *p, compact *w)
{
    triplets pairs;
    int status = list_neighbours(p, &pairs);
    if (status == KRC_OK)
        status = compact_create(w, &pairs, p->l->block, p->l->pressure, NULL);
    triplets_free(&pairs);
    return check_neighbours(w, status);
}

/* ---- The order of the cells */

static bool is_unordered(const compact *w)
{
    const krc_int *const start = w->rows.start;
    krc_int first = 0;
    for (krc_int i = 0; i < w->rows.nrows; i++)
        first += w->centre[i] == start[i] && start[i + 1] > start[i] + 1;
    return (double)first > 1 + UNORDERED_CELLS * (double)w->rows.nrows;
}

static int put_in_order(placing *p, const compact *w)
{
    const krc_int cells = w->rows.nrows;
    krc_int *const order = array_new((size_t)cells, sizeof *order);
    krc_int *const position = array_new((size_t)cells, sizeof *position);
    graph g = {0};
    int status = order && position ? KRC_OK : KRC_KIT_NO_MEMORY;
    for (krc_int k = 0; k < cells && status == KRC_OK; k++)
        position[k] = k;
    if (status == KRC_OK)
        status = krci_graph_of(&g, cells, w->rows.start, w->rows.column, position);
    if (status == KRC_OK)
        status = krci_order_rcm(&g, order);
    for (krc_int k = 0; k < cells && status == KRC_OK; k++)
        position[order[k]] = k;
    for (krc_int i = 0; i < p->l->n && status == KRC_OK; i++)
        p->cell[i] = p->cell[i] == NONE ? NONE : position[p->cell[i]];
    krci_graph_free(&g);
    free(order);
    free(position);
    return status;
}

/* ---- Slots */

static bool take_slot(placing *p, krc_int i, krc_int cell)
{
    layout *const l = p->l;
    const krc_int place = cell * l->block + p->slot[p->field[i]];
    if (cell == NONE || l->unknown[place] != NONE)
        return false;
    l->unknown[place] = i;
    l->place[i] = place;
    p->cell[i] = cell;
    return true;
}

/* A face that leads to another rank goes first, and pushes the inner faces of its line into their
 * second cells if it has to. One on the boundary must not take the slot of an inner one. */
typedef enum { BETWEEN_RANKS, BETWEEN_CELLS, ON_BOUNDARY } face_kind;

/* The first and the last own cell whose pressure drives a velocity. */
static face_kind find_sides(const placing *p, krc_int i, krc_int side[2])
{
    bool has_ghost = false;
    side[0] = side[1] = NONE;
    for (cursor e = row_of(p->a, i); next_entry(&e);) {
        const krc_int cell = is_pressure_entry(p, &e) ? p->cell[e.column] : NONE;
        side[0] = cell != NONE && (side[0] == NONE || cell < side[0]) ? cell : side[0];
        side[1] = cell > side[1] ? cell : side[1];
        has_ghost |= e.column >= p->l->n && is_pressure_entry(p, &e);
    }
    return side[0] != side[1] ? BETWEEN_CELLS : has_ghost ? BETWEEN_RANKS : ON_BOUNDARY;
}

/* Frees a slot, by moving each face of its line into its other cell, if one is free at the end. */
static void push_faces(placing *p, krc_int first, int slot)
{
    layout *const l = p->l;
    krc_int cell = first, moving = NONE;
    for (krc_int i, steps = 0; (i = l->unknown[cell * l->block + slot]) != NONE; steps++)
        if ((cell = l->partner[i]) == NONE || cell == first || steps == LONGEST_PUSH)
            return;
    for (krc_int from = NONE, to = first; from == NONE || moving != NONE;) {
        const krc_int next = l->unknown[to * l->block + slot];
        l->unknown[to * l->block + slot] = NONE;
        if (moving != NONE && take_slot(p, moving, to))
            l->partner[moving] = from;
        from = to;
        moving = next;
        to = next == NONE ? NONE : l->partner[next];
    }
}

static void place_on_faces(placing *p, face_kind kind)
{
    for (krc_int i = 0; i < p->l->n; i++) {
        krc_int side[2];
        if (!is_velocity(p->field[i]) || p->cell[i] != NONE || find_sides(p, i, side) != kind)
            continue;
        for (int k = 0; k < (kind == BETWEEN_CELLS ? 4 : 1) && p->cell[i] == NONE; k++) {
            if (k >= 2)
                push_faces(p, side[k % 2], p->slot[p->field[i]]);
            if (take_slot(p, i, side[k % 2]))
                p->l->partner[i] = kind == BETWEEN_CELLS ? side[1 - k % 2] : NONE;
        }
    }
}

/* home has two cells for each of the caller's: that of its pressure, and a further one. */
static int place_unknowns(placing *p, krc_int (*home)[2], krc_int most_cells)
{
    layout *const l = p->l;
    const krc_int *const given = p->f->cell;
    for (krc_int i = 0; i < l->n; i++)
        if (take_slot(p, i, p->cell[i]))
            home[given[i]][0] = p->cell[i];
    for (int k = p->ranks ? BETWEEN_RANKS : BETWEEN_CELLS; k <= ON_BOUNDARY && l->is_staggered; k++)
        place_on_faces(p, (face_kind)k);
    for (krc_int i = 0; i < l->n; i++) {
        krc_int *const own = home[given[i]];
        if (p->cell[i] != NONE || take_slot(p, i, own[0]) || take_slot(p, i, own[1]))
            continue;
        if (l->cells == most_cells)
            return KRC_PC_NO_COARSENING;
        take_slot(p, i, own[1] = l->cells++);
    }
    return KRC_OK;
}

static krc_int *array_of_none(size_t count)
{
    krc_int *const array = array_new(count, sizeof *array);
    return array ? memset(array, NONE, count * sizeof *array) : NULL;
}

/* Numbers the slots, and the cells by their pressures. */
static void count_fields(placing *p)
{
    layout *const l = p->l;
    double count[LAST_FIELD + 1] = {0}, linked = 0;
    for (krc_int i = 0; i < l->n; i++) {
        count[p->field[i]]++;
        if (p->field[i] != KRC_PRESSURE)
            continue;
        p->cell[i] = l->cells++;
        cursor e = row_of(p->a, i);
        bool is_linked = false;
        while (!is_linked && next_entry(&e))
            is_linked = e.column != i && is_pressure_entry(p, &e);
        linked += is_linked;
    }
    ranks_reduce(p->ranks, BY_SUM, count, LAST_FIELD + 1);
    for (int field = 0; field <= LAST_FIELD; field++)
        p->slot[field] = count[field] > 0 ? (int)l->block++ : NONE;
    l->pressure = p->slot[KRC_PRESSURE];
    l->is_staggered = ranks_sum(p->ranks, linked) <= count[KRC_PRESSURE] / 16;
    p->pressures = l->cells;
}

static int lay_out(placing *p, compact *w)
{
    layout *const l = p->l;
    count_fields(p);
    const krc_int most_cells =
        (krc_int)fmin((double)l->n, (double)l->cells + ranks_sum(p->ranks, (double)l->cells));
    if (l->pressure < 1 || l->block > MAX_BLOCK || most_cells > KRC_INT_MAX / l->block)
        return KRC_PC_NO_COARSENING;
    int status = find_neighbours(p, w);
    const bool is_reordered = status == KRC_OK && is_unordered(w);
    if (is_reordered)
        status = put_in_order(p, w);

    krc_int *const home = array_of_none(2 * (size_t)p->f->cells);
    l->unknown = array_of_none((size_t)most_cells * (size_t)l->block);
    if (status == KRC_OK)
        status = home && l->unknown ? place_unknowns(p, (krc_int(*)[2])home, most_cells)
                                    : KRC_KIT_NO_MEMORY;
    free(home);
    if (status != KRC_OK || (!p->ranks && !is_reordered && l->cells == p->pressures))
        return status;
    compact_free(w);
    *w = (compact){0};
    return p->ranks ? KRC_OK : find_neighbours(p, w);
}

/* Each rank has laid out its own unknowns. The label of a ghost's cell is its number in the border,
 * after the own cells. */
static int link_ranks(placing *p, overlap *o, compact *w, const border *b, int status)
{
    layout *const l = p->l;
    const krc_int ghosts = b->halo.ghosts, labels = l->cells + ghosts;
    node_name *const name = array_new((size_t)labels, sizeof *name);
    labelled_pairs given = {.name = name, .number = array_new((size_t)labels, sizeof(krc_int))};
    status = ranks_agree(p->ranks, name && given.number ? status : KRC_KIT_NO_MEMORY);
    if (name && status == KRC_OK) {
        for (krc_int m = 0; m < b->nodes; m++)
            b->x[m] = (double)name_on(p->ranks->rank, p->cell[b->node[m]]);
        const wide *const told = border_exchange(b);
        for (krc_int k = 0; k < labels; k++)
            name[k] = k < l->cells ? name_on(p->ranks->rank, k)
                                   : (node_name)real_part(told[k - l->cells]);
        for (krc_int g = 0; g < ghosts; g++)
            p->cell[l->n + g] = l->cells + g;
        status = list_neighbours(p, &given.pairs);
        given.pairs.ncols = labels;
    }
    status = overlap_create(o, w, p->ranks, l->cells, &given, l->block, l->pressure, status);
    for (krc_int g = 0; given.number && g < ghosts && status == KRC_OK; g++)
        l->place[l->n + g] = given.number[l->cells + g] * l->block + p->slot[p->field[l->n + g]];
    triplets_free(&given.pairs);
    free(given.number);
    free(name);
    return check_neighbours(w, status);
}

int layout_create(layout *l, overlap *o, compact *w, const csr *a, const sparse *rows,
                  const fields *f)
{
    const size_t n = (size_t)csr_nrows(a), columns = n + (size_t)a->border.halo.ghosts;
    *l = (layout){(krc_int)n, .place = array_of_none(columns), .partner = array_of_none(n)};
    *w = (compact){0};
    placing p = {l,
                 rows,
                 a->product.ranks,
                 f ? f : &(fields){0},
                 array_new(columns, sizeof *p.field),
                 .cell = array_of_none(columns)};
    const bool has_room = l->place && l->partner && p.field && p.cell;
    int status = KRC_KIT_NO_MEMORY;
    if (on_every_rank(p.ranks, has_room) && has_room) {
        const wide *const ghost = ghost_fields(a);
        for (size_t i = 0; i < columns; i++)
            p.field[i] = f && i < n ? f->field[i] : (uint8_t)real_part(ghost[i - n]);
        status = lay_out(&p, w);
        *o = (overlap){.cells.own = l->cells};
        status = p.ranks ? link_ranks(&p, o, w, &a->border, status) : status;
    }
    free(p.field);
    free(p.cell);
    return ranks_agree(p.ranks, status);
}

void layout_free(layout *l)
{
    free(l->place);
    free(l->unknown);
    free(l->partner);
}
