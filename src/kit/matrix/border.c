#include "kit/matrix/border.h"

#include <string.h>

static size_t area_of(const border *b)
{
    return (size_t)b->block * (size_t)b->block;
}

/* ---- Where the terms go */

/* The distinct links that are sent, each to the owner of its row. */
typedef struct link_set {
    link_ends *link;
    krc_int count;
    krc_int *table; /* hashed: one more than a link's number */
    int bits;
} link_set;

enum { NOT_SENT = -1 };

static krc_int number_link(link_set *s, node_name row, node_name column)
{
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    const size_t mask = ((size_t)1 << s->bits) - 1;
    if (rank_in(row) == rank_in(column) && row <= column)
        return NOT_SENT;
    size_t k = (size_t)(((uint64_t)row * golden + (uint64_t)column) * golden >> (64 - s->bits));
    for (; s->table[k]; k = (k + 1) & mask)
        if (s->link[s->table[k] - 1].row == row && s->link[s->table[k] - 1].column == column)
            return s->table[k] - 1;
    s->link[s->count] = (link_ends){row, column};
    return (s->table[k] = ++s->count) - 1;
}

/* Leaves the ends of the links at the receiver. A term that is not sent goes to the spare item. */
static int send_ends(border *b, const ranks *all, const link_ends *ends, size_t count, int status)
{
    link_set s = {array_new(2 * count, sizeof *s.link), .bits = 1};
    while ((size_t)1 << s.bits <= 3 * count)
        s.bits++;
    krc_int *const to = s.table = array_zeroed((size_t)1 << s.bits, sizeof *s.table);
    b->slot = array_new(2 * count, sizeof *b->slot);
    const bool has_room = s.link && s.table && b->slot && count < KRC_INT_MAX / 2;
    for (size_t k = 0; k < count && has_room && status == KRC_OK; k++) {
        b->slot[2 * k] = number_link(&s, ends[k].row, ends[k].column);
        b->slot[2 * k + 1] = number_link(&s, ends[k].column, ends[k].row);
    }
    for (krc_int k = 0; k < s.count; k++)
        to[k] = rank_in(s.link[k].row);
    status = krci_route_create(&b->terms, all, (size_t)s.count, to, area_of(b) * sizeof(entry_pair),
                               has_room ? status : KRC_KIT_NO_MEMORY);
    if (has_room && status == KRC_OK) {
        link_ends *const item = b->terms.end[SENDER].items;
        for (size_t k = 0; k < 2 * count; k++)
            b->slot[k] = b->slot[k] == NOT_SENT ? s.count : to[b->slot[k]];
        for (krc_int k = 0; k < s.count; k++)
            item[to[k]] = s.link[k];
        route_deliver(&b->terms, SENDER, sizeof *item);
        memset(item, 0, (size_t)s.count * sizeof *item);
    }
    free(s.link);
    free(s.table);
    return status;
}

/* ---- The links that have come */

static int find_ghosts(border *b, const ranks *all, krc_int own)
{
    const size_t count = b->terms.end[RECEIVER].count;
    const link_ends *const ends = b->terms.end[RECEIVER].items;
    node_name *const name = array_new(count, sizeof *name);
    for (size_t k = 0; k < count && name; k++) {
        name[k] = ends[k].column;
        b->has_inner |= rank_in(name[k]) == all->rank;
    }
    const int status =
        krci_halo_create(&b->halo, all, own, name, count, 2 * (size_t)b->block * sizeof(wide),
                         name ? KRC_OK : KRC_KIT_NO_MEMORY);
    free(name);
    return status;
}

static int sort_links(border *b)
{
    const krc_int own = b->halo.own;
    const size_t count = b->terms.end[RECEIVER].count;
    const link_ends *const ends = b->terms.end[RECEIVER].items;
    if (b->has_inner && own > KRC_INT_MAX / 2)
        return KRC_KIT_TOO_LARGE;
    triplets t = {b->has_inner ? 2 * own : own, own + b->halo.ghosts,
                  .row = array_new(count, sizeof *t.row),
                  .column = array_new(count, sizeof *t.column)};
    sparse links = {0};
    b->place = array_new(count, sizeof *b->place);
    int status = t.row && t.column && b->place ? KRC_OK : KRC_KIT_NO_MEMORY;
    for (size_t k = 0; k < count && status == KRC_OK; k++) {
        const krc_int i = index_in(ends[k].row), j = krci_halo_number(&b->halo, ends[k].column);
        triplets_append(&t, j < own ? own + i : i, j < own ? j : j - own);
    }
    if (status == KRC_OK)
        status = sparse_assemble(&links, &t, 1, b->place);
    triplets_free(&t);
    free(links.value);
    b->start = links.start;
    b->column = links.column;
    return status;
}

/* A link has its mirror image, so the nodes that have one are those that the halo shares. */
static int list_nodes(border *b)
{
    const size_t shared = b->halo.to_owners.end[RECEIVER].count;
    b->node = array_new(shared, sizeof *b->node);
    b->position = array_new(shared, sizeof *b->position);
    b->listed_start = array_zeroed(shared + 1, sizeof *b->listed_start);
    if (!b->node || !b->position || !b->listed_start)
        return KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < b->halo.own; i++)
        if (b->start[i + 1] > b->start[i]) {
            b->node[b->nodes++] = i;
            b->listed_start[b->nodes] = b->start[i + 1];
        }
    for (size_t k = 0, m = 0; k < shared; b->position[k++] = (krc_int)m) {
        m = k > 0 && b->halo.shared[k] > b->halo.shared[k - 1] ? m : 0;
        while (b->node[m] != b->halo.shared[k])
            m++;
    }
    b->x = array_new((size_t)b->nodes, 2 * (size_t)b->block * sizeof *b->x);
    b->term = array_new((size_t)b->nodes, 2 * (size_t)b->block * sizeof *b->term);
    return b->x && b->term ? border_values_create(&b->v, b) : KRC_KIT_NO_MEMORY;
}

