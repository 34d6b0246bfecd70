/* Montoison and Orban's examples. */
#include "papers/page.h"

static trial as_published(const char *name, const problem *p, int64_t own_point)
{
    trial t = trial_named(name, p);
    t.options.precond = p->m1.count > 0 ? KRC_LEFT : KRC_NONE;
    t.options.atol = 1e-10;
    t.options.rtol = 1e-7;
    t.options.own_point = own_point;
    return t;
}

/* The table and the plot for one pair of systems. steps[] gets the counts by the paper's rule. */
static void compare_pairs(const problem *p, const char *name, const char *title,
                          const char *const paper[3], double steps[3])
{
    const char *const methods[] = {"bilqr", "trilqr", "minres_qlp_pair"};
    const char *const labels[][2] = {
        {"bilqr, x", "bilqr, t"}, {"trilqr, x", "trilqr, t"}, {"MINRES-QLP, x", "MINRES-QLP, t"}};
    curve curves[2 * COUNT(methods)];
    say("| method | the paper | ours, by its rule | ours, by default |\n| --- | --- | --- | --- "
        "|\n");
    for (size_t k = 0; k < COUNT(methods); k++) {
        trial own = as_published(methods[k], p, k < 2), bare = own;
        trial usual = as_published(methods[k], p, 0);
        say("| %s | %s | %s | %s |\n", methods[k], paper[k], outcome(&own), outcome(&usual));
        steps[k] = (double)own.result.iters;
        const history h = history_of(&bare, 0);
        curves[2 * k] = (curve){labels[k][0], h.steps, h.primal};
        curves[2 * k + 1] = (curve){labels[k][1], h.steps, h.adjoint};
    }
    say("\n");
    plot(name, title, "step", "residual", curves, COUNT(curves));
}

SECTION(bilq_on_pairs)
{
    say("## BiLQ, BiLQR and TriLQR\n\nMontoison and Orban, *BiLQ: an iterative method for "
        "nonsymmetric linear systems with a quasi-minimum\nerror property*. The tolerances are "
        "theirs: atol = 1e-10 and rtol = 1e-7. They wait for the LQ point\n(`KRC_OWN_POINT = 1`); "
        "our default takes the Galerkin point where it is better. Their baseline is\nMINRES-QLP on "
        "the augmented matrix [0 A; Aᵀ 0].\n\n"
        "### The 1-D problem\n\nu″ + u′ + u = f on 50 points.\n\n");
    double steps[3];
    const problem ode = ode_problem();
    compare_pairs(&ode, "bilq-1d", "The 1-D problem", (const char *[]){"51", "87", "198"}, steps);
    CHECK(fabs(steps[0] - 51) <= 2 && fabs(steps[1] - 87) <= 7 && fabs(steps[2] - 198) <= 15,
          "%g, %g and %g steps", steps[0], steps[1], steps[2]);

    say("### The 2-D problem\n\n5 Δu + 20 (∂u/∂x + ∂u/∂y) = f on 50 × 50 points.\n\n");
    const problem plane = convection_problem(50, 5, 20, SMOOTH);
    compare_pairs(&plane, "bilq-2d", "The 2-D problem",
                  (const char *[]){"no count", "about 4 × bilqr", "about 6 × bilqr"}, steps);
    CHECK(steps[1] > 5 * steps[0] && steps[2] > 8 * steps[0], "the ratios reproduce after all");
    say("The ranking is the paper's, but our ratios are %.1f and %.1f, not 4 and 6. The authors' "
        "own\nKrylov.jl 0.10.8 agrees with ours: on its copy of this problem, with the paper's "
        "tolerances, it takes\n175, 1316 and 2504 steps, whose ratios are 7.5 and 14.3.\n\n",
        steps[1] / steps[0], steps[2] / steps[0]);
}

static problem with_jacobi(const char *matrix_file, const char *rhs_file)
{
    problem p = {public_matrix(matrix_file, NULL)};
    p.b = p.c = matrix_dense(public_matrix(rhs_file, NULL));
    p.m1 = matrix_new(p.a.rows, p.a.rows, p.a.rows);
    for (const triplet *e = p.a.at; e < p.a.at + p.a.count; e++)
        matrix_add(&p.m1, e->row, e->column, e->row == e->column ? e->value : 0);
    return p;
}

SECTION(bilq_on_one_system)
{
    const char *const methods[] = {"bilq", "bicg", "qmr"};
    const struct {
        const char *label;
        problem p;
    } cases[] = {
        {"Poisson in polar coordinates", polar_problem()},
        {"sherman5, Jacobi", with_jacobi("matrices/sherman5.mtx", "matrices/sherman5_b.mtx")},
        {"raefsky1, Jacobi", with_jacobi("matrices/raefsky1.mtx.gz", "matrices/raefsky1_b.mtx")}};
    say("### One system\n\nThe paper gives curves and no counts. It finds that the LQ point is "
        "erratic, and lags behind BiCG and\nQMR. On the polar problem b is one Fourier mode, so "
        "rounding sets the counts: they move by a quarter\nwith the last bits of b.\n\n"
        "| problem | bilq, LQ point | bicg | qmr |\n| --- | --- | --- | --- |\n");
    for (size_t k = 0; k < COUNT(cases); k++) {
        say("| %s |", cases[k].label);
        for (size_t j = 0; j < COUNT(methods); j++) {
            trial t = as_published(methods[j], &cases[k].p, j == 0);
            say(" %s |", outcome(&t));
        }
        say("\n");
    }
    say("\n");

    curve curves[COUNT(methods)];
    for (size_t j = 0; j < COUNT(methods); j++) {
        trial t = as_published(methods[j], &cases->p, j == 0);
        const history h = history_of(&t, 0);
        curves[j] = (curve){methods[j], h.steps, h.primal};
    }
    plot("bilq-polar", cases->label, "step", "residual", curves, COUNT(curves));
}
