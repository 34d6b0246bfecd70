/* The kind amg: one hierarchy of levels, and one cycle over them. The restriction is Pᴴ, so the
 * same hierarchy serves M⁻¹ and M⁻ᴴ. A may be singular. */
#include "kit/precond/multigrid/multigrid.h"

#include "kernels/team.h"
#include "kit/matrix/blocked.h"
#include "kit/matrix/entries.h"
#include "kit/precond/kind.h"
#include "kit/precond/multigrid/level.h"

/* A useful cycle gives about v for A v. One that gives this many times more is unstable. */
static const double UNSTABLE = 1e4;

/* The hierarchies that are tried, in this order. */
static const struct {
    first_level *create;
    finest_level finest;
    bool is_cautious;
} candidates[] = {{coupled_level_create, ALGEBRAIC_LEVEL, false},
#if !IS_COMPLEX
                  {structured_level_create, STRUCTURED_LEVEL, false},
#endif
                  {scalar_level_create, ALGEBRAIC_LEVEL, false},
                  {scalar_level_create, ALGEBRAIC_LEVEL, true}};

/* NOLINTNEXTLINE(misc-no-recursion): the levels shrink geometrically */
static void cycle(level *l, int systems)
{
    for (int visit = 0; visit < l->visits; visit++) {
        l->kind->down(l, systems, visit);
        if (l->next)
            cycle(l->next, systems);
        l->kind->up(l, systems, visit);
    }
}

static void cycle_in_thread(void *finest, int system)
{
    cycle(finest, system);
}

/* A cycle has no factors, so M1 = I. */
static void apply(const preconditioner *m, krc_pc_part part, operands v)
{
    level *const finest = m->state;
    finest->plain = v;
    finest->may_round = m->may_round;
    if (part == KRC_PC_M1)
        apply_identity(m, part, v);
    else if (systems_in(v) == BOTH_SYSTEMS && !finest->joins_systems && !finest->ranks &&
             team_size((size_t)m->nrows, m->recipe.threads) > 1)
        team_run(cycle_in_thread, finest, 2);
    else
        cycle(finest, systems_in(v));
}

static void release(void *finest)
{
    for (level *l = finest, *next; l; l = next) {
        next = l->next;
        l->kind->release(l);
    }
}

/* A smoother can overflow on a matrix that is far from dominant. One cycle on A v shows it, for a
 * rough v that is small enough for the sum of a row to stay in range. */
static bool is_stable(level *finest, const csr *a)
{
    if (finest->tests_itself)
        return true;
    for (; finest->is_stable && finest->next; finest = finest->next)
        a = finest->handed_over;
    const real scale = (real)1 / 64;
    const size_t n = (size_t)csr_nrows(a);
    const border *const b = &a->border;
    scalar *const v = finest->scratch;
    for (size_t i = 0; i < n; i++) {
        scalar sum = 0;
        for (cursor e = row_of(&a->rows, (krc_int)i); next_entry(&e);)
            sum += *e.value * (scale * (rough_value((size_t)e.column) - 1));
        for (krc_int k = first_outer(b, (ptrdiff_t)i); k < first_outer(b, (ptrdiff_t)i + 1); k++)
            sum += (scalar)b->v.link[k].of[PRIMAL] *
                   (scale * (rough_value((size_t)index_in(outer_name(b, k))) - 1));
        v[i] = sum;
    }
    finest->plain = one_operand(PRIMAL, v, v);
    cycle(finest, PRIMAL);
    return on_every_rank(a->product.ranks,
                         all_finite(v, n) && largest_of(v, n, 0) <= UNSTABLE * scale);
}

static int add_levels(level *finest, double most_entries)
{
    int status = KRC_OK;
    for (level *l = finest; l && status == KRC_OK; l = l->next) {
        most_entries -= l->entries;
        status = ranks_sum(l->ranks, most_entries) < 0 ? KRC_PC_FILL_LIMIT
                                                       : ranks_agree(l->ranks, l->kind->coarsen(l));
    }
    return status;
}

