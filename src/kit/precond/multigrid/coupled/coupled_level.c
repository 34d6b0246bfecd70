/* A level for the velocities, the pressure and the scalars of an incompressible flow together.
 *
 * The residuals of the finest level are those of E A. Its compact form, upwinded, gives the
 * smoother and the coarse matrices. P is constant for each field on each aggregate of cells. */
#include "kit/precond/multigrid/coupled/finest.h"
#include "kit/precond/multigrid/coupled/pairs.h"
#include "kit/precond/multigrid/coupled/smoother.h"
#include "kit/precond/multigrid/level.h"

#include <stddef.h>
#include <string.h>

/* Of each sweep. */
static const real DAMPING = (real)0.75;

/* The smoother factors this multiple of C, whose compact form is too weak on a checkerboard. */
static const real STIFFER_PRESSURE = (real)1.25;

/* A staggered grid has no C, but its coarse levels are collocated. They get this share of L. */
static const real STABILISATION = (real)0.3;

/* A constant P doubles the diffusion. To take out all of that half would let the cycle overshoot.
 */
static const real EXCESS_DIFFUSION = (real)0.4;

/* A smoother that lets an error grow by the first factor in a sweep gets a cure. After one cure the
 * second is allowed, since the flow itself may have growing modes. */
static const double SUSPECT_GROWTH = 1.05, UNSTABLE_GROWTH = 1.5;

/* A cure adds this share to the diffusion, and multiplies the smoother's C again. */
static const real MORE_DIFFUSION = (real)0.6, MORE_PRESSURE = (real)1.2;

/* On the finest level of a collocated grid the usual cause is C, so the first cure is this alone.
 */
static const real MUCH_MORE_PRESSURE = (real)1.6;
enum { TEST_SWEEPS = 6, MOST_ATTEMPTS = 8 };

/* ILU(0) is unstable where convection dominates. A level of so few cells is factored completely. */
enum { LEVELS_OF_FILL = 1, MOST_CELLS_OF_LAST = 200 };

typedef struct values {
    scalar *e; /* of the finest level */
    void *matrix;
    smoother_values factors;
} values;

typedef struct coupled_level {
    level base;
    finest *entry; /* of the finest level, else NULL */
    compact w;     /* its values are the scratch of a set-up */
    smoother ilu;
    values now, spare;
    overlap shared;
    aggregation p;
    double cells;   /* on all ranks */
    bool is_merged; /* its cells have other owners than those that they come from */
    scalar *rhs[2], *x[2], *r[2];
    bool is_narrow, is_last;
} coupled_level;

static const level_kind coupled_kind;

static const sparse *pattern_of(const coupled_level *l)
{
    return l->entry ? &l->entry->ea : &l->w.rows;
}

/* Of a vector's own part, and of all of it. Its ghosts are scratch. */
static size_t length_of(const coupled_level *l)
{
    return (size_t)l->shared.cells.own * (size_t)l->w.rows.block;
}

static size_t whole_length(const coupled_level *l)
{
    return (size_t)l->w.rows.nrows * (size_t)l->w.rows.block;
}

/* ---- A visit */

#define FOR_SYSTEMS(k, systems) for (int k = (systems) == ADJOINT; k <= ((systems) != PRIMAL); k++)

static void select_vectors(scalar *chosen[2], scalar *const all[2], int systems)
{
    chosen[PRIMAL] = systems == ADJOINT ? NULL : all[PRIMAL];
    chosen[ADJOINT] = systems == PRIMAL ? NULL : all[ADJOINT];
}

static void find_residual(coupled_level *l, int systems)
{
    const sparse *const a = pattern_of(l);
    const block_rows g = {a->start, a->column, .value = l->now.matrix};
    const size_t n = length_of(l);
    scalar *r[2];
    select_vectors(r, l->r, systems);
    if (r[ADJOINT])
        memset(r[ADJOINT], 0, whole_length(l) * sizeof(scalar));
    if (r[PRIMAL])
        overlap_copy(&l->shared, &l->w, l->x[PRIMAL]);
    block_sweep_run(&(block_sweep){STRIP_PRODUCT, a->block, 0, l->shared.cells.own, g, g,
                                   l->is_narrow, .x = l->x[PRIMAL], .u = l->x[ADJOINT],
                                   .y = r[PRIMAL], .w = r[ADJOINT]});
    if (r[ADJOINT])
        overlap_add(&l->shared, &l->w, r[ADJOINT]);
    for (int k = PRIMAL; k <= ADJOINT; k++)
        for (size_t i = 0, count = r[k] ? n : 0; i < count; i++)
            r[k][i] = l->rhs[k][i] - r[k][i];
}

