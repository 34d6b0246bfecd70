/* What describes a method, a cycle and an iterate. method.h says how they are used. */
#ifndef KRC_DRIVER_METHOD_TYPES_H
#define KRC_DRIVER_METHOD_TYPES_H

#include "krylov/core/operators.h"
#include "krylov/core/traits.h"

/* What one cycle is to do. System 1 is set only when there are two. */
typedef struct {
    vec residual[2];       /* the cycle's own, to overwrite */
    vec correction[2];     /* the cycle adds its steps to these */
    double norm[2];        /* of the residuals, before any seeding */
    int32_t systems;       /* 2 for the pair, 1 for one system alone */
    int32_t attempt;       /* cycles that have made little progress on this system */
    int32_t stalled;       /* cycles in a row that have made next to none */
    bool may_reject_start; /* the cycle may answer POOR_START */
    bool start_rejected;   /* it did: a pair has been seeded; one system takes a random shadow */
    bool first;            /* of this solve */
    bool was_split;        /* an earlier cycle answered SPLIT_PAIR */
} plan;

/* The workspace of a method's largest cycle. The plan's residuals count among the vectors. */
typedef struct {
    size_t vectors;
    size_t scalars; /* for take_scalars */
    size_t sums;    /* for block_dots, in one reduction */
} needs;

enum { METHOD_MEMORY = IS_SINGLE && !IS_COMPLEX ? 1216 : 1536 }; /* bytes, at most */

typedef struct method method;
struct method {
    unsigned traits;
    size_t memory; /* the size of its state, which is zero when a cycle starts */
    /* Refuses what it cannot honour, resolves its own KRC_AUTOs and states its needs, which must
     * not depend on the number of unknowns. */
    krc_status (*prepare)(const method *self, krc_options *options, needs *need);
    flow (*cycle)(solve *s, const method *self, const plan *job, void *memory);
    /* Only for a single-system method that keeps no iterate: writes the correction now. It may make
     * requests, and overwrite the scratch vectors. */
    flow (*write_correction)(solve *s, const plan *job, void *memory);
    /* Only for a method whose caller has the operators in parts: serves s->request by other
     * requests. It is called outside cycles too. */
    flow (*compose)(solve *s, krc_action action);
    /* Only for a method that has no X and T: it takes the place of the driver's run_solve. */
    flow (*run)(solve *s);
    size_t kept;    /* the bytes at the head of its state that last from cycle to cycle */
    int variant[2]; /* for methods that share their functions */
};

#define METHOD(name) const method TYPED(name##_method)

/* The iterate of a system: its correction plus up to two terms that have yet to be added. */
typedef struct {
    double estimate; /* of the residual norm */
    double bound;    /* an upper bound on it, or 0 */
    double error;    /* a lower bound on the relative error, or 0 */
    double normal;   /* an estimate of ‖Aᴴr‖/(‖A‖‖r‖), or 0, or NOT_THE_ANSWER */
    int32_t count;
    int32_t is_mapped; /* the correction and the terms have had M⁻¹ applied */
    term pending[2];
} iterate;

/* A request that goes from a method to the driver, and never reaches the caller. */
#define REVIEW_REQUEST ((krc_action)0)

/* The iterate may minimise the residual, but the method knows a way to a shorter one. */
enum { NOT_THE_ANSWER = -1 };

#endif
