/* Looks for under-relaxation towards a copy of the flow.
 *
 * The term (1 − α)/α · aP (φ − φold) vanishes at the converged flow, and the residual is a sound
 * function with it, so no check of the gradient can see it. But it shows in A. A transported
 * field's entries in its own equation sum to about zero, and with that term to 1 − α of the
 * diagonal. */
#include "gradient/gradient.h"
#include "kernels/memory.h"

/* In fewer rows, too many lie on a wall. */
enum { LEAST_ROWS = 48, MOST_SAMPLED = 2048 };

/* A physical sink gives any factor, but people choose a multiple of this, to within the second. */
static const double ROUND_FACTOR = 0.05, ROUND_WITHIN = 0.005;

typedef struct row_sum {
    double share, diagonal; /* the sum over the row's own field is share · diagonal */
} row_sum;

static int by_share(const void *left, const void *right)
{
    const double a = ((const row_sum *)left)->share, b = ((const row_sum *)right)->share;
    return (a > b) - (a < b);
}

/* The factor α that these rows show, or 0. It comes from the quarter that agree best. A scalar
 * often has a sink, so its share must also hold while the diagonal varies. */
static double factor_of(row_sum *row, size_t count, bool is_velocity)
{
    qsort(row, count, sizeof *row, by_share);
    const size_t quarter = count / 4;
    const row_sum *best = row;
    for (const row_sum *from = row; from + quarter < row + count; from++)
        if (from[quarter].share - from->share < best[quarter].share - best->share)
            best = from;
    double least = INFINITY, most = 0;
    for (size_t k = 0; k <= quarter; k++) {
        least = fmin(least, fabs(best[k].diagonal));
        most = fmax(most, fabs(best[k].diagonal));
    }
    const double share = best[quarter / 2].share, spread = best[quarter].share - best->share;
    const double factor = ROUND_FACTOR * round((1 - share) / ROUND_FACTOR);
    const bool is_round =
        fabs(1 - share - factor) < fmax(ROUND_WITHIN, spread / 2) && factor > 0 && factor < 0.99;
    const bool is_everywhere = row[count / 10].share > share / 2 && spread < share / 4;
    const bool follows_diagonal = most > (1.2 + 10 * spread / share) * least;
    return is_round && is_everywhere && (is_velocity || follows_diagonal) ? factor : 0;
}

/* Convection adds ∂u/∂x to the sum of u's row, and ∂v/∂y to v's. These cancel by continuity, so a
 * cell's velocities are summed together, at the first of them. */
static void sum_rows(const gradient *s, row_sum *row)
{
    const pattern *const p = &s->a.entries;
    for (size_t j = 0; j < s->is.n; j++)
        for (size_t e = p->start[j]; is_equation(s, j, e); e++) {
            const size_t i = (size_t)p->row[e];
            row[i].share += s->is.field[i] == s->is.field[j] ? s->a.value[e] : 0;
            row[i].diagonal += i == j ? s->a.value[e] : 0;
        }
    row_sum *first = NULL;
    for (size_t i = 0; i < s->is.n; i++) {
        first = i > 0 && s->is.cell[i] == s->is.cell[i - 1] ? first : NULL;
        if (s->is.field[i] < KRC_PRESSURE && first) {
            *first = (row_sum){first->share + row[i].share, first->diagonal + row[i].diagonal};
            row[i].diagonal = 0;
        } else if (s->is.field[i] < KRC_PRESSURE) {
            first = &row[i];
        }
    }
}

static double factor_in_field(gradient *s, const row_sum *row, size_t count, int field,
                              row_sum *sample)
{
    size_t taken = 0;
    for (size_t i = 0; i < s->is.n && taken < MOST_SAMPLED; i++)
        if (scale_class(s, i) == field && row[i].diagonal != 0 &&
            random_fraction(&s->random) * (double)count < MOST_SAMPLED)
            sample[taken++] = (row_sum){row[i].share / row[i].diagonal, row[i].diagonal};
    return factor_of(sample, taken, field < KRC_PRESSURE);
}

flow krci_test_for_relaxation(gradient *s)
{
    row_sum *const row = array_zeroed(s->is.n + MOST_SAMPLED, sizeof *row);
    if (!row)
        return krci_fail(s, KRC_KIT_NO_MEMORY);
    sum_rows(s, row);
    size_t count[FIELDS] = {0};
    for (size_t i = 0; i < s->is.n; i++)
        count[scale_class(s, i)] += row[i].diagonal != 0;
    krc_gradient_result *const result = &s->result;
    for (int field = 0; field < FIELDS && result->relaxation == 0; field++)
        if (field != KRC_PRESSURE && count[field] >= LEAST_ROWS) {
            result->relaxation = factor_in_field(s, row, count[field], field, row + s->is.n);
            result->fault_field = result->relaxation > 0 ? field : 0;
        }
    free(row);
    return result->relaxation > 0 ? krci_fail(s, KRC_UNDER_RELAXED) : PROCEED;
}
