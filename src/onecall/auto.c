#include "onecall/auto.h"

#include "kit/matrix/survey.h"
#include "kit/precond/direct/superlu.h"
#include "kit/precond/multigrid/multigrid.h"
#include "kit/precond/triangular/factorise.h"
#include "onecall/report.h"

/* One search through the stages. */
typedef struct search {
    automatic *u;
    csr *a;
    budget *left;
    double cost; /* of the last set-up */
    preconditioner best;
    double least; /* its defect */
    int stage;    /* and its stage */
    bool is_stable;
    bool is_over; /* the limit on fill has been reached */
} search;

enum { ABANDONED = 1 }; /* beside the statuses of the kit */

double auto_test(const automatic *u, const preconditioner *m, csr *a)
{
    return m->is_known_stable || m->nrows != m->ncols ? 0 : measure_defect(m, a, u->room);
}

static bool is_ordered(const search *s)
{
    return s->u->ordering.rows.from && s->u->ordered_for == s->a->version;
}

/* Takes from the budget what a set-up has cost, which is at least its price if it has ended. True
 * if it was abandoned. No later stage is cheaper than one that has been built. */
static bool settle(search *s, const allowance *allowed, int status, double price,
                   double most_entries)
{
    const double spent = allowed->spent, whole = allowed->whole;
    const bool is_abandoned =
        status == KRC_PC_FILL_LIMIT && (whole > 0 || allowed->entries < most_entries);
    s->cost = is_abandoned ? spent : fmax(spent, price);
    s->left->work -= s->cost;
    s->u->choice.needed = !is_abandoned ? spent
                          : whole > 0   ? fmax(whole, 2 * spent)
                                        : 2 * allowed->work;
    return is_abandoned;
}

/* Factors that exceed the limit on fill do not count. */
static void count_complete(search *s)
{
    automatic *const u = s->u;
    const ranks *const all = s->a->product.ranks;
    const krc_pc_options last = recipe_of_stage(&u->choice, last_stage(&u->choice), false);
    const double needed = u->choice.needed;
    allowance allowed = {s->left->work, INFINITY, .spent = cost_of_analysis(&u->choice)};
    transform_free(&u->ordering);
    u->ordered_for = s->a->version;
    allowance own = share_of_allowance(&allowed, own_share(s->a));
    const int status = ranks_agree(all, plan_ordering(&u->ordering, s->a, &last, &own));
    settle_shares(&allowed, &own, own_share(s->a), all);
    settle(s, &allowed, status, 0, 0);
    u->choice.needed = fmax(u->choice.needed, needed);
    if (status != KRC_OK) {
        transform_free(&u->ordering);
        return;
    }
    const fill_count count = {ranks_sum(all, u->ordering.complete.entries),
                              ranks_sum(all, u->ordering.complete.operations)};
    u->choice.complete = count.entries <= most_entries_of(s->a, &last) ? count : (fill_count){0};
}

/* Factors that would exceed the limit on fill get a limit on each row instead, and are the last. */
static int build(search *s, preconditioner *m, int k, krc_pc_options recipe)
{
    choice_of_m *const c = &s->u->choice;
    const bool reuses = is_ordered(s) && recipe.order == KRC_PC_MIN_DEGREE;
    const known_ordering earlier = {reuses ? &s->u->ordering : NULL, reuses};
    const double most_entries = most_entries_of(s->a, &recipe);
    const double price = price_of_stage(c, k);
    allowance allowed = {
        fmin(s->left->work, worth_of_stage(c, k)), s->left->entries,
        .spent = reuses || !krci_pc_has(recipe.kind, PC_BY_THRESHOLD) ? 0 : cost_of_analysis(c)};
    const int status = preconditioner_create_within(m, s->a, &recipe, earlier, &allowed);
    if (settle(s, &allowed, status, price, most_entries))
        return ABANDONED;
    s->is_over =
        status == KRC_PC_FILL_LIMIT && !krci_pc_has(recipe.kind, PC_MULTIGRID | PC_BY_LEVELS);
    if (!s->is_over || !krci_pc_has(recipe.kind, PC_BY_THRESHOLD))
        return status;
    recipe.extra = (int64_t)fmax(((most_entries - c->a.entries) / c->a.rows - 1) / 2, 0);
    return preconditioner_create(m, s->a, &recipe, earlier);
}

static void explain_stage(const search *s, const krc_pc_options *recipe, int status, bool is_stable)
{
    const char *const outcome = status == ABANDONED ? "abandoned, for it would cost too much"
                                : status != KRC_OK  ? krc_status_message(status)
                                : !is_stable        ? "unstable"
                                                    : "built";
    if (s->u->choice.load.wants_reasons && recipe->drop != KRC_AUTO)
        explain("%s with drop %g: %s", krc_pc_name(recipe->kind), recipe->drop, outcome);
    else if (s->u->choice.load.wants_reasons && recipe->levels != KRC_AUTO)
        explain("%s with fill of level %d: %s", krc_pc_name(recipe->kind), (int)recipe->levels,
                outcome);
    else if (s->u->choice.load.wants_reasons)
        explain("%s: %s", krc_pc_name(recipe->kind), outcome);
}

