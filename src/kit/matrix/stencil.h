/* The matrix and the vectors of a five- or seven-point stencil. */
#ifndef KRC_MATRIX_STENCIL_H
#define KRC_MATRIX_STENCIL_H

#include "kit/matrix/border.h"
#include "kit/matrix/diagonals.h"
#include "kit/matrix/grid.h"

#include "kit/matrix/stencil.names"

/* Checks a grid of 2 or 3 dimensions and a krc_ring. Free the stencil in any case. */
int stencil_create(stencil *s, const krc_grid *grid, int dimensions, krc_int ring);

void stencil_free(stencil *s);

/* Sorts the arrays AP, AE, AW, AN, AS, AT and AB by their points. */
coefficients stencil_coefficients(const stencil *s, const scalar *const given[POINTS]);

/* The tidy matrix of the stencil, without its values. It gives the links their slots. */
int stencil_pattern(sparse *a, stencil *s);

/* Lists the diagonals that it has without its links. */
void stencil_diagonals(diagonals *d, const stencil *s);

/* Writes the values of that matrix. The entry of a neighbour is sign times its coefficient. True if
 * it has also written them to the diagonals d, which may be NULL. */
bool stencil_fill(stencil *s, const coefficients *c, real sign, sparse *a, const diagonals *d);

/* From an array of IDs: that of each cell, and that of the place to which each link leads. */
void stencil_list_ids(const stencil *s, const double *id, double *own, double *ghost);

/* Collective. Makes a new stencil, matrix and border, in which link k leads to the cell owner[k]
 * unless that is NO_NAME. A periodic link changes only for another rank. Free them in any case. */
int stencil_join(stencil *joined, sparse *rows, border *b, const stencil *s, const sparse *a,
                 const ranks *all, const node_name *owner);

/* Gives the terms of that border. */
void stencil_give_outer(const stencil *s, const border *b);

/* Copy the cells from an array to a vector, and back. */
void stencil_gather(const stencil *s, const scalar *array, scalar *vector);
void stencil_scatter(const stencil *s, const scalar *vector, scalar *array);

/* Moves the terms of the boundary values in the array x to the vector rhs. */
void stencil_add_boundary(const stencil *s, const scalar *x, scalar *rhs);

#endif
