/* Compressed rows, the storage under matrices and factors.
 *
 * A matrix is *sorted* when the columns of each row rise strictly, and *tidy* when it is sorted,
 * counts from 0 and has its blocks by rows. Whatever the kit allocates is tidy. */
#ifndef KRC_MATRIX_ROWS_H
#define KRC_MATRIX_ROWS_H

#include "kernels/inline.h"
#include "kernels/matrix.h"
#include "kernels/memory.h"

#include <krc/sparse.h>

#include "kit/matrix/rows.names"

typedef struct sparse {
    krc_int nrows, ncols; /* in blocks */
    krc_int block;
    krc_int base;
    bool by_columns; /* the layout of a block */
    bool sorted;
    krc_int *start, *column;
    scalar *value;
} sparse;

/* Scalar entries in any order. Duplicates add up. */
typedef struct triplets {
    krc_int nrows, ncols, base;
    size_t count;
    krc_int *row, *column;
    scalar *value;
} triplets;

static inline size_t block_area(const sparse *a)
{
    return (size_t)a->block * (size_t)a->block;
}

/* The number of stored blocks, and of stored scalars. */
static inline krc_int sparse_count(const sparse *a)
{
    return a->start[a->nrows] - a->base;
}

static inline size_t sparse_entries(const sparse *a)
{
    return (size_t)sparse_count(a) * block_area(a);
}

/* Entry (i, j) of the k-th stored block. */
static inline scalar sparse_entry(const sparse *a, krc_int k, krc_int i, krc_int j)
{
    return a->value[k * block_area(a) + (a->by_columns ? j * a->block + i : i * a->block + j)];
}

/* Starts to load what lies some rows beyond entry k, in that direction. The ends of irregular rows
 * are mispredicted, which keeps the processor from running ahead by itself. */
SPECIALISED void fetch_ahead(const scalar *value, const krc_int *column, ptrdiff_t k, int direction)
{
    const ptrdiff_t ahead = k + (ptrdiff_t)direction * 256;
    prefetch(value + ahead);
    prefetch(value + ahead + 64 / sizeof *value);
    prefetch(column + ahead);
}

/* How many rows from row i, and at most so many, have their entries at the same distances from the
 * diagonal. A loop over a stencil's rows needs to look at only the first of each such run. */
ptrdiff_t count_alike_rows(const sparse *a, ptrdiff_t i, ptrdiff_t most);

static inline krc_int rows_alike(const sparse *a, ptrdiff_t i, ptrdiff_t most)
{
    const ptrdiff_t first = a->start[i] - a->base, next = a->start[i + 1] - a->base;
    const bool may_be = most > 1 && next > first &&
                        a->start[i + 2] - a->base - next == next - first &&
                        (uint64_t)a->column[next] - (uint64_t)a->column[first] == 1;
    return may_be ? (krc_int)count_alike_rows(a, i, most) : 1;
}

/* While entry k of each row in a run is read, this starts to load as much of what comes next. */
SPECIALISED void fetch_next_run(const scalar *value, ptrdiff_t rows, ptrdiff_t length, ptrdiff_t k)
{
    for (ptrdiff_t m = 0; m < rows; m += 64 / sizeof *value)
        prefetch(value + (length + k) * rows + m);
}

/* The k-th of a sample from n rows. Multiples of the golden ratio keep step with no grid. */
static inline krc_int sampled_row(krc_int n, int k)
{
    const uint32_t fraction = (uint32_t)k * 0x9e3779b9U;
    return (krc_int)(fraction * 0x1p-32 * (double)n);
}

/* The k-th stored block, by rows. */
static inline void sparse_read_block(const sparse *a, krc_int k, scalar *to)
{
    for (krc_int i = 0; i < a->block; i++)
        for (krc_int j = 0; j < a->block; j++)
            *to++ = sparse_entry(a, k, i, j);
}

/* |re| + |im|: within √2 of the modulus, and much cheaper. */
static inline double magnitude(scalar a)
{
    return IS_COMPLEX ? fabs(real_part(a)) + fabs(imaginary_part(a)) : fabs(real_part(a));
}

static inline double wide_magnitude(wide a)
{
    return IS_COMPLEX ? fabs(real_part(a)) + fabs(imaginary_part(a)) : fabs(real_part(a));
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

/* The larger of size and the largest magnitude. Four at a time, none waits for the one before. */
static inline double largest_of(const scalar *value, size_t count, double size)
{
    double most[4] = {size, 0, 0, 0};
    size_t k = 0;
    for (; k + 4 <= count; k += 4)
#pragma GCC unroll 4
        for (size_t j = 0; j < 4; j++)
            most[j] = larger(magnitude(value[k + j]), most[j]);
    for (; k < count; k++)
        most[0] = larger(magnitude(value[k]), most[0]);
    return larger(larger(most[0], most[1]), larger(most[2], most[3]));
}

/* 0 x is zero for a finite x, and NaN for any other. The loop vectorises. */
static inline bool all_finite(const scalar *value, size_t count)
{
    enum { GROUP = 8 };
    scalar zero[GROUP] = {0}, total = 0;
    size_t k = 0;
    for (; k + GROUP <= count; k += GROUP)
#pragma GCC unroll 8
        for (size_t j = 0; j < GROUP; j++)
            zero[j] += (real)0 * value[k + j];
    for (; k < count; k++)
        total += (real)0 * value[k];
    for (size_t j = 0; j < GROUP; j++)
        total += zero[j];
    return is_finite(total);
}

/* Each function that makes a matrix leaves it empty on failure, and safe to free. */

/* Room for count blocks and a spare one, with every row empty. */
int sparse_allocate(sparse *a, krc_int nrows, krc_int ncols, krc_int block, size_t count);

/* Grows *room, the capacity of a, to at least count blocks. */
int sparse_reserve(sparse *a, size_t *room, size_t count);

void sparse_free(sparse *a);

/* Aᴴ of a matrix of scalars that counts from 0. It comes out sorted even if A is not. */
int sparse_adjoint(sparse *adjoint, const sparse *a);

/* Sorts the rows of such a matrix that the kit allocated. */
int sparse_sort(sparse *a);

/* (A + Aᴴ)/2 of a tidy square matrix of scalars. */
int sparse_hermitian_part(sparse *part, const sparse *a);

/* Valid triplets into blocks. If place is given, triplet k goes to a->value[place[k]].
 * Triplets without values give zeros. */
int sparse_assemble(sparse *a, const triplets *t, krc_int block, size_t *place);

/* The entries of a, counted from 0, in arrays with room for that many copies of them. */
int triplets_of(triplets *t, const sparse *a, size_t copies);

/* The places of a diagonal of order n, without values, and room for others. Free it in any case. */
int triplets_with_diagonal(triplets *t, krc_int n, krc_int base, size_t others);

static inline void triplets_append(triplets *t, krc_int row, krc_int column)
{
    t->row[t->count] = row;
    t->column[t->count++] = column;
}

void triplets_free(triplets *t);

/* A tidy copy of any matrix, in blocks of any order that divides its dimensions. */
int sparse_copy(sparse *copy, const sparse *a, krc_int block);

#endif
