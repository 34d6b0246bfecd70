/* A level of the multigrid. It brings its own storage, smoother and coarsening.
 *
 * Levels of one kind pass matrices and vectors to one another in their own form. The first of a
 * kind takes them plain: from the caller if it is the finest, and else from the level that hands
 * over.
 *
 * On several ranks, all have the same levels, some perhaps without nodes, and call each function
 * together. A sweep leaves a level's border out, and the residual takes it in. multigrid.c makes
 * the ranks agree on what a function gives. */
#ifndef KRC_MULTIGRID_LEVEL_H
#define KRC_MULTIGRID_LEVEL_H

#include "kit/matrix/csr.h"

#include <krc/precond.h>

#include "kit/precond/multigrid/level.names"

typedef struct level level;

/* What new values on the same pattern ask of a hierarchy. */
typedef enum {
    VALUES_NEED_NEW_LEVELS, /* its coarsening no longer fits */
    VALUES_NEED_A_TEST, /* they might fail, so the old ones must be kept until they have passed */
    VALUES_ARE_SAFE
} new_values;

/* In each of these, a is the matrix for the first level of a kind, and else NULL. */
typedef struct level_kind {
    /* Ends the set-up of l. Unless it is to be the last, this makes l->next, of any kind. */
    int (*coarsen)(level *l);
    /* Makes room for refill, once the hierarchy has passed its test. */
    int (*reserve)(level *l);

    /* Only asked of the finest level. */
    new_values (*judge)(const level *l, const csr *a);
    /* Lets the values change places with the spare ones. */
    void (*exchange)(level *l);
    /* Takes new values, and passes them on to the next level. It allocates nothing. */
    bool (*refill)(level *l, const csr *a);

    /* The halves of a visit. down smooths, and restricts the residual to the next level's right
     * side. up adds that level's correction, and smooths. The first visit starts from zero, and
     * each other from the one before. The same on Aᴴ must be the adjoint. */
    void (*down)(level *l, int systems, int visit);
    void (*up)(level *l, int systems, int visit);

    void (*release)(level *l);
    size_t counter; /* the offset in krc_pc_info of the count of such levels */
} level_kind;

/* A kind's own struct begins with this. */
struct level {
    const level_kind *kind;
    const ranks *ranks;
    level *next;
    const csr *handed_over; /* the next level's matrix, if that is of another kind */
    operands plain;         /* the right sides and the solutions of the first level of a kind */
    scalar *scratch;    /* of the finest: a vector that a cycle on A may take as both of those */
    double entries;     /* of its matrix */
    int visits;         /* in a cycle of the level before */
    bool is_outdated;   /* it has the new values, but new levels would serve them better */
    bool is_stable;     /* for any values that it takes, if the levels after it are */
    bool tests_itself;  /* of the finest: no unstable level of its hierarchy takes any values */
    bool joins_systems; /* one loop does both in about the time of one, so a thread gains nothing */
    bool may_round;     /* of the finest: this cycle may have vectors in single precision */
};

/* Makes the first level of a kind, and gives KRC_PC_NO_COARSENING if A does not suit. A cautious
 * hierarchy is the second choice, after one that proved unstable or too large. *l is to be released
 * unless it is NULL, and *row may name a row at fault. No reference to A is kept. */
typedef int first_level(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                        krc_int *row);

/* scalar/: smoothed aggregation, for one quantity or for nodes whose unknowns are alike. A is
 * square and finite, in any base, order and layout, and its blocks are the nodes. A definite M is
 * the cycle of ±(A + Aᴴ)/2. Cautious prolongations are piecewise constant, which keeps an M-matrix
 * one on all levels. It gives KRC_PC_ZERO_PIVOT if a row with links has a zero on the diagonal. */
int scalar_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                        krc_int *row);

/* structured/: pairs of planes and red-black sweeps, for a real five- or seven-point M-matrix on a
 * box of cells, which may be periodic. It hands its last level over to scalar ones. */
int structured_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                            krc_int *row);

/* See multigrid_scalar_share. */
double structured_share_left(const csr *a);

/* coupled/: aggregates of cells and block ILU, for an incompressible flow whose fields are given or
 * plain from A. All levels after it are coupled too. */
int coupled_level_create(level **l, const csr *a, const krc_pc_options *recipe, bool is_cautious,
                         krc_int *row);

#endif
