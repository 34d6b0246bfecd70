/* What stands behind the handle of the one call. The file named beside a part is the only one that
 * writes it. */
#ifndef KRC_ONECALL_SOLVER_H
#define KRC_ONECALL_SOLVER_H

#include "onecall/null_space.h"
#include "onecall/reuse.h"

#include <krc/onecall.h>

/* setup.c: what is known of A's present values, and M. */
typedef struct setup {
    survey facts;
    int64_t values;        /* A's count of updates when it was last looked at; −1: never */
    int64_t search_age;    /* updates since a null space was due to be sought; −1: no solve yet */
    int64_t solves;        /* since those values came */
    bool searched;         /* the quick search for a null space has followed the survey */
    bool refuses_cg;       /* A proved indefinite, or M cannot be definite */
    PUBLIC(krc_pc) * pc;   /* NULL until a solve needs it */
    krc_pc_options recipe; /* that M was made from */
    krc_pc_info info;
    reuse age;
    double reduction, atol; /* the last that was measured, and the KRC_ATOL that gave it */
    bool stale, refactored; /* M is of older values; A has changed since the first solve */
} setup;

/* runner.c: the workspace, and the run that left its vectors there. */
typedef struct workspace {
    scalar *work;
    size_t length;
    const krc_method *method; /* NULL if there is nothing to go on from */
    krc_options options;
    krc_result result;
} workspace;

/* recovery.c: what the last solve teaches the next. */
typedef struct lessons {
    bool long_solves; /* they take enough steps for a kept space to pay */
    bool m_too_weak;  /* a stronger M would have been cheaper, set-up included */
} lessons;

typedef struct PUBLIC(krc_solver) {
    csr *a;
    krc_pc_options asked;
    const krc_method *named; /* or NULL */
    krc_observer *observer;
    void *context;

    setup setup;
    null_space null;
    workspace space;
    lessons learnt;

    /* These are allocated at the start, so that no later solve has to, and are touched only when
     * they are used. Each is as long as the larger dimension of A. */
    scalar *scratch[4];
    scalar *idle[2]; /* b and x of a system that a named pair method must solve, unasked */
    real *weight;
    scalar *inner_rhs[2], *inner_answer[2]; /* the unknowns of a matrix with a ring; else NULL */
    size_t length;                          /* of the caller's arrays, with such a ring */
} solver;

static inline bool is_square(const solver *s)
{
    return csr_nrows(s->a) == csr_ncols(s->a);
}

#endif