static void solve_with_factors(coupled_level *l, scalar *const vectors[2], int systems)
{
    scalar *chosen[2];
    select_vectors(chosen, vectors, systems);
    if (chosen[PRIMAL])
        overlap_copy(&l->shared, &l->w, chosen[PRIMAL]);
    if (chosen[ADJOINT])
        memset(chosen[ADJOINT] + length_of(l), 0,
               (whole_length(l) - length_of(l)) * sizeof(scalar));
    if (length_of(l) > 0)
        smoother_solve(&l->ilu, &l->now.factors, chosen);
    if (chosen[ADJOINT])
        overlap_add(&l->shared, &l->w, chosen[ADJOINT]);
}

static void smooth(coupled_level *l, int systems)
{
    const size_t n = length_of(l);
    find_residual(l, systems);
    solve_with_factors(l, l->r, systems);
    FOR_SYSTEMS(k, systems)
    for (size_t i = 0; i < n; i++)
        l->x[k][i] += l->r[k][i];
}

/* coarse = Pᵀfine, or fine += P coarse. */
SPECIALISED void transfer(const coupled_level *l, scalar *fine, scalar *coarse, bool is_down)
{
    const coupled_level *const next = (const coupled_level *)l->base.next;
    const int b = (int)l->w.rows.block;
    if (is_down)
        memset(coarse, 0, whole_length(next) * sizeof *coarse);
    else if (next->is_merged)
        overlap_copy(&next->shared, &next->w, coarse);
    for (krc_int i = 0; i < l->shared.cells.own; i++, fine += b) {
        scalar *const sum = coarse + (size_t)l->p.aggregate[i] * (size_t)b;
        for (int s = 0; s < b; s++)
            if (is_active(&l->w, i, s))
                *(is_down ? sum + s : fine + s) += is_down ? fine[s] : sum[s];
    }
    if (is_down && next->is_merged)
        overlap_add(&next->shared, &next->w, coarse);
}

/* M⁻¹ is the cycle after E, and M⁻ᴴ is Eᴴ after the adjoint cycle. */
static void multiply_by_e(const coupled_level *l, operands v)
{
    sparse e = l->entry->e;
    e.value = l->now.e;
    product_run(&e, &(prepared){.parts = 1}, v.in[PRIMAL], v.out[PRIMAL], v.in[ADJOINT],
                v.out[ADJOINT]);
}

static void take_plain(coupled_level *l, int k)
{
    const krc_int *const unknown = l->entry->places.unknown;
    const scalar *const in = l->base.plain.in[k];
    if (k == PRIMAL)
        multiply_by_e(l, one_operand(k, in, l->rhs[k]));
    for (size_t i = 0; k == ADJOINT && i < length_of(l); i++)
        l->rhs[k][i] = unknown[i] == NONE ? 0 : in[unknown[i]];
}

static void give_plain(coupled_level *l, int k)
{
    const layout *const places = &l->entry->places;
    scalar *const out = l->base.plain.out[k];
    if (k == ADJOINT)
        multiply_by_e(l, one_operand(k, l->x[k], out));
    for (krc_int i = 0; k == PRIMAL && i < places->n; i++)
        out[i] = l->x[k][places->place[i]];
}

/* A second visit needs no sweep of its own after the one that ended the first. */
static void down(level *self, int systems, int visit)
{
    coupled_level *const l = (coupled_level *)self, *const next = (coupled_level *)self->next;
    FOR_SYSTEMS(k, systems)
    {
        if (l->entry)
            take_plain(l, k);
        if (visit == 0)
            memcpy(l->x[k], l->rhs[k], length_of(l) * sizeof(scalar));
    }
    if (visit == 0)
        solve_with_factors(l, l->x, systems);
    if (!next)
        return;
    find_residual(l, systems);
    FOR_SYSTEMS(k, systems)
    transfer(l, l->r[k], next->rhs[k], true);
}

static void up(level *self, int systems, int visit)
{
    coupled_level *const l = (coupled_level *)self, *const next = (coupled_level *)self->next;
    (void)visit;
    if (!next)
        return;
    FOR_SYSTEMS(k, systems)
    transfer(l, l->x[k], next->x[k], false);
    smooth(l, systems);
    FOR_SYSTEMS(k, systems)
    if (l->entry)
        give_plain(l, k);
}

/* ---- Values */

/* The factor by which a sweep changes an error. That starts in the velocities and is measured in
 * them, so the units of the other fields do not matter. */
