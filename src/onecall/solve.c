/* A call from start to end: its arguments, its systems, and its result. */
#include "kernels/traps.h"
#include "onecall/choice.h"
#include "onecall/own_options.h"
#include "onecall/recovery.h"
#include "onecall/residual.h"
#include "onecall/scaling.h"
#include "onecall/setup.h"

#include <string.h>

/* The caller's arrays, by system. */
typedef struct arrays {
    const scalar *rhs[2];
    scalar *answer[2];
} arrays;

static const double DEFAULT_RTOL = IS_SINGLE ? 1e-4 : 1e-8;

/* The options that depend on the matrix or on the call. */
static int check_options(const solver *s, const krc_options *o, bool is_pair)
{
    if (o->plain_transpose && IS_COMPLEX)
        return KRC_BAD_PLAIN_TRANSPOSE;
    if (o->transposed && is_pair)
        return KRC_BAD_TRANSPOSED;
    if (o->nrows != KRC_AUTO && o->nrows != csr_nrows(s->a))
        return KRC_BAD_NROWS;
    return o->null_space != KRC_NONE && !is_square(s) ? KRC_BAD_NULL_SPACE : KRC_OK;
}

/* The scalars in the caller's right-hand side of system k, or in the other system's answer. */
static size_t length_of(const solver *s, int k)
{
    return s->inner_rhs[k] ? s->length : equations(s->a, k);
}

static bool overlap(const scalar *u, size_t u_length, const scalar *v, size_t v_length)
{
    return u_length > 0 && v_length > 0 && (uintptr_t)u < (uintptr_t)(v + v_length) &&
           (uintptr_t)v < (uintptr_t)(u + u_length);
}

static int check_arrays(const job *j, const arrays *given)
{
    const solver *const s = j->s;
    for (int k = j->first; k <= j->last; k++)
        if ((!given->rhs[k] && length_of(s, k) > 0) || (!given->answer[k] && length_of(s, !k) > 0))
            return KRC_NULL_ARGUMENT;
    for (int k = j->first; k <= j->last; k++)
        for (int m = j->first; m <= j->last; m++)
            if (overlap(given->answer[k], length_of(s, !k), given->rhs[m], length_of(s, m)) ||
                (m < k &&
                 overlap(given->answer[k], length_of(s, !k), given->answer[m], length_of(s, !m))))
                return KRC_OVERLAP;
    return KRC_OK;
}

/* As in the solvers: exact arithmetic needs as many steps as unknowns, and rounding a multiple. */
static int64_t step_limit(const job *j)
{
    const double usual = fmin(fmax(20.0 * (double)csr_ncols(j->s->a), 2000), 20000);
    return j->asked.maxit == KRC_AUTO ? (int64_t)usual : j->asked.maxit;
}

static void open_system(job *j, int k, const arrays *given)
{
    const solver *const s = j->s;
    const krc_options *const o = &j->asked;
    const double rtol = k == ADJOINT && o->adjoint_rtol != KRC_AUTO ? o->adjoint_rtol : o->rtol;
    linear_system *const system = &j->system[k];
    *system = (linear_system){.rhs = given->rhs[k],
                              .answer = given->answer[k],
                              .rtol = rtol == KRC_AUTO ? DEFAULT_RTOL : rtol,
                              .steps_left = step_limit(j),
                              .has_guess = o->guess,
                              .norm = DBL_MAX};
    if (!s->inner_rhs[k])
        return;
    system->rhs = s->inner_rhs[k];
    system->answer = s->inner_answer[k];
    if (k == PRIMAL)
        PUBLIC(krc_csr_gather_rhs)(s->a, given->rhs[k], given->answer[k], s->inner_rhs[k]);
    else
        PUBLIC(krc_csr_gather)(s->a, given->rhs[k], s->inner_rhs[k]);
    if (o->guess)
        PUBLIC(krc_csr_gather)(s->a, given->answer[k], system->answer);
}

/* A pair method that was named for one system gets a right-hand side of zero for the other. */
static void open_idle_system(job *j, int k)
{
    const solver *const s = j->s;
    j->system[k] = j->system[!k];
    j->system[k].rhs = memset(s->idle[0], 0, equations(s->a, k) * sizeof(scalar));
    j->system[k].answer = memset(s->idle[1], 0, equations(s->a, !k) * sizeof(scalar));
}

/* What a null space that was only found has removed counts as residual. */
static void count_removed(const job *j, linear_system *system)
{
    if (system->status < 0 || !null_space_was_found(&j->s->null))
        return;
    system->norm = hypot(system->norm, system->removed * system->rhs_norm);
    if (system->status == KRC_CONVERGED && system->norm > goal_of(j, system))
        system->status = KRC_INCONSISTENT;
}

