#include "kit/ranks/route.h"

#include "kernels/memory.h"

#include <limits.h>
#include <string.h>

/* A counting sort by rank, which lists a message for each rank that gets something. */
static int sort_items(route_end *sender, int size, krc_int *slot)
{
    size_t *const next = array_zeroed((size_t)size, sizeof *next);
    int peers = 0;
    for (size_t k = 0; k < sender->count && next; k++)
        peers += next[slot[k]]++ == 0;
    sender->peer = array_new((size_t)peers, sizeof *sender->peer);
    const bool has_room = next && sender->peer;
    for (size_t rank = 0, first = 0; has_room && rank < (size_t)size; rank++) {
        const size_t count = next[rank];
        if (count > 0)
            sender->peer[sender->peers++] = (message){(int)rank, first, .count = count};
        next[rank] = first;
        first += count;
    }
    for (size_t k = 0; k < sender->count && has_room; k++)
        slot[k] = (krc_int)next[slot[k]]++;
    free(next);
    return has_room ? KRC_OK : KRC_KIT_NO_MEMORY;
}

static int by_rank(const void *left, const void *right)
{
    const message *a = left, *b = right;
    return (a->rank > b->rank) - (a->rank < b->rank);
}

static int find_senders(route *r)
{
    route_end *const sender = &r->end[SENDER], *const receiver = &r->end[RECEIVER];
    int peers = -1;
    if (r->all) {
        peers = r->all->announce(r->all, sender->peer, sender->peers, &receiver->peer);
    } else if ((receiver->peer = array_new(1, sizeof *receiver->peer))) {
        peers = sender->peers;
        receiver->peer[0] = (message){.count = sender->count};
    }
    if (peers < 0)
        return KRC_KIT_NO_MEMORY;
    receiver->peers = peers;
    if (peers > 1)
        qsort(receiver->peer, (size_t)peers, sizeof *receiver->peer, by_rank);
    for (int k = 0; k < peers; receiver->count += receiver->peer[k++].count)
        receiver->peer[k].first = receiver->count;
    return KRC_OK;
}

/* MPI counts the bytes of a message in an int. */
static int allocate_items(route_end *end, int own, size_t size)
{
    bool fits = end->count < KRC_INT_MAX;
    for (int k = 0; k < end->peers; k++)
        fits &= end->peer[k].rank == own || end->peer[k].count <= INT_MAX / size;
    end->items = fits ? array_zeroed(end->count, size) : NULL;
    return !fits ? KRC_KIT_TOO_LARGE : end->items ? KRC_OK : KRC_KIT_NO_MEMORY;
}

int krci_route_create(route *r, const ranks *all, size_t count, krc_int *slot, size_t size,
                      int status)
{
    *r = (route){all, .end[SENDER].count = count};
    if (status == KRC_OK)
        status = sort_items(&r->end[SENDER], rank_count(all), slot);
    if ((status = ranks_agree(all, status)) != KRC_OK)
        return status;
    status = find_senders(r);
    for (int k = SENDER; k <= RECEIVER && status == KRC_OK; k++)
        status = allocate_items(&r->end[k], own_rank(all), size);
    return ranks_agree(all, status);
}

void krci_route_free(route *r)
{
    for (int k = SENDER; k <= RECEIVER; k++) {
        free(r->end[k].items);
        free(r->end[k].peer);
    }
    *r = (route){0};
}

/* The receives are started first, so that no message has to wait for its place. */
void krci_route_start(const route *r, int from, size_t size)
{
    char *own = NULL;
    for (int is_sent = 0; is_sent <= 1; is_sent++) {
        const route_end *const end = &r->end[is_sent ? from : !from];
        for (int k = 0; k < end->peers; k++) {
            message *const m = &end->peer[k];
            char *const data = (char *)end->items + m->first * size;
            if (m->rank != own_rank(r->all))
                r->all->start(r->all, m, is_sent, data, m->count * size);
            else if (own)
                memcpy(own, data, m->count * size);
            else
                own = data;
        }
    }
}

void krci_route_finish(const route *r)
{
    for (const route_end *end = r->end; r->all && end <= r->end + RECEIVER; end++)
        for (int k = 0; k < end->peers; k++)
            if (end->peer[k].rank != r->all->rank)
                r->all->finish(&end->peer[k]);
}
