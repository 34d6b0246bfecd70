/* hypre's structured multigrid, on a matrix that it gets ready-made, and stores by half if it is
 * symmetric. */
#include "hypre.h"

#include <HYPRE_struct_ls.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With skip, it relaxes only on some levels of an isotropic problem. */
const char *const PFMG_NAMES[] = {"red-black, skip", "Jacobi, skip", "Galerkin, skip",
                                  "red-black",       "Jacobi",       "Galerkin"};
static const struct {
    int relaxation, coarse_operator, skip;
} SETTINGS[PFMG_SETTINGS] = {{2, 1, 1}, {1, 1, 1}, {1, 0, 1}, {2, 1, 0}, {1, 1, 0}, {1, 0, 0}};

typedef struct {
    int dimensions;
    MPI_Comm comm;
    int count, *row; /* of the cells of this rank */
    HYPRE_Int low[3], high[3];
    HYPRE_StructGrid grid;
    HYPRE_StructStencil stencil;
    HYPRE_StructMatrix a;
    HYPRE_StructVector b, x;
} hypre_system;

/* Point 0 is the centre, and points 2 axis + 1 and 2 axis + 2 its neighbours along an axis. */
static void set_point(const hypre_system *h, const domain *d, const problem *p, HYPRE_Int point,
                      double *value)
{
    const int axis = point ? (point - 1) / 2 : 0, step = point == 0 ? 0 : point % 2 ? -1 : 1;
    const int stride[3] = {1, d->cells[0], d->cells[0] * d->cells[1]}, n = d->cells[axis];
    for (int m = 0; m < h->count; m++) {
        const int i = h->row[m], own = i / stride[axis] % n;
        const int j = i + ((own + step + n) % n - own) * stride[axis];
        value[m] = 0;
        for (int k = p->start[i]; k < p->start[i + 1]; k++)
            value[m] += p->column[k] == j ? p->value[k] : 0;
    }
    HYPRE_StructMatrixSetBoxValues(h->a, (HYPRE_Int *)h->low, (HYPRE_Int *)h->high, 1, &point,
                                   value);
}

static HYPRE_StructVector vector_of(hypre_system *h, double *value)
{
    HYPRE_StructVector v;
    HYPRE_StructVectorCreate(h->comm, h->grid, &v);
    HYPRE_StructVectorInitialize(v);
    HYPRE_StructVectorSetBoxValues(v, h->low, h->high, value);
    HYPRE_StructVectorAssemble(v);
    return v;
}

static hypre_system system_of(const hypre_job *job, double *room)
{
    const domain *const d = job->d;
    const problem *const p = job->p;
    hypre_system h = {d->cells[2] > 1 ? 3 : 2, job->comm,
                      .row = allocate((size_t)p->n, sizeof(int))};
    HYPRE_Int period[3];
    int rank;
    MPI_Comm_rank(job->comm, &rank);
    for (int i = 0; i < p->n; i++)
        if (!job->owner || job->owner[i] == rank)
            h.row[h.count++] = i;
    for (int axis = 0, stride = 1; axis < 3; stride *= d->cells[axis++]) {
        h.low[axis] = h.row[0] / stride % d->cells[axis];
        h.high[axis] = h.row[h.count - 1] / stride % d->cells[axis];
        period[axis] = d->is_periodic[axis] ? d->cells[axis] : 0;
    }
    HYPRE_StructGridCreate(h.comm, h.dimensions, &h.grid);
    HYPRE_StructGridSetExtents(h.grid, h.low, h.high);
    HYPRE_StructGridSetPeriodic(h.grid, period);
    HYPRE_StructGridAssemble(h.grid);

    const int points = 2 * h.dimensions + 1;
    HYPRE_StructStencilCreate(h.dimensions, points, &h.stencil);
    for (int point = 0; point < points; point++) {
        HYPRE_Int offset[3] = {0};
        if (point > 0)
            offset[(point - 1) / 2] = point % 2 ? -1 : 1;
        HYPRE_StructStencilSetElement(h.stencil, point, offset);
    }
    HYPRE_StructMatrixCreate(h.comm, h.grid, h.stencil, &h.a);
    HYPRE_StructMatrixSetSymmetric(h.a, !d->wind);
    HYPRE_StructMatrixInitialize(h.a);
    for (int point = 0; point < points; point++)
        set_point(&h, d, p, point, room);
    HYPRE_StructMatrixAssemble(h.a);
    for (int m = 0; m < h.count; m++)
        room[m] = p->b[h.row[m]];
    h.b = vector_of(&h, room);
    h.x = vector_of(&h, room);
    return h;
}

static HYPRE_StructSolver one_cycle(MPI_Comm comm, int setting)
{
    HYPRE_StructSolver m;
    HYPRE_StructPFMGCreate(comm, &m);
    HYPRE_StructPFMGSetMaxIter(m, 1);
    HYPRE_StructPFMGSetTol(m, 0);
    HYPRE_StructPFMGSetZeroGuess(m);
    HYPRE_StructPFMGSetRelaxType(m, SETTINGS[setting].relaxation);
    HYPRE_StructPFMGSetRAPType(m, SETTINGS[setting].coarse_operator);
    HYPRE_StructPFMGSetSkipRelax(m, SETTINGS[setting].skip);
    return m;
}

#define KRYLOV(name) (d->wind ? HYPRE_StructBiCGSTAB##name : HYPRE_StructPCG##name)

timing time_pfmg(const hypre_job *job, int setting, int most_steps, double *x)
{
    const domain *const d = job->d;
    const problem *const p = job->p;
    hypre_system h = system_of(job, x);
    HYPRE_StructSolver solver;
    HYPRE_Int steps = 0;
    run r = {0};
    HYPRE_StructVectorSetConstantValues(h.x, 0);

    MPI_Barrier(job->comm);
    stopwatch_start(&r, p);
    HYPRE_StructSolver m = one_cycle(job->comm, setting);
    if (!d->fixed) /* its last level of one cell would be singular */
        HYPRE_StructPFMGSetMaxLevels(m, ilogb(p->n) - 2);
    KRYLOV(Create)(job->comm, &solver);
    KRYLOV(SetTol)(solver, TOLERANCE);
    KRYLOV(SetMaxIter)(solver, most_steps);
    if (!d->wind)
        HYPRE_StructPCGSetTwoNorm(solver, 1);
    KRYLOV(SetPrecond)(solver, HYPRE_StructPFMGSolve, HYPRE_StructPFMGSetup, m);
    KRYLOV(Setup)(solver, h.a, h.b, h.x);
    stopwatch_end_setup(&r);
    KRYLOV(Solve)(solver, h.a, h.b, h.x);
    stopwatch_stop(&r);

    KRYLOV(GetNumIterations)(solver, &steps);
    double *const own = allocate((size_t)h.count, sizeof *own);
    HYPRE_StructVectorGetBoxValues(h.x, h.low, h.high, own);
    memset(x, 0, (size_t)p->n * sizeof *x);
    for (int k = 0; k < h.count; k++)
        x[h.row[k]] = own[k];
    free(own);
    free(h.row);
    KRYLOV(Destroy)(solver);
    HYPRE_StructPFMGDestroy(m);
    HYPRE_StructVectorDestroy(h.x);
    HYPRE_StructVectorDestroy(h.b);
    HYPRE_StructMatrixDestroy(h.a);
    HYPRE_StructStencilDestroy(h.stencil);
    HYPRE_StructGridDestroy(h.grid);
    return (timing){r.seconds, r.seconds - r.setup, steps};
}
