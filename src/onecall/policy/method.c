/* The method, and the side of M. */
#include "onecall/policy/policy.h"
#include "onecall/policy/thresholds.h"

bool suits_cg(const facts *f, const solve_history *h)
{
    return may_be_definite(f) && !h->cg_has_failed;
}

static bool takes_cg(const krc_options *asked, const facts *f, const solve_history *h)
{
    return suits_cg(f, h) && (asked->precond == KRC_NONE || asked->precond == KRC_SYMMETRIC);
}

static bool asks_for_kept_space(const krc_options *asked)
{
    return asked->keep != KRC_AUTO || asked->both_ways;
}

/* Where a step waits for memory, one sweep for both systems is cheaper than two runs of cg. */
bool prefers_pair(const krc_options *asked, const facts *f, const solve_history *h)
{
    return asked->jtol > 0 ||
           (f->is_square && !asks_for_kept_space(asked) && (!takes_cg(asked, f, h) || f->is_large));
}

/* Of the methods below, only QMR has these. */
static bool asks_for_lanczos(const krc_options *asked)
{
    return asked->process != KRC_AUTO || asked->max_block != KRC_AUTO;
}

choice_of_method choose_method(bool is_pair, const krc_options *asked, const workload *w,
                               const facts *f, const solve_history *h, const krc_pc_info *m)
{
    const bool has_long_rows = f->entries * (1 + m->fill) >= MIN_ROW_ENTRIES_FOR_GCRODR * f->rows;
    const struct {
        bool applies;
        choice_of_method choice;
    } rules[] = {
        {!f->is_square, {is_pair ? "trilqr" : "lsqr", "A is rectangular"}},
        {is_pair, {"bilqr", "both systems are wanted"}},
        {asks_for_kept_space(asked), {"gcrodr", "the options ask for a kept space"}},
        {asks_for_lanczos(asked), {"qmr", "the options name a Lanczos process"}},
        {takes_cg(asked, f, h), {"cg", "A is symmetric, and its diagonal has one sign"}},
        {asked->precond == KRC_SYMMETRIC, {"qmr", "the options ask for a symmetric M"}},
        {is_capped(w) || w->reduction >= LOOSEST_FOR_QMR, {"bicgstab", "the solve is short"}},
        {m->structured_levels > 0, {"bicgstab", "it lets multigrid work in single precision"}},
        /* QMR would add the rounding errors of their transpose. */
        {krci_pc_is_complete(m) && !f->is_spread && can_match(m->side == KRC_SYMMETRIC, f),
         {"bicgstab", "complete factors leave a step or two"}},
        {h->are_long && w->values_change && has_long_rows,
         {"gcrodr", "the solves are long, and A has long rows and changes"}},
        {h->are_long, {"idr", "the solves are long"}}};
    for (size_t k = 0; k < sizeof rules / sizeof *rules; k++)
        if (rules[k].applies)
            return rules[k].choice;
    return (choice_of_method){"qmr", "no more special method suits"};
}

/* The caller's side, or else the first that the method has of those that suit the matrix. One M
 * cannot serve the rows and the columns of a rectangular A. */
int64_t choose_side(const krc_method *method, unsigned traits, const krc_options *asked,
                    int64_t kind, const facts *f)
{
    if (kind == KRC_PC_NONE || asked->precond != KRC_NONE)
        return kind == KRC_PC_NONE ? KRC_NONE : asked->precond;
    const int64_t usual = method->domain >= KRC_FOR_HERMITIAN ? KRC_SYMMETRIC
                          : f->rows < f->columns              ? KRC_LEFT
                                                              : KRC_RIGHT;
    const int64_t sides[] = {usual, KRC_SPLIT, f->is_square ? KRC_SYMMETRIC : usual};
    for (size_t k = 0; k < sizeof sides / sizeof *sides; k++)
        if (traits & trait_of_side(sides[k]))
            return sides[k];
    return kind == KRC_PC_AUTO ? KRC_NONE : usual;
}

/* These methods multiply A by the very vectors that M gave, so its rounding errors leave their
 * residuals true. */
bool bears_rounded_m(const krc_method *method, int64_t side)
{
    return (method == krc_method_named("cg") || method == krc_method_named("bicgstab")) &&
           (side == KRC_SYMMETRIC || side == KRC_RIGHT);
}