static double growth_of_error(coupled_level *l)
{
    const size_t n = length_of(l), b = (size_t)l->w.rows.block, velocities = (size_t)l->w.pressure;
    scalar *const x = memset(l->x[PRIMAL], 0, n * sizeof *x);
    double size[TEST_SWEEPS] = {0};
    memset(l->rhs[PRIMAL], 0, n * sizeof *x);
    for (size_t first = 0; first < n; first += b)
        for (size_t i = first; i < first + velocities; i++)
            x[i] = rough_value(i) - 1;
    for (int k = 0; k < TEST_SWEEPS; k++) {
        smooth(l, PRIMAL);
        for (size_t first = 0; first < n; first += b)
            for (size_t i = first; i < first + velocities; i++)
                size[k] += squared(x[i]);
    }
    ranks_reduce(l->base.ranks, BY_SUM, size, TEST_SWEEPS);
    return size[1] == 0 ? 0 : pow(size[TEST_SWEEPS - 1] / size[1], 0.5 / (TEST_SWEEPS - 2));
}

static bool factor(coupled_level *l, smoother_weights by)
{
    return on_every_rank(l->base.ranks,
                         length_of(l) == 0 || smoother_factor(&l->ilu, &l->now.factors, &l->w, by));
}

/* From the values that the own rows of w have been given. A smoother that proves unstable gets
 * cures.
 */
static bool prepare_level(coupled_level *l)
{
    compact *const w = &l->w;
    smoother_weights by = {1 / DAMPING, STIFFER_PRESSURE};
    overlap_copy_rows(&l->shared, w);
    compact_upwind(w, l->entry ? 0 : EXCESS_DIFFUSION);
    if (l->entry && l->entry->places.is_staggered) {
        overlap_copy_rows(&l->shared, w);
        compact_add_laplacian(w, STABILISATION);
    }
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        overlap_copy_rows(&l->shared, w);
        if (!l->entry)
            store_values(l->now.matrix, l->is_narrow, 0, w->rows.value, sparse_entries(&w->rows));
        if (l->is_last)
            return factor(l, (smoother_weights){1, 1}) && isfinite(growth_of_error(l));
        if (factor(l, by) && growth_of_error(l) < (attempt == 0 ? SUSPECT_GROWTH : UNSTABLE_GROWTH))
            return true;
        const bool blames_c = attempt == 0 && l->entry && !l->entry->places.is_staggered;
        if (!blames_c)
            compact_upwind(w, -MORE_DIFFUSION);
        by.pressure *= blames_c ? MUCH_MORE_PRESSURE : MORE_PRESSURE;
    }
    return false;
}

static new_values judge(const level *self, const csr *a)
{
    const coupled_level *const l = (const coupled_level *)self;
    return finest_fits(l->entry, &l->w, a) ? VALUES_NEED_A_TEST : VALUES_NEED_NEW_LEVELS;
}

static void exchange(level *self)
{
    coupled_level *const l = (coupled_level *)self;
    const values kept = l->now;
    l->now = l->spare;
    l->spare = kept;
}

static void restrict_matrix(const coupled_level *l, coupled_level *next)
{
    compact_restrict(&next->w, &l->w, l->shared.cells.own, l->p.place);
    if (next->is_merged)
        overlap_add_rows(&next->shared, &next->w);
}

static bool take_values(level *self, const csr *a)
{
    coupled_level *const l = (coupled_level *)self, *const next = (coupled_level *)self->next;
    if (l->entry)
        finest_fill(l->entry, a, l->now.e, l->now.matrix, l->is_narrow, &l->w);
    if (!prepare_level(l))
        return false;
    if (next)
        restrict_matrix(l, next);
    return true;
}

/* ---- The hierarchy */

static int values_create(values *v, const coupled_level *l)
{
    v->e = array_new(l->entry ? (size_t)sparse_count(&l->entry->e) : 0, sizeof *v->e);
    v->matrix = values_new(sparse_entries(pattern_of(l)), l->is_narrow);
    return v->e && v->matrix ? smoother_values_create(&v->factors, &l->ilu) : KRC_KIT_NO_MEMORY;
}

static void values_free(values *v)
{
    free(v->e);
    free(v->matrix);
    smoother_values_free(&v->factors);
}

/* Once w has its pattern. */
static int allocate_level(coupled_level *l)
{
    const size_t n = whole_length(l);
    for (int k = PRIMAL; k <= ADJOINT; k++)
        if (!(l->rhs[k] = array_new(n, sizeof(scalar))) ||
            !(l->x[k] = array_new(n, sizeof(scalar))) || !(l->r[k] = array_new(n, sizeof(scalar))))
            return KRC_KIT_NO_MEMORY;
    l->w.rows.value = array_zeroed(sparse_entries(&l->w.rows), sizeof(scalar));
    if (!l->w.rows.value)
        return KRC_KIT_NO_MEMORY;
    const int64_t fill = l->is_last ? INT32_MAX : LEVELS_OF_FILL;
    const int status = smoother_create(&l->ilu, &l->w, fill, l->is_narrow);
    if (status != KRC_OK)
        return status;
    l->base.entries = (double)(sparse_entries(pattern_of(l)) + ldu_entries(&l->ilu.f));
    return values_create(&l->now, l);
}

