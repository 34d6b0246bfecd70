/* The one call against SuperLU, on every square matrix of the test data. Each solves A x = b and
 * Aᴴt = c from compressed rows. SuperLU factors once, with its default options. */
#define _POSIX_C_SOURCE 200809L
#include "bench.h"

#include <stdio.h>

#ifndef BENCH_SUPERLU

void compare_direct(const settings *s)
{
    (void)s;
    puts("SuperLU (libsuperlu-dev) is not installed.");
}

#else

#include <krc.h>

#include <glob.h>
#include <math.h>
#include <slu_ddefs.h>
#include <slu_zdefs.h>
#include <stdlib.h>
#include <string.h>

/* The target holds for runs that take longer than this. */
static const double NOTICEABLE = 0.010;

/* Small runs are repeated, since the first warms the caches. */
enum { LEAST_ROUNDS = 3 };

/* Real or complex. A complex entry is two doubles. */
typedef struct systems {
    int n, parts;
    int *start, *column;
    double *value, *rhs[2], *answer[2];
} systems;

#define EITHER(p, function, ...)                                                                   \
    ((p)->parts == 2 ? function##_z(__VA_ARGS__) : function##_d(__VA_ARGS__))

static double *new_vector(const systems *p)
{
    return allocate((size_t)p->n * p->parts, sizeof(double));
}

static void *wrapped(const systems *p)
{
    void *a;
    EITHER(p, krc_csr_wrap, (void *)&a, p->n, p->n, 0, p->start, p->column, (void *)p->value);
    return a;
}

static void multiply(const systems *p, bool transposed, void *in, void *out)
{
    void *a = wrapped(p);
    if (transposed)
        EITHER(p, krc_csr_multiply_t, a, in, out);
    else
        EITHER(p, krc_csr_multiply, a, in, out);
    EITHER(p, krc_csr_free, a);
}

/* b is the matrix's own, from NAME_b.mtx, or else A times ones; c = Aᴴ(1, 2, ..., N)/N. */
static void make_sides(systems *p, const char *path, size_t stem)
{
    for (int k = 0; k < 2; k++) {
        p->rhs[k] = new_vector(p);
        p->answer[k] = new_vector(p);
        for (int i = 0; i < p->n; i++)
            p->answer[k][(size_t)i * p->parts] = k == 0 ? 1 : (i + 1.0) / p->n;
        multiply(p, k, p->answer[k], p->rhs[k]);
    }
    char own[4096];
    krc_file *file;
    krc_file_info info;
    snprintf(own, sizeof own, "%.*s_b.mtx", (int)stem, path);
    if (krc_file_read(&file, own, &info) == KRC_OK && info.nrows == p->n)
        EITHER(p, krc_file_column, file, 0, (void *)p->rhs[0]);
    krc_file_free(file);
}

static bool read_systems(systems *p, const char *path, size_t stem)
{
    krc_file *file;
    krc_file_info info;
    const bool is_square = krc_file_read(&file, path, &info) == KRC_OK && info.nrows == info.ncols;
    if (is_square) {
        *p = (systems){.n = (int)info.nrows, .parts = info.is_complex ? 2 : 1};
        p->start = allocate((size_t)p->n + 1, sizeof *p->start);
        p->column = allocate((size_t)info.entries, sizeof *p->column);
        p->value = allocate((size_t)info.entries * p->parts, sizeof *p->value);
        EITHER(p, krc_file_rows, file, 0, p->start, p->column, (void *)p->value);
        make_sides(p, path, stem);
    }
    krc_file_free(file);
    return is_square;
}

static void systems_free(systems *p)
{
    void *const arrays[] = {p->start,  p->column,    p->value,    p->rhs[0],
                            p->rhs[1], p->answer[0], p->answer[1]};
    for (size_t k = 0; k < COUNT(arrays); k++)
        free(arrays[k]);
}

static double worst_residual(const systems *p)
{
    double *product = new_vector(p), worst = 0;
    for (int k = 0; k < 2; k++) {
        double norm = 0, rhs_norm = 0;
        multiply(p, k, p->answer[k], product);
        for (int i = 0; i < p->n * p->parts; i++) {
            norm = hypot(norm, p->rhs[k][i] - product[i]);
            rhs_norm = hypot(rhs_norm, p->rhs[k][i]);
        }
        worst = norm <= worst * rhs_norm ? worst : norm / rhs_norm;
    }
    free(product);
    return worst;
}

static void by_one_call(const systems *p, krc_result *result)
{
    void *a = wrapped(p), *s;
    EITHER(p, krc_solver_create, (void *)&s, a, NULL);
    EITHER(p, krc_solve_pair, s, (void *)p->rhs[0], (void *)p->rhs[1], (void *)p->answer[0],
           (void *)p->answer[1], NULL, result);
    EITHER(p, krc_solver_free, s);
    EITHER(p, krc_csr_free, a);
}

static void conjugate(const systems *p, double *v)
{
    for (int i = 1; i < 2 * p->n && p->parts == 2; i += 2)
        v[i] = -v[i];
}

/* SuperLU takes compressed rows as the columns of Aᵀ, and so factors Aᵀ. */
static void by_superlu(const systems *p)
{
    const bool is_complex = p->parts == 2;
    const Dtype_t type = is_complex ? SLU_Z : SLU_D;
    NRformat rows = {p->start[p->n], p->value, p->column, p->start};
    DNformat x = {p->n, p->answer[0]}, t = {p->n, p->answer[1]};
    SuperMatrix a = {SLU_NR, type, SLU_GE, p->n, p->n, &rows}, l, u;
    SuperMatrix sides[] = {{SLU_DN, type, SLU_GE, p->n, 1, &x},
                           {SLU_DN, type, SLU_GE, p->n, 1, &t}};
    int *column_order = allocate((size_t)p->n, sizeof(int)),
        *row_order = allocate((size_t)p->n, sizeof(int));
    superlu_options_t options;
    SuperLUStat_t statistics;
    int info;

    set_default_options(&options);
    StatInit(&statistics);
    (is_complex ? zgssv : dgssv)(&options, &a, column_order, row_order, &l, &u, &sides[0],
                                 &statistics, &info);
    conjugate(p, p->answer[1]);
    if (info == 0)
        (is_complex ? zgstrs : dgstrs)(NOTRANS, &l, &u, column_order, row_order, &sides[1],
                                       &statistics, &info);
    conjugate(p, p->answer[1]);
    if (info <= p->n) { /* else it ran out of memory */
        Destroy_SuperNode_Matrix(&l);
        Destroy_CompCol_Matrix(&u);
    }
    StatFree(&statistics);
    free(column_order);
    free(row_order);
}

typedef struct tally {
    int count, missed;
    double log_sum;
} tally;

static void compare(const systems *p, const char *name, int length, int rounds, tally *sum)
{
    double seconds[2] = {INFINITY, INFINITY}, residual[2];
    krc_result result;
    for (int round = 0; round < rounds && (round == 0 || seconds[1] < 1); round++)
        for (int peer = 0; peer < 2; peer++) {
            for (int k = 0; k < 2; k++) /* SuperLU solves in place */
                memcpy(p->answer[k], p->rhs[k], (size_t)p->n * p->parts * sizeof(double));
            const double began = now();
            if (peer)
                by_superlu(p);
            else
                by_one_call(p, &result);
            seconds[peer] = fmin(seconds[peer], now() - began);
            residual[peer] = worst_residual(p);
        }
    const bool misses =
        !(residual[0] <= TOLERANCE) || (seconds[0] > NOTICEABLE && seconds[0] > 2 * seconds[1]);
    printf("| %.*s | %d | %s, %s | %lld | %.2f | %.0e | %.2f | %.0e | %.2f%s |\n", length, name,
           p->n, result.method_used ? krc_method_at((size_t)result.method_used - 1)->name : "none",
           result.precond_used ? krc_pc_name(result.precond_used) : "none", (long long)result.iters,
           1e3 * seconds[0], residual[0], 1e3 * seconds[1], residual[1], seconds[1] / seconds[0],
           misses ? " (missed)" : "");
    sum->count++;
    sum->missed += misses;
    sum->log_sum += log(seconds[1] / seconds[0]);
}

void compare_direct(const settings *s)
{
    const char *const folders[] = {"matrices", "hard"};
    glob_t found = {0};
    for (size_t k = 0; k < COUNT(folders) && s->data; k++) {
        char pattern[4096];
        snprintf(pattern, sizeof pattern, "%s/%s/*", s->data, folders[k]);
        glob(pattern, found.gl_pathc > 0 ? GLOB_APPEND : 0, NULL, &found);
    }
    if (found.gl_pathc == 0) {
        puts("There is no test data: set KRC_TEST_DATA.");
        return;
    }
    puts("| matrix | N | the one call chose | steps | ms | residual | SuperLU, ms | residual | "
         "ours is faster by |\n"
         "| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    tally sum = {0};
    for (size_t k = 0; k < found.gl_pathc; k++) {
        const char *path = found.gl_pathv[k], *name = strrchr(path, '/') + 1;
        const size_t length = strcspn(name, ".");
        const bool is_named =
            !s->only || (strlen(s->only) == length && !strncmp(s->only, name, length));
        systems p;
        if (is_named && read_systems(&p, path, (size_t)(name - path) + length)) {
            compare(&p, name, (int)length, s->rounds > LEAST_ROUNDS ? s->rounds : LEAST_ROUNDS,
                    &sum);
            systems_free(&p);
        }
    }
    globfree(&found);
    if (sum.count > 0)
        printf("\nGeometric mean over %d: %.2f. Unsolved, or over 10 ms and twice as slow: %d.\n",
               sum.count, exp(sum.log_sum / sum.count), sum.missed);
}

#endif
