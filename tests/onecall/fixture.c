#include "onecall/fixture.h"

#include <string.h>

fixture fixture_of(matrix a, krc_pc_kind kind)
{
    fixture f = {.a = a,
                 .kit = kit_matrix_of(a, 1),
                 .answer = {vector_filled(a.columns, 0), vector_filled(a.rows, 0)}};
    const krc_pc_options recipe = pc_options(kind);
    const int status = PUBLIC(krc_solver_create)(&f.s, f.kit, &recipe);
    CHECK(status == KRC_OK, "%s", krc_status_name(status));
    krc_defaults(&f.options);
    return f;
}

void fixture_free(fixture *f)
{
    PUBLIC(krc_solver_free)(f->s);
    PUBLIC(krc_csr_free)(f->kit);
}

void fixture_update(fixture *f, matrix a)
{
    scalar *value = allocate(a.count, sizeof *value);
    for (size_t k = 0; k < a.count; k++)
        value[k] = a.at[k].value;
    f->a = a;
    CHECK(PUBLIC(krc_csr_update)(f->kit, value) == KRC_OK, "the matrix");
    const int status = PUBLIC(krc_solver_update)(f->s);
    CHECK(status == KRC_OK, "%s", krc_status_name(status));
}

int fixture_solve(fixture *f, const scalar *b, const scalar *c)
{
    scalar *const x = f->answer[0], *const t = f->answer[1];
    if (b && c)
        return PUBLIC(krc_solve_pair)(f->s, b, c, x, t, &f->options, &f->result);
    return b ? PUBLIC(krc_solve)(f->s, b, x, &f->options, &f->result)
             : PUBLIC(krc_solve_t)(f->s, c, t, &f->options, &f->result);
}

bool fixture_converges(fixture *f, const scalar *b, const scalar *c)
{
    const int status = fixture_solve(f, b, c);
    bool passed = CHECK(status == KRC_CONVERGED && f->result.status == status, "%s after %d steps",
                        krc_status_name(status), (int)f->result.iters);
    for (int k = 0; k < 2; k++) {
        const scalar *const rhs = k ? c : b;
        if (!rhs)
            continue;
        const long double norm = residual_norm(f->a, k, f->answer[k], rhs);
        const long double goal = DEFAULT_RTOL * vector_norm(rhs, k ? f->a.columns : f->a.rows);
        /* The library's residual is rounded to the precision. */
        passed &= CHECK(norm <= (IS_SINGLE ? 1.1 : 1.001) * goal, "system %d: %Lg for %Lg", k, norm,
                        goal);
    }
    return passed;
}

bool fixture_used(const fixture *f, const char *method)
{
    const krc_method *used = krc_method_at((size_t)f->result.method_used - 1);
    return CHECK(used && strcmp(used->name, method) == 0, "%s, not %s", used ? used->name : "none",
                 method);
}

matrix five_point(size_t m, double peclet, bool closed)
{
    matrix a = matrix_new(m * m, m * m, 5 * m * m);
    for (size_t cell = 0; cell < m * m; cell++) {
        const size_t i = cell % m, j = cell / m;
        const bool inside[] = {j > 0, i > 0, i + 1 < m, j + 1 < m};
        const size_t neighbour[] = {cell - m, cell - 1, cell + 1, cell + m};
        const double coefficient[] = {1 + peclet / 2, 1 + peclet, 1, 1};
        double centre = 0;
        for (int face = 0; face < 4; face++) {
            centre += inside[face] || !closed ? coefficient[face] : 0;
            if (inside[face])
                matrix_add(&a, cell, neighbour[face], -coefficient[face]);
        }
        matrix_add(&a, cell, cell, centre);
    }
    return a;
}

scalar *product_of(matrix a, bool transposed, const scalar *v)
{
    scalar *product = vector_filled(transposed ? a.columns : a.rows, 0);
    matrix_multiply(a, transposed, v, product);
    return product;
}
