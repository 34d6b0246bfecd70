/* One primal solve and eight adjoints on recirculating flow, with ILU(0) on both sides. */
#include "adjoints.h"
#include "problems.h"

#include <krc.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STEP_LIMIT = 20000 };

/* The row of node (i, j) of m × m on [−1, 1]²: the Laplacian, and upwind convection by a wind that
 * goes round. This is the double glazing problem of Elman, Silvester and Wathen. */
static void add_row(problem *p, int m, int i, int j)
{
    const int row = i + j * m;
    const double h = 2.0 / (m + 1), x = (i + 1) * h - 1, y = (j + 1) * h - 1;
    const double u = 1000 * h * y * (1 - x * x), v = -1000 * h * x * (1 - y * y);
    begin_row(p, row, (const double[]){x, y, 0});
    if (j > 0)
        append(p, row, row - m, -1 - fmax(v, 0));
    if (i > 0)
        append(p, row, row - 1, -1 - fmax(u, 0));
    append(p, row, row, 4 + fabs(u) + fabs(v));
    if (i < m - 1)
        append(p, row, row + 1, -1 + fmin(u, 0));
    if (j < m - 1)
        append(p, row, row + m, -1 + fmin(v, 0));
}

/* One wall is hot. The outputs are three walls, the mean, three probes and a line. */
static sequence glazing(int m)
{
    sequence q = {.matrix = problem_new(m * m, 5 * (size_t)m * m)};
    for (int k = 0; k <= OUTPUTS; k++) {
        q.rhs[k] = allocate(q.matrix.n, sizeof(double));
        q.answer[k] = allocate(q.matrix.n, sizeof(double));
    }
    for (int j = 0; j < m; j++)
        for (int i = 0; i < m; i++) {
            const bool in[1 + OUTPUTS] = {i == m - 1,
                                          i == 0,
                                          j == 0,
                                          j == m - 1,
                                          true,
                                          i == m / 2 && j == m / 2,
                                          i == m / 4 && j == 3 * m / 4,
                                          i == 3 * m / 4 && j == m / 4,
                                          j == m / 2};
            add_row(&q.matrix, m, i, j);
            for (int k = 0; k <= OUTPUTS; k++)
                q.rhs[k][i + j * m] = in[k];
        }
    return q;
}

static void sequence_free(sequence *q)
{
    problem_free(&q->matrix);
    for (int k = 0; k <= OUTPUTS; k++) {
        free(q->rhs[k]);
        free(q->answer[k]);
    }
}

static void solve_in_turn(const krc_method *method, const sequence *q, krc_csr_d *a, krc_pc_d *pc,
                          run *r)
{
    const size_t n = (size_t)q->matrix.n;
    krc_request_d rq = {.action = KRC_START};
    krc_options options;
    krc_result result;
    krc_defaults(&options);
    options.precond = KRC_RIGHT;
    options.rtol = r->rtol;
    options.maxit = r->maxit;
    options.both_ways = strcmp(method->name, "gcrodr") == 0;
    krc_iterate_d(method, &rq, n, NULL, NULL, NULL, NULL, &options, NULL, KRC_QUERY, &result);
    const size_t lwork = result.need;
    double *work = malloc(lwork * sizeof *work);

    for (int k = 0; k <= OUTPUTS && work; k++) {
        options.transposed = k > 0;
        rq.action = k > 0 ? KRC_NEXT : KRC_START;
        while (krc_iterate_d(method, &rq, n, q->rhs[k], NULL, q->answer[k], NULL, &options, work,
                             lwork, &result) != KRC_DONE) {
            r->steps += rq.action == KRC_MATVEC || rq.action == KRC_MATVEC_T;
            krc_kit_serve_d(&rq, a, pc, &options);
        }
    }
    free(work);
}

static void krc_sequence(const char *method, const sequence *q, run *r)
{
    const problem *p = &q->matrix;
    krc_csr_d *a = NULL;
    krc_pc_d *pc = NULL;
    krc_pc_options ilu;
    krc_pc_info info;

    stopwatch_start(r, p);
    krc_pc_defaults(&ilu);
    ilu.kind = KRC_PC_ILU0;
    if (krc_csr_wrap_d(&a, p->n, p->n, 0, p->start, p->column, p->value) == KRC_OK &&
        krc_csr_prepare_d(a, 1) == KRC_OK && krc_pc_create_d(&pc, a, &ilu, &info) == KRC_OK)
        solve_in_turn(krc_method_named(method), q, a, pc, r);
    krc_pc_free_d(pc);
    krc_csr_free_d(a);
    stopwatch_stop(r);
}

static const struct entry {
    const char *name, *settings;
    void (*solve)(const char *settings, const sequence *q, run *r);
} ENTRIES[] = {
    {"krylov-rc idr", "idr", krc_sequence},
    {"krylov-rc gcrodr, both ways", "gcrodr", krc_sequence},
    {"krylov-rc bicgstab", "bicgstab", krc_sequence},
#ifdef HAVE_PETSC
    {"PETSc BiCGStab", "-ksp_type bcgs", petsc_sequence},
    {"PETSc LGMRES", "-ksp_type lgmres", petsc_sequence},
    {"PETSc DGMRES",
     "-ksp_type dgmres -ksp_dgmres_eigen 2 -ksp_dgmres_max_eigen 20 -ksp_dgmres_force",
     petsc_sequence},
    {"PETSc GMRES(100)", "-ksp_type gmres -ksp_gmres_restart 100", petsc_sequence},
#endif
};

static int count_solved(const sequence *q)
{
    int solved = 0;
    for (int k = 0; k <= OUTPUTS; k++) {
        problem p = q->matrix;
        p.b = p.c = q->rhs[k];
        solved += relative_residual(&p, k > 0, q->answer[k]) <= TOLERANCE;
    }
    return solved;
}

/* Prints the entry's row. The seconds are infinite unless all true residuals are small. */
static double time_entry(const struct entry *e, const sequence *q, double patience)
{
    run r = {.rtol = TOLERANCE, .maxit = STEP_LIMIT, .threads = 1, .patience = patience};
    for (int k = 0; k <= OUTPUTS; k++)
        memset(q->answer[k], 0, (size_t)q->matrix.n * sizeof(double));
    e->solve(e->settings, q, &r);
    const int solved = count_solved(q);
    printf("| %s | %d | %ld | %.2f%s | %.0f |\n", e->name, solved, r.steps, r.seconds,
           r.overdue ? ", stopped" : "", r.megabytes);
    return solved > OUTPUTS ? r.seconds : INFINITY;
}

/* A run takes many seconds, so there is one round. A peer is stopped once it cannot be the best. */
static void compare_on(const settings *s, int m)
{
    sequence q = glazing(m);
    double ours = INFINITY, peers = INFINITY;
    printf("\n%d unknowns\n\n| solver | systems solved | products | seconds | MB |\n"
           "| --- | --- | --- | --- | --- |\n",
           q.matrix.n);
    for (const struct entry *e = ENTRIES; e < ENTRIES + COUNT(ENTRIES); e++) {
        if (e->solve == krc_sequence)
            ours = fmin(ours, time_entry(e, &q, 0));
        else if (!s->alone)
            peers = fmin(peers, time_entry(e, &q, isinf(peers) ? 0 : peers));
    }
    if (isfinite(peers))
        printf("\nOur fastest against PETSc's: %.2f.\n", peers / ours);
    sequence_free(&q);
}

void compare_adjoints(const settings *s)
{
    if (is_wanted(s, "glazing192"))
        compare_on(s, 192);
    if (is_wanted(s, "glazing500"))
        compare_on(s, 500);
}
