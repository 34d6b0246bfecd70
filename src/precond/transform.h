/* What is done to a matrix before it is factored: B = P R A C Q, with permutations P and Q and
 * diagonal R and C of powers of two. */
#ifndef KRC_PRECOND_TRANSFORM_H
#define KRC_PRECOND_TRANSFORM_H

#include "sparse/rows.h"

#include <krc/precond.h>

#include "precond/transform.names"

/* Row or column k of B is row or column from[k] of A, times scale[k]. */
typedef struct axis {
    krc_int *from;
    real *scale;
} axis;

/* All four arrays are NULL for the identity. */
typedef struct transform {
    axis rows, columns;
} transform;

int transform_identity(transform *t, krc_int n);

int transform_copy(transform *copy, const transform *t, krc_int n);

void transform_free(transform *t);

/* Makes the identity t an order of the nodes of a sorted square matrix, with b unknowns at each. */
int transform_nodes(transform *t, const sparse *a, krc_int b, int64_t how);

/* The matrices below are square, tidy and of scalars. */

/* Makes the identity t what the options match, equilibrate and order ask for. */
int transform_choose(transform *t, const sparse *a, const krc_pc_options *options);

int transform_matrix(sparse *b, const transform *t, const sparse *a);

/* The new place k takes what was at order[k]. */
int axis_permute(axis *x, const krc_int *order, krc_int n);

/* Gives each row the column that maximises the product of the diagonal. If that is not zero,
 * *perfect is set, and |a_ij| 2^(u_i + v_j) is 1 on that diagonal and at most 1 elsewhere. */
int match_product(const sparse *a, krc_int *column_of, double *u, double *v, bool *perfect);

#endif
