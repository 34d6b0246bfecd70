/* What a sequence costs on recirculating flow, in products with A or its transpose. The bounds are
 * the counts of an independent prototype, with about a sixth added. */
#include "sequences/sequence.h"
#include "support/kit.h"

enum { M = 192, WIND = 500 };

/* The kit's ILU(0) serves the trial, since the tests' own matrices are slow at this size. */
static long products_to_solve(trial *t, const problem *p, kit_matrix *a, kit_pc *pc)
{
    long products = 0;
    t->problem = p;
    t->rq.action = t->work ? KRC_NEXT : KRC_START;
    t->options.precond = KRC_RIGHT;
    while (trial_call(t)) {
        products += t->rq.action == KRC_MATVEC || t->rq.action == KRC_MATVEC_T;
        PUBLIC(krc_kit_serve)(&t->rq, a, pc, &t->options);
    }
    CHECK(t->result.status == KRC_CONVERGED &&
              residual_norm(p->a, t->options.transposed, t->x, p->b) <=
                  1.01 * RTOL * vector_norm(p->b, p->a.rows),
          "%s", describe(t));
    return products;
}

typedef struct {
    problem p;
    kit_matrix *a;
    kit_pc *pc;
} factored;

static factored factored_glazing(double wind)
{
    const krc_pc_options ilu = pc_options(KRC_PC_ILU0);
    factored f = {glazing_problem(M, wind)};
    krc_pc_info info;
    f.a = kit_matrix_of(f.p.a, 1);
    PUBLIC(krc_csr_prepare)(f.a, 1);
    CHECK(PUBLIC(krc_pc_create)(&f.pc, f.a, &ilu, &info) == KRC_OK, "wind %g", wind);
    return f;
}

static void factored_free(const factored *f)
{
    PUBLIC(krc_pc_free)(f->pc);
    PUBLIC(krc_csr_free)(f->a);
}

static long products_for_adjoints(trial *t, const factored *f, int first, int last)
{
    long products = 0;
    problem p = f->p;
    t->options.transposed = !t->method->pair;
    for (int k = first; k < last; k++) {
        *(t->method->pair ? &p.c : &p.b) = glazing_output(M, k);
        products += products_to_solve(t, &p, f->a, f->pc);
    }
    t->problem = &f->p;
    return products;
}

TEST_ONCE(eight_adjoints_cost_a_third_of_eight_solves)
{
    const char *const names[] = {"idr", "gcrodr"};
    const factored f = factored_glazing(WIND);
    for (size_t k = 0; k < COUNT(names); k++) {
        trial t = trial_named(names[k], &f.p);
        const long products = products_for_adjoints(&t, &f, 0, OUTPUTS);
        note("%s: %ld products", names[k], products);
        CHECK(products <= 1600, "%s: %ld", names[k], products);
    }
    factored_free(&f);
}

TEST_ONCE(both_ways_the_first_adjoint_costs_what_a_later_one_does)
{
    const factored f = factored_glazing(WIND);
    trial t = trial_named("gcrodr", &f.p);
    t.options.both_ways = 1;
    products_to_solve(&t, &f.p, f.a, f.pc);
    const long first = products_for_adjoints(&t, &f, 0, 1);
    const long all = first + products_for_adjoints(&t, &f, 1, OUTPUTS);
    note("%ld products, and %ld for all", first, all);
    CHECK(first <= 180 && all <= 1150, "%ld and %ld", first, all);
    factored_free(&f);
}

TEST_ONCE(the_systems_of_a_newton_loop_share_their_slow_modes)
{
    const problem last = glazing_problem(M, WIND);
    trial t = trial_named("gcrodr", &last);
    long products = 0;
    for (int step = 1; step <= 8; step++) {
        const factored f = factored_glazing(WIND * (1 - ldexp(1, -step)));
        products += products_to_solve(&t, &f.p, f.a, f.pc);
        factored_free(&f);
    }
    note("%ld products", products);
    CHECK(products <= 2000, "%ld", products);
}

/* The textbook's BiCGSTAB takes 736 products for b, and 5130 for the eight c. */
TEST_ONCE(bilqr_gives_up_the_pair_early_on_recirculating_flow)
{
    const factored f = factored_glazing(WIND);
    trial t = trial_named("bilqr", &f.p);
    const long products = products_for_adjoints(&t, &f, 0, OUTPUTS);
    note("%ld products", products);
    CHECK(products <= 3 * (OUTPUTS * 736 + 5130) / 2, "%ld", products);
    CHECK(t.result.need <= 14 * M * M + 1024, "%ld", (long)t.result.need);
    factored_free(&f);
}

/* Here the residuals grow ten thousand times too, but the process recovers. */
TEST_ONCE(bilqr_keeps_the_pair_where_it_wins)
{
    problem p = glazing_problem(128, WIND);
    add_ilu0(&p);
    p.c = glazing_output(128, 2);
    trial t = trial_named("bilqr", &p);
    t.options.precond = KRC_RIGHT;
    EXPECT_SOLVED(&t);
    CHECK(t.result.fallbacks == 0, "%s", describe(&t));
}
