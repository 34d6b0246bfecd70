/* Makes the ghosts of a matrix stand for unknowns: its own, or those of other ranks. The joined
 * matrix is built beside the old one, which it replaces only when no rank can fail any more. */
#include "kit/matrix/join.h"

#include "kernels/traps.h"
#include "kit/matrix/csr.h"
#include "kit/matrix/own_block.h"
#include "kit/ranks/owners.h"

/* The ghosts of a grid are numbered as its links, and the others as their columns. */
static size_t count_ghosts(const csr *a)
{
    return a->source == FROM_STENCIL ? a->grid.link_count : (size_t)(csr_ncols(a) - csr_nrows(a));
}

static int find_owners(const csr *a, const ranks *all, const double *id, node_name *owner)
{
    const krc_int n = csr_nrows(a);
    const size_t ghosts = count_ghosts(a);
    const bool is_grid = a->source == FROM_STENCIL;
    double *const listed = array_new(is_grid ? (size_t)n + ghosts : 0, sizeof *listed);
    if (listed && is_grid)
        stencil_list_ids(&a->grid, id, listed, listed + n);
    id = is_grid || !id ? listed : id;
    const int status = krci_find_owners(all, n, id, ghosts, id ? id + n : NULL, owner,
                                        listed && owner ? KRC_OK : KRC_KIT_NO_MEMORY);
    free(listed);
    return status;
}

/* Replaces a column, of scalars or of blocks, by the one that it stands for on this rank. */
static int follow_ghost(const sparse *a, int rank, const node_name *owner, krc_int *column)
{
    const krc_int b = a->block, ghost = *column - a->base - a->nrows;
    if (ghost < 0)
        return KRC_OK;
    owner += (size_t)ghost * b;
    for (krc_int c = 0; c < b; c++)
        if (owner[c] == NO_NAME || owner[c] != owner[0] + c || index_in(owner[c]) % b != c)
            return owner[c] == NO_NAME ? KRC_CSR_NO_ID : KRC_CSR_BAD_ID;
    if (rank_in(owner[0]) == rank)
        *column = index_in(owner[0]) / b + a->base;
    return KRC_OK;
}

/* The same rows and values with new columns, which are to be freed in any case. */
static int renumber(sparse *joined, const sparse *a, const ranks *all, const node_name *owner)
{
    *joined = *a;
    joined->ncols = all ? a->ncols : a->nrows;
    joined->column = array_new((size_t)sparse_count(a), sizeof *joined->column);
    int status = joined->column ? KRC_OK : KRC_KIT_NO_MEMORY;
    for (krc_int k = 0; k < sparse_count(a) && status == KRC_OK; k++) {
        joined->column[k] = a->column[k];
        status = follow_ghost(a, own_rank(all), owner, &joined->column[k]);
    }
    return status;
}

/* The kit's own rows are tidy, so they are assembled again, and the given values follow them. */
static int reassemble(csr *joined, const csr *a, const sparse *renumbered)
{
    triplets t;
    int status = triplets_of(&t, renumbered, 1);
    size_t *const moved = array_new(t.count + 1, sizeof *moved);
    joined->place = array_new(a->given, sizeof *joined->place);
    if (status == KRC_OK)
        status = moved && joined->place ? sparse_assemble(&joined->rows, &t, a->rows.block, moved)
                                        : KRC_KIT_NO_MEMORY;
    if (status == KRC_OK) {
        moved[t.count] = sparse_entries(&joined->rows); /* the spare place */
        for (size_t k = 0; k < a->given; k++)
            joined->place[k] = moved[a->place[k]];
    }
    triplets_free(&t);
    free(moved);
    return status;
}

/* Wrapped rows may be unsorted and have duplicates, so they go on reading the caller's values. */
static int join_columns(csr *joined, const csr *a, const ranks *all, const node_name *owner)
{
    sparse renumbered;
    int status = renumber(&renumbered, &a->rows, all, owner);
    if (a->source == FROM_ROWS) {
        joined->rows = renumbered;
    } else {
        status = status == KRC_OK ? reassemble(joined, a, &renumbered) : status;
        free(renumbered.column);
    }
    if (!all)
        return status;
    sparse own;
    status = own_block_create(&own, &joined->border, all, &joined->rows, owner, status);
    if (own.start) {
        joined->whole = joined->rows;
        joined->rows = own;
    }
    return status;
}

/* A grid that has cells, and no ghost, has not had its IDs exchanged; unless it has all the cells.
 */
static int check_ghosts(const csr *a, const ranks *all, const node_name *owner, bool needs_ghost)
{
    const double own = (double)csr_nrows(a);
    const bool is_part = ranks_sum(all, own) > own;
    bool has_ghost = a->source != FROM_STENCIL || own == 0 || !(is_part || needs_ghost);
    for (size_t k = 0; k < count_ghosts(a) && !has_ghost; k++)
        has_ghost = owner[k] != NO_NAME;
    return ranks_agree(all, has_ghost ? KRC_OK : KRC_CSR_NO_ID);
}

static void replace(csr *a, const csr *joined, const ranks *all)
{
    csr_free_entries(a);
    prepared_free(&a->fast);
    *a = *joined;
    a->fast = (prepared){0};
    a->is_wrapped = on_some_rank(ranks_hold(all), a->is_wrapped);
    a->threads = all && a->threads == 0 ? 1 : a->threads;
    csr_note_pattern(a);
    csr_take_values(a, true);
    if (a->threads > 0)
        prepared_choose(&a->fast, &a->rows, a->threads);
}

static int join(csr *a, const ranks *all, const double *id, bool needs_ghost)
{
    csr joined = *a;
    joined.rows = (sparse){0};
    joined.place = NULL;
    joined.grid.links = NULL;
    joined.is_joined = true;
    node_name *const owner = array_new(count_ghosts(a), sizeof *owner);
    int status = find_owners(a, all, id, owner);
    if (owner && status == KRC_OK)
        status = check_ghosts(a, all, owner, needs_ghost);
    if (owner && status == KRC_OK && a->source == FROM_STENCIL)
        status = stencil_join(&joined.grid, &joined.rows, &joined.border, &a->grid, &a->rows, all,
                              owner);
    else if (owner && status == KRC_OK)
        status = join_columns(&joined, a, all, owner);
    free(owner);
    if (status == KRC_OK)
        replace(a, &joined, all);
    else
        csr_free_entries(&joined);
    return status;
}

static int check_arguments(const csr *a, int64_t length, const double *id)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    if (a->is_joined)
        return KRC_CSR_JOINED;
    if (csr_ncols(a) < csr_nrows(a))
        return KRC_PC_NOT_SQUARE;
    if ((double)csr_nrows(a) > UINT32_MAX)
        return KRC_KIT_TOO_LARGE;
    const int64_t needed = a->source == FROM_STENCIL ? a->grid.length : csr_ncols(a);
    return length < needed ? KRC_CSR_BAD_LENGTH : !id && length > 0 ? KRC_NULL_ARGUMENT : KRC_OK;
}

int PUBLIC(krc_private_join)(csr *a, const ranks *all, int64_t length, const double *id,
                             bool needs_ghost)
{
    const traps saved = traps_hold();
    int status = ranks_agree_on(all, check_arguments(a, length, id), 2 * IS_COMPLEX + IS_SINGLE);
    if (a && status == KRC_OK)
        status = join(a, all, id, needs_ghost);
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_csr_join)(csr *a, int64_t length, const double *id)
{
    return PUBLIC(krc_private_join)(a, NULL, length, id, true);
}
