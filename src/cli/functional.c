#include "cli/functional.h"

#include "cli/refusals.h"

#include <float.h>
#include <stdlib.h>

/* There is no answer to go on from, so each stronger preconditioner starts afresh. It gets this
 * many times the usual steps. */
enum { PATIENCE = 4 };

static const krc_method FUNCTIONAL = {"functional", "J without x and t", 1, KRC_FOR_SQUARE};

typedef struct task {
    const problem *p;
    progress *g;
    void *pc;
    krc_options options;
    krc_result result;
    void *work;
    size_t lwork;
} task;

static int64_t side_for(const arguments *args)
{
    if (args->pc.kind == KRC_PC_NONE)
        return KRC_NONE;
    if (args->side != KRC_AUTO)
        return args->side;
    /* The orthogonal processes do best when M is split. */
    return args->solver.rule > KRC_BICG_SUM ? KRC_SPLIT : KRC_RIGHT;
}

static task task_for(const problem *p, const arguments *args, progress *g)
{
    task t = {.p = p, .g = g, .options = args->solver};
    if (p->nrows != p->ncols)
        refuse("%s: A is %lld x %lld, and --rule needs a square matrix", args->matrix,
               (long long)p->nrows, (long long)p->ncols);
    t.options.precond = side_for(args);
    t.options.paired = 1;
    t.options.dot_test = 0; /* the kit's transposes are right */

    request rq = {{.action = KRC_START}};
    EITHER(p, krc_functional, (void *)&rq, (size_t)p->nrows, NULL, NULL, &t.options, NULL,
           KRC_QUERY, &t.result);
    if (t.result.status < 0)
        refuse_status(t.result.status, FUNCTIONAL.name, &g->o->m, args);
    t.lwork = (size_t)t.result.need;
    t.work = new_vector(p, t.lwork);
    return t;
}

static void create_preconditioner(task *t, const arguments *args)
{
    krc_pc_options recipe = args->pc;
    recipe.definite = t->options.precond == KRC_SYMMETRIC;
    union {
        krc_pc_d *d;
        krc_pc_z *z;
    } pc;
    progress_note(t->g, KRC_BEFORE_SETUP, 0, NAN, NAN);
    const int status = EITHER(t->p, krc_pc_create, (void *)&pc, t->p->a, &recipe, &t->g->o->m);
    progress_note(t->g, KRC_AFTER_SETUP, 0, NAN, NAN);
    if (status != KRC_OK)
        refuse_status(status, FUNCTIONAL.name, &t->g->o->m, args);
    t->pc = pc.d;
}

static bool strengthen(task *t)
{
    progress_note(t->g, KRC_BEFORE_SETUP, 0, NAN, NAN);
    const int status = EITHER(t->p, krc_pc_strengthen, t->pc, t->p->a, &t->g->o->m);
    progress_note(t->g, KRC_AFTER_SETUP, 0, NAN, NAN);
    return status == KRC_OK;
}

static void iterate(task *t, krc_action command)
{
    const problem *p = t->p;
    request rq = {{.action = command}};
    while (EITHER(p, krc_functional, (void *)&rq, (size_t)p->nrows, p->rhs[PRIMAL], p->rhs[ADJOINT],
                  &t->options, t->work, t->lwork, &t->result) != KRC_DONE) {
        require(EITHER(p, krc_kit_serve, (void *)&rq, p->a, t->pc, &t->options), FUNCTIONAL.name);
        if (progress_note(t->g, KRC_AFTER_STEP, t->result.iters, NAN, NAN))
            rq.d.action = KRC_STOP;
    }
    if (t->result.status < 0)
        refuse("%s: %s", FUNCTIONAL.name, krc_status_message(t->result.status));
}

void find_j_alone(const problem *p, const arguments *args, progress *g)
{
    outcome *const o = g->o;
    const bool is_auto = args->pc.kind == KRC_PC_AUTO;
    task t = task_for(p, args, g);
    create_preconditioner(&t, args);

    for (bool again = true; again; count_steps(o, &t.result)) {
        const int64_t left = step_limit(p, args) - o->iters, allowed = PATIENCE * usual_steps(p);
        t.options.maxit = !is_auto ? left : allowed < left / 2 ? allowed : left / 2;
        /* Pivoted factors may be ill-conditioned one by one. Their product is not. */
        if (is_auto && args->side == KRC_AUTO && o->m.kind == KRC_PC_ILUTP)
            t.options.precond = KRC_RIGHT;
        iterate(&t, KRC_START);

        again = is_auto && t.result.status != KRC_FUNCTIONAL_MET &&
                t.result.status != KRC_STOPPED && strengthen(&t);
        if (!again && t.result.status == KRC_STEP_LIMIT) {
            t.options.maxit = left;
            iterate(&t, KRC_CONTINUE);
        }
    }
    o->system[PRIMAL] = o->system[ADJOINT] = verdict_of(&t.result, false);
    o->system[PRIMAL].residual = o->system[ADJOINT].residual = NAN;
    o->functional_error = t.result.functional_error < DBL_MAX ? t.result.functional_error : NAN;
    o->status = t.result.status;
    o->method = &FUNCTIONAL;
    o->side = t.options.precond;
    EITHER(p, krc_pc_free, t.pc);
    free(t.work);
}
