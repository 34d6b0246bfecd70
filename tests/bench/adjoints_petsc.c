/* PETSc on a sequence. The adjoints share one solver on a transposed copy of A, which is faster
 * than KSPSolveTranspose and lets DGMRES keep its eigenvectors. */
#include "adjoints.h"

#include <float.h>
#include <petscksp.h>

#define CALL(call) PetscCallAbort(PETSC_COMM_SELF, call)

static PetscErrorCode stop_if_overdue(KSP ksp, PetscInt step, PetscReal norm, void *r)
{
    (void)step, (void)norm;
    return is_overdue(r) ? KSPSetTolerances(ksp, 0.5, DBL_MAX, PETSC_DEFAULT, 1) : 0;
}

/* A solver's own residual is preconditioned, or parts from the true one. Until that meets the
 * tolerance, it goes on from its answer and is asked for the missing factor. */
enum { RESTARTS = 10 };

static KSP solver_for(Mat a, run *r)
{
    KSP ksp;
    PC pc;
    CALL(KSPCreate(PETSC_COMM_SELF, &ksp));
    CALL(KSPSetOperators(ksp, a, a));
    CALL(KSPGetPC(ksp, &pc));
    CALL(PCSetType(pc, PCILU));
    CALL(KSPSetFromOptions(ksp));
    CALL(KSPSetInitialGuessNonzero(ksp, PETSC_TRUE));
    CALL(KSPConvergedDefaultSetUIRNorm(ksp));
    CALL(KSPMonitorSet(ksp, stop_if_overdue, r, NULL));
    return ksp;
}

static void solve_system(KSP ksp, const sequence *q, int k, run *r)
{
    Mat a;
    Vec b, x, residual;
    PetscReal size, norm;
    PetscBool two_products;
    CALL(KSPGetOperators(ksp, &a, NULL));
    CALL(PetscObjectTypeCompare((PetscObject)ksp, KSPBCGS, &two_products));
    CALL(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, q->matrix.n, q->rhs[k], &b));
    CALL(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, q->matrix.n, q->answer[k], &x));
    CALL(VecDuplicate(b, &residual));
    CALL(VecNorm(b, NORM_2, &size));

    norm = size;
    for (int turn = 0; turn <= RESTARTS && norm > r->rtol * size && !is_overdue(r); turn++) {
        PetscInt steps;
        CALL(KSPSetTolerances(ksp, r->rtol * size / norm / (turn ? 2 : 1), 0, 1e30, r->maxit));
        CALL(KSPSolve(ksp, b, x));
        CALL(KSPGetIterationNumber(ksp, &steps));
        r->steps += two_products ? 2 * steps : steps;
        CALL(MatResidual(a, b, x, residual));
        CALL(VecNorm(residual, NORM_2, &norm));
    }
    CALL(VecDestroy(&b));
    CALL(VecDestroy(&x));
    CALL(VecDestroy(&residual));
}

void petsc_sequence(const char *options, const sequence *q, run *r)
{
    const problem *p = &q->matrix;
    Mat a, transposed;
    petsc_start();
    CALL(PetscOptionsInsertString(NULL, options));
    CALL(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, p->n, p->n, p->start, p->column, p->value, &a));

    stopwatch_start(r, p);
    KSP ksp = solver_for(a, r);
    solve_system(ksp, q, 0, r);
    CALL(KSPDestroy(&ksp));
    CALL(MatTranspose(a, MAT_INITIAL_MATRIX, &transposed));
    ksp = solver_for(transposed, r);
    for (int k = 1; k <= OUTPUTS; k++)
        solve_system(ksp, q, k, r);
    CALL(KSPDestroy(&ksp));
    CALL(MatDestroy(&transposed));
    stopwatch_stop(r);

    CALL(MatDestroy(&a));
    CALL(PetscOptionsClear(NULL));
}
