/* The visit of visit.h, written once on lanes. A stub defines SYSTEMS and includes this. */
#include "kit/precond/multigrid/scalar/stencil_body.h"

#include <string.h>

/* Each of two coarse cycles is multiplied by this, since aggregates make the correction too short.
 * Below 2, the cycle of a definite matrix stays definite. */
static const double OVERCORRECTION = 1.3;

/* Only real matrices of scalars have loops for each length of row. */
#define IS_TUNED(l) (!IS_COMPLEX && (l)->block == 1)

static lanes *vector_of(const scalar_level *s, vector_name name, int first)
{
    const size_t index = SYSTEMS == 2 ? name : 2 * (size_t)name + (size_t)first;
    return (lanes *)s->a.vectors + index * s->a.length + s->a.padding;
}

static void clear(lanes *v, size_t count)
{
    memset(v, 0, count * sizeof *v);
}

static lanes *empty_right_side(const scalar_level *s, int first)
{
    lanes *const b = vector_of(s, RIGHT_SIDE, first);
    clear(b, s->a.length - s->a.padding);
    return b;
}

/* ---- Between ranks */

/* The border times x, or times x + P correction. */
static const lanes *outer_terms(const scalar_level *s, const lanes *x, const lanes *correction,
                                int first)
{
    const border *const o = &s->a.border;
    const ptrdiff_t b = o->block, width = correction ? s->p.width : 0;
    for (ptrdiff_t m = 0; m < o->nodes; m++)
        for (ptrdiff_t i = o->node[m], c = 0; c < b; c++)
            ((lanes *)o->x)[m * b + c] =
                width ? gather_row(s->p.rows + i * width, x[i * b + c], correction + c, b, width)
                      : x[i * b + c];
    if (o->nodes > 0)
        border_multiply(o, SYSTEMS == 2 ? BOTH_SYSTEMS : first);
    return (const lanes *)o->term;
}

static void add_terms(const border *o, double factor, const lanes *term, lanes *r)
{
    for (ptrdiff_t m = 0, b = o->block; m < o->nodes; m++)
        for (lanes *to = r + o->node[m] * b; to < r + (o->node[m] + 1) * b; to++)
            *to = plus(*to, scaled(factor, *term++));
}

/* The ghosts of the next level's right side go to their owners. */
static void send_restricted(const scalar_level *s, int first)
{
    if (next_of(s) && s->base.ranks)
        krci_halo_add(&s->p.halo, (double *)vector_of(next_of(s), RIGHT_SIDE, first),
                      (size_t)s->a.block * sizeof(lanes) / sizeof(double));
}

/* The next level's solution, with its ghosts; or NULL. */
static lanes *fetch_correction(const scalar_level *s, int first)
{
    lanes *const x = next_of(s) ? vector_of(next_of(s), SOLUTION, first) : NULL;
    if (x && s->base.ranks)
        krci_halo_gather(&s->p.halo, x, (size_t)s->a.block * sizeof *x);
    return x;
}

/* ---- A visit */

/* A second visit has a solution of its own. */
static sweep_arrays arrays_of(const scalar_level *s, int first, int visit)
{
    const link_matrix *const l = &s->a;
    return (sweep_arrays){l->links.start,
                          l->links.column,
                          l->v.link,
                          l->v.diagonal,
                          vector_of(s, RIGHT_SIDE, first),
                          vector_of(s, visit ? SECOND_SOLUTION : SOLUTION, first),
                          vector_of(s, RESIDUAL, first)};
}

/* With B for one visit, two give ω (x + B (b − ω A x)), where x = B b. The second is run from ω x,
 * which needs no product with A. This leaves the residual zero. */
static void descend_by_links(const scalar_level *s, int first, int visit)
{
    const ptrdiff_t n = s->a.links.n, b = s->a.block;
    const sweep_arrays v = arrays_of(s, first, visit);
    if (visit == 0)
        clear(v.x + s->a.links.extent * b, s->a.padding);
    else
        add_terms(&s->a.border, -1, outer_terms(s, vector_of(s, SOLUTION, first), NULL, first),
                  v.r);
    if (s->a.v.dense) {
        multiply_dense(n * b, s->a.v.dense, v.b, v.x, first);
        return;
    }
    if (b == 1)
        forward_scalars(v, n, visit ? OVERCORRECTION : 0, first);
    else
        forward_blocks(v, n, b, visit ? OVERCORRECTION : 0, first);
    lanes *const restricted = next_of(s) ? empty_right_side(next_of(s), first) : NULL;
    if (restricted)
        add_terms(&s->a.border, -1, outer_terms(s, v.x, NULL, first), v.r);
    if (!restricted)
        clear(v.r, (size_t)(n * b));
    else if (IS_TUNED(&s->a))
        WITH_WIDTH(s->p.width, restrict_nodes, s->p.rows, n, v.r, restricted, 1);
    else
        restrict_nodes(s->p.rows, n, v.r, restricted, b, s->p.width);
}

