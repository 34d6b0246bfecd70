/* Orders of elimination, and the size of the complete factors that they give. */
#ifndef KRC_ORDERING_ORDERS_H
#define KRC_ORDERING_ORDERS_H

#include "kernels/memory.h"

#include <krc/sparse.h>

/* The graph of a matrix: undirected, without loops or repeated edges. */
typedef struct graph {
    krc_int n;
    size_t *start;
    krc_int *degree, *neighbour;
} graph;

/* The graph of B + Bᵀ, where column j of the given rows is column position[j] of B. */
int krci_graph_of(graph *g, krc_int n, const krc_int *start, const krc_int *column,
                  const krc_int *position);

void krci_graph_free(graph *g);

/* Reverse Cuthill-McKee, for a narrow band. order[k] is the node that comes k-th. */
int krci_order_rcm(const graph *g, krc_int *order);

/* Approximate minimum degree, for little fill. The graph is overwritten. */
int krci_order_min_degree(graph *g, krc_int *order);

/* Of a complete elimination with pivots on the diagonal. */
typedef struct fill_count {
    double entries;    /* in L and U together, with the diagonal once */
    double operations; /* multiplications, each with its subtraction */
} fill_count;

/* Counts by the elimination tree for that order of elimination, and rearranges it so that each
 * subtree is contiguous. That leaves the fill as it is, and brings rows with the same pattern
 * together. */
int krci_tree_postorder(const graph *g, krc_int *order, fill_count *count);

#endif
