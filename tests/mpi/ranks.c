/* Every method on 1, 2 or 4 ranks of real MPI, beside the same solve in one process. A rank that
 * left the common sequence of requests would hang the others, which the launcher's limit ends. */
#include <krc.h>

#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 19, MAX_RANKS = 4 };
static const double RTOL = 1e-10, MAX_ERROR = 1e-8; /* A's condition number is below 3 */

/* The rows of each rank: uneven, and with four ranks the first is empty. */
static const int ROWS[MAX_RANKS + 1][MAX_RANKS] = {[1] = {N}, [2] = {14, 5}, [4] = {0, 11, 1, 7}};

/* What the last rank does to the solve. */
typedef enum { NOTHING, SPOILS_A_PRODUCT, STOPS, BAD_RTOL, SHORT_WORK, NAN_IN_B } mischief;

typedef struct {
    const krc_method *method;
    MPI_Comm comm;
    int ranks, n, first, firsts[MAX_RANKS];
    bool last;
    double b[N], c[N], x[N], t[N];
    krc_options options;
    krc_result result;
} job;

/* A tridiagonal matrix, symmetric if the method needs that. */
static double entry(const job *j, int row, int column)
{
    const double skew = j->method->domain >= KRC_FOR_HERMITIAN ? 0 : 0.3;
    if (row == column)
        return 5 + sin(row);
    return abs(row - column) == 1 ? skew * (column - row) - 0.6 : 0;
}

static void multiply(const job *j, bool transposed, const double *whole, double *out)
{
    for (int i = 0; i < j->n; i++) {
        out[i] = 0;
        for (int k = 0; k < N; k++)
            out[i] +=
                whole[k] * (transposed ? entry(j, k, j->first + i) : entry(j, j->first + i, k));
    }
}

static double known(int row)
{
    return 2 + cos(row);
}

/* This rank's share of a problem whose x and t are both known(). */
static job job_on(MPI_Comm comm, const krc_method *method)
{
    job j = {.method = method, .comm = comm};
    int rank;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &j.ranks);
    for (int r = 1; r < j.ranks; r++)
        j.firsts[r] = j.firsts[r - 1] + ROWS[j.ranks][r - 1];
    j.n = ROWS[j.ranks][rank];
    j.first = j.firsts[rank];
    j.last = rank == j.ranks - 1;

    double answer[N];
    for (int i = 0; i < N; i++)
        answer[i] = known(i);
    multiply(&j, false, answer, j.b);
    multiply(&j, true, answer, j.c);

    krc_defaults(&j.options);
    j.options.rtol = RTOL;
    j.options.distributed = comm != MPI_COMM_SELF;
    return j;
}

static void serve(const job *j, const krc_request_d *rq)
{
    if (rq->action == KRC_SUM) {
        MPI_Allreduce(MPI_IN_PLACE, rq->out, (int)rq->n, MPI_DOUBLE, MPI_SUM, j->comm);
        return;
    }
    double whole[N];
    MPI_Allgatherv(rq->in, j->n, MPI_DOUBLE, whole, ROWS[j->ranks], j->firsts, MPI_DOUBLE, j->comm);
    multiply(j, rq->action == KRC_MATVEC_T, whole, rq->out);
}

static job solved(MPI_Comm comm, const krc_method *method, mischief planned)
{
    job j = job_on(comm, method);
    krc_request_d rq = {.action = KRC_START};
    krc_iterate_d(method, &rq, j.n, j.b, j.c, j.x, j.t, &j.options, NULL, KRC_QUERY, &j.result);
    double *work = malloc(j.result.need * sizeof *work);

    mischief mine = j.last ? planned : NOTHING;
    const size_t lwork = j.result.need - (mine == SHORT_WORK);
    if (mine == BAD_RTOL)
        j.options.rtol = NAN;
    if (mine == NAN_IN_B)
        j.b[0] = NAN;

    rq.action = KRC_START;
    while (krc_iterate_d(method, &rq, j.n, j.b, j.c, j.x, j.t, &j.options, work, lwork,
                         &j.result) != KRC_DONE) {
        serve(&j, &rq);
        if (rq.action != KRC_MATVEC || j.result.iters < 1)
            continue;
        /* The recurred residual parts from the true one. */
        if (mine == SPOILS_A_PRODUCT)
            rq.out[0] *= 1 + 1e-4;
        if (mine == STOPS)
            rq.action = KRC_STOP;
        /* The spoiling outlasts a step, since CGS's first product does not enter its residual. */
        if (mine != SPOILS_A_PRODUCT || j.result.iters > 1)
            mine = NOTHING;
    }
    free(work);
    return j;
}

/* Converged, to the known answer and to the serial one. */
static bool agrees(const job *j, const job *serial)
{
    double error = 0;
    for (int i = 0, row = j->first; i < j->n; i++, row++) {
        error += fabs(j->x[i] - known(row)) + fabs(j->x[i] - serial->x[row]);
        if (j->method->pair)
            error += fabs(j->t[i] - known(row)) + fabs(j->t[i] - serial->t[row]);
    }
    return j->result.status == KRC_CONVERGED && error <= N * MAX_ERROR;
}

