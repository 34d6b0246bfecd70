/* Reads the caller's matrix into the finest structured level. */
#ifndef KRC_MULTIGRID_STRUCTURED_READING_H
#define KRC_MULTIGRID_STRUCTURED_READING_H

#include "kit/precond/multigrid/structured/outer_links.h"

#include "kit/precond/multigrid/structured/reading.names"

/* The level holds A times the factor, which makes its links positive and at most about 1. A row
 * that fixes its unknown loses its links, and a link to it joins the sum of its own row. */
typedef struct grid_reading {
    grid_matrix a;
    double factor;
    bool has_extreme_rows; /* too large or too small for vectors in single precision */
} grid_reading;

/* Collective. False if A is not an M-matrix on that box, or is better left to other levels. The
 * room is for POINTS lines. A definite M takes the magnitudes of the fixing rows. */
bool grid_read(grid_reading *r, const csr *a, bool definite, double *room);

/* The cell Péclet number |a_ij − a_ji|/min(|a_ij|, |a_ji|) that this share of a sample of rows
 * exceeds. It is infinite if an entry has the sign of its diagonal. */
double sample_peclet_number(const sparse *a, double share);

#endif
