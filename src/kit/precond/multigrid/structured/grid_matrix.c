#include "kit/precond/multigrid/structured/grid_matrix.h"

enum { SAMPLES = 2048, MARGIN = CACHE_LINE / sizeof(float) };

/* A column whose sum is below this share of its diagonal entry is not that of a conservation law.
 */
static const float NEGATIVE_COLUMN = -0.05F;

/* Links that differ by this share do so by rounding. */
static const float ROUNDING = 3 * FLT_EPSILON;

void *grid_arrays(const grid_matrix *g, size_t count, size_t size, void **memory)
{
    char *const raw = *memory = array_zeroed(count * 2 * (size_t)g->odd + 2 * (size_t)MARGIN, size);
    return raw ? raw + (CACHE_LINE - (uintptr_t)raw % CACHE_LINE) + CACHE_LINE : NULL;
}

int grid_allocate(grid_matrix *g, box shape)
{
    const ptrdiff_t cells = shape.is_periodic[X] ? shape.n[X] / 2 + 2 : (shape.n[X] + 1) / 2;
    *g = (grid_matrix){shape, .width = (cells + LANES - 1) / LANES * LANES};
    /* An odd number of cache lines apart, the arrays do not compete for one set of the cache. */
    g->odd = ((box_lines(&shape) * g->width / MARGIN + 2) | 1) * MARGIN;
    float **const arrays[] = {&g->link[DOWNWARD][X], &g->link[DOWNWARD][Z], &g->sum,
                              &g->inverse,           &g->largest,           &g->link[DOWNWARD][Y],
                              &g->link[UPWARD][X],   &g->link[UPWARD][Z],   &g->link[UPWARD][Y]};
    const size_t count = sizeof arrays / sizeof *arrays;
    float *const first = grid_arrays(g, count, sizeof(float), &g->memory);
    for (size_t k = 0; k < count && first; k++)
        *arrays[k] = first + k * 2 * (size_t)g->odd;
    return first ? KRC_OK : KRC_KIT_NO_MEMORY;
}

void grid_free(grid_matrix *g)
{
    free(g->memory);
    *g = (grid_matrix){0};
}

/* A zero on the diagonal belongs to a null vector, and counts as 1. */
static void complete_half(grid_matrix *g, half_line h)
{
    const half_links l = links_at(g, &h, false);
    float *const sum = g->sum + h.own, *const inverse = g->inverse + h.own;
    float *const largest = g->largest + h.own, least = g->least, most = g->most;
    SIMD_WITH(reduction(min : least) reduction(max : most))
    for (ptrdiff_t i = 0; i < h.cells; i++) {
        const float links = SUM_OF_LINKS(float, l, i), diagonal = sum[i] + links;
        largest[i] = greater(
            greater(greater(l.lower[X][i], l.upper[X][i]), greater(l.lower[Y][i], l.upper[Y][i])),
            greater(l.lower[Z][i], l.upper[Z][i]));
        inverse[i] = 1 / (diagonal + (float)(diagonal == 0));
        sum[i] = links > 0 ? sum[i] : 0;
        least = lesser(least, links > 0 ? diagonal : FLT_MAX);
        most = greater(most, links > 0 ? diagonal : 0);
    }
}

static bool half_is_symmetric(const grid_matrix *g, half_line h)
{
    const half_links row = links_at(g, &h, false), column = links_at(g, &h, true);
    int differs = 0;
    for (int axis = X; axis < AXES; axis++) {
        const float *const a = row.lower[axis], *const b = column.lower[axis];
        SIMD_WITH(reduction(| : differs))
        for (ptrdiff_t i = 0; i < h.cells; i++)
            differs |= fabsf(a[i] - b[i]) > ROUNDING * a[i];
    }
    return !differs;
}

/* The sum of the outer links of a row. */
static double outer_links(const grid_matrix *g, ptrdiff_t row)
{
    return outer_size(&g->border, row, PRIMAL);
}

/* What the sweeps divide by in listed row m of the border, or 0 if that has no outer links. */
static double raised_diagonal(const grid_matrix *g, krc_int m, const located_cell *c)
{
    const half_links l = links_at(g, &c->h, false);
    const double outer = outer_links(g, g->border.node[m]);
    const double diagonal = g->sum[c->h.own + c->i] + SUM_OF_LINKS(double, l, c->i) + outer;
    g->border.v.raised[m] = 0;
    return outer > 0 ? diagonal + border_raise(&g->border, m, 0, diagonal) : 0;
}

/* Their sums wait in the border's terms meanwhile, since a cell may have no links but outer ones.
 */
static void complete_border(const grid_matrix *g, bool is_before)
{
    const border *const o = &g->border;
    for (krc_int m = 0; m < o->nodes; m++) {
        const located_cell c = locate_cell(g, o->node[m]);
        const ptrdiff_t place = c.h.own + c.i;
        if (is_before) {
            o->term[m] = g->sum[place];
            continue;
        }
        g->sum[place] = outer_links(g, o->node[m]) > 0 ? (float)o->term[m] : g->sum[place];
        const double diagonal = raised_diagonal(g, m, &c);
        g->inverse[place] = diagonal > 0 ? (float)(1 / diagonal) : g->inverse[place];
        for (krc_int k = o->start[o->node[m]]; k < o->start[o->node[m] + 1]; k++)
            g->largest[place] = greater(g->largest[place], (float)-o->v.link[k].of[PRIMAL]);
    }
}

