#include "cli/saddle.h"

#include "cli/blocks.h"

#include <stdlib.h>

/* With auto, a solve pauses to judge its preconditioners. It keeps those that promise to finish in
 * this many times the steps that they have had. */
static const double PATIENCE = 3;

/* With the strongest, a residual that keeps this much of its size from one pause to the next means
 * a singular system. Incomplete factors get so many times the usual steps first. */
static const double STANDSTILL = 0.9;
enum { INCOMPLETE_PATIENCE = 8 };

/* Rounding excuses a residual up to this. Beyond it a poor preconditioner may have blown x up. */
static const double HALF_THE_DIGITS = 1e-8;

static const krc_method SADDLE = {"saddle", "block preconditioners", 0, KRC_FOR_HERMITIAN};

typedef struct task {
    const problem *p;
    progress *g;
    blocks *k;
    krc_options options;
    krc_result result;
    void *work;
    size_t lwork;
} task;

static int64_t solver_named(const char *name)
{
    const int64_t solver = constant_for(name);
    if (solver < KRC_SADDLE_CG || solver > KRC_SADDLE_ITFQMR)
        refuse("with --first-block, --method is cg, minres or itfqmr");
    return solver;
}

static task task_for(const problem *p, const arguments *args, progress *g)
{
    task t = {.p = p, .g = g, .options = args->solver};
    if (p->nrows != p->ncols || t.options.first_block < 1 || t.options.first_block >= p->nrows)
        refuse("--first-block must split a square matrix in two, and this one is %lld x %lld",
               (long long)p->nrows, (long long)p->ncols);
    if (p->systems == 2 || args->side != KRC_AUTO)
        refuse("--first-block goes with none of -c, -t and --side");
    if (args->method)
        t.options.saddle_solver = solver_named(args->method);
    t.options.monitor_every = progress_interval(g);
    t.options.dot_test = 0;

    request rq = {{.action = KRC_START}};
    EITHER(p, krc_saddle, (void *)&rq, (size_t)p->nrows, NULL, NULL, &t.options, NULL, KRC_QUERY,
           &t.result);
    if (t.result.status < 0)
        refuse("the saddle-point solver does not take these options: %s",
               krc_status_message(t.result.status));
    t.lwork = (size_t)t.result.need;
    t.work = new_vector(p, t.lwork);
    return t;
}

static double residual_of(const task *t)
{
    return relative(t->result.rnorm, t->result.bnorm);
}

static void iterate(task *t, krc_action command)
{
    const problem *p = t->p;
    request rq = {{.action = command}};
    while (EITHER(p, krc_saddle, (void *)&rq, (size_t)p->nrows, t->k->rhs, p->answer[PRIMAL],
                  &t->options, t->work, t->lwork, &t->result) != KRC_DONE) {
        blocks_serve(t->k, p, rq.d.action, rq.d.in, rq.d.out);
        const krc_event event = rq.d.action == KRC_MONITOR ? KRC_ESTIMATE : KRC_AFTER_STEP;
        if (progress_note(t->g, event, t->result.iters, residual_of(t), NAN))
            rq.d.action = KRC_STOP;
    }
    if (t->result.status < 0)
        refuse("saddle: %s", krc_status_message(t->result.status));
}

/* Whether the gain since the residual was `before` is a fair share of what is needed. */
static bool is_promising(const task *t, double before)
{
    const double goal = fmax(t->options.rtol, 1e-16);
    return t->result.status == KRC_STEP_LIMIT &&
           PATIENCE * log(before / residual_of(t)) >= log(before / goal);
}

static bool strengthen(task *t)
{
    if (t->result.attainable_rtol > 0 && residual_of(t) <= HALF_THE_DIGITS)
        return false;
    progress_note(t->g, KRC_BEFORE_SETUP, 0, NAN, NAN);
    const bool done = blocks_strengthen(t->k, t->p);
    progress_note(t->g, KRC_AFTER_SETUP, 0, NAN, NAN);
    return done;
}

/* Solves with the present preconditioners, and pauses each time that the steps have doubled. True
 * if stronger ones have taken their place. */
static bool try_preconditioners(task *t, int64_t limit, const arguments *args)
{
    const int64_t first_pause = usual_steps(t->p);
    const double before = t->options.guess ? residual_of(t) : 1;
    const krc_pc_info *const a0 = &t->k->a0.info;
    double previous = before;
    bool may_strengthen = args->pc.kind == KRC_PC_AUTO;
    t->options.maxit = may_strengthen && first_pause < limit ? first_pause : limit;

    for (iterate(t, KRC_START);; iterate(t, KRC_CONTINUE)) {
        krc_result *r = &t->result;
        if (is_success(t->p, r->status) || r->status == KRC_STOPPED || r->iters >= limit)
            return false;
        if (may_strengthen && !is_promising(t, before) && (may_strengthen = strengthen(t)))
            return true;
        if (r->status == KRC_STEP_LIMIT && !may_strengthen && a0->strength > 0 &&
            args->solver.maxit == KRC_AUTO && residual_of(t) > STANDSTILL * previous &&
            (a0->drop == 0 || r->iters >= INCOMPLETE_PATIENCE * first_pause))
            r->status = r->primal_status = KRC_STAGNATED;
        if (r->status != KRC_STEP_LIMIT)
            return false;
        previous = residual_of(t);
        t->options.maxit = r->iters < limit / 2 ? 2 * r->iters : limit;
    }
}

void solve_in_blocks(const problem *p, const arguments *args, progress *g)
{
    outcome *const o = g->o;
    task t = task_for(p, args, g);
    progress_note(g, KRC_BEFORE_SETUP, 0, NAN, NAN);
    t.k = o->blocks = blocks_create(p, args);
    progress_note(g, KRC_AFTER_SETUP, 0, NAN, NAN);

    progress_note(g, KRC_TRUE_RESIDUAL, 0, 1, NAN);
    for (bool again = true; again; t.options.guess = 1) {
        again = try_preconditioners(&t, step_limit(p, args) - o->iters, args);
        progress_note(g, KRC_TRUE_RESIDUAL, t.result.iters, residual_of(&t), NAN);
        count_steps(o, &t.result);
    }
    o->system[PRIMAL] = verdict_of(&t.result, false);
    o->status = t.result.status;
    o->method = &SADDLE;
    o->m = t.k->a0.info;
    o->nullity = t.options.null_space == KRC_CONSTANTS;
    free(t.work);
}