static int build(preconditioner *m, const csr *a)
{
    int status = KRC_PC_NO_COARSENING;
    bool caution_may_help = false;
    const int64_t wish = FINEST_LEVEL(m->recipe);
    for (size_t k = 0; k < sizeof candidates / sizeof *candidates && status != KRC_OK &&
                       status != KRC_KIT_NO_MEMORY;
         k++) {
        level *finest = NULL;
        krc_int row = -1;
        if ((candidates[k].is_cautious && !caution_may_help) ||
            (wish != ANY_LEVEL && wish != candidates[k].finest))
            continue;
        status = candidates[k].create(&finest, a, &m->recipe, candidates[k].is_cautious, &row);
        status = ranks_agree(a->product.ranks, status);
        if (status == KRC_OK)
            status = add_levels(finest, m->most_entries);
        caution_may_help = status == KRC_OK || status == KRC_PC_FILL_LIMIT;
        if (status == KRC_OK && !is_stable(finest, a))
            status = KRC_PC_NO_COARSENING;
        for (level *l = finest; l && status == KRC_OK; l = l->next)
            status = l->kind->reserve(l);
        status = ranks_agree(a->product.ranks, status);
        m->info.row = row < 0 ? -1 : row + a->base;
        if (status == KRC_OK)
            m->state = finest;
        else
            release(finest);
    }
    for (const level *l = m->state; l; l = l->next) {
        m->info.entries += (int64_t)l->entries;
        ++*(int64_t *)((char *)&m->info + l->kind->counter);
    }
    m->is_known_stable = true;
    return status;
}

static void exchange_values(level *finest)
{
    for (level *l = finest; l; l = l->next)
        l->kind->exchange(l);
}

/* If this is false, M has the old values, unless the new ones passed the test. */
static bool refill(level *finest, const csr *a)
{
    const ranks *const all = finest->ranks;
    const new_values verdict = (new_values)-ranks_max(all, -(int)finest->kind->judge(finest, a));
    if (verdict == VALUES_NEED_NEW_LEVELS)
        return false;
    if (verdict == VALUES_NEED_A_TEST)
        exchange_values(finest);
    bool fits = true, is_outdated = false;
    const csr *given = a;
    for (level *l = finest; l && fits; given = l->handed_over, l = l->next) {
        fits = on_every_rank(all, l->kind->refill(l, given));
        is_outdated |= l->is_outdated;
    }
    if (verdict == VALUES_ARE_SAFE || (fits && is_stable(finest, a)))
        return fits && !is_outdated;
    exchange_values(finest);
    return false;
}

static int regroup(sparse *nodes, const sparse *a, krc_int block)
{
    if (a->block > 1 || !a->sorted)
        return sparse_copy(nodes, a, block);
    const int status = blocks_pattern(nodes, a, block);
    if (status != KRC_OK)
        return status;
    if (!(nodes->value = array_new(sparse_entries(nodes), sizeof *nodes->value)))
        return KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < nodes->nrows; i++)
        blocks_read_row(nodes, a, i, nodes->value + nodes->start[i] * block_area(nodes));
    return KRC_OK;
}

/* Builds or refills, from a matrix whose blocks are the nodes. */
static int set_up(preconditioner *m, const csr *a)
{
    const bool has_nodes = a->rows.block == m->recipe.block;
    csr nodes = {.border = a->border, .product = a->product, .fields = a->fields, .base = a->base};
    int status = has_nodes ? KRC_OK : regroup(&nodes.rows, &a->rows, (krc_int)m->recipe.block);
    status = ranks_agree(a->product.ranks, status);
    a = has_nodes ? a : &nodes;
    if (status == KRC_OK)
        status = !m->state ? build(m, a) : refill(m->state, a) ? KRC_OK : KRC_PC_NO_COARSENING;
    sparse_free(&nodes.rows);
    return status;
}

static int create(preconditioner *m, const csr *a, known_ordering earlier)
{
    (void)earlier;
    return set_up(m, a);
}

static bool refactor(preconditioner *m, const csr *a)
{
    return set_up(m, a) == KRC_OK;
}

double multigrid_scalar_share(const csr *a)
{
#if IS_COMPLEX
    (void)a;
    return 1;
#else
    return structured_share_left(a);
#endif
}

OPERATIONS(multigrid) = {create, refactor, apply, release};
