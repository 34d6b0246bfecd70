/* The state that every part of a solver shares, and the layout of WORK.
 *
 * WORK is: the saved state (STATE_SCALARS), the reduction of dot products, the method's small
 * arrays, then the vectors. The state holds no address, so it names vectors by slot and small
 * arrays by offset. */
#ifndef KRC_CORE_SOLVE_H
#define KRC_CORE_SOLVE_H

#include "core/resume.h"
#include "kernels/scalar.h"

#include <krc/solvers.h>

enum {
    STATE_SCALARS = 896,
    HEAD_SCALARS = 1024, /* the state, and the reduction and small arrays of most methods */
    MAX_QUEUED = 10      /* named dot products in one reduction */
};

/* A vector is as long as A has columns (like x and c) or rows (like b and t). */
typedef enum { COLUMNS, ROWS } space;

typedef struct {
    unsigned slot : 31;
    unsigned space : 1;
} vec;

/* fraction × 2^exponent: a norm that may lie outside the range of a double. */
typedef struct {
    double fraction;
    int64_t exponent;
} magnitude;

typedef enum { OPERATOR_A, OPERATOR_M, OPERATOR_M1, OPERATOR_COUNT } operator_kind;

/* Troubles that travel to all ranks in the next sum. The gravest is heard. */
typedef enum { FAULT_NONE, FAULT_STOP, FAULT_OVERFLOW, FAULT_NOT_FINITE, FAULT_REFUSAL } fault;

/* A dot product that waits for the next reduction. */
typedef struct {
    vec a, b;
    uint32_t place;   /* in the reduction */
    uint16_t target;  /* where the total goes, in bytes from the start of the solve */
    uint16_t as_norm; /* the target is a double and takes the square root */
} queued_dot;

typedef struct solve solve;
struct solve {
    /* Set by each call. */
    scalar *work;
    flow (*compose)(solve *s, krc_action action); /* the method's, or NULL */
    int depth;
    flow outcome;
    krc_options options; /* as read at the start, with KRC_AUTO resolved; saved too */

    /* Saved between calls, from here on. */
    uint16_t resume[MAX_DEPTH];
    struct {
        int64_t action;
        size_t n, in, out, in2, out2; /* offsets into WORK */
    } request;

    size_t length[2]; /* by space */
    size_t first_vector, stride, next_small;
    uint32_t next_slot;
    vec scratch[2]; /* free for any use, until the next preconditioning or review */
    vec spare;      /* zero while an operator has not been applied yet */

    bool flipped;     /* the adjoint is being solved alone: A stands for Aᴴ, and M for Mᴴ */
    bool stop_wanted; /* by this rank */
    bool stop_agreed; /* by all ranks */
    uint8_t fault;    /* this rank's */
    krc_status failure, refusal;
    uint32_t draws; /* random vectors so far */

    struct {
        uint32_t count, queued, asked, index;
        queued_dot queue[MAX_QUEUED];
    } reduction;

    struct {
        int32_t rung;
        int32_t last_rung;
        double norm;
    } ladder;

    struct gain {
        int16_t known, exponent; /* ‖output‖/‖input‖ ≈ 2^exponent at the first use */
        int32_t shift;           /* outputs are multiplied by 2^-shift */
    } gain[OPERATOR_COUNT];
    magnitude probe[2];
};

static inline size_t offset_of(const solve *s, vec v)
{
    return s->first_vector + v.slot * s->stride;
}

static inline scalar *entries(const solve *s, vec v)
{
    return s->work + offset_of(s, v);
}

static inline size_t length_of(const solve *s, vec v)
{
    return s->length[v.space];
}

static inline bool same_vector(vec a, vec b)
{
    return a.slot == b.slot;
}

/* The storage of v, with the length of like. */
static inline vec shaped(vec v, vec like)
{
    return (vec){v.slot, like.space};
}

/* Vector j of those taken together. They are the columns of a matrix, s->stride apart. */
static inline vec nth(vec first, size_t j)
{
    return (vec){(first.slot + (unsigned)j) & INT32_MAX, first.space};
}

/* A cycle takes what it needs as it starts, within what its method declared. The contents are
 * undefined. */
static inline vec take_vectors(solve *s, space where, size_t count)
{
    const vec first = {s->next_slot & INT32_MAX, (where == ROWS) != s->flipped};
    s->next_slot += (uint32_t)count;
    return first;
}

static inline vec take_vector(solve *s, space where)
{
    return take_vectors(s, where, 1);
}

/* Gives an offset into s->work. */
static inline size_t take_scalars(solve *s, size_t count)
{
    s->next_small += count;
    return s->next_small - count;
}

static inline flow fail(solve *s, krc_status why)
{
    s->failure = why;
    return FAILED;
}

/* Hands s->request to the caller, and proceeds once it is served. */
static inline flow ask(solve *s, krc_action action)
{
    if (s->resume[s->depth])
        return PROCEED;
    s->resume[s->depth] = 1;
    s->request.action = action;
    return SUSPENDED;
}

#endif
