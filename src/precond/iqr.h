/* The triangle of an incomplete orthogonal factorisation. */
#ifndef KRC_PRECOND_IQR_H
#define KRC_PRECOND_IQR_H

#include "precond/ldu.h"
#include "precond/pivot.h"

#include "precond/iqr.names"

/* An order of the columns of a tidy tall matrix, with the dense ones last. False if that is the
 * order which they have. */
bool iqr_order_columns(const sparse *a, krc_int *order);

/* D (I + U) = R for such a matrix of scalars, or its column norms, with L empty. It gives
 * KRC_PC_FILL_LIMIT beyond most_entries scalars. */
int iqr_factor(ldu *f, const sparse *a, const krc_pc_options *options, double most_entries,
               pivots *p);

#endif
