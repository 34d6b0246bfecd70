#include "krylov/driver/arguments.h"

#include "kernels/cpu.h"
#include "kernels/memory.h"
#include "krylov/core/null_space.h"
#include "krylov/core/options.h"

static krc_status check_traits(const call *args, const krc_options *o)
{
    const unsigned traits = args->method->traits;
    const size_t n = args->n;
    const unsigned side = trait_of_side(o->precond);
    const bool rectangular = o->nrows != KRC_AUTO && (size_t)o->nrows != n;
    const struct {
        bool is_set;
        unsigned needs;
        krc_status otherwise;
    } uses[] = {
        {side != 0, side, KRC_BAD_PRECOND},
        {rectangular, RECTANGULAR, KRC_BAD_NROWS},
        {traits & IN_BLOCKS && (uint64_t)o->first_block > n, 0, KRC_BAD_FIRST_BLOCK},
        {o->dot_test == 1, USES_TRANSPOSE, KRC_BAD_DOT_TEST},
        {o->process != KRC_AUTO, TAKES_PROCESS, KRC_BAD_PROCESS},
        {o->max_block != KRC_AUTO, TAKES_BLOCKS, KRC_BAD_MAX_BLOCK},
        {o->weighted != 0, TAKES_BLOCKS, KRC_BAD_WEIGHTED},
        {o->own_point != 0, TAKES_LQ_POINT, KRC_BAD_OWN_POINT},
        {o->delay != 0, TAKES_LQ_POINT, KRC_BAD_DELAY},
        {o->rule != KRC_AUTO, TAKES_RULE, KRC_BAD_RULE},
        {o->sigma_min != 0 || o->sigma_max != 0, TAKES_RULE, KRC_BAD_SIGMA},
        {o->forward != KRC_AUTO, TAKES_FORWARD, KRC_BAD_FORWARD},
        {o->keep != KRC_AUTO, TAKES_KEEP, KRC_BAD_KEEP},
        {o->both_ways != 0, TAKES_KEEP, KRC_BAD_BOTH_WAYS},
        {o->null_space != KRC_NONE && (rectangular || answer_count(args) == 0), 0,
         KRC_BAD_NULL_SPACE},
        {o->transposed != 0 && args->systems == 2, 0, KRC_BAD_TRANSPOSED},
        {o->plain_transpose != 0 && traits & IN_BLOCKS, 0, KRC_BAD_PLAIN_TRANSPOSE},

        {o->gram_schmidt != KRC_AUTO, TAKES_GRAM_SCHMIDT, KRC_BAD_GRAM_SCHMIDT},
    };
    for (size_t k = 0; k < sizeof uses / sizeof *uses; k++)
        if (uses[k].is_set && !(traits & uses[k].needs))
            return uses[k].otherwise;
    /* One M cannot serve the rows and the columns of a rectangular A. */
    return rectangular && o->precond == KRC_SYMMETRIC ? KRC_BAD_PRECOND : KRC_OK;
}

krc_status check_tolerances(const call *args, const krc_options *given)
{
    if (given->jtol != 0 && args->systems == 1)
        return KRC_BAD_JTOL;
    if (given->reduction != 0 && answer_count(args) == 0)
        return KRC_BAD_REDUCTION;
    const krc_status status = krci_check_limits(given);
    const bool lacks_t = given->adjoint_rtol != KRC_AUTO && answer_count(args) < 2;
    return status == KRC_OK && lacks_t ? KRC_BAD_ADJOINT_RTOL : status;
}

void copy_limits(krc_options *to, const krc_options *given)
{
    to->rtol = given->rtol;
    to->adjoint_rtol = given->adjoint_rtol;
    to->atol = given->atol;
    to->reduction = given->reduction;
    to->etol = given->etol;
    to->jtol = given->jtol;
    to->maxit = given->maxit;
    to->monitor_every = given->monitor_every;
}

/* A square system keeps its side. The M of a rectangular one fits only the columns of A or only its
 * rows, so it changes sides. A matrix that is given in blocks is Hermitian. */
static void adapt_to_transpose(solve *s)
{
    krc_options *const o = &s->options;
    if (o->nrows != KRC_AUTO && has_trait(s, RECTANGULAR) &&
        (o->precond == KRC_LEFT || o->precond == KRC_RIGHT))
        o->precond = o->precond == KRC_LEFT ? KRC_RIGHT : KRC_LEFT;
    if (has_trait(s, IN_BLOCKS))
        o->transposed = 0;
}

