#include "sequences/sequence.h"

#include <string.h>

const char *const RECYCLERS[] = {"idr", "gcrodr", "fgcrodr", NULL};

problem glazing_problem(size_t m, double wind)
{
    const double h = 2.0 / (double)(m + 1);
    matrix a = matrix_new(m * m, m * m, 5 * m * m);
    scalar *b = vector_filled(m * m, 0);
    for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < m; i++) {
            const size_t row = i + j * m;
            const double x = (double)(i + 1) * h - 1, y = (double)(j + 1) * h - 1;
            const double u = 2 * wind * h * y * (1 - x * x), v = -2 * wind * h * x * (1 - y * y);
            if (j > 0)
                matrix_add(&a, row, row - m, -1 - fmax(v, 0));
            if (i > 0)
                matrix_add(&a, row, row - 1, -1 - fmax(u, 0));
            matrix_add(&a, row, row, make_scalar((real)(4 + fabs(u) + fabs(v)), 0.02F));
            if (i + 1 < m)
                matrix_add(&a, row, row + 1, -1 + fmin(u, 0));
            if (j + 1 < m)
                matrix_add(&a, row, row + m, -1 + fmin(v, 0));
            b[row] = (real)(i + 1 == m);
        }
    return (problem){a, b, b};
}

scalar *glazing_output(size_t m, int k)
{
    const size_t probes[] = {m / 2 * (m + 1), m / 4 + 3 * m / 4 * m, 3 * m / 4 + m / 4 * m};
    scalar *c = vector_filled(m * m, 0);
    for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < m; i++) {
            const size_t row = i + j * m;
            const bool in[OUTPUTS] = {
                i == 0,           j == 0,           j == m - 1,       true,
                row == probes[0], row == probes[1], row == probes[2], j == m / 2};
            c[row] = (real)in[k];
        }
    return c;
}

void next_system(trial *t, const problem *p)
{
    t->problem = p;
    t->rq.action = KRC_NEXT;
    memset(t->served, 0, sizeof t->served);
}

bool solves(trial *t)
{
    const problem *p = t->problem;
    const krc_status status = trial_run(t);
    const long double residual = residual_norm(p->a, t->options.transposed, t->x, p->b);
    /* The solver finds its residual in the working precision. */
    const long double noise = 16 * EPSILON * vector_norm(t->x, p->a.rows);
    const long double size = vector_norm(p->b, p->a.rows);
    return CHECK(status == KRC_CONVERGED &&
                     residual <= t->options.rtol * size + fminl(noise, 1e-3 * size),
                 "residual %Lg, %d kept: %s", residual, (int)t->result.kept, describe(t));
}
