/* The levels, from the finest to the coarsest, and what joins them. */
#ifndef KRC_MULTIGRID_HIERARCHY_H
#define KRC_MULTIGRID_HIERARCHY_H

#include "multigrid/finest.h"
#include "multigrid/prolongation.h"

#include "multigrid/hierarchy.names"

enum { MAX_LEVELS = 40 }; /* each has at most half the nodes of the one before */

/* The vectors of a level. On the finest, a stencil has only the first. */
typedef enum { SOLUTION, RIGHT_SIDE, RESIDUAL, SECOND_SOLUTION, VECTOR_COUNT } vector_name;

typedef struct stage {
    level a;
    prolongation p; /* from the next level; without columns on the last */
    sparse half;    /* the pattern that the product for the next level has */
    bool twice;     /* a cycle on the level before makes two on this one */
    void *vectors;  /* each with room for two systems, and with padding at both ends */
    size_t padding, length;
} stage;

typedef struct hierarchy {
    int count;
    bool definite, singular;
    reading scaling;
    stage at[MAX_LEVELS];
} hierarchy;

/* A has the blocks that are to be the nodes. Unless smooth, the prolongations are piecewise
 * constant. On failure h is safe to free. */
int hierarchy_build(hierarchy *h, const sparse *a, bool definite, bool smooth, double entry_limit);

/* Makes h a hierarchy for new values, which shares all but its values with old. Whatever the
 * status, one of the two must then lose its values, and be forgotten. */
int hierarchy_refill(hierarchy *h, const hierarchy *old, const sparse *a);

void hierarchy_free_values(hierarchy *h);

void hierarchy_free(hierarchy *h);

#endif
