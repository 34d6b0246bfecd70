/* On these stencils no update of ILU(0) falls on an entry off the diagonal. With l_k and u_k the
 * entries at distance d_k to the left and to the right,
 *
 *     L_k(i) = l_k(i)/D(i − d_k),   D(i) = a(i) − Σ L_k(i) u_k(i − d_k),   U_k(i) = u_k(i)/D(i),
 *
 * and the other products L_k(i) u_m(i − d_k) are dropped. Each row waits for a division in the row
 * before, and all the rest is done meanwhile. */
#include "precond/grid_ilu.h"
#include "precond/sweep_diagonals.h"

enum { MOST_DIRECTIONS = 3 };

typedef struct grid {
    ptrdiff_t n, distance[MOST_DIRECTIONS];
    const scalar *centre, *left[MOST_DIRECTIONS], *right[MOST_DIRECTIONS]; /* A, by row */
    void *lower, *upper;
    ptrdiff_t stride; /* between the diagonals of those */
    scalar *inverse;  /* D⁻¹ */
    double omega;     /* the share of the dropped updates that a pivot takes */
    real sign;        /* of a definite A; the factors are those of sign × A */
} grid;

bool grid_ilu_suits(const diagonals *a)
{
    const int count = a->count / 2;
    const band *const centre = a->at + count;
    bool suits = a->value && a->count % 2 == 1 && count >= 1 && count <= MOST_DIRECTIONS &&
                 centre[1].offset == 1 && diagonals_can_solve(a);
    for (int k = 0; k <= count && suits; k++)
        suits = centre[-k].offset == -centre[k].offset;
    if (suits && count == 3) /* else a neighbour's neighbour is a neighbour too */
        suits =
            centre[3].offset != centre[2].offset + 1 && centre[3].offset != 2 * centre[2].offset;
    return suits;
}

/* u_k(i) of the matrix that is factored. */
SPECIALISED scalar right_entry(const grid *g, bool hermitian, int k, ptrdiff_t i, bool is_inner)
{
    const ptrdiff_t j = i + g->distance[k];
    if (!is_inner && j >= g->n)
        return 0;
    return hermitian ? g->right[k][i] * (g->sign / 2) + CONJ(g->left[k][j]) * (g->sign / 2)
                     : g->right[k][i];
}

SPECIALISED void put(void *values, bool is_narrow, ptrdiff_t at, scalar value)
{
    if (is_narrow)
        ((narrow *)values)[at] = (narrow)value;
    else
        ((scalar *)values)[at] = value;
}

/* What elimination leaves of a row. */
typedef struct row {
    scalar original, pivot, dropped;
    double terms;             /* the magnitudes of the updates of the pivot */
    double to_left, to_right; /* the sums of the magnitudes in A */
} row;

/* For a pivot that is small, is a last one, or cannot take all of its share. */
static int invert_with_care(double omega, row r, ptrdiff_t i, pivots *p, scalar *inverse)
{
    const double size = larger(magnitude(r.original), larger(r.to_left, r.to_right));
    *inverse = r.pivot + (real)pivot_share(omega, r.pivot, r.dropped) * r.dropped;
    if (r.to_right > 0)
        return pivot_invert(p, (krc_int)i, 1, inverse, &r.original, size);
    scalar terms = with_term(r.original, r.terms);
    return pivot_invert_last(p, (krc_int)i, 1, inverse, &terms, size);
}

/* What passes from row to row. */
typedef struct progress {
    scalar inverse; /* of the pivot */
    double total;   /* the sum of the magnitudes in L and U */
    double
        imbalance; /* the most by which the rest of a row outweighs what its diagonal may carry */
    int status;
} progress;

