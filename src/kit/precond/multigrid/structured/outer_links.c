#include "kit/precond/multigrid/structured/outer_links.h"

double outer_links_weight(const grid_matrix *g)
{
    const border *const o = &g->border;
    double sum = 0;
    for (krc_int m = 0; m < o->nodes; m++) {
        const located_cell c = locate_cell(g, o->node[m]);
        sum += squared(outer_size(o, o->node[m], PRIMAL) * g->inverse[c.h.own + c.i]);
    }
    return sum / larger((double)box_cells(&g->shape), 1);
}

int outer_links_create(grid_matrix *g, const csr *a, int status)
{
    const border *const o = &a->border;
    link_ends *const ends = array_new(outer_count(o), sizeof *ends);
    for (const krc_int *i = o->node; ends && i && i < o->node + o->nodes; i++)
        for (krc_int k = o->start[*i]; k < o->start[*i + 1]; k++)
            ends[k] = (link_ends){halo_name(&o->halo, *i), outer_name(o, k)};
    status = border_create(&g->border, ranks_of(o), csr_nrows(a), 1, ends, outer_count(o),
                           ends ? status : KRC_KIT_NO_MEMORY);
    free(ends);
    return status;
}

/* The two borders have one pattern. */
bool outer_links_read(const grid_matrix *g, const csr *a, double factor, double fixing,
                      bool definite)
{
    const border *const o = &g->border;
    bool suits = true;
    for (krc_int m = 0; m < o->nodes; m++) {
        const row_summary r = summarise_equation(a, o->node[m]);
        o->x[m] = r.links > fixing * fabs(r.centre);
    }
    const double *const is_free = border_exchange(o);
    for (krc_int m = 0; m < o->nodes; m++)
        for (krc_int k = o->start[o->node[m]]; k < o->start[o->node[m] + 1]; k++) {
            const double *const given = a->border.v.link[k].of, mean = (given[0] + given[1]) / 2;
            for (int system = PRIMAL; system <= ADJOINT; system++)
                o->v.link[k].of[system] =
                    o->x[m] * is_free[o->column[k]] * factor * (definite ? mean : given[system]);
            suits &= o->v.link[k].of[PRIMAL] <= 0;
        }
    return suits;
}

static ptrdiff_t parent_of(const coarsening *pairs, const ptrdiff_t at[AXES])
{
    const ptrdiff_t *const n = pairs->coarse.n;
    return (pairs->parent[Z][at[Z]] * n[Y] + pairs->parent[Y][at[Y]]) * n[X] +
           pairs->parent[X][at[X]];
}

static void find_places(outer_cell *cell, const grid_matrix *g, const coarsening *pairs,
                        const ptrdiff_t own[AXES])
{
    for (int face = 0; face <= FACES; face++) {
        ptrdiff_t at[AXES] = {own[X], own[Y], own[Z]};
        if (face < FACES)
            at[face / 2] =
                (face % 2 ? plane_after : plane_before)(at[face / 2], g->shape.n[face / 2]);
        cell->place[face] = (krc_int)place_of(g, at[X], at[Z] * g->shape.n[Y] + at[Y]);
        cell->parent[face] = (krc_int)parent_of(pairs, at);
    }
}

int outer_links_coarsen(border *coarse, outer_cell **cells, const grid_matrix *fine,
                        const coarsening *pairs, int status)
{
    const border *const o = &fine->border;
    const int rank = own_rank(ranks_of(o));
    link_ends *const ends = array_new(outer_count(o), sizeof *ends);
    outer_cell *const cell = *cells = array_new((size_t)o->nodes, sizeof *cell);
    for (krc_int m = 0; m < o->nodes; m++) {
        const located_cell c = locate_cell(fine, o->node[m]);
        o->x[m] = (double)name_on(rank, (krc_int)parent_of(pairs, c.at));
        if (cell)
            find_places(&cell[m], fine, pairs, c.at);
    }
    const double *const parent = border_exchange(o);
    for (krc_int m = 0; m < o->nodes && ends; m++)
        for (krc_int k = o->start[o->node[m]]; k < o->start[o->node[m] + 1]; k++)
            ends[k] = (link_ends){(node_name)o->x[m], (node_name)parent[o->column[k]]};
    status = border_create(coarse, ranks_of(o), (krc_int)box_cells(&pairs->coarse), 1, ends,
                           outer_count(o), ends && cell ? status : KRC_KIT_NO_MEMORY);
    free(ends);
    return status;
}

/* An outer face is taken to lie opposite the inner one that is most like it, among those that lead
 * away from a side of the box. This gives its link over that one's, but at most 1, if the cell is
 * paired across that face; and else 0. */
static double added_resistance(const grid_matrix *g, const coarsening *pairs, const located_cell *c,
                               double face)
{
    const half_links row = links_at(g, &c->h, false), column = links_at(g, &c->h, true);
    double likeness = 0, added = 0;
    for (int axis = X; axis < AXES; axis++) {
        const ptrdiff_t at = c->at[axis], last = g->shape.n[axis] - 1;
        if (last == 0 || g->shape.is_periodic[axis] || (at > 0 && at < last))
            continue;
        const double inner = at == 0 ? (row.upper[axis][c->i] + column.upper[axis][c->i]) / 2
                                     : (row.lower[axis][c->i] + column.lower[axis][c->i]) / 2;
        const double like = inner < face ? inner / face : face / inner;
        if (like > likeness) {
            const krc_int *const parent = pairs->parent[axis];
            likeness = like;
            added = parent[at] != parent[at == 0 ? 1 : at - 1] ? 0 : inner < face ? 1 : like;
        }
    }
    return added;
}

/* As join_in_series has it within a box. Each side gives half of the link that would come out if
 * the other side were like it. */
void outer_links_merge(const border *coarse, outer_cell *cells, const grid_matrix *fine,
                       const coarsening *pairs)
{
    const border *const o = &fine->border;
    for (const krc_int *i = o->node; i && i < o->node + o->nodes; i++, cells++) {
        const located_cell c = locate_cell(fine, *i);
        cells->is_linked = outer_size(o, *i, PRIMAL) > 0;
        for (int k = PRIMAL; k <= ADJOINT; k++) {
            const half_links l = links_at(fine, &c.h, k);
            for (int face = 0; face < FACES; face++)
                cells->link[k][face] = (face % 2 ? l.upper : l.lower)[face / 2][c.i];
        }
        for (krc_int k = o->start[*i]; k < o->start[*i + 1]; k++) {
            const double *const of = o->v.link[k].of;
            const double face = -(of[0] + of[1]) / 2, wind = (of[1] - of[0]) / 2;
            const double diffusion =
                larger(face / (1 + added_resistance(fine, pairs, &c, face)), fabs(wind));
            border_give(coarse, (size_t)k, 0, 0,
                        (entry_pair){{-(diffusion + wind) / 2, -(diffusion - wind) / 2}});
        }
    }
    border_collect(coarse);
}
