/* The Lanczos methods: one of three processes, with a pick of iterate for each system. */
#ifndef KRC_SOLVERS_LANCZOS_H
#define KRC_SOLVERS_LANCZOS_H

#include "driver/method.h"
#include "factor/lq.h"
#include "factor/qr.h"
#include "factor/smoothing.h"
#include "process/coupled.h"
#include "process/look_ahead.h"
#include "process/three_term.h"
#include "solvers/transpose_free/family.h"

#include "solvers/lanczos/lanczos.names"

typedef enum {
    PICK_NONE,         /* the system is only a shadow */
    PICK_GALERKIN,     /* BiCG */
    PICK_LEAST_NORM,   /* BiLQ; for system 0 only */
    PICK_QUASI_MINIMAL /* QMR */
} pick;

typedef struct {
    coupled process;
    smoothing mean[2];
    lq f;
    wide beta, carried; /* βₖ, and the part of αₖ that comes from the step before */
} on_coupled;

typedef struct {
    three_term process;
    qr r[2];
    lq f;
    vec d; /* the LQ factorisation's open direction */
} on_three_term;

typedef struct {
    look_ahead process;
    qr r[2];
    size_t weights[2]; /* in WORK: those of the last two blocks */
    double next_weight[2], weight_unit[2];
} on_look_ahead;

typedef struct {
    pick picks[2];
    int64_t process;
    pairing first;
    union {
        on_coupled coupled;
        on_three_term three_term;
        on_look_ahead look_ahead;
        product_state bicgstab;
    } on;
} lanczos;

_Static_assert(sizeof(lanczos) <= METHOD_MEMORY, "a method's state is limited");

krc_status lanczos_prepare(const method *self, krc_options *options, needs *need);
flow lanczos_cycle(solve *s, const method *self, const plan *job, void *memory);

#define LANCZOS_METHOD(primal, adjoint)                                                            \
    {                                                                                              \
        .traits = SIDE_RIGHT | SIDE_LEFT | SIDE_SPLIT | SIDE_SYMMETRIC | USES_TRANSPOSE |          \
                  SHADOWED | TAKES_PROCESS | TAKES_BLOCKS |                                        \
                  ((primal) == PICK_LEAST_NORM ? TAKES_LQ_POINT : 0),                              \
        .memory = sizeof(lanczos), .prepare = lanczos_prepare, .cycle = lanczos_cycle,             \
        .variant = {primal, adjoint},                                                              \
    }

/* The first pairing of a cycle, whose weighed[] must be set. It may answer POOR_START. */
flow lanczos_measure_start(solve *s, const plan *job, pairing *first);

/* The cycle on each process, from a measured first pairing. */
flow cycle_on_coupled(solve *s, const plan *job, lanczos *m);
flow cycle_on_three_term(solve *s, const plan *job, lanczos *m);
flow cycle_on_look_ahead(solve *s, const plan *job, lanczos *m);

/* Offers the Galerkin or the quasi-minimal iterate of f. The new basis vector has this norm. */
void offer_from_qr(solve *s, int sys, pick wish, const qr *f, double norm);

/* The last two vectors of a three-term process, as stored. */
typedef struct {
    wide old_scale; /* the basis vector is the older one over this */
    double old_norm, norm;
    wide overlap;
} lq_basis;

/* Offers the LQ point or the Galerkin one for system 0, before the next reflection. */
void offer_from_lq(solve *s, const lq *f, vec open, flow end, lq_basis v);

/* Whether BiLQ's own point is to be offered, or the Galerkin point. */
static inline bool prefers_lq_point(const solve *s, flow end, double lq_norm, double galerkin_norm)
{
    /* When the space is exhausted, the Galerkin point is the next LQ point. */
    return (s->options.own_point && end != EXHAUSTED) || lq_norm < galerkin_norm;
}

#endif
