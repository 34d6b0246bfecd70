#include "cli/blocks.h"

#include "cli/submatrix.h"

#include <math.h>
#include <stdlib.h>

/* The steps of CG on the Schur complement by which the two candidates for S0 are compared. */
enum { TRIAL_STEPS = 15 };

static void multiply(const problem *p, void *matrix, void *in, void *out)
{
    require(EITHER(p, krc_csr_multiply, matrix, in, out), "--first-block");
}

static void solve_with(const problem *p, const factored *f, void *in, void *out)
{
    require(EITHER(p, krc_pc_solve, f->pc, KRC_PC_WHOLE, in, out), "--first-block");
}

void blocks_serve(const blocks *k, const problem *p, krc_action action, void *in, void *out)
{
    if (action == KRC_MATVEC_A || action == KRC_MATVEC_C)
        multiply(p, action == KRC_MATVEC_A ? k->a : k->c, in, out);
    if (action == KRC_MATVEC_B || action == KRC_MATVEC_B_T)
        multiply(p, action == KRC_MATVEC_B ? k->b : k->bt, in, out);
    if (action == KRC_A0SOLVE || action == KRC_S0SOLVE)
        solve_with(p, action == KRC_A0SOLVE ? &k->a0 : &k->s0[k->s0_used], in, out);
}

/* A vector without a pattern that a stencil could match. */
static void *rough_vector(const problem *p, krc_int n)
{
    void *v = new_vector(p, (size_t)n);
    for (krc_int i = 0; i < n; i++)
        add_to(p, v, (size_t)i, sin((double)i * (double)i + 1));
    return v;
}

/* Whether the block above the diagonal is nearer to minus the transpose of the one below. */
static bool is_skew(const problem *p, const blocks *k)
{
    void *u = rough_vector(p, order_of(k, 0)), *v = new_vector(p, (size_t)order_of(k, 1));
    void *w = new_vector(p, (size_t)order_of(k, 0));
    multiply(p, k->b, u, v);
    multiply(p, k->bt, v, w);
    double sum = 0;
    for (size_t i = 0; i < (size_t)order_of(k, 0); i++)
        sum += creal(entry_of(p, u, i) * entry_of(p, w, i));
    free(u);
    free(v);
    free(w);
    return sum < 0;
}

/* Signs change no residual norm. These make the diagonal of A positive, and K symmetric. */
static void split(blocks *k, const problem *p, double *d)
{
    double balance = 0;
    find_diagonal(p, k, 0, d);
    for (krc_int i = 0; i < k->first[1]; i++)
        balance += (d[i] > 0) - (d[i] < 0);
    k->sign[0] = k->sign[1] = balance < 0 ? -1 : 1;

    k->a = submatrix(p, k, 0, 0, 1);
    k->bt = submatrix(p, k, 0, 1, 1);
    k->b = submatrix(p, k, 1, 0, 1);
    if (is_skew(p, k)) {
        k->sign[1] = -k->sign[1];
        EITHER(p, krc_csr_free, k->b);
        k->b = submatrix(p, k, 1, 0, 1);
    }
    k->c = submatrix(p, k, 1, 1, -1);
    k->rhs = new_vector(p, (size_t)p->nrows);
    for (krc_int i = 0; i < p->nrows; i++)
        add_to(p, k->rhs, (size_t)i, k->sign[i >= k->first[1]] * entry_of(p, p->rhs[PRIMAL], i));
}

/* Takes the moduli of block i of d. A zero becomes their mean, and true is returned. */
static bool make_positive(const blocks *k, int i, double *d)
{
    double mean = 0;
    bool had_zero = false;
    for (krc_int row = k->first[i]; row < k->first[i + 1]; row++)
        mean += (d[row] = fabs(d[row])) / (double)order_of(k, i);
    for (krc_int row = k->first[i]; row < k->first[i + 1]; row++)
        if (d[row] == 0) {
            d[row] = mean > 0 ? mean : 1;
            had_zero = true;
        }
    return had_zero;
}

static factored factor(const problem *p, void *matrix, krc_pc_options recipe, const char *name)
{
    factored f = {.matrix = matrix};
    union {
        krc_pc_d *d;
        krc_pc_z *z;
    } pc;
    recipe.definite = 1;
    if (!matrix)
        refuse("%s would be too dense for this --pair", name);
    const int status = EITHER(p, krc_pc_create, (void *)&pc, matrix, &recipe, &f.info);
    if (status != KRC_OK)
        refuse("--precond %s, for a positive definite %s: %s", krc_pc_name(recipe.kind), name,
               krc_status_message(status));
    f.pc = pc.d;
    return f;
}

static krc_pc_options recipe_of(krc_pc_kind kind)
{
    krc_pc_options recipe;
    krc_pc_defaults(&recipe);
    recipe.kind = kind;
    return recipe;
}

/* out = (B A0⁻¹Bᵀ + C) in */
static void multiply_schur(const blocks *k, const problem *p, void *in, void *out)
{
    void *u = new_vector(p, (size_t)p->nrows), *v = new_vector(p, (size_t)p->nrows);
    multiply(p, k->bt, in, u);
    solve_with(p, &k->a0, u, v);
    multiply(p, k->b, v, out);
    multiply(p, k->c, in, u);
    for (size_t i = 0; i < (size_t)order_of(k, 1); i++)
        add_to(p, out, i, entry_of(p, u, i));
    free(u);
    free(v);
}

