/* The systems to solve, from their files. They are real or complex, in double precision. */
#ifndef KRC_CLI_PROBLEM_H
#define KRC_CLI_PROBLEM_H

#include "cli/source.h"

#include <complex.h>

/* Calls the library's function for the problem's type. Arrays and handles go as void pointers. */
#define EITHER(p, function, ...)                                                                   \
    ((p)->is_complex ? function##_z(__VA_ARGS__) : function##_d(__VA_ARGS__))

typedef union request {
    krc_request_d d;
    krc_request_z z;
} request;

/* The files after those of b and c. */
enum { NULL_VECTORS = 2, MATRIX, SOURCES };

typedef struct problem {
    source files[SOURCES]; /* open until the problem is assembled */
    bool is_complex, is_pattern;
    int systems; /* 2 with the adjoint */
    krc_int nrows, ncols;
    krc_int *start, *column;
    void *value;
    void *a;                                 /* the kit's matrix on those */
    krc_int columns[3];                      /* the number of b, of c and of null vectors */
    void *rhs[2], *answer[2], *null_vectors; /* each by columns */
    const char *origin[2];                   /* of b and c, in words */
} problem;

/* These refuse what does not make a system. */
problem problem_read(const arguments *args);
void problem_assemble(problem *p, const arguments *args);
void problem_free(problem *p);

/* The length of b or c. That of x or t is the other's. */
static inline size_t rhs_length(const problem *p, int k)
{
    return (size_t)(k == PRIMAL ? p->nrows : p->ncols);
}

static inline void *new_vector(const problem *p, size_t length)
{
    return allocate(length, p->is_complex ? sizeof(double complex) : sizeof(double));
}

/* Column j of an array whose columns have that length. */
static inline void *column_of(const problem *p, void *array, size_t length, krc_int j)
{
    return (double *)array + (size_t)j * length * (p->is_complex ? 2 : 1);
}

static inline double complex entry_of(const problem *p, const void *v, size_t i)
{
    return p->is_complex ? ((const double complex *)v)[i] : ((const double *)v)[i];
}

static inline void add_to(const problem *p, void *v, size_t i, double complex value)
{
    if (p->is_complex)
        ((double complex *)v)[i] += value;
    else
        ((double *)v)[i] += creal(value);
}

#endif
