/* The fields of a flow whose caller has not named them. A wrong guess costs only time. */
#include "kit/matrix/fields.h"
#include "kit/matrix/sets.h"

enum { SAMPLES = 64, MOST_SAMPLES = 3 * SAMPLES / 4, MOST_FIELDS = 8, MOST_FACES = 6, NONE = -1 };

/* ---- A collocated grid, with the unknowns of each cell together */

/* The slots whose level no equation of a cell feels, although three or more depend on them. */
static void count_free_levels(const sparse *a, krc_int first, krc_int b, int *is_free)
{
    int rows[MOST_FIELDS] = {0};
    for (krc_int i = first; i < first + b; i++) {
        wide sum[MOST_FIELDS] = {0};
        double size[MOST_FIELDS] = {0};
        for (cursor e = row_of(a, i); next_entry(&e);) {
            sum[e.column % b] += *e.value;
            size[e.column % b] += magnitude(*e.value);
        }
        for (krc_int s = 0; s < b; s++)
            rows[s] += modulus(sum[s]) > ZERO_SUM_IN_FILE * size[s] ? -MOST_FIELDS : size[s] > 0;
    }
    for (krc_int s = 0; s < b; s++)
        is_free[s] += rows[s] >= 3;
}

/* The pressure is the one such slot. It comes first, or after the velocities. */
static krc_int slot_of_pressure(const sparse *a, krc_int n, krc_int b)
{
    int is_free[MOST_FIELDS] = {0}, found = 0;
    krc_int slot = NONE;
    for (int k = 0, most = 0; k < SAMPLES && most + SAMPLES - k >= MOST_SAMPLES; k++) {
        count_free_levels(a, sampled_row(n / b, k + 1) * b, b, is_free);
        for (krc_int s = 0; s < b; s++)
            most = is_free[s] > most ? is_free[s] : most;
    }
    for (krc_int s = 0; s < b; s++)
        if (is_free[s] >= MOST_SAMPLES && found++ == 0)
            slot = s;
    return found == 1 && slot != 1 && slot <= 3 ? slot : NONE;
}

static fields *interleaved(krc_int n, krc_int b, krc_int pressure)
{
    const krc_int velocities = pressure > 0 ? pressure : b > 3 ? 3 : 2;
    fields *const f = fields_new(n);
    for (krc_int i = 0; i < n && f; i++) {
        const krc_int s = i % b, k = s - (s > pressure); /* among the others */
        f->field[i] = (uint8_t)(s == pressure    ? KRC_PRESSURE
                                : k < velocities ? KRC_VELOCITY_X + k
                                                 : KRC_SCALAR + k - velocities);
        f->cell[i] = i / b;
        f->cells = n / b;
        f->kinds = OF_A_FLOW;
    }
    return f;
}

/* ---- A staggered grid, in any order. A mass equation has a zero on the diagonal. */

typedef struct box {
    int faces;
    krc_int face[MOST_FACES];
} box;

typedef struct staggered {
    const sparse *a;
    fields *f;
    krc_int n;
    box *cell;
    krc_int (*side)[2]; /* the cells of each face; the second is NONE on a boundary */
    krc_int *parent;    /* faces with the same root are parallel */
    int most_faces;
} staggered;

static bool may_be_staggered(const sparse *a, krc_int n)
{
    int masses = 0;
    for (int k = 1; k <= SAMPLES; k++) {
        const krc_int i = sampled_row(n, k);
        int entries = 0;
        for (cursor e = row_of(a, i); next_entry(&e);)
            entries += *e.value != 0;
        masses += entries >= 2 && entries <= MOST_FACES && entry_at(a, i, i) == 0;
    }
    return masses >= SAMPLES / 10 && masses <= SAMPLES / 2;
}

static bool add_faces(staggered *g, krc_int mass)
{
    const krc_int c = g->f->cell[mass] = g->f->cells++;
    box *const cell = &g->cell[c];
    g->f->field[mass] = KRC_PRESSURE;
    for (cursor e = row_of(g->a, mass); next_entry(&e);) {
        krc_int *const side = g->side[e.column];
        if (*e.value == 0 || side[0] == c || side[1] == c)
            continue;
        if (cell->faces == MOST_FACES || side[1] != NONE)
            return false;
        side[side[0] != NONE] = c;
        cell->face[cell->faces++] = e.column;
    }
    g->most_faces = cell->faces > g->most_faces ? cell->faces : g->most_faces;
    return true;
}

static krc_int beyond(const staggered *g, krc_int cell, krc_int face)
{
    return g->side[face][g->side[face][0] == cell];
}

/* Two faces of a cell meet at an edge if four cells surround it. The other two faces at that edge
 * are then parallel to them. */
static bool meet_at_edge(staggered *g, krc_int cell, krc_int one, krc_int other)
{
    const krc_int left = beyond(g, cell, one), right = beyond(g, cell, other);
    for (int k = 0; left != NONE && right != NONE && k < g->cell[left].faces; k++) {
        const krc_int third = g->cell[left].face[k], corner = beyond(g, left, third);
        for (int m = 0; corner != NONE && corner != cell && m < g->cell[right].faces; m++)
            if (beyond(g, right, g->cell[right].face[m]) == corner) {
                unite(g->parent, one, g->cell[right].face[m]);
                unite(g->parent, other, third);
                return true;
            }
    }
    return false;
}

