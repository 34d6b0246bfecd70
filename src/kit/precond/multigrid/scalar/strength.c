/* A link has the strength s_ij = −(a_ij + a_ji). With m_i the largest at node i, it is strong if
 * s_ij ≥ θ √(m_i m_j). So a link across a jump is weak from both sides. */
#include "kit/precond/multigrid/scalar/strength.h"

/* Above the usual 0.25, so that the aggregates follow a strong wind. */
static const float THETA = 0.35F;

/* A row whose links are below the first share of its diagonal is left to the smoother. One that is
 * above the second needs a coarse level. */
static const double DOMINATED = 0.2, BALANCED = 0.9;

/* An outer link counts only this much in m_i, since no aggregate can follow it. */
static const float OUTER_SHARE = 0.25F;

typedef struct node {
    float row, column; /* the sizes of the entries off the diagonal */
    float most;        /* m_i, and later √(θ m_i); infinite for a row left to the smoother */
} node;

SPECIALISED float negated_trace(const link_value *v, ptrdiff_t b, int system)
{
    float sum = -(float)real_part(v->of[system]);
    for (ptrdiff_t r = 1; r < b; r++)
        sum -= (float)real_part(v[r * (b + 1)].of[system]);
    return sum;
}

static neighbour outer_neighbour(const link_matrix *l, krc_int k)
{
    neighbour e = {.node = l->links.n + l->border.column[k]};
    for (ptrdiff_t r = 0, b = l->block; r < b; r++) {
        e.own -= (float)real_part(l->border.v.link[(k * b + r) * b + r].of[PRIMAL]);
        e.other -= (float)real_part(l->border.v.link[(k * b + r) * b + r].of[ADJOINT]);
    }
    return e;
}

static void measure_outer(strong_graph *g, const link_matrix *l, node *nodes)
{
    const border *const o = &l->border;
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++)
        for (krc_int k = o->start[*i]; k < o->start[*i + 1]; k++) {
            const neighbour e = outer_neighbour(l, k);
            for (size_t m = (size_t)k * matrix_area(l); m < (size_t)(k + 1) * matrix_area(l); m++) {
                nodes[*i].row += (float)wide_magnitude(o->v.link[m].of[PRIMAL]);
                nodes[*i].column += (float)wide_magnitude(o->v.link[m].of[ADJOINT]);
            }
            nodes[*i].most = fmaxf(nodes[*i].most, OUTER_SHARE * (e.own + e.other));
            g->start[*i + 1]++;
        }
}

static inline double diagonal_size(const link_matrix *l, ptrdiff_t i, ptrdiff_t b)
{
    double size = 0;
    for (ptrdiff_t r = 0; r < b; r++)
        size += wide_magnitude(l->v.diagonal[(i * b + r) * b + r]);
    return size;
}

/* Also gives each node room for all its links. */
SPECIALISED void measure_nodes(strong_graph *g, const link_matrix *l, ptrdiff_t b, node *nodes)
{
    const link_pattern p = l->links;
    for (ptrdiff_t i = 0; i < p.n; i++) {
        node own = {0};
        for (ptrdiff_t k = p.start[i]; k < p.start[i + 1]; k++) {
            const ptrdiff_t j = p.column[k];
            for (const link_value *v = l->v.link + k * b * b; v < l->v.link + (k + 1) * b * b;
                 v++) {
                const float lower = (float)wide_magnitude(v->of[0]);
                const float upper = (float)wide_magnitude(v->of[1]);
                own.row += lower;
                own.column += upper;
                nodes[j].row += upper;
                nodes[j].column += lower;
            }
            g->start[j + 1]++;
        }
        nodes[i] = own;
    }
    measure_outer(g, l, nodes);
    for (ptrdiff_t i = 0; i < p.n; i++) {
        g->start[i + 1] += g->start[i] + p.start[i + 1] - p.start[i];
        g->end[i] = g->start[i];
        g->strongest[i] = NO_NODE;
        if (nodes[i].row <= DOMINATED * diagonal_size(l, i, b) || nodes[i].column == 0)
            nodes[i].most = INFINITY;
    }
}

