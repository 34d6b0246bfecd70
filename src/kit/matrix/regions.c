#include "kit/matrix/regions.h"

#include "kernels/simd.h"
#include "kit/matrix/sets.h"

static const ranks *ranks_in(const regions *p)
{
    return p->ghosts->to_owners.all;
}

int regions_create(regions *p, const csr *a, krc_int n)
{
    const size_t room = (size_t)n + (size_t)a->border.halo.ghosts + MOST_SHARED_REGIONS;
    *p = (regions){.ghosts = &a->border.halo,
                   .n = n,
                   .region = array_new(room, sizeof *p->region),
                   .members = array_new(room, sizeof *p->members),
                   .link = array_new(room, sizeof *p->link),
                   .first = array_new(room, sizeof *p->first),
                   .sum = array_new(room, sizeof *p->sum),
                   .size = array_new(room, sizeof *p->size)};
    return p->region && p->members && p->link && p->first && p->sum && p->size ? KRC_OK
                                                                               : KRC_KIT_NO_MEMORY;
}

void regions_free(regions *p)
{
    free(p->region);
    free(p->members);
    free(p->link);
    free(p->first);
    free(p->sum);
    free(p->size);
}

void regions_take_all(regions *p, const csr *a)
{
    for (krc_int j = 0; j < p->n; j++)
        p->region[j] = 0;
    p->members[0] = a->product.global_length[PRIMAL];
    p->count = p->listed = p->shared = p->members[0] > 0;
    p->is_everything = true;
}

void regions_take_linked(regions *p, const csr *a)
{
    for (krc_int i = 0; i < p->n; i++) {
        const row_summary r = summarise_equation(a, i);
        p->region[i] = r.links / EPSILON < magnitude((scalar)r.centre) ? BLANKED : 0;
    }
}

/* So are the ranks, of which only the first that has unknowns may lack a link to an earlier one. */
bool are_chained(csr *a)
{
    const real *const size = survey_sizes(a, PRIMAL);
    const border *const b = &a->border;
    bool is_linked = true, follows = csr_nrows(a) == 0;
    for (krc_int i = 1; i < csr_nrows(a) && is_linked; i++) {
        is_linked = false;
        for (cursor e = row_of(&a->rows, i); !is_linked && next_entry(&e);)
            is_linked = e.column < i && magnitude(*e.value) > EPSILON * size[i];
    }
    for (const krc_int *i = b->node; i && i < b->node + b->nodes; i++)
        for (krc_int k = b->start[*i]; k < b->start[*i + 1]; k++)
            follows |= rank_in(outer_name(b, k)) < own_rank(ranks_of(b)) &&
                       wide_magnitude(b->v.link[k].of[PRIMAL]) > EPSILON * size[*i];
    return ranks_sum(ranks_of(b), !is_linked ? 2 : !follows) <= 1;
}

enum { GROUP = 16 };

/* The loop vectorises. */
static inline bool has_zero(const scalar value[GROUP])
{
    real zeros = 0;
    prefetch(value + 512);
    prefetch(value + 512 + GROUP / 2);
    SIMD_WITH(reduction(+ : zeros))
    for (int k = 0; k < GROUP; k++)
        zeros += value[k] == 0 ? 1 : 0;
    return zeros > 0;
}

uint64_t links_of(const csr *a)
{
    const size_t count = sparse_entries(&a->rows);
    uint64_t hash = 0;
    for (size_t first = 0; first < count; first += GROUP)
        if (first + GROUP > count || has_zero(a->rows.value + first))
            for (size_t k = first; k < count && k < first + GROUP; k++)
                hash += a->rows.value[k] == 0
                            ? ((uint64_t)k + 1) * ((uint64_t)k + 0x9e3779b97f4a7c15U)
                            : 0;
    for (size_t k = 0; k < outer_count(&a->border); k++)
        hash += a->border.v.link[k].of[PRIMAL] == 0 ? ((uint64_t)k + 1) * ((uint64_t)k + count) : 0;
    return hash;
}

