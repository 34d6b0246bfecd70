/* The Fortran entry points of the kit that take values, and so have a precision. Each gives its
 * status in its last argument. */
#include "handle.h"
#include "kernels/scalar.h"

#include <stdlib.h>

typedef const scalar *scalars;
enum { PRECISION = JOIN(PRECISION_OF, _, SUFFIX) };

static void *object_of(integers array, int kind)
{
    return handle_load(array, kind).object;
}

static bool fits(integers array, int kind)
{
    return handle_fits(array, kind, PRECISION);
}

static krc_grid grid_of(integers array)
{
    krc_grid grid = {.order = array[GRID_ORDER]};
    for (int k = 0; k < 3; k++) {
        grid.lower[k] = array[GRID_BOUNDS + 2 * k];
        grid.upper[k] = array[GRID_BOUNDS + 2 * k + 1];
        grid.first[k] = array[GRID_CELLS + 2 * k];
        grid.last[k] = array[GRID_CELLS + 2 * k + 1];
    }
    krc_grid_periodic(&grid, array[GRID_PERIODIC], array[GRID_PERIODIC + 1],
                      array[GRID_PERIODIC + 2]);
    return grid;
}

#define MAKE_MATRIX(function, ...)                                                                 \
    PUBLIC(krc_csr) * made;                                                                        \
    *info = PUBLIC(function)(&made, __VA_ARGS__);                                                  \
    handle_store(a, made, A_MATRIX, PRECISION)
#define ON(array, kind, function, ...)                                                             \
    *info = fits(array, kind) ? PUBLIC(function)(object_of(array, kind), __VA_ARGS__)              \
                              : KRC_KIT_PRECISION

/* clang-format off */
TYPED_ENTRY(krc_csr_wrap,
    (krc_int *a, integers nrows, integers ncols, integers base, integers start, integers column,
     const scalar *value, krc_int *info),
    MAKE_MATRIX(krc_csr_wrap, *nrows, *ncols, *base, start, column, value))
TYPED_ENTRY(krc_csr_wrap_blocks,
    (krc_int *a, integers nrows, integers ncols, integers block, integers layout, integers base,
     integers start, integers column, const scalar *value, krc_int *info),
    MAKE_MATRIX(krc_csr_wrap_blocks, *nrows, *ncols, *block, *layout, *base, start, column, value))

/* A negative count is refused as a negative number of rows is. */
TYPED_ENTRY(krc_csr_assemble,
    (krc_int *a, integers nrows, integers ncols, integers base, integers count, integers row,
     integers column, const scalar *value, krc_int *info),
    MAKE_MATRIX(krc_csr_assemble, *count < 0 ? -1 : *nrows, *ncols, *base, *count, row, column,
                value))
TYPED_ENTRY(krc_csr_assemble_blocks,
    (krc_int *a, integers nrows, integers ncols, integers block, integers base, integers count,
     integers row, integers column, const scalar *value, krc_int *info),
    MAKE_MATRIX(krc_csr_assemble_blocks, *count < 0 ? -1 : *nrows, *ncols, *block, *base, *count,
                row, column, value))

TYPED_ENTRY(krc_csr_msr,
    (krc_int *a, integers n, integers base, integers index, scalars value, krc_int *info),
    MAKE_MATRIX(krc_csr_msr, *n, *base, index, value))
TYPED_ENTRY(krc_csr_faces,
    (krc_int *a, integers ncells, integers nfaces, integers base, integers owner,
     integers neighbour, integers form, scalars diagonal, scalars upper, scalars lower,
     krc_int *info),
    MAKE_MATRIX(krc_csr_faces, *ncells, *nfaces, *base, owner, neighbour, *form, diagonal, upper,
                lower))
TYPED_ENTRY(krc_csr_5point,
    (krc_int *a, integers grid, integers form, integers ring, scalars ap, scalars ae, scalars aw,
     scalars an, scalars as, krc_int *info),
    const krc_grid g = grid_of(grid);
    MAKE_MATRIX(krc_csr_5point, &g, *form, *ring, ap, ae, aw, an, as))
TYPED_ENTRY(krc_csr_7point,
    (krc_int *a, integers grid, integers form, integers ring, scalars ap, scalars ae, scalars aw,
     scalars an, scalars as, scalars at, scalars ab, krc_int *info),
    const krc_grid g = grid_of(grid);
    MAKE_MATRIX(krc_csr_7point, &g, *form, *ring, ap, ae, aw, an, as, at, ab))

TYPED_ENTRY(krc_csr_update_faces,
    (integers a, scalars diagonal, scalars upper, scalars lower, krc_int *info),
    ON(a, A_MATRIX, krc_csr_update_faces, diagonal, upper, lower))
TYPED_ENTRY(krc_csr_update_5point,
    (integers a, scalars ap, scalars ae, scalars aw, scalars an, scalars as, krc_int *info),
    ON(a, A_MATRIX, krc_csr_update_5point, ap, ae, aw, an, as))
TYPED_ENTRY(krc_csr_update_7point,
    (integers a, scalars ap, scalars ae, scalars aw, scalars an, scalars as, scalars at,
     scalars ab, krc_int *info),
    ON(a, A_MATRIX, krc_csr_update_7point, ap, ae, aw, an, as, at, ab))
TYPED_ENTRY(krc_csr_gather, (integers a, scalars array, scalar *vector, krc_int *info),
    ON(a, A_MATRIX, krc_csr_gather, array, vector))
TYPED_ENTRY(krc_csr_gather_rhs, (integers a, scalars b, scalars x, scalar *vector, krc_int *info),
    ON(a, A_MATRIX, krc_csr_gather_rhs, b, x, vector))
