/* A coupled level on several ranks. Each holds copies of the rows of its ghost cells, as far as
 * they link cells that it knows. So its set-up is that of one rank, and its smoother overlaps those
 * of its neighbours: Cai and Sarkis, "A restricted additive Schwarz preconditioner for general
 * sparse linear systems". On one rank there are no ghosts. */
#ifndef KRC_MULTIGRID_COUPLED_OVERLAP_H
#define KRC_MULTIGRID_COUPLED_OVERLAP_H

#include "kit/precond/multigrid/coupled/compact.h"
#include "kit/ranks/halo.h"

#include "kit/precond/multigrid/coupled/overlap.names"

typedef struct overlap {
    halo cells;
    route rows;        /* from the owners */
    krc_int *block[2]; /* of each item at either end; NONE if the receiver lacks its column */
} overlap;

/* Pairs of cells, as compact_create takes them, but between labels. */
typedef struct labelled_pairs {
    triplets pairs;
    const node_name *name; /* of the cell with each label, on several ranks */
    krc_int *number;       /* that this cell gets in the level, on several ranks */
    size_t *place;         /* the block of each pair, if that is wanted */
} labelled_pairs;

/* Collective. Makes the pattern of a level of which this rank owns so many cells. Pairs whose first
 * cell lies elsewhere go there too. Free o and w in any case. */
int overlap_create(overlap *o, compact *w, const ranks *all, krc_int own,
                   const labelled_pairs *given, krc_int block, int pressure, int status);

void overlap_free(overlap *o);

/* All are collective. The first two give the ghosts their owners' rows, or add theirs to those. The
 * others do the same with a vector. */
void overlap_copy_rows(const overlap *o, const compact *w);
void overlap_add_rows(const overlap *o, const compact *w);
void overlap_copy(const overlap *o, const compact *w, scalar *v);
void overlap_add(const overlap *o, const compact *w, scalar *v);

#endif