static void ascend_by_links(const scalar_level *s, int first, int visit)
{
    const ptrdiff_t n = s->a.links.n, b = s->a.block;
    const sweep_arrays v = arrays_of(s, first, visit);
    const lanes *const correction = fetch_correction(s, first);
    if (s->a.v.dense)
        return;
    if (correction && IS_TUNED(&s->a))
        WITH_WIDTH(s->p.width, prolong_nodes, s->p.rows, n, v.x, correction, 1);
    else if (correction)
        prolong_nodes(s->p.rows, n, v.x, correction, b, s->p.width);
    const lanes *const term = outer_terms(s, v.x, NULL, first);
    add_terms(&s->a.border, -1, term, v.r);
    if (b == 1)
        backward_scalars(v, n, first);
    else
        backward_blocks(v, n, b, first);
    add_terms(&s->a.border, 1, term, v.r);
    lanes *const x = vector_of(s, SOLUTION, first);
    for (ptrdiff_t i = 0; visit > 0 && i < n * b; i++)
        x[i] = scaled(OVERCORRECTION, plus(v.x[i], scaled(1 - OVERCORRECTION, x[i])));
}

/* The five-point and seven-point stencils have loops of their own. */
#define SWEEP_STENCIL(sweep, s, arrays, first)                                                     \
    (!IS_TUNED(&(s)->a) || (s)->p.width == 0                                                       \
         ? sweep(arrays, first, (s)->a.links.width, (s)->p.width)                                  \
     : (s)->a.links.width == 2 ? WITH_WIDTH((s)->p.width, sweep, arrays, first, 2)                 \
     : (s)->a.links.width == 3 ? WITH_WIDTH((s)->p.width, sweep, arrays, first, 3)                 \
                               : sweep(arrays, first, (s)->a.links.width, (s)->p.width))

static bool is_stencil(const scalar_level *s)
{
    return s->a.links.width > 0 && !s->a.v.dense;
}

static stencil_arrays stencil_of(const scalar_level *s, cycle_job job, int first)
{
    stencil_arrays v = {job,
                        s->a.links.n,
                        .link = s->a.v.link,
                        .inverse = s->a.v.diagonal,
                        .p = s->p.rows,
                        .x = vector_of(s, SOLUTION, first),
                        .outer_nodes = s->a.border.nodes,
                        .outer_node = s->a.border.node};
    memcpy(v.offset, s->a.links.offset, sizeof v.offset);
    return v;
}

/* The levels stand for f S A, so M⁻¹ is the cycle times f S. A definite M keeps only |f|. */
static bool scales_rows(const scalar_level *s)
{
    return s->row_scale && !s->is_definite;
}

static cycle_job job_of(const scalar_level *s)
{
    const operands v = s->base.plain;
    return (cycle_job){s->is_definite ? modulus(s->scaling.factor) : s->scaling.factor,
                       {scales_rows(s) ? v.out[PRIMAL] : v.in[PRIMAL], v.in[ADJOINT]},
                       {v.out[PRIMAL], v.out[ADJOINT]}};
}

static void scale_rows(const scalar_level *s, const scalar *in, scalar *out)
{
    for (size_t i = 0; i < matrix_order(&s->a); i++)
        out[i] = (scalar)(s->row_scale[i] * in[i]);
}

SPECIALISED void descend(const scalar_level *s, int first, int visit)
{
    const cycle_job job = job_of(s);
    if (scales_rows(s) && first == PRIMAL)
        scale_rows(s, s->base.plain.in[PRIMAL], job.out[PRIMAL]);
    if (is_stencil(s)) {
        stencil_arrays v = stencil_of(s, job, first);
        clear(v.x - s->a.padding, s->a.padding);
        clear(v.x + v.n, s->a.padding);
        v.coarse = next_of(s) ? empty_right_side(next_of(s), first) : NULL;
        SWEEP_STENCIL(stencil_forward, s, v, first);
        const lanes *const term = v.coarse ? outer_terms(s, v.x, NULL, first) : NULL;
        for (ptrdiff_t m = 0, width = s->p.width; term && m < v.outer_nodes; m++)
            scatter_row(v.p + v.outer_node[m] * width, scaled(-1, term[m]), v.coarse, 1, width);
    } else {
        lanes *const b = vector_of(s, RIGHT_SIDE, first);
        for (ptrdiff_t i = 0, n = s->depth == 0 ? (ptrdiff_t)matrix_order(&s->a) : 0; i < n; i++)
            b[i] = read_input(&job, i, first);
        descend_by_links(s, first, visit);
    }
    send_restricted(s, first);
}

SPECIALISED void ascend(const scalar_level *s, int first, int visit)
{
    const cycle_job job = job_of(s);
    if (is_stencil(s)) {
        stencil_arrays v = stencil_of(s, job, first);
        v.coarse = fetch_correction(s, first);
        v.outer_term = outer_terms(s, v.x, v.coarse, first);
        SWEEP_STENCIL(stencil_backward, s, v, first);
    } else {
        ascend_by_links(s, first, visit);
        const lanes *const x = vector_of(s, SOLUTION, first);
        for (ptrdiff_t i = 0, n = s->depth == 0 ? (ptrdiff_t)matrix_order(&s->a) : 0; i < n; i++)
            write_output(&job, i, x[i], first);
    }
    if (scales_rows(s) && first + SYSTEMS - 1 == ADJOINT)
        scale_rows(s, job.out[ADJOINT], job.out[ADJOINT]);
}
