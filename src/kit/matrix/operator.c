#include "kit/matrix/operator.h"

#include "kernels/cpu.h"
#include "kernels/passes.h"

int operator_serve(const linear_operator *t, int systems, operands v)
{
    scalar nothing[2] = {0};
    for (int k = systems == ADJOINT; k <= (systems != PRIMAL); k++) {
        if ((!v.in[k] && t->length[!k] > 0) || (!v.out[k] && t->length[k] > 0))
            return KRC_NULL_ARGUMENT;
        v.in[k] = v.in[k] ? v.in[k] : nothing;
        v.out[k] = v.out[k] ? v.out[k] : nothing + 1;
    }
    t->apply(t, v);
    return KRC_OK;
}

double operator_norm(const linear_operator *t, int k, const scalar *v)
{
    const size_t n = t->length[k];
    const pass squares = {PASS_SUMS, n, .u = {v, v}};
    const double plain = ranks_sum(t->ranks, pass_run(&squares, cpu_best_kernels(), 1).left);
    if (plain > sqrt(REAL_MIN) && plain < REAL_MAX) /* else some squares may be out of range */
        return sqrt(plain);
    const double unit = ranks_max(t->ranks, largest_of(v, n, DBL_MIN)), inverse = 1 / unit;
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += squared(inverse * v[i]);
    return unit * sqrt(ranks_sum(t->ranks, sum));
}

wide operator_dot(const linear_operator *t, int k, const scalar *u, const scalar *v)
{
    wide sum = 0;
    for (size_t i = 0; i < t->length[k]; i++)
        sum += wide_times(CONJ(u[i]), v[i]);
    ranks_reduce(t->ranks, BY_SUM, (double *)&sum, 1 + IS_COMPLEX);
    return sum;
}

static void multiply_by_weights(const linear_operator *self, operands v)
{
    const real *const weight = self->data;
    for (int k = PRIMAL; k <= ADJOINT; k++)
        for (size_t i = 0; v.out[k] && i < self->length[k]; i++)
            v.out[k][i] = v.in[k][i] * weight[i];
}

static void divide_by_weights(const linear_operator *self, operands v)
{
    const real *const weight = self->data;
    for (int k = PRIMAL; k <= ADJOINT; k++)
        for (size_t i = 0; v.out[k] && i < self->length[k]; i++)
            v.out[k][i] = v.in[k][i] / weight[i];
}

linear_operator diagonal_operator(const linear_operator *t, real *weight, bool is_inverse)
{
    linear_operator d = *t;
    d.apply = is_inverse ? divide_by_weights : multiply_by_weights;
    d.data = weight;
    return d;
}

static void apply_wrapped(const linear_operator *self, operands v)
{
    const wrapper *const w = self->data;
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        const linear_operator *const first = w->side[!k], *const last = w->side[k];
        if (!v.out[k])
            continue;
        if (first)
            operator_apply(first, k, v.in[k], w->room);
        operator_apply(w->inner, k, first ? w->room : v.in[k], v.out[k]);
        if (last)
            operator_apply(last, k, v.out[k], v.out[k]);
    }
}

const linear_operator *wrap(wrapper *w, const linear_operator *left, const linear_operator *inner,
                            const linear_operator *right, scalar *room)
{
    *w = (wrapper){*inner, {left, right}, inner, NULL};
    w->room = room;
    w->whole.apply = apply_wrapped;
    w->whole.data = w;
    return &w->whole;
}
