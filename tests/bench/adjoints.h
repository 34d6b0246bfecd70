/* The job of a design code: one solve with A, and then many with its transpose. */
#ifndef KRC_BENCH_ADJOINTS_H
#define KRC_BENCH_ADJOINTS_H

#include "bench.h"

enum { OUTPUTS = 8 };

/* System 0 is A x = b, and the others are the adjoints. */
typedef struct sequence {
    problem matrix;
    double *rhs[1 + OUTPUTS], *answer[1 + OUTPUTS];
} sequence;

/* Solves them in turn with ILU(0), until r's patience ends. r->steps counts the products. */
void petsc_sequence(const char *options, const sequence *q, run *r);

#endif
