/* The residual of an answer, and the rounding error that it cannot get below. */
#ifndef KRC_ONECALL_RESIDUAL_H
#define KRC_ONECALL_RESIDUAL_H

#include "onecall/job.h"

#include "onecall/residual.names"

/* r = b − A x for system k, without the part that the null space takes. */
void find_residual(solver *s, int k, const linear_system *system, scalar *r);

/* noise = ε |A| |x|, about the rounding error of each entry of that residual. */
void find_rounding(const solver *s, int k, const linear_system *system, scalar *noise);

/* J = cᴴx + tᴴ(b − A x), which a pair method gives by itself. It overwrites a scratch vector. */
wide find_functional(job *j);

#endif
