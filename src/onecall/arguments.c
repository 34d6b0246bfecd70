/* The options and arrays of a call, and its result. */
#include "krylov/core/options.h"
#include "krylov/core/tolerance.h"
#include "onecall/steps.h"

/* The steps between two residuals that KRC_VERBOSE shows. */
enum { VERBOSE_STEPS = 10 };

/* The modes that need a loop of the caller's are refused. */
static int take_options(call *c, const krc_options *given)
{
    krc_options *const o = &c->asked;
    const bool is_pair = c->first != c->last;
    if (given)
        *o = *given;
    else
        krc_defaults(o);
    krci_upgrade_options(o);

    const int status = krci_check_options(o);
    if (status != KRC_OK)
        return status;
    if (o->own_dots)
        return KRC_BAD_OWN_DOTS;
    if (c->s->a->product.ranks ? c->s->named == SADDLE_SOLVER
                               : o->distributed && !c->s->a->is_joined)
        return KRC_BAD_DISTRIBUTED;
    if (o->weighted)
        return KRC_BAD_WEIGHTED;
    if (o->precond == KRC_WITH_H)
        return KRC_BAD_PRECOND;
    if (o->plain_transpose && IS_COMPLEX)
        return KRC_BAD_PLAIN_TRANSPOSE;
    if (o->transposed && is_pair)
        return KRC_BAD_TRANSPOSED;
    if (c->s->named == FUNCTIONAL_SOLVER && !is_pair)
        return KRC_UNKNOWN_METHOD;
    if (c->s->named == SADDLE_SOLVER && (c->last == ADJOINT || o->transposed))
        return KRC_BAD_TRANSPOSED;
    if (o->nrows != KRC_AUTO && o->nrows != csr_nrows(c->s->a))
        return KRC_BAD_NROWS;
    o->plain_transpose = 0;
    return o->null_space != KRC_NONE && !c->a->is_square ? KRC_BAD_NULL_SPACE : KRC_OK;
}

/* The scalars in the caller's right-hand side of system k. */
static size_t rhs_length(const solver *s, int k)
{
    return s->inner_rhs[k] ? s->length : s->a->product.length[k];
}

static size_t answer_length(const solver *s, int k)
{
    return s->named == FUNCTIONAL_SOLVER ? 0 : rhs_length(s, !k);
}

static int check_arrays(const call *c)
{
    const solver *const s = c->s;
    const linear_system *const given = c->given;
    for (int k = c->first; k <= c->last; k++)
        if ((!given[k].rhs && rhs_length(s, k) > 0) ||
            (!given[k].answer && answer_length(s, k) > 0))
            return KRC_NULL_ARGUMENT;
    for (int k = c->first; k <= c->last; k++)
        for (int m = c->first; m <= c->last; m++)
            if (share_memory(given[k].answer, answer_length(s, k), given[m].rhs, rhs_length(s, m),
                             sizeof(scalar)) ||
                (m < k && share_memory(given[k].answer, answer_length(s, k), given[m].answer,
                                       answer_length(s, m), sizeof(scalar))))
                return KRC_OVERLAP;
    return KRC_OK;
}

static void open_system(call *c, int k)
{
    const solver *const s = c->s;
    const krc_options *const o = &c->asked;
    const linear_system *const given = &c->given[k];
    linear_system *const system = &c->system[k];
    *system = (linear_system){.rhs = given->rhs,
                              .answer = given->answer,
                              .rtol = relative_tolerance(o, k),
                              .reduction = o->reduction,
                              .steps_left = step_limit(&c->load, c->a),
                              .has_guess = o->guess,
                              .norm = DBL_MAX};
    if (!s->inner_rhs[k])
        return;
    system->rhs = s->inner_rhs[k];
    system->answer = s->inner_answer[k];
    if (k == PRIMAL && given->answer)
        PUBLIC(krc_csr_gather_rhs)(s->a, given->rhs, given->answer, s->inner_rhs[k]);
    else
        PUBLIC(krc_csr_gather)(s->a, given->rhs, s->inner_rhs[k]);
    if (o->guess)
        PUBLIC(krc_csr_gather)(s->a, given->answer, system->answer);
}

