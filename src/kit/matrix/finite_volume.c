/* Matrix handles from the coefficient arrays of finite-volume codes, on a grid or on a list of
 * faces, and the vectors of a grid. */
#include "kernels/traps.h"
#include "kit/matrix/csr.h"
#include "kit/matrix/slips.h"

#include <string.h>

static int set_form(csr *a, krc_int form)
{
    if (!a)
        return KRC_KIT_NO_MEMORY;
    a->neighbour_sign = form == KRC_NEIGHBOURS_RIGHT ? -1 : 1;
    a->is_checked = form == KRC_NEIGHBOURS_UNCHECKED;
    return form < KRC_NEIGHBOURS_RIGHT || form > KRC_NEIGHBOURS_UNCHECKED ? KRC_CSR_BAD_FORM
                                                                          : KRC_OK;
}

/* Looks for slips in the description of the arrays, until values have come that could show them.
 * c is NULL for faces. */
static int check_values(csr *a, const coefficients *c)
{
    bool is_coupled;
    const int status = slips_find(given_rows(a), c ? &a->grid : NULL, c, &is_coupled);
    a->is_checked = status == KRC_OK && is_coupled;
    return status;
}

/* Ends an update. Values that are refused are erased, so that no solve can succeed with them. */
static int accept_values(csr *a, const coefficients *c, bool is_copied)
{
    const int status = a->is_checked ? KRC_OK : check_values(a, c);
    if (status != KRC_OK)
        memset(given_rows(a)->value, 0, sparse_entries(given_rows(a)) * sizeof(scalar));
    for (size_t k = 0; status != KRC_OK && k < a->grid.link_count; k++)
        a->grid.links[k].entry = 0;
    csr_take_values(a, status == KRC_OK && is_copied);
    a->updates++;
    return ranks_agree(a->product.ranks, status);
}

/* Ends a constructor, whose update is not counted. */
static int finish_prepared(csr **out, csr *a, int status)
{
    status = csr_finish(out, a, status);
    if (status != KRC_OK)
        return status;
    a->updates = 0;
    return a->threads > 0 ? KRC_OK : PUBLIC(krc_csr_prepare)(a, 1);
}

int PUBLIC(krc_csr_update_faces)(csr *a, const scalar *diagonal, const scalar *upper,
                                 const scalar *lower)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    const size_t cells = (size_t)a->rows.nrows, faces = (a->given - cells) / 2;
    const bool is_given = (cells == 0 || diagonal) && (faces == 0 || (upper && lower));
    int status = ranks_agree(a->product.ranks, a->source != FROM_FACES ? KRC_CSR_OTHER_UPDATE
                                               : is_given              ? KRC_OK
                                                                       : KRC_NULL_ARGUMENT);
    if (status != KRC_OK)
        return status;

    const traps saved = traps_hold();
    csr_store(a, 0, cells, diagonal, 1);
    csr_store(a, cells, faces, upper, a->neighbour_sign);
    csr_store(a, cells + faces, faces, lower, a->neighbour_sign);
    status = accept_values(a, NULL, false);
    traps_restore(&saved);
    return status;
}

/* The number of cells and ghosts, or a status. Cells that count from 1, given with a base of 0,
 * would look like one ghost beside a first cell that has no faces. */
static krc_int count_columns(krc_int ncells, krc_int nfaces, krc_int base, const krc_int *owner,
                             const krc_int *neighbour)
{
    krc_int columns = ncells;
    bool has_first = false;
    for (krc_int f = 0; f < nfaces; f++) {
        if (owner[f] < base || owner[f] - base >= ncells || neighbour[f] < base ||
            neighbour[f] == KRC_INT_MAX)
            return KRC_CSR_BAD_INDEX;
        columns = neighbour[f] - base < columns ? columns : neighbour[f] - base + 1;
        has_first |= owner[f] == base || neighbour[f] == base;
    }
    return base == 0 && !has_first && columns - 1 == ncells ? KRC_CSR_BAD_INDEX : columns;
}

/* A ghost has no equation. Its LOWER goes to the one entry of an extra row, which is then cut off
 * and so becomes the spare place. */
static int assemble_faces(csr *a, krc_int ncells, krc_int nfaces, const krc_int *owner,
                          const krc_int *neighbour)
{
    const krc_int base = a->base;
    int status = csr_check_shape(ncells, nfaces, 1, base);
    if (status != KRC_OK)
        return status;
    if (nfaces > 0 && (!owner || !neighbour))
        return KRC_NULL_ARGUMENT;
    const krc_int columns = count_columns(ncells, nfaces, base, owner, neighbour);
    if (columns < 0)
        return (int)columns;

    triplets t;
    status = triplets_with_diagonal(&t, ncells, base, 2 * (size_t)nfaces);
    t.nrows += columns > ncells;
    t.ncols = columns;
    for (krc_int f = 0; f < nfaces && status == KRC_OK; f++)
        triplets_append(&t, owner[f], neighbour[f]);
    for (krc_int f = 0; f < nfaces && status == KRC_OK; f++)
        if (neighbour[f] - base < ncells)
            triplets_append(&t, neighbour[f], owner[f]);
        else
            triplets_append(&t, ncells + base, base);
    if (status == KRC_OK)
        status = csr_assemble(a, &t, 1);
    a->rows.nrows = ncells;
    triplets_free(&t);
    return status;
}

