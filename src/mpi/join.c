/* libkrc_mpi: gives the kit the functions of ranks.h, on a communicator of its own. */
#include "kit/matrix/join.h"

#include "handle.h"

#include <krc/mpi.h>

#include <stdlib.h>

enum { DATA_TAG, COUNT_TAG };

typedef struct mpi_ranks {
    ranks base;
    MPI_Comm comm;
} mpi_ranks;

_Static_assert(sizeof(MPI_Request) <= sizeof(((message *)0)->request), "a message holds a request");

static MPI_Comm comm_of(const ranks *all)
{
    return ((const mpi_ranks *)all)->comm;
}

static MPI_Request *request_of(message *m)
{
    return (MPI_Request *)m->request;
}

static void reduce(const ranks *all, reduction how, double *values, size_t count)
{
    if (count > 0)
        MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE,
                      how == BY_SUM ? MPI_SUM : MPI_MAX, comm_of(all));
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): a request outlives the call that starts it */
static void start(const ranks *all, message *m, bool is_sent, void *data, size_t bytes)
{
    if (is_sent)
        MPI_Isend(data, (int)bytes, MPI_BYTE, m->rank, DATA_TAG, comm_of(all), request_of(m));
    else
        MPI_Irecv(data, (int)bytes, MPI_BYTE, m->rank, DATA_TAG, comm_of(all), request_of(m));
}

static void finish(message *m)
{
    MPI_Wait(request_of(m), MPI_STATUS_IGNORE);
}

/* Without the memory to list a count, it is still taken, so that its sender can go on. */
static void hear(MPI_Comm comm, int rank, message **heard, int *count)
{
    message m = {.rank = rank};
    MPI_Recv(&m.count, sizeof m.count, MPI_BYTE, rank, COUNT_TAG, comm, MPI_STATUS_IGNORE);
    message *const more = *count < 0 ? NULL : realloc(*heard, ((size_t)*count + 1) * sizeof m);
    *heard = more ? more : *heard;
    if (more)
        more[(*count)++] = m;
    else
        *count = -1;
}

/* A rank enters a barrier once its own counts have been heard, and listens until all have: Hoefler,
 * Siebert and Lumsdaine, "Scalable communication protocols for dynamic sparse data exchange". */
static int announce(const ranks *all, message *sent, int count, message **heard)
{
    MPI_Comm comm = comm_of(all);
    MPI_Request barrier = MPI_REQUEST_NULL;
    int listed = 0;
    for (message *m = sent; m < sent + count; m++)
        MPI_Issend(&m->count, sizeof m->count, MPI_BYTE, m->rank, COUNT_TAG, comm, request_of(m));
    for (int done = 0; done <= count;) {
        MPI_Status next;
        int has_come, has_ended;
        MPI_Iprobe(MPI_ANY_SOURCE, COUNT_TAG, comm, &has_come, &next);
        if (has_come)
            hear(comm, next.MPI_SOURCE, heard, &listed);
        if (done == count && barrier == MPI_REQUEST_NULL)
            MPI_Ibarrier(comm, &barrier);
        MPI_Test(done < count ? request_of(&sent[done]) : &barrier, &has_ended, MPI_STATUS_IGNORE);
        done += has_ended;
    }
    return listed;
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static bool mpi_is_running(void)
{
    int has_begun, has_ended;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    return has_begun && !has_ended;
}

/* A code may free its matrices after MPI_Finalize. */
static void release(ranks *all)
{
    if (mpi_is_running())
        MPI_Comm_free(&((mpi_ranks *)all)->comm);
    free(all);
}

/* *all is NULL for a single rank, and is else held once. */
static int open_ranks(const ranks **all, MPI_Comm comm)
{
    int is_between_groups = false;
    *all = NULL;
    if (!mpi_is_running() || comm == MPI_COMM_NULL || !comm ||
        MPI_Comm_test_inter(comm, &is_between_groups) != MPI_SUCCESS || is_between_groups)
        return KRC_BAD_COMM;
    mpi_ranks own = {{0, 0, 1, reduce, start, finish, announce, release}, MPI_COMM_NULL};
    MPI_Comm_rank(comm, &own.base.rank);
    MPI_Comm_size(comm, &own.base.size);
    if (own.base.size == 1)
        return KRC_OK;
    if (MPI_Comm_dup(comm, &own.comm) != MPI_SUCCESS)
        return KRC_BAD_COMM;
    mpi_ranks *const made = malloc(sizeof *made);
    if (!on_every_rank(&own.base, made) || !made) {
        MPI_Comm_free(&own.comm);
        free(made);
        return KRC_KIT_NO_MEMORY;
    }
    *made = own;
    *all = &made->base;
    return KRC_OK;
}

#define DEFINE_JOIN(p, scalar)                                                                     \
    int krc_mpi_join_##p(krc_csr_##p *a, MPI_Comm comm, int64_t length, const double *id)          \
    {                                                                                              \
        const ranks *all;                                                                          \
        int status = open_ranks(&all, comm);                                                       \
        if (status == KRC_OK)                                                                      \
            status = krc_private_join_##p(a, all, length, id, false);                              \
        ranks_release(all);                                                                        \
        return status;                                                                             \
    }
KRC_EACH_PRECISION(DEFINE_JOIN)

static int join_handle(handle a, krc_int comm, krc_int length, const double *id)
{
    return mpi_is_running()
               ? IN_PRECISION(a, krc_mpi_join, a.object, MPI_Comm_f2c((MPI_Fint)comm), length, id)
               : KRC_BAD_COMM;
}

/* The second spelling is that of -fsecond-underscore. */
#define DEFINE_FORTRAN_JOIN(symbol)                                                                \
    DEFINE_ENTRY(symbol,                                                                           \
                 (integers a, integers comm, integers length, const double *id, krc_int *info),    \
                 *info = join_handle(handle_load(a, A_MATRIX), *comm, *length, id))
DEFINE_FORTRAN_JOIN(krc_mpi_join_)
DEFINE_FORTRAN_JOIN(krc_mpi_join__)
