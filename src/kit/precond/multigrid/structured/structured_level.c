/* The structured levels, and where they hand over to scalar ones. */
#include "kit/precond/multigrid/level.h"
#include "kit/precond/multigrid/structured/cycle.h"
#include "kit/precond/multigrid/structured/reading.h"

/* A smaller matrix, or one with shorter lines, gains nothing from vector instructions. */
enum { FEWEST_CELLS = 1000, SHORTEST_FIRST_LINE = 8, SHORTEST_LINE = 3 };

/* A level is handed over if it has at most so many cells, and at most that share of the finest's.
 * The scalar levels then cost little, and follow the geometry better. */
static const double SMALL = 2000, SMALL_SHARE = 1.0 / 32;

/* Or if it has more than this share of the finest's cells, and would keep the second share of its
 * own. A hierarchy that hands over so much is no better than scalar levels alone. */
static const double LARGE_SHARE = 1.0 / 3, MOST_KEPT = 0.97;

/* Or if the levels would have more than this many times the finest's cells. */
static const double MOST_CELLS = 4;

/* Or if convection rules in the first share of its cells, or with new values in the second. */
static const double CONVECTIVE_AT_FIRST = 0.1, CONVECTIVE_LATER = 0.15;

/* Or if a rank's box is so thin that its sweeps miss too much: see outer_links_weight. */
static const double MOST_OUTER_WEIGHT = 0.05;

static const double RELAXATION = 1.2; /* of the middle half-sweeps */

/* Rounding z = M⁻¹r changes its energy by FLT_EPSILON² times the condition number of A. */
static const double MOST_CONDITION_TO_ROUND = 1e12;

/* One system's vectors. */
typedef struct {
    float *rounded;       /* x, b, and room */
    double *exact;        /* x, b, the inverse of the diagonal, and room */
    bool has_the_inverse; /* for the present values */
    void *coarse;
    void *memory[2];
} grid_vectors;

typedef struct structured_level {
    level base;
    struct structured_level *finest;
    grid_reading own; /* the factor is 1 on a coarse level */
    coarsening pairs;
    double relaxation;
    outer_cell *outer;
    double cells;        /* on all ranks */
    double cells_so_far; /* of this level and the finer ones */
    grid_vectors vectors[2];

    /* Only on the finest. */
    krc_pc_options recipe;
    struct {
        grid_reading values; /* new ones wait here until they are known to suit */
        double room[];       /* for grid_read */
    } * spare;
    bool can_round;

    /* Only on the last. */
    grid_matrix coarse;
    csr rows;
} structured_level;

static double cells_in(const box *b, const ranks *all)
{
    return ranks_sum(all, (double)box_cells(b));
}

static void release(level *l)
{
    structured_level *const s = (structured_level *)l;
    border_free(&s->own.a.border);
    border_free(&s->coarse.border);
    free(s->outer);
    grid_free(&s->own.a);
    coarsening_free(&s->pairs);
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        free(s->vectors[k].memory[0]);
        free(s->vectors[k].memory[1]);
        free(s->vectors[k].coarse);
    }
    if (s->spare) {
        border_values_free(&s->spare->values.a.border.v);
        grid_free(&s->spare->values.a);
    }
    free(s->spare);
    grid_free(&s->coarse);
    sparse_free(&s->rows.rows);
    free(s);
}

/* The two ends of a periodic line of odd length are relaxed at once. With over-relaxation that
 * converges only while their link is below two thirds of the diagonal. */
static double relaxation_for(const grid_matrix *g)
{
    const ptrdiff_t last = g->shape.n[X] - 1;
    const bool ends_are_alike = g->shape.is_periodic[X] && last % 2 == 0;
    for (ptrdiff_t line = 0; ends_are_alike && line < box_lines(&g->shape); line++) {
        const ptrdiff_t first = place_of(g, 0, line);
        if (links_of(g, DOWNWARD, X)[first] * g->inverse[first] > 0.6F ||
            links_of(g, UPWARD, X)[first] * g->inverse[place_of(g, last, line)] > 0.6F)
            return 1;
    }
    return RELAXATION;
}

/* Follows each change of the level's own values. */
static void pass_values_on(structured_level *s, grid_matrix *coarse)
{
    structured_level *const finest = s->finest;
    s->relaxation = relaxation_for(&s->own.a);
    s->vectors[PRIMAL].has_the_inverse = s->vectors[ADJOINT].has_the_inverse = false;
    outer_links_merge(&coarse->border, s->outer, &s->own.a, &s->pairs);
    coarsening_merge(&s->pairs, &s->own.a, coarse);
    const double condition = finest->cells * finest->own.a.most / coarse->least;
    finest->can_round = !finest->own.has_extreme_rows && condition <= MOST_CONDITION_TO_ROUND;
}

