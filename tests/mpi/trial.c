#include "trial.h"

#include <stdlib.h>
#include <string.h>

static double conductivity(const box_case *c, const int at[3])
{
    double ball = 0, body = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double x = (at[axis] + 0.5) / c->cells[axis];
        ball += (x - 0.45) * (x - 0.45) * (c->cells[axis] > 1);
        body = fmax(body, fabs(x - 0.52));
    }
    return c->has_body && body < 0.15 ? 0 : c->jump > 0 && ball < 0.06 ? c->jump : 1;
}

/* The link from a cell to its neighbour, whose row is −1 if there is none. */
static scalar link_to(const box_case *c, const int at[3], int axis, int step, krc_int *row)
{
    int there[3] = {at[0], at[1], at[2]};
    const int n = c->cells[axis], next = at[axis] + step;
    there[axis] = (next + n) % n;
    *row = n > 1 && (c->is_periodic[axis] || next == there[axis])
               ? (there[2] * c->cells[1] + there[1]) * c->cells[0] + there[0]
               : -1;
    const double own = conductivity(c, at), other = conductivity(c, there);
    if (*row < 0 || own * other == 0 ||
        at[0] * c->rooms / c->cells[0] != there[0] * c->rooms / c->cells[0])
        return 0;
    const double inflow = step < 0 ? c->wind / (1 + axis) : 0;
    return make_scalar((real)(2 * own * other / (own + other) + inflow), (real)(inflow / 4));
}

static krc_int add_block(whole_matrix *w, krc_int count, krc_int node, krc_int r, scalar value)
{
    for (krc_int m = 0; m < w->block; m++) {
        w->column[count] = node * w->block + m;
        w->value[count++] = m == r ? value : value / 8;
    }
    return count;
}

whole_matrix box_matrix(box_case c)
{
    const krc_int b = c.block > 0 ? c.block : 1, n = c.cells[0] * c.cells[1] * c.cells[2] * b;
    whole_matrix w = {n, b, zeros((size_t)n + 1, sizeof(krc_int)),
                      zeros((size_t)n * 7 * b, sizeof(krc_int)),
                      .value = zeros((size_t)n * 7 * b, sizeof(scalar))};
    memcpy(w.cells, c.cells, sizeof w.cells);
    memcpy(w.is_periodic, c.is_periodic, sizeof w.is_periodic);
    for (krc_int i = 0, count = 0; i < n; w.start[++i] = count) {
        const int cell = (int)(i / b), line = cell / c.cells[0];
        const int at[3] = {cell % c.cells[0], line % c.cells[1], line / c.cells[1]};
        scalar centre = conductivity(&c, at) == 0 ? 1 : !c.is_closed && at[1] == 0 ? 2 : 0;
        for (int k = 0; k < 6; k++) {
            krc_int other;
            const scalar link = link_to(&c, at, k / 2, k % 2 ? 1 : -1, &other);
            centre += link;
            count = other < 0 ? count : add_block(&w, count, other, i % b, -link);
        }
        count = add_block(&w, count, cell, i % b, centre);
    }
    return w;
}

whole_matrix flow_matrix_of(flow_case c, bool takes_last_cell)
{
    const flow_system s = flow_system_of(c, false);
    const whole_matrix w = {s.n,
                            1,
                            s.a.start,
                            s.a.column,
                            zeros((size_t)s.a.start[s.n], sizeof(scalar)),
                            {c.n, c.n, c.dimensions > 2 ? c.n : 1},
                            .field = s.field,
                            .cell = s.cell};
    for (krc_int i = 0; i < s.n; i++)
        for (krc_int k = s.a.start[i]; k < s.a.start[i + 1]; k++) {
            const krc_int j = s.a.column[k];
            w.value[k] = (real)s.a.value[k];
            if (c.grid == STAGGERED && s.field[i] < KRC_PRESSURE && s.field[j] == KRC_PRESSURE &&
                (s.cell[j] > s.cell[i]) == takes_last_cell)
                s.cell[i] = s.cell[j];
        }
    free(s.a.value), free(s.b), free(s.c), free(s.state);
    return w;
}

void whole_free(whole_matrix *w)
{
    free((krc_int *)w->field);
    free((krc_int *)w->cell);
    free(w->start);
    free(w->column);
    free(w->value);
}

static wide *wide_product(const whole_matrix *w, bool adjoint, const scalar *v)
{
    wide *const sum = zeros((size_t)w->n, sizeof *sum);
    for (krc_int i = 0; i < w->n; i++)
        for (krc_int k = w->start[i]; k < w->start[i + 1]; k++)
            sum[adjoint ? w->column[k] : i] +=
                adjoint ? (wide)CONJ(w->value[k]) * v[i] : (wide)w->value[k] * v[w->column[k]];
    return sum;
}

