/* Turns the policy's choices into a run. */
#include "onecall/steps.h"

static void take_systems(const call *c, run *r)
{
    const linear_system *const one = r->system[r->first], *const other = r->system[r->last];
    krc_options *const o = &r->options;
    o->rtol = one->rtol;
    o->adjoint_rtol = other->rtol != one->rtol ? other->rtol : KRC_AUTO;
    o->reduction = one->reduction;
    o->guess = one->has_guess;
    o->transposed = r->first == ADJOINT;
    o->nrows = c->a->is_square ? KRC_AUTO : csr_nrows(c->s->a);
    o->paired = 1;
    o->dot_test = 0;                              /* the kit's operators are right */
    o->error_check &= names_special_solver(c->s); /* else the scaled residual is judged */
}

/* The orthogonal processes for J do best when M is split. But pivoted factors may be
 * ill-conditioned one by one, and their product not. */
static int64_t side_of(const call *c, const krc_method *method)
{
    const solver *const s = c->s;
    const bool pivots = s->asked.kind == KRC_PC_AUTO && s->setup.pc && s->setup.info.matched;
    if (method == SADDLE_SOLVER)
        return KRC_SYMMETRIC;
    const unsigned traits = method != FUNCTIONAL_SOLVER               ? method_traits(method)
                            : c->asked.rule > KRC_BICG_SUM && !pivots ? SIDE_SPLIT
                                                                      : SIDE_RIGHT;
    return choose_side(method, traits, &c->asked, s->asked.kind, c->a);
}

static choice_of_method method_for(const call *c, const run *r)
{
    const solver *const s = c->s;
    const krc_pc_info *const m = s->setup.pc ? &s->setup.info : &(krc_pc_info){0};
    return s->named ? (choice_of_method){s->named->name, "it was named"}
                    : choose_method(r->first != r->last, &c->asked, &c->load, c->a, &s->history, m);
}

/* Gives the side. */
static int64_t take_method(const call *c, run *r)
{
    const solver *const s = c->s;
    r->method = s->named ? s->named : krc_method_named(method_for(c, r).name);
    const int64_t side = side_of(c, r->method);
    r->options = c->asked;
    r->options.precond = r->method == SADDLE_SOLVER ? c->asked.precond : side;
    r->options.null_space = null_space_mode(&s->null);
    take_systems(c, r);
    take_operators(r, s->a, s->setup.pc);
    if (s->setup.pc && bears_rounded_m(r->method, side))
        r->op[FOR_M] = &s->setup.pc->rounded;
    r->op[FOR_NULL_SPACE] = null_space_projector(&s->null, PRIMAL);
    r->op[FOR_LEFT_NULL_SPACE] = null_space_projector(&s->null, ADJOINT);
    return side;
}

/* Options are refused before M is built, and the method is chosen again for the M that came. */
static int provide_for_method(call *c, run *r)
{
    const int64_t side = take_method(c, r), length = workspace_needed(r);
    int status = ranks_agree(c->s->a->product.ranks, length < 0 ? (int)length : KRC_OK);
    if (status == KRC_OK && (status = setup_provide(c, side)) == KRC_OK)
        c->s->setup.info.side = take_method(c, r);
    return status;
}

int plan_run(call *c, run *r)
{
    solver *const s = c->s;
    int status = provide_for_method(c, r);
    const bool m_was_refused = status <= KRC_PC_BAD_KIND; /* its statuses begin there */
    if (m_was_refused && !s->named && suits_cg(c->a, &s->history)) {
        s->history.cg_has_failed = true; /* this kind of M cannot be definite */
        status = provide_for_method(c, r);
    }
    if (status == KRC_OK && c->load.wants_reasons)
        explain("%s with %s, since %s", r->method->name, krc_pc_name(s->setup.info.kind),
                method_for(c, r).reason);
    if (status == KRC_OK && s->setup.blocks)
        saddle_serve(s->setup.blocks, s->setup.pc, r, s->scratch[3]);
    return status == KRC_OK ? workspace_reserve(&s->space, r) : status;
}

/* bicgstab needs no symmetry, which scaled rows do not have. */
run auxiliary_run(const call *c, int k, linear_system *system)
{
    const solver *const s = c->s;
    run r = {k, k, {system, system}, .method = krc_method_named("bicgstab")};
    krc_defaults(&r.options);
    r.options.precond = s->setup.info.kind == KRC_PC_NONE ? KRC_NONE : KRC_RIGHT;
    r.options.threads = c->asked.threads;
    r.options.kernels = c->asked.kernels;
    r.options.seed = c->asked.seed;
    take_systems(c, &r);
    take_operators(&r, s->a, s->setup.pc);
    return r;
}

int64_t solve_auxiliary(const call *c, int k, linear_system *system, double most_steps)
{
    solver *const s = c->s;
    run r = auxiliary_run(c, k, system);
    r.options.maxit = (int64_t)most_steps;
    if (workspace_reserve(&s->space, &r) == KRC_OK)
        run_method(&r, KRC_START, &s->space, &s->listener);
    s->space.method = NULL;
    return r.result.iters;
}

/* Without the memory, the run that needs it reports that. */
void reserve_for_later(call *c, const run *r)
{
    run later = *r;
    later.last = later.first;
    if (!c->s->named) {
        take_method(c, &later);
        (void)workspace_reserve(&c->s->space, &later);
    }
    later = auxiliary_run(c, r->first, r->system[r->first]);
    if (c->a->is_square)
        (void)workspace_reserve(&c->s->space, &later);
}
