/* The linear systems, by the one call: Aᵀt = c for each output, and a few with A for the check. */
#include "gradient/gradient.h"
#include "kernels/memory.h"

/* A system, and the side of A whose factors scale its right-hand side. */
enum { PRIMAL, ADJOINT };

/* The differences in A have about this error. */
static const double ADJOINT_RTOL = 1e-9;

/* The check errs by the product of this with the adjoint's error. */
static const double PRIMAL_RTOL = 1e-4;

/* A solve that rounding has stopped below this residual is left for the check to judge. */
static const double USABLE_RTOL = 1e-6;

/* A greater part of a right-hand side in the null space is no error of the differences or solves.
 */
static const double INCOMPATIBLE = 3e-4;

/* The parameters' move, as a fraction of their scales. */
static const double ALPHA_STEP = 1e-6;

void krci_systems_forget(systems *solved)
{
    krc_solver_free_d(solved->solver);
    krc_csr_free_d(solved->matrix);
    free(solved->start);
    free(solved->column);
    free(solved->value);
    solved->solver = NULL;
    solved->matrix = NULL;
    solved->start = solved->column = NULL;
    solved->value = NULL;
}

/* Each field's unknowns and equations get a size near 1, whatever the caller's units. */
static void choose_factors(gradient *s)
{
    double response[FIELDS] = {0}, count[FIELDS] = {0};
    for (size_t i = 0; i < s->is.n; i++) {
        response[scale_class(s, i)] += s->scale.response[i];
        count[scale_class(s, i)]++;
    }
    for (int k = 0; k < FIELDS; k++) {
        s->solved.factor[PRIMAL][k] = response[k] > 0 ? PROBE_STEP * count[k] / response[k] : 1;
        s->solved.factor[ADJOINT][k] = s->scale.of_field[k];
    }
}

static double factor_of(const gradient *s, int side, size_t j)
{
    return s->solved.factor[side][scale_class(s, j)];
}

/* Stores A by rows. */
static void fill_matrix(gradient *s)
{
    const pattern *const p = &s->a.entries;
    const size_t n = s->is.n;
    krc_int *const start = memset(s->solved.start, 0, (n + 2) * sizeof *start);
    for (size_t e = 0; e < p->start[n]; e++)
        if ((size_t)p->row[e] < n)
            start[p->row[e] + 2]++;
    for (size_t i = 0; i < n; i++)
        start[i + 2] += start[i + 1];
    for (size_t j = 0; j < n; j++)
        for (size_t e = p->start[j]; is_equation(s, j, e); e++) {
            const size_t i = (size_t)p->row[e];
            const krc_int at = start[i + 1]++;
            s->solved.column[at] = (krc_int)j;
            s->solved.value[at] =
                factor_of(s, PRIMAL, i) * s->a.value[e] * factor_of(s, ADJOINT, j);
        }
}

