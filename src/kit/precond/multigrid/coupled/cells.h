/* The unknowns of a flow, laid out as one block for each cell with a slot for each field. */
#ifndef KRC_MULTIGRID_COUPLED_CELLS_H
#define KRC_MULTIGRID_COUPLED_CELLS_H

#include "kit/matrix/fields.h"
#include "kit/precond/multigrid/coupled/overlap.h"

#include "kit/precond/multigrid/coupled/cells.names"

/* The cells are in an order that sweeps the mesh as a front. A staggered velocity lies in the first
 * of its two cells. Unknowns that find no slot beside a pressure have further cells at the end. */
typedef struct layout {
    krc_int n, cells, block; /* of this rank's own */
    int pressure;            /* its slot */
    bool is_staggered;       /* no mass equation links two pressures */
    krc_int *place;   /* of each unknown and ghost: its cell times the block, plus its slot */
    krc_int *unknown; /* at each place, or NONE */
    krc_int *partner; /* of each unknown: the other cell of a staggered velocity, or NONE */
} layout;

/* Collective. Also gives w the pattern of the nearest neighbours. rows has A's own rows, with the
 * ghosts of its border as further columns. It gives KRC_PC_NO_COARSENING if these are not the
 * fields of a flow on a mesh. Free all three in any case. */
int layout_create(layout *l, overlap *o, compact *w, const csr *a, const sparse *rows,
                  const fields *f);

void layout_free(layout *l);

#endif
