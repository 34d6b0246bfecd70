/* Factors stored on one list of columns. */
#ifndef KRC_PRECOND_SWEEP_MIRRORED_H
#define KRC_PRECOND_SWEEP_MIRRORED_H

#include "precond/sweep_storage.h"

#include "precond/sweep_mirrored.names"

/* False if s->f does not suit. */
bool sweep_mirrored(sweep *s);

#endif