static int create_solver(gradient *s)
{
    systems *const solved = &s->solved;
    const size_t entries = s->a.entries.start[s->is.n];
    const krc_int n = (krc_int)s->is.n;
    if (entries > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    krci_systems_forget(solved);
    solved->start = array_new(s->is.n + 2, sizeof *solved->start);
    solved->column = array_new(entries, sizeof *solved->column);
    solved->value = array_new(entries, sizeof *solved->value);
    if (!solved->start || !solved->column || !solved->value)
        return KRC_KIT_NO_MEMORY;
    choose_factors(s);
    fill_matrix(s);
    int status =
        krc_csr_wrap_d(&solved->matrix, n, n, 0, solved->start, solved->column, solved->value);
    if (status == KRC_OK)
        status = krc_csr_set_fields_d(solved->matrix, s->is.field, s->is.cell);
    return status == KRC_OK ? krc_solver_create_d(&solved->solver, solved->matrix, NULL) : status;
}

static flow load_matrix(gradient *s)
{
    systems *const solved = &s->solved;
    if (solved->solver) {
        choose_factors(s);
        fill_matrix(s);
    }
    int status =
        solved->solver ? krc_csr_update_d(solved->matrix, solved->value) : create_solver(s);
    if (status == KRC_OK)
        status = krci_declare_free_levels(s, solved->solver);
    return status == KRC_OK ? PROCEED : krci_fail(s, status);
}

/* Solves with the right-hand side in solved.rhs, which it scales. */
static krc_result solve(gradient *s, int side, double *answer)
{
    double *const rhs = s->solved.rhs;
    krc_options options = s->options;
    if (side == PRIMAL) {
        options.rtol = PRIMAL_RTOL;
        options.atol = 0;
        options.guess = 0;
    } else if (options.rtol == KRC_AUTO) {
        options.rtol = ADJOINT_RTOL;
    }
    for (size_t j = 0; j < s->is.n; j++) {
        rhs[j] *= factor_of(s, side, j);
        answer[j] /= factor_of(s, !side, j);
    }
    krc_result result;
    (side == PRIMAL ? krc_solve_d : krc_solve_t_d)(s->solved.solver, rhs, answer, &options,
                                                   &result);
    for (size_t j = 0; j < s->is.n; j++)
        answer[j] *= factor_of(s, !side, j);

    s->result.iters += result.iters;
    s->result.precond_used = result.precond_used;
    if (result.status > 0 && result.rnorm <= USABLE_RTOL * result.bnorm)
        result.status = KRC_CONVERGED;
    return result;
}

/* incompatible is the status for a system without a solution. */
static flow judge(gradient *s, krc_result result, int incompatible)
{
    const bool has_no_solution =
        result.status == KRC_INCONSISTENT ||
        (result.status == KRC_CONVERGED && result.b_removed > INCOMPATIBLE);
    const int status = has_no_solution ? incompatible : (int)result.status;
    return status == KRC_CONVERGED ? PROCEED : krci_fail(s, status);
}

static flow solve_adjoint(gradient *s, size_t k)
{
    const pattern *const p = &s->a.entries;
    const size_t n = s->is.n, first = n + k * s->is.places;
    double *const c = memset(s->solved.rhs, 0, n * sizeof *c);
    s->solved.reach[k] = 0;
    for (size_t j = 0; j < n; j++) {
        for (size_t e = p->start[j + 1]; e-- > p->start[j] && (size_t)p->row[e] >= first;)
            c[j] += (size_t)p->row[e] < first + s->is.places ? s->a.value[e] : 0;
        s->solved.reach[k] += fabs(c[j]) * s->scale.of_variable[j];
    }
    if (judge(s, solve(s, ADJOINT, s->solved.t + k * n), KRC_OUTPUT_NOT_UNIQUE) == PROCEED)
        return PROCEED;
    s->result.fault_output = (int64_t)k;
    return FAILED;
}

/* A x = −∂R/∂α for a random change α of the parameters. Without any, x is just a smooth field,
 * along which J − tᵀR must be stationary. */
flow krci_find_direction(gradient *s)
{
    const size_t n = s->is.n;
    double *const x = s->solved.x;
    RESUMABLE (s) {
        for (size_t j = 0; j < n; j++)
            x[j] = s->scale.of_variable[j] + s->f.centre[j] / 2;
        if (s->is.np == 0)
            return PROCEED;
        move_at_random(s, n, s->is.variables, ALPHA_STEP);
        AWAIT(krci_evaluate_both_ways(s, 1));
        memcpy(x, s->f.move, s->is.variables * sizeof *x);
        krci_clear_move(s);
        for (size_t i = 0; i < n; i++)
            s->solved.rhs[i] = (s->f.down[i] - s->f.up[i]) / 2;
        AWAIT(krci_test_for_state(s)); /* a coefficient may lag behind its parameter */
    }
    return judge(s, solve(s, PRIMAL, x), KRC_UNBALANCED);
}

/* The part of R that no flow can remove is left out. */
flow krci_find_newton_step(gradient *s)
{
    for (size_t i = 0; i < s->is.n; i++)
        s->solved.rhs[i] = -s->f.base[i];
    return judge(s, solve(s, PRIMAL, s->solved.newton), KRC_CONVERGED);
}

flow krci_solve_adjoints(gradient *s)
{
    flow outcome = load_matrix(s);
    for (size_t k = 0; k < s->is.nj && outcome == PROCEED; k++)
        outcome = solve_adjoint(s, k);
    return outcome;
}
