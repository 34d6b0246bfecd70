/* The stages of auto, and their expected costs. It passes over a stage if a later one is expected
 * to cost less in all. */
#include "kit/matrix/allowance.h"
#include "onecall/policy/policy.h"
#include "onecall/policy/thresholds.h"

typedef struct stage {
    krc_pc_kind kind;
    krc_pc_order order; /* only those that drop have one */
    double drop;
    int levels;
} stage;

/* A narrow band suits a factorisation that drops much, and minimum degree one that drops little.
 * Each list ends with a kind of 0. */
/* clang-format off */
static const stage general[] = {
    {.kind = KRC_PC_ILU0},
    {.kind = KRC_PC_AMG},
    {.kind = KRC_PC_AMG},
    {KRC_PC_ILUK, .levels = 1},
    {KRC_PC_ILUK, .levels = 2},
    {KRC_PC_ILUTP, KRC_PC_RCM, .drop = 1e-2},
    {KRC_PC_ILUTP, KRC_PC_MIN_DEGREE, .drop = 1e-4},
    {KRC_PC_ILUTP, KRC_PC_MIN_DEGREE, .drop = 1e-7},
    {KRC_PC_ILUTP, KRC_PC_MIN_DEGREE, .drop = 0},
    {0}};
static const stage definite[] = {
    {.kind = KRC_PC_IC0},
    {.kind = KRC_PC_AMG},
    {.kind = KRC_PC_AMG},
    {KRC_PC_ICT, KRC_PC_RCM, .drop = 1e-3},
    {KRC_PC_ICT, KRC_PC_MIN_DEGREE, .drop = 1e-6},
    {KRC_PC_ICT, KRC_PC_MIN_DEGREE, .drop = 0},
    {0}};
static const stage rectangular[] = {
    {.kind = KRC_PC_NORMS},
    {KRC_PC_IQR, KRC_PC_NATURAL, .drop = 1e-3},
    {KRC_PC_IQR, KRC_PC_NATURAL, .drop = 1e-6},
    {KRC_PC_IQR, KRC_PC_NATURAL, .drop = 0},
    {0}};
/* clang-format on */
enum {
    STRUCTURED_STAGE = 1,
    MULTIGRID_STAGE
}; /* with structured levels, and with algebraic ones */

static const stage *stages_of(const choice_of_m *c)
{
    return !c->a.is_square ? rectangular : c->asked.definite ? definite : general;
}

static bool suits_multigrid(const choice_of_m *c, int k)
{
    const bool is_flow = c->a.is_coupled && !c->asked.definite && c->a.rows >= MIN_ORDER_FOR_FLOW;
    const bool is_diffusion = c->a.is_diffusive && c->a.rows >= MIN_ORDER_FOR_MULTIGRID;
    const bool is_structured = c->scalar_share > 0 && c->scalar_share < 1;
    return c->a.is_square && k > c->failed_stage &&
           (k == STRUCTURED_STAGE ? is_diffusion && is_structured : is_diffusion || is_flow);
}

/* Levels of fill need no pivoting, and keep the blocks. They gain little for one diffusing
 * quantity, or for a small matrix, above all if it has shown that it needs pivoting. */
static bool suits(const choice_of_m *c, int k)
{
    const krc_pc_kind kind = stages_of(c)[k].kind;
    if (kind == KRC_PC_ILUK)
        return !c->a.is_diffusive &&
               (c->a.is_large || (!c->needs_pivots && c->a.rows >= MIN_ORDER_FOR_FLOW));
    return kind != KRC_PC_AMG || suits_multigrid(c, k);
}

static bool applies(const choice_of_m *c, int k)
{
    return suits(c, k) && !(stages_of(c)[k].kind == KRC_PC_AMG && c->load.needs_split_m);
}

int stage_after(const choice_of_m *c, int k)
{
    while (stages_of(c)[++k].kind)
        if (applies(c, k))
            return k;
    return NO_STAGE;
}

int last_stage(const choice_of_m *c)
{
    int k = 0;
    while (stages_of(c)[k + 1].kind)
        k++;
    return k;
}

int stage_for_new_values(const choice_of_m *c)
{
    return applies(c, c->stage) ? c->stage : 0;
}

void reopen_stages(choice_of_m *c)
{
    if (c->next == NO_STAGE)
        c->next = stages_of(c)[c->stage].order ? c->stage : stage_after(c, c->stage);
}

