/* One run of one method with one M. It pauses to judge whether that M is worth keeping. */
#ifndef KRC_ONECALL_ATTEMPT_H
#define KRC_ONECALL_ATTEMPT_H

#include "onecall/job.h"

#include "onecall/attempt.names"

typedef struct ending {
    int64_t status; /* the method's. KRC_RUNNING: it was given up, since a stronger M is cheaper */
    int64_t steps;
} ending;

/* Chooses the method, provides M and the workspace, and runs. The results go to the run's systems,
 * and the counts to the job. With may_give_up false it runs to its end. */
ending attempt(job *j, run *r, bool may_give_up);

#endif
