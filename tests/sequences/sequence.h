/* What the tests of one system after another share. */
#ifndef KRC_TESTS_SEQUENCE_H
#define KRC_TESTS_SEQUENCE_H

#include "support/trial.h"

/* idr, then the two forms of GCRO-DR, then NULL. */
extern const char *const RECYCLERS[];

enum { OUTPUTS = 8 };

/* Upwind convection and diffusion on m × m nodes of [−1, 1]², with a wind of this strength that
 * goes round. b is 1 beside one wall. Complex entries get a small imaginary part. */
problem glazing_problem(size_t m, double wind);

/* The c of three walls, the mean, three probes and a line. */
scalar *glazing_output(size_t m, int k);

/* Sets the trial up for KRC_NEXT on this problem, which must outlive the solve. */
void next_system(trial *t, const problem *p);

/* Runs the solve, for A or for its transpose, and checks its status and its true residual. */
bool solves(trial *t);

static inline long products_of(const trial *t)
{
    return t->served[KRC_MATVEC] + t->served[KRC_MATVEC_T];
}

#endif
