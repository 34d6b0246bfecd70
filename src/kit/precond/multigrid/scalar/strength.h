/* Which links of a level are strong. A block counts by its trace. */
#ifndef KRC_MULTIGRID_SCALAR_STRENGTH_H
#define KRC_MULTIGRID_SCALAR_STRENGTH_H

#include "kit/precond/multigrid/scalar/link_matrix.h"

#include "kit/precond/multigrid/scalar/strength.names"

enum { NO_NODE = -1 };

/* A strong link as node i sees it: −a_ij, and −a_ji. Its strength is their sum. */
typedef struct neighbour {
    krc_int node;
    float own, other;
} neighbour;

/* The strong neighbours of node i are list[start[i]] to list[end[i] − 1]. */
typedef struct strong_graph {
    krc_int n;
    krc_int *start, *end;
    neighbour *list;
    krc_int
        *strongest; /* neighbour, strong or not; itself for a ghost; NO_NODE if it is left out */
    struct node *nodes;
    krc_int neglected; /* the nodes that are left out, though smoothing is not enough for them */
} strong_graph;

/* Collective. It has the links within the rank. On failure g is safe to free. */
int strong_graph_find(strong_graph *g, const link_matrix *l);

/* Adds the strong outer links, to those ghosts that have an aggregate. */
void strong_graph_add_outer(const strong_graph *g, const link_matrix *l, const krc_int *aggregate);

void strong_graph_free(strong_graph *g);

/* aggregates.c: writes the aggregate of each node, or NO_NODE, and gives their number. Only a node
 * that hangs on other ranks forms one alone. */
krc_int aggregates_form(const strong_graph *g, krc_int *aggregate);

#endif
