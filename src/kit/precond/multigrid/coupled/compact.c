#include "kit/precond/multigrid/coupled/compact.h"

#include <string.h>

int compact_create(compact *w, const triplets *pairs, krc_int block, int pressure, size_t *place)
{
    sparse *const a = &w->rows;
    *w = (compact){.pressure = pressure};
    const int status = sparse_assemble(a, pairs, 1, place);
    if (status != KRC_OK)
        return status;
    w->strength = a->value;
    a->value = NULL;
    a->block = block;
    w->centre = array_new((size_t)a->nrows, sizeof *w->centre);
    w->mirror = array_new((size_t)sparse_count(a), sizeof *w->mirror);
    w->active = array_zeroed((size_t)a->nrows, sizeof *w->active);
    if (!w->centre || !w->mirror || !w->active)
        return KRC_KIT_NO_MEMORY;

    /* The rows before i have taken the blocks to the left of its centre, one by one. */
    memcpy(w->centre, a->start, (size_t)a->nrows * sizeof *w->centre);
    for (krc_int i = 0; i < a->nrows; i++)
        for (krc_int k = w->centre[i]; k < a->start[i + 1]; k++) {
            w->mirror[k] = a->column[k] == i ? k : w->centre[a->column[k]]++;
            w->mirror[w->mirror[k]] = k;
        }
    return KRC_OK;
}

void compact_free(compact *w)
{
    sparse_free(&w->rows);
    free(w->strength);
    free(w->centre);
    free(w->mirror);
    free(w->active);
}

void compact_upwind(compact *w, real share)
{
    const sparse *const a = &w->rows;
    const krc_int b = a->block;
    for (krc_int i = 0; i < a->nrows; i++)
        for (krc_int k = w->centre[i] + 1; k < a->start[i + 1]; k++) {
            scalar *const out = block_of(a, k), *const back = block_of(a, w->mirror[k]);
            scalar *const here = block_of(a, w->centre[i]);
            scalar *const there = block_of(a, w->centre[a->column[k]]);
            const bool is_along = real_part(w->strength[k] + w->strength[w->mirror[k]]) >= 0;
            const real taken = is_along || share < 0 ? share : 0;
            for (krc_int s = 0, e = 0; s < b; s++, e += b + 1) {
                const double x = real_part(out[e]), y = real_part(back[e]);
                const real added =
                    s == w->pressure ? 0 : (real)larger(larger(x, y), taken * (x + y) / 2);
                out[e] -= added;
                back[e] -= added;
                here[e] += added;
                there[e] += added;
            }
        }
}

/* The diagonal entry of a velocity. Newton's terms may not make it less than its links. */
static scalar centre_coefficient(const compact *w, krc_int cell, krc_int slot)
{
    const sparse *const a = &w->rows;
    const size_t e = diagonal_place(w, slot);
    const scalar centre = block_of(a, w->centre[cell])[e];
    double links = 0;
    for (krc_int k = a->start[cell]; k < a->start[cell + 1]; k++)
        links += k == w->centre[cell] ? 0 : magnitude(block_of(a, k)[e]);
    return centre + (real)larger(links - real_part(centre), 0);
}

/* A velocity links the cells whose pressures drive it. */
static void add_links_of(compact *w, krc_int cell, krc_int slot, real share)
{
    const sparse *const a = &w->rows;
    const krc_int b = a->block, p = w->pressure, first = a->start[cell], end = a->start[cell + 1];
    const scalar centre = centre_coefficient(w, cell, slot);
    for (krc_int k = first; k < end && centre != 0; k++) {
        const scalar d = block_of(a, w->mirror[k])[p * b + slot];
        const krc_int i = a->column[k];
        for (krc_int m = first, at = a->start[i]; m < end && d != 0; m++) {
            while (at + 1 < a->start[i + 1] && a->column[at] < a->column[m])
                at++;
            if (a->column[at] == a->column[m])
                block_of(a, at)[p * b + p] -= share * d / centre * block_of(a, m)[slot * b + p];
        }
    }
}

void compact_add_laplacian(compact *w, real share)
{
    for (krc_int cell = 0; cell < w->rows.nrows; cell++)
        for (krc_int slot = 0; slot < w->pressure; slot++)
            add_links_of(w, cell, slot, share);
}

void compact_restrict(compact *coarse, const compact *w, krc_int rows, const size_t *place)
{
    const size_t area = block_area(&w->rows);
    memset(coarse->rows.value, 0, sparse_entries(&coarse->rows) * sizeof(scalar));
    for (krc_int k = 0; k < w->rows.start[rows]; k++) {
        scalar *const sum = coarse->rows.value + place[k] * area;
        const scalar *const term = block_of(&w->rows, k);
        for (size_t e = 0; e < area; e++)
            sum[e] += term[e];
    }
}
