/* The matrix of a structured level: an M-matrix on a box, in single precision.
 *
 * A *link* is minus an entry off the diagonal. A diagonal entry is the sum of its row plus the
 * row's links, so rounding the links costs a smooth vector nothing.
 *
 * An array holds the cells with an even x, line by line, and then those with an odd x. So each
 * *half* of a line has one colour of the chequerboard, and a sweep over it has unit stride. */
#ifndef KRC_MULTIGRID_STRUCTURED_GRID_MATRIX_H
#define KRC_MULTIGRID_STRUCTURED_GRID_MATRIX_H

#include "kernels/simd.h"
#include "kit/matrix/border.h"
#include "kit/precond/multigrid/structured/box.h"

#include "kit/precond/multigrid/structured/grid_matrix.names"

enum { LANES = 8, CACHE_LINE = 64 }; /* a half is padded to a multiple of LANES */

/* Above this cell Péclet number, red-black sweeps no longer smooth. */
static const float STRONG_PECLET = 3;

/* The two links of a face: in the row of the cell above it, and in that of the cell below. */
enum { DOWNWARD, UPWARD };

typedef struct grid_matrix {
    box shape;
    ptrdiff_t width;      /* of a half, with its padding */
    ptrdiff_t odd;        /* where the odd cells start */
    float *link[2][AXES]; /* of each cell's lower faces, cyclically */
    float *sum;
    bool is_symmetric; /* only the downward links count */
    border border;     /* with entries, not links. It is not freed with the rest */

    /* From grid_complete. */
    float *inverse;    /* of the diagonal, and zero in the padding */
    float *largest;    /* link of each row */
    float least, most; /* of the diagonal entries of rows with links */

    void *memory;
} grid_matrix;

static inline float *links_of(const grid_matrix *g, int side, int axis)
{
    return g->link[g->is_symmetric ? DOWNWARD : side][axis];
}

static inline ptrdiff_t place_of(const grid_matrix *g, ptrdiff_t x, ptrdiff_t line)
{
    return (x & 1) * g->odd + line * g->width + (x >> 1);
}

/* The places of the first cell of a half, and of its neighbours. */
typedef struct half_line {
    ptrdiff_t own, lower[AXES], upper[AXES];
    ptrdiff_t cells;
} half_line;

SPECIALISED half_line half_at(const grid_matrix *g, ptrdiff_t parity, ptrdiff_t y, ptrdiff_t z)
{
    const ptrdiff_t *const n = g->shape.n, line = z * n[Y] + y, plane = n[Y] * g->width;
    const ptrdiff_t own = place_of(g, parity, line), upper = place_of(g, parity + 1, line);
    return (half_line){own,
                       {upper - 1, own + (plane_before(y, n[Y]) - y) * g->width,
                        own + (plane_before(z, n[Z]) - z) * plane},
                       {upper, own + (plane_after(y, n[Y]) - y) * g->width,
                        own + (plane_after(z, n[Z]) - z) * plane},
                       (n[X] + 1 - parity) / 2};
}

/* The half of the cell in that row, and its place there. */
typedef struct located_cell {
    ptrdiff_t at[AXES], i;
    half_line h;
} located_cell;

static inline located_cell locate_cell(const grid_matrix *g, ptrdiff_t row)
{
    const ptrdiff_t *const n = g->shape.n, x = row % n[X], y = row / n[X] % n[Y];
    const ptrdiff_t z = row / n[X] / n[Y];
    return (located_cell){{x, y, z}, x / 2, half_at(g, x % 2, y, z)};
}

/* The links of a half's rows, or with transposed of its columns. Without a Y axis, those along it
 * are a half of zeros. */
typedef struct half_links {
    float *lower[AXES], *upper[AXES];
} half_links;

SPECIALISED half_links links_at(const grid_matrix *g, const half_line *h, bool transposed)
{
    half_links l;
#pragma GCC unroll 3
    for (int axis = X; axis < AXES; axis++) {
        const bool exists = axis != Y || g->shape.n[Y] > 1;
        l.lower[axis] = links_of(g, transposed, axis) + (exists ? h->own : 0);
        l.upper[axis] = links_of(g, !transposed, axis) + (exists ? h->upper[axis] : 0);
    }
    return l;
}

/* Their sum for cell i, in the given type. */
#define SUM_OF_LINKS(type, l, i)                                                                   \
    (((type)(l).lower[X][i] + (l).upper[X][i]) + ((type)(l).lower[Y][i] + (l).upper[Y][i]) +       \
     ((type)(l).lower[Z][i] + (l).upper[Z][i]))

/* A periodic line has room for a copy of its last cell before the first, and the reverse. */
#define COPY_ENDS(g, array, line)                                                                  \
    ((array)[place_of(g, 1, line) - 1] = (array)[place_of(g, (g)->shape.n[X] - 1, line)],          \
     (array)[place_of(g, (g)->shape.n[X], line)] = (array)[place_of(g, 0, line)])

static inline float greater(float a, float b)
{
    return a > b ? a : b;
}

static inline float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* 1 for a positive sum of links, and 0 for none, in a form that vectorises. */
static inline float any_of(float links)
{
    return links / (links + FLT_MIN);
}

/* So many zeroed arrays with g's layout, 2 g->odd entries apart. Gives the first, or NULL. *memory
 * is to be released by free. Until it is used, a large array takes addresses but no memory. */
void *grid_arrays(const grid_matrix *g, size_t count, size_t size, void **memory);

/* A matrix of zeros. Free it in any case. */
int grid_allocate(grid_matrix *g, box shape);
void grid_free(grid_matrix *g);

/* Follows the writing of the links and the sums. A row without links keeps its diagonal only in
 * the inverse, and its sum becomes zero. */
void grid_complete(grid_matrix *g);

/* The inverse of the diagonal, with the rounding of double precision. */
void grid_invert_exactly(const grid_matrix *g, double *inverse);

/* Collective: the shares of a sample of inner cells in which convection outweighs diffusion, and
 * whose column has a negative sum. */
double grid_convective_share(const grid_matrix *g);
double grid_unbalanced_share(const grid_matrix *g);

/* Writes g into compressed rows with room for a whole stencil in each. */
void grid_write_rows(const grid_matrix *g, sparse *a);

#endif
