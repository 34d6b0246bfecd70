/* Sparse matrices: from compressed rows of scalars or of square blocks, from triplets, and from the
 * coefficient arrays of finite-volume codes.
 *
 * Each name has the suffix _s, _d, _c or _z. Indices count from base, which is 0 or 1. A row
 * may be unsorted, and duplicates add up. Functions return KRC_OK or a status. For complex data
 * "transposed" means conjugate transposed. */
#ifndef KRC_SPARSE_H
#define KRC_SPARSE_H

#include <krc/config.h>
#include <krc/constants.h>

/* The comment beside each is its message. */
enum krc_kit_status {
    KRC_KIT_NO_MEMORY = -100,  /* out of memory */
    KRC_KIT_TOO_LARGE = -101,  /* the number of rows or entries would not fit in an integer */
    KRC_KIT_BAD_HANDLE = -102, /* the matrix or preconditioner was never made, or was freed */
    KRC_KIT_PRECISION = -103,  /* the matrix or preconditioner has another precision */
    KRC_KIT_OTHER_SIZE = -104, /* the matrix, the preconditioner and the system differ in size */

    KRC_BAD_COMM = -105,     /* MPI is not running, or COMM is not one of its intracommunicators */
    KRC_RANKS_DIFFER = -106, /* the ranks did not make this call with the same options */

    KRC_CSR_NOT_JOINED = -107, /* the matrix has ghosts, or other ranks, and is not yet joined */
    KRC_CSR_JOINED = -108,     /* join a matrix once, and before making its solver */
    KRC_CSR_BAD_LENGTH = -109, /* ID is shorter than X */

    KRC_CSR_BAD_SIZE = -110,   /* a dimension or a count is negative */
    KRC_CSR_BAD_BASE = -111,   /* the index base is neither 0 nor 1 */
    KRC_CSR_BAD_START = -112,  /* the row starts do not begin at the base, or they decrease */
    KRC_CSR_BAD_INDEX = -113,  /* a row or column index is out of range */
    KRC_CSR_BAD_BLOCK = -114,  /* the block size is not in 1..64, or does not divide a dimension */
    KRC_CSR_BAD_LAYOUT = -115, /* the layout is neither KRC_BY_ROWS nor KRC_BY_COLUMNS */
    KRC_CSR_BAD_VALUE = -116,  /* the matrix holds NaN or Inf */
    KRC_CSR_BAD_GRID = -117,   /* the grid is not set, or its cells do not lie within its bounds */
    KRC_CSR_BAD_FORM = -118,   /* FORM is not KRC_NEIGHBOURS_RIGHT, _LEFT or _UNCHECKED */
    KRC_CSR_BAD_RING = -119,   /* RING is not one of its values, or the arrays have no ring */

    KRC_CSR_OTHER_FORM = -120,   /* the signs of the coefficients are those of the other FORM */
    KRC_CSR_ZERO_CENTRE = -121,  /* AP is zero in a cell: check the grid's bounds and cells */
    KRC_CSR_MIXED_UP = -122,     /* the arrays are not in the order given, or the grid's is wrong */
    KRC_CSR_OTHER_UPDATE = -123, /* this update routine is for another kind of matrix */

    KRC_CSR_BAD_ID = -124,   /* an ID is not a positive whole number, or breaks up a block */
    KRC_CSR_SAME_ID = -125,  /* two cells have the same ID */
    KRC_CSR_NO_OWNER = -126, /* a ghost has an ID that no cell has */
    KRC_CSR_NO_ID = -127,    /* a ghost column, or the whole ring, has no ID: exchange ID first */

    KRC_CSR_BAD_FIELD = -128, /* a FIELD is not a velocity, KRC_PRESSURE or KRC_SCALAR + 0..63 */
    KRC_CSR_BAD_CELL = -129,  /* a CELL is not positive, or has one field too many times */

    KRC_PC_BAD_KIND = -130,      /* there is no such preconditioner */
    KRC_PC_BAD_SWITCH = -131,    /* an on-or-off option of the preconditioner is neither 0 nor 1 */
    KRC_PC_BAD_ORDER = -132,     /* there is no such ordering */
    KRC_PC_BAD_FILL = -133,      /* the levels, extra entries or fill limit are out of range */
    KRC_PC_BAD_THRESHOLD = -134, /* the drop or pivot threshold is not in [0, 1] */
    KRC_PC_BAD_OMEGA = -135,     /* omega is not in (0, 2), or for milu in (0, 1] */
    KRC_PC_BAD_PART = -136,      /* the part is not KRC_PC_WHOLE, KRC_PC_M1 or KRC_PC_M2 */
    KRC_PC_CONFLICT = -137,      /* this preconditioner cannot honour one of the options given */
    KRC_PC_NOT_SQUARE = -138,    /* this preconditioner needs a square matrix */
    KRC_PC_ZERO_PIVOT = -139,    /* the factorisation met a zero pivot */
    KRC_PC_OVERFLOW = -140,      /* the factorisation is unstable: it overflowed */
    KRC_PC_FILL_LIMIT = -141,    /* the factors would exceed the fill limit */
    KRC_PC_OTHER_PATTERN = -142, /* the matrix has another pattern than the one first factored */
    KRC_PC_STRONGEST = -143,     /* there is no stronger preconditioner within the fill limit */
    KRC_PC_NO_COARSENING = -144  /* multigrid cannot coarsen this matrix */
};