/* Of all that the ranks must have in common. */
static double fingerprint_of(const call *c)
{
    krc_options o = c->asked;
    o.threads = o.kernels = o.nrows = o.distributed = 0;
    const krc_method *const named = c->s->named;
    const int64_t rest[] = {c->first, c->last,
                            !named                       ? -1
                            : names_special_solver(c->s) ? -2
                                                         : named - krc_method_at(0)};
    return fingerprint(&o, offsetof(krc_options, reserved), fingerprint(rest, sizeof rest, 0));
}

int open_call(call *c, const krc_options *options)
{
    if (solver_status(c->s) != KRC_OK)
        return solver_status(c->s);
    const ranks *const all = c->s->a->product.ranks;
    c->a = survey_shape(c->s->a);
    c->s->listener.steps = 0;
    c->s->listener.has_stopped = false;
    const int verbosity = (int)ranks_max(all, read_verbosity());
    c->s->listener.verbosity = own_rank(all) == 0 ? verbosity : 0;
    c->load.is_watched = true;
    c->load.wants_reasons = c->s->listener.verbosity > 1;
    int status = take_options(c, options);
    if (status == KRC_OK && c->asked.transposed) {
        c->given[!c->first] = c->given[c->first];
        c->first = c->last = !c->first;
    }
    status = ranks_agree_on(all, status == KRC_OK ? check_arrays(c) : status,
                            all ? fingerprint_of(c) : 0);
    if (verbosity > 1 && c->asked.monitor_every == 0)
        c->asked.monitor_every = VERBOSE_STEPS;
    c->load.most_steps = c->asked.maxit == KRC_AUTO ? INFINITY : (double)c->asked.maxit;
    for (int k = c->first; k <= c->last && status == KRC_OK; k++)
        open_system(c, k);
    return status;
}

static void close_system(call *c, int k)
{
    const solver *const s = c->s;
    linear_system *const system = &c->system[k];
    if (system->status > 0 && s->inner_answer[k] && answer_length(s, k) > 0)
        PUBLIC(krc_csr_scatter)(s->a, system->answer, c->given[k].answer);
    if (system->status == KRC_BAD_B && k == ADJOINT && c->system[PRIMAL].status != KRC_BAD_B)
        system->status = KRC_BAD_C;
}

static int severity(const call *c, int64_t status)
{
    return status < 0                   ? 4
           : status == KRC_CONVERGED    ? 0
           : is_success(c, status)      ? 1
           : status == KRC_INCONSISTENT ? 2
                                        : 3;
}

void close_call(call *c)
{
    for (int k = c->first; k <= c->last; k++)
        close_system(c, k);

    const solver *const s = c->s;
    const linear_system *const one = &c->system[c->first], *const last = &c->system[c->last];
    const linear_system *const other = c->first == c->last ? &(linear_system){0} : last;
    krc_result *const total = &c->total;
    total->status =
        severity(c, last->status) > severity(c, one->status) ? last->status : one->status;
    total->primal_status = one->status;
    total->adjoint_status = other->status;
    total->iters = s->listener.steps;
    total->rnorm = one->norm;
    total->snorm = other->norm;
    total->first_rnorm = one->first_norm;
    total->first_snorm = other->first_norm;
    total->bnorm = one->rhs_norm;
    total->cnorm = other->rhs_norm;
    total->b_removed = one->removed;
    total->c_removed = other->removed;
    total->attainable_rtol = larger(one->attainable_rtol, other->attainable_rtol);
    total->doubtful = one->doubtful || other->doubtful;
    total->precond_used = s->setup.pc ? s->setup.info.kind : 0;
    total->nullity = null_space_dimension(&s->null);
    memset(total->ticket, 0, sizeof total->ticket);
}
