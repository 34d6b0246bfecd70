/* The default tolerance, for the loops and the one call alike. */
#ifndef KRC_CORE_TOLERANCE_H
#define KRC_CORE_TOLERANCE_H

#include "kernels/scalar.h"

#include <krc/solvers.h>

/* The rtol of a system, with KRC_AUTO resolved. */
static inline double relative_tolerance(const krc_options *o, bool is_adjoint)
{
    const double rtol = is_adjoint && o->adjoint_rtol != KRC_AUTO ? o->adjoint_rtol : o->rtol;
    return rtol != KRC_AUTO ? rtol : o->reduction > 0 ? 0 : IS_SINGLE ? 1e-4 : 1e-8;
}

#endif
