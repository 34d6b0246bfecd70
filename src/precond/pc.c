/* The life of a preconditioner's handle. */
#include "precond/pc.h"
#include "kernels/traps.h"
#include "precond/workload.h"

typedef enum { CREATE, REFACTOR, STRENGTHEN } errand;

/* Factors this large leave so much freed memory behind that it is worth handing back. */
enum { HEAVY_ENTRIES = 1 << 21 };

static int check_matrix(const preconditioner *pc, const csr *a, errand what)
{
    if (!pc || !a)
        return KRC_KIT_BAD_HANDLE;
    if (what != CREATE && (csr_nrows(a) != pc->m.nrows || csr_ncols(a) != pc->m.ncols))
        return KRC_KIT_OTHER_SIZE;
    if (what != CREATE && a->pattern != pc->pattern)
        return KRC_PC_OTHER_PATTERN;
    if (pc->asked.definite && csr_nrows(a) != csr_ncols(a))
        return KRC_PC_NOT_SQUARE;
    return all_finite(a->rows.value, sparse_entries(&a->rows)) ? KRC_OK : KRC_CSR_BAD_VALUE;
}

static int build(factors *m, const preconditioner *pc, csr *a, errand what)
{
    const bool automatic = pc->asked.kind == KRC_PC_AUTO;
    if (what == CREATE)
        return automatic ? factors_choose(m, a, &pc->asked, 0)
                         : factors_build(m, a, &pc->asked, NULL);
    if (what == STRENGTHEN)
        return automatic ? factors_choose(m, a, &pc->asked, pc->m.info.strength + 1)
                         : KRC_PC_STRONGEST;
    return automatic ? factors_choose_again(m, a, &pc->asked, &pc->m)
                     : factors_build(m, a, &pc->m.recipe, &pc->m);
}

/* The new factors replace the old only when they are complete. */
static int renew(preconditioner *pc, csr *a, errand what, krc_pc_info *info)
{
    const traps saved = traps_hold();
    factors m = {.info = {.row = -1}};
    int status = check_matrix(pc, a, what);
    if (status == KRC_OK)
        status = build(&m, pc, a, what);
    if (status == KRC_OK) {
        factors_free(&pc->m);
        pc->m = m;
        pc->pattern = a->pattern;
    }
    if (m.info.entries > HEAVY_ENTRIES)
        krci_return_memory();
    if (info) {
        *info = pc ? pc->m.info : m.info;
        if (status != KRC_PC_STRONGEST)
            info->row = m.info.row;
    }
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_pc_create)(preconditioner **pc, csr *a, const krc_pc_options *options,
                          krc_pc_info *info)
{
    if (info)
        *info = (krc_pc_info){.row = -1};
    if (!pc)
        return KRC_NULL_ARGUMENT;
    *pc = calloc(1, sizeof **pc);
    if (!*pc)
        return KRC_KIT_NO_MEMORY;
    if (options)
        (*pc)->asked = *options;
    else
        krc_pc_defaults(&(*pc)->asked);

    int status = krci_pc_check(&(*pc)->asked);
    if (status == KRC_OK)
        status = renew(*pc, a, CREATE, info);
    if (status != KRC_OK) {
        free(*pc);
        *pc = NULL;
    }
    return status;
}

int PUBLIC(krc_pc_refactor)(preconditioner *pc, csr *a, krc_pc_info *info)
{
    return renew(pc, a, REFACTOR, info);
}

int PUBLIC(krc_pc_strengthen)(preconditioner *pc, csr *a, krc_pc_info *info)
{
    return renew(pc, a, STRENGTHEN, info);
}

void PUBLIC(krc_pc_free)(preconditioner *pc)
{
    if (pc)
        factors_free(&pc->m);
    free(pc);
}

int pc_create_for(preconditioner **pc, csr *a, const krc_pc_options *options, const workload *w,
                  krc_pc_info *info)
{
    const int status = PUBLIC(krc_pc_create)(pc, a, options, info);
    if (status == KRC_OK)
        pc_set_workload(*pc, w);
    return status;
}

void pc_set_workload(preconditioner *pc, const workload *w)
{
    pc->work = *w;
}

double pc_break_even_steps(const preconditioner *pc)
{
    const bool is_complete = krci_pc_has(pc->m.info.kind, BY_THRESHOLD) && pc->m.info.drop == 0;
    if (pc->asked.kind != KRC_PC_AUTO || is_complete)
        return INFINITY;
    return 100 + 2 * cbrt((double)pc->m.ncols);
}
