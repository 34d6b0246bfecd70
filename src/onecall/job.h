/* One call of the caller's, and the runs of a method that it takes. */
#ifndef KRC_ONECALL_JOB_H
#define KRC_ONECALL_JOB_H

#include "onecall/solver.h"

typedef struct linear_system {
    const scalar *rhs;
    scalar *answer;
    double rtol;
    int64_t steps_left;
    bool has_guess;

    /* As in krc_result. */
    int64_t status;
    double norm, rhs_norm, removed, attainable_rtol;
    bool doubtful;
} linear_system;

typedef struct job {
    solver *s;
    krc_options asked;
    linear_system system[2];
    int first, last;  /* the systems that are asked for */
    double reduction; /* about what the tolerances ask of the first residual */
    bool stopped;
    krc_result total; /* of the last run, with the counts of them all */
} job;

/* A method at work on one system or on both. With weights it solves W A x = W b. */
typedef struct run {
    int first, last;
    linear_system *system[2];
    const real *weight;
    const krc_method *method;
    krc_options options;
} run;

static inline run run_on(job *j, int first, int last)
{
    return (run){.first = first, .last = last, .system = {&j->system[PRIMAL], &j->system[ADJOINT]}};
}

/* ILU(0) needs about as many steps as a three-dimensional grid is wide. */
static inline int64_t usual_steps(const solver *s)
{
    return 100 + (int64_t)(2 * cbrt((double)csr_ncols(s->a)));
}

/* A limit within the usual steps is a cap, as in a SIMPLE loop: to reach it is no failure. */
static inline bool is_capped(const job *j)
{
    return j->asked.maxit != KRC_AUTO &&
           (j->asked.maxit <= 100 || j->asked.maxit <= usual_steps(j->s));
}

/* A capped or loose solve takes a few steps, beside which any other pass over A counts. */
static inline bool is_brief(const job *j)
{
    const double loose = IS_SINGLE ? 1e-2 : 1e-3;
    return is_capped(j) || j->reduction >= loose;
}

/* The norm that the residual of a system has to reach. */
static inline double goal_of(const job *j, const linear_system *system)
{
    return j->asked.atol + system->rtol * system->rhs_norm;
}

static inline double relative(double norm, double rhs_norm)
{
    return rhs_norm > 0 ? norm / rhs_norm : norm;
}

/* A least-squares answer is what a rectangular system has, and an early stop what was asked for. */
static inline bool is_success(const solver *s, int64_t status)
{
    return status == KRC_CONVERGED || status == KRC_FUNCTIONAL_MET || status == KRC_SMALL_ERROR ||
           (status == KRC_LEAST_SQUARES && !is_square(s));
}

/* Tells the observer, if there is one. residual may be NULL. */
static inline void notify(job *j, krc_event event, int64_t steps, const double residual[2])
{
    if (!j->s->observer)
        return;
    const krc_progress progress = {
        .event = event,
        .iters = j->total.iters + steps,
        .residual = {residual ? residual[PRIMAL] : NAN, residual ? residual[ADJOINT] : NAN}};
    j->stopped |= j->s->observer(&progress, j->s->context) != 0;
}

#endif
