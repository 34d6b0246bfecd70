/* Factors stored in compressed rows of scalars. */
#ifndef KRC_PRECOND_SWEEP_ROWS_H
#define KRC_PRECOND_SWEEP_ROWS_H

#include "precond/sweep_storage.h"

#include "precond/sweep_rows.names"

void sweep_by_rows(sweep *s);

#endif