TYPED_ENTRY(krc_csr_scatter, (integers a, scalars vector, scalar *array, krc_int *info),
    ON(a, A_MATRIX, krc_csr_scatter, vector, array))

TYPED_ENTRY(krc_csr_update, (integers a, const scalar *value, krc_int *info),
    ON(a, A_MATRIX, krc_csr_update, value))
TYPED_ENTRY(krc_csr_multiply, (integers a, const scalar *v, scalar *av, krc_int *info),
    ON(a, A_MATRIX, krc_csr_multiply, v, av))
TYPED_ENTRY(krc_csr_multiply_t, (integers a, const scalar *u, scalar *atu, krc_int *info),
    ON(a, A_MATRIX, krc_csr_multiply_t, u, atu))
TYPED_ENTRY(krc_csr_multiply_pair,
    (integers a, const scalar *v, scalar *av, const scalar *u, scalar *atu, krc_int *info),
    ON(a, A_MATRIX, krc_csr_multiply_pair, v, av, u, atu))

TYPED_ENTRY(krc_pc_solve,
    (integers pc, integers part, const scalar *in, scalar *out, krc_int *info),
    ON(pc, A_PRECONDITIONER, krc_pc_solve, *part, in, out))
TYPED_ENTRY(krc_pc_solve_t,
    (integers pc, integers part, const scalar *in, scalar *out, krc_int *info),
    ON(pc, A_PRECONDITIONER, krc_pc_solve_t, *part, in, out))
TYPED_ENTRY(krc_pc_solve_pair,
    (integers pc, const scalar *in, scalar *out, const scalar *in2, scalar *out2, krc_int *info),
    ON(pc, A_PRECONDITIONER, krc_pc_solve_pair, in, out, in2, out2))

TYPED_ENTRY(krc_file_rows,
    (integers file, integers base, krc_int *start, krc_int *column, scalar *value, krc_int *info),
    *info = PUBLIC(krc_file_rows)(object_of(file, A_FILE), *base, start, column, value))
TYPED_ENTRY(krc_file_column, (integers file, integers j, scalar *value, krc_int *info),
    *info = PUBLIC(krc_file_column)(object_of(file, A_FILE), *j > 0 ? *j - 1 : -1, value))
TYPED_ENTRY(krc_file_rhs, (integers file, integers j, scalar *value, krc_int *info),
    *info = PUBLIC(krc_file_rhs)(object_of(file, A_FILE), *j > 0 ? *j - 1 : -1, value))

#define WRITE(function, ...)                                                                       \
    char *name = krci_from_fortran(path, length);                                                  \
    *info = name ? PUBLIC(function)(name, __VA_ARGS__) : KRC_KIT_NO_MEMORY;                        \
    free(name)
TYPED_ENTRY(krc_file_write_array,
    (const char *path, integers nrows, integers ncols, const scalar *value, krc_int *info,
     size_t length),
    WRITE(krc_file_write_array, *nrows, *ncols, value))
TYPED_ENTRY(krc_file_write_rows,
    (const char *path, integers nrows, integers ncols, integers base, integers start,
     integers column, const scalar *value, krc_int *info, size_t length),
    WRITE(krc_file_write_rows, *nrows, *ncols, *base, start, column, value))
/* clang-format on */

static int serve(krc_action action, krc_int n, integers ipar, scalar *work, integers iptr,
                 integers a, integers pc)
{
    const krc_options options = {.precond = ipar[KRC_PRECOND - 1],
                                 .own_dots = ipar[KRC_OWN_DOTS - 1],
                                 .distributed = ipar[KRC_DISTRIBUTED - 1],
                                 .plain_transpose = ipar[KRC_PLAIN_TRANSPOSE - 1]};
    if (action == KRC_SUM && fits(a, A_MATRIX) && !options.plain_transpose) {
        const PUBLIC(krc_request) sum = {action, .n = (size_t)iptr[1], .out = work + iptr[0] - 1};
        return PUBLIC(krc_kit_serve)(&sum, object_of(a, A_MATRIX), NULL, &options);
    }
    if (action < KRC_MATVEC || action > KRC_MSOLVE_PAIR || action == KRC_HSOLVE)
        return KRC_OK;
    const bool has_pc = options.precond != KRC_NONE;
    if (!fits(a, A_MATRIX) || (has_pc && !fits(pc, A_PRECONDITIONER)))
        return KRC_KIT_PRECISION;

    const bool is_paired = action == KRC_MATVEC_PAIR || action == KRC_MSOLVE_PAIR;
    const bool gives_rows = action == KRC_MATVEC || action == KRC_MATVEC_PAIR ||
                            action == KRC_M1SOLVE || action == KRC_M1SOLVE_T ||
                            (action != KRC_MATVEC_T && options.precond == KRC_LEFT);
    const krc_int nrows = ipar[KRC_NROWS - 1] == KRC_AUTO ? n : ipar[KRC_NROWS - 1];
    scalar *const in = work + iptr[0] - 1;
    const PUBLIC(krc_request) rq = {.action = action,
                                    .n = (size_t)(gives_rows ? nrows : n),
                                    .in = in,
                                    .out = work + iptr[1] - 1,
                                    .in2 = is_paired ? work + iptr[2] - 1 : NULL,
                                    .out2 = is_paired ? work + iptr[3] - 1 : NULL};
    return PUBLIC(krc_kit_serve)(&rq, object_of(a, A_MATRIX),
                                 has_pc ? object_of(pc, A_PRECONDITIONER) : NULL, &options);
}

TYPED_ENTRY(krc_kit_serve,
            (integers ido, integers n, integers ipar, scalar *work, integers iptr, integers a,
             integers pc, krc_int *info),
            *info = serve((krc_action)*ido, *n, ipar, work, iptr, a, pc))
