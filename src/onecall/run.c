#include "onecall/run.h"

#include "kernels/traps.h"
#include "onecall/policy/thresholds.h"
#include "onecall/report.h"

#include <krc/saddle.h>

typedef PUBLIC(krc_request) request;

const krc_method TYPED(saddle_solver) = {"saddle", "block preconditioners", 0, KRC_FOR_HERMITIAN};
const krc_method TYPED(functional_solver) = {"functional", "J without x and t", 1, KRC_FOR_SQUARE};

enum { NO_SYSTEM, ON_PRIMAL = 1 << PRIMAL, ON_ADJOINT = 1 << ADJOINT, ON_BOTH = 3 };

static const struct service {
    operator_role role;
    int systems;
} services[KRC_S0SOLVE + 1] = {[KRC_MATVEC] = {FOR_A, ON_PRIMAL},
                               [KRC_MATVEC_T] = {FOR_A, ON_ADJOINT},
                               [KRC_MATVEC_PAIR] = {FOR_A, ON_BOTH},
                               [KRC_MSOLVE] = {FOR_M, ON_PRIMAL},
                               [KRC_MSOLVE_T] = {FOR_M, ON_ADJOINT},
                               [KRC_MSOLVE_PAIR] = {FOR_M, ON_BOTH},
                               [KRC_M1SOLVE] = {FOR_M1, ON_PRIMAL},
                               [KRC_M1SOLVE_T] = {FOR_M1, ON_ADJOINT},
                               [KRC_PROJECT] = {FOR_NULL_SPACE, ON_PRIMAL},
                               [KRC_PROJECT_T] = {FOR_LEFT_NULL_SPACE, ON_PRIMAL},
                               [KRC_MATVEC_A] = {FOR_BLOCK_A, ON_PRIMAL},
                               [KRC_MATVEC_B] = {FOR_BLOCK_B, ON_PRIMAL},
                               [KRC_MATVEC_B_T] = {FOR_BLOCK_B_T, ON_PRIMAL},
                               [KRC_MATVEC_C] = {FOR_BLOCK_C, ON_PRIMAL},
                               [KRC_A0SOLVE] = {FOR_A0, ON_PRIMAL},
                               [KRC_S0SOLVE] = {FOR_S0, ON_PRIMAL}};

static struct service service_for(krc_action action)
{
    return services[action >= 0 && action <= KRC_S0SOLVE ? action : 0];
}

/* A projection is asked for in place. */
static int serve(const linear_operator *t, struct service s, const request *rq)
{
    const bool is_in_place = s.role == FOR_NULL_SPACE || s.role == FOR_LEFT_NULL_SPACE;
    const int k = s.systems == ON_ADJOINT;
    if (!t)
        return KRC_KIT_BAD_HANDLE;
    if (rq->n != t->length[k])
        return KRC_KIT_OTHER_SIZE;
    if (s.systems == ON_BOTH)
        return operator_serve(t, BOTH_SYSTEMS, (operands){{rq->in, rq->in2}, {rq->out, rq->out2}});
    return operator_serve(t, k, one_operand(k, is_in_place ? rq->out : rq->in, rq->out));
}

/* The ranks add in double precision. */
static int serve_sum(const ranks *all, const request *rq)
{
    enum { AT_ONCE = 256 };
    real *const part = (real *)rq->out;
    const size_t parts = rq->n * (1 + IS_COMPLEX);
    for (size_t first = 0; first < parts; first += AT_ONCE) {
        const size_t count = parts - first < AT_ONCE ? parts - first : AT_ONCE;
        double sum[AT_ONCE];
        for (size_t k = 0; k < count; k++)
            sum[k] = part[first + k];
        ranks_reduce(all, BY_SUM, sum, count);
        for (size_t k = 0; k < count; k++)
            part[first + k] = (real)sum[k];
    }
    return KRC_OK;
}

