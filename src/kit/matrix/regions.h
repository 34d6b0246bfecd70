/* Null vectors that are 1 on a set of unknowns and 0 elsewhere, such as the level of the pressure
 * in each closed region of a flow. */
#ifndef KRC_MATRIX_REGIONS_H
#define KRC_MATRIX_REGIONS_H

#include "kit/matrix/survey.h"

#include "kit/matrix/regions.names"

/* A blanked cell is in none either, and its equation does not count. */
enum { IN_NO_REGION = -1, BLANKED = -2 };

/* The regions that span several ranks come first, and have the same numbers on all. */
enum { MOST_SHARED_REGIONS = 64 };

typedef struct regions {
    const halo *ghosts; /* of A. The arrays have room for them */
    krc_int n;
    krc_int count;          /* on all ranks */
    krc_int listed, shared; /* those that this rank knows of, and those of them that all do */
    krc_int *region;        /* of each unknown, from 0, or IN_NO_REGION */
    double *members;        /* of each region, their number */
    bool is_everything;     /* one region has all the unknowns */
    bool are_all;           /* the search rejected no connected set of candidates */

    /* Scratch. */
    krc_int *link, *first;
    wide *sum; /* one for each region or equation */
    double *size;
} regions;

/* The arrays are touched only when they are used. On failure it is still safe to free. */
int regions_create(regions *p, const csr *a, krc_int n);
void regions_free(regions *p);

/* One region with all the unknowns. */
void regions_take_all(regions *p, const csr *a);

/* The same without the blanked cells, whose links are nothing beside their diagonal entry. */
void regions_take_linked(regions *p, const csr *a);

/* Whether each unknown but the first is linked to an earlier one, which makes them one set. */
bool are_chained(csr *a);

/* Of this rank: a number that changes when entries of A become zero, or cease to be. */
uint64_t links_of(const csr *a);

/* The candidates are the unknowns with p->region[j] == 0; the others are negative. This splits
 * them into connected sets, and keeps those on which a constant is a null vector of system k: each
 * equation's sum over the set is below that share of the magnitudes of its terms. */
void regions_find(regions *p, const csr *a, int k, double accuracy);

/* Those that have more than one member. */
krc_int regions_count_closed(const regions *p);

/* Whether A v is below that share of the size of each equation of system k, for entries of v up to
 * 1. av is room. */
bool is_annihilated(csr *a, int k, const scalar *v, double accuracy, scalar *av);

/* Whether they are null vectors of system k, to that share. It overwrites two vectors. */
bool regions_are_null(const regions *p, csr *a, int k, double accuracy, scalar *const scratch[2]);

/* The first removes from v its mean over each region, and the second leaves that mean there. */
void regions_project(regions *p, scalar *v);
void regions_take_means(regions *p, scalar *v);

#endif
