#include "onecall/runner.h"

#include <string.h>

typedef PUBLIC(krc_request) request;

int runner_reserve(solver *s, size_t length)
{
    workspace *const w = &s->space;
    if (length <= w->length)
        return KRC_OK;
    scalar *const longer = array_new(length, sizeof *longer);
    if (!longer)
        return KRC_KIT_NO_MEMORY;
    free(w->work);
    w->work = longer;
    w->length = length;
    w->method = NULL;
    return KRC_OK;
}

void runner_free(solver *s)
{
    free(s->space.work);
}

void relative_residuals(const run *r, const krc_result *result, double residual[2])
{
    residual[!r->first] = r->first == r->last ? NAN : relative(result->snorm, result->cnorm);
    residual[r->first] = relative(result->rnorm, result->bnorm);
}

/* The method sees W Q A P and P M⁻¹W⁻¹, where P and Q remove the null spaces of A and Aᵀ. */
static int serve_weighted(solver *s, const run *r, const request *rq)
{
    const int k = r->first;
    const size_t n = equations(s->a, k);
    const bool projects = null_space_dimension(&s->null) > 0;
    scalar *const between = s->scratch[0];
    if (rq->action == KRC_MATVEC) {
        if (projects)
            null_space_project(&s->null, k, memcpy(between, rq->in, n * sizeof *between));
        apply_matrix(s->a, k, projects ? between : rq->in, rq->out);
        null_space_project(&s->null, !k, rq->out);
        for (size_t i = 0; i < n; i++)
            rq->out[i] *= r->weight[i];
    }
    if (rq->action != KRC_MSOLVE)
        return KRC_OK;
    for (size_t i = 0; i < n; i++)
        between[i] = rq->in[i] / r->weight[i];
    const int status = (k == PRIMAL ? PUBLIC(krc_pc_solve) : PUBLIC(krc_pc_solve_t))(
        s->setup.pc, KRC_PC_WHOLE, between, rq->out);
    null_space_project(&s->null, k, rq->out);
    return status;
}

static int serve(solver *s, const run *r, const request *rq)
{
    if (r->weight)
        return serve_weighted(s, r, rq);
    if (rq->action == KRC_PROJECT || rq->action == KRC_PROJECT_T)
        null_space_project(&s->null, rq->action == KRC_PROJECT ? PRIMAL : ADJOINT, rq->out);
    return PUBLIC(krc_kit_serve)(rq, s->a, s->setup.pc, &r->options);
}

static const krc_result *iterate(job *j, const run *r, krc_action command)
{
    solver *const s = j->s;
    workspace *const w = &s->space;
    const linear_system *const one = r->system[r->first], *const other = r->system[!r->first];
    const size_t n = (size_t)csr_ncols(s->a);
    request rq = {.action = command};
    int64_t steps_told = command == KRC_CONTINUE ? w->result.iters : 0;
    int failure = KRC_OK;

    while (PUBLIC(krc_iterate)(r->method, &rq, n, one->rhs, other->rhs, one->answer, other->answer,
                               &r->options, w->work, w->length, &w->result) != KRC_DONE) {
        if (failure == KRC_OK)
            failure = serve(s, r, &rq);
        if (rq.action == KRC_MONITOR) {
            double residual[2];
            relative_residuals(r, &w->result, residual);
            notify(j, KRC_ESTIMATE, w->result.iters, residual);
        } else if (w->result.iters > steps_told) {
            notify(j, KRC_AFTER_STEP, steps_told = w->result.iters, NULL);
        }
        if (j->stopped || failure != KRC_OK)
            rq.action = KRC_STOP;
    }
    if (failure != KRC_OK)
        w->result.status = w->result.primal_status = w->result.adjoint_status = failure;
    w->method = w->result.status < 0 || r->weight ? NULL : r->method;
    return &w->result;
}

/* KRC_NEXT reads only some options again. The others must be those of the last run. */
static bool can_follow(const workspace *w, const run *r)
{
    const krc_options *const now = &r->options, *const then = &w->options;
    return w->method == r->method && !r->weight && now->precond == then->precond &&
           now->null_space == then->null_space && now->basis == then->basis &&
           now->keep == then->keep && now->both_ways == then->both_ways;
}

const krc_result *runner_start(job *j, const run *r)
{
    workspace *const w = &j->s->space;
    const bool follows = can_follow(w, r);
    w->options = r->options;
    return iterate(j, r, follows ? KRC_NEXT : KRC_START);
}

const krc_result *runner_continue(job *j, const run *r)
{
    return iterate(j, r, KRC_CONTINUE);
}
