/* The equations of a segregated flow code, on m × m cells. */
#ifndef KRC_TESTS_FLOW_PROBLEMS_H
#define KRC_TESTS_FLOW_PROBLEMS_H

#include "support/trial.h"

typedef enum {
    FIXED_WALLS,    /* the value is 0 beyond them: the five-point Laplacian (4, −1) */
    CLOSED_WALLS,   /* no flux: the rows and the columns sum to zero */
    MIRRORED_WALLS, /* ghost cells mirror the second cell: only the rows sum to zero */
    TWO_ROOMS       /* closed, with a wall down the middle too */
} walls;

matrix laplacian(size_t m, walls kind);

/* A source of 1 + imbalance in the first cell and a sink of 1 in the last of its room; c = b. A
 * second room has the opposite imbalance. */
problem pressure_problem(size_t m, walls kind, double imbalance);

/* Sets M to the diagonal of A. */
void add_jacobi(problem *p);

/* Whether the method takes a Hermitian positive semidefinite matrix, or any square one. */
static inline bool suits(const krc_method *method, bool hermitian)
{
    return hermitian || method->domain <= KRC_FOR_SQUARE;
}

/* The methods on AᴴA or the augmented system need many times the steps of the others. */
bool is_slow(const krc_method *method);

#endif
