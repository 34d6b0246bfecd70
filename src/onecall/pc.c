/* The life of a preconditioner's handle, and its solves. */
#include "onecall/pc.h"

#include "kernels/traps.h"
#include "kit/matrix/survey.h"

static int check_matrix(const pc_handle *pc, csr *a, bool is_first)
{
    if (!pc || csr_status(a) != KRC_OK)
        return pc ? csr_status(a) : KRC_KIT_BAD_HANDLE;
    const bool has_its_size = csr_nrows(a) == pc->m.nrows && csr_ncols(a) == pc->m.ncols;
    const int status =
        ranks_agree(a->product.ranks, is_first                    ? KRC_OK
                                      : !has_its_size             ? KRC_KIT_OTHER_SIZE
                                      : a->pattern != pc->pattern ? KRC_PC_OTHER_PATTERN
                                                                  : KRC_OK);
    if (status != KRC_OK)
        return status;
    if (pc->chosen.choice.asked.definite && !survey_shape(a)->is_square)
        return KRC_PC_NOT_SQUARE;
    return is_automatic(pc) ? survey_reserve(a) : KRC_OK;
}

/* The matrix that M is made from, with the present values of A. */
static csr *inner_of(const pc_handle *pc, csr *a)
{
    if (pc->lines)
        dense_lines_update(pc->lines, a);
    return pc->lines ? pc->lines->inner : a;
}

/* The new M replaces the old only when it is complete. */
static int replace(pc_handle *pc, const csr *a, preconditioner *m, int status, krc_pc_info *info)
{
    if (status == KRC_OK) {
        preconditioner_free(&pc->m);
        pc->m = *m;
    }
    if (status == KRC_OK && pc->lines)
        dense_lines_complete(pc->lines, a, &pc->m);
    if (info) {
        *info = pc ? pc->m.info : (krc_pc_info){0};
        info->row = status == KRC_PC_STRONGEST ? info->row : m->info.row;
    }
    return status;
}

static int create(pc_handle *pc, preconditioner *m, csr *a)
{
    const krc_pc_options *const asked = &pc->chosen.choice.asked;
    int status = check_matrix(pc, a, true);
    if (status != KRC_OK)
        return status;
    if (!csr_is_finite(a))
        return KRC_CSR_BAD_VALUE;
    const bool may_be_multigrid = is_automatic(pc) || krci_pc_has(asked->kind, PC_MULTIGRID);
    if (may_be_multigrid && !pc->chosen.choice.load.needs_split_m)
        status = dense_lines_create(&pc->lines, a);
    if (status != KRC_OK)
        return status;
    a = pc->lines ? pc->lines->inner : a;
    if (!is_automatic(pc))
        return preconditioner_create(m, a, asked, (known_ordering){0});

    /* The room that is kept has never been touched, so it takes no memory until an update. */
    scalar *const kept = array_new(csr_nrows(a), 3 * sizeof(scalar));
    pc->chosen.room = array_new(csr_nrows(a), 3 * sizeof(scalar));
    status = on_every_rank(a->product.ranks, kept && pc->chosen.room)
                 ? auto_create(&pc->chosen, m, a)
                 : KRC_KIT_NO_MEMORY;
    free(pc->chosen.room);
    pc->chosen.room = kept;
    return status;
}

int agree_on_pc_options(const csr *a, const krc_pc_options *options, int status)
{
    krc_pc_options common = *options;
    common.threads = 0;
    return ranks_agree_on(a ? a->product.ranks : NULL,
                          status == KRC_OK ? krci_pc_check(options) : status,
                          fingerprint(&common, offsetof(krc_pc_options, reserved), 0));
}

