/* The processes over which a matrix is spread. NULL stands for one process, and libkrc_mpi gives
 * the functions for several.
 *
 * Every rank must take the same branch, so a value that a decision rests on passes through here. A
 * function that is *collective* is called by all ranks. If it takes a status, that is how each has
 * fared so far; it does nothing unless all have KRC_OK, and it gives all the same one. */
#ifndef KRC_RANKS_RANKS_H
#define KRC_RANKS_RANKS_H

#include <krc/sparse.h>

#include <stdbool.h>
#include <string.h>

typedef enum { BY_SUM, BY_MAXIMUM } reduction;

/* What goes to one other rank, or comes from it. */
typedef struct message {
    int rank;
    size_t first, count; /* items of a buffer */
    uint64_t request[2]; /* MPI's, while it is under way */
} message;

typedef struct ranks ranks;
struct ranks {
    int rank, size;
    int holders; /* a matrix, and its preconditioners, which may outlive it */

    /* In place, and with the same result on every rank. */
    void (*reduce)(const ranks *all, reduction how, double *values, size_t count);

    /* Messages between two ranks arrive in the order in which they were started. */
    void (*start)(const ranks *all, message *m, bool is_sent, void *data, size_t bytes);
    void (*finish)(message *m);

    /* Tells each rank of these messages their counts, and lists those that are meant for this one,
     * in an array from malloc. Gives their number, or −1 for want of memory. */
    int (*announce)(const ranks *all, message *sent, int count, message **heard);

    void (*release)(ranks *all);
};

static inline int own_rank(const ranks *all)
{
    return all ? all->rank : 0;
}

static inline int rank_count(const ranks *all)
{
    return all ? all->size : 1;
}

static inline const ranks *ranks_hold(const ranks *all)
{
    if (all)
        ((ranks *)all)->holders++;
    return all;
}

static inline void ranks_release(const ranks *all)
{
    if (all && --((ranks *)all)->holders == 0)
        all->release((ranks *)all);
}

static inline void ranks_reduce(const ranks *all, reduction how, double *values, size_t count)
{
    if (all)
        all->reduce(all, how, values, count);
}

static inline double ranks_sum(const ranks *all, double value)
{
    ranks_reduce(all, BY_SUM, &value, 1);
    return value;
}

static inline double ranks_max(const ranks *all, double value)
{
    ranks_reduce(all, BY_MAXIMUM, &value, 1);
    return value;
}

static inline bool on_some_rank(const ranks *all, bool holds)
{
    return ranks_max(all, holds) > 0 || holds;
}

static inline bool on_every_rank(const ranks *all, bool holds)
{
    return !on_some_rank(all, !holds);
}

/* KRC_OK if every rank has it, and else the failure with the lowest number. */
static inline int ranks_agree(const ranks *all, int status)
{
    const int lowest = all ? -(int)ranks_max(all, -status) : status;
    return lowest != KRC_OK ? lowest : status;
}

/* The same, but KRC_RANKS_DIFFER unless all have the same value too. */
static inline int ranks_agree_on(const ranks *all, int status, double value)
{
    double most[] = {-status, value, -value};
    ranks_reduce(all, BY_MAXIMUM, most, 3);
    const int agreed = most[0] > 0 ? -(int)most[0] : most[1] > -most[2] ? KRC_RANKS_DIFFER : KRC_OK;
    return agreed != KRC_OK ? agreed : status;
}

/* Such a value for some bytes, and for a value of that kind. */
static inline double fingerprint(const void *bytes, size_t count, double before)
{
    uint64_t hash = (uint64_t)before;
    for (uint64_t k = 0, word; k + sizeof word <= count; k += sizeof word) {
        memcpy(&word, (const char *)bytes + k, sizeof word);
        hash = (hash ^ hash >> 29 ^ word) * 0x9e3779b97f4a7c15U;
    }
    return (double)(hash >> 11);
}

/* A node or an unknown, wherever it lies: its rank, and its number there. A double holds it too. */
typedef int64_t node_name;
enum { NO_NAME = -1 };

static inline node_name name_on(int rank, krc_int index)
{
    return (int64_t)rank << 32 | index;
}

static inline int rank_in(node_name name)
{
    return (int)(name >> 32);
}

static inline krc_int index_in(node_name name)
{
    return (krc_int)(name & UINT32_MAX);
}

#endif
