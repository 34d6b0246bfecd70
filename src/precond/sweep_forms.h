/* The ways in which finished factors are stored. sweep.c takes the first that suits. */
#ifndef KRC_PRECOND_SWEEP_FORMS_H
#define KRC_PRECOND_SWEEP_FORMS_H

#include "kernels/inline.h"
#include "precond/sweep.h"
#include "sparse/diagonals.h"

#include <string.h>

#include "precond/sweep_forms.names"

/* Two solves that pass over the rows together. One is left out if its output is NULL, and an input
 * may be its own output.
 *
 *               y                   w
 *   forward     (I + L)⁻¹x          D⁻ᴴ(I + U)⁻ᴴu
 *   backward    (I + U)⁻¹D⁻¹x       (I + L)⁻ᴴu
 *
 * If the other direction goes with it, a form may apply D⁻ᴴ in either. */
typedef struct solves {
    const scalar *x, *u;
    scalar *y, *w;
    bool both_directions;
} solves;

struct sweep {
    void (*run)(const sweep *s, bool forward, solves job);
    ldu f; /* a form frees what it does not need of L and U */
    krc_int n, block;
    bool is_narrow;     /* the values of L and U */
    diagonals bands[2]; /* L and U */
    scalar *mirror;     /* (D U)ᴴ, on the pattern of L */
};

/* Each sets s->run. The first two say whether they can store s->f. */
bool sweep_by_diagonals(sweep *s);
bool sweep_mirrored(sweep *s);
void sweep_by_rows(sweep *s);
void sweep_by_blocks(sweep *s);

/* For a solve that scatters, and so starts from its output. */
static inline void start_from(const sweep *s, const scalar *in, scalar *out)
{
    if (out && in != out)
        memcpy(out, in, (size_t)s->n * s->block * sizeof *out);
}

/* Calls rows(s, job, has_y, has_w) with constants, so that its loops test nothing. */
#define WITH_LANES(rows, s, job)                                                                   \
    (!(job).w   ? rows(s, job, true, false)                                                        \
     : !(job).y ? rows(s, job, false, true)                                                        \
                : rows(s, job, true, true))

#endif
