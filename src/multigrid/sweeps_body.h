/* The sweeps and transfers of a level that is stored by links, written once on lanes.
 *
 * Row i gathers from the nodes before it, and scatters its new value to them, into r. So r becomes
 * −U x, for A = L + D + U. After a forward sweep from zero that is the residual, and in a backward
 * sweep it is the part of each row that the links of the row itself lack. */
#ifndef KRC_MULTIGRID_SWEEPS_BODY_H
#define KRC_MULTIGRID_SWEEPS_BODY_H

#include "multigrid/lanes.h"
#include "multigrid/prolongation.h"

typedef struct {
    const krc_int *start, *column;
    const link_value *link;
    const wide *inverse;
    const lanes *b;
    lanes *x, *r;
} sweep_arrays;

/* y = T x for a dense matrix of that order, by rows, and for its adjoint. */
SPECIALISED void multiply_dense(ptrdiff_t n, const wide *t, const lanes *x, lanes *y, int first)
{
    for (ptrdiff_t r = 0; r < n; r++) {
        lanes sum = product(lanes_of(t[r * n], CONJ(t[r]), first), x[0]);
        for (ptrdiff_t c = 1; c < n; c++)
            sum = plus(sum, product(lanes_of(t[r * n + c], CONJ(t[c * n + r]), first), x[c]));
        y[r] = sum;
    }
}

/* x_i = D⁻¹(t − L x), and then r −= U x_i. */
SPECIALISED void relax_node(const sweep_arrays *s, ptrdiff_t i, ptrdiff_t b, lanes *t, int first)
{
    const ptrdiff_t begin = s->start[i], end = s->start[i + 1];
    for (ptrdiff_t k = begin; k < end; k++)
        for (ptrdiff_t r = 0; r < b; r++)
            for (ptrdiff_t c = 0; c < b; c++)
                t[r] = minus(t[r], product(lower_entry(s->link + (k * b + r) * b + c, first),
                                           s->x[s->column[k] * b + c]));
    multiply_dense(b, s->inverse + i * b * b, t, s->x + i * b, first);
    for (ptrdiff_t r = 0; r < b; r++)
        t[r] = s->x[i * b + r];
    for (ptrdiff_t k = begin; k < end; k++)
        for (ptrdiff_t c = 0; c < b; c++) {
            lanes sum = s->r[s->column[k] * b + c];
            for (ptrdiff_t r = 0; r < b; r++)
                sum = minus(sum, product(upper_entry(s->link + (k * b + r) * b + c, first), t[r]));
            s->r[s->column[k] * b + c] = sum;
        }
}

/* Starts from carried × y, where the last backward sweep gave y and left r = −U y. It leaves the
 * residual in r. t has room for a node. */
SPECIALISED void forward_nodes(sweep_arrays s, ptrdiff_t n, ptrdiff_t b, lanes *t, double carried,
                               int first)
{
    for (ptrdiff_t i = 0; i < n; i++) {
        for (ptrdiff_t r = 0; r < b; r++) {
            const lanes upper = carried != 0 ? scaled(-carried, s.r[i * b + r]) : no_lanes();
            t[r] = minus(s.b[i * b + r], upper);
            s.r[i * b + r] = upper;
        }
        relax_node(&s, i, b, t, first);
    }
}

/* r is zero on entry. */
SPECIALISED void backward_nodes(sweep_arrays s, ptrdiff_t n, ptrdiff_t b, lanes *t, int first)
{
    for (ptrdiff_t i = n; i-- > 0;) {
        for (ptrdiff_t r = 0; r < b; r++)
            t[r] = plus(s.b[i * b + r], s.r[i * b + r]);
        relax_node(&s, i, b, t, first);
    }
}

/* coarse += Pᵀ r, for one unknown of a node whose row of P is given. */
SPECIALISED void restrict_value(const weight *row, lanes r, lanes *coarse, ptrdiff_t b,
                                ptrdiff_t width)
{
#pragma GCC unroll 4
    for (ptrdiff_t e = 0; e < width; e++)
        coarse[row[e].node * b] = plus(coarse[row[e].node * b], scaled(row[e].value, r));
}

/* x + P coarse, for the same. */
SPECIALISED lanes prolong_value(const weight *row, lanes x, const lanes *coarse, ptrdiff_t b,
                                ptrdiff_t width)
{
#pragma GCC unroll 4
    for (ptrdiff_t e = 0; e < width; e++)
        x = plus(x, scaled(row[e].value, coarse[row[e].node * b]));
    return x;
}

/* Leaves r zero. */
SPECIALISED void restrict_nodes(const weight *rows, ptrdiff_t n, lanes *r, lanes *coarse,
                                ptrdiff_t b, ptrdiff_t width)
{
    for (ptrdiff_t i = 0; i < n; i++)
        for (ptrdiff_t c = 0; c < b; c++) {
            restrict_value(rows + i * width, r[i * b + c], coarse + c, b, width);
            r[i * b + c] = no_lanes();
        }
}

SPECIALISED void prolong_nodes(const weight *rows, ptrdiff_t n, lanes *x, const lanes *coarse,
                               ptrdiff_t b, ptrdiff_t width)
{
    for (ptrdiff_t i = 0; i < n; i++)
        for (ptrdiff_t c = 0; c < b; c++)
            x[i * b + c] = prolong_value(rows + i * width, x[i * b + c], coarse + c, b, width);
}

#endif
