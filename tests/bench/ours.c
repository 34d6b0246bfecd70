/* krylov-rc, called as krc-solve calls it. */
#include "bench.h"

#include <krc.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(krc_int) == sizeof(int), "the peers have integers of four bytes");

static void iterate(const krc_method *method, const problem *p, krc_csr_d *a, krc_pc_d *pc,
                    const krc_options *options, run *r)
{
    krc_request_d rq = {.action = KRC_START};
    krc_result result;
    const size_t n = (size_t)p->n;
    krc_iterate_d(method, &rq, n, p->b, p->c, r->x, r->t, options, NULL, KRC_QUERY, &result);
    const size_t lwork = result.need;
    double *work = malloc(lwork * sizeof *work);

    rq.action = KRC_START;
    while (work && krc_iterate_d(method, &rq, n, p->b, p->c, r->x, r->t, options, work, lwork,
                                 &result) != KRC_DONE)
        if (krc_kit_serve_d(&rq, a, pc, options) != KRC_OK)
            break;
    r->steps = result.iters;
    free(work);
}

void krc_solve(const contender *self, const problem *p, run *r)
{
    const krc_method *method = krc_method_named(self->method);
    krc_csr_d *a = NULL;
    krc_pc_d *pc = NULL;
    krc_pc_options wish;
    krc_pc_info info;
    krc_options options;

    stopwatch_start(r, p);
    krc_pc_defaults(&wish);
    wish.kind = krc_pc_named(self->precond);
    wish.threads = r->threads;
    wish.definite = strcmp(self->method, "cg") == 0 && r->single;
    if (wish.kind == KRC_PC_ILU0 && p->block > 1) { /* which is what PETSc makes of blocks */
        wish.kind = KRC_PC_BILU;
        wish.block = p->block;
    }
    if (method && krc_csr_wrap_d(&a, p->n, p->n, 0, p->start, p->column, p->value) == KRC_OK &&
        krc_csr_prepare_d(a, r->threads) == KRC_OK &&
        krc_pc_create_d(&pc, a, &wish, &info) == KRC_OK) {
        stopwatch_end_setup(r);
        krc_defaults(&options);
        options.precond = info.side;
        options.paired = method->pair;
        options.rtol = r->rtol;
        options.maxit = r->maxit;
        options.threads = r->threads;
        options.dot_test = r->rtol > 0 ? KRC_AUTO : 0;
        iterate(method, p, a, pc, &options, r);
    }
    krc_pc_free_d(pc);
    krc_csr_free_d(a);
    stopwatch_stop(r);
}
