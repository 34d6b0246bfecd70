/* P = W T, where T is constant on each aggregate and W is a damped Jacobi step on the strong links.
 * W takes min(|a_ij|, |a_ji|) for a link, which is its share of diffusion. So P is smooth where
 * diffusion rules, and stays piecewise constant where convection does. */
#include "kit/precond/multigrid/scalar/prolongation.h"

#include "kit/precond/multigrid/scalar/strength.h"

/* About 4/3 over the spectral radius of D⁻¹A, which is a little under 2. */
static const float DAMPING = 0.7F;

/* A smaller weight would only fill the coarse matrix. */
static const float SMALLEST_WEIGHT = 0.05F;

/* Weights are multiples of this, so that their sums are exact. */
static const float QUANTUM = 0x1p-12F;

/* The rows get the width that is enough for this share of a sample. */
static const double COVERED = 0.85;
enum { WIDTH_SAMPLES = 512 };

/* The coarse nodes that a rank should have, to be worth its messages. */
static const double FEWEST_ON_A_RANK = 100;

typedef struct {
    const link_matrix *l;
    strong_graph graph;
    krc_int *aggregate; /* of each node and each ghost */
    float *share;       /* for each aggregate; zero between rows */
    weight *reached;    /* the aggregates that the row reaches */
} builder;

/* What the row's sum adds to the diagonal, beyond its links. */
static float surplus(const link_matrix *l, krc_int i)
{
    double sum = 0;
    for (ptrdiff_t r = 0, b = l->block; r < b; r++)
        sum += real_part(l->sum[(i * b + r) * b + r]);
    return (float)larger(sum, 0);
}

/* Lists row i's weights that are large enough, for aggregates other than its own. Gives their
 * number, and the weight that is left for its own. */
static inline int reach_aggregates(const builder *w, krc_int i, float *own)
{
    const neighbour *const begin = w->graph.list + w->graph.start[i];
    const neighbour *const end = w->graph.list + w->graph.end[i];
    float *const share = w->share;
    float diagonal = surplus(w->l, i), given = 0;
    for (const neighbour *e = begin; e < end; e++) {
        const float least = e->own < e->other ? e->own : e->other;
        diagonal += (e->own + fabsf(e->own)) / 2;
        share[w->aggregate[e->node]] += (least + fabsf(least)) / 2;
    }
    const float step = diagonal >= FLT_MIN ? DAMPING / diagonal : 0;
    int count = 0;
    share[w->aggregate[i]] = 0;
    for (const neighbour *e = begin; e < end; e++) {
        const krc_int to = w->aggregate[e->node];
        const float value = step * share[to];
        share[to] = 0;
        given += value;
        w->reached[count] = (weight){to, value};
        count += value >= SMALLEST_WEIGHT;
    }
    *own = 1 - given;
    return count;
}

static int choose_width(const builder *w)
{
    const krc_int n = w->graph.n;
    const int samples = n < WIDTH_SAMPLES ? (int)n : WIDTH_SAMPLES;
    int longer[MAX_WEIGHTS + 1] = {0}, width = 1;
    for (int k = 0; k < samples; k++) {
        const krc_int i = samples == n ? k : sampled_row(n, k);
        float own;
        const int others = w->aggregate[i] == NO_NODE ? 0 : reach_aggregates(w, i, &own);
        for (int shorter = 1; shorter <= others && shorter < MAX_WEIGHTS; shorter++)
            longer[shorter]++;
    }
    while (longer[width] > (1 - COVERED) * samples && width < MAX_WEIGHTS)
        width++;
    return width;
}

/* Keeps the largest weights that fit, and scales them back to a sum of 1. */
static void fill_row(const builder *w, krc_int i, int width, weight *row)
{
    float sum = 1;
    weight *const reached = w->reached;
    int count = width > 1 ? reach_aggregates(w, i, &sum) : 0;
    while (count >= width) {
        int least = 0;
        for (int k = 1; k < count; k++)
            least = reached[k].value < reached[least].value ? k : least;
        reached[least] = reached[--count];
    }
    for (int k = 0; k < count; k++)
        sum += reached[k].value;
    row[0] = (weight){w->aggregate[i], 1};
    for (int k = 0; k < count; k++) {
        const float value = QUANTUM * (float)(int)(reached[k].value / (sum * QUANTUM));
        row[k + 1] = (weight){reached[k].node, value};
        row[0].value -= value;
    }
}

