/* What a sample of rows tells about a square matrix. */
#include "kit/matrix/blocked.h"
#include "kit/matrix/fields.h"
#include "kit/matrix/heap.h"
#include "kit/matrix/survey.h"

enum { ROW_SAMPLES = 128, NODE_SAMPLES = 4096 };

/* A differential operator's row has a sum below this share of its size. */
static const double SMALL_SUM = 0.05;

/* In a diffusive row, the entries with the diagonal's sign add up to less than this share of it. */
static const double MOST_ALIKE = 0.35;

/* The shares of the rows that must be smooth, and diffusive. Others may lie on a boundary. */
static const double SMOOTH_ROWS = 0.75, DIFFUSIVE_ROWS = 0.9;

/* With this share of nodes before all their neighbours, and as many after, the numbering does not
 * sweep the mesh as a front. */
static const double UNORDERED_NODES = 0.002;

/* Between the diagonal entries that a tenth of the rows exceed, and that a tenth fall short of. */
static const double CONTRAST = 100;

/* Its sum over each of the b unknowns of a node is small, or its diagonal dominates. A sum of the
 * wrong sign tells of an indefinite operator. */
static bool is_smooth(const csr *a, krc_int i, const row_summary *r, krc_int b)
{
    scalar sum[MAX_BLOCK] = {0};
    const double size = row_size(r), centre = magnitude((scalar)r->centre);
    double excess = 0;
    for (cursor e = row_of(&a->rows, i); next_entry(&e);)
        sum[e.column % b] += *e.value;
    for (krc_int k = first_outer(&a->border, i); k < first_outer(&a->border, i + 1); k++)
        sum[index_in(outer_name(&a->border, k)) % b] += (scalar)a->border.v.link[k].of[PRIMAL];
    for (krc_int c = 0; c < b; c++)
        excess += magnitude(sum[c]);
    return magnitude((scalar)r->centre + sum[i % b]) >= centre - ZERO_SUM_IN_FILE * size &&
           (excess <= SMALL_SUM * size || 2 * centre >= size);
}

static bool is_diffusive(const sparse *a, krc_int i, const row_summary *r)
{
    double alike = 0;
    for (cursor e = row_of(a, i); r->centre != 0 && next_entry(&e);) {
        const wide ratio = e.column == i ? 0 : *e.value / r->centre;
        alike += larger(real_part(ratio), 0) + (modulus(ratio) - fabs(real_part(ratio)));
    }
    return r->centre != 0 && alike <= MOST_ALIKE && real_part(r->sum / r->centre) >= NEGATIVE_SUM;
}

static bool is_scattered(const sparse *a, krc_int b)
{
    const krc_int rows = b > a->block ? b / a->block : 1; /* of a node */
    int before = 0, after = 0;
    for (int k = 0; k < NODE_SAMPLES; k++) {
        const krc_int i = sampled_row(a->nrows, k), node = i / rows;
        krc_int low = node, high = node;
        for (krc_int m = a->start[i] - a->base; m < a->start[i + 1] - a->base; m++) {
            const krc_int j = (a->column[m] - a->base) / rows;
            low = j < low ? j : low;
            high = j > high ? j : high;
        }
        before += low == node && high > node;
        after += high == node && low < node;
    }
    diagonals bands;
    return before > UNORDERED_NODES * NODE_SAMPLES && after > UNORDERED_NODES * NODE_SAMPLES &&
           !diagonals_find(&bands, a);
}

/* Each is a share of the rows, or a truth that counts as 0 or 1, so that ranks can take a mean. */
typedef struct sample {
    double smooth, diffusive, zero_centre, is_grid, has_contrast, surplus;
    double width; /* the mean bandwidth over the order: about the width of a mesh's layer */
} sample;

static sample take_sample(const csr *a, krc_int block)
{
    enum { TENTH = ROW_SAMPLES / 10, THIRD = ROW_SAMPLES / 3 };
    const krc_int n = csr_nrows(a);
    const double share = 1.0 / ROW_SAMPLES;
    sample s = {0};
    keyed centre[ROW_SAMPLES], surplus[ROW_SAMPLES], reach[ROW_SAMPLES];
    for (int k = 0; k < ROW_SAMPLES; k++) {
        const krc_int i = sampled_row(n, k);
        const row_summary r = summarise_equation(a, i);
        s.smooth += share * is_smooth(a, i, &r, block);
        s.diffusive += share * (block == 1 && is_diffusive(&a->rows, i, &r));
        s.zero_centre += share * (r.centre == 0);
        s.width += share * r.reach / a->known.found.rows;
        reach[k] = (keyed){r.reach, i};
        centre[k] = (keyed){magnitude((scalar)r.centre), i};
        surplus[k] = (keyed){r.centre != 0 ? 1 - r.links / centre[k].key : 0, i};
    }
    sort_keyed(centre, ROW_SAMPLES);
    sort_keyed(reach, ROW_SAMPLES);
    sort_keyed(surplus, ROW_SAMPLES);
    s.has_contrast = centre[ROW_SAMPLES - TENTH].key > CONTRAST * centre[TENTH].key;
    s.is_grid = a->fast.bands.value || reach[THIRD].key == reach[2 * ROW_SAMPLES / 3].key;
    s.surplus = surplus[ROW_SAMPLES / 2].key;
    return s;
}

/* Blocks count only if all the ranks that have rows find the same. */
static krc_int agree_on_block(const csr *a)
{
    const double found = csr_nrows(a) > 0 ? (double)blocks_find(&a->rows) : 0;
    double most[] = {found, found > 0 ? -found : -INFINITY};
    ranks_reduce(a->product.ranks, BY_MAXIMUM, most, 2);
    return most[0] == -most[1] ? (krc_int)most[0] : 1;
}

const facts *survey_sample(csr *a)
{
    facts *const f = &a->known.found;
    const ranks *const all = a->product.ranks;
    const krc_int n = csr_nrows(a);
    if (!survey_shape(a)->is_square || !group_is_due(a, SAMPLE))
        return f;
    const krc_int block = agree_on_block(a);
    union {
        sample of;
        double mean[sizeof(sample) / sizeof(double)];
    } s = {n > 0 ? take_sample(a, block) : (sample){0}};
    for (size_t k = 0; k < sizeof s / sizeof(double); k++)
        s.mean[k] *= (double)n / fmax(f->rows, 1);
    ranks_reduce(all, BY_SUM, s.mean, sizeof s / sizeof(double));

    f->block = (int)block;
    f->is_regular = f->block > 1 || on_every_rank(all, n == 0 || a->fast.bands.value);
    f->is_smooth = s.of.smooth >= SMOOTH_ROWS && s.of.zero_centre == 0;
    f->is_diffusive = s.of.diffusive >= DIFFUSIVE_ROWS;
    if (!a->fields && !all && !f->is_diffusive)
        a->fields = fields_find(&a->rows);
    f->is_coupled = is_flow(a);
    f->is_scattered =
        f->is_smooth && f->is_large &&
        on_some_rank(all, n > 0 && !a->fast.bands.value && is_scattered(&a->rows, block));
    f->is_grid = s.of.is_grid > 0.5;
    f->has_contrast = s.of.has_contrast > 0.5;
    f->surplus = s.of.surplus;
    f->layers =
        f->is_scattered ? cbrt(f->rows / f->block) : 1 / fmax(s.of.width, 1 / fmax(f->rows, 1));
    return f;
}
