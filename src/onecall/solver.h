/* What stands behind the handle of the one call, and one call on it. */
#ifndef KRC_ONECALL_SOLVER_H
#define KRC_ONECALL_SOLVER_H

#include "kit/matrix/null_space.h"
#include "onecall/report.h"
#include "onecall/saddle.h"

/* setup.c: M, and how far it and the search for a null space have followed the values of A. */
typedef struct setup {
    pc_handle *pc;                 /* NULL until a solve needs it */
    saddle *blocks;                /* if pc is their A0 */
    krc_pc_info info;              /* after a failure to make pc, only the row */
    int64_t version;               /* of A, when it was last looked at; −1: never */
    int64_t approximation_version; /* the same for the approximation */
    int64_t jumps;                 /* and its count of them */
    int64_t solves;                /* since those values came */
    int64_t updates_since_review;  /* of what only guides a choice */
    double reduction, atol;        /* the last that was measured, and the KRC_ATOL that gave it */
    bool has_searched;             /* for a null space, since that review */
    bool has_searched_thoroughly;
    bool is_stale;      /* M is of older values */
    bool values_change; /* they have since M was first made */
} setup;

typedef struct PUBLIC(krc_solver) {
    csr *a;
    bool is_of_joined;  /* A was joined when the solver was made */
    csr *approximation; /* that M is made from, or NULL */
    krc_pc_options asked;
    const krc_method *named; /* or NULL */
    listener listener;

    setup setup;
    null_space null;
    workspace space;
    solve_history history;
    bool has_past;   /* there has been a solve since all that was last forgotten */
    bool is_suspect; /* the last one left no steps to start afresh, so the next does */
    report last;

    /* These are allocated at the start, so that no later solve has to, and are touched only when
     * they are used. Each is as long as the larger dimension of A. */
    scalar *scratch[4];
    scalar *idle[2]; /* b and x of a system that a named pair method must solve, unasked */
    real *weight;
    scalar *inner_rhs[2], *inner_answer[2]; /* the unknowns of a matrix with a ring; else NULL */
    size_t length;                          /* of the caller's arrays, with such a ring */
} solver;

/* A join makes another matrix of A, which nothing that the solver holds would fit. */
static inline int solver_status(const solver *s)
{
    return !s ? KRC_KIT_BAD_HANDLE : s->is_of_joined != s->a->is_joined ? KRC_CSR_JOINED : KRC_OK;
}

typedef struct call {
    solver *s;
    const facts *a;
    krc_options asked;
    workload load;
    linear_system given[2];  /* the caller's arrays */
    linear_system system[2]; /* their unknowns */
    int first, last;         /* the systems that are asked for */
    krc_result total;        /* of the last run, with the counts of them all */
} call;

/* The saddle-point solver and the one for J alone take the matrix and the residual as they come. */
static inline bool names_special_solver(const solver *s)
{
    return s->named == SADDLE_SOLVER || s->named == FUNCTIONAL_SOLVER;
}

/* An observer may have asked for it on one rank only. */
static inline bool is_stopped(const solver *s)
{
    return on_some_rank(s->a->product.ranks, s->listener.has_stopped);
}

/* The norm that the residual of a system has to reach. */
static inline double goal_of(const call *c, const linear_system *system)
{
    return c->asked.atol + system->rtol * system->rhs_norm;
}

/* A least-squares answer is what a rectangular system has, and an early stop what was asked for. */
static inline bool is_success(const call *c, int64_t status)
{
    return status == KRC_CONVERGED || status == KRC_FUNCTIONAL_MET || status == KRC_SMALL_ERROR ||
           (status == KRC_LEAST_SQUARES && !c->a->is_square);
}

/* r = b − A x for system k, without the part that the null space takes. */
static inline void find_residual(solver *s, int k, const linear_system *system, scalar *r)
{
    operator_apply(&s->a->product, k, system->answer, r);
    for (size_t i = 0; i < s->a->product.length[k]; i++)
        r[i] = system->rhs[i] - r[i];
    null_space_project(&s->null, !k, r);
}

#endif
