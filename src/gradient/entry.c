/* One call of the loop: its command, its arguments, and the end of a run. */
#include "gradient/gradient.h"
#include "kernels/memory.h"
#include "kernels/traps.h"
#include "krylov/core/options.h"

typedef struct span {
    const double *first;
    size_t length;
} span;

/* P may lie in Q, as boundary values do. */
static int check_arrays(const layout *is, arrays user, const double *grad)
{
    const span array[] = {{user.q, is->places},
                          {user.p, is->np},
                          {user.r, is->places},
                          {user.terms, is->places * is->nj},
                          {grad, is->np * is->nj}};
    for (size_t k = 0; k < sizeof array / sizeof *array; k++) {
        if (array[k].length > 0 && !array[k].first)
            return KRC_NULL_ARGUMENT;
        for (size_t m = 0; m < k && k > 1; m++)
            if (share_memory(array[k].first, array[k].length, array[m].first, array[m].length,
                             sizeof(double)))
                return KRC_OVERLAP;
    }
    return KRC_OK;
}

static int take_options(gradient *s, const krc_options *given)
{
    krc_options *const o = &s->options;
    if (given)
        *o = *given;
    else
        krc_defaults(o);
    const int status = krci_check_options(o);
    return status != KRC_OK ? status
           : o->own_dots    ? KRC_BAD_OWN_DOTS
           : o->distributed ? KRC_BAD_DISTRIBUTED
           : o->transposed  ? KRC_BAD_TRANSPOSED
                            : KRC_OK;
}

/* A run that was left at a request has left the variables moved, unless the caller has set them. */
static flow begin(gradient *s, int action, const krc_options *options)
{
    if (s->result.status == KRC_RUNNING && krci_first_changed_variable(s) == s->is.variables)
        krci_restore_variables(s);
    s->result = (krc_gradient_result){0};
    krci_clear_verdict(s);
    krci_save_variables(s);
    const int status = take_options(s, options);
    if (status != KRC_OK)
        return krci_fail(s, status);
    for (size_t j = 0; j < s->is.variables; j++)
        if (!isfinite(s->f.centre[j]))
            return krci_fail_at_variable(s, KRC_BAD_FLOW, j);

    if (action == KRC_START)
        krci_gradient_forget(s);
    s->random = (uint64_t)s->options.seed;
    s->resume[0] = 0;
    return krci_gradient_run(s);
}

static flow obey(gradient *s, int action, const krc_options *options)
{
    switch (action) {
    case KRC_START:
    case KRC_NEXT:
        return begin(s, action, options);
    case KRC_RESIDUAL:
        return krci_gradient_run(s);
    case KRC_REPEAT:
        krci_clear_rows(s);
        return SUSPENDED;
    default:
        return krci_fail(s, action == KRC_STOP ? KRC_STOPPED : KRC_BAD_IDO);
    }
}

/* A refusal leaves GRAD alone. After any other end, it holds no earlier design's gradient. */
static void wind_up(gradient *s, double *grad)
{
    krci_restore_variables(s);
    krci_probe_free(&s->probe);
    for (size_t k = 0; k < s->is.np * s->is.nj && s->result.status > 0; k++)
        grad[k] = s->found.is_complete ? s->found.grad[k] : 0;
}

static int refusal(const gradient *s, int action, arrays user, const double *grad)
{
    if (!s)
        return KRC_KIT_BAD_HANDLE;
    if (action != KRC_START && action != KRC_NEXT && s->result.status != KRC_RUNNING)
        return KRC_BAD_IDO;
    return check_arrays(&s->is, user, grad);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): they are written through s->user */
int krc_gradient_iterate(int action, gradient *s, double *q, double *p, double *r, double *terms,
                         double *grad, const krc_options *options, krc_gradient_result *result)
{
    const arrays user = {q, p, r, terms};
    const int refused = refusal(s, action, user, grad);
    if (refused != KRC_OK) {
        if (result)
            *result = (krc_gradient_result){refused, .fault_place = -1, .fault_output = -1,
                                            .fault_parameter = -1, .gradient_error = DBL_MAX};
        return KRC_DONE;
    }
    const traps saved = traps_hold();
    s->user = user;
    const bool is_done = obey(s, action, options) != SUSPENDED;
    if (is_done)
        wind_up(s, grad);
    if (result)
        *result = s->result;
    traps_restore(&saved);
    return is_done ? KRC_DONE : KRC_RESIDUAL;
}
