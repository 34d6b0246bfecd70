/* Products with a matrix and with its adjoint. */
#ifndef KRC_SPARSE_PRODUCT_H
#define KRC_SPARSE_PRODUCT_H

#include "sparse/prepared.h"

#include "sparse/product.names"

/* av = A v unless av is NULL, and atu = Aᴴu unless atu is NULL. fast was prepared for a. */
void product_run(const sparse *a, const prepared *fast, const scalar *v, scalar *av,
                 const scalar *u, scalar *atu);

#endif