SPECIALISED void find_strongest(strong_graph *g, const link_matrix *l, ptrdiff_t b, node *nodes)
{
    const link_pattern p = l->links;
    krc_int *const strongest = g->strongest;
    for (krc_int i = 0; i < p.n; i++) {
        float most = nodes[i].most;
        krc_int best = most > 0 ? i : NO_NODE;
        if (isinf(most))
            continue;
        for (ptrdiff_t k = p.start[i]; k < p.start[i + 1]; k++) {
            const link_value *const v = l->v.link + k * b * b;
            const krc_int j = p.column[k];
            const float theirs = nodes[j].most;
            const float s = isinf(theirs) ? 0 : negated_trace(v, b, 0) + negated_trace(v, b, 1);
            /* Masks, since no branch could be predicted. */
            best ^= (best ^ j) & -(krc_int)(s > most);
            strongest[j] ^= (strongest[j] ^ i) & -(krc_int)(s > theirs);
            most = s > most ? s : most;
            nodes[j].most = s > theirs ? s : theirs;
        }
        nodes[i].most = most;
        strongest[i] = best;
    }
    const float theta = THETA;
    for (krc_int i = 0; i < p.n; i++) {
        g->neglected += nodes[i].most == 0 && nodes[i].row > BALANCED * diagonal_size(l, i, b);
        nodes[i].most = strongest[i] == NO_NODE ? INFINITY : sqrtf(theta * nodes[i].most);
    }
}

SPECIALISED void list_strong_links(strong_graph *g, const link_matrix *l, ptrdiff_t b,
                                   const node *nodes)
{
    const link_pattern p = l->links;
    neighbour *const list = g->list;
    for (krc_int i = 0; i < p.n; i++) {
        krc_int end = g->end[i];
        for (ptrdiff_t k = p.start[i]; k < p.start[i + 1]; k++) {
            const link_value *const v = l->v.link + k * b * b;
            const krc_int j = p.column[k];
            const float lower = negated_trace(v, b, 0), upper = negated_trace(v, b, 1);
            const bool is_strong = lower + upper > nodes[i].most * nodes[j].most;
            if (j == i)
                continue;
            list[end] = (neighbour){j, lower, upper};
            list[g->end[j]] = (neighbour){i, upper, lower};
            end += is_strong;
            g->end[j] += is_strong;
        }
        g->end[i] = end;
    }
}

SPECIALISED void find(strong_graph *g, const link_matrix *l, ptrdiff_t b, node *nodes)
{
    measure_nodes(g, l, b, nodes);
    find_strongest(g, l, b, nodes);
    list_strong_links(g, l, b, nodes);
}

int strong_graph_find(strong_graph *g, const link_matrix *l)
{
    const halo *const ghosts = &l->border.halo;
    const size_t n = (size_t)l->links.n, room = 2 * link_count(&l->links) + outer_count(&l->border);
    *g = (strong_graph){.n = l->links.n};
    g->start = array_zeroed(n + 1, sizeof *g->start);
    g->end = array_new(n, sizeof *g->end);
    g->list = room <= KRC_INT_MAX ? array_new(room, sizeof *g->list) : NULL;
    g->strongest = array_new(n, sizeof *g->strongest);
    g->nodes = array_zeroed(n + (size_t)ghosts->ghosts, sizeof *g->nodes);
    const bool has_room = g->start && g->end && g->list && g->strongest && g->nodes;
    const int status = ranks_agree(ranks_of(&l->border), has_room             ? KRC_OK
                                                         : room > KRC_INT_MAX ? KRC_KIT_TOO_LARGE
                                                                              : KRC_KIT_NO_MEMORY);
    if (!has_room || status != KRC_OK)
        return status;
    if (l->block == 1)
        find(g, l, 1, g->nodes);
    else
        find(g, l, l->block, g->nodes);
    krci_halo_gather(ghosts, g->nodes, sizeof *g->nodes);
    return KRC_OK;
}

void strong_graph_add_outer(const strong_graph *g, const link_matrix *l, const krc_int *aggregate)
{
    const border *const o = &l->border;
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++)
        for (krc_int k = o->start[*i]; k < o->start[*i + 1]; k++) {
            const neighbour e = outer_neighbour(l, k);
            if (aggregate[e.node] != NO_NODE &&
                e.own + e.other > g->nodes[*i].most * g->nodes[e.node].most)
                g->list[g->end[*i]++] = e;
        }
}

void strong_graph_free(strong_graph *g)
{
    free(g->nodes);
    free(g->start);
    free(g->end);
    free(g->list);
    free(g->strongest);
    *g = (strong_graph){0};
}