/* In an inner row all the neighbours exist. */
SPECIALISED void factor_row(const grid *g, int count, bool hermitian, bool is_narrow, bool is_inner,
                            ptrdiff_t i, progress *so_far, pivots *p)
{
    const scalar original = hermitian ? g->sign * (real)real_part(g->centre[i]) : g->centre[i];
    row r = {.original = original, .pivot = original};
    scalar modified = original, right[MOST_DIRECTIONS];
    double total = 0;
#pragma GCC unroll 3
    for (int k = count - 1; k >= 0; k--) { /* the row before comes last */
        const ptrdiff_t j = i - g->distance[k];
        right[k] = right_entry(g, hermitian, k, i, is_inner);
        r.to_right += magnitude(right[k]);
        if (!is_inner && j < 0)
            continue;
        scalar others = 0;
#pragma GCC unroll 3
        for (int m = 0; m < count; m++)
            if (m != k)
                others += right_entry(g, hermitian, m, j, is_inner);
        const scalar back = right_entry(g, hermitian, k, j, is_inner);
        const scalar left = hermitian ? CONJ(back) : g->left[k][i];
        const scalar l = times(left, k == 0 ? so_far->inverse : g->inverse[j]);
        modified -= times(l, back + (real)g->omega * others);
        r.pivot -= times(l, back);
        r.dropped -= times(l, others);
        r.terms += magnitude(times(l, back));
        r.to_left += magnitude(left);
        total += magnitude(l);
        if (!hermitian)
            put(g->lower, is_narrow, k * g->stride + i, l);
    }
    if (hermitian) {
        modified = (real)real_part(modified);
        r.pivot = (real)real_part(r.pivot);
        r.dropped = (real)real_part(r.dropped);
    }

    const double size = hermitian ? real_part(modified) : magnitude(modified);
    if (size > 2 * LAST_CANCELLED * (magnitude(original) + r.terms) + REAL_MIN &&
        g->omega * magnitude(r.dropped) <= GREATEST_LOSS * magnitude(r.pivot)) {
        so_far->inverse = 1 / modified;
    } else {
        const int status = invert_with_care(g->omega, r, i, p, &g->inverse[i]);
        so_far->inverse = g->inverse[i];
        if (status != KRC_OK || (hermitian && real_part(so_far->inverse) < 0))
            so_far->status = KRC_PC_ZERO_PIVOT;
    }
    g->inverse[i] = so_far->inverse;
#pragma GCC unroll 3
    for (int k = 0; k < count; k++)
        put(g->upper, is_narrow, k * g->stride + i, times(so_far->inverse, right[k]));
    so_far->total += total + magnitude(so_far->inverse) * r.to_right;
    so_far->imbalance =
        larger(r.to_left + r.to_right - DOMINANCE * magnitude(original), so_far->imbalance);
}

/* The rows of the first and the last layer. */
static progress factor_outer_rows(grid g, int count, const sweep *s, ptrdiff_t begin, ptrdiff_t end,
                                  progress so_far, pivots *p)
{
    for (ptrdiff_t i = begin; i < end; i++)
        factor_row(&g, count, s->is_hermitian, s->is_narrow, false, i, &so_far, p);
    return so_far;
}

SPECIALISED progress factor_rows(grid g, int count, bool hermitian, const sweep *s, pivots *p)
{
    const ptrdiff_t layer = g.distance[count - 1], end = g.n - layer > layer ? g.n - layer : layer;
    const bool is_narrow = s->is_narrow;
    progress so_far = factor_outer_rows(g, count, s, 0, layer, (progress){.status = KRC_OK}, p);
    for (ptrdiff_t i = layer; i < end; i++)
        factor_row(&g, count, hermitian, is_narrow, true, i, &so_far, p);
    return factor_outer_rows(g, count, s, end, g.n, so_far, p);
}

bool grid_ilu_factor(sweep *s, const diagonals *a, double omega, pivots *p, bool *is_dominant)
{
    const int count = a->count / 2;
    const band *const centre = a->at + count;
    const scalar *const value = a->value;
    grid g = {.n = a->n,
              .centre = value + centre->first,
              .lower = s->bands[0].value,
              .upper = s->bands[1].value,
              .stride = s->bands[1].at[count - 1].first / (count > 1 ? count - 1 : 1),
              .inverse = s->f.diagonal,
              .omega = omega,
              .sign = 1};
    for (int k = 0; k < count; k++) {
        g.distance[k] = centre[k + 1].offset;
        g.left[k] = value + centre[-k - 1].first;
        g.right[k] = value + centre[k + 1].first;
    }
    if (s->is_hermitian && real_part(g.centre[g.n / 2]) < 0)
        g.sign = -1;

    progress end;
    if (count == 1)
        end = factor_outer_rows(g, 1, s, 0, g.n, (progress){.status = KRC_OK}, p);
    else if (count == 2)
        end = s->is_hermitian ? factor_rows(g, 2, true, s, p) : factor_rows(g, 2, false, s, p);
    else
        end = s->is_hermitian ? factor_rows(g, 3, true, s, p) : factor_rows(g, 3, false, s, p);
    *is_dominant = end.imbalance <= 0;
    return end.status == KRC_OK && end.total <= (s->is_narrow ? WIDEST_RATIO : REAL_MAX);
}

sweep *grid_ilu_allocate(const diagonals *a, const krc_pc_options *options)
{
    const int count = a->count / 2;
    ptrdiff_t distance[MOST_DIRECTIONS];
    for (int k = 0; k < count; k++)
        distance[k] = a->at[count + 1 + k].offset;
    sweep *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    *s = (sweep){.n = a->n,
                 .block = 1,
                 .is_narrow = !IS_SINGLE && options->single == 1 && count > 1,
                 .is_hermitian = options->definite};
    if (sweep_reserve_diagonals(s, count, distance))
        return s;
    sweep_free(s);
    return NULL;
}
