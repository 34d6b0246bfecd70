/* What a visit does between ranks. cycle_body.h includes this.
 *
 * The half-sweeps of a rank see ghosts that do not move, so they cannot smooth the step that the
 * coarse correction has at a border. A Jacobi step on the cells of the border does that first. */

static const double BORDER_DAMPING = 0.75;

/* x in that place of a cell, or with a factor x + factor P coarse. */
SPECIALISED double corrected(const grid_visit *v, const outer_cell *c, int face, double factor)
{
    const double x = ((const value *)v->x)[c->place[face]];
    return factor == 0 ? x : x + factor * get(v->coarse, v->is_last, c->parent[face]);
}

SPECIALISED void add_to_parent(const grid_visit *v, const outer_cell *c, int face, double term)
{
    const ptrdiff_t parent = c->parent[face];
    put(v->coarse, v->is_last, parent, 1, get(v->coarse, v->is_last, parent) + (value)term);
}

/* A border across the lines has each cell in cache lines of its own. */
SPECIALISED void fetch_cell(const grid_visit *v, ptrdiff_t m)
{
    const outer_cell *const c = &v->outer[m < v->a->border.nodes ? m : 0];
#pragma GCC unroll 7
    for (int face = 0; face <= FACES; face++)
        prefetch((const value *)v->x + c->place[face]);
    prefetch((const value *)v->b + c->place[FACES]);
    prefetch((const value *)v->inverse + c->place[FACES]);
}

/* Leaves the border's terms for such an x, and in the border's own x the Jacobi step. */
SPECIALISED void find_steps(const grid_visit *v, double factor)
{
    const border *const o = &v->a->border;
    for (ptrdiff_t m = 0; m < o->nodes; m++)
        o->x[m] = corrected(v, &v->outer[m], FACES, factor);
    border_multiply(o, v->is_transposed);
    for (ptrdiff_t m = 0; m < o->nodes; m++) {
        const outer_cell *const c = &v->outer[m];
        fetch_cell(v, m + 16);
        double sum = ((const value *)v->b)[c->place[FACES]] - o->term[m];
#pragma GCC unroll 6
        for (int face = 0; face < FACES; face++)
            sum += c->link[v->is_transposed][face] * corrected(v, c, face, factor);
        const double solved = sum * ((const value *)v->inverse)[c->place[FACES]];
        o->x[m] = c->is_linked ? BORDER_DAMPING * (solved - o->x[m]) : 0;
    }
}

/* The next level has the residual within the box. It gets the border's part, and the step's. */
static void border_after_way_down(const grid_visit *v)
{
    const border *const o = &v->a->border;
    find_steps(v, 0);
    border_start(o, v->is_transposed);
    for (ptrdiff_t m = 0; m < o->nodes; m++) {
        const outer_cell *const c = &v->outer[m];
        ((value *)v->x)[c->place[FACES]] += (value)o->x[m];
        add_to_parent(v, c, FACES,
                      -o->term[m] - o->x[m] / ((const value *)v->inverse)[c->place[FACES]]);
        for (int face = 0; face < FACES; face++)
            add_to_parent(v, c, face, c->link[!v->is_transposed][face] * o->x[m]);
    }
    border_finish(o, v->is_transposed);
    for (ptrdiff_t m = 0; m < o->nodes; m++)
        add_to_parent(v, &v->outer[m], FACES, -o->term[m]);
}

/* The ghosts, as they are after the step, go to the right side of the half-sweeps. */
static void border_before_way_up(const grid_visit *v)
{
    const border *const o = &v->a->border;
    const double factor = v->is_last ? OVERCORRECTION : 1;
    find_steps(v, factor);
    for (ptrdiff_t m = 0; m < o->nodes; m++) {
        ((value *)v->x)[v->outer[m].place[FACES]] += (value)o->x[m];
        o->x[m] = corrected(v, &v->outer[m], FACES, factor);
    }
    border_multiply(o, v->is_transposed);
    for (ptrdiff_t m = 0; m < o->nodes; m++)
        ((value *)v->b)[v->outer[m].place[FACES]] -= (value)o->term[m];
}
