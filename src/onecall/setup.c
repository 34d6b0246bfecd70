/* Keeps the null space and M in step with the values of A. */
#include "kit/matrix/fields.h"
#include "onecall/policy/thresholds.h"
#include "onecall/steps.h"

void setup_free(solver *s)
{
    PUBLIC(krc_pc_free)(s->setup.pc);
    saddle_free(s->setup.blocks);
    s->setup.pc = NULL;
    s->setup.blocks = NULL;
}

void setup_forget(solver *s)
{
    setup_free(s);
    s->setup = (setup){.info = {.row = -1}, .version = -1};
    s->history = (solve_history){0};
    s->space.method = NULL;
    s->has_past = s->is_suspect = false;
    null_space_forget(&s->null);
}

/* The rows' sizes and the symmetry decide if an answer is right, so they follow each update. */
static void note_new_values(solver *s)
{
    setup *const u = &s->setup;
    const facts *const f = survey_rows(s->a, s->scratch);
    const bool had_null_space = null_space_was_found(&s->null);
    null_space_review(&s->null);
    const bool is_different =
        u->version < 0 || f->jumps != u->jumps || had_null_space != null_space_was_found(&s->null);
    u->updates_since_review = is_different ? REVIEW_EVERY : u->updates_since_review + 1;
    u->version = s->a->version;
    u->jumps = f->jumps;
    u->values_change |= u->pc != NULL;
    u->is_stale = true;
    u->solves = 0;
    s->history.work = (ledger){0, u->pc ? u->pc->chosen.choice.paid : 0};
}

/* The matrix that M is made from. */
static csr *source_of_m(const solver *s)
{
    return s->setup.blocks    ? saddle_first_block(s->setup.blocks)
           : s->approximation ? s->approximation
                              : s->a;
}

/* After M has been made from the present values, if the status says so. */
static int note_new_m(solver *s, int status)
{
    if (status == KRC_OK) {
        s->setup.is_stale = false;
        s->history.work = (ledger){0, s->setup.pc->chosen.choice.paid};
        s->setup.approximation_version = s->approximation ? s->approximation->version : 0;
        s->history.age = (age_of_m){s->a->known.found, .fresh_steps = -1};
    }
    return status;
}

static bool keeps_stale_m(const solver *s)
{
    return is_automatic(s->setup.pc) && !s->approximation &&
           may_keep_m(&s->history.age, &s->a->known.found, &s->setup.info);
}

int setup_update(solver *s)
{
    setup *const u = &s->setup;
    csr_read_again(s->a);
    if (s->approximation)
        csr_read_again(s->approximation);
    if (u->pc) { /* else the first solve looks at A */
        const bool was_for_cg = !s->named && suits_cg(&s->history.age.made_from, &s->history);
        note_new_values(s);
        const bool will_be_replaced =
            u->blocks || (was_for_cg && !may_be_definite(&s->a->known.found));
        if (!will_be_replaced && !keeps_stale_m(s))
            return note_new_m(s, pc_refactor(u->pc, source_of_m(s), &u->info));
    }
    return csr_is_finite(s->a) ? KRC_OK : KRC_CSR_BAD_VALUE;
}

/* A flow code asks for a share of the first residual through KRC_ATOL. To learn that share takes a
 * product, so brief solves take it to be what it was. */
static double find_reduction(const call *c)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    const linear_system *const system = &c->system[c->first];
    const double atol = c->asked.atol, rtol = fmin(system->rtol, c->system[c->last].rtol);
    if (atol == 0)
        return rtol;
    if (reduction_still_holds(&s->history, u->updates_since_review, u->atol, atol))
        return u->reduction;

    const double rhs_norm = operator_norm(&s->a->product, c->first, system->rhs);
    double first = rhs_norm;
    if (system->has_guess) {
        find_residual(s, c->first, system, s->scratch[0]);
        first = operator_norm(&s->a->product, c->first, s->scratch[0]);
    }
    u->atol = atol;
    return u->reduction = (atol + rtol * rhs_norm) / first;
}

/* A named method that finds least-squares answers is left to give them. */
static bool seeks_null_space(const call *c)
{
    const krc_method *const named = c->s->named;
    return c->a->is_square && !names_special_solver(c->s) &&
           !(named && (named->domain == KRC_FOR_ANY_SHAPE || named->domain == KRC_FOR_HERMITIAN));
}

/* Until the first solve, wrapped values may have changed without an update. */
static int prepare(csr *a, const krc_options *asked, bool is_first)
{
    if (a && a->product.ranks && is_first)
        csr_read_again(a);
    return a && a->threads == 0 ? PUBLIC(krc_csr_prepare)(a, (krc_int)asked->threads) : KRC_OK;
}

/* A sample may show the fields of a flow, which name its null space and serve the approximation. */
static int prepare_matrices(const call *c)
{
    solver *const s = c->s;
    int status = prepare(s->a, &c->asked, s->setup.version < 0);
    if (status == KRC_OK)
        status = prepare(s->approximation, &c->asked, s->setup.version < 0);
    if (status != KRC_OK || s->setup.pc)
        return status;
    survey_sample(s->a);
    return s->approximation ? fields_share(s->a, s->approximation) : KRC_OK;
}

