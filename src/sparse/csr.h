/* What stands behind a matrix handle, and the interface to the product kernels. */
#ifndef KRC_SPARSE_CSR_H
#define KRC_SPARSE_CSR_H

#include "sparse/product.h"

#include "sparse/csr.names"

typedef struct PUBLIC(krc_csr) {
    sparse rows;      /* the caller's arrays, or the assembled ones; always up to date */
    size_t *place;    /* where each triplet went; NULL when the arrays are the caller's */
    size_t triplets;  /* their number */
    krc_int base;     /* the caller's, for reporting a row */
    uint64_t pattern; /* a hash of the pattern */
    krc_int threads;  /* 0 until the matrix is prepared */
    prepared fast;
} csr;

/* The dimensions in scalars. */
static inline krc_int csr_nrows(const csr *a)
{
    return a->rows.nrows * a->rows.block;
}

static inline krc_int csr_ncols(const csr *a)
{
    return a->rows.ncols * a->rows.block;
}

/* Chooses a->fast for a->threads. Without the memory for it, products use a->rows. */
void product_prepare(csr *a);

/* av = A v unless av is NULL, and atu = Aᴴu unless atu is NULL. */
void product_apply(csr *a, const scalar *v, scalar *av, const scalar *u, scalar *atu);

#endif
