/* The prolongation P from the next level. It is real, and acts alike on each unknown of a node. */
#ifndef KRC_MULTIGRID_SCALAR_PROLONGATION_H
#define KRC_MULTIGRID_SCALAR_PROLONGATION_H

#include "kit/precond/multigrid/merging.h"
#include "kit/precond/multigrid/scalar/link_matrix.h"

#include "kit/precond/multigrid/scalar/prolongation.names"

enum {
    MAX_WEIGHTS = 3,      /* in a row; more would cost time and save no steps */
    COLUMN_LOOKAHEAD = 32 /* zeros that follow the last column, so that a loop may read ahead */
};

typedef struct weight {
    krc_int node;
    float value;
} weight;

/* Weight e of row i is named by PLACES × i + e. */
typedef krc_int weight_place;
enum { PLACES = 4 };

static inline ptrdiff_t node_at(weight_place place)
{
    return (ptrdiff_t)((size_t)place / PLACES);
}

static inline double value_at(const weight *rows, ptrdiff_t width, weight_place place)
{
    return rows[node_at(place) * width + (ptrdiff_t)((size_t)place % PLACES)].value;
}

/* All rows have the same width, so that their loops are predictable. A shorter one is filled with
 * zeros for the spare nodes, which follow the coarse ones. A row's first weight is for its own
 * aggregate. Its sum is exactly 1, or 0 for a node that is in none. */
typedef struct prolongation {
    coarse_owner owner;
    halo halo;      /* the coarse nodes of other ranks that it reaches */
    krc_int coarse; /* the columns: the rank's own coarse nodes, and those */
    int width;
    bool leaves_out; /* some node */
    weight *rows;
    krc_int *start; /* of each column */
    weight_place *columns;
} prolongation;

/* Calls the function with the width as a constant, after its other arguments. */
#define WITH_WIDTH(width, function, ...)                                                           \
    ((width) == 1   ? function(__VA_ARGS__, 1)                                                     \
     : (width) == 2 ? function(__VA_ARGS__, 2)                                                     \
                    : function(__VA_ARGS__, MAX_WEIGHTS))

/* Unless smooth, P is constant on each aggregate. It has no columns if smoothing alone will do.
 * KRC_PC_NO_COARSENING says that it will not, for most nodes, but P is still made. On other
 * failures it is safe to free. It is collective, for a level whose ranks have merged in such
 * groups.
 */
int prolongation_build(prolongation *p, const link_matrix *l, bool smooth, int group);

void prolongation_free(prolongation *p);

#endif
