/* A matrix with its solver, and the problems that the tests of the one call share. */
#ifndef KRC_TESTS_ONECALL_FIXTURE_H
#define KRC_TESTS_ONECALL_FIXTURE_H

#include "support/kit.h"

#define DEFAULT_RTOL (IS_SINGLE ? 1e-4 : 1e-8)

typedef struct fixture {
    matrix a;
    kit_matrix *kit;
    PUBLIC(krc_solver) * s;
    scalar *answer[2]; /* x and t */
    krc_options options;
    krc_result result;
} fixture;

fixture fixture_of(matrix a, krc_pc_kind kind);
void fixture_free(fixture *f);

/* Gives the solver new values on the same pattern. */
void fixture_update(fixture *f, matrix a);

/* Solves for the right-hand sides that are not NULL, and gives the status. */
int fixture_solve(fixture *f, const scalar *b, const scalar *c);

/* That solve must converge, and its true residuals meet the default tolerance. */
bool fixture_converges(fixture *f, const scalar *b, const scalar *c);

bool fixture_used(const fixture *f, const char *method);

/* The five-point Laplacian on m × m cells, with upwind convection at that cell Péclet number. With
 * closed walls its rows sum to zero. */
matrix five_point(size_t m, double peclet, bool closed);

/* A v or Aᴴv. */
scalar *product_of(matrix a, bool transposed, const scalar *v);

#endif
