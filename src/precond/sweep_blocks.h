/* Factors stored in blocks. */
#ifndef KRC_PRECOND_SWEEP_BLOCKS_H
#define KRC_PRECOND_SWEEP_BLOCKS_H

#include "precond/sweep_storage.h"

#include "precond/sweep_blocks.names"

void sweep_by_blocks(sweep *s);

#endif
