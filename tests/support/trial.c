#include "support/trial.h"

#include <stdio.h>
#include <string.h>

const krc_method FUNCTIONAL = {"functional", "", 1, KRC_FOR_SQUARE};

const krc_method *next_method(const krc_method *method)
{
    size_t k = 0;
    while (krc_method_at(k++) != method) {
    }
    return krc_method_at(k);
}

static scalar *not_numbers(size_t n)
{
    return memset(allocate(n, sizeof(scalar)), 0xff, n * sizeof(scalar));
}

trial trial_of(const krc_method *method, const problem *p)
{
    trial t = {method, p, .x = not_numbers(p->a.columns), .t = not_numbers(p->a.rows)};
    krc_defaults(&t.options);
    t.options.rtol = RTOL;
    if (p->a.rows != p->a.columns)
        t.options.nrows = (int64_t)p->a.rows;
    return t;
}

trial trial_named(const char *name, const problem *p)
{
    return trial_of(krc_method_named(name), p);
}

static krc_action call_with(trial *t, request *rq, size_t lwork)
{
    const problem *p = t->problem;
    if (t->method == &FUNCTIONAL)
        return PUBLIC(krc_functional)(rq, p->a.columns, p->b, p->c, &t->options, t->work, lwork,
                                      &t->result);
    return PUBLIC(krc_iterate)(t->method, rq, p->a.columns, p->b, p->c, t->x, t->t, &t->options,
                               t->work, lwork, &t->result);
}

krc_status trial_query(trial *t)
{
    call_with(t, &(request){KRC_START}, KRC_QUERY);
    return (krc_status)t->result.status;
}

void trial_choose_side(trial *t)
{
    t->options.precond = KRC_RIGHT;
    while (trial_query(t) == KRC_BAD_PRECOND && t->options.precond < KRC_SYMMETRIC)
        t->options.precond++;
}

bool trial_set_mode(trial *t, int mode)
{
    const int side = mode / 8 % 6, process = mode / 48;
    t->options.paired = mode & 1;
    t->options.own_dots = mode >> 1 & 1;
    t->options.distributed = mode >> 2 & 1;
    t->options.precond = side ? KRC_RIGHT + side - 1 : KRC_NONE;
    t->options.process = process ? KRC_COUPLED + process : KRC_AUTO;
    return trial_query(t) == KRC_OK;
}

bool trial_call(trial *t)
{
    if (!t->work) {
        t->lwork = trial_query(t) == KRC_OK ? t->result.need : 4096;
        t->work = not_numbers(t->lwork);
    }
    return call_with(t, &t->rq, t->lwork) != KRC_DONE;
}

enum { FIRST_FACTOR = 1, SECOND_FACTOR = 2 };

static void solve_with(const trial *t, int factors, bool transposed, const scalar *in, scalar *out)
{
    memcpy(out, in, t->rq.n * sizeof *out);
    for (int k = 0; k < 2; k++) {
        const bool second = k != transposed;
        if (factors & (second ? SECOND_FACTOR : FIRST_FACTOR))
            matrix_substitute(second ? t->problem->m2 : t->problem->m1, transposed, out);
    }
}

static scalar plain_dot(const request *rq)
{
    wide sum = 0;
    for (size_t i = 0; i < rq->n; i++)
        sum += (wide)CONJ(rq->in[i]) * rq->in2[i];
    return (scalar)sum;
}

static void remove_direction(const scalar *unit, scalar *v, size_t n)
{
    wide share = 0;
    for (size_t i = 0; i < n; i++)
        share += (wide)CONJ(unit[i]) * v[i];
    for (size_t i = 0; i < n; i++)
        v[i] -= (scalar)(share * unit[i]);
}

void trial_serve(trial *t)
{
    const request *rq = &t->rq;
    const krc_action action = rq->action;
    const int m = t->options.precond == KRC_SPLIT ? SECOND_FACTOR : FIRST_FACTOR | SECOND_FACTOR;
    t->served[action]++;

    if (action == KRC_MATVEC || action == KRC_MATVEC_T || action == KRC_MATVEC_PAIR)
        matrix_multiply(t->problem->a, action == KRC_MATVEC_T, rq->in, rq->out);
    if (action == KRC_MATVEC_PAIR)
        matrix_multiply(t->problem->a, true, rq->in2, rq->out2);
    if (action == KRC_MSOLVE || action == KRC_MSOLVE_T || action == KRC_MSOLVE_PAIR)
        solve_with(t, m, action == KRC_MSOLVE_T, rq->in, rq->out);
    if (action == KRC_MSOLVE_PAIR)
        solve_with(t, m, true, rq->in2, rq->out2);
    if (action == KRC_M1SOLVE || action == KRC_M1SOLVE_T)
        solve_with(t, FIRST_FACTOR, action == KRC_M1SOLVE_T, rq->in, rq->out);
    if (action == KRC_HSOLVE) { /* P = H = M */
        solve_with(t, m, false, rq->in, rq->out);
        memcpy(rq->out2, rq->in, rq->n * sizeof *rq->in);
    }
    if (action == KRC_PROJECT || action == KRC_PROJECT_T)
        remove_direction(t->problem->null[action == KRC_PROJECT_T], rq->out, rq->n);
    if (action == KRC_DOT)
        *rq->out = plain_dot(rq);
    if (action == KRC_WEIGHT || action == KRC_WEIGHT_T)
        *rq->out = 1;
}

