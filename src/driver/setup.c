/* Checks the arguments of a new solve and lays out its workspace. */
#include "core/options.h"
#include "driver/driver.h"
#include "kernels/cpu.h"

_Static_assert(sizeof(driver) - sizeof(call) <= STATE_SCALARS * sizeof(float),
               "the state must fit the head of WORK in every precision");

static krc_status check_traits(unsigned traits, const krc_options *o, size_t n)
{
    const unsigned side = o->precond == KRC_NONE ? 0 : SIDE_RIGHT << (o->precond - KRC_RIGHT);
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
        {o->null_space != KRC_NONE, 0, KRC_BAD_NULL_SPACE},
        {o->transposed != 0, 0, KRC_BAD_TRANSPOSED},
        {o->plain_transpose != 0, 0, KRC_BAD_PLAIN_TRANSPOSE},
        {o->adjoint_rtol != KRC_AUTO, 0, KRC_BAD_ADJOINT_RTOL},
        {o->gram_schmidt != KRC_AUTO, TAKES_GRAM_SCHMIDT, KRC_BAD_GRAM_SCHMIDT},
    };
    for (size_t k = 0; k < sizeof uses / sizeof *uses; k++)
        if (uses[k].is_set && !(traits & uses[k].needs))
            return uses[k].otherwise;
    /* One M cannot serve the rows and the columns of a rectangular A. */
    return rectangular && o->precond == KRC_SYMMETRIC ? KRC_BAD_PRECOND : KRC_OK;
}

static int answers(const driver *d)
{
    return d->args.method->life ? 0 : d->args.systems;
}

static krc_status lay_out(driver *d, const needs *need)
{
    solve *const s = &d->s;
    const int64_t rows = s->options.nrows;
    s->length[COLUMNS] = d->args.n;
    s->length[ROWS] = rows == KRC_AUTO ? d->args.n : (size_t)rows;
    s->stride = s->length[ROWS] > d->args.n ? s->length[ROWS] : d->args.n;

    /* The last place in the reduction is the fault's. */
    d->first_small = STATE_SCALARS + MAX_QUEUED + need->sums + 1;
    s->first_vector = d->first_small + need->scalars;
    if (s->first_vector < HEAD_SCALARS)
        s->first_vector = HEAD_SCALARS;

    s->scratch[0] = take_vector(s, COLUMNS);
    s->scratch[1] = take_vector(s, COLUMNS);
    for (int k = 0; k < answers(d); k++) {
        d->system[k].base = take_vector(s, k == PRIMAL ? COLUMNS : ROWS);
        d->system[k].correction = take_vector(s, k == PRIMAL ? COLUMNS : ROWS);
    }
    s->spare = d->system[PRIMAL].correction;
    if (answers(d) == 0 && s->options.own_dots)
        s->spare = take_vector(s, COLUMNS);
    d->first_slot = s->next_slot;

    const size_t vectors = d->first_slot + need->vectors, most = PTRDIFF_MAX / sizeof(scalar);
    if (s->first_vector > most || s->stride > (most - s->first_vector) / vectors)
        return KRC_TOO_LARGE;
    d->args.result->need = s->first_vector + vectors * s->stride;
    return KRC_OK;
}

static bool lacks_an_array(const driver *d)
{
    const solve *const s = &d->s;
    for (int k = 0; k < d->args.systems; k++)
        if ((!d->args.rhs[k] && length_of(s, residual_scratch(s, 0, k)) > 0) ||
            (k < answers(d) && !d->args.answer[k] && length_of(s, answer_scratch(s, 0, k)) > 0))
            return true;
    return !s->work;
}

krc_status set_up(driver *d)
{
    const call *const args = &d->args;
    krc_options *const options = &d->s.options;
    if (!args->options)
        return KRC_NULL_ARGUMENT;
    *options = *args->options;
    krci_upgrade_options(options);

    krc_status status = krci_check_options(options);
    if (status == KRC_OK && args->n > PTRDIFF_MAX)
        status = KRC_BAD_N;
    if (status == KRC_OK && options->jtol != 0 && args->systems == 1)
        status = KRC_BAD_JTOL;
    if (status == KRC_OK)
        status = check_traits(args->method->traits, options, args->n);

    needs need = {0};
    if (status == KRC_OK)
        status = args->method->prepare(args->method, options, &need);
    if (status == KRC_OK)
        status = lay_out(d, &need);
    if (status != KRC_OK || args->lwork == KRC_QUERY)
        return status;

    if (options->kernels == KRC_AUTO)
        options->kernels = cpu_best_kernels();
    if (args->lwork < args->result->need)
        return KRC_SHORT_WORK;
    return lacks_an_array(d) ? KRC_NULL_ARGUMENT : KRC_OK;
}