int pc_create(pc_handle **pc, csr *a, const krc_pc_options *options, const workload *w,
              krc_pc_info *info)
{
    preconditioner m = {.info = {.row = -1}};
    pc_handle *const made = *pc = calloc(1, sizeof *made);
    if (made)
        made->chosen.choice = (choice_of_m){*options, .load = *w};
    int status = agree_on_pc_options(a, options, made ? KRC_OK : KRC_KIT_NO_MEMORY);
    status = replace(made, a, &m, made && status == KRC_OK ? create(made, &m, a) : status, info);
    if (!made || status != KRC_OK) {
        PUBLIC(krc_pc_free)(made);
        *pc = NULL;
        return status;
    }
    made->pattern = a->pattern;
    made->ranks = ranks_hold(a->product.ranks);
    for (krc_pc_part part = KRC_PC_WHOLE; part <= KRC_PC_M2; part++)
        made->inverse[part - KRC_PC_WHOLE] = inverse_operator(&made->m, part, a);
    if (made->lines)
        dense_lines_wrap(made->lines, made->inverse);
    made->rounded = made->lines ? made->inverse[0] : rounded_inverse(made->inverse[0]);
    return KRC_OK;
}

/* Of M, after an attempt to give it the new values in the memory that it has. */
typedef enum { UNCHANGED, GOOD, WEAKENED, UNSTABLE } verdict;

/* A named kind is the caller's choice, so it is not tested. Nor, then, may it keep a pattern that
 * the old values chose. */
static verdict refactor_in_place(pc_handle *pc, csr *a)
{
    preconditioner *const m = &pc->m;
    const bool by_threshold = krci_pc_has(m->recipe.kind, PC_BY_THRESHOLD);
    if ((by_threshold && !is_automatic(pc)) || !preconditioner_refactor(m, a))
        return UNCHANGED;
    const double defect = is_automatic(pc) ? auto_test(&pc->chosen, m, a) : 0;
    m->info.doubtful = defect > largest_defect(&pc->chosen.choice, m->recipe.kind);
    if (by_threshold && (m->info.doubtful || has_weakened(pc->chosen.defect, defect)))
        return WEAKENED;
    return m->info.doubtful ? UNSTABLE : GOOD;
}

/* By the old recipe, unless that is known to be unstable, and then for auto by a new choice. */
static int create_again(pc_handle *pc, preconditioner *m, csr *a, verdict in_place)
{
    if (!csr_is_finite(a))
        return KRC_CSR_BAD_VALUE;
    if (in_place != UNSTABLE) {
        const int status =
            preconditioner_create(m, a, &pc->m.recipe, (known_ordering){pc->m.ordering, false});
        m->info.strength = pc->m.info.strength;
        if (!is_automatic(pc) ||
            (status == KRC_OK && (pc->chosen.defect = auto_test(&pc->chosen, m, a)) <=
                                     largest_defect(&pc->chosen.choice, m->recipe.kind)))
            return status;
        preconditioner_free(m);
    }
    return auto_choose_again(&pc->chosen, m, a);
}

int pc_refactor(pc_handle *pc, csr *a, krc_pc_info *info)
{
    preconditioner m = {.info = {.row = -1}};
    int status = check_matrix(pc, a, false);
    if (status == KRC_OK && pc->lines && !csr_is_finite(a))
        status = KRC_CSR_BAD_VALUE;
    csr *const inner = status == KRC_OK ? inner_of(pc, a) : NULL;
    if (inner && is_automatic(pc))
        reopen_stages(&pc->chosen.choice);
    const verdict in_place = inner ? refactor_in_place(pc, inner) : UNCHANGED;
    if (inner && in_place != GOOD)
        status = create_again(pc, &m, inner, in_place);
    if (in_place == UNCHANGED || (in_place != GOOD && status == KRC_OK))
        return replace(pc, a, &m, status, info);
    if (pc->lines)
        dense_lines_complete(pc->lines, a, &pc->m);
    if (info) /* doubtful factors are better than none */
        *info = pc->m.info;
    return KRC_OK;
}