int border_create(border *b, const ranks *all, krc_int own, krc_int block, const link_ends *ends,
                  size_t count, int status)
{
    *b = (border){0};
    if (!all)
        return status;
    b->block = block;
    if ((status = send_ends(b, all, ends, count, status)) != KRC_OK ||
        (status = find_ghosts(b, all, own)) != KRC_OK)
        return status;
    status = sort_links(b);
    return ranks_agree(all, status == KRC_OK ? list_nodes(b) : status);
}

static size_t all_entries(const border *b)
{
    return b->has_inner ? (size_t)first_inner(b, b->halo.own) * area_of(b) : outer_entries(b);
}

int border_values_create(border_values *v, const border *b)
{
    *v = (border_values){0};
    if (!ranks_of(b))
        return KRC_OK;
    v->link = array_zeroed(all_entries(b), sizeof *v->link);
    v->raised = array_zeroed((size_t)b->nodes, (size_t)b->block * sizeof *v->raised);
    return v->link && v->raised ? KRC_OK : KRC_KIT_NO_MEMORY;
}

void border_values_free(const border_values *v)
{
    free(v->link);
    free(v->raised);
}

void border_free(border *b)
{
    krci_halo_free(&b->halo);
    krci_route_free(&b->terms);
    border_values_free(&b->v);
    void *const arrays[] = {b->start,    b->column,       b->node, b->x,    b->term,
                            b->position, b->listed_start, b->slot, b->place};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    *b = (border){0};
}

/* ---- Values */

void border_collect(const border *b)
{
    const route_end *const end = b->terms.end;
    const entry_pair *const item = end[RECEIVER].items;
    const size_t area = area_of(b);
    if (!ranks_of(b))
        return;
    route_deliver(&b->terms, SENDER, area * sizeof *item);
    memset(end[SENDER].items, 0, (end[SENDER].count + 1) * area * sizeof *item);
    memset(b->v.link, 0, all_entries(b) * sizeof *item);
    for (size_t k = 0; k < end[RECEIVER].count; k++)
        for (size_t m = 0; m < area; m++)
            for (int system = PRIMAL; system <= ADJOINT; system++)
                b->v.link[b->place[k] * area + m].of[system] += item[k * area + m].of[system];
}

double border_raise(const border *b, krc_int m, ptrdiff_t r, double a)
{
    const ptrdiff_t n = b->block;
    double twice = 0;
    for (ptrdiff_t k = b->listed_start[m]; k < b->listed_start[m + 1]; k++)
        for (const entry_pair *e = b->v.link + (k * n + r) * n; e < b->v.link + (k * n + r + 1) * n;
             e++)
            twice += wide_magnitude(e->of[PRIMAL]) + wide_magnitude(e->of[ADJOINT]);
    return b->v.raised[m * n + r] = larger((twice - fabs(a)) / 2, 0);
}

/* ---- Products */

void border_start(const border *b, int systems)
{
    const route *const r = &b->halo.to_owners;
    const size_t width = (size_t)b->block * (systems == BOTH_SYSTEMS ? 2 : 1);
    wide *const item = r->end[RECEIVER].items;
    for (size_t k = 0; k < r->end[RECEIVER].count; k++)
        for (size_t c = 0; c < width; c++)
            item[k * width + c] = b->x[(size_t)b->position[k] * width + c];
    krci_route_start(r, RECEIVER, width * sizeof *item);
}

SPECIALISED void find_terms(const border *b, ptrdiff_t n, int first, ptrdiff_t systems)
{
    const wide *const ghost = b->halo.to_owners.end[SENDER].items;
    for (ptrdiff_t m = 0; m < b->nodes; m++)
        for (ptrdiff_t e = 0; e < n * systems; e++) {
            const ptrdiff_t r = e / systems, lane = e % systems;
            wide sum = -b->v.raised[m * n + r] * b->x[m * n * systems + e];
            for (ptrdiff_t k = b->listed_start[m]; k < b->listed_start[m + 1]; k++)
                for (ptrdiff_t c = 0; c < n; c++)
                    sum += wide_times(b->v.link[(k * n + r) * n + c].of[first + lane],
                                      ghost[(b->column[k] * n + c) * systems + lane]);
            b->term[m * n * systems + e] = sum;
        }
}

void border_finish(const border *b, int systems)
{
    const bool has_both = systems == BOTH_SYSTEMS;
    krci_route_finish(&b->halo.to_owners);
    if (b->block != 1)
        has_both ? find_terms(b, b->block, PRIMAL, 2) : find_terms(b, b->block, systems, 1);
    else
        has_both ? find_terms(b, 1, PRIMAL, 2) : find_terms(b, 1, systems, 1);
}

const wide *border_exchange(const border *b)
{
    border_start(b, PRIMAL);
    krci_route_finish(&b->halo.to_owners);
    return b->halo.to_owners.end[SENDER].items;
}