static const linear_operator *kit_operator(operator_role role, const csr *a, const pc_handle *pc,
                                           int64_t side)
{
    if (role == FOR_A)
        return a ? &a->product : NULL;
    return inverse_of(pc, role == FOR_M1      ? KRC_PC_M1
                          : side == KRC_SPLIT ? KRC_PC_M2
                                              : KRC_PC_WHOLE);
}

int PUBLIC(krc_kit_serve)(const request *rq, csr *a, pc_handle *pc, const krc_options *options)
{
    if (!rq || !options)
        return KRC_NULL_ARGUMENT;
    if (IS_COMPLEX && options->plain_transpose)
        return KRC_BAD_PLAIN_TRANSPOSE;
    const struct service s = service_for(rq->action);
    const ranks *const all = a ? a->product.ranks : NULL;
    const bool is_sum = rq->action == KRC_SUM && all;
    if (!is_sum && (s.systems == NO_SYSTEM || s.role > FOR_M1))
        return KRC_OK;
    if (s.role == FOR_A && csr_status(a) != KRC_OK)
        return csr_status(a);
    if (all && !options->distributed && !options->own_dots)
        return KRC_BAD_DISTRIBUTED;
    const traps saved = traps_hold();
    const int status =
        is_sum ? serve_sum(all, rq) : serve(kit_operator(s.role, a, pc, options->precond), s, rq);
    traps_restore(&saved);
    return status;
}

void take_operators(run *r, const csr *a, const pc_handle *pc)
{
    r->options.distributed = a->product.ranks != NULL;
    for (operator_role role = FOR_A; role <= FOR_M1; role++)
        r->op[role] = kit_operator(role, a, pc, r->options.precond);
}

void notify(listener *l, krc_event event, const double residual[2])
{
    if (event == KRC_BEFORE_SETUP)
        l->set_up_began = seconds_now();
    if (event == KRC_AFTER_SETUP)
        l->set_up += seconds_now() - l->set_up_began;
    if (event == KRC_ESTIMATE && l->verbosity > 1)
        explain_residuals(l->steps, residual);
    if (!l->observer)
        return;
    const krc_progress progress = {
        .event = event,
        .iters = l->steps,
        .residual = {residual ? residual[PRIMAL] : NAN, residual ? residual[ADJOINT] : NAN}};
    l->has_stopped |= l->observer(&progress, l->context) != 0;
}

void notify_residuals(listener *l, krc_event event, const run *r, const krc_result *result)
{
    double residual[2];
    residual[!r->first] = r->first == r->last ? NAN : relative(result->snorm, result->cnorm);
    residual[r->first] = relative(result->rnorm, result->bnorm);
    notify(l, event, residual);
}

static krc_action call_solver(const run *r, request *rq, scalar *work, size_t length,
                              krc_result *result)
{
    const linear_system *const one = r->system[r->first], *const other = r->system[r->last];
    const size_t n = r->op[FOR_A]->length[ADJOINT];
    if (r->method == SADDLE_SOLVER)
        return PUBLIC(krc_saddle)(rq, n, one->rhs, one->answer, &r->options, work, length, result);
    if (r->method == FUNCTIONAL_SOLVER)
        return PUBLIC(krc_functional)(rq, n, one->rhs, other->rhs, &r->options, work, length,
                                      result);
    return PUBLIC(krc_iterate)(r->method, rq, n, one->rhs, other->rhs, one->answer, other->answer,
                               &r->options, work, length, result);
}

int64_t workspace_needed(const run *r)
{
    krc_result result;
    call_solver(r, &(request){.action = KRC_START}, NULL, KRC_QUERY, &result);
    return result.status < 0 ? result.status : (int64_t)result.need;
}

