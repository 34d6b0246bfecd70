/* A few dense rows and columns, such as those that fix the mean of the pressure, would link all the
 * unknowns for multigrid, and take quadratic time in a factorisation. So A is split as [K B; C D],
 * M is made for K alone, and [M B; C D] is inverted through its small Schur complement. */
#ifndef KRC_PRECOND_DENSE_LINES_H
#define KRC_PRECOND_DENSE_LINES_H

#include "kit/precond/preconditioner.h"

#include "kit/precond/dense_lines.names"

enum { MOST_DENSE_LINES = 16 };

typedef struct dense_lines {
    krc_int count, line[MOST_DENSE_LINES];
    bool *is_dense; /* for each unknown */
    sparse rows;    /* of K, which keeps the order of A: a dense line has only a diagonal entry, */
    real filler;    /* which is this */
    csr *inner;
    scalar *vectors[2]; /* [−M⁻¹B; I], and the same for the adjoint system */
    scalar *room;
    scalar inverse[MOST_DENSE_LINES * MOST_DENSE_LINES]; /* of the Schur complement, by rows */
    const preconditioner *m;
} dense_lines;

/* *b is NULL if A has none. It is to be freed in any case. */
int dense_lines_create(dense_lines **b, const csr *a);
void dense_lines_free(dense_lines *b);

/* Gives K the present values of A. */
void dense_lines_update(dense_lines *b, const csr *a);

/* For a new M of K. A definite one takes only the diagonal of D. */
void dense_lines_complete(dense_lines *b, const csr *a, const preconditioner *m);

/* Changes the inverses of M, M1 and M2. The first two become that of the whole, and M2 becomes I.
 */
void dense_lines_wrap(dense_lines *b, linear_operator inverse[3]);

#endif