/* A stage counts only for a matrix that could have it. */
int64_t strength_of_stage(const choice_of_m *c, int k)
{
    int64_t strength = k;
    for (int m = 1; m < k; m++)
        strength -= !suits(c, m);
    return strength;
}

/* A discretised differential operator nearly annihilates constants. ILU(0) errs most on such smooth
 * vectors, and the modified factorisation is made to be right on them: Gustafsson, "A class of
 * first order factorization methods". It gains far more in an order that sweeps the mesh as a
 * front. A definite M has no blocks. Factors that stay in the cache gain nothing from rounding. */
static void adapt_fixed_pattern(krc_pc_options *o, const facts *a, bool may_modify)
{
    o->block = o->definite ? 1 : a->block;
    if (a->is_smooth && o->block == a->block && may_modify) {
        o->kind = KRC_PC_MILU;
        o->omega = 1 - fmin(fmax(1 / a->layers, FINEST_MESH), COARSEST_MESH);
        o->order = a->is_scattered ? KRC_PC_RCM : KRC_PC_NATURAL;
    } else if (o->block > 1) {
        o->kind = KRC_PC_BILU;
    }
    if (o->single == KRC_AUTO)
        o->single = a->is_large;
}

krc_pc_options recipe_of_stage(const choice_of_m *c, int k, bool may_modify)
{
    const stage *const s = &stages_of(c)[k];
    krc_pc_options o = c->asked;
    o.kind = s->kind;
    o.drop = s->order ? s->drop : KRC_AUTO;
    o.order = s->order ? s->order : KRC_PC_NATURAL;
    o.levels = s->levels ? s->levels : KRC_AUTO;
    if (s->kind == KRC_PC_AMG)
        FINEST_LEVEL(o) = k == STRUCTURED_STAGE ? STRUCTURED_LEVEL : ALGEBRAIC_LEVEL;
    if (s->kind == KRC_PC_ICT)
        o.equilibrate = 1;
    if (s->kind == KRC_PC_ILUTP && s->drop == 0)
        o.pivot = COMPLETE_PIVOT;
    if ((k == 0 && c->a.is_square) || s->levels)
        adapt_fixed_pattern(&o, &c->a, may_modify && k == 0);
    return o;
}

/* Of a method that needs that many steps for FULL_REDUCTION. */
static double steps_taken(const workload *w, double full_steps)
{
    const double digits =
        log(fmin(fmax(w->reduction, EPSILON), LOOSEST_REDUCTION)) / log(FULL_REDUCTION);
    return fmax(fmin(full_steps * digits, w->most_steps), 1);
}

/* Brief solves keep one M for about ten sets of values. */
static double set_up_share(const choice_of_m *c)
{
    return is_brief(&c->load) ? 0.1 : 1;
}

/* A pair takes its steps together. */
static double runs(const workload *w)
{
    return fmax(w->solves / 2, 1);
}

static double sweep_cost(const facts *a)
{
    return a->entries * (a->is_regular ? REGULAR_ENTRY : INDEXED_ENTRY);
}

static double product_cost(const facts *a)
{
    return sweep_cost(a) + a->rows * PER_UNKNOWN;
}

/* Of a part of multigrid's work in stage k, from its costs for an entry of either kind of level. */
static double cost_of_levels(const choice_of_m *c, int k, double structured, double scalar_levels)
{
    return c->a.entries *
           (k == STRUCTURED_STAGE ? structured + c->scalar_share * scalar_levels : scalar_levels);
}

static double structured_cycle(const choice_of_m *c)
{
    return c->a.is_hermitian ? STRUCTURED_CYCLE : STRUCTURED_CYCLE_WITH_WIND;
}

static double multigrid_step(const choice_of_m *c, int k)
{
    return product_cost(&c->a) +
           cost_of_levels(c, k, structured_cycle(c) * (c->load.solves < 2 ? 1 : STRUCTURED_PAIR),
                          CYCLE * (c->load.solves < 2 ? CYCLE_FOR_ONE_SYSTEM : 1));
}

/* On a grid, modified ILU takes about half a step for each layer of cells, and twice that on the
 * blocks of ranks. A surplus e on the
 * diagonal damps an error within 2/√e layers. Jumps and irregular meshes take several times more.
 */
static double cost_without_fill(const choice_of_m *c)
{
    const facts *const a = &c->a;
    const double layers = fmin(a->layers, 2 / sqrt(fmax(a->surplus, EPSILON)));
    const double steps =
        (10 + layers / (a->is_spread ? 1 : 2)) * (a->has_contrast ? 4 : 1) * (a->is_grid ? 1 : 3);
    return set_up_share(c) * a->entries * (a->is_grid ? GRID_SET_UP : MESH_SET_UP) +
           runs(&c->load) * steps_taken(&c->load, steps) * (product_cost(a) + sweep_cost(a));
}