/* How the entries of a block lie in memory. */
typedef enum krc_layout {
    KRC_BY_ROWS = 41,   /* C's value[k][i][j] */
    KRC_BY_COLUMNS = 42 /* Fortran's VALUE(I, J, K) */
} krc_layout;

/* The side of the equation on which a code writes the neighbours of a cell. */
typedef enum krc_form {
    KRC_NEIGHBOURS_RIGHT = 141,    /* aP φP = Σ a φ + b */
    KRC_NEIGHBOURS_LEFT = 142,     /* aP φP + Σ a φ = b */
    KRC_NEIGHBOURS_UNCHECKED = 143 /* the same, for coefficients unlike those of a flow code */
} krc_form;

/* What becomes of a coefficient that points from a cell to a place outside the cells. */
typedef enum krc_ring {
    KRC_USE_RING = 151,   /* it multiplies the boundary value that x holds there */
    KRC_IGNORE_RING = 152 /* it is left out */
} krc_ring;

/* The order in which the cells of a grid lie in memory. East is i + 1, north j + 1, top k + 1. */
typedef enum krc_grid_order {
    KRC_I_FASTEST = 161, /* i, j, k: Fortran's F(I, J, K) and C's f[k][j][i] */
    KRC_J_FASTEST = 162, /* j, i, k: Fortran's F(J, I, K) and C's f[k][i][j] */
    KRC_K_FASTEST = 163  /* k, j, i: Fortran's F(K, J, I) and C's f[i][j][k] */
} krc_grid_order;

/* What an unknown of a coupled system is. Further scalars are KRC_SCALAR + k, with k up to 63. */
typedef enum krc_field {
    KRC_VELOCITY_X = 1,
    KRC_VELOCITY_Y = 2,
    KRC_VELOCITY_Z = 3,
    KRC_PRESSURE = 4, /* its equation is that of mass */
    KRC_SCALAR = 5
} krc_field;

/* The arrays of a structured grid. Each member lists i, j and k, whatever the order, and each range
 * includes both its ends. In two dimensions leave k at 0. */
typedef struct krc_grid {
    int64_t order;              /* a krc_grid_order */
    int64_t lower[3], upper[3]; /* the bounds with which the arrays are declared */
    int64_t first[3], last[3];  /* the cells that hold unknowns */
    int64_t periodic;           /* private to krc_grid_periodic */
    int64_t reserved[10];
} krc_grid;

/* Takes 1 for each axis along which the first cell follows the last, and 0 for the others. After
 * other values, the grid is refused when a matrix is made from it. */
KRC_API void krc_grid_periodic(krc_grid *grid, krc_int i, krc_int j, krc_int k);

/* The lengths of the INTEGER arrays in which Fortran keeps them. */
enum {
    KRC_NHANDLE = 4, /* a matrix or a preconditioner: an address and a tag */
    KRC_NGRID = 24   /* a grid */
};

typedef struct krc_csr_info {
    int64_t nrows, ncols; /* in scalars */
    int64_t block;        /* the order of a block; 1 without blocks */
    int64_t entries;      /* the scalars stored */
    int64_t length;       /* of the caller's b and x: nrows, or all of a grid's array */
    int64_t updates;      /* how often the values have been updated */
    int64_t reserved[10];
} krc_csr_info;

/* wrap             a matrix on the caller's arrays, which must outlive it and are never written.
 *                  Row i has the entries start[i] to start[i + 1] − 1.
 * wrap_blocks      the same with a block for each entry; nrows, ncols and indices count blocks.
 * assemble         a matrix of its own from triplets, which are not needed afterwards.
 * assemble_blocks  the same, stored in blocks; nrows, ncols and indices count scalars.
 * msr              a matrix of its own from modified sparse rows: value holds the diagonal, one
 *                  unused place and the other entries, index their row starts and their columns.
 * faces            the same from the interior faces of a mesh. upper[f] is the neighbour's
 *                  coefficient in the owner's equation, and lower[f] the reverse.
 * 5point, 7point   the same from the coefficient arrays of a grid. Its unknowns are the cells, in
 *                  the order of memory. form is a krc_form, and ring a krc_ring.
 * join             makes each ghost stand for the cell whose number it holds in id, which is laid
 *                  out like x. The ghosts are the ring of a grid, the columns beyond nrows, or the
 *                  neighbours beyond ncells. A place of the ring that holds 0 stays as it was.
 *                  After a failure the matrix is unchanged.
 * set_fields       optional: gives each unknown its krc_field, and a positive number that those of
 *                  one cell share. The arrays are copied. After a failure the old fields stay.
 * prepare          optional: sets up for many products on that many threads. The matrix may then
 *                  hold a copy of the values.
 * update           says that the values changed. They are in the order in which they were first
 *                  given, in the same array or another. update_faces, update_5point and
 *                  update_7point do this for those matrices. No update allocates memory.
 * gather           copies the unknowns from an array of the grid to a vector, which is what
 *                  products and preconditioners take; scatter copies them back, and leaves the
 *                  rest of the array alone. For a matrix without a grid both just copy.
 * gather_rhs       gathers b, and with KRC_USE_RING adds the terms of the boundary values in x.
 * multiply         av = A v; multiply_t: atu = Aᵀu; multiply_pair: both in one sweep. An output
 *                  overlaps no other vector.
 *
 * The first coefficients of faces, 5point and 7point that are not all zero are checked for the
 * usual slips. An update that fails this check leaves the matrix zero.
 *
 * On failure *a is NULL. free accepts NULL. */
