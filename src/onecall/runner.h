/* Runs a method, and serves its requests from the kit. */
#ifndef KRC_ONECALL_RUNNER_H
#define KRC_ONECALL_RUNNER_H

#include "onecall/job.h"

#include "onecall/runner.names"

/* Makes the workspace at least that long. On failure the old one stays. */
int runner_reserve(solver *s, size_t length);
void runner_free(solver *s);

/* Each runs to KRC_DONE, and gives the method's result, which lasts until the next run. start goes
 * on from the vectors of the last run where the method keeps any. */
const krc_result *runner_start(job *j, const run *r);
const krc_result *runner_continue(job *j, const run *r);

/* The residuals of that result over the right-hand sides, by system; NaN for one that rests. */
void relative_residuals(const run *r, const krc_result *result, double residual[2]);

#endif
