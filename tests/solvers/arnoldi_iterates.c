/* The iterates of the methods that need no Aᴴ, against dense evaluations of their definitions.
 *
 * The references work on the dense A' = M1⁻¹A M2⁻¹. The M⁻¹ inner product has the iterates of split
 * preconditioning, since M2 = M1ᴴ. */
#include "support/dense.h"
#include "support/trial.h"

#include <string.h>

enum { N = 24, STEPS = 7, SHORT = 3 };
static const double TOLERANCE = IS_SINGLE ? 2e-5 : 1e-13;

/* A' y = b', and x = right y. */
typedef struct {
    const wide *a, *b, *right;
} transformed;

static wide *product(const wide *a, size_t columns, const wide *b)
{
    return dense_product(false, N, N, columns, a, b);
}

static wide *inverse_of(matrix a)
{
    wide *inverse = dense_new(N, N);
    for (size_t j = 0; j < N; j++)
        memcpy(inverse + j * N,
               dense_solve(N, N, matrix_dense(a), dense_widen(vector_unit(N, j), N)),
               N * sizeof(wide));
    return inverse;
}

static transformed transform(const problem *p, int64_t side)
{
    const wide *first = inverse_of(p->m1), *second = inverse_of(p->m2);
    const wide *whole = product(second, N, first);
    const wide *identity = matrix_dense(matrix_tridiagonal(N, 0, 1, 0));
    const wide *left = side >= KRC_SPLIT ? first : side == KRC_LEFT ? whole : identity;
    const wide *right = side >= KRC_SPLIT ? second : side == KRC_RIGHT ? whole : identity;
    return (transformed){product(left, N, product(matrix_dense(p->a), N, right)),
                         product(left, 1, dense_widen(p->b, N)), right};
}

/* u + c v */
static wide *plus(const wide *u, wide c, const wide *v)
{
    wide *sum = dense_new(N, 1);
    for (size_t i = 0; i < N; i++)
        sum[i] = u[i] + c * v[i];
    return sum;
}

/* k + 1 Krylov vectors from r, each of length 1 and orthogonal to the last few, with A V = V H. */
typedef struct {
    wide v[STEPS + 1][N], h[STEPS][STEPS + 1];
    double beta;
} basis;

static basis *krylov_basis(const wide *a, const wide *r, size_t k, size_t window)
{
    basis *b = allocate(1, sizeof *b);
    for (size_t j = 0; j <= k; j++) {
        const wide *u = j ? product(a, 1, b->v[j - 1]) : r;
        for (size_t i = j > window ? j - window : 0; i < j; i++) {
            b->h[j - 1][i] = dense_dot(N, b->v[i], u);
            u = plus(u, -b->h[j - 1][i], b->v[i]);
        }
        const double norm = sqrt(real_part(dense_dot(N, u, u)));
        if (j > 0)
            b->h[j - 1][j] = norm;
        else
            b->beta = norm;
        for (size_t i = 0; i < N; i++)
            b->v[j][i] = u[i] / norm;
    }
    return b;
}

typedef struct {
    const char *name;
    bool galerkin, truncated;
} definition;

/* V y, where y solves the first k rows of H y = β e₁, or all k + 1 in the least-squares sense. */
static wide *correction(const wide *a, const wide *r, size_t k, size_t window, bool galerkin)
{
    const basis *b = krylov_basis(a, r, k, window);
    const size_t rows = galerkin ? k : k + 1;
    wide *h = dense_new(rows, k), rhs[STEPS + 1] = {b->beta};
    for (size_t j = 0; j < k; j++)
        memcpy(h + j * rows, b->h[j], rows * sizeof *h);
    return dense_product(false, N, k, 1, b->v[0], dense_solve(rows, k, h, rhs));
}

static wide *arnoldi_iterate(const transformed *e, const definition *d, size_t length, size_t k)
{
    const size_t cycle = d->truncated ? k : length;
    wide *y = dense_new(N, 1);
    for (size_t done = 0; done < k; done += cycle) {
        const wide *r = plus(e->b, -1, product(e->a, 1, y));
        y = plus(y, 1,
                 correction(e->a, r, k - done < cycle ? k - done : cycle, length, d->galerkin));
    }
    return y;
}

static void expect_iterate(const trial *t, const wide *x)
{
    const double error = relative_error(t->x, dense_narrow(x, N), N);
    CHECK(error <= TOLERANCE, "error %g with a basis of %d: %s", error, (int)t->options.basis,
          describe(t));
}

static const int64_t sides[] = {KRC_NONE, KRC_RIGHT, KRC_LEFT, KRC_SPLIT, KRC_SYMMETRIC};

