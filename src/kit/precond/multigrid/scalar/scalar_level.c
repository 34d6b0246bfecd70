/* The set-up of the scalar levels. */
#include "kit/precond/multigrid/scalar/visit.h"

enum { MAX_LEVELS = 40 }; /* within a rank, each has at most half the nodes of the one before */

/* A level is visited twice if its nodes and its entries have shrunk by more than these factors. The
 * work of a cycle then still falls from level to level. */
static const double SHRUNK = 2.5;
static const double FEWER_ENTRIES = 2;

/* The product with a smooth P may have this many times the entries of the level before. On a graph
 * that is no mesh it has far more, and P is made piecewise constant. */
static const double MOST_GROWTH = 1.5;

/* A visit to a level that ranks share waits for messages. A cycle may have the first number of
 * them, or one for each so many nodes that a rank has on the first level. */
static const double FEW_VISITS = 4, NODES_FOR_A_VISIT = 1000;

static bool has_shrunk(const link_matrix *fine, const link_matrix *coarse)
{
    return fine->total.nodes > SHRUNK * coarse->total.nodes &&
           fine->total.entries > FEWER_ENTRIES * coarse->total.entries;
}

/* Collective. It is NULL on all ranks, or on none. */
static scalar_level *new_level(scalar_level model)
{
    scalar_level *const s = malloc(sizeof *s);
    if (!on_every_rank(model.base.ranks, s) || !s) {
        free(s);
        return NULL;
    }
    *s = model;
    s->base.visits = 1;
    s->base.joins_systems = true;
    return s;
}

static void release(level *l)
{
    scalar_level *const s = (scalar_level *)l;
    matrix_free(&s->a);
    prolongation_free(&s->p);
    galerkin_free(s->plan);
    free(s->row_scale);
    free(s->shapes.proportion);
    free(s);
}

/* Makes the next level, unless smoothing is all that s needs or can have. */
static int add_next(scalar_level *s, bool smooths_p)
{
    int status = prolongation_build(&s->p, &s->a, smooths_p, s->group);
    if (status == KRC_PC_NO_COARSENING && s->depth > 0)
        status = KRC_OK;
    if (status != KRC_OK || s->p.owner.total == 0)
        return status;
    scalar_level *const next = new_level((scalar_level){{s->base.kind, .ranks = s->base.ranks},
                                                        .first_order = s->first_order,
                                                        .depth = s->depth + 1,
                                                        .group = s->p.owner.group,
                                                        .is_definite = s->is_definite,
                                                        .smooths_p = s->smooths_p});
    if (!next)
        return KRC_KIT_NO_MEMORY;
    s->base.next = &next->base;
    const double entries =
        ranks_max(s->base.ranks, (double)matrix_entries(&s->a) / (double)matrix_area(&s->a));
    status = galerkin_build(&next->a, &s->plan, &s->a, &s->p,
                            smooths_p ? (size_t)(MOST_GROWTH * entries) : SIZE_MAX);
    if (status == KRC_OK) {
        next->base.entries = (double)matrix_entries(&next->a);
        next->has_shrunk = has_shrunk(&s->a, &next->a);
    }
    return status;
}

static int coarsen(level *l)
{
    scalar_level *const s = (scalar_level *)l;
    const bool is_last = matrix_is_small(&s->a) || s->depth + 1 == MAX_LEVELS;
    int status = is_last ? KRC_OK : add_next(s, s->smooths_p);
    if (status == KRC_PC_FILL_LIMIT) {
        release(l->next);
        prolongation_free(&s->p);
        galerkin_free(s->plan);
        s->plan = NULL;
        l->next = NULL;
        status = add_next(s, false);
    }
    const bool may_repeat = s->a.total.outer_links == 0 || s->visits_left >= 2;
    l->visits = l->next && s->has_shrunk && may_repeat ? 2 : 1;
    if (l->next)
        next_of(s)->visits_left = s->visits_left / l->visits;
    return status == KRC_OK ? matrix_invert(&s->a, s->first_order, s->is_definite) : status;
}

static int reserve(level *l)
{
    scalar_level *const s = (scalar_level *)l;
    const int status = matrix_reserve(&s->a);
    return status == KRC_OK && s->plan ? galerkin_reserve(s->plan, &s->a, &s->p) : status;
}

