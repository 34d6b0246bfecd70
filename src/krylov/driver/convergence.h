/* The convergence test: each system's goal, and its status. */
#ifndef KRC_DRIVER_CONVERGENCE_H
#define KRC_DRIVER_CONVERGENCE_H

#include "krylov/core/tolerance.h"
#include "krylov/driver/systems.h"

#include "krylov/driver/convergence.names"

/* What a system is being solved for. */
typedef enum {
    AIM_TOLERANCE,
    AIM_SMALL_ERROR,   /* the tolerance was met, but M⁻¹r says that the answer is far off */
    AIM_LEAST_RESIDUAL /* there is no solution, so the best that was seen has to do */
} aim;

typedef struct {
    double tolerance[2]; /* what the options ask for, in the system's units */
    double goal[2];      /* for the residual: the tolerance, unless the aim is another */
    double normal_goal;  /* for a least-squares answer */
    aim aim[2];
    krc_status status[2]; /* KRC_RUNNING while the system is open */
} convergence;

static inline bool is_open(const convergence *test, int k)
{
    return test->status[k] == KRC_RUNNING;
}

static inline bool any_is_open(const convergence *test)
{
    return is_open(test, PRIMAL) || is_open(test, ADJOINT);
}

/* For a reason that is not the residual's. */
static inline void close_system(convergence *test, int k, krc_status why)
{
    test->status[k] = why;
}

static inline bool meets_tolerance(const convergence *test, const systems *both, int k)
{
    return is_verified(&both->of[k]) && both->of[k].answer.norm <= test->tolerance[k];
}

/* The residual meets the tolerance, but the error could not be made small too. */
static inline bool is_doubtful(const convergence *test, int k)
{
    return test->aim[k] == AIM_SMALL_ERROR && test->status[k] != KRC_CONVERGED;
}

/* For a system with a new right-hand side, before its goal is set. */
void forget_first_residual(const solve *s, int k);

/* For a system that starts over, before its goal is set. */
void aim_for_tolerance(convergence *test, int k);

/* The system is inconsistent. It is opened again, and closes at a residual within this goal. */
void aim_for_least_residual(convergence *test, int k, double goal);

/* Takes the goals from the options, and opens each system that does not meet its own. */
void set_goals(const solve *s, convergence *test, const systems *both);

/* Verifies the answer if need be, and closes the system if the residual meets the goal. */
flow test_residual(solve *s, convergence *test, systems *both, int k);

/* For a least-squares method: closes a system whose verified answer is at the minimum. */
flow test_normal_residual(solve *s, convergence *test, systems *both, int k);

#endif
