/* Levels that no equation fixes, such as the pressure's in a closed domain.
 *
 * Differences keep such a null vector only to about 1e-9, which is too near singular to solve with,
 * and too far to recognise. So the residual routine is asked: a region's level is free if no
 * equation notices when all of it rises. */
#include "gradient/gradient.h"
#include "kernels/memory.h"
#include "kit/matrix/sets.h"

/* Each free level takes a vector. Any more are left for the one call to find. */
enum { MOST_LEVELS = 32, FIXED = -1 };

/* The rise is this fraction of the field's scale. A row notices if it changes by the second
 * fraction of its size, which is above rounding even where a pressure is 10⁵ times its range. */
static const double RISE = 1e-2, NOTICED = 1e-11;

/* Joins the unknowns of the field that share an equation. A row's first is counted from 1. */
static void join_regions(const gradient *s, int field, krc_int *link, krc_int *first)
{
    const pattern *const p = &s->a.entries;
    for (krc_int j = 0; j < (krc_int)s->is.n; j++) {
        link[j] = j;
        for (size_t e = p->start[j]; s->is.field[j] == field && is_equation(s, (size_t)j, e); e++)
            if (first[p->row[e]] == 0)
                first[p->row[e]] = j + 1;
            else
                link[root_of(link, j)] = root_of(link, first[p->row[e]] - 1);
    }
}

/* After the field has risen. A region is numbered at its root, and then at its other unknowns. */
static void number_free_regions(gradient *s, int field, krc_int *link, const krc_int *first)
{
    levels *const l = &s->level;
    const krc_int n = (krc_int)s->is.n;
    for (krc_int j = 0; j < n; j++)
        l->region[j] = s->is.field[j] == field ? 0 : l->region[j];
    for (krc_int i = 0; i < n; i++)
        if (first[i] > 0 && fabs(s->f.up[i] - s->f.base[i]) > NOTICED * s->a.size[i])
            l->region[root_of(link, first[i] - 1)] = FIXED;
    for (krc_int j = 0; j < n; j++)
        if (s->is.field[j] == field && link[j] == j && l->region[j] != FIXED)
            l->region[j] = l->count < MOST_LEVELS ? l->count++ : FIXED;
    for (krc_int j = 0; j < n; j++)
        l->region[j] = l->region[root_of(link, j)];
}

/* Makes the null vectors exact, by taking each row's sum off its last entry in the region. */
static void balance_rows(gradient *s, int field, double *sum)
{
    const pattern *const p = &s->a.entries;
    for (size_t j = 0; j < s->is.n; j++)
        if (s->is.field[j] == field && s->level.region[j] != FIXED)
            for (size_t e = p->start[j]; is_equation(s, j, e); e++)
                sum[p->row[e]] += s->a.value[e];
    for (size_t j = s->is.n; j-- > 0;)
        if (s->is.field[j] == field && s->level.region[j] != FIXED)
            for (size_t e = p->start[j]; is_equation(s, j, e); e++) {
                s->a.value[e] -= sum[p->row[e]];
                sum[p->row[e]] = 0;
            }
}

static flow find_regions(gradient *s, int field)
{
    krc_int *const link = array_zeroed(2 * s->is.n, sizeof *link);
    double *const sum = array_zeroed(s->is.n, sizeof *sum);
    const bool has_memory = link && sum;
    if (has_memory) {
        join_regions(s, field, link, link + s->is.n);
        number_free_regions(s, field, link, link + s->is.n);
        balance_rows(s, field, sum);
    }
    free(link);
    free(sum);
    return has_memory ? PROCEED : krci_fail(s, KRC_KIT_NO_MEMORY);
}

static void raise_field(gradient *s, int field)
{
    for (size_t j = 0; j < s->is.n; j++)
        if (s->is.field[j] == field)
            set_move(s, j, RISE * s->scale.of_field[field]);
}

/* A field that must keep its sign has no free level. */
static bool may_be_free(const gradient *s, int field)
{
    return s->scale.of_field[field] > 0 && (field == KRC_PRESSURE || !s->scale.is_relative);
}

flow krci_find_free_levels(gradient *s)
{
    levels *const l = &s->level;
    RESUMABLE (s) {
        l->count = 0;
        for (size_t j = 0; j < s->is.n; j++)
            l->region[j] = FIXED;
        for (l->field = KRC_PRESSURE; l->field < FIELDS; l->field++)
            if (may_be_free(s, l->field)) {
                raise_field(s, l->field);
                AWAIT(krci_evaluate(s, 1, s->f.up));
                krci_clear_move(s);
                AWAIT(find_regions(s, l->field));
            }
    }
    return PROCEED;
}

/* Those of Aᵀ may differ, but any vector outside the range of A serves in their place. */
int krci_declare_free_levels(const gradient *s, krc_solver_d *solver)
{
    const size_t n = s->is.n;
    if (s->level.count == 0)
        return krc_solver_set_null_space_d(solver, KRC_AUTO, NULL, NULL);
    double *const v = array_zeroed((size_t)s->level.count * n, sizeof *v);
    for (size_t j = 0; v && j < n; j++)
        if (s->level.region[j] != FIXED)
            v[(size_t)s->level.region[j] * n + j] = 1;
    const int status =
        v ? krc_solver_set_null_space_d(solver, s->level.count, v, NULL) : KRC_KIT_NO_MEMORY;
    free(v);
    return status;
}
