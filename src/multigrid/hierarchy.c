/* Builds level after level, until one is small enough to invert. */
#include "multigrid/hierarchy.h"

#include "multigrid/galerkin.h"
#include "multigrid/inverse.h"

/* A level that has shrunk by more than this can be visited twice, and the work of a cycle still
 * falls from level to level. */
static const double SHRUNK = 2.5;

/* The product with a smooth P may have this many times the entries of the level before. On a graph
 * that is no mesh it has far more, and P is made piecewise constant. */
static const double MOST_GROWTH = 1.5;

static bool is_small(const level *l)
{
    return level_order(l) <= MAX_DENSE;
}

static void free_coarsening(stage *s)
{
    prolongation_free(&s->p);
    sparse_free(&s->half);
}

/* Makes the level after s, unless smoothing is all that s needs or can have. */
static int coarsen(stage *s, bool is_finest, bool smooth)
{
    int status = prolongation_build(&s->p, &s->a, smooth);
    if (status == KRC_PC_NO_COARSENING && !is_finest)
        status = KRC_OK;
    if (status != KRC_OK || s->p.coarse == 0)
        return status;
    const double entries = 2 * (double)link_count(&s->a.links) + (double)s->a.links.n;
    return galerkin_build(&s[1].a, &s->half, &s->a, &s->p,
                          smooth ? (size_t)(MOST_GROWTH * entries) : SIZE_MAX);
}

/* The next level, if there is one, no longer needs the sums and the diagonal. */
static int finish_level(hierarchy *h, level *l)
{
    free(l->v.sum);
    l->v.sum = NULL;
    return is_small(l) ? level_invert_whole(l, h->definite, &h->singular)
                       : level_invert_diagonal(l, h->definite);
}

static int allocate_vectors(hierarchy *h, int k)
{
    stage *const s = &h->at[k];
    const link_pattern *links = &s->a.links;
    const size_t count = s->twice ? VECTOR_COUNT : links->width && !is_small(&s->a) ? 1 : 3;
    s->padding = k > 0 ? SPARE_NODES * (size_t)s->a.block : (size_t)stencil_reach(links);
    s->length = level_order(&s->a) + 2 * s->padding;
    s->vectors = array_new(count * s->length, 2 * sizeof(wide));
    return s->vectors ? KRC_OK : KRC_KIT_NO_MEMORY;
}

int hierarchy_build(hierarchy *h, const sparse *a, bool definite, bool smooth, double entry_limit)
{
    *h = (hierarchy){.count = 1, .definite = definite, .scaling.bad_row = -1};
    h->at[0].a.block = a->block;
    int status = links_of_matrix(&h->at[0].a.links, a);
    if (status == KRC_OK)
        status = finest_read(&h->at[0].a, a, definite, &h->scaling);

    double entries = 0;
    for (int k = 0; k < h->count && status == KRC_OK; k++) {
        stage *const s = &h->at[k];
        entries += (double)level_entries(&s->a);
        if (entries > entry_limit)
            return KRC_PC_FILL_LIMIT;
        if (!is_small(&s->a) && k + 1 < MAX_LEVELS)
            status = coarsen(s, k == 0, smooth);
        if (status == KRC_PC_FILL_LIMIT) {
            free_coarsening(s);
            status = coarsen(s, k == 0, false);
        }
        h->count += s->p.coarse > 0;
        s->twice = k > 0 && s->p.coarse > 0 && s[-1].a.links.n > SHRUNK * (double)s->a.links.n;
        if (status == KRC_OK)
            status = finish_level(h, &s->a);
        if (status == KRC_OK)
            status = allocate_vectors(h, k);
    }
    return status;
}

int hierarchy_refill(hierarchy *h, const hierarchy *old, const sparse *a)
{
    *h = *old;
    for (int k = 0; k < h->count; k++)
        h->at[k].a.v = (level_values){0};
    int status = finest_read(&h->at[0].a, a, h->definite, &h->scaling);
    if (status == KRC_OK && h->scaling.fixed != old->scaling.fixed)
        status = KRC_PC_NO_COARSENING;
    for (stage *s = h->at; s < h->at + h->count && status == KRC_OK; s++) {
        if (s->p.coarse > 0)
            status = galerkin_refill(&s[1].a, &s->half, &s->a, &s->p);
        if (status == KRC_OK)
            status = finish_level(h, &s->a);
    }
    return status;
}

void hierarchy_free_values(hierarchy *h)
{
    free(h->scaling.turned);
    h->scaling.turned = NULL;
    for (int k = 0; k < h->count; k++)
        level_values_free(&h->at[k].a.v);
}

void hierarchy_free(hierarchy *h)
{
    hierarchy_free_values(h);
    for (stage *s = h->at; s < h->at + h->count; s++) {
        links_free(&s->a.links);
        free_coarsening(s);
        free(s->vectors);
    }
    h->count = 0;
}
