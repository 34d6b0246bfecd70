/* A pressure equation is often a symmetric one whose rows have been divided by their volumes, their
 * densities or their diagonal entries. Where that factor is rough, the restriction Pᵀ adds up rows
 * of unlike weights, and the coarse levels are of no use. This finds the factor again.
 *
 * Each link asks for s_i |a_ij| = s_j |a_ji|. The links join the nodes into trees, in which a node
 * knows its scale relative to its parent's. A link within one tree closes a loop, and tests them.
 */
#include "kit/precond/multigrid/scalar/finest.h"

enum { SAMPLES = 2048 };

/* A factor that changes by less between neighbours does no harm. Nor does one that changes by more
 * in less than that share of the rows. */
static const double ROUGH = 1.5, FEWEST_ROUGH = 0.002;

/* A loop closes to within the first factor, but for the second share of them, which may lie on a
 * boundary. Scales beyond the third come from a wind, and grow without bound along it. */
static const double CLOSED = 1.001, MOST_OPEN = 0.02, RANGE = 1e10;

static bool differ(double a, double b, double factor)
{
    return a > factor * b || b > factor * a;
}

bool looks_row_scaled(const link_matrix *l)
{
    const link_pattern *p = &l->links;
    const int samples = l->block > 1 || matrix_is_small(l) || ranks_of(&l->border) ? 0
                        : p->n < SAMPLES                                           ? (int)p->n
                                                                                   : SAMPLES;
    int rough = 0, negative = 0;
    for (int m = 0; m < samples; m++) {
        const krc_int i = samples == p->n ? m : sampled_row(p->n, m);
        bool is_rough = false;
        for (const link_value *v = l->v.link + p->start[i]; v < l->v.link + p->start[i + 1]; v++)
            is_rough |= v->of[0] != 0 && v->of[1] != 0 &&
                        differ(wide_magnitude(v->of[0]), wide_magnitude(v->of[1]), ROUGH);
        rough += is_rough;
        /* A negative sum tells that the columns were scaled, and not the rows. */
        negative += real_part(l->sum[i]) < NEGATIVE_SUM * wide_magnitude(l->v.diagonal[i]);
    }
    return rough > FEWEST_ROUGH * samples && 10 * negative < rough;
}

typedef struct {
    krc_int *parent; /* no later than the node */
    double *ratio;   /* its scale over its parent's */
} forest;

/* Also gives the node's scale over the root's, and halves the path. */
static krc_int root_of(const forest *f, krc_int i, double *scale)
{
    for (*scale = 1; f->parent[i] != i; i = f->parent[i]) {
        f->ratio[i] *= f->ratio[f->parent[i]];
        f->parent[i] = f->parent[f->parent[i]];
        *scale *= f->ratio[i];
    }
    return i;
}

/* False if the link closes a loop that does not fit. */
static bool join(const forest *f, krc_int i, krc_int j, link_value v)
{
    double own, other;
    if (v.of[0] == 0 || v.of[1] == 0)
        return true;
    const krc_int a = root_of(f, i, &own), b = root_of(f, j, &other);
    own *= modulus(v.of[0]);
    other *= modulus(v.of[1]);
    if (a == b)
        return !differ(own, other, CLOSED);
    f->parent[a > b ? a : b] = a > b ? b : a;
    f->ratio[a > b ? a : b] = a > b ? other / own : own / other;
    return true;
}

static bool is_in_range(double scale)
{
    return scale < RANGE && scale > 1 / RANGE;
}

/* With convection it gives up within the first few lines of the grid. */
static bool grow(const forest *f, const link_matrix *l)
{
    enum { GRACE = 1000 }; /* rows, before the share of open loops counts */
    const link_pattern *p = &l->links;
    double open = 0;
    for (krc_int i = 0; i < p->n; i++) {
        f->parent[i] = i;
        f->ratio[i] = 1;
        for (krc_int k = p->start[i]; k < p->start[i + 1]; k++)
            open += !join(f, i, p->column[k], l->v.link[k]);
        if (open > MOST_OPEN * ((double)i + GRACE) || !is_in_range(f->ratio[i]))
            return false;
    }
    for (krc_int i = 0; i < p->n; i++) {
        f->ratio[i] *= f->parent[i] == i ? 1 : f->ratio[f->parent[i]];
        if (!is_in_range(f->ratio[i]))
            return false;
    }
    return true;
}

double *symmetrising_scales(const link_matrix *l)
{
    const size_t n = (size_t)l->links.n;
    const forest f = {array_new(n, sizeof *f.parent), array_new(n, sizeof *f.ratio)};
    const bool found = f.parent && f.ratio && grow(&f, l);
    free(f.parent);
    if (found)
        return f.ratio;
    free(f.ratio);
    return NULL;
}
