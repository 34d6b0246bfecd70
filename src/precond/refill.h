/* Factors on a fixed pattern, made again for new values without allocating. */
#ifndef KRC_PRECOND_REFILL_H
#define KRC_PRECOND_REFILL_H

#include "precond/pivot.h"
#include "precond/sweep.h"

#include "precond/refill.names"

typedef struct refill refill;

/* Reserves the memory, which is not touched until it is used. s must keep its pattern. Unless from
 * is NULL, its unknown k is unknown from[k] of A. NULL for want of memory. */
refill *refill_create(const sweep *s, const krc_int *from, const krc_pc_options *options);

/* Gives s the factors of A, in any base, order and layout. False, with s unchanged, if A is not
 * finite or the factorisation fails. */
bool refill_factor(refill *r, sweep *s, const sparse *a, const krc_int *from,
                   const krc_pc_options *options, pivots *p, bool *is_dominant);

void refill_free(refill *r);

#endif
