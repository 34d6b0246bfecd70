/* The life of the handle, and what the caller may set on it and read from it. */
#include "gradient/gradient.h"
#include "kernels/memory.h"
#include "kernels/traps.h"

/* A flow that was converged as usual gives two or three digits, and the differences give seven. */
static const double GRADIENT_TOL = 1e-5, FLOW_TOL = 1e-2;

/* A row costs up to about six residuals for each unknown that it depends on, so by default a long
 * row does not take n of them. The bounds admit a small mesh, and the widest stencils in 3-D. */
enum { ROW_SHARE = 8, LONGEST_ROW_AT_LEAST = 128, LONGEST_ROW_AT_MOST = 1000 };

typedef struct unknown {
    krc_int cell, field, place;
} unknown;

static int by_cell(const void *left, const void *right)
{
    const unknown *const a = left, *const b = right;
    if (a->cell != b->cell)
        return a->cell < b->cell ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

/* In the order of their cells, neighbours stay together while the probe bisects them. */
static bool list_unknowns(layout *is, const krc_int *field, const krc_int *cell)
{
    unknown *const list = array_new(is->places, sizeof *list);
    for (size_t i = 0; list && i < is->places; i++)
        if (field[i] != 0)
            list[is->n++] = (unknown){cell[i], field[i], (krc_int)i};
    is->place = list ? array_new(3 * is->n, sizeof *is->place) : NULL;
    if (is->place) {
        is->field = is->place + is->n;
        is->cell = is->field + is->n;
        qsort(list, is->n, sizeof *list, by_cell);
        for (size_t j = 0; j < is->n; j++) {
            is->place[j] = list[j].place;
            is->field[j] = list[j].field;
            is->cell[j] = list[j].cell;
        }
    }
    free(list);
    return is->place;
}

/* The kit judges them, on a matrix without entries. */
static int check_fields(const layout *is)
{
    const krc_int n = (krc_int)is->n;
    krc_csr_d *empty;
    int status = krc_csr_assemble_d(&empty, n, n, 0, 0, NULL, NULL, NULL);
    if (status == KRC_OK)
        status = krc_csr_set_fields_d(empty, is->field, is->cell);
    krc_csr_free_d(empty);
    return status;
}

/* All vectors of a fixed length share one allocation. */
static bool allocate_vectors(gradient *s)
{
    const layout *const is = &s->is;
    const struct {
        double **vector;
        size_t length;
    } list[] = {{&s->is.psize, is->np},         {&s->f.given_q, is->places},
                {&s->f.given_p, is->np},        {&s->f.centre, is->variables},
                {&s->f.move, is->variables},    {&s->f.asked, is->variables},
                {&s->f.base, is->rows},         {&s->f.up, is->rows},
                {&s->f.down, is->rows},         {&s->scale.of_variable, is->variables},
                {&s->scale.response, is->rows}, {&s->a.roughness, is->rows},
                {&s->a.size, is->rows},         {&s->a.product, is->rows},
                {&s->solved.rhs, is->n},        {&s->solved.t, is->nj * is->n},
                {&s->solved.reach, is->nj},     {&s->solved.x, is->variables},
                {&s->solved.newton, is->n},     {&s->found.grad, is->nj * is->np}};
    const size_t count = sizeof list / sizeof *list;
    size_t total = 0;
    for (size_t k = 0; k < count; k++)
        total += list[k].length;
    double *next = s->vectors = array_zeroed(total, sizeof *next);
    for (size_t k = 0; next && k < count; next += list[k++].length)
        *list[k].vector = next;
    s->found.output = array_zeroed(is->nj, sizeof *s->found.output);
    s->level.region = array_new(is->n, sizeof *s->level.region);
    s->a.is_lacking = array_new(is->rows, sizeof *s->a.is_lacking);
    return s->vectors && s->found.output && s->level.region && s->a.is_lacking;
}

static int fill_handle(gradient *s, const krc_int *field, const krc_int *cell, const double *psize)
{
    layout *const is = &s->is;
    if ((is->places > 0 && (!field || !cell)) || (is->np > 0 && !psize))
        return KRC_NULL_ARGUMENT;
    if (((double)is->places + (double)is->np) * ((double)is->nj + 1) >= (double)KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    if (!list_unknowns(is, field, cell))
        return KRC_KIT_NO_MEMORY;
    is->variables = is->n + is->np;
    is->rows = is->n + is->nj * is->places;
    if (!allocate_vectors(s))
        return KRC_KIT_NO_MEMORY;
    for (size_t m = 0; m < is->np; m++) {
        is->psize[m] = psize[m];
        if (!isfinite(psize[m]) || psize[m] <= 0)
            return KRC_BAD_PSIZE;
    }
    krc_gradient_set_limits(s, 0, 0, 0);
    return check_fields(is);
}

int krc_gradient_create(gradient **g, krc_int n, const krc_int *field, const krc_int *cell,
                        krc_int nj, krc_int np, const double *psize)
{
    if (!g)
        return KRC_NULL_ARGUMENT;
    *g = NULL;
    if (n < 0 || nj < 0 || np < 0)
        return n < 0 ? KRC_BAD_N : KRC_CSR_BAD_SIZE;
    gradient *const s = calloc(1, sizeof *s);
    if (!s)
        return KRC_KIT_NO_MEMORY;
    s->is = (layout){.places = (size_t)n, .nj = (size_t)nj, .np = (size_t)np};
    const traps saved = traps_hold();
    const int status = fill_handle(s, field, cell, psize);
    traps_restore(&saved);
    if (status == KRC_OK)
        *g = s;
    else
        krc_gradient_free(s);
    return status;
}

int krc_gradient_set_limits(gradient *g, double gradient_tol, double flow_tol, krc_int longest_row)
{
    if (!g)
        return KRC_KIT_BAD_HANDLE;
    if (!isfinite(gradient_tol) || gradient_tol < 0 || !isfinite(flow_tol) || flow_tol < 0)
        return KRC_BAD_GRADIENT_TOL;
    if (longest_row < 0)
        return KRC_BAD_LONGEST_ROW;
    const size_t share = g->is.n / ROW_SHARE;
    g->is.gradient_tol = gradient_tol > 0 ? gradient_tol : GRADIENT_TOL;
    g->is.flow_tol = flow_tol > 0 ? flow_tol : FLOW_TOL;
    g->is.longest_row = longest_row > 0                ? (size_t)longest_row
                        : share < LONGEST_ROW_AT_LEAST ? LONGEST_ROW_AT_LEAST
                        : share > LONGEST_ROW_AT_MOST  ? LONGEST_ROW_AT_MOST
                                                       : share;
    return KRC_OK;
}

static int check_output(const gradient *g, krc_int k)
{
    return !g                               ? KRC_KIT_BAD_HANDLE
           : k < 0 || (size_t)k >= g->is.nj ? KRC_BAD_OUTPUT
           : g->found.is_complete           ? KRC_OK
                                            : KRC_NOT_COMPUTED;
}

int krc_gradient_adjoint(const gradient *g, krc_int k, double *t)
{
    const int status = t ? check_output(g, k) : KRC_NULL_ARGUMENT;
    if (status != KRC_OK)
        return status;
    memset(t, 0, g->is.places * sizeof *t);
    for (size_t j = 0; j < g->is.n; j++)
        t[g->is.place[j]] = g->solved.t[(size_t)k * g->is.n + j];
    return KRC_OK;
}

int krc_gradient_output(const gradient *g, krc_int k, double *value, double *correction,
                        double *error)
{
    const int status = check_output(g, k);
    if (status == KRC_OK && value)
        *value = g->found.output[k].value;
    if (status == KRC_OK && correction)
        *correction = g->found.output[k].correction;
    if (status == KRC_OK && error)
        *error = g->found.is_checked ? total_error(g->found.output[k].error) : DBL_MAX;
    return status;
}

int krc_gradient_jacobian(const gradient *g, krc_csr_d **a)
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    return !g ? KRC_KIT_BAD_HANDLE : g->a.is_complete ? krci_jacobian_copy(g, a) : KRC_NOT_COMPUTED;
}

void krc_gradient_free(gradient *g)
{
    if (!g)
        return;
    krci_probe_free(&g->probe);
    krci_systems_forget(&g->solved);
    krci_jacobian_forget(&g->a);
    free(g->is.place);
    free(g->vectors);
    free(g->found.output);
    free(g->level.region);
    free(g->a.is_lacking);
    free(g);
}
