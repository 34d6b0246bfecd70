/* What krc_csr_prepare keeps for the products. All zeros is a matrix that is not prepared. */
#ifndef KRC_MATRIX_PREPARED_H
#define KRC_MATRIX_PREPARED_H

#include "kit/matrix/diagonals.h"

#include "kit/matrix/prepared.names"

/* One thread's rows, and the columns that they reach, in which it adds up its share of Aᴴu. */
typedef struct row_share {
    krc_int begin, end;
    size_t low, high;
    scalar *sum; /* NULL for the first share, which uses the output */
} row_share;

/* An entry off the diagonals that are stored. Periodic links and cuts give a stencil a few. */
typedef struct stray {
    krc_int row, column, slot;
} stray;

typedef struct prepared {
    diagonals bands; /* in use if it has values */
    stray *strays;   /* by rows, if the bands are partial. Their values stay in the matrix */
    size_t stray_count;
    sparse blocks;     /* in use if it has rows; without values, it reads the matrix's in place */
    row_share *shares; /* NULL for one thread, and for diagonals */
    int parts;
} prepared;

/* Chooses the storage of a for that many threads. Without the memory for it, products use a. */
void prepared_choose(prepared *p, const sparse *a, krc_int threads);

/* Stores a in the bands that are listed, and leaves them to be filled. False if they would leave
 * too many strays, or for want of memory. */
bool prepared_take_bands(prepared *p, const sparse *a);

/* Copies the new values of the same matrix, if p holds a copy. */
void prepared_refill(prepared *p, const sparse *a);

void prepared_free(prepared *p);

/* product.c: av = A v unless av is NULL, and atu = Aᴴu unless atu is NULL. */
void product_run(const sparse *a, const prepared *fast, const scalar *v, scalar *av,
                 const scalar *u, scalar *atu);

#endif
