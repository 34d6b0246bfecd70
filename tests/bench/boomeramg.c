/* hypre's algebraic multigrid, called directly. */
#include "hypre.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <stdlib.h>
#include <string.h>

/* Each has HMIS coarsening, and ext+i interpolation with four entries a row. */
const char *const BOOMERAMG_NAMES[] = {"one aggressive level", "two aggressive levels", "defaults"};
static const int AGGRESSIVE_LEVELS[] = {1, 2, 0};

static HYPRE_IJVector vector_of(const hypre_job *job, int first, int count, const double *value)
{
    HYPRE_IJVector v;
    HYPRE_IJVectorCreate(job->comm, first, first + count - 1, &v);
    HYPRE_IJVectorSetObjectType(v, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(v);
    HYPRE_IJVectorSetValues(v, count, NULL, value + first);
    HYPRE_IJVectorAssemble(v);
    return v;
}

static HYPRE_IJMatrix matrix_of(const hypre_job *job, int first, int count)
{
    const problem *const p = job->p;
    HYPRE_IJMatrix a;
    HYPRE_IJMatrixCreate(job->comm, first, first + count - 1, first, first + count - 1, &a);
    HYPRE_IJMatrixSetObjectType(a, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(a);
    for (int i = first; i < first + count; i++)
        HYPRE_IJMatrixSetValues(a, 1, &(HYPRE_Int){p->start[i + 1] - p->start[i]}, &i,
                                p->column + p->start[i], p->value + p->start[i]);
    HYPRE_IJMatrixAssemble(a);
    return a;
}

#define KRYLOV(name) (job->is_symmetric ? HYPRE_ParCSRPCG##name : HYPRE_ParCSRBiCGSTAB##name)

timing time_boomeramg(const hypre_job *job, int setting, int most_steps, double *x)
{
    int rank, first = 0, count = 0;
    MPI_Comm_rank(job->comm, &rank);
    for (int i = 0; i < job->p->n; i++) {
        first += job->owner[i] < rank;
        count += job->owner[i] == rank;
    }
    memset(x, 0, (size_t)job->p->n * sizeof *x);
    HYPRE_IJMatrix rows = matrix_of(job, first, count);
    HYPRE_IJVector vectors[] = {vector_of(job, first, count, job->p->b),
                                vector_of(job, first, count, x)};
    void *a, *b, *answer;
    HYPRE_IJMatrixGetObject(rows, &a);
    HYPRE_IJVectorGetObject(vectors[0], &b);
    HYPRE_IJVectorGetObject(vectors[1], &answer);

    HYPRE_Solver m, solver;
    HYPRE_Int steps = 0;
    run r = {0};
    MPI_Barrier(job->comm);
    stopwatch_start(&r, job->p);
    HYPRE_BoomerAMGCreate(&m);
    HYPRE_BoomerAMGSetMaxIter(m, 1);
    HYPRE_BoomerAMGSetTol(m, 0);
    HYPRE_BoomerAMGSetAggNumLevels(m, AGGRESSIVE_LEVELS[setting]);
    KRYLOV(Create)(job->comm, &solver);
    KRYLOV(SetTol)(solver, TOLERANCE);
    KRYLOV(SetMaxIter)(solver, most_steps);
    if (job->is_symmetric)
        HYPRE_ParCSRPCGSetTwoNorm(solver, 1);
    KRYLOV(SetPrecond)(solver, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, m);
    KRYLOV(Setup)(solver, a, b, answer);
    stopwatch_end_setup(&r);
    KRYLOV(Solve)(solver, a, b, answer);
    stopwatch_stop(&r);

    KRYLOV(GetNumIterations)(solver, &steps);
    HYPRE_IJVectorGetValues(vectors[1], count, NULL, x + first);
    KRYLOV(Destroy)(solver);
    HYPRE_BoomerAMGDestroy(m);
    HYPRE_IJVectorDestroy(vectors[0]);
    HYPRE_IJVectorDestroy(vectors[1]);
    HYPRE_IJMatrixDestroy(rows);
    return (timing){r.seconds, r.seconds - r.setup, steps};
}
