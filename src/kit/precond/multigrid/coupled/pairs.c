#include "kit/precond/multigrid/coupled/pairs.h"

#include <string.h>

/* A link is strong above this share of a cell's strongest. */
static const double STRONG = 0.25;

/* A later neighbour must be this much stronger than an earlier one, which keeps a grid regular. */
static const double CLEARLY_STRONGER = 1.5;

/* Below this share, the aggregates do not grow in the direction of a link. */
static const double ALONG = 0.35;

/* The strengths of the links, as a matrix of scalars. */
static double strength(const sparse *g, krc_int k)
{
    return real_part(g->value[k]);
}

/* A cell with no free strong neighbour joins its strongest, or coarsening could stall. But it stays
 * alone if its strong links all lead to ghosts, which are the columns beyond the rows. */
static void pair_cell(const sparse *g, krc_int i, krc_int *pair, krc_int *count)
{
    krc_int strongest = NONE, chosen = NONE;
    double outer = 0;
    for (krc_int k = g->start[i]; k < g->start[i + 1]; k++) {
        outer = g->column[k] >= g->nrows ? larger(outer, strength(g, k)) : outer;
        if (g->column[k] == i || g->column[k] >= g->nrows)
            continue;
        if (strongest == NONE || strength(g, k) > strength(g, strongest))
            strongest = k;
        if (pair[g->column[k]] == NONE &&
            (chosen == NONE || strength(g, k) > CLEARLY_STRONGER * strength(g, chosen)))
            chosen = k;
    }
    if (chosen == NONE || strength(g, chosen) < STRONG * strength(g, strongest))
        chosen = strongest;
    const krc_int j =
        chosen == NONE || strength(g, strongest) < STRONG * outer ? i : g->column[chosen];
    pair[i] = pair[j] = pair[j] == NONE ? (*count)++ : pair[j];
}

/* Cells without any link would never merge, so they all go into one aggregate. */
static krc_int pair_once(const sparse *g, krc_int *pair)
{
    krc_int count = 0, unlinked = NONE;
    memset(pair, NONE, (size_t)g->nrows * sizeof *pair);
    for (krc_int i = 0; i < g->nrows; i++)
        if (g->start[i + 1] == g->start[i] + 1)
            pair[i] = unlinked = unlinked == NONE ? count++ : unlinked;
        else if (pair[i] == NONE)
            pair_cell(g, i, pair, &count);
    return count;
}

/* The aggregates of the two cells of each entry in those rows. Each ghost has a label after them.
 */
static void list_pairs(triplets *t, const sparse *a, krc_int own, krc_int *aggregate, krc_int count)
{
    t->nrows = count;
    t->ncols = count + a->nrows - own;
    t->count = 0;
    for (krc_int i = own; i < a->nrows; i++)
        aggregate[i] = count + i - own;
    for (krc_int i = 0; i < own; i++)
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            triplets_append(t, aggregate[i], aggregate[a->column[k]]);
}

/* Turns each strength into 1 for a link along which cells may be paired, and −1 for another. */
static void mark_strong_links(const sparse *a, scalar *strength)
{
    for (krc_int i = 0; i < a->nrows; i++) {
        double strongest = 0;
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            strongest = a->column[k] == i ? strongest : larger(strongest, real_part(strength[k]));
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            strength[k] = real_part(strength[k]) >= ALONG * strongest ? 1 : -1;
    }
}

/* Leaves the pairs of the coarse level in t, which is to be freed in any case. */
static int form_aggregates(const aggregation *p, triplets *t, const compact *w, krc_int own)
{
    const sparse *const a = &w->rows;
    const size_t blocks = (size_t)sparse_count(a), pp = diagonal_place(w, w->pressure);
    *t = (triplets){.row = array_new(blocks, sizeof *t->row),
                    .column = array_new(blocks, sizeof *t->column),
                    .value = array_new(blocks, sizeof *t->value)};
    krc_int *const pair = array_new((size_t)own, sizeof *pair);
    int status = t->row && t->column && t->value && pair && p->aggregate && p->place
                     ? KRC_OK
                     : KRC_KIT_NO_MEMORY;
    for (krc_int k = 0; k < sparse_count(a) && status == KRC_OK; k++)
        t->value[k] =
            (real)(magnitude(block_of(a, k)[pp]) + magnitude(block_of(a, w->mirror[k])[pp]));

    sparse g = {own, a->ncols, 1, .start = a->start, .column = a->column, .value = t->value};
    for (int pass = 0; pass < w->pressure && status == KRC_OK; pass++) {
        const krc_int count = pair_once(&g, pair);
        for (krc_int i = 0; i < own; i++)
            p->aggregate[i] = pair[pass > 0 ? p->aggregate[i] : i];
        list_pairs(t, a, own, p->aggregate, count);
        if (pass > 0)
            sparse_free(&g);
        if (pass + 1 < w->pressure)
            status = sparse_assemble(&g, t, 1, p->place);
        else
            mark_strong_links(a, t->value);
    }
    free(pair);
    return status;
}

/* The name of each label: the aggregates of this rank, and then those of its ghosts. */
static void name_labels(node_name *name, const aggregation *p, const halo *cells, krc_int count)
{
    for (krc_int i = 0; i < cells->own; i++)
        name[i] = p->owner.first + p->aggregate[i];
    krci_halo_gather(cells, name, sizeof *name);
    memmove(name + count, name + cells->own, (size_t)cells->ghosts * sizeof *name);
    for (krc_int k = 0; k < count; k++)
        name[k] = p->owner.first + k;
}

int pair_cells(aggregation *p, overlap *next, compact *coarse, const halo *cells, const compact *w,
               double fewest)
{
    const ranks *const all = cells->to_owners.all;
    const size_t labels = all ? (size_t)w->rows.nrows : 0;
    node_name *const name = array_new(labels, sizeof *name);
    p->aggregate = array_new((size_t)w->rows.nrows, sizeof *p->aggregate);
    p->place = array_new((size_t)sparse_count(&w->rows), sizeof *p->place);
    labelled_pairs l = {
        .name = name, .number = array_new(labels, sizeof *l.number), .place = p->place};
    const int formed = form_aggregates(p, &l.pairs, w, cells->own);
    const bool has_room = name && l.number && formed == KRC_OK;
    int status = ranks_agree(all, has_room || formed != KRC_OK ? formed : KRC_KIT_NO_MEMORY);
    if (status == KRC_OK)
        status = krci_find_coarse_owner(&p->owner, all, l.pairs.nrows, cells->own, fewest);
    if (has_room && status == KRC_OK && all)
        name_labels(name, p, cells, l.pairs.nrows);
    status =
        overlap_create(next, coarse, all, p->owner.own, &l, w->rows.block, w->pressure, status);
    for (krc_int i = 0; has_room && status == KRC_OK && all && i < cells->own; i++)
        p->aggregate[i] = l.number[p->aggregate[i]];
    triplets_free(&l.pairs);
    free(l.number);
    free(name);
    return status;
}