/* True for a cell within the grid, where each face meets all but the one opposite. */
static bool pair_faces(staggered *g, krc_int c)
{
    const box *const cell = &g->cell[c];
    krc_int opposite[MOST_FACES * MOST_FACES][2];
    int pairs = 0;
    for (int k = 0; k < cell->faces; k++)
        for (int m = 0; m < k; m++)
            if (!meet_at_edge(g, c, cell->face[k], cell->face[m])) {
                opposite[pairs][0] = cell->face[k];
                opposite[pairs++][1] = cell->face[m];
            }
    const bool is_inner = cell->faces == g->most_faces && 2 * pairs == cell->faces;
    for (int k = 0; k < pairs && is_inner; k++)
        unite(g->parent, opposite[k][0], opposite[k][1]);
    return is_inner;
}

/* Parallel faces that have no component yet take the one of which their cell has fewest. */
static void name_components(staggered *g, krc_int c)
{
    const box *const cell = &g->cell[c];
    uint8_t *const field = g->f->field;
    for (int k = 0; k < cell->faces; k++) {
        const krc_int i = cell->face[k], root = root_of(g->parent, i);
        int count[KRC_PRESSURE + 1] = {0}, fewest = KRC_VELOCITY_X;
        for (int m = 0; m < cell->faces && !field[root]; m++)
            count[field[root_of(g->parent, cell->face[m])]]++;
        for (int axis = KRC_VELOCITY_Y; axis <= g->most_faces / 2; axis++)
            fewest = count[axis] < count[fewest] ? axis : fewest;
        field[i] = field[root] = field[root] ? field[root] : (uint8_t)fewest;
        g->f->cell[i] = g->side[i][0];
    }
}

/* A scalar follows the pressure of its cell. A fixed value may have any field, in a further cell.
 */
static bool name_the_rest(staggered *g)
{
    fields *const f = g->f;
    krc_int cell = NONE, fixed = 0;
    int scalars = 0;
    for (krc_int i = 0; i < g->n; i++) {
        const row_summary r = f->field[i] ? (row_summary){0} : summarise_row(g->a, i);
        if (f->field[i] == KRC_PRESSURE) {
            cell = f->cell[i];
            scalars = 0;
        } else if (!f->field[i] && is_fixed(&r)) {
            f->field[i] = (uint8_t)(KRC_VELOCITY_X + fixed++ % 2);
            f->cells += fixed % 2;
            f->cell[i] = f->cells - 1;
        } else if (!f->field[i]) {
            if (cell == NONE || scalars == MOST_FIELDS)
                return false;
            f->field[i] = (uint8_t)(KRC_SCALAR + scalars++);
            f->cell[i] = cell;
        }
    }
    return true;
}

static bool name_staggered(staggered *g)
{
    for (krc_int i = 0; i < g->n; i++) {
        g->side[i][0] = g->side[i][1] = NONE;
        g->parent[i] = i;
        g->f->field[i] = 0;
    }
    for (krc_int i = 0; i < g->n; i++)
        if (entry_at(g->a, i, i) == 0 && !add_faces(g, i))
            return false;
    krc_int inner = 0;
    for (krc_int i = 0; i < g->n; i++)
        if (g->f->field[i] == KRC_PRESSURE && g->side[i][0] != NONE)
            return false;
    for (krc_int c = 0; c < g->f->cells; c++)
        inner += pair_faces(g, c);
    if (g->most_faces < 4 || inner <= g->f->cells / 4)
        return false;
    for (int faces = g->most_faces; faces > 0; faces--)
        for (krc_int c = 0; c < g->f->cells; c++)
            if (g->cell[c].faces == faces)
                name_components(g, c);
    return name_the_rest(g);
}

static fields *staggered_fields(const sparse *a, krc_int n)
{
    staggered g = {a,
                   fields_new(n),
                   n,
                   array_zeroed((size_t)n, sizeof *g.cell),
                   array_new((size_t)n, sizeof *g.side),
                   .parent = array_new((size_t)n, sizeof *g.parent)};
    if (g.f && g.cell && g.side && g.parent)
        g.f->kinds = name_staggered(&g) ? OF_A_FLOW : 0;
    free(g.cell);
    free(g.side);
    free(g.parent);
    return g.f;
}

fields *fields_find(const sparse *a)
{
    const krc_int n = a->nrows * a->block;
    if (n < SAMPLES)
        return NULL;
    if (may_be_staggered(a, n))
        return staggered_fields(a, n);
    for (krc_int b = 3; b <= MOST_FIELDS; b++) {
        const krc_int pressure = n % b == 0 ? slot_of_pressure(a, n, b) : NONE;
        if (pressure != NONE)
            return interleaved(n, b, pressure);
    }
    return NULL;
}
