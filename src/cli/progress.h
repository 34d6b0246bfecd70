/* Follows a solve: its history, a line on the terminal, its set-up time, and Ctrl-C. */
#ifndef KRC_CLI_PROGRESS_H
#define KRC_CLI_PROGRESS_H

#include "cli/outcome.h"

typedef struct progress {
    outcome *o;
    bool records, shows;
    double began, shown_at, setup_began;
} progress;

progress progress_start(outcome *o, const arguments *args);
void progress_end(progress *g);

/* For a loop of the command's own: the steps that ILU(0) needs, which are about as many as a
 * three-dimensional grid is wide; and the library's limit. */
static inline int64_t usual_steps(const problem *p)
{
    return 100 + (int64_t)(2 * cbrt((double)p->ncols));
}

static inline int64_t step_limit(const problem *p, const arguments *args)
{
    const int64_t usual = (int64_t)fmin(fmax(20.0 * (double)p->ncols, 2000), 20000);
    return args->solver.maxit == KRC_AUTO ? usual : args->solver.maxit;
}

/* The monitor_every that it needs. */
int64_t progress_interval(const progress *g);

/* A krc_observer, whose context is the progress. Its steps count from those of the outcome. */
int progress_observe(const krc_progress *event, void *context);

/* The same for a loop of the command's own. True once the user has interrupted. */
bool progress_note(progress *g, krc_event event, int64_t iters, double primal, double adjoint);

#endif
