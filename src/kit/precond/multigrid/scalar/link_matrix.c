/* The diagonal of a level, and its inverses. */
#include "kit/precond/multigrid/scalar/link_matrix.h"

#include <string.h>

/* Zero sums of the rows stay exact on all levels, but zero sums of the columns do not. The errors
 * of A's own entries add up at random, and rounded links move the sums by a share of the skew part.
 */
static pivot_noise noise_for(size_t finest_order)
{
    return (pivot_noise){4 * EPSILON * sqrt((double)finest_order), 16 * FLT_EPSILON};
}

static size_t link_values(const link_matrix *l)
{
    const link_pattern *p = &l->links;
    return ((size_t)p->start[p->extent] + (size_t)stencil_reach(p) * (size_t)p->width) *
           matrix_area(l);
}

static int allocate_values(link_matrix *l, matrix_values *v)
{
    const size_t blocks = (size_t)l->links.n * matrix_area(l), n = matrix_order(l);
    *v = (matrix_values){.link = array_new(link_values(l), sizeof *v->link),
                         .diagonal = array_new(blocks, sizeof *v->diagonal),
                         .dense = matrix_is_small(l) ? array_new(n * n, sizeof *v->dense) : NULL};
    const bool has_room = v->link && v->diagonal && (v->dense || !matrix_is_small(l));
    return has_room ? KRC_OK : KRC_KIT_NO_MEMORY;
}

int matrix_allocate(link_matrix *l, const ranks *all, int status)
{
    if ((status = ranks_agree(all, status)) != KRC_OK)
        return status;
    l->total.nodes = (double)l->links.n;
    l->total.entries = (double)matrix_entries(l);
    l->total.outer_links = (double)outer_count(&l->border);
    l->total.owners = l->links.n > 0;
    ranks_reduce(all, BY_SUM, (double *)&l->total, sizeof l->total / sizeof(double));

    const bool has_one = l->links.width > 0 && !matrix_is_small(l);
    const size_t b = (size_t)l->block, before_sum = 2 * (has_one ? SOLUTION : RESIDUAL) + 1;
    l->padding = has_one ? (size_t)stencil_reach(&l->links) : SPARE_NODES * b;
    l->length = (size_t)l->links.extent * b + 2 * l->padding;
    l->vectors = array_new(l->length, (before_sum + b + (has_one ? 0 : 2)) * sizeof *l->vectors);
    l->sum = l->vectors ? l->vectors + before_sum * l->length : NULL;
    return ranks_agree(all, l->vectors ? allocate_values(l, &l->v) : KRC_KIT_NO_MEMORY);
}

int matrix_reserve(link_matrix *l)
{
    const int status = allocate_values(l, &l->spare);
    return status == KRC_OK ? border_values_create(&l->spare_border, &l->border) : status;
}

void matrix_clear(link_matrix *l)
{
    memset(l->v.link, 0, link_values(l) * sizeof *l->v.link);
    memset(l->sum, 0, (size_t)l->links.extent * matrix_area(l) * sizeof *l->sum);
}

/* Where convection outweighs diffusion, as with centred differences and on coarse levels, a link's
 * two entries differ in sign, and Gauss-Seidel diverges. This adds the diffusion that upwinding
 * would. */
static inline float upwinding(wide one, wide other)
{
    const float a = (float)real_part(one), b = (float)real_part(other);
    const float high = a > b ? a : b, low = a > b ? b : a, least = high < -low ? high : -low;
    return (least + fabsf(least)) / 2;
}

static inline void upwind(link_value *v)
{
    const float added = upwinding(v->of[0], v->of[1]);
    v->of[0] -= added;
    v->of[1] -= added;
}

static void subtract_outer_links(const link_matrix *l)
{
    const border *const o = &l->border;
    const ptrdiff_t area = (ptrdiff_t)matrix_area(l);
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++)
        for (ptrdiff_t k = o->start[*i] * area; k < o->start[*i + 1] * area; k++) {
            wide *const of = o->v.link[k].of;
            const float added = area == 1 ? upwinding(of[0], of[1]) : 0;
            of[0] -= added;
            of[1] -= added;
            l->v.diagonal[*i * area + k % area] -= of[0];
        }
}