scalar *whole_product(const whole_matrix *w, bool adjoint, const scalar *v)
{
    wide *const sum = wide_product(w, adjoint, v);
    scalar *const rounded = zeros((size_t)w->n, sizeof *rounded);
    for (krc_int i = 0; i < w->n; i++)
        rounded[i] = (scalar)sum[i];
    free(sum);
    return rounded;
}

scalar *rough_vector(krc_int n, int seed)
{
    scalar *const v = zeros((size_t)n, sizeof *v);
    for (krc_int i = 0; i < n; i++) {
        const double x = (double)i;
        v[i] = make_scalar((real)(sin(x * x + seed) / 8 + cos((3 + seed) * x / (double)n)),
                           (real)(cos(x + seed) / 8));
    }
    return v;
}

trial trial_with_owners(const whole_matrix *w, MPI_Comm comm, int *owner, part_form form)
{
    int own;
    MPI_Comm_rank(comm, &own);
    trial t = {w, comm, .p = part_of(w, owner, own, form)};
    free(owner);
    const int status = part_build(&t.p, w);
    CHECK(status == KRC_OK, "the part: %s", krc_status_name(status));
    for (int k = 0; k < 2; k++) {
        scalar *const known = rough_vector(w->n, k);
        t.whole_rhs[k] = whole_product(w, k, known);
        t.rhs[k] = part_take(&t.p, t.whole_rhs[k]);
        t.answer[k] = part_take(&t.p, NULL);
        free(known);
    }
    krc_defaults(&t.options);
    t.options.rtol = RTOL;
    return t;
}

trial trial_unjoined(const whole_matrix *w, MPI_Comm comm, partition how, part_form form)
{
    int size;
    MPI_Comm_size(comm, &size);
    return trial_with_owners(w, comm, owners_of(w, how, size), form);
}

int trial_join(trial *t)
{
    return PUBLIC(krc_mpi_join)(t->p.a, t->comm, (int64_t)t->p.places, t->p.id);
}

trial trial_with_solver(trial t, int64_t kind)
{
    krc_pc_options options;
    krc_pc_defaults(&options);
    options.kind = kind;
    int status = trial_join(&t);
    if (status == KRC_OK)
        status = PUBLIC(krc_solver_create)(&t.solver, t.p.a, &options);
    CHECK(status == KRC_OK, "form %d: %s", t.p.form, krc_status_name(status));
    return t;
}

trial trial_of(const whole_matrix *w, MPI_Comm comm, partition how, part_form form, int64_t kind)
{
    return trial_with_solver(trial_unjoined(w, comm, how, form), kind);
}

void trial_free(trial *t)
{
    PUBLIC(krc_solver_free)(t->solver);
    part_free(&t->p);
    for (int k = 0; k < 2; k++) {
        free(t->whole_rhs[k]);
        free(t->rhs[k]);
        free(t->answer[k]);
    }
}

int trial_solve(trial *t, int systems)
{
    if (systems == 2)
        return PUBLIC(krc_solve_pair)(t->solver, t->rhs[0], t->rhs[1], t->answer[0], t->answer[1],
                                      &t->options, &t->result);
    return (systems ? PUBLIC(krc_solve_t) : PUBLIC(krc_solve))(
        t->solver, t->rhs[systems], t->answer[systems], &t->options, &t->result);
}

double trial_residual(const trial *t, int systems)
{
    scalar *const x = zeros((size_t)t->w->n, sizeof *x);
    double worst = 0;
    for (int k = systems == 1; k <= (systems > 0); k++) {
        double r = 0, b = 0;
        part_collect(&t->p, t->answer[k], t->w->n, x, t->comm);
        wide *const product = wide_product(t->w, k, x);
        for (krc_int i = 0; i < t->w->n; i++) {
            r += squared(t->whole_rhs[k][i] - product[i]);
            b += squared(t->whole_rhs[k][i]);
        }
        worst = r / b <= worst ? worst : r / b;
        free(product);
    }
    free(x);
    return sqrt(worst);
}

bool is_common(double value)
{
    double most[] = {value, -value};
    MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return most[0] == -most[1];
}

bool is_solved(trial *t, int systems)
{
    const int status = trial_solve(t, systems);
    const double residual = trial_residual(t, systems);
    return CHECK(status == KRC_CONVERGED && residual < 1.05 * RTOL,
                 "%d unknowns, form %d, systems %d: %s after %d steps, residual %g", (int)t->w->n,
                 t->p.form, systems, krc_status_name(status), (int)t->result.iters, residual);
}