/* Keeps the result if it is the most stable so far. Modified factors can be stable and still
 * overshoot on smooth vectors, so they are always tested. They are kept only if they pass, and so
 * is an M that is to replace one which still works. */
static int try_stage(search *s, int k, bool may_modify)
{
    preconditioner m;
    const krc_pc_options recipe = recipe_of_stage(&s->u->choice, k, may_modify);
    const bool is_modified = krci_pc_has(recipe.kind, PC_MODIFIED);
    const int status = build(s, &m, k, recipe);
    const double defect = status != KRC_OK ? INFINITY
                          : is_modified    ? measure_defect(&m, s->a, s->u->room)
                                           : auto_test(s->u, &m, s->a);
    const bool is_stable = defect <= largest_defect(&s->u->choice, recipe.kind);
    explain_stage(s, &recipe, status, is_stable);
    if (defect < s->least && (is_stable || !(is_modified || s->left->work < INFINITY))) {
        preconditioner_free(&s->best);
        s->best = m;
        s->least = defect;
        s->stage = k;
        s->is_stable = is_stable;
        s->u->choice.paid = k > 0 ? s->cost : 0;
        return status;
    }
    if (s->least == INFINITY)
        s->best.info.row = m.info.row;
    preconditioner_free(&m);
    return status;
}

/* Passes over threshold factors that are not worth their price. True if the budget covers the stage
 * that is next then. */
static bool can_afford_next(search *s)
{
    choice_of_m *const c = &s->u->choice;
    if (price_of_stage(c, c->next) > s->left->work)
        return false;
    if (should_count_complete(c, c->next) && !is_ordered(s))
        count_complete(s);
    if (price_of_stage(c, c->next) > worth_of_stage(c, c->next)) {
        c->next = last_stage(c);
        c->needed = 0;
    }
    return price_of_stage(c, c->next) <= s->left->work &&
           (c->next != last_stage(c) || c->complete.entries <= s->left->entries);
}

/* Tries the stages from the next up to last. */
static int search_stages(automatic *u, preconditioner *m, csr *a, int last, budget *left)
{
    choice_of_m *const c = &u->choice;
    search s = {u, a, left, .best = {.info = {.row = -1}}, .least = INFINITY};
    const bool is_first = c->next == 0;
    int status = KRC_PC_STRONGEST;
    while (c->next != NO_STAGE && c->next <= last && !s.is_stable && can_afford_next(&s)) {
        status = try_stage(&s, c->next, true);
        if (!s.is_stable && krci_pc_has(recipe_of_stage(c, c->next, true).kind, PC_MODIFIED))
            status = try_stage(&s, c->next, false);
        c->needs_pivots |= c->next == 0 && !s.is_stable;
        if (status != ABANDONED)
            c->next = s.is_over ? NO_STAGE : stage_after(c, c->next);
    }
    if (c->next == NO_STAGE || left->work == INFINITY)
        transform_free(&u->ordering);
    *m = s.best;
    if (s.least == INFINITY)
        return !is_first && (status >= 0 || status == KRC_PC_FILL_LIMIT) ? KRC_PC_STRONGEST
                                                                         : status;
    m->info.doubtful = !s.is_stable;
    m->info.strength = strength_of_stage(c, s.stage);
    u->defect = s.least;
    c->stage = s.stage;
    return KRC_OK;
}

static int search_from(automatic *u, preconditioner *m, csr *a, int first, int last)
{
    budget left = ANY_COST;
    u->choice.next = first;
    u->choice.needed = 0;
    return search_stages(u, m, a, last, &left);
}

static void survey_for_choice(choice_of_m *c, csr *a)
{
    c->a = *survey_sample(a);
    c->has_superlu = superlu_is_linked();
    c->scalar_share = c->a.is_diffusive ? multigrid_scalar_share(a) : 1;
    c->failed_stage = 0;
    c->needs_pivots = false;
}

/* A stage that was only expected to be the cheaper must not rule out those before it. */
int auto_create(automatic *u, preconditioner *m, csr *a)
{
    choice_of_m *const c = &u->choice;
    survey_for_choice(c, a);
    for (int first; (first = first_stage(c)) > 0; c->failed_stage = first)
        if (search_from(u, m, a, first, first) == KRC_OK)
            return KRC_OK;
    return search_from(u, m, a, 0, last_stage(c));
}

int auto_strengthen(automatic *u, preconditioner *m, csr *a, budget *left)
{
    return search_stages(u, m, a, last_stage(&u->choice), left);
}

int auto_return(automatic *u, preconditioner *m, csr *a, int stage)
{
    const choice_of_m before = u->choice;
    u->choice.complete = (fill_count){0};
    const int status = search_from(u, m, a, stage, last_stage(&u->choice));
    u->choice.complete = before.complete;
    u->choice.next = before.next;
    u->choice.needed = before.needed;
    return status;
}

int auto_choose_again(automatic *u, preconditioner *m, csr *a)
{
    survey_for_choice(&u->choice, a);
    return search_from(u, m, a, stage_for_new_values(&u->choice), last_stage(&u->choice));
}

void auto_free(automatic *u)
{
    transform_free(&u->ordering);
    free(u->room);
}