/* Collective. It is NULL on all ranks, or on none. */
static coupled_level *level_new(const ranks *all, bool is_narrow)
{
    coupled_level *const l = malloc(sizeof *l);
    if (!on_every_rank(all, l) || !l) {
        free(l);
        return NULL;
    }
    *l = (coupled_level){.base = {&coupled_kind, all, .visits = 1}, .is_narrow = is_narrow};
    return l;
}

/* A coarse slot is active if any of its fine ones is. */
static void restrict_active(const coupled_level *l, const coupled_level *next)
{
    const size_t b = (size_t)l->w.rows.block;
    for (size_t i = 0; i < length_of(l); i++)
        l->x[PRIMAL][i] = 1;
    transfer(l, l->x[PRIMAL], next->x[PRIMAL], true);
    overlap_copy(&next->shared, &next->w, next->x[PRIMAL]);
    for (size_t i = 0; i < whole_length(next); i++)
        next->w.active[i / b] |= (uint64_t)(next->x[PRIMAL][i] != 0) << i % b;
}

static int add_next_level(coupled_level *l)
{
    coupled_level *const next = level_new(l->base.ranks, l->is_narrow);
    const int group = l->p.owner.group;
    l->base.next = (level *)next;
    if (!next)
        return KRC_KIT_NO_MEMORY;
    int status =
        pair_cells(&l->p, &next->shared, &next->w, &l->shared.cells, &l->w, MOST_CELLS_OF_LAST);
    if (status != KRC_OK)
        return status;
    next->cells = l->p.owner.total;
    next->p.owner.group = l->p.owner.group;
    next->is_merged = l->p.owner.group > group;
    next->is_last = next->cells <= MOST_CELLS_OF_LAST;
    next->base.visits = /* twice only if the work still falls from level to level */
        !next->is_last && 3 * next->cells < l->cells ? 2 : 1;
    if ((status = ranks_agree(l->base.ranks, allocate_level(next))) == KRC_OK) {
        restrict_active(l, next);
        restrict_matrix(l, next);
    }
    return status;
}

/* The pages of the scratch go back as soon as they have served. */
static int coarsen(level *self)
{
    coupled_level *const l = (coupled_level *)self;
    int status = prepare_level(l) ? smoother_renew_scratch(&l->ilu) : KRC_PC_NO_COARSENING;
    if ((status = ranks_agree(self->ranks, status)) == KRC_OK && !l->is_last)
        status = add_next_level(l);
    return status == KRC_OK ? renew_values(&l->w.rows) : status;
}

static int reserve(level *self)
{
    coupled_level *const l = (coupled_level *)self;
    return values_create(&l->spare, l);
}

static void release(level *self)
{
    coupled_level *const l = (coupled_level *)self;
    if (l->entry)
        finest_free(l->entry);
    free(l->entry);
    compact_free(&l->w);
    smoother_free(&l->ilu);
    values_free(&l->now);
    values_free(&l->spare);
    overlap_free(&l->shared);
    free(l->p.aggregate);
    free(l->p.place);
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        free(l->rhs[k]);
        free(l->x[k]);
        free(l->r[k]);
    }
    free(l);
}

static const level_kind coupled_kind = {
    coarsen,  reserve,     judge,
    exchange, take_values, down,
    up,       release,     offsetof(krc_pc_info, coupled_levels)};

static int create_finest(level **made, const csr *a, const fields *given, bool is_narrow)
{
    const ranks *const all = a->product.ranks;
    coupled_level *const l = level_new(all, is_narrow);
    *made = (level *)l;
    if (!l)
        return KRC_KIT_NO_MEMORY;
    l->entry = calloc(1, sizeof *l->entry);
    if (!on_every_rank(all, l->entry) || !l->entry)
        return KRC_KIT_NO_MEMORY;
    l->base.tests_itself = true;
    l->p.owner.group = 1;
    int status = finest_create(l->entry, &l->shared, &l->w, a, given);
    l->cells = ranks_sum(all, (double)l->shared.cells.own);
    if (status == KRC_OK)
        status = allocate_level(l);
    if (status == KRC_OK)
        finest_fill(l->entry, a, l->now.e, l->now.matrix, is_narrow, &l->w);
    return status;
}

/* NOLINTBEGIN(readability-non-const-parameter): the type is first_level */
int coupled_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                         krc_int *row)
/* NOLINTEND(readability-non-const-parameter) */
{
    (void)row, (void)is_cautious;
    if (recipe->definite)
        return KRC_PC_NO_COARSENING;
    fields *const found = a->fields || a->product.ranks ? NULL : fields_find(&a->rows);
    const int status =
        (found ? found->kinds == OF_A_FLOW : is_flow(a))
            ? create_finest(l, a, found ? found : a->fields, !IS_SINGLE && recipe->single != 0)
            : KRC_PC_NO_COARSENING;
    free(found);
    return status;
}
