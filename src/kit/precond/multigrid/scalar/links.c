/* Folds the pattern of a matrix into its lower triangle. */
#include "kit/precond/multigrid/scalar/links.h"

#include "kit/matrix/diagonals.h"

/* A stencil's vectors are padded by its reach, which is therefore at most this share of them. */
static const double LONGEST_REACH = 0.125;

/* An entry above the diagonal, filed under its column. */
typedef struct {
    krc_int row, entry;
} filed_entry;

/* Those of column j are first[j] to first[j + 1] − 1. first has n + 2 zeros on entry. */
static filed_entry *list_upper_entries(const sparse *a, krc_int *first)
{
    const krc_int base = a->base;
    for (krc_int i = 0; i < a->nrows; i++)
        for (krc_int k = a->start[i] - base; k < a->start[i + 1] - base; k++)
            first[a->column[k] - base + 2] += a->column[k] - base > i;
    for (krc_int j = 0; j < a->nrows; j++)
        first[j + 2] += first[j + 1];

    const krc_int count = first[a->nrows + 1];
    filed_entry *upper = array_new((size_t)count + 1, sizeof *upper);
    for (krc_int i = 0; i < a->nrows && upper; i++)
        for (krc_int k = a->start[i] - base; k < a->start[i + 1] - base; k++) {
            const krc_int j = a->column[k] - base, to = first[j + 1];
            upper[j > i ? to : count] = (filed_entry){i, k}; /* without a branch to mispredict */
            first[j + 1] = to + (j > i);
        }
    return upper;
}

/* Adds to the last row, which began there, a link to node j unless it has one or j ≥ bound.
 * latest[j] is one more than the last link to j. */
static inline void add_link(krc_int *column, krc_int begin, krc_int *end, krc_int j, krc_int bound,
                            krc_int *latest)
{
    const krc_int known = latest[j], is_new = (j < bound) & (known <= begin);
    column[*end] = j;
    *end += is_new;
    latest[j] = is_new ? *end : known;
}

/* Whether row i, or the filed part of column i, has an entry for node i − 1. */
static bool reaches_previous(const sparse *a, krc_int i, const filed_entry *begin,
                             const filed_entry *end)
{
    bool found = begin < end && end[-1].row == i - 1;
    for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++)
        found |= a->column[k] - a->base == i - 1;
    return found;
}

static void fill_rows(link_pattern *p, const sparse *a, bool chained, const krc_int *first,
                      const filed_entry *upper, krc_int *latest)
{
    const krc_int base = a->base;
    krc_int end = 0;
    for (krc_int i = 0; i < p->n; p->start[++i] = end) {
        const krc_int begin = end, own = a->start[i] - base, own_end = a->start[i + 1] - base;
        for (krc_int k = first[i]; k < first[i + 1]; k++)
            add_link(p->column, begin, &end, upper[k].row, i - chained, latest);
        for (krc_int k = own; k < own_end; k++)
            add_link(p->column, begin, &end, a->column[k] - base, i - chained, latest);
        if (chained) {
            const bool is_linked = reaches_previous(a, i, upper + first[i], upper + first[i + 1]);
            add_link(p->column, begin, &end, i - is_linked, i + 1, latest);
        }

        for (krc_int k = first[i]; k < first[i + 1]; k++)
            p->place[upper[k].entry] = latest[upper[k].row] - 1;
        for (krc_int k = own; k < own_end; k++) /* an upper entry is put right by a later row */
            p->place[k] = latest[a->column[k] - base] - 1;
    }
}

int links_of_rows(link_pattern *p, const sparse *a, bool chained)
{
    const size_t n = (size_t)a->nrows, entries = (size_t)sparse_count(a);
    *p = (link_pattern){.n = a->nrows, .extent = a->nrows};
    if (entries + n + 2 > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    p->start = array_zeroed(n + 1, sizeof *p->start);
    p->column = array_new(entries + n, sizeof *p->column);
    p->place = array_new(entries, sizeof *p->place);
    krc_int *first = array_zeroed(n + 2, sizeof *first), *latest = array_zeroed(n, sizeof *latest);
    filed_entry *upper = first ? list_upper_entries(a, first) : NULL;
    const bool has_room = p->start && p->column && p->place && latest && upper;
    if (has_room)
        fill_rows(p, a, chained, first, upper, latest);
    free(first);
    free(latest);
    free(upper);
    krc_int *shorter = has_room ? array_resized(p->column, link_count(p), sizeof *shorter) : NULL;
    if (shorter)
        p->column = shorter;
    return has_room ? KRC_OK : KRC_KIT_NO_MEMORY;
}

/* Gives p the offsets of A and Aᴴ, and 1, unless they are too many or too long. */
static bool find_stencil(link_pattern *p, const sparse *a)
{
    diagonals d;
    if (!diagonals_find(&d, a))
        return false;
    *p = (link_pattern){.n = a->nrows, .extent = a->nrows};
    for (ptrdiff_t last = PTRDIFF_MAX; last > 1; p->offset[p->width++] = last) {
        ptrdiff_t next = 1;
        for (int k = 0; k < d.count; k++) {
            const ptrdiff_t distance = d.at[k].offset < 0 ? -d.at[k].offset : d.at[k].offset;
            next = distance < last && distance > next ? distance : next;
        }
        if (p->width == MAX_STENCIL)
            return false;
        last = next;
    }
    return (double)stencil_reach(p) <= LONGEST_REACH * (double)p->n &&
           (double)p->n * p->width < (double)KRC_INT_MAX;
}

int links_of_matrix(link_pattern *p, const sparse *a)
{
    if (!find_stencil(p, a))
        return links_of_rows(p, a, a->block == 1);
    const krc_int n = p->n, width = p->width;
    p->start = array_new((size_t)n + 1, sizeof *p->start);
    p->column = array_new((size_t)n * (size_t)width, sizeof *p->column);
    if (!p->start || !p->column)
        return KRC_KIT_NO_MEMORY;

    for (krc_int i = 0; i <= n; i++)
        p->start[i] = i * width;
    for (krc_int i = 0; i < n; i++)
        for (krc_int k = 0; k < width; k++)
            p->column[i * width + k] = i;
    for (krc_int i = 0; i < n; i++)
        for (krc_int k = a->start[i] - a->base; k < a->start[i + 1] - a->base; k++) {
            const krc_int j = a->column[k] - a->base, low = j < i ? j : i, high = j < i ? i : j;
            if (j != i)
                p->column[high * width + stencil_slot(p, high - low)] = low;
        }
    return KRC_OK;
}

void links_free(link_pattern *p)
{
    free(p->start);
    free(p->column);
    free(p->place);
    *p = (link_pattern){0};
}
