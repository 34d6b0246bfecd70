/* What a sample of A's rows tells: whether multigrid suits A, and whether aggregates that were made
 * for other values still fit. */
#ifndef KRC_MULTIGRID_SAMPLE_H
#define KRC_MULTIGRID_SAMPLE_H

#include "sparse/rows.h"

#include "multigrid/sample.names"

/* The proportions within each row of the sample. */
typedef struct row_shapes {
    size_t count;
    float *proportion; /* released by free */
    bool dominant;     /* no row's links outweigh its diagonal */
} row_shapes;

int shapes_measure(row_shapes *s, const sparse *a);

/* Whether two sets of values on the pattern of A have about the same strong links. */
bool shapes_agree(const row_shapes *s, const row_shapes *t, const sparse *a);

bool rows_are_diffusive(const sparse *a);

#endif
