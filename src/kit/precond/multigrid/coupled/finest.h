/* From the caller's A to the finest level: E A in blocks, and its compact form.
 *
 * A conservative equation for φ holds φ times the mass equation, which grows with the size of a
 * cell and spoils the coarse levels. E takes that out again, gives each field a positive diagonal
 * of about 1, and puts the equations in their places. */
#ifndef KRC_MULTIGRID_COUPLED_FINEST_H
#define KRC_MULTIGRID_COUPLED_FINEST_H

#include "kit/precond/multigrid/coupled/cells.h"

#include "kit/precond/multigrid/coupled/finest.names"

typedef struct finest {
    layout places;
    sparse whole; /* on several ranks: a copy of A's rows with their outer entries */
    sparse e;     /* the pattern of E: in each row its own equation, and then those of mass */
    sparse ea;    /* the pattern of E A */
    double scale[MAX_BLOCK];
    krc_int *cell; /* of each unknown and ghost */
    krc_int *at;   /* scratch, by cell: its block in the present row of E A, and of w */
    scalar *row;   /* scratch: that row of E A */
} finest;

/* Collective. Also gives w its pattern, and its active slots. Free all three in any case. */
int finest_create(finest *f, overlap *o, compact *w, const csr *a, const fields *given);

void finest_free(finest *f);

/* Whether the equations that held one unknown alone still do. */
bool finest_fits(const finest *f, const compact *w, const csr *a);

/* Writes the values of E, of E A and of the own rows of w. */
void finest_fill(finest *f, const csr *given, scalar *e, void *values, bool is_narrow, compact *w);

#endif
