/* The values of the finest level. */
#include "multigrid/finest.h"

enum { SCALE_SAMPLES = 256 };

/* A row whose other entries are below this share of its diagonal fixes its unknown. */
static const double FIXING = 1e-3;

/* What some rows show. Only those with links count, since a Dirichlet row has any scale. */
typedef struct {
    double largest; /* link */
    wide phases;    /* the sum of those of the diagonal entries */
} survey;

static void survey_row(survey *s, const sparse *a, krc_int i)
{
    double largest = 0;
    wide centre = 0;
    for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++)
        if (a->column[k] - a->base == i)
            centre += sparse_entry(a, k, 0, 0);
        else
            largest = largest_of(a->value + k * block_area(a), block_area(a), largest);
    s->largest = larger(s->largest, largest);
    if (largest > 0 && centre != 0)
        s->phases += centre / modulus(centre);
}

static wide choose_factor(const sparse *a, bool definite)
{
    survey s = {0};
    for (int k = 0; k < SCALE_SAMPLES && a->nrows > SCALE_SAMPLES; k++)
        survey_row(&s, a, sampled_row(a->nrows, k));
    const bool needs_all = s.largest == 0;
    for (krc_int i = 0; i < a->nrows && needs_all; i++)
        survey_row(&s, a, i);

    const double size = s.largest >= DBL_MIN ? ldexp(1, -ilogb(s.largest)) : 1;
    if (definite || s.phases == 0)
        return real_part(s.phases) < 0 ? -size : size;
    return size * (CONJ(s.phases) / modulus(s.phases));
}

/* Where a stencil keeps an entry j − i from the diagonal, in narrow values from its row's first.
 * The answer for the same place in the row before is tried first. */
typedef struct {
    ptrdiff_t offset, place;
} stencil_place;

static stencil_place locate(const link_pattern *p, ptrdiff_t offset)
{
    const ptrdiff_t slot = stencil_slot(p, offset < 0 ? -offset : offset);
    return (stencil_place){offset, offset < 0 ? 2 * slot : 2 * (offset * p->width + slot) + 1};
}

/* Notes what a row's diagonal entry and the size of the others tell. True if it has the wrong sign.
 */
static inline bool judge_row(reading *found, krc_int row, wide centre, double others, bool definite)
{
    if (others <= FIXING * wide_magnitude(centre))
        found->fixed = found->fixed * 0x9e3779b97f4a7c15U + (uint64_t)row + 1;
    return real_part(centre) < 0 && (others > 0 || definite);
}

/* Adds A to zeroed values. Marks the rows that have the wrong sign, and says if there are any. */
SPECIALISED bool read_rows(level *l, const sparse *matrix, ptrdiff_t b, bool is_stencil,
                           bool definite, reading *found, bool *wrong)
{
    enum { REMEMBERED = 4 * MAX_STENCIL };
    stencil_place last[REMEMBERED] = {{0}};
    const sparse a = *matrix;
    const krc_int *const place = l->links.place;
    const ptrdiff_t width = l->links.width;
    narrow *const value = (narrow *)l->v.link;
    bool any_wrong = false;

    for (ptrdiff_t row = 0; row < a.nrows * b; row++) {
        const ptrdiff_t i = row / b, r = row % b, begin = a.start[i] - a.base;
        const ptrdiff_t end = a.start[i + 1] - a.base;
        const wide factor = found->turned && found->turned[row] ? -found->factor : found->factor;
        wide centre = 0;
        double others = 0;
        for (ptrdiff_t c = 0; c < b; c++) {
            wide sum = 0;
            double size = 0;
            for (ptrdiff_t k = begin; k < end; k++) {
                const ptrdiff_t j = a.column[k] - a.base;
                const wide entry = wide_times(
                    factor,
                    b == 1 ? a.value[k] : sparse_entry(&a, (krc_int)k, (krc_int)r, (krc_int)c));
                sum += entry;
                if (j == i) {
                    centre += c == r ? entry : 0;
                    continue;
                }
                size += wide_magnitude(entry);
                ptrdiff_t to;
                if (is_stencil) {
                    stencil_place *const known = &last[(size_t)(k - begin) % REMEMBERED];
                    if (known->offset != j - i)
                        *known = locate(&l->links, j - i);
                    to = 2 * width * i + known->place;
                } else {
                    to = 2 * (place[k] * b * b + (j < i ? r * b + c : c * b + r)) + (j > i);
                }
                value[to] += (narrow)(j < i ? entry : CONJ(entry));
            }
            l->v.sum[row * b + c] = wide_magnitude(sum) <= 2 * NEGLIGIBLE_SUM * size ? 0 : sum;
            others += size;
        }
        if (b == 1 && centre == 0 && others > 0 && found->bad_row < 0)
            found->bad_row = (krc_int)row;
        if (judge_row(found, (krc_int)row, centre, others, definite))
            any_wrong = wrong[row] = true;
    }
    return any_wrong;
}

static int read_values(level *l, const sparse *a, bool definite, reading *found, bool **wrong)
{
    *wrong = array_zeroed(level_order(l), sizeof **wrong);
    if (level_allocate(l) != KRC_OK || !*wrong)
        return KRC_KIT_NO_MEMORY;
    const bool any_wrong = l->links.width ? read_rows(l, a, 1, true, definite, found, *wrong)
                           : l->block == 1
                               ? read_rows(l, a, 1, false, definite, found, *wrong)
                               : read_rows(l, a, l->block, false, definite, found, *wrong);
    if (!any_wrong) {
        free(*wrong);
        *wrong = NULL;
    }
    return found->bad_row < 0 ? KRC_OK : KRC_PC_ZERO_PIVOT;
}

/* Each link becomes the mean of its two entries, and the rows keep their sums. A link that goes one
 * way only, as to a Dirichlet row, is left out, and the diagonal stays. */
static void make_hermitian(level *l)
{
    const link_pattern *p = &l->links;
    const ptrdiff_t b = l->block;
    for (ptrdiff_t i = 0; i < p->n; i++)
        for (ptrdiff_t k = p->start[i] * b * b; k < p->start[i + 1] * b * b; k++) {
            narrow *const of = l->v.link[k].of;
            if (of[0] == of[1])
                continue;
            const ptrdiff_t j = p->column[k / (b * b)], r = k / b % b, c = k % b;
            const bool is_one_way = of[0] == 0 || of[1] == 0;
            if (is_one_way) {
                l->v.sum[(i * b + r) * b + c] -= of[0];
                l->v.sum[(j * b + c) * b + r] -= CONJ(of[1]);
            }
            of[0] = of[1] = is_one_way ? 0 : (of[0] + of[1]) / 2;
        }
}

int finest_read(level *l, const sparse *a, bool definite, reading *found)
{
    bool *wrong = NULL;
    *found = (reading){.factor = choose_factor(a, definite), .bad_row = -1};
    int status = read_values(l, a, definite, found, &wrong);
    if (status == KRC_OK && wrong) {
        level_values_free(&l->v);
        found->turned = wrong;
        status = read_values(l, a, definite, found, &wrong);
    }
    free(wrong);
    if (status == KRC_OK && definite)
        make_hermitian(l);
    if (status == KRC_OK)
        level_complete(l);
    return status;
}
