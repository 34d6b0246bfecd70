/* What stands behind a preconditioner's handle. */
#ifndef KRC_PRECOND_PC_H
#define KRC_PRECOND_PC_H

#include "precond/pc_options.h"
#include "precond/sweep.h"
#include "precond/transform.h"
#include "precond/workload.h"
#include "sparse/csr.h"

#include "precond/pc.names"

/* M, as the factors of the transformed matrix. */
typedef struct factors {
    krc_pc_options recipe; /* with nothing left to KRC_AUTO but max_fill */
    krc_pc_info info;
    krc_int nrows, ncols;
    transform map;
    sweep *solver;   /* NULL for the identity */
    real *root;      /* for a definite M: √D, which the two factors share when split */
    scalar *room[2]; /* for permuted vectors */
} factors;

typedef struct PUBLIC(krc_pc) {
    factors m;
    krc_pc_options asked;
    workload work;
    uint64_t pattern;
} preconditioner;

/* build.c. before may be NULL, or gives the transform. On failure only m->info.row is set. */
int factors_build(factors *m, const csr *a, const krc_pc_options *recipe, const factors *before);

void factors_free(factors *m);

/* The most entries that the factors of A may have. */
double entry_limit(const csr *a, const krc_pc_options *options);

/* auto.c: climbs the ladder from that step. */
int factors_choose(factors *best, csr *a, const krc_pc_options *asked, int64_t first_step);

/* The old recipe on new values, or if that fails the test, the ladder from the old step. */
int factors_choose_again(factors *m, csr *a, const krc_pc_options *asked, const factors *old);

/* first_rung.c: adapts the recipe o for ILU(0) to A. */
void choose_first_rung(krc_pc_options *o, const csr *a, bool may_modify);

/* apply.c: out = P⁻¹in or P⁻ᴴin, and the length of both. */
void factors_solve(factors *m, krc_pc_part part, bool adjoint, const scalar *in, scalar *out);

krc_int factors_order(const factors *m, krc_pc_part part);

#endif
