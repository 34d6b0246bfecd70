#include "kit/precond/multigrid/structured/reading.h"

#include "kit/matrix/entries.h"
#include "kit/matrix/heap.h"

#include <string.h>

enum { SAMPLES = 128 };

/* A row whose links are below this share of its diagonal fixes its unknown. Dropping a link to it
 * costs steps if the link is more than the inverse of that share. */
static const float FIXING = 1e-3F;

/* A sum that is negative by less than this share of the links counts as zero. */
static const float SLACK = 1e-5F;

/* The diagonal is within the first range, or else the matrix does not suit. Beyond the second it is
 * extreme. */
static const float RANGE = 1e35F, MODERATE = 1e18F;

/* With more unbalanced columns the rows have factors, which the scalar levels find and remove. */
static const double MOST_UNBALANCED = 0.002;

/* What some row has shown. */
enum { UNSUITED = 1, FIXED = 2, EXTREME = 4 };

static double choose_factor(const csr *a)
{
    double largest = 0, signs = 0;
    for (int m = 1; m <= SAMPLES && csr_nrows(a) > 0; m++) {
        const row_summary r = summarise_equation(a, sampled_row(csr_nrows(a), m));
        largest = larger(largest, r.largest_link);
        signs += r.links > 0 ? copysign(1, real_part(r.centre)) : 0;
    }
    largest = ranks_max(a->product.ranks, largest);
    signs = ranks_sum(a->product.ranks, signs);
    return largest >= DBL_MIN && largest <= DBL_MAX ? copysign(ldexp(1, -ilogb(largest)), signs)
                                                    : 0;
}

double sample_peclet_number(const sparse *a, double share)
{
    keyed peclet[SAMPLES];
    for (int m = 0; m < SAMPLES; m++) {
        const krc_int i = sampled_row(a->nrows, m + 1);
        const double sign = copysign(1, entry_at(a, i, i));
        peclet[m] = (keyed){0, i};
        for (cursor e = row_of(a, i); next_entry(&e);) {
            const double own = -sign * entry_at(a, i, e.column);
            if (e.column == i || own == 0 || summarise_row(a, e.column).links == 0)
                continue;
            if (own < 0)
                return INFINITY;
            const double other = fabs(entry_at(a, e.column, i));
            peclet[m].key = larger(peclet[m].key, fabs(own - other) / fmin(own, other));
        }
    }
    sort_keyed(peclet, SAMPLES);
    return peclet[SAMPLES - 1 - (int)(share * SAMPLES)].key;
}

/* Rounds the entries of a line into the links and the sums. The sums are taken before that. */
static void round_half(const grid_reading *r, half_line h, double *const entry[POINTS], int parity)
{
    const half_links l = links_at(&r->a, &h, false);
    const double f = r->factor, *const centre = entry[CENTRE] + parity;
    const double *const west = entry[CENTRE - 1] + parity, *const east = entry[CENTRE + 1] + parity;
    const double *const south = entry[CENTRE - 2] + parity, *const north =
                                                                entry[CENTRE + 2] + parity;
    const double *const below = entry[CENTRE - 3] + parity, *const above =
                                                                entry[CENTRE + 3] + parity;
    float *const sum = r->a.sum + h.own;
    SIMD
    for (ptrdiff_t i = 0; i < h.cells; i++) {
        const ptrdiff_t k = 2 * i;
        sum[i] = (float)(f * (centre[k] + (west[k] + east[k]) + (south[k] + north[k]) +
                              (below[k] + above[k])));
        l.lower[X][i] = (float)(-f * west[k]);
        l.upper[X][i] = (float)(-f * east[k]);
        l.lower[Y][i] = (float)(-f * south[k]);
        l.upper[Y][i] = (float)(-f * north[k]);
        l.lower[Z][i] = (float)(-f * below[k]);
        l.upper[Z][i] = (float)(-f * above[k]);
    }
}

/* Notes in g->largest the largest link that may lead to each fixing row, and zero for the others.
 */
static int judge_half(const grid_matrix *g, half_line h)
{
    const half_links l = links_at(g, &h, false);
    const float zero_sum = (float)(2 * ZERO_SUM);
    float *const sum = g->sum + h.own, *const limit = g->largest + h.own;
    const int may_be_needed = !g->is_symmetric; /* by other rows, though it has no links */
    int found = 0;
    SIMD_WITH(reduction(| : found))
    for (ptrdiff_t i = 0; i < h.cells; i++) {
        const float links = SUM_OF_LINKS(float, l, i), s = sum[i], diagonal = fabsf(s + links);
        const float least = lesser(
            lesser(lesser(l.lower[X][i], l.upper[X][i]), lesser(l.lower[Y][i], l.upper[Y][i])),
            lesser(l.lower[Z][i], l.upper[Z][i]));
        const float size = diagonal + (float)(diagonal == 0);
        const int is_fixed = links <= FIXING * diagonal;
        const int suits =
            (least >= 0) & (is_fixed | (s >= -SLACK * links)) & (size < RANGE) & (size > 1 / RANGE);
        found |= (suits ^ 1) * UNSUITED |
                 (is_fixed & ((links > 0) | (s < 0) | may_be_needed)) * FIXED |
                 ((size > MODERATE) | (size < 1 / MODERATE)) * EXTREME;
        sum[i] = s * (float)(is_fixed | (s > zero_sum * links));
        limit[i] = size / FIXING * (float)is_fixed;
    }
    return found;
}

