#include "onecall/parts.h"

int parts_create(parts *p, krc_int n)
{
    const size_t room = (size_t)n;
    *p = (parts){.n = n,
                 .part = array_new(room, sizeof *p->part),
                 .members = array_new(room, sizeof *p->members),
                 .link = array_new(room, sizeof *p->link),
                 .sum = array_new(room, sizeof *p->sum),
                 .size = array_new(room, sizeof *p->size)};
    return p->part && p->members && p->link && p->sum && p->size ? KRC_OK : KRC_KIT_NO_MEMORY;
}

void parts_free(parts *p)
{
    free(p->part);
    free(p->members);
    free(p->link);
    free(p->sum);
    free(p->size);
}

void parts_take_all(parts *p)
{
    for (krc_int j = 0; j < p->n; j++)
        p->part[j] = 0;
    p->count = p->n > 0;
    p->members[0] = p->n;
}

/* Union-find with path halving. The root of a set is its first unknown. */
static krc_int root_of(krc_int *link, krc_int j)
{
    while (link[j] != j)
        j = link[j] = link[link[j]];
    return j;
}

static void unite(krc_int *link, krc_int one, krc_int other)
{
    one = root_of(link, one);
    other = root_of(link, other);
    link[one < other ? other : one] = one < other ? one : other;
}

/* Unites the candidates that share an equation, and sums each equation over them. first gets one
 * candidate of each equation. */
static void connect(parts *p, const csr *a, int k, krc_int *first)
{
    for (krc_int j = 0; j < p->n; j++) {
        p->link[j] = j;
        first[j] = IN_NO_PART;
        p->sum[j] = p->size[j] = 0;
    }
    for (krc_int i = 0; i < p->n; i++)
        for (cursor e = row_of(a, i); next_entry(&e);) {
            const krc_int equation = k == PRIMAL ? i : e.column, j = k == PRIMAL ? e.column : i;
            if (p->part[j] == IN_NO_PART || *e.value == 0)
                continue;
            p->sum[equation] += *e.value;
            p->size[equation] += magnitude(*e.value);
            if (first[equation] == IN_NO_PART)
                first[equation] = j;
            else if (p->link[j] != p->link[first[equation]])
                unite(p->link, first[equation], j);
        }
}

void parts_find(parts *p, const csr *a, int k, double accuracy)
{
    krc_int *const first = p->members;
    connect(p, a, k, first);
    for (krc_int equation = 0; equation < p->n; equation++)
        if (!(modulus(p->sum[equation]) <= accuracy * p->size[equation]))
            p->part[root_of(p->link, first[equation])] = IN_NO_PART;

    p->count = 0;
    for (krc_int j = 0; j < p->n; j++) {
        const krc_int root = root_of(p->link, j);
        if (root == j && p->part[j] != IN_NO_PART) {
            p->members[p->count] = 0;
            p->part[j] = p->count++;
        }
        p->part[j] = p->part[root];
        if (p->part[j] != IN_NO_PART)
            p->members[p->part[j]]++;
    }
}

/* One product tests them all, since each part has a level of its own. */
bool parts_are_null(const parts *p, csr *a, int k, const real *size, double accuracy,
                    scalar *const scratch[2])
{
    scalar *const v = scratch[0], *const av = scratch[1];
    for (krc_int j = 0; j < p->n; j++)
        v[j] = p->part[j] > 0 ? rough_value((size_t)p->part[j]) : (real)(p->part[j] == 0);
    apply_matrix(a, k, v, av);
    bool vanishes = true;
    for (krc_int i = 0; i < p->n; i++)
        vanishes &= magnitude(av[i]) <= 2 * accuracy * size[i]; /* the levels reach 3/2 */
    return vanishes;
}

void parts_project(parts *p, scalar *v)
{
    for (krc_int m = 0; m < p->count; m++)
        p->sum[m] = 0;
    for (krc_int j = 0; j < p->n; j++)
        if (p->part[j] != IN_NO_PART)
            p->sum[p->part[j]] += v[j];
    for (krc_int m = 0; m < p->count; m++)
        p->sum[m] /= (double)p->members[m];
    for (krc_int j = 0; j < p->n; j++)
        if (p->part[j] != IN_NO_PART)
            v[j] -= (scalar)p->sum[p->part[j]];
}
