#include "kit/matrix/own_block.h"

static bool is_outer(const sparse *whole, ptrdiff_t k)
{
    return whole->column[k] - whole->base >= whole->nrows;
}

static void split_pattern(sparse *own, link_ends *ends, int rank, const sparse *whole,
                          const node_name *owner)
{
    const krc_int n = whole->nrows, b = whole->block, base = whole->base;
    own->by_columns = whole->by_columns;
    for (krc_int i = 0, kept = 0; i < n; own->start[++i] = kept)
        for (krc_int k = whole->start[i] - base; k < whole->start[i + 1] - base; k++) {
            const krc_int j = whole->column[k] - base;
            if (j < n)
                own->column[kept++] = j;
            for (krc_int m = 0; j >= n && m < b * b; m++)
                *ends++ = (link_ends){name_on(rank, i * b + m / b), owner[(j - n) * b + m % b]};
        }
}

int own_block_create(sparse *own, border *b, const ranks *all, const sparse *whole,
                     const node_name *owner, int status)
{
    size_t outer = 0;
    *own = (sparse){0};
    for (krc_int k = 0; status == KRC_OK && k < sparse_count(whole); k++)
        outer += is_outer(whole, k);
    const size_t terms = outer * block_area(whole);
    link_ends *const ends = array_new(terms, sizeof *ends);
    if (status == KRC_OK)
        status = ends ? sparse_allocate(own, whole->nrows, whole->nrows, whole->block,
                                        (size_t)sparse_count(whole) - outer)
                      : KRC_KIT_NO_MEMORY;
    if (ends && status == KRC_OK)
        split_pattern(own, ends, own_rank(all), whole, owner);
    status = border_create(b, all, whole->nrows * whole->block, 1, ends, terms, status);
    free(ends);
    return status;
}

SPECIALISED void split_values(scalar *own, const border *outer, sparse whole, krc_int b)
{
    size_t term = 0;
    for (ptrdiff_t k = 0, count = sparse_count(&whole); k < count; k++)
        for (krc_int m = 0; m < b * b; m++)
            if (is_outer(&whole, k))
                border_give(outer, term++, 0, 0,
                            (entry_pair){{sparse_entry(&whole, (krc_int)k, m / b, m % b)}});
            else
                *own++ = whole.value[k * b * b + m];
}

void own_block_fill(const sparse *own, const border *b, const sparse *whole)
{
    if (whole->block == 1)
        split_values(own->value, b, *whole, 1);
    else
        split_values(own->value, b, *whole, whole->block);
}