static krc_status lay_out(solve *s, const needs *need, layout *places)
{
    const call *const args = s->call;
    const int64_t rows = s->options.nrows;
    const size_t m = rows == KRC_AUTO ? args->n : (size_t)rows;
    s->length[COLUMNS] = s->options.transposed ? m : args->n;
    s->length[ROWS] = s->options.transposed ? args->n : m;
    s->stride = m > args->n ? m : args->n;

    /* The last place among the sums is the fault's. */
    places->first_small = STATE_SCALARS + MAX_QUEUED + need->sums + 1;
    s->first_vector = places->first_small + need->scalars;
    if (s->first_vector < HEAD_SCALARS)
        s->first_vector = HEAD_SCALARS;

    s->scratch[0] = take_vector(s, COLUMNS);
    s->scratch[1] = take_vector(s, COLUMNS);
    take_vectors(s, COLUMNS, 2 * (size_t)answer_count(args));
    s->spare = correction_of(PRIMAL);
    if (answer_count(args) == 0 && s->options.own_dots)
        s->spare = take_vector(s, COLUMNS);
    null_space_take_vectors(s);
    places->first_slot = s->next_slot;

    const size_t vectors = places->first_slot + need->vectors;
    const size_t most = PTRDIFF_MAX / sizeof(scalar) - TAIL_SCALARS;
    if (s->first_vector > most || s->stride > (most - s->first_vector) / vectors)
        return KRC_TOO_LARGE;
    args->result->need = s->first_vector + vectors * s->stride + TAIL_SCALARS;
    return KRC_OK;
}

bool lacks_an_array(const solve *s)
{
    const call *const args = s->call;
    for (int k = 0; k < args->systems; k++)
        if ((!args->rhs[k] && length_of(s, base_of(!k)) > 0) ||
            (k < answer_count(args) && !args->answer[k] && length_of(s, base_of(k)) > 0))
            return true;
    return !s->work;
}

static bool overlaps_a_rhs(const solve *s, const scalar *v, size_t n)
{
    for (int k = 0; k < s->call->systems; k++)
        if (share_memory(v, n, s->call->rhs[k], length_of(s, base_of(!k)), sizeof(scalar)))
            return true;
    return false;
}

bool overlaps_an_array(const solve *s, const scalar *v, size_t n)
{
    for (int k = 0; k < answer_count(s->call); k++)
        if (share_memory(v, n, s->call->answer[k], length_of(s, base_of(k)), sizeof(scalar)))
            return true;
    return overlaps_a_rhs(s, v, n);
}

/* Old codes cut all their arrays from one, so only the part of WORK that is needed counts. */
static bool arrays_overlap(const solve *s)
{
    const call *const args = s->call;
    const size_t columns = s->length[COLUMNS], rows = s->length[ROWS];
    for (int k = 0; k < answer_count(args); k++)
        if (overlaps_a_rhs(s, args->answer[k], length_of(s, base_of(k))))
            return true;
    return overlaps_an_array(s, s->work, args->result->need) ||
           (answer_count(args) == 2 && share_memory(args->answer[PRIMAL], columns,
                                                    args->answer[ADJOINT], rows, sizeof(scalar)));
}

krc_status check_finite_inputs(const solve *s)
{
    const call *const args = s->call;
    for (int k = 0; k < args->systems && !s->options.own_dots; k++) { /* ghost cells may hold NaN */
        if (!all_finite(args->rhs[k], length_of(s, base_of(!k))))
            return k == PRIMAL ? KRC_BAD_B : KRC_BAD_C;
        if (k < answer_count(args) && !all_finite(args->answer[k], length_of(s, base_of(k))))
            return KRC_BAD_START;
    }
    return KRC_OK;
}

krc_status check_arguments(solve *s, layout *places)
{
    const call *const args = s->call;
    krc_options *const options = &s->options;
    if (!args->options)
        return KRC_NULL_ARGUMENT;
    *options = *args->options;
    krci_upgrade_options(options);

    krc_status status = krci_check_options(options);
    if (status == KRC_OK && args->n > PTRDIFF_MAX)
        status = KRC_BAD_N;
    if (status == KRC_OK)
        status = check_tolerances(args, options);
    if (status == KRC_OK)
        status = check_traits(args, options);
    if (status == KRC_OK && options->transposed)
        adapt_to_transpose(s);

    needs need = {0};
    if (status == KRC_OK)
        status = args->method->prepare(args->method, options, &need);
    if (status == KRC_OK)
        status = lay_out(s, &need, places);
    if (status != KRC_OK || args->lwork == KRC_QUERY)
        return status;

    if (options->kernels == KRC_AUTO)
        options->kernels = cpu_best_kernels();
    if (args->lwork < args->result->need)
        return KRC_SHORT_WORK;
    if (lacks_an_array(s))
        return KRC_NULL_ARGUMENT;
    return arrays_overlap(s) ? KRC_OVERLAP : KRC_OK;
}