int setup_examine(call *c)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    const null_origin origin = s->null.origin;
    int status = null_space_select(&s->null, c->asked.null_space);
    if (status != KRC_OK || (status = prepare_matrices(c)) != KRC_OK)
        return status;

    notify(&s->listener, KRC_BEFORE_SETUP, NULL);
    survey_rows(s->a, s->scratch);
    if (u->version != s->a->version)
        note_new_values(s);
    u->is_stale |= s->approximation && u->approximation_version != s->approximation->version;
    null_space_find_declared(&s->null);
    u->solves += c->last - c->first + 1;
    c->load.reduction =
        fmax(fmin(fmax(find_reduction(c), c->asked.reduction), LOOSEST_REDUCTION), EPSILON);
    c->load.solves = (double)u->solves;
    c->load.values_change = u->values_change;
    if (review_is_due(&c->load, u->updates_since_review) || origin != s->null.origin) {
        u->updates_since_review = 0;
        u->has_searched = u->has_searched_thoroughly = false;
    }
    if (!u->has_searched && null_space_is_sought(&s->null) && seeks_null_space(c)) {
        null_space_search_quickly(&s->null);
        u->has_searched = true;
    }
    notify(&s->listener, KRC_AFTER_SETUP, NULL);
    return KRC_OK;
}

static int create(call *c, const krc_pc_options *recipe)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    setup_free(s);
    u->info = (krc_pc_info){.row = -1};
    s->history.former = (pace){0};
    if (c->load.wants_reasons)
        explain("building M for %.0f unknowns and %.0f entries: %s", c->a->columns, c->a->entries,
                recipe->kind == KRC_PC_AUTO
                    ? "the kind that is expected to cost least, and proves stable"
                    : "the kind that was named");
    int status = s->named == SADDLE_SOLVER ? saddle_create(&u->blocks, s->a, &c->asked) : KRC_OK;
    if (status == KRC_OK)
        status = pc_create(&u->pc, source_of_m(s), recipe, &c->load, &u->info);
    if (status == KRC_OK && u->blocks)
        saddle_choose_s0(u->blocks, u->pc);
    return status;
}

static bool has_right_blocks(const call *c)
{
    const setup *const u = &c->s->setup;
    if (c->s->named != SADDLE_SOLVER)
        return !u->blocks;
    return u->blocks && !u->is_stale && u->blocks->order[0] == c->asked.first_block &&
           u->blocks->pair == c->asked.saddle_pair;
}

int setup_provide(call *c, int64_t side)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    /* One M serves cg and the methods that take its place for a pair or for the scaled rows. */
    const bool may_serve_cg =
        !s->named && c->asked.precond == KRC_NONE && suits_cg(c->a, &s->history);
    krc_pc_options recipe = s->asked;
    recipe.kind = side == KRC_NONE ? KRC_PC_NONE : recipe.kind;
    recipe.definite |= side == KRC_SYMMETRIC || may_serve_cg;
    choice_of_m *const present = u->pc ? &u->pc->chosen.choice : NULL;
    const bool fits = present && present->asked.kind == recipe.kind &&
                      present->asked.definite == recipe.definite && has_right_blocks(c);

    int status = KRC_OK;
    c->load.needs_split_m = side == KRC_SPLIT;
    if (fits)
        present->load = c->load;
    if (!fits || (u->is_stale && !(is_brief(&c->load) && keeps_stale_m(s)))) {
        notify(&s->listener, KRC_BEFORE_SETUP, NULL);
        status =
            note_new_m(s, fits ? pc_refactor(u->pc, source_of_m(s), &u->info) : create(c, &recipe));
        notify(&s->listener, KRC_AFTER_SETUP, NULL);
    }
    u->info.side = side;
    return status;
}

bool setup_renew(call *c)
{
    c->s->history.age.last_was_easy = false;
    return c->s->setup.is_stale;
}

/* The M that is left can be returned to, unless it has failed. */
bool setup_strengthen(call *c, budget left)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    const int64_t side = u->info.side;
    const double allowed = left.work;
    notify(&s->listener, KRC_BEFORE_SETUP, NULL);
    bool is_stronger =
        note_new_m(s, pc_strengthen(u->pc, source_of_m(s), &left, &u->info)) == KRC_OK;
    if (u->blocks)
        is_stronger |= saddle_strengthen_s0(u->blocks, u->pc, &left);
    notify(&s->listener, KRC_AFTER_SETUP, NULL);
    if (is_stronger)
        s->history.former = u->blocks ? (pace){0} : s->history.present;
    else if (allowed < INFINITY)
        s->history.work.set_ups += allowed - left.work;
    u->info.side = side;
    return is_stronger;
}

bool setup_return(call *c)
{
    solver *const s = c->s;
    setup *const u = &s->setup;
    const int64_t side = u->info.side;
    const int stage = s->history.former.stage;
    s->history.former = (pace){0};
    notify(&s->listener, KRC_BEFORE_SETUP, NULL);
    const int status = note_new_m(s, pc_return(u->pc, source_of_m(s), stage, &u->info));
    notify(&s->listener, KRC_AFTER_SETUP, NULL);
    u->info.side = side;
    return status == KRC_OK;
}

double setup_work_of_step(const call *c)
{
    const pc_handle *const pc = c->s->setup.pc;
    if (!pc || !is_automatic(pc))
        return 1;
    return work_of_step(&pc->chosen.choice, &pc->m.info) *
           fmax(c->a->entries / fmax(pc->chosen.choice.a.entries, 1), 1);
}

double setup_price(const call *c)
{
    const setup *const u = &c->s->setup;
    const double price = pc_price(u->pc);
    return u->blocks ? fmax(fmin(price, pc_price(u->blocks->s0[1])),
                            (double)(SADDLE_PATIENCE * usual_steps(c->a)) * setup_work_of_step(c))
                     : price;
}

bool setup_is_complete(const call *c)
{
    const setup *const u = &c->s->setup;
    return u->pc && source_of_m(c->s) == c->s->a && !c->a->is_spread &&
           krci_pc_is_complete(&u->info) && can_match(u->pc->m.recipe.definite, c->a);
}
