/* Finite volumes in a box with closed walls, so that each row sums to zero. */
#ifndef KRC_TESTS_KIT_BOX_H
#define KRC_TESTS_KIT_BOX_H

#include "support/matrix.h"

typedef struct box {
    size_t nx, ny, nz; /* nz = 0 means 1 */
    double contrast;   /* the conductivity falls unevenly from this to 1 along the numbering */
    double wind;       /* upwind convection along the numbering; complex in complex precisions */
    size_t part_rows;  /* a wall follows each so many rows of cells; 0: none does */
    bool is_pinned;    /* the last cell of each part is tied to zero */
} box;

static inline matrix box_matrix(box s)
{
    const size_t layer = s.nx * s.ny, n = layer * (s.nz ? s.nz : 1);
    const size_t part = s.part_rows ? s.part_rows * s.nx : n;
    const size_t stride[] = {1, s.nx, layer, n};
    matrix a = matrix_new(n, n, 13 * n);
    for (size_t i = 0; i < n; i++) {
        const double k = pow(s.contrast, 1 - (double)i / (double)n) * (1.2 + 0.2 * sin((double)i));
        const wide upstream = k + make_scalar((real)s.wind, (real)(s.wind / 4));
        for (size_t d = 0; d < 3; d++) {
            const size_t j = i + stride[d];
            if (j / stride[d + 1] != i / stride[d + 1] || j / part != i / part)
                continue;
            matrix_add(&a, i, i, k);
            matrix_add(&a, i, j, -k);
            matrix_add(&a, j, j, upstream);
            matrix_add(&a, j, i, -upstream);
        }
        if (s.is_pinned && (i + 1) % part == 0)
            matrix_add(&a, i, i, k);
    }
    return a;
}

#endif
