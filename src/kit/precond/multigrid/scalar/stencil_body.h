/* The sweeps of a finest level that is a stencil, written once on lanes.
 *
 * A row finds its upper entries in the rows after it, so it only gathers, and needs no indices. The
 * transfers run in the same loops, as far behind or ahead as the stencil reaches. So the residual
 * is never stored, and a cycle passes over the level's memory twice. */
#ifndef KRC_MULTIGRID_SCALAR_STENCIL_BODY_H
#define KRC_MULTIGRID_SCALAR_STENCIL_BODY_H

#include "kit/precond/multigrid/scalar/sweeps_body.h"
#include "kit/precond/multigrid/scalar/visit.h"

/* The plain vectors of the first level. Its right side is the factor times the input. */
typedef struct {
    wide factor;
    const scalar *in[2];
    scalar *out[2];
} cycle_job;

typedef struct {
    cycle_job job;
    ptrdiff_t n, offset[MAX_STENCIL];
    const link_value *link;
    const wide *inverse;
    const weight *p;
    lanes *x; /* with zeros beyond both ends */
    lanes *coarse;
    ptrdiff_t outer_nodes; /* those of the border, and its terms in their rows */
    const krc_int *outer_node;
    const lanes *outer_term;
} stencil_arrays;

SPECIALISED lanes read_input(const cycle_job *job, ptrdiff_t i, int first)
{
    return product(lanes_of(job->factor, CONJ(job->factor), first),
                   lanes_of(job->in[first][i], job->in[first + SYSTEMS - 1][i], 0));
}

SPECIALISED void write_output(const cycle_job *job, ptrdiff_t i, lanes x, int first)
{
    for (int k = 0; k < SYSTEMS; k++)
        job->out[first + k][i] = (scalar)lane(x, k);
}

/* t less row i of L x, or of U x, over the first count of the row's links. */
SPECIALISED lanes less_lower(const stencil_arrays *s, ptrdiff_t i, lanes t, ptrdiff_t count,
                             ptrdiff_t links, int first)
{
#pragma GCC unroll 4
    for (ptrdiff_t k = 0; k < count; k++)
        t = minus(t, product(lower_entry(s->link + i * links + k, first), s->x[i - s->offset[k]]));
    return t;
}

SPECIALISED lanes less_upper(const stencil_arrays *s, ptrdiff_t i, lanes t, ptrdiff_t count,
                             ptrdiff_t links, int first)
{
#pragma GCC unroll 4
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t j = i + (k == links - 1 ? 1 : s->offset[k]);
        t = minus(t, product(upper_entry(s->link + j * links + k, first), s->x[j]));
    }
    return t;
}

SPECIALISED void stencil_forward(stencil_arrays s, int first, ptrdiff_t links, ptrdiff_t width)
{
    const ptrdiff_t reach = s.offset[0];
    lanes last = no_lanes();
    for (ptrdiff_t i = 0; i < s.n + reach; i++) {
        if (i < s.n) {
            const lanes t =
                less_lower(&s, i, read_input(&s.job, i, first), links - 1, links, first);
            const lanes entry = lower_entry(s.link + i * links + links - 1, first);
            s.x[i] = last = solve_row(s.inverse[i], t, entry, last, first);
        }
        if (i >= reach && width > 0)
            scatter_row(s.p + (i - reach) * width,
                        less_upper(&s, i - reach, no_lanes(), links, links, first), s.coarse, 1,
                        width);
    }
}

SPECIALISED void stencil_backward(stencil_arrays s, int first, ptrdiff_t links, ptrdiff_t width)
{
    const ptrdiff_t reach = s.offset[0];
    ptrdiff_t outer = s.outer_nodes > 0 ? s.outer_node[--s.outer_nodes] : -1;
    lanes last = no_lanes();
    for (ptrdiff_t i = s.n + reach; i-- > 0;) {
        if (i >= reach && width > 0)
            s.x[i - reach] =
                gather_row(s.p + (i - reach) * width, s.x[i - reach], s.coarse, 1, width);
        if (i < s.n) {
            lanes t = less_lower(&s, i, read_input(&s.job, i, first), links, links, first);
            if (i == outer) {
                t = minus(t, s.outer_term[s.outer_nodes]);
                outer = s.outer_nodes > 0 ? s.outer_node[--s.outer_nodes] : -1;
            }
            t = less_upper(&s, i, t, links - 1, links, first);
            const lanes entry = upper_entry(s.link + (i + 1) * links + links - 1, first);
            s.x[i] = last = solve_row(s.inverse[i], t, entry, last, first);
            write_output(&s.job, i, last, first);
        }
    }
}

#endif
