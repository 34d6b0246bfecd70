/* Attempts until a run's systems are solved, or nothing is left to try. */
#ifndef KRC_ONECALL_RECOVERY_H
#define KRC_ONECALL_RECOVERY_H

#include "onecall/job.h"

#include "onecall/recovery.names"

/* Leaves the outcome in the run's systems. */
void solve_with_recovery(job *j, run r);

#endif
