/* The test problems that the solvers share. */
#ifndef KRC_TESTS_PROBLEMS_H
#define KRC_TESTS_PROBLEMS_H

#include "support/matrix.h"

typedef struct {
    matrix a;
    const scalar *b, *c;
    matrix m1, m2;         /* the triangular factors of M; one with no entries is the identity */
    const scalar *null[2]; /* unit vectors that span the null spaces of A and Aᴴ, if declared */
} problem;

/* The narrowest class that holds A. It makes a dense copy. */
krc_domain domain_of(matrix a);

/* Tridiagonal, with (−2, 4, −1), or (−1, 4, −1) for a method that needs symmetry; b = c = ones. */
problem model_problem(const krc_method *method, size_t n);

/* A sparse, well-conditioned random matrix in the method's domain, with random b and c and a
 * Hermitian positive definite M = M1 M1ᴴ. */
problem random_problem(const krc_method *method, size_t n);

/* Montoison and Orban's BiLQ paper: the 1-D problem of section 3.3, and the Poisson problem in
 * polar coordinates of section 2.7. */
problem ode_problem(void);
problem polar_problem(void);

/* k1 Δu + k2 (u_x + u_y) on n × n points, by centred differences. The data are smooth, or a source
 * and a probe far apart: points, or Gaussians with a cosine of 1e-30 or 1e-8. */
typedef enum { SMOOTH, POINTS, GAUSSIANS_30, GAUSSIANS_8 } grid_data;
problem convection_problem(size_t n, double k1, double k2, grid_data data);

/* Freund and Nachtigal's Example 1, on 25³ points, with SSOR. */
problem freund_nachtigal_problem(void);

/* I − S ⊗ B, with S the cyclic shift of order p. The look-ahead process needs blocks of p − 1. */
problem cyclic_problem(size_t p);
matrix cyclic_shift(size_t n);

/* Sets M to SSOR, or to ILU(0) for a matrix whose graph has no triangles, such as a stencil's. */
void add_ssor(problem *p);
void add_ilu0(problem *p);

#endif