krc_status trial_run(trial *t)
{
    while (trial_call(t))
        trial_serve(t);
    return (krc_status)t->result.status;
}

bool trial_next_iterate(trial *t, int64_t steps)
{
    t->options.recover = 0;
    t->options.rtol = 0;
    t->options.maxit = steps;
    t->options.monitor_every = 1;
    while (trial_call(t)) {
        trial_serve(t);
        if (t->rq.action == KRC_MONITOR)
            return true;
    }
    CHECK(t->served[KRC_MONITOR] == steps, "%s", describe(t));
    return false;
}

static double relative_residual(matrix a, bool transposed, const scalar *x, const scalar *b)
{
    const long double size = vector_norm(b, transposed ? a.columns : a.rows);
    return (double)(residual_norm(a, transposed, x, b) / (size > 0 ? size : 1));
}

double primal_residual(const trial *t)
{
    return relative_residual(t->problem->a, false, t->x, t->problem->b);
}

double adjoint_residual(const trial *t)
{
    return relative_residual(t->problem->a, true, t->t, t->problem->c);
}

/* What rounding can add to b − A x: a few ε ‖ |A||x| + |b| ‖. */
static long double rounding_in(matrix a, bool transposed, const scalar *x, long double b_norm)
{
    long double sum = 0;
    for (const triplet *e = a.at; e < a.at + a.count; e++) {
        const long double term =
            (long double)modulus(e->value) * modulus(x[transposed ? e->row : e->column]);
        sum += term * term;
    }
    return 4 * EPSILON * (sqrtl(sum) + b_norm);
}

static bool system_is_honest(const trial *t, bool adjoint)
{
    const matrix a = t->problem->a;
    const scalar *x = adjoint ? t->t : t->x, *b = adjoint ? t->problem->c : t->problem->b;
    if (!is_finite_vector(x, adjoint ? a.rows : a.columns))
        return false;

    const long double size = vector_norm(b, adjoint ? a.columns : a.rows);
    const long double truth = residual_norm(a, adjoint, x, b),
                      noise = rounding_in(a, adjoint, x, size);
    const double said = adjoint ? t->result.snorm : t->result.rnorm;
    if (!(fabsl(said - truth) <= noise + 1e-3 * truth))
        return false;

    const bool claimed =
        t->result.status == KRC_CONVERGED ||
        (adjoint ? t->result.adjoint_status : t->result.primal_status) == KRC_CONVERGED;
    const long double goal = t->options.atol + t->options.rtol * size;
    return !claimed ||
           (said <= goal * (1 + 8 * EPSILON) && truth <= goal + fminl(noise, 1e-2 * size));
}

bool trial_is_honest(const trial *t)
{
    return system_is_honest(t, false) && (!t->method->pair || system_is_honest(t, true)) &&
           isfinite(t->result.functional[0]) && isfinite(t->result.functional[1]);
}

bool trials_agree(const trial *a, const trial *b)
{
    const matrix m = a->problem->a;
    return a->result.status == b->result.status && a->result.iters == b->result.iters &&
           a->result.rnorm == b->result.rnorm && a->result.snorm == b->result.snorm &&
           a->result.functional[0] == b->result.functional[0] &&
           same_bits(a->x, b->x, m.columns * sizeof(scalar)) &&
           (!a->method->pair || same_bits(a->t, b->t, m.rows * sizeof(scalar)));
}

const char *describe(const trial *t)
{
    static char texts[2][400];
    static int turn;
    const krc_options *o = &t->options;
    const krc_result *r = &t->result;
    char *text = texts[turn ^= 1];
    (void)snprintf(text, sizeof *texts,
                   "%s (n %zu, side %d, process %d, own dots %d): %s after %d steps, %d restarts; "
                   "residuals %.3g %.3g, reported %.3g %.3g",
                   t->method->name, t->problem->a.columns, (int)o->precond, (int)o->process,
                   (int)o->own_dots, krc_status_name(r->status), (int)r->iters, (int)r->restarts,
                   primal_residual(t), t->method->pair ? adjoint_residual(t) : 0,
                   r->bnorm > 0 ? r->rnorm / r->bnorm : 0, r->cnorm > 0 ? r->snorm / r->cnorm : 0);
    return text;
}
