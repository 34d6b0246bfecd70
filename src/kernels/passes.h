/* Fused passes over vectors. A step is bound by memory traffic, so each pass does all the work
 * that its operands allow. The same input and thread count give the same bits at any alignment. */
#ifndef KRC_KERNELS_PASSES_H
#define KRC_KERNELS_PASSES_H

#include "kernels/pass.h"

#include <krc/constants.h>

#include "kernels/passes.names"

sums pass_run(const pass *p, krc_kernel_set kernels, int threads);

#endif