/* The digits that CG gains in a step on the Schur complement, with this candidate. */
static double merit_of(const blocks *k, const problem *p, const factored *s0, void *rhs)
{
    const size_t n = (size_t)order_of(k, 1);
    request rq = {{.action = KRC_START}};
    krc_options trial;
    krc_result result;
    krc_defaults(&trial);
    trial.precond = KRC_SYMMETRIC;
    trial.maxit = TRIAL_STEPS;
    EITHER(p, krc_cg, (void *)&rq, n, NULL, NULL, &trial, NULL, KRC_QUERY, &result);
    const size_t lwork = (size_t)result.need;
    rq.d.action = KRC_START;
    void *x = new_vector(p, n), *work = new_vector(p, lwork);

    while (EITHER(p, krc_cg, (void *)&rq, n, rhs, x, &trial, work, lwork, &result) != KRC_DONE)
        if (rq.d.action == KRC_MATVEC)
            multiply_schur(k, p, rq.d.in, rq.d.out);
        else
            solve_with(p, s0, rq.d.in, rq.d.out);
    free(x);
    free(work);
    return result.iters > 0 ? log10(result.bnorm / result.rnorm) / (double)result.iters : 0;
}

/* The whole of C + B D⁻¹Bᵀ suits an A that is near its diagonal D. When A is a Laplacian, it is a
 * second one, and its diagonal is much the better. So both are tried. */
static void choose_s0(blocks *k, const problem *p)
{
    if (!k->s0[1].pc || !k->s0[0].pc) {
        k->s0_used = k->s0[1].pc != NULL;
        return;
    }
    void *v = rough_vector(p, order_of(k, 1)), *rhs = new_vector(p, (size_t)order_of(k, 1));
    multiply_schur(k, p, v, rhs); /* in its range, should it be singular */
    k->s0_used = merit_of(k, p, &k->s0[1], rhs) > merit_of(k, p, &k->s0[0], rhs);
    free(v);
    free(rhs);
}

/* This pair solves with C itself. */
static void factor_c(blocks *k, const problem *p, double *d)
{
    find_diagonal(p, k, 1, d);
    if (make_positive(k, 1, d))
        refuse("--pair forsgren-gill-griffin needs a positive definite C");
    krc_pc_options complete = recipe_of(KRC_PC_ICT);
    complete.drop = 0;
    complete.order = KRC_PC_MIN_DEGREE;
    k->s0[1] = factor(p, submatrix(p, k, 1, 1, -1), complete, "C");
}

static void create_preconditioners(blocks *k, const problem *p, const arguments *args, double *d)
{
    const int64_t pair = args->solver.saddle_pair;
    const bool augments = pair == KRC_DOHRMANN_LEHOUCQ || pair == KRC_FORSGREN_GILL_GRIFFIN;
    make_positive(k, 0, d);
    if (pair == KRC_FORSGREN_GILL_GRIFFIN) {
        factor_c(k, p, d);
    } else {
        find_schur_diagonal(p, k, d);
        make_positive(k, 1, d);
        k->s0[0] = factor(p, diagonal_matrix(p, k, 1, d), recipe_of(KRC_PC_JACOBI), "S0");
    }
    k->a0 = factor(p, augments ? augmented_block(p, k, 0, d) : submatrix(p, k, 0, 0, 1), args->pc,
                   "A0");
    void *schur = augments ? NULL : augmented_block(p, k, 1, d);
    if (schur)
        k->s0[1] = factor(p, schur, recipe_of(KRC_PC_AUTO), "S0");
    choose_s0(k, p);
}

blocks *blocks_create(const problem *p, const arguments *args)
{
    blocks *k = allocate(1, sizeof *k);
    double *d = allocate((size_t)p->nrows, sizeof *d);
    *k = (blocks){.first = {0, (krc_int)args->solver.first_block, p->nrows}, .sign = {1, 1}};
    split(k, p, d);
    void *const products[] = {k->a, k->b, k->bt, k->c};
    for (int j = 0; j < 4; j++)
        require(EITHER(p, krc_csr_prepare, products[j], (krc_int)args->solver.threads),
                "--threads");
    create_preconditioners(k, p, args, d);
    free(d);
    return k;
}

static bool strengthen(const problem *p, factored *f)
{
    return f->pc && EITHER(p, krc_pc_strengthen, f->pc, f->matrix, &f->info) == KRC_OK;
}

bool blocks_strengthen(blocks *k, const problem *p)
{
    const int before = k->s0_used;
    const bool of_a0 = strengthen(p, &k->a0), of_s0 = strengthen(p, &k->s0[1]);
    if (of_a0 || of_s0)
        choose_s0(k, p);
    return of_a0 || (of_s0 && (before == 1 || k->s0_used == 1));
}

void blocks_free(blocks *k, const problem *p)
{
    if (!k)
        return;
    const factored all[] = {
        k->a0,           k->s0[0], k->s0[1], {.matrix = k->a}, {.matrix = k->b}, {.matrix = k->bt},
        {.matrix = k->c}};
    for (size_t j = 0; j < sizeof all / sizeof *all; j++) {
        EITHER(p, krc_pc_free, all[j].pc);
        EITHER(p, krc_csr_free, all[j].matrix);
    }
    free(k->rhs);
    free(k);
}