/* True if the answer changed. */
static bool close_system(job *j, int k, const arrays *given)
{
    solver *const s = j->s;
    linear_system *const system = &j->system[k];
    const bool changed =
        system->status == KRC_CONVERGED && is_square(s) && meet_scaled_tolerance(j, k);
    count_removed(j, system);
    if (changed) {
        double residual[2] = {NAN, NAN};
        residual[k] = relative(system->norm, system->rhs_norm);
        notify(j, KRC_TRUE_RESIDUAL, 0, residual);
    }
    if (system->status > 0 && s->inner_answer[k])
        PUBLIC(krc_csr_scatter)(s->a, system->answer, given->answer[k]);
    if (system->status == KRC_BAD_B && k == ADJOINT && j->system[PRIMAL].status != KRC_BAD_B)
        system->status = KRC_BAD_C;
    return changed;
}

static void solve_systems(job *j, const arrays *given)
{
    const bool is_pair = j->first != j->last;
    const bool at_once = is_pair ? choose_pair(j) : j->s->named && j->s->named->pair;

    if (at_once && !is_pair)
        open_idle_system(j, !j->first);

    if (at_once)
        solve_with_recovery(j, run_on(j, PRIMAL, ADJOINT));
    for (int k = j->first; k <= j->last && !at_once; k++)
        if (j->system[j->first].status >= 0)
            solve_with_recovery(j, run_on(j, k, k));
        else
            j->system[k].status = j->system[j->first].status;

    const krc_method *const last = krc_method_at((size_t)j->total.method_used - 1);
    bool has_functional = last && last->pair;
    for (int k = j->first; k <= j->last; k++)
        has_functional &= !close_system(j, k, given);
    if (is_pair && !has_functional && j->system[PRIMAL].status > 0 &&
        j->system[ADJOINT].status > 0) {
        const wide functional = find_functional(j);
        j->total.functional[0] = real_part(functional);
        j->total.functional[1] = imaginary_part(functional);
        if (!last || !last->pair)
            j->total.functional_error = DBL_MAX;
    }
}

static int severity(const solver *s, int64_t status)
{
    return status < 0                   ? 4
           : status == KRC_CONVERGED    ? 0
           : is_success(s, status)      ? 1
           : status == KRC_INCONSISTENT ? 2
                                        : 3;
}

static void sum_up(job *j)
{
    const solver *const s = j->s;
    const linear_system *const one = &j->system[j->first], *const last = &j->system[j->last];
    const linear_system *const other = j->first == j->last ? &(linear_system){0} : last;
    krc_result *const total = &j->total;
    total->status =
        severity(s, last->status) > severity(s, one->status) ? last->status : one->status;
    total->primal_status = one->status;
    total->adjoint_status = other->status;
    total->rnorm = one->norm;
    total->snorm = other->norm;
    total->bnorm = one->rhs_norm;
    total->cnorm = other->rhs_norm;
    total->b_removed = one->removed;
    total->c_removed = other->removed;
    total->attainable_rtol = larger(one->attainable_rtol, other->attainable_rtol);
    total->doubtful = one->doubtful || other->doubtful;
    total->precond_used = s->setup.pc ? s->setup.info.kind : 0;
    total->nullity = null_space_dimension(&s->null);
    memset(total->ticket, 0, sizeof total->ticket);
}

static int solve(solver *s, int first, int last, arrays given, const krc_options *options,
                 krc_result *result)
{
    const traps saved = traps_hold();
    job j = {.s = s, .first = first, .last = last};
    int status = s ? krci_take_options(&j.asked, options) : KRC_KIT_BAD_HANDLE;
    if (status == KRC_OK)
        status = check_options(s, &j.asked, first != last);
    if (status == KRC_OK && j.asked.transposed) {
        j.first = j.last = !first;
        given.rhs[!first] = given.rhs[first];
        given.answer[!first] = given.answer[first];
    }
    j.asked.plain_transpose = 0;
    if (status == KRC_OK)
        status = check_arrays(&j, &given);
    for (int k = j.first; k <= j.last && status == KRC_OK; k++)
        open_system(&j, k, &given);
    if (status == KRC_OK)
        status = setup_examine(&j);
    if (status == KRC_OK) {
        solve_systems(&j, &given);
        sum_up(&j);
    } else {
        j.total = (krc_result){.status = status,
                               .primal_status = status,
                               .adjoint_status = status,
                               .rnorm = DBL_MAX,
                               .snorm = first == last ? 0 : DBL_MAX};
    }
    if (result)
        *result = j.total;
    traps_restore(&saved);
    return (int)j.total.status;
}

int PUBLIC(krc_solve)(solver *s, const scalar *b, scalar *x, const krc_options *options,
                      krc_result *result)
{
    return solve(s, PRIMAL, PRIMAL, (arrays){{b, NULL}, {x, NULL}}, options, result);
}

int PUBLIC(krc_solve_t)(solver *s, const scalar *c, scalar *t, const krc_options *options,
                        krc_result *result)
{
    return solve(s, ADJOINT, ADJOINT, (arrays){{NULL, c}, {NULL, t}}, options, result);
}

int PUBLIC(krc_solve_pair)(solver *s, const scalar *b, const scalar *c, scalar *x, scalar *t,
                           const krc_options *options, krc_result *result)
{
    return solve(s, PRIMAL, ADJOINT, (arrays){{b, c}, {x, t}}, options, result);
}