/* Pairs the planes of a level that has its matrix, unless it is to be handed over. */
static int plan(structured_level *s, double cells_before)
{
    const grid_matrix *const g = &s->own.a;
    const ranks *const all = s->base.ranks;
    const double cells = s->cells = cells_in(&g->shape, all), finest = s->finest->cells;
    s->cells_so_far = cells_before + cells;
    s->base.entries = (double)box_cells(&g->shape) * (g->shape.n[Y] > 1 ? POINTS : POINTS - 2);
    if (cells <= fmin(SMALL * rank_count(all), SMALL_SHARE * finest) ||
        on_some_rank(all,
                     g->shape.n[X] < SHORTEST_LINE || outer_links_weight(g) > MOST_OUTER_WEIGHT) ||
        s->cells_so_far > MOST_CELLS * finest || grid_convective_share(g) > CONVECTIVE_AT_FIRST)
        return KRC_PC_NO_COARSENING;
    const int status = ranks_agree(all, coarsening_create(&s->pairs, g));
    const double kept = cells_in(&s->pairs.coarse, all) / cells;
    const bool shrinks = cells > LARGE_SHARE * finest ? kept <= MOST_KEPT : kept < 1;
    return status == KRC_OK && !shrinks ? KRC_PC_NO_COARSENING : status;
}

static int hand_over(structured_level *s)
{
    const ranks *const all = s->base.ranks;
    const krc_int n = (krc_int)box_cells(&s->coarse.shape);
    krc_int row = -1;
    if (cells_in(&s->coarse.shape, all) > LARGE_SHARE * s->finest->cells)
        return KRC_PC_NO_COARSENING;
    const int status =
        ranks_agree(all, sparse_allocate(&s->rows.rows, n, n, 1, POINTS * (size_t)n));
    if (status != KRC_OK)
        return status;
    grid_write_rows(&s->coarse, &s->rows.rows);
    s->rows.border = s->coarse.border;
    s->rows.product.ranks = all;
    s->base.handed_over = &s->rows;
    return scalar_level_create(&s->base.next, &s->rows, &s->finest->recipe, false, &row);
}

static int coarsen(level *l)
{
    structured_level *const s = (structured_level *)l, *const next = calloc(1, sizeof *next);
    int status = grid_allocate(&s->coarse, s->pairs.coarse);
    status = outer_links_coarsen(&s->coarse.border, &s->outer, &s->own.a, &s->pairs,
                                 next ? status : KRC_KIT_NO_MEMORY);
    if (!next || status != KRC_OK) {
        free(next);
        return status;
    }
    *next = (structured_level){{l->kind, l->ranks, .visits = 1, .is_stable = true},
                               s->finest,
                               .own = {s->coarse, .factor = 1}};
    s->coarse = (grid_matrix){0};
    l->next = &next->base;
    pass_values_on(s, &next->own.a);
    status = plan(next, s->cells_so_far);
    if (status != KRC_PC_NO_COARSENING)
        return status;
    s->coarse = next->own.a;
    next->own.a = (grid_matrix){0};
    release(l->next);
    l->next = NULL;
    return hand_over(s);
}

static int reserve(level *l)
{
    structured_level *const s = (structured_level *)l;
    for (grid_vectors *v = s->vectors; v < s->vectors + 2; v++) {
        v->rounded = grid_arrays(&s->own.a, 3, sizeof *v->rounded, &v->memory[0]);
        v->exact = grid_arrays(&s->own.a, 4, sizeof *v->exact, &v->memory[1]);
        v->coarse = array_new((size_t)box_cells(&s->pairs.coarse), sizeof(double));
        if (!v->rounded || !v->exact || !v->coarse)
            return KRC_KIT_NO_MEMORY;
    }
    if (!s->spare)
        return KRC_OK;
    grid_matrix *const spare = &s->spare->values.a;
    if (grid_allocate(spare, s->own.a.shape) != KRC_OK)
        return KRC_KIT_NO_MEMORY;
    spare->border = s->own.a.border;
    return border_values_create(&spare->border.v, &s->own.a.border);
}

/* An M-matrix has M-matrices on all its levels, so nothing can fail once it has been read. */
static new_values judge(const level *l, const csr *a)
{
    const structured_level *const s = (const structured_level *)l;
    return grid_read(&s->spare->values, a, s->recipe.definite, s->spare->room)
               ? VALUES_ARE_SAFE
               : VALUES_NEED_NEW_LEVELS;
}

static void exchange(level *l)
{
    structured_level *const s = (structured_level *)l;
    if (!s->spare)
        return;
    const grid_reading old = s->own;
    s->own = s->spare->values;
    s->spare->values = old;
}

