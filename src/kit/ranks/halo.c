#include "kit/ranks/halo.h"

#include "kernels/memory.h"

#include <string.h>

static int by_name(const void *left, const void *right)
{
    const node_name *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

static int list_ghosts(halo *h, int own, const node_name *name, size_t count)
{
    size_t listed = 0, distinct = 0;
    bool is_sorted = true;
    if (!(h->name = array_new(count, sizeof *h->name)))
        return KRC_KIT_NO_MEMORY;
    for (size_t k = 0; k < count; k++)
        if (name[k] != NO_NAME && rank_in(name[k]) != own) {
            is_sorted &= listed == 0 || h->name[listed - 1] <= name[k];
            h->name[listed++] = name[k];
        }
    if (!is_sorted)
        qsort(h->name, listed, sizeof *h->name, by_name);
    for (size_t k = 0; k < listed; k++)
        if (distinct == 0 || h->name[k] != h->name[distinct - 1])
            h->name[distinct++] = h->name[k];
    node_name *const shorter = array_resized(h->name, distinct, sizeof *shorter);
    h->name = shorter ? shorter : h->name;
    h->ghosts = (krc_int)distinct;
    return distinct < (size_t)(KRC_INT_MAX - h->own) ? KRC_OK : KRC_KIT_TOO_LARGE;
}

int krci_halo_create(halo *h, const ranks *all, krc_int own, const node_name *name, size_t count,
                     size_t size, int status)
{
    *h = (halo){.own = own};
    if (status == KRC_OK)
        status = list_ghosts(h, own_rank(all), name, count);
    krc_int *const owner = array_new((size_t)h->ghosts, sizeof *owner);
    for (krc_int g = 0; g < h->ghosts && owner; g++)
        owner[g] = rank_in(h->name[g]);
    route *const r = &h->to_owners;
    status = krci_route_create(r, all, (size_t)h->ghosts, owner,
                               size > sizeof(node_name) ? size : sizeof(node_name),
                               owner ? status : KRC_KIT_NO_MEMORY);
    free(owner);
    if (status != KRC_OK)
        return status;

    memcpy(r->end[SENDER].items, h->name, (size_t)h->ghosts * sizeof *h->name);
    route_deliver(r, SENDER, sizeof *h->name);
    const node_name *const wanted = r->end[RECEIVER].items;
    h->shared = array_new(r->end[RECEIVER].count, sizeof *h->shared);
    for (size_t k = 0; k < r->end[RECEIVER].count && h->shared; k++)
        h->shared[k] = index_in(wanted[k]);
    return ranks_agree(all, h->shared ? KRC_OK : KRC_KIT_NO_MEMORY);
}

void krci_halo_free(halo *h)
{
    free(h->name);
    free(h->shared);
    krci_route_free(&h->to_owners);
    *h = (halo){0};
}

krc_int krci_halo_number(const halo *h, node_name name)
{
    if (rank_in(name) == own_rank(h->to_owners.all))
        return index_in(name);
    const node_name *first = h->name;
    for (krc_int count = h->ghosts; count > 1; count -= count / 2)
        first += first[count / 2] <= name ? count / 2 : 0;
    return h->own + (krc_int)(first - h->name);
}

void krci_halo_gather(const halo *h, void *values, size_t size)
{
    const route_end *const end = h->to_owners.end;
    char *const value = values, *const item = end[RECEIVER].items;
    for (size_t k = 0; k < end[RECEIVER].count; k++)
        memcpy(item + k * size, value + (size_t)h->shared[k] * size, size);
    route_deliver(&h->to_owners, RECEIVER, size);
    if (h->ghosts > 0)
        memcpy(value + (size_t)h->own * size, end[SENDER].items, (size_t)h->ghosts * size);
}

void krci_halo_add(const halo *h, double *values, size_t width)
{
    const route_end *const end = h->to_owners.end;
    const double *const item = end[RECEIVER].items;
    const size_t size = width * sizeof *values;
    if (h->ghosts > 0)
        memcpy(end[SENDER].items, values + (size_t)h->own * width, (size_t)h->ghosts * size);
    route_deliver(&h->to_owners, SENDER, size);
    for (size_t k = 0; k < end[RECEIVER].count; k++)
        for (size_t c = 0; c < width; c++)
            values[(size_t)h->shared[k] * width + c] += item[k * width + c];
}