int PUBLIC(krc_csr_faces)(csr **a, krc_int ncells, krc_int nfaces, krc_int base,
                          const krc_int *owner, const krc_int *neighbour, krc_int form,
                          const scalar *diagonal, const scalar *upper, const scalar *lower)
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    csr *made = csr_new(FROM_FACES, base);
    int status = set_form(made, form);
    if (status == KRC_OK)
        status = assemble_faces(made, ncells, nfaces, owner, neighbour);
    if (status == KRC_OK)
        status = PUBLIC(krc_csr_update_faces)(made, diagonal, upper, lower);
    return finish_prepared(a, made, status);
}

static int update_stencil(csr *a, int dimensions, const scalar *const given[POINTS])
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    int status = a->source == FROM_STENCIL && a->grid.dimensions == dimensions
                     ? KRC_OK
                     : KRC_CSR_OTHER_UPDATE;
    for (int k = 0; k <= 2 * dimensions && status == KRC_OK; k++)
        status = given[k] || a->rows.nrows == 0 ? KRC_OK : KRC_NULL_ARGUMENT;
    if ((status = ranks_agree(a->product.ranks, status)) != KRC_OK)
        return status;

    const traps saved = traps_hold();
    const coefficients c = stencil_coefficients(&a->grid, given);
    const diagonals *const bands = a->fast.bands.value ? &a->fast.bands : NULL;
    diagonals_unfold(&a->fast.bands);
    const bool is_copied = stencil_fill(&a->grid, &c, a->neighbour_sign, &a->rows, bands);
    status = accept_values(a, &c, is_copied);
    traps_restore(&saved);
    return status;
}

int PUBLIC(krc_csr_update_5point)(csr *a, const scalar *ap, const scalar *ae, const scalar *aw,
                                  const scalar *an, const scalar *as)
{
    return update_stencil(a, 2, (const scalar *[POINTS]){ap, ae, aw, an, as});
}

int PUBLIC(krc_csr_update_7point)(csr *a, const scalar *ap, const scalar *ae, const scalar *aw,
                                  const scalar *an, const scalar *as, const scalar *at,
                                  const scalar *ab)
{
    return update_stencil(a, 3, (const scalar *[POINTS]){ap, ae, aw, an, as, at, ab});
}

/* A stencil knows its diagonals, so the first values can be written straight to them. Only if they
 * do not suit is there a search. */
static void prepare_stencil(csr *a)
{
    const stencil *const s = &a->grid;
    stencil_diagonals(&a->fast.bands, s);
    a->fast.bands.is_partial = s->is_periodic[0] || s->is_periodic[1] || s->is_periodic[2];
    a->threads = s->cells[0] > 2 && prepared_take_bands(&a->fast, &a->rows);
}

static int create_stencil(csr **a, const krc_grid *grid, int dimensions, krc_int form, krc_int ring,
                          const scalar *const given[POINTS])
{
    if (!a)
        return KRC_NULL_ARGUMENT;
    *a = NULL;
    csr *made = csr_new(FROM_STENCIL, 1);
    int status = grid ? set_form(made, form) : KRC_NULL_ARGUMENT;
    if (status == KRC_OK)
        status = stencil_create(&made->grid, grid, dimensions, ring);
    if (status == KRC_OK)
        status = stencil_pattern(&made->rows, &made->grid);
    if (status == KRC_OK) {
        prepare_stencil(made);
        status = update_stencil(made, dimensions, given);
    }
    return finish_prepared(a, made, status);
}

int PUBLIC(krc_csr_5point)(csr **a, const krc_grid *grid, krc_int form, krc_int ring,
                           const scalar *ap, const scalar *ae, const scalar *aw, const scalar *an,
                           const scalar *as)
{
    return create_stencil(a, grid, 2, form, ring, (const scalar *[POINTS]){ap, ae, aw, an, as});
}

int PUBLIC(krc_csr_7point)(csr **a, const krc_grid *grid, krc_int form, krc_int ring,
                           const scalar *ap, const scalar *ae, const scalar *aw, const scalar *an,
                           const scalar *as, const scalar *at, const scalar *ab)
{
    return create_stencil(a, grid, 3, form, ring,
                          (const scalar *[POINTS]){ap, ae, aw, an, as, at, ab});
}

static int copy_unknowns(const csr *a, const scalar *from, scalar *to, bool gathers)
{
    if (!a)
        return KRC_KIT_BAD_HANDLE;
    if (!from || !to)
        return a->rows.nrows > 0 ? KRC_NULL_ARGUMENT : KRC_OK;
    if (a->source != FROM_STENCIL)
        memmove(to, from, csr_nrows(a) * sizeof *to);
    else if (gathers)
        stencil_gather(&a->grid, from, to);
    else
        stencil_scatter(&a->grid, from, to);
    return KRC_OK;
}

int PUBLIC(krc_csr_gather)(const csr *a, const scalar *array, scalar *vector)
{
    return copy_unknowns(a, array, vector, true);
}

int PUBLIC(krc_csr_scatter)(const csr *a, const scalar *vector, scalar *array)
{
    return copy_unknowns(a, vector, array, false);
}

int PUBLIC(krc_csr_gather_rhs)(const csr *a, const scalar *b, const scalar *x, scalar *vector)
{
    const int status = copy_unknowns(a, b, vector, true);
    if (status != KRC_OK || !a->grid.has_boundary_values)
        return status;
    if (!x)
        return KRC_NULL_ARGUMENT;
    const traps saved = traps_hold();
    stencil_add_boundary(&a->grid, x, vector);
    traps_restore(&saved);
    return KRC_OK;
}
