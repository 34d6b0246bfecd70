/* A matrix as the blocks of [A Bᵀ; B −C], and their preconditioners. */
#ifndef KRC_CLI_PARTITION_H
#define KRC_CLI_PARTITION_H

#include "cli/problem.h"

/* A matrix of the kit's, and the preconditioner that was made from it. */
typedef struct factored {
    void *matrix, *pc;
    krc_pc_info info;
} factored;

typedef struct blocks {
    krc_int first[3]; /* block k has the rows from first[k] to before first[k + 1] */
    double sign[2];   /* each block of equations is multiplied by this */
    void *a, *b, *bt, *c;
    void *rhs; /* with those signs */
    factored a0;
    factored s0[2]; /* for the diagonal of the Schur complement, and for all of it */
    int s0_used;
} blocks;

static inline krc_int order_of(const blocks *k, int i)
{
    return k->first[i + 1] - k->first[i];
}

#endif
