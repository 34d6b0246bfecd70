#include "kit/precond/multigrid/scalar/coarse_border.h"

/* One pass over the terms counts them, and lists their ends or gives their values. */
typedef struct term_pass {
    const link_matrix *coarse, *fine;
    const prolongation *p;
    const ghost_weight *ghost_rows;
    link_ends *ends;
    bool gives;
    size_t count;
} term_pass;

static void pass_ghost_links(term_pass *t)
{
    const link_pattern *const links = &t->coarse->links;
    const ptrdiff_t b = t->coarse->block;
    for (krc_int i = links->n; i < links->extent; i++)
        for (ptrdiff_t k = links->start[i]; k < links->start[i + 1]; k++, t->count++) {
            if (t->ends)
                t->ends[t->count] = (link_ends){halo_name(&t->p->halo, i),
                                                halo_name(&t->p->halo, links->column[k])};
            for (ptrdiff_t m = 0; t->gives && m < b * b; m++) {
                const narrow *const of = t->coarse->v.link[k * b * b + m].of;
                border_give(&t->coarse->border, t->count, m / b, m % b,
                            (entry_pair){{of[0], of[1]}});
            }
        }
}

static void pass_outer_link(term_pass *t, const weight *row, krc_int k)
{
    const border *const o = &t->fine->border;
    const ghost_weight *const other = t->ghost_rows + (ptrdiff_t)o->column[k] * MAX_WEIGHTS;
    const ptrdiff_t b = o->block;
    for (const weight *e = row; e < row + t->p->width && e->value != 0; e++)
        for (const ghost_weight *g = other; g < other + MAX_WEIGHTS && g->value != 0;
             g++, t->count++) {
            if (t->ends)
                t->ends[t->count] = (link_ends){halo_name(&t->p->halo, e->node), g->node};
            for (ptrdiff_t m = 0; t->gives && m < b * b; m++) {
                const wide *const of = o->v.link[k * b * b + m].of;
                const double both = e->value * g->value;
                border_give(&t->coarse->border, t->count, m / b, m % b,
                            (entry_pair){{both * of[0], both * of[1]}});
            }
        }
}

/* Of the two ranks that hold an outer link, the first takes it. */
static size_t pass_terms(term_pass t)
{
    const border *const o = &t.fine->border;
    pass_ghost_links(&t);
    for (const krc_int *i = o->node; i < o->node + o->nodes; i++)
        for (krc_int k = o->start[*i]; k < o->start[*i + 1]; k++)
            if (rank_in(outer_name(o, k)) > own_rank(ranks_of(o)))
                pass_outer_link(&t, t.p->rows + (ptrdiff_t)*i * t.p->width, k);
    return t.count;
}

/* room has a place for each node and ghost, of which only those of the border are touched. */
static void fetch_ghost_rows(ghost_weight *rows, const border *o, const prolongation *p,
                             ghost_weight *room)
{
    for (ptrdiff_t e = 0; e < MAX_WEIGHTS; e++) {
        for (const krc_int *i = o->node; i < o->node + o->nodes; i++) {
            const weight w = e < p->width ? p->rows[(ptrdiff_t)*i * p->width + e] : (weight){0};
            room[*i] =
                (ghost_weight){w.value != 0 ? halo_name(&p->halo, w.node) : NO_NAME, w.value};
        }
        krci_halo_gather(&o->halo, room, sizeof *room);
        for (ptrdiff_t g = 0; g < o->halo.ghosts; g++)
            rows[g * MAX_WEIGHTS + e] = room[o->halo.own + g];
    }
}

int coarse_border_create(link_matrix *coarse, ghost_weight **ghost_rows, const link_matrix *fine,
                         const prolongation *p, int status)
{
    const border *const o = &fine->border;
    const size_t ghosts = (size_t)o->halo.ghosts;
    if (!ranks_of(o))
        return status;
    ghost_weight *const room = calloc((size_t)o->halo.own + ghosts + 1, sizeof *room);
    *ghost_rows = array_new(ghosts, MAX_WEIGHTS * sizeof **ghost_rows);
    status = ranks_agree(ranks_of(o), room && *ghost_rows ? status : KRC_KIT_NO_MEMORY);
    if (room && *ghost_rows && status == KRC_OK)
        fetch_ghost_rows(*ghost_rows, o, p, room);
    free(room);
    if (!*ghost_rows || status != KRC_OK)
        return status;

    term_pass t = {coarse, fine, p, .ghost_rows = *ghost_rows};
    t.ends = array_new(pass_terms(t), sizeof *t.ends);
    status = border_create(&coarse->border, ranks_of(o), coarse->links.n, coarse->block, t.ends,
                           pass_terms(t), t.ends ? KRC_OK : KRC_KIT_NO_MEMORY);
    free(t.ends);
    return status;
}

static void add_inner_links(const link_matrix *coarse)
{
    const border *const o = &coarse->border;
    const ptrdiff_t area = (ptrdiff_t)matrix_area(coarse);
    for (krc_int i = 0; i < coarse->links.n; i++)
        for (krc_int k = first_inner(o, i); k < first_inner(o, i + 1); k++) {
            ptrdiff_t link = coarse->links.start[i];
            while (coarse->links.column[link] != o->column[k])
                link++;
            for (ptrdiff_t m = 0; m < area; m++)
                for (int system = PRIMAL; system <= ADJOINT; system++)
                    coarse->v.link[link * area + m].of[system] +=
                        (narrow)o->v.link[k * area + m].of[system];
        }
}

void coarse_border_fill(const link_matrix *coarse, const ghost_weight *ghost_rows,
                        const link_matrix *fine, const prolongation *p)
{
    if (!ranks_of(&fine->border))
        return;
    pass_terms((term_pass){coarse, fine, p, ghost_rows, .gives = true});
    border_collect(&coarse->border);
    add_inner_links(coarse);
}
