/* The life of the handle, and what the caller may set on it. */
#include "kernels/traps.h"
#include "onecall/steps.h"

static bool allocate_vectors(scalar **v, size_t count, size_t n)
{
    bool all = true;
    for (size_t k = 0; k < count; k++)
        all &= (v[k] = array_new(n, sizeof **v)) != NULL;
    return all;
}

static void free_vectors(scalar **v, size_t count)
{
    for (size_t k = 0; k < count; k++)
        free(v[k]);
}

static int allocate_parts(solver *s)
{
    krc_csr_info info;
    PUBLIC(krc_csr_describe)(s->a, &info);
    const size_t n = (size_t)(info.nrows > info.ncols ? info.nrows : info.ncols);
    const bool has_ring = survey_shape(s->a)->is_square && info.length != info.nrows;
    s->length = (size_t)info.length;
    s->weight = array_new(n, sizeof *s->weight);
    const bool enough =
        s->weight && allocate_vectors(s->scratch, 4, n) && allocate_vectors(s->idle, 2, n) &&
        (!has_ring ||
         (allocate_vectors(s->inner_rhs, 2, n) && allocate_vectors(s->inner_answer, 2, n)));
    const int status = enough ? null_space_create(&s->null, s->a, s->scratch) : KRC_KIT_NO_MEMORY;
    return ranks_agree(s->a->product.ranks, status) == KRC_OK ? survey_reserve(s->a)
                                                              : KRC_KIT_NO_MEMORY;
}

int PUBLIC(krc_solver_create)(solver **s, csr *a, const krc_pc_options *options)
{
    if (!s)
        return KRC_NULL_ARGUMENT;
    *s = NULL;
    if (csr_status(a) != KRC_OK)
        return csr_status(a);
    krc_pc_options asked;
    if (options)
        asked = *options;
    else
        krc_pc_defaults(&asked);
    solver *const made = calloc(1, sizeof *made);
    int status = agree_on_pc_options(a, &asked, made ? KRC_OK : KRC_KIT_NO_MEMORY);
    if (!made || status != KRC_OK) {
        free(made);
        return status;
    }
    *made = (solver){a, a->is_joined, .asked = asked};
    setup_forget(made);

    status = allocate_parts(made);
    if (status == KRC_OK)
        *s = made;
    else
        PUBLIC(krc_solver_free)(made);
    return status;
}

int PUBLIC(krc_solver_update)(solver *s)
{
    if (solver_status(s) != KRC_OK)
        return solver_status(s);
    const traps saved = traps_hold();
    const double began = seconds_now();
    const int status = setup_update(s);
    s->listener.set_up += seconds_now() - began;
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_solver_set_method)(solver *s, const char *name)
{
    if (!s)
        return KRC_KIT_BAD_HANDLE;
    const krc_method *method = krc_method_named(name);
    if (name && strcmp(name, SADDLE_SOLVER->name) == 0)
        method = SADDLE_SOLVER;
    if (name && strcmp(name, FUNCTIONAL_SOLVER->name) == 0)
        method = FUNCTIONAL_SOLVER;
    if (!method && name && strcmp(name, "auto") != 0)
        return KRC_UNKNOWN_METHOD;
    s->named = method;
    return KRC_OK;
}

int PUBLIC(krc_solver_set_approximation)(solver *s, csr *approximation)
{
    if (!s)
        return KRC_KIT_BAD_HANDLE;
    const csr *const m = approximation ? approximation : s->a;
    const int status = ranks_agree_on(
        s->a->product.ranks,
        csr_nrows(m) != csr_nrows(s->a) || csr_ncols(m) != csr_ncols(s->a) ? KRC_KIT_OTHER_SIZE
        : rank_count(m->product.ranks) != rank_count(s->a->product.ranks)  ? KRC_CSR_NOT_JOINED
                                                                           : KRC_OK,
        m == s->a);
    if (status != KRC_OK)
        return status;
    s->approximation = approximation == s->a ? NULL : approximation;
    setup_forget(s);
    return KRC_OK;
}

/* The unknowns of count arrays of the caller's, or NULL without memory. */
static scalar *gathered(const solver *s, krc_int count, const scalar *given)
{
    const size_t n = s->a->product.length[PRIMAL];
    scalar *const copy = array_new((size_t)count, (n + 1) * sizeof *copy);
    for (size_t m = 0; copy && n > 0 && m < (size_t)count; m++)
        PUBLIC(krc_csr_gather)(s->a, given + m * s->length, copy + m * n);
    return copy;
}

int PUBLIC(krc_solver_set_null_space)(solver *s, krc_int count, const scalar *right,
                                      const scalar *left)
{
    if (!s)
        return KRC_KIT_BAD_HANDLE;
    const facts *const f = survey_shape(s->a);
    const bool has_vectors = count != 0 && count != KRC_AUTO;
    int status = !has_vectors                                            ? KRC_OK
                 : count < 0 || (double)count > f->rows || !f->is_square ? KRC_BAD_NULL_SPACE
                 : !right && csr_nrows(s->a) > 0                         ? KRC_NULL_ARGUMENT
                                                                         : KRC_OK;
    scalar *copy[2] = {NULL, NULL};
    for (int k = PRIMAL; k <= ADJOINT && has_vectors && status == KRC_OK; k++)
        if (!(copy[k] = gathered(s, count, k == ADJOINT && left ? left : right)))
            status = KRC_KIT_NO_MEMORY;
    if ((status = ranks_agree_on(s->a->product.ranks, status, (double)count)) != KRC_OK) {
        free_vectors(copy, 2);
        return status;
    }
    const traps saved = traps_hold();
    status = null_space_declare(&s->null, count, copy[PRIMAL], copy[ADJOINT]);
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_solver_set_observer)(solver *s, krc_observer *observer, void *context)
{
    if (!s)
        return KRC_KIT_BAD_HANDLE;
    s->listener.observer = observer;
    s->listener.context = context;
    return KRC_OK;
}

int PUBLIC(krc_solver_describe)(const solver *s, krc_pc_info *info)
{
    if (!info)
        return KRC_NULL_ARGUMENT;
    *info = s && s->setup.pc ? s->setup.info : (krc_pc_info){.row = s ? s->setup.info.row : -1};
    if (s && s->setup.pc && s->setup.blocks)
        saddle_describe(s->setup.blocks, info);
    return s ? KRC_OK : KRC_KIT_BAD_HANDLE;
}

int PUBLIC(krc_solver_report)(const solver *s, char *text, size_t size)
{
    if (!text)
        return KRC_NULL_ARGUMENT;
    const traps saved = traps_hold();
    describe_call(s ? &s->last : &(report){.result = {.status = KRC_KIT_BAD_HANDLE}}, text, size);
    traps_restore(&saved);
    return s ? KRC_OK : KRC_KIT_BAD_HANDLE;
}

void PUBLIC(krc_solver_free)(solver *s)
{
    if (!s)
        return;
    setup_free(s);
    null_space_free(&s->null);
    free(s->space.work);
    free_vectors(s->scratch, 4);
    free_vectors(s->idle, 2);
    free_vectors(s->inner_rhs, 2);
    free_vectors(s->inner_answer, 2);
    free(s->weight);
    free(s);
}
