/* A structured grid in the caller's arrays, and the points of its stencil.
 *
 * The axes are numbered as they lie in memory, from the fastest. A *row* counts the cells that hold
 * unknowns, and a *place* counts all entries of the caller's arrays. */
#ifndef KRC_MATRIX_GRID_H
#define KRC_MATRIX_GRID_H

#include "kernels/scalar.h"

#include <krc/sparse.h>

/* The points of a stencil, in the order of their columns. The neighbours along an axis are the
 * points CENTRE ± (axis + 1). */
enum { AXES = 3, CENTRE = AXES, POINTS = 2 * AXES + 1 };

/* The caller's array for each point, or NULL for a point that the stencil lacks. */
typedef struct coefficients {
    const scalar *at[POINTS];
} coefficients;

/* A link from a cell to a place beyond the cells. That holds a boundary value, or stands for
 * another cell: the one at the far end of a periodic axis, or any after a join. */
enum { BOUNDARY_VALUE = -1, ON_OTHER_RANK = -2 };

typedef struct ring_link {
    krc_int row;
    krc_int column,
        slot; /* that cell or one of those, and the entry of the matrix that it adds to */
    int point;
    ptrdiff_t place; /* of the cell in this row */
    scalar entry;    /* as it would stand in the matrix */
} ring_link;

typedef struct stencil {
    int dimensions;
    int direction[AXES]; /* of each axis: 0 for i, 1 for j, 2 for k */
    krc_int cells[AXES];
    ptrdiff_t stride[AXES];
    ptrdiff_t first, length;  /* the place of the first cell, and the number of places */
    bool has_ring[POINTS];    /* on the side to which the point leads */
    bool is_periodic[AXES];   /* by the grid, or by a join that comes to the same */
    bool uses_ring;           /* KRC_USE_RING */
    bool has_boundary_values; /* and some link stands for no cell */
    ring_link *links;         /* by rows, on the sides that have a ring or are periodic */
    size_t link_count;
} stencil;

#endif