SPECIALISED void subtract_links(link_matrix *l, ptrdiff_t b)
{
    const link_pattern p = l->links;
    const matrix_values v = l->v;
    for (ptrdiff_t i = 0; i < p.n; i++)
        for (ptrdiff_t r = 0; r < b; r++)
            for (ptrdiff_t c = 0; c < b; c++) {
                const ptrdiff_t own = (i * b + r) * b + c;
                wide rest = v.diagonal[own] = l->sum[own];
                for (ptrdiff_t k = p.start[i]; k < p.start[i + 1]; k++) {
                    link_value *const entry = &v.link[(k * b + r) * b + c];
                    if (b == 1)
                        upwind(entry);
                    rest -= entry->of[0];
                    v.diagonal[(p.column[k] * b + c) * b + r] -= CONJ(entry->of[1]);
                }
                v.diagonal[own] = rest;
            }
}

void matrix_complete(link_matrix *l)
{
    if (l->block == 1)
        subtract_links(l, 1);
    else
        subtract_links(l, l->block);
    subtract_outer_links(l);
}

static int invert_diagonal(link_matrix *l, bool definite)
{
    wide *const d = l->v.diagonal;
    bool finite = true, positive = true;
    for (krc_int m = 0; m < l->border.nodes; m++)
        for (ptrdiff_t r = 0, b = l->block; r < b; r++) {
            wide *const centre = d + (l->border.node[m] * b + r) * b + r;
            *centre += border_raise(&l->border, m, r, modulus(*centre));
        }
    for (krc_int i = 0; i < l->links.n && l->block == 1; i++) {
        finite &= is_finite(d[i]);
        positive &= real_part(d[i]) >= 0;
        /* A zero belongs to a null vector. The links have been scaled to about 1. */
        d[i] = d[i] == 0 ? 1 : definite ? 1 / real_part(d[i]) : 1 / d[i];
        finite &= is_finite(d[i]);
    }
    for (krc_int i = 0; i < l->links.n && l->block > 1; i++) {
        const inversion found =
            invert_in_place(l->block, d + i * matrix_area(l), definite, (pivot_noise){0});
        finite &= found.finite;
        positive &= !found.indefinite;
    }
    return !finite ? KRC_PC_OVERFLOW : definite && !positive ? KRC_PC_NO_COARSENING : KRC_OK;
}

static int invert_whole(link_matrix *l, bool definite, pivot_noise errors)
{
    const link_pattern *p = &l->links;
    const size_t b = (size_t)l->block, n = matrix_order(l);
    wide *const a = memset(l->v.dense, 0, n * n * sizeof *a);
    for (size_t row = 0; row < n; row++)
        for (size_t c = 0, i = row / b; c < b; c++) {
            a[row * n + i * b + c] += l->v.diagonal[row * b + c];
            for (krc_int k = p->start[i]; k < p->start[i + 1]; k++) {
                const link_value v = l->v.link[(k * b + row % b) * b + c];
                a[row * n + p->column[k] * b + c] += v.of[0];
                a[(p->column[k] * b + c) * n + row] += CONJ(v.of[1]);
            }
        }
    return invert_in_place((int)n, a, definite, errors).finite ? KRC_OK : KRC_PC_OVERFLOW;
}

int matrix_invert(link_matrix *l, size_t finest_order, bool definite)
{
    return l->v.dense ? invert_whole(l, definite, noise_for(finest_order))
                      : invert_diagonal(l, definite);
}

static void free_values(const matrix_values *v)
{
    free(v->link);
    free(v->diagonal);
    free(v->dense);
}

void matrix_free(link_matrix *l)
{
    links_free(&l->links);
    free_values(&l->v);
    free_values(&l->spare);
    border_free(&l->border);
    border_values_free(&l->spare_border);
    free(l->vectors);
    *l = (link_matrix){0};
}