TEST(arnoldi_iterates_match_their_definitions)
{
    const definition methods[] = {
        {"gmres"}, {"fgmres"}, {"fom", true}, {"dqgmres", false, true}, {"diom", true, true}};
    const size_t lengths[] = {1, SHORT, STEPS};
    const problem p = random_problem(krc_method_named("gmres"), N);
    for (size_t side = 0; side < COUNT(sides); side++) {
        const transformed e = transform(&p, sides[side]);
        for (const definition *d = methods; d < methods + COUNT(methods); d++)
            for (size_t k = 0; k < 3 * COUNT(lengths); k++) {
                const size_t mark = allocation_mark(), length = lengths[k / 3];
                trial t = trial_named(d->name, &p);
                t.options.precond = sides[side];
                t.options.basis = (int64_t)length;
                t.options.gram_schmidt = k % 3 == 1 ? KRC_MODIFIED : KRC_CLASSICAL;
                t.options.own_dots = k % 3 == 2;
                while (trial_next_iterate(&t, length == 1 ? 2 : STEPS))
                    expect_iterate(&t,
                                   product(e.right, 1,
                                           arnoldi_iterate(&e, d, length, (size_t)t.result.iters)));
                release_to(mark);
            }
    }
}

/* Its x is the best combination of whatever the preconditioner gave. */
TEST(flexible_gmres_minimises_the_residual_when_the_preconditioner_varies)
{
    const problem p = random_problem(krc_method_named("fgmres"), N);
    wide *z = dense_new(N, STEPS);
    trial t = trial_named("fgmres", &p);
    t.options.precond = KRC_RIGHT;
    t.options.rtol = 0;
    t.options.maxit = STEPS;
    while (trial_call(&t)) {
        trial_serve(&t);
        const size_t k = (size_t)t.served[KRC_MSOLVE];
        for (size_t i = 0; i < N && t.rq.action == KRC_MSOLVE && k <= STEPS; i++)
            z[i + (k - 1) * N] = t.rq.out[i] *= (real)(1 + random_real() / 2);
    }
    const wide *y =
        dense_solve(N, STEPS, product(matrix_dense(p.a), STEPS, z), dense_widen(p.b, N));
    expect_iterate(&t, dense_product(false, N, STEPS, 1, z, y));
    CHECK(t.served[KRC_MSOLVE] == STEPS, "%s", describe(&t));
}

/* As multigrid in single precision does. */
TEST(bicgstab_needs_no_restart_for_a_right_preconditioner_that_rounds)
{
    const problem p = random_problem(krc_method_named("bicgstab"), N);
    trial t = trial_named("bicgstab", &p);
    t.options.precond = KRC_RIGHT;
    while (trial_call(&t)) {
        trial_serve(&t);
        for (size_t i = 0; i < N && t.rq.action == KRC_MSOLVE; i++)
            t.rq.out[i] *= (real)(1 + 1e-3 * random_real());
    }
    CHECK(t.result.status == KRC_CONVERGED && trial_is_honest(&t) && t.result.restarts == 0, "%s",
          describe(&t));
}

/* Sʲv for j < count. The shift in S = A − σ I keeps them independent. */
static wide *powers_of(const transformed *e, const wide *v, size_t count)
{
    const wide shift = dense_dot(N, e->b, product(e->a, 1, e->b)) / dense_dot(N, e->b, e->b);
    wide *powers = dense_new(N, count);
    for (size_t j = 0; j < count; j++) {
        memcpy(powers + j * N, v, N * sizeof *v);
        v = plus(product(e->a, 1, v), -shift, v);
    }
    return powers;
}

/* BiCG's residual after k steps is φ(A) b = b − A Σ c[j] Sʲb, with bᴴSⁱφ(A) b = 0 for i < k. This
 * gives φ(A) v. */
static wide *bicg_polynomial(const transformed *e, size_t k, const wide *v)
{
    const wide *powers = powers_of(e, e->b, 2 * k);
    wide *hankel = dense_new(k, k);
    for (size_t j = 0; j < k * k; j++)
        hankel[j] = dense_dot(N, e->b, product(e->a, 1, powers + (j / k + j % k) * N));
    const wide *c = dense_solve(k, k, hankel, dense_product(true, 1, N, k, e->b, powers));
    return plus(v, -1, product(e->a, 1, dense_product(false, N, k, 1, powers_of(e, v, k), c)));
}

/* The residual of CGS is φ(A)² b. That of BiCGSTAB is φ(A) b times a factor I − ω A for each step,
 * and the newest ω minimises it. */
static wide *product_residual(const transformed *e, bool squares, size_t k, wide *omega)
{
    wide *r = bicg_polynomial(e, k, e->b);
    if (squares)
        return bicg_polynomial(e, k, r);
    for (size_t j = 0; j < k; j++) {
        const wide *image = product(e->a, 1, r);
        if (j + 1 == k)
            omega[j] = dense_dot(N, image, r) / dense_dot(N, image, image);
        r = plus(r, -omega[j], image);
    }
    return r;
}

TEST(bicgstab_and_cgs_iterates_match_their_polynomials)
{
    const problem p = random_problem(krc_method_named("cgs"), N);
    for (size_t k = 0; sides[k / 2] != KRC_SYMMETRIC; k++) {
        const transformed e = transform(&p, sides[k / 2]);
        wide omega[SHORT] = {0};
        trial t = trial_named(k % 2 ? "cgs" : "bicgstab", &p);
        t.options.precond = sides[k / 2];
        while (trial_next_iterate(&t, SHORT)) {
            const wide *r = product_residual(&e, k % 2, (size_t)t.result.iters, omega);
            expect_iterate(&t, product(e.right, 1, dense_solve(N, N, e.a, plus(e.b, -1, r))));
        }
    }
}
