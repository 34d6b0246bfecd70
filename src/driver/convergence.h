/* The convergence test: each system's goal, and its status. */
#ifndef KRC_DRIVER_CONVERGENCE_H
#define KRC_DRIVER_CONVERGENCE_H

#include "driver/systems.h"

#include "driver/convergence.names"

typedef struct {
    double goal[2];       /* atol + rtol ‖b‖, in the system's units */
    double normal_goal;   /* for a least-squares answer */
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

/* System k's rtol, with KRC_AUTO resolved. */
double relative_tolerance(const krc_options *o, int k);

/* Takes the goals from the options, and opens each system that does not meet its own. */
void set_goals(const solve *s, convergence *test, const systems *both);

/* Verifies the answer if need be, and closes the system if the residual meets the goal. */
flow test_residual(solve *s, convergence *test, systems *both, int k);

/* For a least-squares method: closes a system whose verified answer is at the minimum. */
flow test_normal_residual(solve *s, convergence *test, systems *both, int k);

#endif