#define KRC_DECLARE(p, scalar)                                                                     \
    typedef struct krc_csr_##p krc_csr_##p;                                                        \
    KRC_API int krc_csr_wrap_##p(krc_csr_##p **a, krc_int nrows, krc_int ncols, krc_int base,      \
                                 const krc_int *start, const krc_int *column,                      \
                                 const scalar *value);                                             \
    KRC_API int krc_csr_wrap_blocks_##p(                                                           \
        krc_csr_##p **a, krc_int nrows, krc_int ncols, krc_int block, krc_int layout,              \
        krc_int base, const krc_int *start, const krc_int *column, const scalar *value);           \
    KRC_API int krc_csr_assemble_##p(krc_csr_##p **a, krc_int nrows, krc_int ncols, krc_int base,  \
                                     size_t count, const krc_int *row, const krc_int *column,      \
                                     const scalar *value);                                         \
    KRC_API int krc_csr_assemble_blocks_##p(                                                       \
        krc_csr_##p **a, krc_int nrows, krc_int ncols, krc_int block, krc_int base, size_t count,  \
        const krc_int *row, const krc_int *column, const scalar *value);                           \
    KRC_API int krc_csr_msr_##p(krc_csr_##p **a, krc_int n, krc_int base, const krc_int *index,    \
                                const scalar *value);                                              \
    KRC_API int krc_csr_faces_##p(krc_csr_##p **a, krc_int ncells, krc_int nfaces, krc_int base,   \
                                  const krc_int *owner, const krc_int *neighbour, krc_int form,    \
                                  const scalar *diagonal, const scalar *upper,                     \
                                  const scalar *lower);                                            \
    KRC_API int krc_csr_5point_##p(krc_csr_##p **a, const krc_grid *grid, krc_int form,            \
                                   krc_int ring, const scalar *ap, const scalar *ae,               \
                                   const scalar *aw, const scalar *an, const scalar *as);          \
    KRC_API int krc_csr_7point_##p(krc_csr_##p **a, const krc_grid *grid, krc_int form,            \
                                   krc_int ring, const scalar *ap, const scalar *ae,               \
                                   const scalar *aw, const scalar *an, const scalar *as,           \
                                   const scalar *at, const scalar *ab);                            \
    KRC_API int krc_csr_join_##p(krc_csr_##p *a, int64_t length, const double *id);                \
    KRC_API int krc_csr_set_fields_##p(krc_csr_##p *a, const krc_int *field, const krc_int *cell); \
    KRC_API int krc_csr_prepare_##p(krc_csr_##p *a, krc_int threads);                              \
    KRC_API int krc_csr_update_##p(krc_csr_##p *a, const scalar *value);                           \
    KRC_API int krc_csr_update_faces_##p(krc_csr_##p *a, const scalar *diagonal,                   \
                                         const scalar *upper, const scalar *lower);                \
    KRC_API int krc_csr_update_5point_##p(krc_csr_##p *a, const scalar *ap, const scalar *ae,      \
                                          const scalar *aw, const scalar *an, const scalar *as);   \
    KRC_API int krc_csr_update_7point_##p(krc_csr_##p *a, const scalar *ap, const scalar *ae,      \
                                          const scalar *aw, const scalar *an, const scalar *as,    \
                                          const scalar *at, const scalar *ab);                     \
    KRC_API int krc_csr_gather_##p(const krc_csr_##p *a, const scalar *array, scalar *vector);     \
    KRC_API int krc_csr_gather_rhs_##p(const krc_csr_##p *a, const scalar *b, const scalar *x,     \
                                       scalar *vector);                                            \
    KRC_API int krc_csr_scatter_##p(const krc_csr_##p *a, const scalar *vector, scalar *array);    \
    KRC_API int krc_csr_describe_##p(const krc_csr_##p *a, krc_csr_info *info);                    \
    KRC_API int krc_csr_multiply_##p(krc_csr_##p *a, const scalar *v, scalar *av);                 \
    KRC_API int krc_csr_multiply_t_##p(krc_csr_##p *a, const scalar *u, scalar *atu);              \
    KRC_API int krc_csr_multiply_pair_##p(krc_csr_##p *a, const scalar *v, scalar *av,             \
                                          const scalar *u, scalar *atu);                           \
    KRC_API void krc_csr_free_##p(krc_csr_##p *a);
KRC_EACH_PRECISION(KRC_DECLARE)
#undef KRC_DECLARE

#endif
