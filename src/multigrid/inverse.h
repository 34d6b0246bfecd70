/* The inverse of a small dense matrix that may be singular. */
#ifndef KRC_MULTIGRID_INVERSE_H
#define KRC_MULTIGRID_INVERSE_H

#include "multigrid/links.h"

#include "multigrid/inverse.names"

enum { MAX_DENSE = MAX_BLOCK };

typedef struct inversion {
    bool finite;
    bool singular;   /* a pivot was lost in rounding, and was replaced */
    bool indefinite; /* one was negative, and was turned */
} inversion;

/* Inverts a matrix of order n ≤ MAX_DENSE, stored by rows. A pivot is lost if it is below the
 * rounding errors, or below that share of the skew part. With definite, the result is Hermitian
 * positive definite. */
inversion invert_in_place(int n, wide *a, bool definite, double skew_noise);

#endif