static double cost_of_multigrid(const choice_of_m *c, int k)
{
    const workload *const w = &c->load;
    const bool is_refilled = w->values_change || is_brief(w);
    const double steps = k == STRUCTURED_STAGE
                             ? steps_taken(w, STRUCTURED_STEPS + STEPS_FOR_SHARE * c->scalar_share)
                             : 1 + steps_taken(w, MULTIGRID_STEPS);
    return set_up_share(c) *
               cost_of_levels(c, k, STRUCTURED_SET_UP, is_refilled ? LEVELS_AGAIN : LEVELS_SET_UP) +
           runs(w) * fmin(steps, fmax(w->most_steps, 1)) * multigrid_step(c, k);
}

/* Factors without fill take a whole flow many times more steps than one of its fields. */
int first_stage(const choice_of_m *c)
{
    for (int k = STRUCTURED_STAGE; k <= MULTIGRID_STAGE && c->a.is_square; k++)
        if (applies(c, k) && (c->a.is_coupled || cost_of_multigrid(c, k) < cost_without_fill(c)))
            return k;
    return 0;
}

double cost_of_analysis(const choice_of_m *c)
{
    return c->a.entries * ANALYSIS;
}

static double cost_of_complete(const choice_of_m *c)
{
    const bool by_superlu = c->has_superlu && !c->asked.definite;
    return c->complete.entries *
               (by_superlu ? SUPERLU_ENTRY : PER_STORED_ENTRY + PER_HEAP_ENTRY / 2) +
           c->complete.operations * (by_superlu ? SUPERLU_OPERATION : PER_OPERATION);
}

/* A set-up may cost a share of the work that is left, so multigrid, whose whole solve can be
 * foreseen, is priced at that share of it. Factors hold at least the entries of A, and each level
 * of fill about as many again. */
double price_of_stage(const choice_of_m *c, int k)
{
    if (k == NO_STAGE)
        return INFINITY;
    if (k == last_stage(c) && c->complete.entries > 0)
        return fmax(cost_of_complete(c), c->needed);
    if (stages_of(c)[k].kind == KRC_PC_AMG)
        return fmax(SHARE_OF_REST * cost_of_multigrid(c, k), c->needed);
    const double area = c->a.block * c->a.block, levels = stages_of(c)[k].levels;
    return fmax(levels > 0
                    ? (1 + levels) * c->a.entries * (PER_STORED_ENTRY + 2 * PER_HEAP_ENTRY / area)
                    : cost_of_analysis(c) + c->a.entries * PER_STORED_ENTRY,
                c->needed);
}

bool should_count_complete(const choice_of_m *c, int k)
{
    const stage *const s = &stages_of(c)[k];
    return krci_pc_has(s->kind, PC_BY_THRESHOLD) &&
           (s->order == KRC_PC_MIN_DEGREE || c->a.entries <= MOST_ENTRIES_TO_COUNT);
}

double worth_of_stage(const choice_of_m *c, int k)
{
    const bool is_rival = k != last_stage(c) && krci_pc_has(stages_of(c)[k].kind, PC_BY_THRESHOLD);
    return is_rival && c->complete.entries > 0 ? SHARE_OF_COMPLETE * cost_of_complete(c) : INFINITY;
}

double work_of_step(const choice_of_m *c, const krc_pc_info *m)
{
    const double solve =
        krci_pc_has(m->kind, PC_MULTIGRID)
            ? cost_of_levels(c, c->stage, structured_cycle(c), CYCLE * CYCLE_FOR_ONE_SYSTEM)
            : m->fill *
                  (stages_of(c)[c->stage].order ? c->a.entries * INDEXED_ENTRY : sweep_cost(&c->a));
    return fmax((product_cost(&c->a) + solve) / PAIRED_PRODUCTS, 1);
}

/* Modified factors can be stable and still overshoot on smooth vectors. */
double largest_defect(const choice_of_m *c, int64_t kind)
{
    return c->load.is_watched && c->a.is_large && !krci_pc_has(kind, PC_MODIFIED) ? DEFECT_ON_TRIAL
                                                                                  : USUAL_DEFECT;
}

bool has_weakened(double defect_at_first, double defect)
{
    return defect > WEAKENING * defect_at_first + NEGLIGIBLE_DEFECT;
}
