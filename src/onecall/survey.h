/* What the values of a square matrix show: the sizes of its equations, its diagonal, its symmetry.
 */
#ifndef KRC_ONECALL_SURVEY_H
#define KRC_ONECALL_SURVEY_H

#include "onecall/entries.h"

#include "onecall/survey.names"

/* A sum that is below this share of the magnitudes of its terms is zero but for rounding. In
 * double precision it allows for the fifteen digits of a file. */
#define CANCELLED ((IS_SINGLE ? 8 : 64) * EPSILON)

typedef struct survey {
    real *size[2];    /* the sum of the magnitudes in each row of A, and of Aᵀ */
    double spread[2]; /* the largest of those over the least that is not zero; 0: not measured */
    krc_int positive, negative; /* entries of the diagonal */
    bool hermitian;
    bool has_jumped; /* some row is of quite another size than at the survey before */
} survey;

/* On failure it is still safe to free. */
int survey_create(survey *f, krc_int n);
void survey_free(survey *f);

/* Reads all of A. It overwrites three vectors. */
void survey_take(survey *f, csr *a, scalar *const scratch[3]);

/* The sizes of the equations of system k, and their spread. */
const real *survey_sizes(survey *f, const csr *a, int k);
double survey_spread(survey *f, const csr *a, int k);

/* Whether every row that couples unknowns sums to zero. */
bool survey_is_closed(const survey *f, const csr *a);

/* A is Hermitian and its diagonal has one sign, as those of a definite matrix are. */
static inline bool may_be_definite(const survey *f, krc_int n)
{
    return f->hermitian && (f->positive == n || f->negative == n);
}

#endif
