/* A scalar level, and the halves of a visit to it: a forward Gauss-Seidel sweep on the way down,
 * and a backward one on the way up. */
#ifndef KRC_MULTIGRID_SCALAR_VISIT_H
#define KRC_MULTIGRID_SCALAR_VISIT_H

#include "kit/precond/multigrid/level.h"
#include "kit/precond/multigrid/scalar/finest.h"
#include "kit/precond/multigrid/scalar/galerkin.h"

#include "kit/precond/multigrid/scalar/visit.names"

typedef struct scalar_level {
    level base;
    link_matrix a;
    prolongation p; /* from the next level; without columns on the last */
    galerkin_plan *plan;
    size_t first_order; /* that of the first scalar level */
    int depth;          /* below that */
    int group;          /* see coarse_owner */
    double visits_left; /* the most for each visit to the level before, if ranks share it */
    bool is_definite, smooths_p;
    bool has_shrunk; /* so much that two visits cost less than one to the level before */

    /* Only on the first. */
    reading scaling, spare_scaling;
    uint64_t fixed_rows; /* as in the reading for which the aggregates were made */
    double *row_scale;   /* see finest_read */
    bool is_symmetrised; /* by that */
    row_shapes shapes;   /* of the values for which the aggregates were made */
} scalar_level;

static inline scalar_level *next_of(const scalar_level *s)
{
    return (scalar_level *)s->base.next;
}

/* For one system, and for both. */
void descend_one(const scalar_level *s, int system, int visit);
void ascend_one(const scalar_level *s, int system, int visit);
void descend_both(const scalar_level *s, int visit);
void ascend_both(const scalar_level *s, int visit);

#endif