int pc_strengthen(pc_handle *pc, csr *a, budget *left, krc_pc_info *info)
{
    preconditioner m = {.info = {.row = -1}};
    int status = check_matrix(pc, a, false);
    if (status == KRC_OK)
        status = !csr_is_finite(a)  ? KRC_CSR_BAD_VALUE
                 : is_automatic(pc) ? auto_strengthen(&pc->chosen, &m, inner_of(pc, a), left)
                                    : KRC_PC_STRONGEST;
    return replace(pc, a, &m, status, info);
}

int pc_return(pc_handle *pc, csr *a, int stage, krc_pc_info *info)
{
    preconditioner m;
    return replace(pc, a, &m, auto_return(&pc->chosen, &m, inner_of(pc, a), stage), info);
}

double pc_price(const pc_handle *pc)
{
    return pc && is_automatic(pc) ? price_of_stage(&pc->chosen.choice, pc->chosen.choice.next)
                                  : INFINITY;
}

/* A caller may have changed wrapped arrays in place, so no fact about them is trusted. */
static traps begin_call(csr *a)
{
    const traps saved = traps_hold();
    if (a && a->product.ranks)
        csr_read_again(a);
    else if (a && a->is_wrapped)
        a->known.groups = 0;
    return saved;
}

static int end_call(traps saved, int status)
{
    traps_restore(&saved);
    return status;
}

/* One solve, to the solvers' usual tolerance. The caller may count on M2 = M1ᴴ for a definite M. */
int PUBLIC(krc_pc_create)(pc_handle **pc, csr *a, const krc_pc_options *options, krc_pc_info *info)
{
    krc_pc_options defaults;
    krc_pc_defaults(&defaults);
    const workload usual = {1e-8, INFINITY, 1, .needs_split_m = options && options->definite};
    if (info)
        *info = (krc_pc_info){.row = -1};
    const traps saved = begin_call(a);
    return end_call(saved, pc ? pc_create(pc, a, options ? options : &defaults, &usual, info)
                              : KRC_NULL_ARGUMENT);
}

int PUBLIC(krc_pc_refactor)(pc_handle *pc, csr *a, krc_pc_info *info)
{
    const traps saved = begin_call(a);
    return end_call(saved, pc_refactor(pc, a, info));
}

int PUBLIC(krc_pc_strengthen)(pc_handle *pc, csr *a, krc_pc_info *info)
{
    const traps saved = begin_call(a);
    budget left = ANY_COST;
    return end_call(saved, pc_strengthen(pc, a, &left, info));
}

void PUBLIC(krc_pc_free)(pc_handle *pc)
{
    if (!pc)
        return;
    preconditioner_free(&pc->m);
    auto_free(&pc->chosen);
    dense_lines_free(pc->lines);
    ranks_release(pc->ranks);
    free(pc);
}

static int solve(const pc_handle *pc, krc_int part, int systems, operands v)
{
    if (!pc)
        return KRC_KIT_BAD_HANDLE;
    if (part < KRC_PC_WHOLE || part > KRC_PC_M2)
        return KRC_PC_BAD_PART;
    const traps saved = traps_hold();
    return end_call(saved, operator_serve(inverse_of(pc, (krc_pc_part)part), systems, v));
}

int PUBLIC(krc_pc_solve)(pc_handle *pc, krc_int part, const scalar *in, scalar *out)
{
    return solve(pc, part, PRIMAL, one_operand(PRIMAL, in, out));
}

int PUBLIC(krc_pc_solve_t)(pc_handle *pc, krc_int part, const scalar *in, scalar *out)
{
    return solve(pc, part, ADJOINT, one_operand(ADJOINT, in, out));
}

int PUBLIC(krc_pc_solve_pair)(pc_handle *pc, const scalar *in, scalar *out, const scalar *in2,
                              scalar *out2)
{
    return solve(pc, KRC_PC_WHOLE, BOTH_SYSTEMS, (operands){{in, in2}, {out, out2}});
}
