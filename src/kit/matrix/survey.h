/* Finds the facts about a matrix. Each group is found once for each update, and kept with it. */
#ifndef KRC_MATRIX_SURVEY_H
#define KRC_MATRIX_SURVEY_H

#include "kit/matrix/csr.h"
#include "kit/matrix/entries.h"

#include "kit/matrix/survey.names"

/* True if the group has yet to be found, which the caller must then do. */
static inline bool group_is_due(csr *a, enum fact_group group)
{
    const bool is_known = a->known.groups & group;
    a->known.groups |= group;
    return !is_known;
}

/* The facts, with only the shape for certain. */
const facts *survey_shape(csr *a);

/* This rank's share of A, which is never quite zero. */
static inline double own_share(csr *a)
{
    return ((double)csr_entries(a) + 1) / (survey_shape(a)->entries + 1);
}

/* Makes room for the sizes of the rows and columns, before either of the next two. */
int survey_reserve(csr *a);

/* With all that the rows show. It overwrites three vectors. */
const facts *survey_rows(csr *a, scalar *const scratch[3]);

/* The sizes of the equations of system k of a square matrix. Their spread is then known too. */
const real *survey_sizes(csr *a, int k);

/* sample.c: with what a sample shows, in a time that does not grow with the order. */
const facts *survey_sample(csr *a);

/* Whether every row that couples unknowns sums to zero. */
bool rows_sum_to_zero(const csr *a);

/* noise = ε |A| |x| for system k, which is about the rounding error of each entry of A x. */
void find_rounding(const csr *a, int k, const scalar *x, scalar *noise);

#endif
