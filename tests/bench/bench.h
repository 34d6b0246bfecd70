/* What the parts of the benchmark share. doc/speed.md gives the method. */
#ifndef KRC_BENCH_H
#define KRC_BENCH_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A x = b and Aᵀt = c, with A in sorted compressed rows of scalars, counted from 0. */
typedef struct problem {
    char name[32];
    int n;
    int block; /* the order of A's dense blocks, which only PETSc and a named kind are told */
    int *start, *column;
    double *value, *b, *c;
    const int *field, *cell; /* of a flow, or NULL */
} problem;

/* problems.c */
problem box_problem(int m, double g);
problem plane_problem(int m);
problem wide_stencil_problem(int m);
problem mesh_problem(int m, int block, bool shuffled); /* 4 m³ nodes; blocks of 1 or 5 */
bool file_problem(problem *p, const char *folder, const char *name);
void problem_free(problem *p);
double relative_residual(const problem *p, bool transposed, const double *x);

/* cells.c: m cells along each side, and for the layer 2 m along x. */
problem bubbles_problem(int m);
problem swirl_problem(int m);
problem vortex_problem(int m);
problem layer_problem(int m);
problem channel_problem(int m);  /* grids.c */
problem bordered_problem(int m); /* a closed square, with a row and a column that fix the mean */

/* elements.c and euler.c */
problem bilinear_problem(int m, double aspect, double shift);
problem trilinear_problem(int m);
problem elastic_problem(int nx, int ny, int nz, double poisson); /* in the plane for nz = 0 */
problem euler_problem(int m);

/* lists.c: the problems of a section, by their names on the command line. A NULL name ends each. */
typedef struct named_problem {
    const char *name;
    problem (*make)(int size);
    int size;
} named_problem;
extern const named_problem LARGE_PROBLEMS[], HARD_PROBLEMS[], OTHER_PROBLEMS[];

/* Smaller problems keep a warm heap, and their memory is not measured. */
enum { LARGE_ORDER = 100000 };

/* One run of a solver. With rtol = 0 it takes maxit steps on A x = b and leaves t alone. */
typedef struct run {
    double rtol;
    int maxit, threads;
    double patience;  /* the seconds after which a peer is stopped; 0: never */
    bool single;      /* A x = b alone */
    bool is_isolated; /* it has a process of its own, and its memory is measured, at any order */
    bool sets_alarm;  /* the process ends when its patience does */
    double *x, *t;
    bool overdue;
    const char *chosen; /* the preconditioner that the one call ended with, or NULL */
    long steps;         /* over both systems */
    double seconds;     /* set-up included */
    double setup;       /* until the first step */
    double megabytes;   /* the peak, beyond the matrix and the four vectors */
} run;

typedef struct contender {
    const char *library, *method, *precond;
    bool copies; /* it solves the adjoint system with a transposed copy of A */
    void (*solve)(const struct contender *self, const problem *p, run *r);
} contender;

/* Each puts the matrix into its library's form, and only then starts the stopwatch. */
void krc_solve(const contender *self, const problem *p, run *r);
void petsc_solve(const contender *self, const problem *p, run *r);
void eigen_solve(const contender *self, const problem *p, run *r);
void sparskit_solve(const contender *self, const problem *p, run *r);
void petsc_start(void); /* initialises PETSc, once */

/* meter.c */
extern bool counts_cpu_time;
double now(void);
void stopwatch_start(run *r, const problem *p);
void stopwatch_end_setup(run *r);
void stopwatch_stop(run *r);
bool is_overdue(const run *r);             /* while the stopwatch runs */
void *allocate(size_t count, size_t size); /* zeroed and paged in; exits on failure */

/* The sections. only is the name of the one problem to run, or NULL. */
typedef struct settings {
    const char *only, *data;
    int rounds;
    bool alone; /* leave the peers out */
} settings;

bool is_wanted(const settings *s, const char *name); /* lists.c */

void compare_large(const settings *s);
void compare_hard(const settings *s);
void compare_others(const settings *s);
void compare_small(const settings *s);
void compare_defaults(const settings *s);
void compare_direct(const settings *s);
void compare_adjoints(const settings *s);
void time_two_ranks(const settings *s);
void count_on_many_ranks(const settings *s);
int run_on_ranks(bool is_timed, const settings *s); /* in each process of those two */
void time_simple(const settings *s);
void time_gradient(const settings *s);
void time_pressure(const settings *s);
void compare_grids(const settings *s);
void compare_other_grids(const settings *s);
void time_growth(const settings *s);
void time_set_up(const settings *s);
void compare_flows(const settings *s);
void compare_other_flows(const settings *s);
void time_flow_growth(const settings *s);
void time_steps(const settings *s);
void time_passes(const settings *s);
void time_requests(const settings *s);
void time_threads(const settings *s);
void time_scaling(const settings *s);

/* passes.c: bytes a second in a += s b, over vectors that no cache holds. */
double bandwidth(int threads);

/* passes.c: the seconds that bilqr spends inside the library in one preconditioned step. */
double own_work(int n, int threads);

/* runs.c: the best of that many runs. It has infinite seconds if a true residual is too large. */
run best_run(const contender *c, const problem *p, run wish, int rounds);

/* runs.c: one run. If a peer misses a true residual, it runs again with a tighter tolerance of its
 * own. The result, as a wish, repeats the run that counted. */
run tightened_run(const contender *c, const problem *p, run wish);

/* steps.c: the seconds that one more step takes, from runs of maxit and of 3 maxit steps. */
double step_time(const contender *c, const problem *p, run wish, int rounds);

extern const double TOLERANCE;

/* BLAS. */
typedef double dot(const int *n, const double *x, const int *ix, const double *y, const int *iy);
dot ddot_;
void daxpy_(const int *n, const double *a, const double *x, const int *ix, double *y,
            const int *iy);
void dscal_(const int *n, const double *a, double *x, const int *ix);

#endif