int workspace_reserve(workspace *w, const run *r)
{
    const int64_t length = workspace_needed(r);
    const bool is_short = length > (int64_t)w->length;
    scalar *const longer = is_short ? array_new((size_t)length, sizeof *longer) : NULL;
    if (longer) {
        free(w->work);
        *w = (workspace){longer, .length = (size_t)length};
    }
    const int64_t status = length < 0 ? length : is_short && !longer ? KRC_KIT_NO_MEMORY : KRC_OK;
    double most[] = {-(double)status, longer != NULL};
    ranks_reduce(r->op[FOR_A]->ranks, BY_MAXIMUM, most, 2);
    w->method = most[1] > 0 ? NULL : w->method;
    return -(int)most[0];
}

/* KRC_NEXT reads only some options again. The others must be those of the last run. */
static bool can_follow(const workspace *w, const run *r)
{
    const krc_options *const now = &r->options, *const then = &w->options;
    return w->method == r->method && now->precond == then->precond &&
           now->null_space == then->null_space && now->basis == then->basis &&
           now->keep == then->keep && now->both_ways == then->both_ways;
}

static void record(const run *r, int k, int64_t new_steps)
{
    linear_system *const system = r->system[k];
    const krc_result *const result = &r->result;
    const bool is_first = k == r->first;
    const int64_t own = is_first ? result->primal_status : result->adjoint_status;
    system->status = result->status < 0 || own == KRC_STEP_LIMIT ? result->status : own;
    system->norm = is_first ? result->rnorm : result->snorm;
    system->rhs_norm = is_first ? result->bnorm : result->cnorm;
    if (system->first_norm == 0)
        system->first_norm = is_first ? result->first_rnorm : result->first_snorm;
    if (system->reduction > 0 && system->first_norm > 0) {
        system->rtol =
            larger(system->rtol, relative(system->reduction * system->first_norm - r->options.atol,
                                          system->rhs_norm));
        system->reduction = 0;
    }
    system->removed = is_first ? result->b_removed : result->c_removed;
    system->attainable_rtol = system->status == KRC_CONVERGED ? 0 : result->attainable_rtol;
    system->doubtful = result->doubtful;
    system->steps_left -= new_steps;
    system->has_guess = r->method != FUNCTIONAL_SOLVER;
}

void run_method(run *r, krc_action command, workspace *w, listener *l)
{
    request rq = {.action = command == KRC_NEXT && !can_follow(w, r) ? KRC_START : command};
    const int64_t steps_before = command == KRC_CONTINUE ? w->result.iters : 0;
    const int64_t earlier_runs = l->steps - steps_before;
    const ranks *const all = r->op[FOR_A]->ranks;
    int failure = KRC_OK;

    r->products = 0;
    while (call_solver(r, &rq, w->work, w->length, &w->result) != KRC_DONE) {
        const struct service s = service_for(rq.action);
        const bool has_stepped = earlier_runs + w->result.iters > l->steps;
        l->steps = earlier_runs + w->result.iters;
        if (s.systems != NO_SYSTEM && (s.role == FOR_A || s.role == FOR_BLOCK_A))
            r->products += s.systems == ON_BOTH ? PAIRED_PRODUCTS : 1;
        if (s.systems != NO_SYSTEM && failure == KRC_OK)
            failure = serve(r->op[s.role], s, &rq);
        if (rq.action == KRC_SUM)
            serve_sum(all, &rq);
        if (rq.action == KRC_MONITOR)
            notify_residuals(l, KRC_ESTIMATE, r, &w->result);
        else if (has_stepped)
            notify(l, KRC_AFTER_STEP, NULL);
        if (l->has_stopped || failure != KRC_OK)
            rq.action = KRC_STOP;
    }
    if (w->result.status < 0 && all) /* the others have only KRC_OTHER_RANK */
        failure =
            ranks_agree(all, w->result.status == KRC_OTHER_RANK ? failure : (int)w->result.status);
    if (failure != KRC_OK)
        w->result.status = w->result.primal_status = w->result.adjoint_status = failure;
    l->steps = earlier_runs + w->result.iters;
    w->method = w->result.status < 0 ? NULL : r->method;
    w->options = r->options;
    r->result = w->result;
    for (int k = r->first; k <= r->last; k++)
        record(r, k, w->result.iters - steps_before);
}
