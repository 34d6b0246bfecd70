/* An order of elimination that gives a narrow band. */
#ifndef KRC_PRECOND_RCM_H
#define KRC_PRECOND_RCM_H

#include "precond/graph.h"

/* order[k] is the node that comes k-th. */
int krci_order_rcm(const graph *g, krc_int *order);

#endif