void grid_complete(grid_matrix *g)
{
    complete_border(g, true);
    const ptrdiff_t *const n = g->shape.n;
    bool is_symmetric = true;
    g->least = FLT_MAX;
    g->most = 0;
    for (ptrdiff_t z = 0, line = 0; z < n[Z]; z++)
        for (ptrdiff_t y = 0; y < n[Y]; y++, line++) {
            for (int side = DOWNWARD; side <= UPWARD && g->shape.is_periodic[X]; side++)
                links_of(g, side, X)[place_of(g, n[X], line)] =
                    links_of(g, side, X)[place_of(g, 0, line)];
            for (int parity = 0; parity < 2; parity++) {
                const half_line h = half_at(g, parity, y, z);
                complete_half(g, h);
                is_symmetric = is_symmetric && (g->is_symmetric || half_is_symmetric(g, h));
            }
        }
    g->is_symmetric = is_symmetric;
    complete_border(g, false);
}

void grid_invert_exactly(const grid_matrix *g, double *inverse)
{
    for (ptrdiff_t z = 0; z < g->shape.n[Z]; z++)
        for (ptrdiff_t k = 0; k < 2 * g->shape.n[Y]; k++) {
            const half_line h = half_at(g, k % 2, k / 2, z);
            const half_links l = links_at(g, &h, false);
            const float *const sum = g->sum + h.own, *const rounded = g->inverse + h.own;
            SIMD
            for (ptrdiff_t i = 0; i < h.cells; i++) {
                const double links = SUM_OF_LINKS(double, l, i), alone = 1 - any_of((float)links);
                inverse[h.own + i] = (1 - alone) / (sum[i] + links + alone) + alone * rounded[i];
            }
        }
    for (krc_int m = 0; m < g->border.nodes; m++) {
        const located_cell c = locate_cell(g, g->border.node[m]);
        const double diagonal = raised_diagonal(g, m, &c);
        inverse[c.h.own + c.i] = diagonal > 0 ? 1 / diagonal : inverse[c.h.own + c.i];
    }
}

static bool is_convective(const grid_matrix *g, const half_line *h, ptrdiff_t i)
{
    const half_links row = links_at(g, h, false), column = links_at(g, h, true);
    bool found = false;
    for (int axis = X; axis < AXES; axis++) {
        const float a = row.lower[axis][i], b = column.lower[axis][i];
        found |= fabsf(a - b) > STRONG_PECLET * lesser(a, b);
    }
    return found;
}

static bool is_unbalanced(const grid_matrix *g, const half_line *h, ptrdiff_t i)
{
    const half_links row = links_at(g, h, false), column = links_at(g, h, true);
    const float diagonal = g->sum[h->own + i] + SUM_OF_LINKS(float, row, i);
    return diagonal - SUM_OF_LINKS(float, column, i) < NEGATIVE_COLUMN * diagonal;
}

static double share_of_sample(const grid_matrix *g,
                              bool (*holds)(const grid_matrix *, const half_line *, ptrdiff_t))
{
    const ptrdiff_t cells = box_cells(&g->shape);
    const int samples = cells / 8 < SAMPLES ? (int)(cells / 8) + 1 : SAMPLES;
    int count = 0;
    for (int m = 1; m <= samples && !g->is_symmetric; m++) {
        const krc_int row = sampled_row((krc_int)cells, m);
        const located_cell c = locate_cell(g, row);
        count +=
            first_outer(&g->border, row) == first_outer(&g->border, row + 1) && holds(g, &c.h, c.i);
    }
    double sum[] = {(double)count / samples * (double)cells, (double)cells};
    ranks_reduce(ranks_of(&g->border), BY_SUM, sum, 2);
    return sum[0] / sum[1];
}

double grid_convective_share(const grid_matrix *g)
{
    return share_of_sample(g, is_convective);
}

double grid_unbalanced_share(const grid_matrix *g)
{
    return share_of_sample(g, is_unbalanced);
}

/* Appends a cell's row, in the order of the points. Gives the end of the row. */
static krc_int write_row(const grid_matrix *g, const ptrdiff_t cell[AXES], sparse *a, krc_int k)
{
    const ptrdiff_t *const n = g->shape.n, stride[AXES] = {1, n[X], n[X] * n[Y]}, i = cell[X] / 2;
    const ptrdiff_t row = cell[X] + cell[Y] * stride[Y] + cell[Z] * stride[Z];
    const half_line h = half_at(g, cell[X] % 2, cell[Y], cell[Z]);
    const half_links l = links_at(g, &h, false);
    const double links = SUM_OF_LINKS(double, l, i) + outer_links(g, row);
    for (int point = -AXES; point <= AXES; point++) {
        if (point == 0) {
            a->column[k] = (krc_int)row;
            a->value[k++] =
                (real)(links > 0 ? g->sum[h.own + i] + links : 1 / g->inverse[h.own + i]);
            continue;
        }
        const int axis = abs(point) - 1;
        const ptrdiff_t step =
            (point < 0 ? plane_before : plane_after)(cell[axis], n[axis]) - cell[axis];
        if (step * point > 0 || g->shape.is_periodic[axis]) {
            a->column[k] = (krc_int)(row + step * stride[axis]);
            a->value[k++] = -(point < 0 ? l.lower : l.upper)[axis][i];
        }
    }
    return k;
}

void grid_write_rows(const grid_matrix *g, sparse *a)
{
    const box *const b = &g->shape;
    krc_int *start = a->start;
    for (ptrdiff_t z = 0; z < b->n[Z]; z++)
        for (ptrdiff_t y = 0; y < b->n[Y]; y++)
            for (ptrdiff_t x = 0; x < b->n[X]; x++, start++)
                start[1] = write_row(g, (ptrdiff_t[]){x, y, z}, a, *start);
    a->sorted = !b->is_periodic[X] && !b->is_periodic[Y] && !b->is_periodic[Z];
}
