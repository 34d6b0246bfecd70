/* What the one call tells of its work, when it is asked to. */
#ifndef KRC_ONECALL_REPORT_H
#define KRC_ONECALL_REPORT_H

#include "kernels/scalar.h"
#include <krc/solvers.h>

#include "onecall/report.names"

/* A call that has ended. */
typedef struct report {
    krc_result result; /* with a status of KRC_OK before the first */
    const char *method;
    bool is_pair;
    double set_up, steps; /* seconds */
    int ranks;
} report;

/* The line is never longer, with its final zero. */
enum { LONGEST_REPORT = 240 };

void describe_call(const report *r, char *text, size_t size);

/* The environment's KRC_VERBOSE, or 0. */
int read_verbosity(void);

/* Writes a line to standard error. */
#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
void explain(const char *format, ...);

/* The same for relative residuals, of which one may be NaN. It leaves out most steps. */
void explain_residuals(int64_t steps, const double residual[2]);

/* They are only reported, and never guide a choice. */
double seconds_now(void);

#endif
