#include "support/flow_problems.h"

static bool is_open(size_t m, walls kind, size_t i, int step, bool along_x)
{
    const size_t edge = step > 0 ? i + 1 : i;
    return edge > 0 && edge < m && !(kind == TWO_ROOMS && along_x && edge == m / 2);
}

matrix laplacian(size_t m, walls kind)
{
    matrix a = matrix_new(m * m, m * m, 5 * m * m);
    for (size_t cell = 0; cell < m * m; cell++) {
        const size_t at[4] = {cell / m, cell % m, cell % m, cell / m};
        const size_t neighbour[4] = {cell - m, cell - 1, cell + 1, cell + m};
        double link[4], diagonal = 0;
        for (int k = 0; k < 4; k++)
            link[k] = is_open(m, kind, at[k], k < 2 ? -1 : 1, k == 1 || k == 2);
        for (int k = 0; k < 4 && kind == MIRRORED_WALLS; k++)
            link[k] *= link[3 - k] == 0 ? 2 : 1;
        for (int k = 0; k < 4; k++)
            diagonal += kind == FIXED_WALLS ? 1 : link[k];
        for (int k = 0; k < 4; k++) {
            if (k == 2)
                matrix_add(&a, cell, cell, diagonal);
            matrix_add(&a, cell, neighbour[k], -link[k]);
        }
    }
    return a;
}

problem pressure_problem(size_t m, walls kind, double imbalance)
{
    scalar *b = vector_filled(m * m, 0);
    b[0] = (real)(1 + imbalance);
    b[m * m - 1 - (kind == TWO_ROOMS ? m - m / 2 : 0)] = -1;
    if (kind == TWO_ROOMS)
        b[m - 1] = (real)-imbalance;
    return (problem){laplacian(m, kind), b, b};
}

void add_jacobi(problem *p)
{
    p->m1 = p->m2 = matrix_new(p->a.rows, p->a.rows, p->a.rows);
    for (const triplet *e = p->a.at; e < p->a.at + p->a.count; e++)
        if (e->row == e->column)
            matrix_add(&p->m1, e->row, e->row, sqrt(real_part(e->value)));
    p->m2 = p->m1;
}

bool is_slow(const krc_method *method)
{
    return method->domain == KRC_FOR_ANY_SHAPE || method == krc_method_named("minres_qlp_pair");
}