/* ---- The search */

/* Adds a candidate's entry to its equation, and unites it with the first candidate there. */
static inline void add_entry(regions *p, krc_int equation, krc_int j, wide entry)
{
    if (p->region[j] < 0 || p->region[equation] == BLANKED || entry == 0)
        return;
    p->sum[equation] += entry;
    p->size[equation] += wide_magnitude(entry);
    p->size[j] += j >= p->n; /* a ghost is no equation, so this only marks it as met */
    if (p->first[equation] == IN_NO_REGION)
        p->first[equation] = j;
    else if (p->link[j] != p->link[p->first[equation]])
        unite(p->link, p->first[equation], j);
}

static void connect(regions *p, const csr *a, int k)
{
    const border *const b = &a->border;
    krci_halo_gather(p->ghosts, p->region, sizeof *p->region);
    for (krc_int j = 0; j < p->n + p->ghosts->ghosts; j++) {
        p->link[j] = j;
        p->first[j] = IN_NO_REGION;
        p->sum[j] = p->size[j] = 0;
    }
    for (krc_int i = 0; i < p->n; i++) {
        for (cursor e = row_of(&a->rows, i); next_entry(&e);)
            add_entry(p, k == PRIMAL ? i : e.column, k == PRIMAL ? e.column : i, *e.value);
        for (krc_int m = first_outer(b, i); m < first_outer(b, i + 1); m++)
            add_entry(p, i, p->n + b->column[m],
                      k == PRIMAL ? b->v.link[m].of[k] : CONJ(b->v.link[m].of[k]));
    }
}

/* The label of a set lies at its root. Sets of several ranks that are one take the least of their
 * labels, which is a name unless one of them is rejected. */
static const double REJECTED = -1, NOT_SHARED = INFINITY;

static bool lower_label(regions *p, double *label, krc_int j, double to)
{
    double *const own = &label[root_of(p->link, j)];
    const bool is_lower = to < *own;
    *own = is_lower ? to : *own;
    return is_lower;
}

/* A ghost that was met offers its set's label to the owner, who answers with its own. */
static bool spread_labels(regions *p, double *label)
{
    const halo *const h = p->ghosts;
    const route *const r = &h->to_owners;
    double *const at_ghost = r->end[SENDER].items, *const at_owner = r->end[RECEIVER].items;
    bool has_changed = false;
    for (krc_int g = 0; g < h->ghosts; g++)
        at_ghost[g] = p->size[p->n + g] > 0
                          ? fmin(label[root_of(p->link, p->n + g)], (double)h->name[g])
                          : NOT_SHARED;
    route_deliver(r, SENDER, sizeof *label);
    for (size_t k = 0; k < r->end[RECEIVER].count; k++) {
        has_changed |= lower_label(p, label, h->shared[k], at_owner[k]);
        at_owner[k] = label[root_of(p->link, h->shared[k])];
    }
    route_deliver(r, RECEIVER, sizeof *label);
    for (krc_int g = 0; g < h->ghosts; g++)
        has_changed |= p->size[p->n + g] > 0 && lower_label(p, label, p->n + g, at_ghost[g]);
    return on_some_rank(r->all, has_changed);
}

/* Lists the labels of the shared regions, in order. Any beyond the most are left out. */
static void list_shared(regions *p, const double *label, double shared[MOST_SHARED_REGIONS])
{
    p->shared = 0;
    for (double last = REJECTED; ranks_in(p) && p->shared < MOST_SHARED_REGIONS;) {
        double next = NOT_SHARED;
        for (krc_int j = 0; j < p->n; j++)
            next = p->link[j] == j && label[j] > last && label[j] < next ? label[j] : next;
        if ((last = -ranks_max(ranks_in(p), -next)) == NOT_SHARED)
            return;
        shared[p->shared++] = last;
    }
}

static krc_int number_region(regions *p, double label, const double *shared)
{
    if (label == NOT_SHARED)
        return p->listed++;
    for (krc_int m = 0; m < p->shared; m++)
        if (shared[m] == label)
            return m;
    p->are_all = false;
    return IN_NO_REGION;
}

