/* Each ID has a *home*, the rank to which it hashes. The owners tell the homes their IDs, and the
 * ghosts ask there. So no rank learns more than about its share of them. */
#include "kit/ranks/owners.h"

#include "kernels/memory.h"
#include "kit/ranks/route.h"

/* So many successive IDs have one home. Most codes number whole lines of cells in succession. */
enum { IDS_TOGETHER = 1024 };

/* Successive IDs of successive rows. */
typedef struct id_range {
    int64_t first, count;
    node_name row;
} id_range;

/* Beyond 2⁵³, the caller's different numbers may have been rounded to one. */
static bool is_id(double id)
{
    return id >= 1 && id <= 0x1p53 && (double)(int64_t)id == id;
}

static krc_int home_of(const ranks *all, double id)
{
    const uint64_t mixed = (uint64_t)id / IDS_TOGETHER * 0x9e3779b97f4a7c15U;
    return (krc_int)((mixed >> 32) * (uint64_t)rank_count(all) >> 32);
}

static bool starts_range(const double *id, krc_int i)
{
    return i == 0 || id[i] - 1 != id[i - 1] || (int64_t)id[i] % IDS_TOGETHER == 0;
}

static int by_first(const void *left, const void *right)
{
    const id_range *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Leaves the ranges that are at home here in order at the receiver. */
static int send_ranges(route *r, const ranks *all, krc_int rows, const double *id, int status)
{
    krc_int *const slot = array_new((size_t)rows, sizeof *slot);
    size_t count = 0;
    status = slot ? status : KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < rows && status == KRC_OK; i++)
        if (!is_id(id[i]))
            status = KRC_CSR_BAD_ID;
        else if (starts_range(id, i))
            slot[count++] = home_of(all, id[i]);
    status = krci_route_create(r, all, count, slot, sizeof(id_range), status);
    id_range *const sent = r->end[SENDER].items, *range = sent;
    for (krc_int i = 0, k = 0; slot && i < rows && status == KRC_OK; i++, range->count++)
        if (starts_range(id, i))
            *(range = sent + slot[k++]) = (id_range){(int64_t)id[i], 0, name_on(own_rank(all), i)};
    free(slot);
    if (status != KRC_OK)
        return status;

    route_deliver(r, SENDER, sizeof(id_range));
    range = r->end[RECEIVER].items;
    qsort(range, r->end[RECEIVER].count, sizeof *range, by_first);
    for (size_t k = 1; k < r->end[RECEIVER].count; k++)
        if (range[k - 1].first + range[k - 1].count > range[k].first)
            return KRC_CSR_SAME_ID;
    return KRC_OK;
}

static int beside_range(const void *key, const void *item)
{
    const int64_t *const id = key;
    const id_range *const range = item;
    return (*id >= range->first + range->count) - (*id < range->first);
}

/* Replaces each ID that was asked for by its owner. */
static int answer(const route_end *questions, const route_end *ranges)
{
    int64_t *const asked = questions->items;
    for (int64_t *id = asked; id < asked + questions->count; id++) {
        const id_range *const range =
            bsearch(id, ranges->items, ranges->count, sizeof *range, beside_range);
        if (!range)
            return KRC_CSR_NO_OWNER;
        *id = range->row + (*id - range->first);
    }
    return KRC_OK;
}

int krci_find_owners(const ranks *all, krc_int rows, const double *own_id, size_t ghosts,
                     const double *ghost_id, node_name *owner, int status)
{
    route ranges, questions;
    size_t count = 0;
    krc_int *const slot = array_new(ghosts, sizeof *slot);
    status = send_ranges(&ranges, all, rows, own_id, slot ? status : KRC_KIT_NO_MEMORY);
    for (size_t g = 0; slot && g < ghosts && status == KRC_OK; g++)
        if (is_id(ghost_id[g]))
            slot[count++] = home_of(all, ghost_id[g]);
        else if (ghost_id[g] != 0)
            status = KRC_CSR_BAD_ID;
    status = krci_route_create(&questions, all, count, slot, sizeof *owner, status);
    if (slot && status == KRC_OK) {
        int64_t *const item = questions.end[SENDER].items;
        for (size_t g = 0, k = 0; g < ghosts; g++)
            if (ghost_id[g] != 0)
                item[slot[k++]] = (int64_t)ghost_id[g];
        route_deliver(&questions, SENDER, sizeof *item);
        status = ranks_agree(all, answer(&questions.end[RECEIVER], &ranges.end[RECEIVER]));
        route_deliver(&questions, RECEIVER, sizeof *item);
        for (size_t g = 0, k = 0; g < ghosts; g++)
            owner[g] = ghost_id[g] != 0 ? item[slot[k++]] : NO_NAME;
    }
    free(slot);
    krci_route_free(&ranges);
    krci_route_free(&questions);
    return status;
}
