/* What a sample of A's rows tells: whether multigrid suits A, and whether aggregates that were made
 * for other values still fit. */
#ifndef KRC_MULTIGRID_SAMPLE_H
#define KRC_MULTIGRID_SAMPLE_H

#include "sparse/rows.h"

#include "multigrid/sample.names"

/* The proportions within each row of the sample. */
typedef struct row_shapes {
    float *proportion; /* released by free */
} row_shapes;

int shapes_measure(row_shapes *s, const sparse *a);

typedef struct shape_change {
    bool is_slight;   /* the strong links are about the same */
    bool is_dominant; /* no row's links outweigh its diagonal now */
} shape_change;

/* For new values on the pattern that was measured. */
shape_change shapes_compare(const row_shapes *s, const sparse *a);

bool rows_are_diffusive(const sparse *a);

#endif