static new_values judge(const level *l, const csr *a)
{
    const scalar_level *const s = (const scalar_level *)l;
    if (!shapes_agree(&s->shapes, &a->rows, l->ranks))
        return VALUES_NEED_NEW_LEVELS;
    return finest_is_safe(a, s->is_definite, s->row_scale, &s->scaling) ? VALUES_ARE_SAFE
                                                                        : VALUES_NEED_A_TEST;
}

static void exchange(level *l)
{
    scalar_level *const s = (scalar_level *)l;
    const matrix_values values = s->a.v;
    const border_values outer = s->a.border.v;
    const reading scaling = s->scaling;
    s->a.border.v = s->a.spare_border;
    s->a.spare_border = outer;
    s->a.v = s->a.spare;
    s->a.spare = values;
    s->scaling = s->spare_scaling;
    s->spare_scaling = scaling;
}

static bool refill(level *l, const csr *a)
{
    scalar_level *const s = (scalar_level *)l;
    if (a && (finest_read(&s->a, a, s->is_definite, s->row_scale, &s->scaling) != KRC_OK ||
              s->scaling.is_wrong || on_some_rank(l->ranks, s->scaling.fixed != s->fixed_rows)))
        return false;
    l->is_outdated = s->is_symmetrised && looks_row_scaled(&s->a);
    if (l->next)
        galerkin_refill(&next_of(s)->a, s->plan, &s->a, &s->p);
    return matrix_invert(&s->a, s->first_order, s->is_definite) == KRC_OK;
}

static void down(level *l, int systems, int visit)
{
    if (systems == BOTH_SYSTEMS)
        descend_both((scalar_level *)l, visit);
    else
        descend_one((scalar_level *)l, systems, visit);
}

static void up(level *l, int systems, int visit)
{
    if (systems == BOTH_SYSTEMS)
        ascend_both((scalar_level *)l, visit);
    else
        ascend_one((scalar_level *)l, systems, visit);
}

static const level_kind SCALAR = {coarsen,  reserve, judge,
                                  exchange, refill,  down,
                                  up,       release, offsetof(krc_pc_info, scalar_levels)};

/* Reads A again if its rows need other signs or sizes. */
static int scale_rows(scalar_level *s, const csr *a)
{
    link_matrix *const l = &s->a;
    const size_t n = matrix_order(l);
    if (!s->is_definite && looks_row_scaled(l))
        s->row_scale = symmetrising_scales(l);
    s->is_symmetrised = s->row_scale != NULL;
    if (!s->is_symmetrised && !s->scaling.is_wrong)
        return KRC_OK;
    if (!s->is_symmetrised)
        s->row_scale = array_new(n, sizeof *s->row_scale);
    if (!on_every_rank(s->base.ranks, s->row_scale) || !s->row_scale)
        return KRC_KIT_NO_MEMORY;
    for (size_t i = 0; i < n && !s->is_symmetrised; i++)
        s->row_scale[i] = 1;
    finest_find_signs(a, s->is_definite, s->scaling.factor, s->row_scale);
    return finest_read(l, a, s->is_definite, s->row_scale, &s->scaling);
}

int scalar_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                        krc_int *row)
{
    const ranks *const all = a->product.ranks;
    scalar_level *const s =
        new_level((scalar_level){{&SCALAR, .ranks = all},
                                 .first_order = (size_t)ranks_sum(all, (double)csr_nrows(a)),
                                 .is_definite = recipe->definite,
                                 .smooths_p = !is_cautious});
    *l = (level *)s;
    if (!s)
        return KRC_KIT_NO_MEMORY;
    s->scaling.bad_row = -1;
    int status = finest_create_pattern(&s->a, a, shapes_measure(&s->shapes, &a->rows));
    if (status == KRC_OK)
        status = finest_read(&s->a, a, s->is_definite, NULL, &s->scaling);
    if (status == KRC_OK)
        status = scale_rows(s, a);
    s->visits_left =
        fmax(FEW_VISITS, s->a.total.nodes / fmax(s->a.total.owners, 1) / NODES_FOR_A_VISIT);
    *row = s->scaling.bad_row;
    s->fixed_rows = s->scaling.fixed;
    s->base.scratch = (scalar *)s->a.sum; /* free once the set-up is over */
    s->base.entries = status == KRC_OK ? (double)matrix_entries(&s->a) : 0;
    return status;
}
