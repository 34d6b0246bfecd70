/* The solves whose states this folder holds: one for each family of methods. Neither the problem
 * nor the layout of a file may ever change. */
#ifndef KRC_TESTS_FORMAT1_SOLVE_H
#define KRC_TESTS_FORMAT1_SOLVE_H

#include "kernels/scalar.h"

#include <krc.h>
#include <stdio.h>
#include <string.h>

enum { ORDER = 40, FIRST_BLOCK = 32, MOST_WORK = 2048 };

static const char *const STORED[] = {"bilqr", "ssqmr",    "glsqr",  "cg",        "minres_qlp",
                                     "gmres", "bicgstab", "saddle", "functional"};

/* A file is this struct, up to the end of the result.need scalars of work. */
typedef struct {
    int64_t action;
    krc_options options;
    krc_result result;
    scalar x[ORDER], t[ORDER], work[MOST_WORK];
} stored_solve;

static inline void stored_path(char *path, size_t room, const char *folder, const char *name)
{
    const int letter = IS_COMPLEX ? (IS_SINGLE ? 'c' : 'z') : (IS_SINGLE ? 's' : 'd');
    (void)snprintf(path, room, "%s/%s_%c.state", folder, name, letter);
}

static inline void stored_rhs(scalar b[ORDER], scalar c[ORDER])
{
    for (int i = 0; i < ORDER; i++) {
        b[i] = make_scalar((real)(1 + i % 3), (real)(i % 2));
        c[i] = make_scalar((real)(2 - i % 4), 1);
    }
}

/* A is tridiagonal, with (−1, 2.5, −1). As a saddle point, B picks its first unknowns. */
static inline void stored_product(krc_action action, const scalar *in, scalar *out, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        if (action == KRC_MATVEC || action == KRC_MATVEC_T || action == KRC_MATVEC_A)
            out[i] = 2.5F * in[i] - (i > 0 ? in[i - 1] : 0) - (i + 1 < n ? in[i + 1] : 0);
        else if (action == KRC_MATVEC_C || (action == KRC_MATVEC_B_T && i >= ORDER - FIRST_BLOCK))
            out[i] = 0;
        else
            out[i] = in[i];
    }
}

/* One call with this B, and the service of its request. False at KRC_DONE. */
static inline bool stored_step(stored_solve *s, const char *name, const scalar *b, size_t lwork)
{
    scalar unused[ORDER], c[ORDER];
    stored_rhs(unused, c);
    PUBLIC(krc_request) rq = {(krc_action)s->action};
    if (strcmp(name, "saddle") == 0)
        PUBLIC(krc_saddle)(&rq, ORDER, b, s->x, &s->options, s->work, lwork, &s->result);
    else if (strcmp(name, "functional") == 0)
        PUBLIC(krc_functional)(&rq, ORDER, b, c, &s->options, s->work, lwork, &s->result);
    else
        (void)PUBLIC(krc_iterate)(krc_method_named(name), &rq, ORDER, b, c, s->x, s->t, &s->options,
                                  s->work, lwork, &s->result);
    s->action = rq.action;
    if (rq.action != KRC_DONE && rq.action != KRC_SUM)
        stored_product(rq.action, rq.in, rq.out, rq.n);
    return rq.action != KRC_DONE;
}

#endif
