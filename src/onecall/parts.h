/* Null vectors that are 1 on a set of unknowns and 0 elsewhere, such as the level of the pressure
 * in each closed region of a flow. Such a set is called a part. */
#ifndef KRC_ONECALL_PARTS_H
#define KRC_ONECALL_PARTS_H

#include "onecall/survey.h"

#include "onecall/parts.names"

enum { IN_NO_PART = -1 };

typedef struct parts {
    krc_int n, count;
    krc_int *part;    /* of each unknown, from 0, or IN_NO_PART */
    krc_int *members; /* of each part, their number */
    krc_int *link;    /* scratch of the search */
    wide *sum;        /* scratch: one for each part or equation */
    double *size;
} parts;

/* The arrays are touched only when they are used. On failure it is still safe to free. */
int parts_create(parts *p, krc_int n);
void parts_free(parts *p);

/* One part with all the unknowns. */
void parts_take_all(parts *p);

/* The candidates are the unknowns with p->part[j] == 0; the others have IN_NO_PART. This splits
 * them into connected sets, and keeps those on which a constant is a null vector of system k: each
 * equation's sum over the set is below that share of the magnitudes of its terms. */
void parts_find(parts *p, const csr *a, int k, double accuracy);

/* Whether they are null vectors of system k, whose equations have these sizes, to that share. It
 * overwrites two vectors. */
bool parts_are_null(const parts *p, csr *a, int k, const real *size, double accuracy,
                    scalar *const scratch[2]);

/* Removes from v its mean over each part. */
void parts_project(parts *p, scalar *v);

#endif