void regions_find(regions *p, const csr *a, int k, double accuracy)
{
    double *const label = p->members, shared[MOST_SHARED_REGIONS];
    connect(p, a, k);
    for (krc_int j = 0; j < p->n + p->ghosts->ghosts; j++)
        label[j] = NOT_SHARED;
    for (krc_int equation = 0; equation < p->n; equation++)
        if (p->size[equation] != 0 && !(modulus(p->sum[equation]) <= accuracy * p->size[equation]))
            lower_label(p, label, p->first[equation], REJECTED);
    for (bool goes_on = ranks_in(p); goes_on;)
        goes_on = spread_labels(p, label);
    list_shared(p, label, shared);

    p->are_all = true;
    p->listed = p->shared;
    for (krc_int j = 0; j < p->n; j++)
        if (p->region[j] >= 0)
            p->region[j] = p->link[j] == j ? number_region(p, label[j], shared)
                                           : p->region[root_of(p->link, j)];
    for (krc_int m = 0; m < p->listed; m++)
        p->members[m] = 0;
    double totals[] = {(double)(p->listed - p->shared), !p->are_all, 0};
    for (krc_int j = 0; j < p->n; j++)
        ++*(p->region[j] >= 0 ? &p->members[p->region[j]] : &totals[2]);
    ranks_reduce(ranks_in(p), BY_SUM, p->members, (size_t)p->shared);
    ranks_reduce(ranks_in(p), BY_SUM, totals, 3);
    p->count = p->shared + (krc_int)fmin(totals[0], (double)(KRC_INT_MAX / 2));
    p->are_all = totals[1] == 0;
    p->is_everything = p->count == 1 && totals[2] == 0;
}

krc_int regions_count_closed(const regions *p)
{
    krc_int count[2] = {0};
    for (krc_int m = 0; m < p->listed; m++)
        count[m < p->shared] += p->members[m] > 1;
    return count[true] + (krc_int)ranks_sum(ranks_in(p), (double)count[false]);
}

/* ---- Their use */

bool is_annihilated(csr *a, int k, const scalar *v, double accuracy, scalar *av)
{
    operator_apply(&a->product, k, v, av);
    const real *const size = survey_sizes(a, k);
    bool vanishes = true;
    for (size_t i = 0; i < a->product.length[k]; i++)
        vanishes &= magnitude(av[i]) <= accuracy * size[i];
    return on_every_rank(a->product.ranks, vanishes);
}

/* One product tests them all, since each region has a level of its own, up to 3/2. */
bool regions_are_null(const regions *p, csr *a, int k, double accuracy, scalar *const scratch[2])
{
    for (krc_int j = 0; j < p->n; j++)
        scratch[0][j] =
            p->region[j] > 0 ? rough_value((size_t)p->region[j]) : (real)(p->region[j] == 0);
    return is_annihilated(a, k, scratch[0], 2 * accuracy, scratch[1]);
}

static void find_means(regions *p, const scalar *v)
{
    for (krc_int m = 0; m < p->listed; m++)
        p->sum[m] = 0;
    for (krc_int j = 0; j < p->n; j++)
        if (p->region[j] >= 0)
            p->sum[p->region[j]] += v[j];
    ranks_reduce(ranks_in(p), BY_SUM, (double *)p->sum, (size_t)p->shared * (1 + IS_COMPLEX));
    for (krc_int m = 0; m < p->listed; m++)
        p->sum[m] /= p->members[m];
}

void regions_take_means(regions *p, scalar *v)
{
    find_means(p, v);
    for (krc_int j = 0; j < p->n; j++)
        if (p->region[j] >= 0)
            v[j] = (scalar)p->sum[p->region[j]];
}

void regions_project(regions *p, scalar *v)
{
    find_means(p, v);
    for (krc_int j = 0; j < p->n; j++)
        if (p->region[j] >= 0)
            v[j] -= (scalar)p->sum[p->region[j]];
}
