/* Splits a rank's rows into their square block and the terms of a border. The ghosts are the
 * columns beyond the rows, and the terms are their entries in the order of the rows. */
#ifndef KRC_MATRIX_OWN_BLOCK_H
#define KRC_MATRIX_OWN_BLOCK_H

#include "kit/matrix/border.h"

#include "kit/matrix/own_block.names"

/* Collective. Makes both patterns, from the owner of each scalar ghost. Free both in any case. */
int own_block_create(sparse *own, border *b, const ranks *all, const sparse *whole,
                     const node_name *owner, int status);

/* Copies the block's values, and gives the terms. */
void own_block_fill(const sparse *own, const border *b, const sparse *whole);

#endif
