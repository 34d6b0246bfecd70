/* The one call across ranks. The launcher starts this as a copy of the benchmark.
 * Every rank builds the whole problem, and then takes its part. */
#define _DEFAULT_SOURCE
#include "../mpi/parts.h"
#include "flows.h"
#include "structured.h"

#ifdef HAVE_HYPRE
#include "hypre.h"
#endif

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- What the library sends, through MPI's profiling interface */

enum { MESSAGES, BYTES, SUMS, COUNTERS };
static double sent[COUNTERS];

__attribute__((visibility("default"))) int MPI_Isend(const void *buf, int count,
                                                     MPI_Datatype datatype, int dest, int tag,
                                                     MPI_Comm comm, MPI_Request *request)
{
    sent[MESSAGES]++;
    sent[BYTES] += count;
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

__attribute__((visibility("default"))) int MPI_Allreduce(const void *sendbuf, void *recvbuf,
                                                         int count, MPI_Datatype datatype,
                                                         MPI_Op op, MPI_Comm comm)
{
    sent[SUMS]++;
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

/* ---- The problems */

typedef struct {
    const char *name;
    const domain *grid;        /* from the lists of grids.c, */
    problem (*make)(int size); /* or else this */
    int size, cells[3];
    const flow_case *flow;       /* or else this */
    bool has_wind, is_irregular; /* the second: it is given as rows, and for hypre too */
} spread_case;

static problem scalar_mesh(int m)
{
    return mesh_problem(m, 1, false);
}

static const spread_case TIMED[] = {
    {"cube", .grid = &FITTED_GRIDS[0]},
    {"square", .grid = &FITTED_GRIDS[1]},
    {"channel", .grid = &FITTED_GRIDS[2]},
    {"periodic-channel", .grid = &FITTED_GRIDS[3]},
    {"drop", .grid = &FITTED_GRIDS[4]},
    {"eddy", .grid = &FITTED_GRIDS[7], .has_wind = true},
    {"bodies", .grid = &FITTED_GRIDS[9]},
    {"swirl", NULL, swirl_problem, 700, .has_wind = true, .is_irregular = true},
    {"flow", .flow = &(flow_case){CAVITY, COLLOCATED, 2, 256, .reynolds = 1000}},
    {"mesh", NULL, scalar_mesh, 50, .has_wind = true, .is_irregular = true},
    {0}};

static const domain CLOSED = {"closed", {64, 64, 64}, unity, .fixed = 0};
static const spread_case COUNTED[] = {
    {"closed", .grid = &CLOSED},
    {"channel", NULL, channel_problem, 48, .cells = {64, 48, 48}},
    {"bubbles", NULL, bubbles_problem, 50, .cells = {50, 50, 50}},
    {"layer", NULL, layer_problem, 250, .cells = {500, 250, 1}},
    {"vortex", NULL, vortex_problem, 350, {350, 350, 1}, .has_wind = true},
    {"swirl", NULL, swirl_problem, 350, {350, 350, 1}, .has_wind = true},
    {"staggered", .flow = &(flow_case){CAVITY, STAGGERED, 2, 128, .reynolds = 1000}},
    {"collocated", .flow = &(flow_case){CAVITY, COLLOCATED, 2, 128, 1000, .stretch = 2.5}},
    {"heated-cube", .flow = &(flow_case){HEATED, STAGGERED, 3, 24, 3e4, .stretch = 1.2}},
    {"mesh", NULL, scalar_mesh, 30, .has_wind = true, .is_irregular = true},
    {0}};

static problem problem_of(const spread_case *c, whole_matrix *w)
{
    if (c->flow) {
        const flow_system s = flow_system_of(*c->flow, false);
        const int n = c->flow->n;
        *w = (whole_matrix){s.n,
                            1,
                            s.a.start,
                            s.a.column,
                            s.a.value,
                            {n, n, c->flow->dimensions > 2 ? n : 1},
                            .field = s.field,
                            .cell = s.cell};
        free(s.state);
        return (problem){"", s.n, 1, s.a.start, s.a.column, s.a.value, s.b, s.c, s.field, s.cell};
    }
    const problem p = c->grid ? grid_problem(c->grid) : c->make(c->size);
    *w = (whole_matrix){p.n, 1, p.start, p.column, .value = p.value};
    memcpy(w->cells, c->grid ? c->grid->cells : c->cells, sizeof w->cells);
    if (c->grid)
        memcpy(w->is_periodic, c->grid->is_periodic, sizeof w->is_periodic);
    return p;
}

/* ---- Our runs */

typedef struct {
    timing t;
    double joining, megabytes;
    double a_step[COUNTERS], set_up[COUNTERS]; /* of the busiest rank */
    krc_pc_info m;
} spread_run;

static int count_set_up(const krc_progress *progress, void *context)
{
    spread_run *const s = context;
    const int sign = (progress->event == KRC_AFTER_SETUP) - (progress->event == KRC_BEFORE_SETUP);
    for (int k = 0; k < COUNTERS; k++)
        s->set_up[k] += sign * sent[k];
    return 0;
}

static spread_run run_once(part *own, const whole_matrix *w, const problem *p, MPI_Comm comm,
                           double *whole_x)
{
    double *const b = part_take(own, p->b), *const x = allocate(own->places, sizeof *x);
    krc_solver_d *solver = NULL;
    krc_options options;
    krc_result result = {0};
    run r = {0};
    spread_run s = {.joining = -now()};
    krc_defaults(&options);
    options.rtol = TOLERANCE;
    part_build(own, w);
    krc_mpi_join_d(own->a, comm, (int64_t)own->places, own->id);
    s.joining += now();

    MPI_Barrier(comm);
    memset(sent, 0, sizeof sent);
    stopwatch_start(&r, p);
    krc_solver_create_d(&solver, own->a, NULL);
    krc_solver_set_observer_d(solver, count_set_up, &s);
    krc_solve_d(solver, b, x, &options, &result);
    stopwatch_stop(&r);
    s.t = (timing){r.seconds, INFINITY, result.iters};
    s.megabytes = r.megabytes;
    krc_solver_describe_d(solver, &s.m);
    krc_solver_set_observer_d(solver, NULL, NULL);
    for (int k = 0; k < COUNTERS; k++)
        s.a_step[k] = (sent[k] - s.set_up[k]) / fmax((double)result.iters, 1);
    for (int round = 0; round < 2; round++) {
        const double start = now();
        krc_solve_d(solver, b, x, &options, &result);
        s.t.again = fmin(s.t.again, now() - start);
    }
    MPI_Allreduce(MPI_IN_PLACE, &s.t.first, 2, MPI_DOUBLE, MPI_MAX, comm);
    MPI_Allreduce(MPI_IN_PLACE, &s.joining, 2 + 2 * COUNTERS, MPI_DOUBLE, MPI_MAX, comm);
    part_collect(own, x, p->n, whole_x, comm);
    krc_solver_free_d(solver);
    krc_csr_free_d(own->a);
    own->a = NULL;
    free(b);
    free(x);
    return s;
}

static spread_run run_ours(const spread_case *c, const whole_matrix *w, const problem *p,
                           MPI_Comm comm, int rounds, double *x)
{
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    int *const owner = owners_of(w, BOXES, ranks);
    part own = part_of(w, owner, rank, c->is_irregular || c->flow ? AS_ROWS : AS_GRID);
    timing best = {INFINITY, INFINITY, 0};
    spread_run s = {.joining = INFINITY};
    for (int round = 0; round < rounds; round++) {
        const double joining = s.joining;
        s = run_once(&own, w, p, comm, x);
        s.joining = fmin(s.joining, joining);
        keep_best(&best, s.t, p, x);
    }
    s.t = best;
    part_free(&own);
    free(owner);
    return s;
}

/* It leaves the processor idle meanwhile. */
static void wait_for_all(void)
{
    MPI_Request all;
    MPI_Ibarrier(MPI_COMM_WORLD, &all);
    for (int is_over = 0; !is_over; usleep(is_over ? 0 : 20000))
        MPI_Test(&all, &is_over, MPI_STATUS_IGNORE);
}

/* ---- The tables */

#ifdef HAVE_HYPRE
static void compare_with_hypre(const spread_case *c, const whole_matrix *w, const problem *p,
                               const spread_run *ours, int rounds, double *x)
{
    int ranks;
    const char *setting = "";
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    int *const owner = owners_of(w, BOXES, ranks);
    const hypre_job job = {p, c->grid, !c->has_wind, MPI_COMM_WORLD, owner};
    const timing peer = best_of_hypre(&job, rounds, x, &setting);
    printf(" %s, %s | %ld | %.3g | %.1f | %.1f |", c->grid ? "PFMG" : "BoomerAMG", setting,
           peer.steps, peer.first, peer.first / ours->t.first, peer.again / ours->t.again);
    free(owner);
}
#endif

static void print_row(const spread_case *c, bool is_timed, int rank, const settings *s)
{
    whole_matrix w;
    if (rank > 0 && c->flow) /* until the first has put the flow in the cache, if there is one */
        wait_for_all();
    problem p = problem_of(c, &w);
    if (rank == 0 && c->flow)
        wait_for_all();
    double *const x = allocate((size_t)p.n, sizeof *x);
    const int rounds = is_timed ? s->rounds : 1;
    const spread_run one =
        rank == 0 ? run_ours(c, &w, &p, MPI_COMM_SELF, rounds, x) : (spread_run){0};
    wait_for_all();
    const spread_run all = run_ours(c, &w, &p, MPI_COMM_WORLD, rounds, x);
    printf("| %s | %d | %s | %ld | %ld |", c->name, p.n,
           all.m.structured_levels ? "structured"
           : all.m.coupled_levels  ? "coupled"
                                   : krc_pc_name(all.m.kind),
           one.t.steps, all.t.steps);
    if (is_timed)
        printf(" %.3g | %.3g | %.3g | %.3g | %.2f |", all.joining, one.t.first, all.t.first,
               all.t.again, one.t.first / all.t.first);
    else
        printf(" %.0f | %.0f | %.1f | %.0f | %.0f | %.1f | %.1f |", all.a_step[MESSAGES],
               all.a_step[BYTES] / 1000, all.a_step[SUMS], all.set_up[MESSAGES], all.set_up[SUMS],
               one.megabytes, all.megabytes);
#ifdef HAVE_HYPRE
    if (is_timed && !s->alone && !c->flow) /* hypre has no method for a whole flow */
        compare_with_hypre(c, &w, &p, &all, rounds, x);
#endif
    putchar('\n');
    free(x);
    free((int *)p.field);
    free((int *)p.cell);
    problem_free(&p);
}

int run_on_ranks(bool is_timed, const settings *s)
{
    int rank, ranks;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank > 0 && !freopen("/dev/null", "w", stdout))
        return EXIT_FAILURE;
    printf("\n| problem | N | M | steps on 1 | on %d | ", ranks);
    puts(is_timed
             ? "matrix and join, s | s on 1 | s | again, s | gain | hypre's best | its steps | "
               "its s | ratio | again |"
             : "a step: messages | kB | sums | set-up: messages | sums | MB on 1 | MB a rank |");
    for (int column = 0; column < (is_timed ? 15 : 12); column++)
        printf("| --- ");
    puts("|");
    for (const spread_case *c = is_timed ? TIMED : COUNTED; c->name; c++)
        if (is_wanted(s, c->name))
            print_row(c, is_timed, rank, s);
    MPI_Finalize();
    return 0;
}
