/* Reads the caller's matrix into the finest level. */
#ifndef KRC_MULTIGRID_FINEST_H
#define KRC_MULTIGRID_FINEST_H

#include "multigrid/level.h"

#include "multigrid/finest.names"

/* The level holds S A times the factor. Its diagonal is positive, and its links are about 1, well
 * within the range of single precision. */
typedef struct reading {
    wide factor;
    bool *turned;    /* the rows for which S is −1 and not 1; NULL for none. Released by free */
    uint64_t fixed;  /* a hash of the rows that fix their unknown, as a Dirichlet condition does */
    krc_int bad_row; /* the first with a zero pivot, or −1 */
} reading;

/* Gives l, which has the pattern and the blocks of A, new and complete values. With definite they
 * are Hermitian. */
int finest_read(level *l, const sparse *a, bool definite, reading *found);

#endif
