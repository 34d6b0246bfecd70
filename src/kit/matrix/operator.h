/* A linear operator T: a matrix, the inverse of a preconditioner, or a wrapper round one. */
#ifndef KRC_MATRIX_OPERATOR_H
#define KRC_MATRIX_OPERATOR_H

#include "kit/matrix/rows.h"
#include "kit/ranks/ranks.h"

#include "kit/matrix/operator.names"

/* The two systems, A x = b and Aᴴt = c; and where one pass may serve either or both, both. */
enum { PRIMAL, ADJOINT, BOTH_SYSTEMS };

/* out[PRIMAL] = T in[PRIMAL] and out[ADJOINT] = Tᴴ in[ADJOINT], each unless its output is NULL. */
typedef struct operands {
    const scalar *in[2];
    scalar *out[2];
} operands;

typedef struct linear_operator linear_operator;
struct linear_operator {
    void (*apply)(const linear_operator *self, operands v);
    void *data;
    size_t length[2];        /* of the two outputs, on this rank */
    double global_length[2]; /* on all ranks together */
    const ranks *ranks;
};

static inline operands one_operand(int k, const scalar *in, scalar *out)
{
    operands v = {.in = {in, in}};
    v.out[k] = out;
    return v;
}

static inline int systems_in(operands v)
{
    return !v.out[ADJOINT] ? PRIMAL : !v.out[PRIMAL] ? ADJOINT : BOTH_SYSTEMS;
}

/* out = T in for the primal system, or Tᴴin for the adjoint one. */
static inline void operator_apply(const linear_operator *t, int k, const scalar *in, scalar *out)
{
    t->apply(t, one_operand(k, in, out));
}

/* Applies T to a caller's vectors, for those systems. They may be NULL if they are empty, and a
 * rank without unknowns still takes part. */
int operator_serve(const linear_operator *t, int systems, operands v);

/* ‖v‖ without overflow or underflow, and uᴴv, for vectors like output k of T. */
double operator_norm(const linear_operator *t, int k, const scalar *v);
wide operator_dot(const linear_operator *t, int k, const scalar *u, const scalar *v);

/* The diagonal matrix of the weights, or its inverse, for vectors like those of a square T. */
linear_operator diagonal_operator(const linear_operator *t, real *weight, bool is_inverse);

/* The product L T R of square operators, for one system at a time. L and R work in place, and may
 * be NULL. Wrappers round one another may share the room, which is one vector. */
typedef struct wrapper {
    linear_operator whole;
    const linear_operator *side[2], *inner; /* L and R, and T */
    scalar *room;
} wrapper;

const linear_operator *wrap(wrapper *w, const linear_operator *left, const linear_operator *inner,
                            const linear_operator *right, scalar *room);

/* A fixed sequence in [1/2, 3/2), without a pattern that a stencil could match. */
static inline real rough_value(uint64_t i)
{
    uint64_t z = (i + 1) * 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 32) * 0xd6e8feb86659fd93U;
    return (real)(0.5 + 0x1p-24 * (double)(int32_t)(z >> 40));
}

/* The same as entry i of a vector, whose parts on the ranks are not alike. */
static inline real rough_entry(const ranks *all, size_t i)
{
    return rough_value(i + ((uint64_t)own_rank(all) << 40));
}

#endif