static bool refill(level *l, const csr *a)
{
    structured_level *const s = (structured_level *)l;
    if (a)
        exchange(l);
    l->is_outdated = grid_convective_share(&s->own.a) > CONVECTIVE_LATER ||
                     on_some_rank(l->ranks, !coarsening_fits(&s->pairs, &s->own.a));
    pass_values_on(s, l->handed_over ? &s->coarse : &((structured_level *)l->next)->own.a);
    if (!l->handed_over)
        return true;
    grid_write_rows(&s->coarse, &s->rows.rows);
    return l->next->kind->judge(l->next, &s->rows) == VALUES_ARE_SAFE;
}

/* The levels stand for f A, so M⁻¹ is the cycle times f. A definite M keeps only |f|. */
static void visit_system(structured_level *s, int system, bool is_up)
{
    const grid_matrix *const g = &s->own.a;
    const ptrdiff_t length = 2 * g->odd;
    grid_vectors *const own = &s->vectors[system];
    grid_visit v = {g,
                    &s->pairs,
                    system == ADJOINT,
                    s->relaxation,
                    s->base.plain.in[system],
                    s->base.plain.out[system],
                    own->coarse,
                    s == s->finest,
                    s->base.handed_over != NULL,
                    .factor = s->recipe.definite ? fabs(s->own.factor) : s->own.factor,
                    .outer = s->outer};
    s->base.next->plain.in[system] = s->base.next->plain.out[system] = own->coarse;
    if (s->finest->base.may_round && s->finest->can_round) {
        v.x = own->rounded;
        v.b = own->rounded + length;
        v.inverse = g->inverse;
        v.room = own->rounded + 2 * length;
        grid_visit_single(&v, is_up);
        return;
    }
    if (!own->has_the_inverse)
        grid_invert_exactly(g, own->exact + 2 * length);
    own->has_the_inverse = true;
    v.x = own->exact;
    v.b = own->exact + length;
    v.inverse = own->exact + 2 * length;
    v.room = own->exact + 3 * length;
    grid_visit_double(&v, is_up);
}

static void visit_systems(level *l, int systems, bool is_up)
{
    for (int k = PRIMAL; k <= ADJOINT; k++)
        if (systems == k || systems == BOTH_SYSTEMS)
            visit_system((structured_level *)l, k, is_up);
}

static void down(level *l, int systems, int visit)
{
    (void)visit;
    visit_systems(l, systems, false);
}

static void up(level *l, int systems, int visit)
{
    (void)visit;
    visit_systems(l, systems, true);
}

static const level_kind STRUCTURED = {coarsen,  reserve, judge,
                                      exchange, refill,  down,
                                      up,       release, offsetof(krc_pc_info, structured_levels)};

/* Each level doubles the cell Péclet number. A rank without cells has a box without planes. */
static double expected_share_left(const csr *a, box *shape)
{
    const double n = a->product.global_length[PRIMAL];
    *shape = (box){.n = {SHORTEST_FIRST_LINE, 1, 0}};
    const bool is_box = n >= FEWEST_CELLS && (csr_nrows(a) == 0 || box_find(shape, &a->rows)) &&
                        shape->n[X] >= SHORTEST_FIRST_LINE;
    double most[] = {!is_box            ? INFINITY
                     : csr_nrows(a) > 0 ? sample_peclet_number(&a->rows, CONVECTIVE_AT_FIRST)
                                        : 0,
                     shape->n[Y] > 1 ? 8 : 4};
    ranks_reduce(a->product.ranks, BY_MAXIMUM, most, 2);
    const double levels = fmax(floor(log2(STRONG_PECLET / most[0])) + 1, 0);
    return fmax(pow(most[1], -levels), fmin(SMALL * rank_count(a->product.ranks) / n, SMALL_SHARE));
}

double structured_share_left(const csr *a)
{
    box shape = {0};
    return expected_share_left(a, &shape);
}

int structured_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                            krc_int *row)
{
    box shape = {0};
    (void)is_cautious;
    *row = -1;
    *l = NULL;
    if (expected_share_left(a, &shape) > LARGE_SHARE)
        return KRC_PC_NO_COARSENING;
    const ranks *const all = a->product.ranks;
    structured_level *const s = calloc(1, sizeof *s);
    if (!on_every_rank(all, s) || !s) {
        free(s);
        return KRC_KIT_NO_MEMORY;
    }
    *s = (structured_level){
        {&STRUCTURED, all, .visits = 1, .is_stable = true}, s, .recipe = *recipe};
    *l = &s->base;
    s->spare = calloc(1, sizeof *s->spare + POINTS * (size_t)shape.n[X] * sizeof(double));
    const int status = outer_links_create(
        &s->own.a, a, s->spare ? grid_allocate(&s->own.a, shape) : KRC_KIT_NO_MEMORY);
    if (!s->spare || status != KRC_OK)
        return status;
    return grid_read(&s->own, a, recipe->definite, s->spare->room) ? plan(s, 0)
                                                                   : KRC_PC_NO_COARSENING;
}
