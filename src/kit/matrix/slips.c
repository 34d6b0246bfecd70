#include "kit/matrix/slips.h"
#include "kit/matrix/cells.h"

/* The share of the rows that must have the wrong signs. Fewer rows could reach it by chance. */
static const double MOST_ROWS = 0.9;
enum { FEWEST_ROWS = 4 };

/* Where no centre is zero, so many rows show the signs. */
enum { SAMPLED_ROWS = 1024 };

/* Convection makes a coefficient zero only once the opposite one is twice that of diffusion. Within
 * this ratio, coefficients are those of diffusion alone. */
static const double BALANCED = 1.5;

/* A sum is zero below this share of its terms, even if the code formed them in single precision. */
static const double ZERO_ROW_SUM = 1e-5;

/* How many rows have each property. */
typedef struct row_counts {
    krc_int coupled;
    krc_int like_signed; /* the neighbours add up to much, with the sign of the centre */
    krc_int empty;
    krc_int no_centre[2]; /* and neighbours of one sign, or of both */
} row_counts;

/* Of so many rows, which are a sample unless they are all. */
static row_counts count_rows(const sparse *a, krc_int rows)
{
    row_counts n = {0};
    for (krc_int m = 0; m < rows; m++) {
        const krc_int i = rows == a->nrows ? m : sampled_row(a->nrows, (int)m);
        wide centre = 0, neighbours = 0;
        double size = 0;
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++) {
            const scalar link = a->column[k] == i ? 0 : a->value[k];
            centre += a->column[k] == i ? a->value[k] : 0;
            neighbours += link;
            size += magnitude(link);
        }
        const double sum = magnitude((scalar)neighbours);
        n.coupled += size != 0;
        if (centre != 0)
            n.like_signed += real_part(neighbours * CONJ(centre / magnitude((scalar)centre))) > 0 &&
                             (2 * sum > size || 2 * sum > magnitude((scalar)centre));
        else if (size != 0)
            n.no_centre[2 * sum < size]++;
        else
            n.empty++;
    }
    return n;
}

static bool has_other_signs(row_counts n)
{
    return n.coupled >= FEWEST_ROWS && (double)n.like_signed >= MOST_ROWS * (double)n.coupled;
}

static bool is_empty(const sparse *a, krc_int row)
{
    return largest_of(a->value + a->start[row], (size_t)(a->start[row + 1] - a->start[row]), 0) ==
           0;
}

/* A blanked cell may lack an equation, but then no other equation can rest on its value. */
static bool empty_row_is_needed(const sparse *a)
{
    for (krc_int k = 0; k < sparse_count(a); k++)
        if (a->value[k] != 0 && a->column[k] < a->nrows && is_empty(a, a->column[k]))
            return true;
    return false;
}

/* Of one array in a box. */
typedef struct extent {
    double sum; /* of the magnitudes */
    bool has_zero;
} extent;

static extent extent_in(const stencil *s, const scalar *array, box b)
{
    extent e = {0};
    EACH_CELL (at, b) {
        e.sum += magnitude(array[cell_place(s, at)]);
        e.has_zero |= array[cell_place(s, at)] == 0;
    }
    return e;
}

/* Whether the cells end with a layer that has no equations, as a ring would, although the next has
 * all of them. A body that is blanked out is thicker, or uneven, or goes on beyond the cells. */
static bool takes_in_ring(const stencil *s, const coefficients *c)
{
    for (int point = CENTRE - s->dimensions; point <= CENTRE + s->dimensions; point++)
        if (point != CENTRE && !s->has_ring[point] && s->cells[axis_of(point)] > 2 &&
            extent_in(s, c->at[CENTRE], layer(s, inner_cells(s), point, 0)).sum == 0) {
            const extent next = extent_in(s, c->at[CENTRE], layer(s, inner_cells(s), point, 1));
            if (next.sum > 0 && !next.has_zero)
                return true;
        }
    return false;
}

/* The coefficient that is zero all along a wall, if no other is zero anywhere on it; else CENTRE.
 * Rows that state a boundary condition have more zeros. */
static int only_zero(const stencil *s, const coefficients *c, box wall)
{
    int found = CENTRE;
    for (int point = CENTRE - s->dimensions; point <= CENTRE + s->dimensions; point++) {
        const extent e = extent_in(s, c->at[point], wall);
        if (e.has_zero && (e.sum != 0 || found != CENTRE || point == CENTRE))
            return CENTRE;
        found = e.has_zero ? point : found;
    }
    return found;
}

static bool sums_to_zero(const stencil *s, const coefficients *c, box wall)
{
    double centre = extent_in(s, c->at[CENTRE], wall).sum, all = 0;
    for (int point = CENTRE - s->dimensions; point <= CENTRE + s->dimensions; point++)
        all += extent_in(s, c->at[point], wall).sum;
    return fabs(all - 2 * centre) <= ZERO_ROW_SUM * all;
}

/* Whether the coefficient that a code sets to zero at this wall is not the one that leads there. An
 * ignored coefficient may hold anything, so it counts only if AP shows that the code uses it. */
static bool wall_is_misplaced(const stencil *s, const coefficients *c, int outward)
{
    const box wall = layer(s, inner_cells(s), outward, 0),
              next = layer(s, inner_cells(s), outward, 1);
    const int zero = only_zero(s, c, wall), opposite = 2 * CENTRE - zero;
    if (zero == CENTRE || zero == outward || (!s->uses_ring && !sums_to_zero(s, c, wall)))
        return false;
    const double beside[] = {extent_in(s, c->at[opposite], wall).sum,
                             extent_in(s, c->at[opposite], next).sum},
                 uncut = extent_in(s, c->at[zero], next).sum;
    return larger(beside[0], beside[1]) < BALANCED * uncut;
}

/* One such wall may be a boundary condition, so it takes two opposite ones. */
static bool is_mixed_up(const stencil *s, const coefficients *c)
{
    for (int axis = 0; axis < s->dimensions; axis++)
        if (s->cells[axis] > 2 && !s->is_periodic[axis] &&
            wall_is_misplaced(s, c, CENTRE - axis - 1) &&
            wall_is_misplaced(s, c, CENTRE + axis + 1))
            return true;
    return false;
}

/* Central differences of pure convection have no centre, and neighbours that cancel. */
int slips_find(const sparse *a, const stencil *s, const coefficients *c, bool *is_coupled)
{
    const bool is_sampled =
        s && a->nrows > SAMPLED_ROWS && !extent_in(s, c->at[CENTRE], all_cells(s)).has_zero;
    const row_counts n = count_rows(a, is_sampled ? SAMPLED_ROWS : a->nrows);
    *is_coupled = n.coupled > 0;
    if (!*is_coupled)
        return KRC_OK;
    if ((n.no_centre[0] > 0 && n.no_centre[1] == 0) ||
        (n.empty > 0 && ((s && takes_in_ring(s, c)) || empty_row_is_needed(a))))
        return KRC_CSR_ZERO_CENTRE;
    if (has_other_signs(n) && (!is_sampled || has_other_signs(count_rows(a, a->nrows))))
        return KRC_CSR_OTHER_FORM;
    return s && is_mixed_up(s, c) ? KRC_CSR_MIXED_UP : KRC_OK;
}
