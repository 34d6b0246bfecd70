#include "gradient/pattern.h"

#include "kernels/memory.h"

#include <string.h>

enum { UNCOLOURED = -1, COLOURS_IN_A_WORD = 64 };

bool krci_pattern_create(pattern *p, size_t rows, size_t columns, size_t entries)
{
    *p = (pattern){rows, columns, array_zeroed(columns + 1, sizeof *p->start),
                   array_new(entries, sizeof *p->row)};
    return p->start && p->row;
}

/* Gives the number of entries, and writes them unless p is NULL. */
static size_t merge(pattern *p, const pattern *a, const pattern *b)
{
    size_t count = 0;
    for (size_t j = 0, e = 0, f = 0; j < a->columns; j++) {
        for (; e < a->start[j + 1] || f < b->start[j + 1]; count++) {
            const krc_int in_a = e < a->start[j + 1] ? a->row[e] : KRC_INT_MAX;
            const krc_int in_b = f < b->start[j + 1] ? b->row[f] : KRC_INT_MAX;
            e += in_a <= in_b;
            f += in_b <= in_a;
            if (p)
                p->row[count] = in_a < in_b ? in_a : in_b;
        }
        if (p)
            p->start[j + 1] = count;
    }
    return count;
}

bool krci_pattern_union(pattern *p, const pattern *a, const pattern *b)
{
    if (!krci_pattern_create(p, a->rows, a->columns, merge(NULL, a, b)))
        return false;
    merge(p, a, b);
    return true;
}

void krci_pattern_free(pattern *p)
{
    free(p->start);
    free(p->row);
    *p = (pattern){0};
}

void krci_colouring_free(colouring *c)
{
    free(c->start);
    free(c->member);
    *c = (colouring){0};
}

/* Hands out the next colours, up to a word of them. A row's word in used has a bit for each that it
 * holds, so a pass costs no more than a product. Gives the number of columns that got none. */
static size_t colour_some(colouring *c, const pattern *p, size_t allowed, krc_int *colour,
                          uint64_t *used)
{
    const size_t first = c->count;
    const uint64_t barred = allowed < COLOURS_IN_A_WORD ? UINT64_MAX << allowed : 0;
    size_t left = 0;
    memset(used, 0, p->rows * sizeof *used);
    for (size_t j = 0; j < p->columns; j++) {
        uint64_t taken = colour[j] == UNCOLOURED ? barred : UINT64_MAX;
        for (size_t e = p->start[j]; e < p->start[j + 1] && taken != UINT64_MAX; e++)
            taken |= used[p->row[e]];
        if (taken == UINT64_MAX) {
            left += colour[j] == UNCOLOURED;
            continue;
        }
        size_t bit = 0;
        while (taken >> bit & 1)
            bit++;
        for (size_t e = p->start[j]; e < p->start[j + 1]; e++)
            used[p->row[e]] |= (uint64_t)1 << bit;
        colour[j] = (krc_int)(first + bit);
        c->count = first + bit < c->count ? c->count : first + bit + 1;
    }
    return left;
}

static bool list_members(colouring *c, const krc_int *colour, size_t columns)
{
    c->start = array_zeroed(c->count + 2, sizeof *c->start);
    c->member = array_new(columns, sizeof *c->member);
    if (!c->start || !c->member)
        return false;
    for (size_t j = 0; j < columns; j++)
        c->start[colour[j] + 2]++;
    for (size_t k = 0; k < c->count; k++)
        c->start[k + 2] += c->start[k + 1];
    for (size_t j = 0; j < columns; j++)
        c->member[c->start[colour[j] + 1]++] = (krc_int)j;
    return true;
}

bool krci_colour_columns(colouring *c, const pattern *p, size_t most, uint64_t *random)
{
    krci_colouring_free(c);
    krc_int *const colour = array_new(p->columns, sizeof *colour);
    uint64_t *const used = array_new(p->rows, sizeof *used);
    bool has_memory = colour && used;
    if (has_memory) {
        size_t left = p->columns;
        for (size_t j = 0; j < p->columns; j++)
            colour[j] = UNCOLOURED;
        while (left > 0 && c->count < most)
            left = colour_some(c, p, most - c->count, colour, used);
        c->is_proper = left == 0;
        for (size_t j = 0; j < p->columns; j++)
            if (colour[j] == UNCOLOURED)
                colour[j] = (krc_int)(random_fraction(random) * (double)c->count);
        has_memory = list_members(c, colour, p->columns);
    }
    free(colour);
    free(used);
    return has_memory;
}
