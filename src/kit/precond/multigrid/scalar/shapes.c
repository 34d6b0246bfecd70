/* Whether aggregates that were made for other values still fit, by a sample of A's rows. */
#include "kit/precond/multigrid/scalar/finest.h"

/* A sample has one row in so many, within these bounds. */
enum { SAMPLE_SPACING = 128, FEWEST_SAMPLES = 256, MOST_SAMPLES = 4096 };

/* Proportions below this are all alike: such a link is weak, and such a row is left out. */
static const double SLIGHT = 0.05;

/* A row has changed if a proportion has by this factor. The aggregates fit until that share of the
 * rows has, which is about what an interface crosses as it moves by a cell. */
static const float CHANGE = 3;
static const double MOST_CHANGED = 0.005;

/* A prolongation that was made for a strong diagonal, as with a short time step, damps the smooth
 * errors that a weak one leaves. So a row has also changed if its surplus on the diagonal has
 * fallen by CHANGE, unless it was slight before. */
static const double SLIGHT_SURPLUS = 3e-4;

/* Or if its size has changed by this many powers of two, beside the mean of all rows. */
static const double OCTAVES = 4;

static int sample_size(const sparse *a)
{
    const krc_int wanted = a->nrows / SAMPLE_SPACING;
    if (wanted < FEWEST_SAMPLES)
        return a->nrows < FEWEST_SAMPLES ? (int)a->nrows : FEWEST_SAMPLES;
    return wanted < MOST_SAMPLES ? (int)wanted : MOST_SAMPLES;
}

static krc_int row_of_sample(const sparse *a, int k)
{
    return a->nrows <= FEWEST_SAMPLES ? k : sampled_row(a->nrows, k);
}

static size_t row_length(const sparse *a, krc_int i)
{
    return (size_t)(a->start[i + 1] - a->start[i]);
}

static double block_size(const sparse *a, krc_int k)
{
    return largest_of(a->value + k * block_area(a), block_area(a), 0);
}

typedef struct {
    krc_int row;
    double largest, links, centre;
} row_sizes;

static row_sizes measure_row(const sparse *a, krc_int i)
{
    row_sizes s = {i, DBL_MIN, 0, DBL_MIN};
    for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++)
        if (a->column[k] - a->base == i) {
            s.centre += block_size(a, k);
        } else {
            s.largest = larger(s.largest, block_size(a, k));
            s.links += block_size(a, k);
        }
    return s;
}

/* A link over the row's largest, and in the diagonal's place all links over the diagonal. */
static float proportion_of(const sparse *a, const row_sizes *s, krc_int k)
{
    const double ratio = a->column[k] - a->base == s->row ? fmin(s->links / s->centre, 1 / SLIGHT)
                                                          : block_size(a, k) / s->largest;
    return (float)larger(ratio, SLIGHT);
}

static float surplus_of(const row_sizes *s)
{
    return (float)larger(1 - s->links / s->centre, SLIGHT_SURPLUS);
}

/* The mean of the binary exponents of the sample's diagonal entries. */
static double mean_exponent(const sparse *a)
{
    const int samples = sample_size(a);
    double sum = 0;
    for (int m = 0; m < samples; m++)
        sum += ilogb(measure_row(a, row_of_sample(a, m)).centre);
    return sum / larger(samples, 1);
}

int shapes_measure(row_shapes *s, const sparse *a)
{
    const int samples = sample_size(a);
    const double mean = mean_exponent(a);
    size_t count = 0;
    for (int m = 0; m < samples; m++)
        count += row_length(a, row_of_sample(a, m)) + 2;
    float *next = s->proportion = array_new(count, sizeof *s->proportion);
    for (int m = 0; m < samples && next; m++) {
        const row_sizes sizes = measure_row(a, row_of_sample(a, m));
        *next++ = surplus_of(&sizes);
        *next++ = (float)(ilogb(sizes.centre) - mean);
        for (krc_int k = a->start[sizes.row] - a->base; k < a->start[sizes.row + 1] - a->base; k++)
            *next++ = proportion_of(a, &sizes, k);
    }
    return next ? KRC_OK : KRC_KIT_NO_MEMORY;
}

bool shapes_agree(const row_shapes *s, const sparse *a, const ranks *all)
{
    const int samples = sample_size(a);
    const double mean = mean_exponent(a);
    const float *old = s->proportion;
    int changed = 0;
    for (int m = 0; m < samples; m++) {
        const row_sizes sizes = measure_row(a, row_of_sample(a, m));
        bool differs = *old++ > CHANGE * surplus_of(&sizes);
        differs |= fabs(ilogb(sizes.centre) - mean - *old++) > OCTAVES;
        for (krc_int k = a->start[sizes.row] - a->base; k < a->start[sizes.row + 1] - a->base;
             k++, old++) {
            const float now = proportion_of(a, &sizes, k);
            differs |= now > CHANGE * *old || *old > CHANGE * now;
        }
        changed += differs;
    }
    return ranks_sum(all, (changed / larger(samples, 1) - MOST_CHANGED) * (double)a->nrows) <= 0;
}
