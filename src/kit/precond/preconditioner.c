#include "kit/precond/preconditioner.h"

#include "kit/matrix/survey.h"

static int create_identity(preconditioner *m, const csr *a, known_ordering earlier)
{
    (void)m, (void)a, (void)earlier;
    return KRC_OK;
}

#define KIND(name, operations, traits, drop, summary) extern OPERATIONS(operations);
#include "kit/precond/kinds.def" /* NOLINT(readability-redundant-declaration) */
#undef KIND

OPERATIONS(identity) = {create_identity, NULL, apply_identity, free};

static const pc_operations *const table[] = {
#define KIND(name, operations, traits, drop, summary) &TYPED(operations##_operations),
#include "kit/precond/kinds.def"
};

double most_entries_of(csr *a, const krc_pc_options *options)
{
    const double entries = fmax(survey_shape(a)->entries, survey_shape(a)->rows);
    return options->max_fill == KRC_AUTO ? usual_most_entries(entries)
                                         : options->max_fill * entries;
}

static krc_side side_for(const preconditioner *m)
{
    if (krci_pc_has(m->recipe.kind, PC_IDENTITY))
        return KRC_NONE;
    return m->recipe.definite ? KRC_SYMMETRIC : m->nrows < m->ncols ? KRC_LEFT : KRC_RIGHT;
}

/* Makes all that a choice may rest on the same on every rank. */
static void sum_up(preconditioner *m, csr *a)
{
    double sum[] = {(double)m->info.entries, (double)m->info.repaired, !m->is_known_stable};
    ranks_reduce(a->product.ranks, BY_SUM, sum, 3);
    m->info.fill = sum[0] / fmax(survey_shape(a)->entries, 1);
    m->info.repaired = (int64_t)sum[1];
    m->is_known_stable = sum[2] == 0;
    m->info.shift = ranks_max(a->product.ranks, m->info.shift);
}

int preconditioner_create_within(preconditioner *m, csr *a, const krc_pc_options *recipe,
                                 known_ordering earlier, allowance *allowed)
{
    const ranks *const all = a->product.ranks;
    const double most_entries = most_entries_of(a, recipe);
    allowed->entries = fmin(allowed->entries, most_entries);
    allowance own = share_of_allowance(allowed, own_share(a));
    *m = (preconditioner){table[recipe->kind - KRC_PC_AUTO],
                          *recipe,
                          own.entries,
                          &own,
                          csr_nrows(a),
                          .ncols = csr_ncols(a)};
    const krc_pc_options *const o = &m->recipe;
    krci_pc_resolve(&m->recipe, (krc_int)ranks_max(all, (double)a->rows.block));
    m->info = (krc_pc_info){.kind = o->kind,
                            .side = side_for(m),
                            .row = -1,
                            .block = o->block,
                            .equilibrated = o->equilibrate,
                            .matched = o->match,
                            .order = o->order,
                            .drop = o->drop};
    int status = ranks_agree(all, m->nrows != m->ncols && !krci_pc_has(o->kind, PC_ANY_SHAPE)
                                      ? KRC_PC_NOT_SQUARE
                                  : m->nrows % o->block != 0 ? KRC_CSR_BAD_BLOCK
                                                             : KRC_OK);
    if (status == KRC_OK)
        status = ranks_agree(all, m->operations->create(m, a, earlier));
    settle_shares(allowed, &own, own_share(a), all);
    m->most_entries = most_entries * own_share(a);
    m->allowed = NULL;
    if (status == KRC_OK)
        sum_up(m, a);
    else
        preconditioner_free(m);
    return status;
}

bool preconditioner_refactor(preconditioner *m, csr *a)
{
    if (!on_every_rank(a->product.ranks, m->operations->refactor && m->operations->refactor(m, a)))
        return false;
    sum_up(m, a);
    return true;
}

void preconditioner_free(preconditioner *m)
{
    if (m->state)
        m->operations->release(m->state);
    *m = (preconditioner){.info = {.row = m->info.row}};
}

#define INVERSE_OF(part)                                                                           \
    static void invert_##part(const linear_operator *self, operands v)                             \
    {                                                                                              \
        const preconditioner *const m = self->data;                                                \
        m->operations->apply(m, part, v);                                                          \
    }
INVERSE_OF(KRC_PC_WHOLE)
INVERSE_OF(KRC_PC_M1)
INVERSE_OF(KRC_PC_M2)

static void invert_with_rounding(const linear_operator *self, operands v)
{
    preconditioner m = *(const preconditioner *)self->data;
    m.may_round = true;
    m.operations->apply(&m, KRC_PC_WHOLE, v);
}

linear_operator rounded_inverse(linear_operator whole)
{
    whole.apply = invert_with_rounding;
    return whole;
}

linear_operator inverse_operator(preconditioner *m, krc_pc_part part, const csr *a)
{
    const int k = order_of_part(m, part) == m->nrows ? PRIMAL : ADJOINT;
    const double order = a->product.global_length[k];
    return (linear_operator){part == KRC_PC_WHOLE ? invert_KRC_PC_WHOLE
                             : part == KRC_PC_M1  ? invert_KRC_PC_M1
                                                  : invert_KRC_PC_M2,
                             m,
                             {a->product.length[k], a->product.length[k]},
                             {order, order},
                             a->product.ranks};
}
