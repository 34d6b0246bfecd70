/* The matrix of a coupled level: a block for each cell and each of its nearest neighbours. */
#ifndef KRC_MULTIGRID_COUPLED_COMPACT_H
#define KRC_MULTIGRID_COUPLED_COMPACT_H

#include "kit/matrix/rows.h"

#include "kit/precond/multigrid/coupled/compact.names"

enum { NONE = -1 };

/* A block has the velocities, then the pressure, and then the scalars. */
typedef struct compact {
    sparse rows;      /* tidy, with a symmetric pattern and all of the diagonal */
    int pressure;     /* its slot, and so the number of velocities */
    krc_int *centre;  /* of each row: the number of its diagonal block */
    krc_int *mirror;  /* of each block (i, j): the number of (j, i) */
    scalar *strength; /* of each link: the sum of the values of its pairs */
    uint64_t *active; /* of each cell: a bit for each slot that is coupled. The others hold zeros */
} compact;

static inline scalar *block_of(const sparse *a, krc_int k)
{
    return a->value + (size_t)k * block_area(a);
}

/* Where a block links a field with itself. */
static inline size_t diagonal_place(const compact *w, krc_int slot)
{
    return (size_t)slot * ((size_t)w->rows.block + 1);
}

static inline bool is_active(const compact *w, krc_int cell, int slot)
{
    return w->active[cell] >> slot & 1;
}

/* An array of scalars or of narrow ones, with the zeros that a kernel may read past its end. */
static inline void *values_new(size_t count, bool is_narrow)
{
    return array_zeroed(count + LONGEST_PACK, is_narrow ? sizeof(narrow) : sizeof(scalar));
}

static inline void store_values(void *to, bool is_narrow, size_t first, const scalar *from,
                                size_t count)
{
    for (size_t k = 0; k < count && is_narrow; k++)
        ((narrow *)to)[first + k] = (narrow)from[k];
    for (size_t k = 0; k < count && !is_narrow; k++)
        ((scalar *)to)[first + k] = from[k];
}

/* Room for the values of a pattern, whose pages are untouched. */
static inline int renew_values(sparse *a)
{
    free(a->value);
    a->value = array_new(sparse_entries(a), sizeof *a->value);
    return a->value ? KRC_OK : KRC_KIT_NO_MEMORY;
}

/* Takes the pattern from symmetric pairs of cells, and has no values yet. If place is given, pair k
 * is block place[k]. No slot is active. It is safe to free after a failure. */
int compact_create(compact *w, const triplets *pairs, krc_int block, int pressure, size_t *place);

void compact_free(compact *w);

/* Changes the diffusion on each link of each field but the pressure, so that neither entry is
 * positive. As far as that allows, it takes this share of the symmetric part from each link whose
 * strength is not negative. A negative share adds to all links. */
void compact_upwind(compact *w, real share);

/* Adds that share of the Laplacian L = −D diag(F)⁻¹G to the pressure block of [F G; D C]. */
void compact_add_laplacian(compact *w, real share);

/* coarse = PᵀW P for a piecewise constant P, from so many rows, where block k goes to block
 * place[k]. */
void compact_restrict(compact *coarse, const compact *w, krc_int rows, const size_t *place);

#endif