/* Takes away the links of fixing rows, and those that lead to them. Their sizes join the sums. */
static int detach_half(const grid_matrix *g, half_line h, bool definite)
{
    const half_links l = links_at(g, &h, false);
    const float *const own = g->largest + h.own;
    float *const sum = g->sum + h.own;
    int is_harmful = 0;
    for (int k = 0; k < 2 * AXES; k++) {
        float *const link = (k % 2 ? l.upper : l.lower)[k / 2];
        const float *const limit = g->largest + (k % 2 ? h.upper : h.lower)[k / 2];
        SIMD_WITH(reduction(| : is_harmful))
        for (ptrdiff_t i = 0; i < h.cells; i++) {
            const float moved = link[i] * (float)(own[i] + limit[i] > 0);
            is_harmful |= (limit[i] > 0) & (moved > limit[i]);
            sum[i] += moved;
            link[i] -= moved;
        }
    }
    for (ptrdiff_t i = 0; i < h.cells && definite; i++)
        sum[i] = fabsf(sum[i]);
    return is_harmful && !definite ? UNSUITED : 0;
}

static int read_line(const grid_reading *r, const sparse *a, ptrdiff_t y, ptrdiff_t z, double *room)
{
    const grid_matrix *const g = &r->a;
    double *entry[POINTS];
    for (int point = 0; point < POINTS; point++)
        entry[point] = room + point * g->shape.n[X];
    memset(room, 0, POINTS * (size_t)g->shape.n[X] * sizeof *room);
    if (!box_read_line(&g->shape, a, y, z, entry))
        return UNSUITED;
    const ptrdiff_t n = g->shape.n[X], first = (z * g->shape.n[Y] + y) * n;
    for (ptrdiff_t i = 0; first_outer(&g->border, first + i) < first_outer(&g->border, first + n);
         i++)
        entry[CENTRE][i] -= outer_size(&g->border, first + i, PRIMAL) / r->factor; /* for the sum */
    int found = 0;
    for (int parity = 0; parity < 2; parity++) {
        const half_line h = half_at(g, parity, y, z);
        round_half(r, h, entry, parity);
        found |= judge_half(g, h);
    }
    if (g->shape.is_periodic[X])
        COPY_ENDS(g, g->largest, z * g->shape.n[Y] + y);
    return found;
}

bool grid_read(grid_reading *r, const csr *a, bool definite, double *room)
{
    grid_matrix *const g = &r->a;
    const ptrdiff_t *const n = g->shape.n;
    r->factor = choose_factor(a);
    g->is_symmetric = a->known.groups & SYMMETRY && a->known.found.is_hermitian;
    int found =
        r->factor != 0 && outer_links_read(g, a, r->factor, FIXING, definite) ? 0 : UNSUITED;
    for (ptrdiff_t z = 0; z < n[Z]; z++)
        for (ptrdiff_t y = 0; y < n[Y] && !(found & UNSUITED); y++)
            found |= read_line(r, &a->rows, y, z, room);
    for (int axis = X; axis < AXES && found & FIXED && g->is_symmetric; axis++)
        memcpy(g->link[UPWARD][axis], g->link[DOWNWARD][axis], 2 * (size_t)g->odd * sizeof(float));
    g->is_symmetric &= !(found & FIXED);
    for (ptrdiff_t z = 0; z < n[Z] && (found & (FIXED | UNSUITED)) == FIXED; z++)
        for (ptrdiff_t k = 0; k < 2 * n[Y]; k++)
            found |= detach_half(g, half_at(g, k % 2, k / 2, z), definite);
    if (on_some_rank(a->product.ranks, found & UNSUITED))
        return false;

    /* The last cell of a periodic line has written the face that belongs to the first. */
    for (ptrdiff_t line = 0; line < box_lines(&g->shape) && g->shape.is_periodic[X]; line++)
        links_of(g, UPWARD, X)[place_of(g, 0, line)] =
            links_of(g, UPWARD, X)[place_of(g, n[X], line)];
    grid_complete(g);
    r->has_extreme_rows = found & EXTREME;
    return on_every_rank(a->product.ranks, g->is_symmetric) ||
           (!definite && grid_unbalanced_share(g) <= MOST_UNBALANCED);
}