static int fill_rows(prolongation *p, builder *w, bool smooth)
{
    const size_t n = (size_t)w->graph.n;
    w->share = array_zeroed((size_t)p->coarse, sizeof *w->share);
    w->reached = array_new((size_t)p->coarse, sizeof *w->reached);
    if (!w->share || !w->reached)
        return KRC_KIT_NO_MEMORY;
    p->width = smooth ? choose_width(w) : 1;
    const size_t width = (size_t)p->width;
    if (n > KRC_INT_MAX / PLACES)
        return KRC_KIT_TOO_LARGE;
    if (!(p->rows = array_new(n * width, sizeof *p->rows)))
        return KRC_KIT_NO_MEMORY;

    for (size_t i = 0; i < n; i++) {
        for (size_t k = i * width; k < (i + 1) * width; k++)
            p->rows[k] = (weight){p->coarse + (krc_int)(k % SPARE_NODES), 0};
        if (w->aggregate[i] == NO_NODE)
            p->leaves_out = true;
        else
            fill_row(w, (krc_int)i, p->width, p->rows + i * width);
    }
    return KRC_OK;
}

static int fill_columns(prolongation *p, krc_int n)
{
    const ptrdiff_t width = p->width;
    krc_int *const start = p->start =
        array_zeroed((size_t)p->coarse + SPARE_NODES + 2, sizeof *start);
    if (!start)
        return KRC_KIT_NO_MEMORY;
    for (ptrdiff_t k = 0; k < n * width; k++)
        start[p->rows[k].node + 2]++;
    for (krc_int j = 0; j < p->coarse; j++)
        start[j + 2] += start[j + 1];

    /* The spare nodes' weights all go to one place past the end. */
    const krc_int count = start[p->coarse + 1];
    for (krc_int j = p->coarse; j < p->coarse + SPARE_NODES; j++)
        start[j + 1] = count;
    if (!(p->columns = array_new((size_t)count + COLUMN_LOOKAHEAD, sizeof *p->columns)))
        return KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < n; i++)
        for (krc_int e = 0; e < width; e++) {
            const krc_int j = p->rows[i * width + e].node;
            p->columns[start[j + 1]] = PLACES * i + e;
            start[j + 1] += j < p->coarse;
        }
    for (krc_int k = 0; k < COLUMN_LOOKAHEAD; k++)
        p->columns[(size_t)count + k] = 0;
    return KRC_OK;
}

/* Numbers the aggregates as the coarse level does, and learns those of the ghosts. */
static int share_aggregates(prolongation *p, const builder *w)
{
    const border *const o = &w->l->border;
    const size_t n = (size_t)w->graph.n, count = n + (size_t)o->halo.ghosts;
    const size_t b = (size_t)o->block, size = (b > 2 ? b : 2) * b * sizeof(wide);
    node_name *const name = array_new(count, sizeof *name);
    int status = ranks_agree(ranks_of(o), name ? KRC_OK : KRC_KIT_NO_MEMORY);
    if (name && status == KRC_OK) {
        for (size_t i = 0; i < n; i++)
            name[i] = w->aggregate[i] == NO_NODE ? NO_NAME : p->owner.first + w->aggregate[i];
        krci_halo_gather(&o->halo, name, sizeof *name);
        status = krci_halo_create(&p->halo, ranks_of(o), p->owner.own, name, count, size, status);
    }
    for (size_t i = 0; name && i < count && status == KRC_OK; i++)
        w->aggregate[i] = name[i] == NO_NAME ? NO_NODE : krci_halo_number(&p->halo, name[i]);
    free(name);
    if (status == KRC_OK)
        strong_graph_add_outer(&w->graph, w->l, w->aggregate);
    return status;
}

int prolongation_build(prolongation *p, const link_matrix *l, bool smooth, int group)
{
    const ranks *const all = ranks_of(&l->border);
    const krc_int n = l->links.n;
    builder w = {l, .aggregate =
                        array_new((size_t)n + (size_t)l->border.halo.ghosts, sizeof *w.aggregate)};
    *p = (prolongation){.owner.group = group};
    int status = ranks_agree(all, w.aggregate ? KRC_OK : KRC_KIT_NO_MEMORY);
    if (w.aggregate && status == KRC_OK && (status = strong_graph_find(&w.graph, l)) == KRC_OK)
        status = krci_find_coarse_owner(&p->owner, all, aggregates_form(&w.graph, w.aggregate), n,
                                        FEWEST_ON_A_RANK);
    const bool has_columns = w.aggregate && p->owner.total > 0;
    if (status == KRC_OK && has_columns && all)
        status = share_aggregates(p, &w);
    p->coarse = p->owner.own + p->halo.ghosts;
    if (status == KRC_OK && has_columns)
        status = fill_rows(p, &w, smooth);
    const bool neglects_most = 2 * ranks_sum(all, (double)w.graph.neglected) > l->total.nodes;
    strong_graph_free(&w.graph);
    free(w.aggregate);
    free(w.share);
    free(w.reached);
    status = ranks_agree(all, status == KRC_OK && has_columns ? fill_columns(p, n) : status);
    return status == KRC_OK && neglects_most ? KRC_PC_NO_COARSENING : status;
}

void prolongation_free(prolongation *p)
{
    krci_halo_free(&p->halo);
    free(p->rows);
    free(p->start);
    free(p->columns);
    *p = (prolongation){0};
}