/* 1, with a message, unless the claim holds here and all ranks report the same step and norm. */
static int failure(const job *j, bool claim, const char *behaviour)
{
    const double mine[2] = {(double)j->result.iters, j->result.rnorm};
    double most[2];
    MPI_Allreduce(mine, most, 2, MPI_DOUBLE, MPI_MAX, j->comm);
    if (claim && mine[0] == most[0] && mine[1] == most[1])
        return 0;
    printf("%s, rows from %d: not true that %s: %s after %d steps and %d restarts\n",
           j->method->name, j->first, behaviour, krc_status_name(j->result.status),
           (int)j->result.iters, (int)j->result.restarts);
    return 1;
}

static int failures_of(const krc_method *method)
{
    const job serial = solved(MPI_COMM_SELF, method, NOTHING);
    job j = solved(MPI_COMM_WORLD, method, NOTHING);
    int count = failure(&j, agrees(&j, &serial) && llabs(j.result.iters - serial.result.iters) <= 2,
                        "it gives the serial answer in as many steps");

    j = solved(MPI_COMM_WORLD, method, SPOILS_A_PRODUCT);
    count += failure(&j, agrees(&j, &serial) && j.result.restarts > 0,
                     "it restarts after one rank's wrong product");

    j = solved(MPI_COMM_WORLD, method, STOPS);
    count += failure(&j, j.result.status == KRC_STOPPED, "one rank stops all");

    j = solved(MPI_COMM_WORLD, method, BAD_RTOL);
    count += failure(&j, j.result.status == (j.last ? KRC_BAD_RTOL : KRC_OTHER_RANK),
                     "one rank's bad option ends all");

    j = solved(MPI_COMM_WORLD, method, SHORT_WORK);
    count += failure(&j, j.result.status == (j.last ? KRC_SHORT_WORK : KRC_OTHER_RANK),
                     "one rank's short workspace ends all");

    j = solved(MPI_COMM_WORLD, method, NAN_IN_B);
    return count + failure(&j, j.result.status == KRC_BAD_B, "one rank's NaN ends all");
}

/* What the last rank does to its WORK between two solves. */
typedef enum { KEEPS_WORK, SPOILS_VECTORS, SPOILS_SMALL_ARRAYS, SPOILS_STATE, FATES } fate;

static void spoil(const job *j, double *work, fate planned)
{
    enum { STATE = 1024, TAIL = 16 };
    const size_t vectors = j->result.need - TAIL - 20 * (size_t)j->n;
    const size_t first[FATES] = {0, vectors, STATE, 0};
    const size_t last[FATES] = {0, j->result.need - TAIL, vectors, STATE};
    for (size_t i = first[planned]; j->last && i < last[planned]; i++)
        work[i] = i % 3 ? sin((double)i) : NAN;
}

/* Solves with A twice and then with its transpose, as one sequence. */
static int failures_in_sequence(const char *name, fate planned)
{
    const job serial = solved(MPI_COMM_SELF, krc_method_named(name), NOTHING);
    job j = job_on(MPI_COMM_WORLD, serial.method);
    krc_request_d rq = {.action = KRC_START};
    j.options.basis = 6;
    j.options.both_ways = strcmp(name, "idr") != 0;
    krc_iterate_d(j.method, &rq, j.n, j.b, NULL, j.x, NULL, &j.options, NULL, KRC_QUERY, &j.result);
    const size_t lwork = j.result.need;
    double *work = calloc(lwork, sizeof *work);

    int count = 0;
    for (int turn = 0; turn < 3; turn++) {
        j.options.transposed = turn == 2;
        rq.action = turn ? KRC_NEXT : KRC_START;
        while (krc_iterate_d(j.method, &rq, j.n, turn == 2 ? j.c : j.b, NULL, j.x, NULL, &j.options,
                             work, lwork, &j.result) != KRC_DONE)
            serve(&j, &rq);
        const bool must_keep = planned == KEEPS_WORK && turn == 1;
        count += failure(&j, agrees(&j, &serial) && (!must_keep || j.result.kept > 0),
                         "a sequence is solved, whatever one rank does to its WORK");
        spoil(&j, work, planned);
    }
    free(work);
    return count;
}

int main(int argc, char **argv)
{
    int ranks, failures = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks == 3 || ranks > MAX_RANKS) {
        puts("this test needs 1, 2 or 4 ranks");
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    for (size_t k = 0; krc_method_at(k); k++)
        failures += failures_of(krc_method_at(k));
    for (fate planned = KEEPS_WORK; planned < FATES; planned++) {
        failures += failures_in_sequence("idr", planned);
        failures += failures_in_sequence("gcrodr", planned);
    }
    MPI_Finalize();
    return failures != 0;
}
