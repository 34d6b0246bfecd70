/* What the tests of joined matrices share. Every rank knows the whole problem, so each can judge an
 * answer by a product of its own. A rank that left the common sequence of calls would hang the
 * others, which the launcher's limit ends. */
#ifndef KRC_TESTS_MPI_TRIAL_H
#define KRC_TESTS_MPI_TRIAL_H

#include "coupled/flows.h"
#include "parts.h"

/* Records a failure, goes on, and gives the condition. */
#define CHECK(condition, ...) check(condition, __LINE__, __func__, __VA_ARGS__)
bool check(bool holds, int line, const char *test, const char *format, ...);

extern int rank, ranks;
static const double RTOL = IS_SINGLE ? 1e-3 : 1e-9;

/* Convection and diffusion in a box, by finite volumes. */
typedef struct box_case {
    int cells[3];
    double wind; /* the cell Péclet number; complex data then have an imaginary part */
    double jump; /* of the conductivity in a ball */
    bool is_periodic[3];
    bool is_closed; /* else the first layer of cells lies at a wall of value 0 */
    int rooms;      /* walls across x make so many */
    bool has_body;  /* of blanked cells */
    int block;      /* unknowns in a cell, which diffuse into one another */
} box_case;

whole_matrix box_matrix(box_case c);

/* The Jacobian of a cavity, with its fields. A staggered velocity goes with the first of its two
 * cells, or with the last. */
whole_matrix flow_matrix_of(flow_case c, bool takes_last_cell);
void whole_free(whole_matrix *w);

/* A v, or Aᴴv, in a new array. */
scalar *whole_product(const whole_matrix *w, bool adjoint, const scalar *v);

/* A vector that is the same on all ranks. */
scalar *rough_vector(krc_int n, int seed);

/* A part on all the ranks of comm, joined, with a solver and with b and c in the range of A. */
typedef struct trial {
    const whole_matrix *w;
    MPI_Comm comm;
    part p;
    PUBLIC(krc_solver) * solver;
    scalar *whole_rhs[2], *rhs[2], *answer[2];
    krc_options options;
    krc_result result;
} trial;

/* The first frees the list of owners. Neither joins. */
trial trial_with_owners(const whole_matrix *w, MPI_Comm comm, int *owner, part_form form);
trial trial_unjoined(const whole_matrix *w, MPI_Comm comm, partition how, part_form form);

int trial_join(trial *t);
trial trial_with_solver(trial t, int64_t kind);
trial trial_of(const whole_matrix *w, MPI_Comm comm, partition how, part_form form, int64_t kind);
void trial_free(trial *t);

/* For A, for Aᴴ, or with 2 for both. */
int trial_solve(trial *t, int systems);

/* ‖b − A x‖/‖b‖ of one system, or the larger of both. */
double trial_residual(const trial *t, int systems);

/* Solves, and checks the status and the residual. */
bool is_solved(trial *t, int systems);

/* Whether all ranks have that value. */
bool is_common(double value);

#endif
