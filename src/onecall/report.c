#include "onecall/report.h"

#include <krc/precond.h>

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void describe_call(const report *r, char *text, size_t size)
{
    const krc_result *const o = &r->result;
    char adjoint[48] = "", nullity[40] = "", spread[24] = "";
    if (r->is_pair)
        (void)snprintf(adjoint, sizeof adjoint, ", adjoint %.2e to %.2e", o->first_snorm, o->snorm);
    if (o->nullity > 0)
        (void)snprintf(nullity, sizeof nullity, ", nullity %lld", (long long)o->nullity);
    if (r->ranks > 1)
        (void)snprintf(spread, sizeof spread, ", %d ranks", r->ranks);

    if (o->status == KRC_OK)
        (void)snprintf(text, size, "there has been no solve");
    else if (o->status < 0)
        (void)snprintf(text, size, "%s: %s", krc_status_name(o->status),
                       krc_status_message(o->status));
    else
        (void)snprintf(
            text, size,
            "%s%s: %s, %s, %lld step%s, residual %.2e to %.2e%s%s%s, set-up %.3g s, steps %.3g s",
            krc_status_name(o->status), o->doubtful ? " but doubtful" : "", r->method,
            krc_pc_name(o->precond_used ? o->precond_used : KRC_PC_NONE), (long long)o->iters,
            o->iters == 1 ? "" : "s", o->first_rnorm, o->rnorm, adjoint, nullity, spread, r->set_up,
            r->steps);
}

int read_verbosity(void)
{
    const char *const level = getenv("KRC_VERBOSE"); /* NOLINT(concurrency-mt-unsafe) */
    return level && *level >= '1' && *level <= '9' ? *level - '0' : 0;
}

/* In one piece, so that the lines of threads and ranks do not mix. */
void explain(const char *format, ...)
{
    char line[LONGEST_REPORT];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "krc: %s\n", line);
}

void explain_residuals(int64_t steps, const double residual[2])
{
    if (steps > 100 && steps % 100 != 0)
        return;
    if (isnan(residual[0]) || isnan(residual[1]))
        explain("step %lld: relative residual %.2e", (long long)steps,
                fmin(residual[0], residual[1]));
    else
        explain("step %lld: relative residuals %.2e and %.2e", (long long)steps, residual[0],
                residual[1]);
}

double seconds_now(void)
{
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
