/* What a kind of preconditioner gives, and gets. Its file defines the operations:
 *
 *     OPERATIONS(name) = {create, refactor, apply, release};
 *
 * The floating-point traps are held while they run. On several ranks, a kind that reads only
 * a->rows works on each rank's own block, and needs no messages. */
#ifndef KRC_PRECOND_KIND_H
#define KRC_PRECOND_KIND_H

#include "kit/matrix/csr.h"
#include "kit/ordering/transform.h"
#include "kit/precond/pc_options.h"
#include <string.h>

typedef struct pc_operations pc_operations;

/* A finished M. */
typedef struct preconditioner {
    /* Set before create. */
    const pc_operations *operations;
    krc_pc_options recipe; /* with nothing left to KRC_AUTO but max_fill */
    double most_entries;   /* that it may hold on this rank */
    allowance *allowed;    /* while it is created */
    krc_int nrows, ncols;

    /* Set for one apply: the input has a norm near 1, and the output may have the rounding errors
     * of single precision. */
    bool may_round;

    /* Set by the kind. */
    void *state;
    krc_pc_info info; /* its entries, and what it has to tell of pivots, shift and levels */
    const transform *ordering; /* that it found for A, or NULL */
    bool is_known_stable;      /* from what the set-up saw of A */
} preconditioner;

/* An ordering from an earlier set-up with the same pattern and the same options. */
typedef struct known_ordering {
    const transform *map; /* NULL: there is none */
    bool has_same_values; /* so its matching and its scaling serve again too */
} known_ordering;

struct pc_operations {
    /* A is finite. After a failure the state is released, and only info.row is read. */
    int (*create)(preconditioner *m, const csr *a, known_ordering earlier);
    /* Takes new values on the same pattern. False, with M as it was, if it has to be created again,
     * which finds the cure or the cause. It may be NULL. */
    bool (*refactor)(preconditioner *m, const csr *a);
    /* The inverse of that part of M, for either system or for both. */
    void (*apply)(const preconditioner *m, krc_pc_part part, operands v);
    void (*release)(void *state);
};

#define OPERATIONS(name) const pc_operations TYPED(name##_operations)

/* For a rectangular A, M1 has the order of the rows and M2 that of the columns. */
static inline krc_int order_of_part(const preconditioner *m, krc_pc_part part)
{
    return part == KRC_PC_M1 || (part == KRC_PC_WHOLE && m->nrows < m->ncols) ? m->nrows : m->ncols;
}

static inline void apply_identity(const preconditioner *m, krc_pc_part part, operands v)
{
    for (int k = PRIMAL; k <= ADJOINT; k++)
        if (v.out[k])
            memcpy(v.out[k], v.in[k], (size_t)order_of_part(m, part) * sizeof(scalar));
}

#endif
