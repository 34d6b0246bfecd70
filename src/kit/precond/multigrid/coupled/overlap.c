#include "kit/precond/multigrid/coupled/overlap.h"

#include <string.h>

/* ---- The pattern */

typedef struct named_pair {
    node_name row, column;
    scalar strength;
} named_pair;

/* Takes each pair to the rank in its slot. The route has room for blocks of that size too. */
static int send_pairs(route *r, const ranks *all, const named_pair *pair, krc_int *slot,
                      size_t count, size_t size, int status)
{
    status = krci_route_create(r, all, count, slot, size > sizeof *pair ? size : sizeof *pair,
                               pair && slot ? status : KRC_KIT_NO_MEMORY);
    for (size_t k = 0; pair && slot && k < count && status == KRC_OK; k++)
        ((named_pair *)r->end[SENDER].items)[slot[k]] = pair[k];
    if (status == KRC_OK)
        route_deliver(r, SENDER, sizeof *pair);
    return status;
}

/* Where ranks merge. */
static int send_to_owners(route *r, const ranks *all, const labelled_pairs *given, int status)
{
    const triplets *const t = &given->pairs;
    named_pair *const pair = malloc((t->count + 1) * sizeof *pair);
    krc_int *const slot = malloc((t->count + 1) * sizeof *slot);
    size_t count = 0;
    for (size_t k = 0; pair && slot && k < t->count && status == KRC_OK; k++)
        if (rank_in(given->name[t->row[k]]) != all->rank) {
            pair[count] =
                (named_pair){given->name[t->row[k]], given->name[t->column[k]], t->value[k]};
            slot[count++] = rank_in(given->name[t->row[k]]);
        }
    status = send_pairs(r, all, pair, slot, count, 0, status);
    free(pair);
    free(slot);
    return status;
}

static int find_ghosts(overlap *o, const ranks *all, krc_int own, const labelled_pairs *given,
                       const route_end *merged, krc_int block)
{
    const size_t labels = (size_t)given->pairs.ncols;
    node_name *const name = array_new(labels + merged->count, sizeof *name);
    for (size_t k = 0; name && k < labels + merged->count; k++)
        name[k] =
            k < labels ? given->name[k] : ((const named_pair *)merged->items)[k - labels].column;
    const int status =
        krci_halo_create(&o->cells, all, own, name, labels + merged->count,
                         (size_t)block * sizeof(scalar), name ? KRC_OK : KRC_KIT_NO_MEMORY);
    free(name);
    for (size_t k = 0; k < labels && status == KRC_OK; k++)
        given->number[k] = krci_halo_number(&o->cells, given->name[k]);
    return status;
}

static int grow(triplets *t, size_t more)
{
    krc_int *const row = array_resized(t->row, t->count + more, sizeof *row);
    t->row = row ? row : t->row;
    krc_int *const column = array_resized(t->column, t->count + more, sizeof *column);
    t->column = column ? column : t->column;
    scalar *const value = array_resized(t->value, t->count + more, sizeof *value);
    t->value = value ? value : t->value;
    return row && column && value ? KRC_OK : KRC_KIT_NO_MEMORY;
}

static void append(triplets *t, krc_int row, krc_int column, scalar strength)
{
    t->value[t->count] = strength;
    triplets_append(t, row, column);
}

/* The number of a cell, or NONE if this rank does not know it. */
static krc_int number_of(const halo *h, node_name name)
{
    const krc_int number = krci_halo_number(h, name);
    return number < h->own + h->ghosts && halo_name(h, number) == name ? number : NONE;
}

static int append_received(triplets *t, const halo *h, const route_end *end)
{
    const int status = grow(t, end->count);
    const named_pair *const pair = end->items;
    for (size_t k = 0; k < end->count && status == KRC_OK; k++)
        if (number_of(h, pair[k].column) != NONE)
            append(t, number_of(h, pair[k].row), number_of(h, pair[k].column), pair[k].strength);
    return status;
}

/* Each rank that has a cell as its ghost gets that cell's row of the pairs. They stay in order. */
static int send_rows(overlap *o, const triplets *t, krc_int block, int status)
{
    const halo *const h = &o->cells;
    const route_end *const holders = &h->to_owners.end[RECEIVER];
    sparse rows = {0};
    size_t count = 0;
    if (status == KRC_OK)
        status = sparse_assemble(&rows, t, 1, NULL);
    for (size_t k = 0; rows.start && k < holders->count; k++)
        count += (size_t)(rows.start[h->shared[k] + 1] - rows.start[h->shared[k]]);
    named_pair *const pair = array_new(count, sizeof *pair);
    krc_int *const slot = array_new(count, sizeof *slot);
    count = 0;
    for (int m = 0; rows.start && pair && slot && m < holders->peers; m++)
        for (size_t k = 0; k < holders->peer[m].count; k++) {
            const krc_int i = h->shared[holders->peer[m].first + k];
            for (krc_int e = rows.start[i]; e < rows.start[i + 1]; e++) {
                pair[count] =
                    (named_pair){halo_name(h, i), halo_name(h, rows.column[e]), rows.value[e]};
                slot[count++] = holders->peer[m].rank;
            }
        }
    status = send_pairs(&o->rows, h->to_owners.all, pair, slot, count,
                        (size_t)block * (size_t)block * sizeof(scalar), status);
    sparse_free(&rows);
    free(pair);
    free(slot);
    return status;
}

