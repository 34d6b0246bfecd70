/* A residual that is small beside b can still be large in the equations with small coefficients.
 * So with D the inverses of the sizes of the rows, ‖D r‖/‖D b‖ is judged as well as ‖r‖/‖b‖. */
#ifndef KRC_ONECALL_SCALING_H
#define KRC_ONECALL_SCALING_H

#include "onecall/job.h"

#include "onecall/scaling.names"

/* For a square system k that has converged: goes on until the scaled residual is small too, or
 * else marks the answer as doubtful. True if it changed the answer. */
bool meet_scaled_tolerance(job *j, int k);

#endif