/* Gives each ghost its diagonal block, and each link of a ghost its mirror image. */
static int complete_pattern(triplets *t, krc_int own)
{
    const size_t count = t->count;
    size_t outer = 0;
    for (size_t k = 0; k < count; k++)
        outer += t->row[k] >= own || t->column[k] >= own;
    const int status = grow(t, outer + (size_t)(t->nrows - own));
    for (size_t k = 0; k < count && status == KRC_OK; k++)
        if (t->row[k] >= own || t->column[k] >= own)
            append(t, t->column[k], t->row[k], 0);
    for (krc_int i = own; i < t->nrows && status == KRC_OK; i++)
        append(t, i, i, 0);
    return status;
}

static int find_blocks(overlap *o, const sparse *a)
{
    for (int side = SENDER; side <= RECEIVER; side++) {
        const named_pair *const pair = o->rows.end[side].items;
        krc_int *const block = o->block[side] = array_new(o->rows.end[side].count, sizeof *block);
        if (!block)
            return KRC_KIT_NO_MEMORY;
        for (size_t k = 0; k < o->rows.end[side].count; k++) {
            const krc_int j = number_of(&o->cells, pair[k].column);
            block[k] = j == NONE ? NONE : a->start[number_of(&o->cells, pair[k].row)];
            while (j != NONE && a->column[block[k]] != j)
                block[k]++;
        }
    }
    return KRC_OK;
}

static int assemble(overlap *o, compact *w, const labelled_pairs *given, const route_end *merged,
                    krc_int block, int pressure)
{
    const triplets *const pairs = &given->pairs;
    const halo *const h = &o->cells;
    triplets t = {h->own + h->ghosts, .ncols = h->own + h->ghosts};
    int status = grow(&t, pairs->count);
    for (size_t k = 0; k < pairs->count && status == KRC_OK; k++)
        append(&t, given->number[pairs->row[k]], given->number[pairs->column[k]], pairs->value[k]);
    status = send_rows(o, &t, block, status == KRC_OK ? append_received(&t, h, merged) : status);
    if (status == KRC_OK && (status = append_received(&t, h, &o->rows.end[RECEIVER])) == KRC_OK)
        status = complete_pattern(&t, h->own);
    size_t *const place = array_new(t.count, sizeof *place);
    if (status == KRC_OK)
        status = place ? compact_create(w, &t, block, pressure, place) : KRC_KIT_NO_MEMORY;
    if (place && status == KRC_OK && given->place)
        memcpy(given->place, place, pairs->count * sizeof *place);
    free(place);
    triplets_free(&t);
    return status == KRC_OK ? find_blocks(o, &w->rows) : status;
}

int overlap_create(overlap *o, compact *w, const ranks *all, krc_int own,
                   const labelled_pairs *given, krc_int block, int pressure, int status)
{
    *o = (overlap){.cells.own = own};
    if (!all)
        return status == KRC_OK ? compact_create(w, &given->pairs, block, pressure, given->place)
                                : status;
    route merged;
    status = send_to_owners(&merged, all, given, status);
    if (status == KRC_OK)
        status = find_ghosts(o, all, own, given, &merged.end[RECEIVER], block);
    if (status == KRC_OK)
        status = assemble(o, w, given, &merged.end[RECEIVER], block, pressure);
    krci_route_free(&merged);
    return ranks_agree(all, status);
}

void overlap_free(overlap *o)
{
    krci_halo_free(&o->cells);
    krci_route_free(&o->rows);
    free(o->block[SENDER]);
    free(o->block[RECEIVER]);
}

/* ---- Values */

static void add_values(scalar *to, const scalar *from, size_t count)
{
    for (size_t k = 0; k < count; k++)
        to[k] += from[k];
}

/* Adds the blocks at one end of the route to those at the other. */
static void pass_blocks(const overlap *o, const sparse *a, int from)
{
    const size_t area = block_area(a);
    scalar *item = o->rows.end[from].items;
    for (size_t k = 0; k < o->rows.end[from].count; k++, item += area)
        for (size_t e = 0; e < area; e++)
            item[e] = o->block[from][k] == NONE ? 0 : block_of(a, o->block[from][k])[e];
    route_deliver(&o->rows, from, area * sizeof *item);
    item = o->rows.end[!from].items;
    for (size_t k = 0; k < o->rows.end[!from].count; k++, item += area)
        if (o->block[!from][k] != NONE)
            add_values(block_of(a, o->block[!from][k]), item, area);
}

void overlap_copy_rows(const overlap *o, const compact *w)
{
    const sparse *const a = &w->rows;
    const krc_int first = a->start[o->cells.own];
    memset(block_of(a, first), 0,
           (size_t)(sparse_count(a) - first) * block_area(a) * sizeof(scalar));
    pass_blocks(o, a, SENDER);
}

void overlap_add_rows(const overlap *o, const compact *w)
{
    pass_blocks(o, &w->rows, RECEIVER);
}

void overlap_copy(const overlap *o, const compact *w, scalar *v)
{
    krci_halo_gather(&o->cells, v, (size_t)w->rows.block * sizeof *v);
}

void overlap_add(const overlap *o, const compact *w, scalar *v)
{
    const halo *const h = &o->cells;
    const route_end *const end = h->to_owners.end;
    const size_t b = (size_t)w->rows.block;
    if (h->ghosts > 0)
        memcpy(end[SENDER].items, v + (size_t)h->own * b, (size_t)h->ghosts * b * sizeof *v);
    route_deliver(&h->to_owners, SENDER, b * sizeof *v);
    for (size_t k = 0; k < end[RECEIVER].count; k++)
        add_values(v + (size_t)h->shared[k] * b, (const scalar *)end[RECEIVER].items + k * b, b);
}
