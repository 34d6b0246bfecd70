/* What stands behind a matrix handle. */
#ifndef KRC_MATRIX_CSR_H
#define KRC_MATRIX_CSR_H

#include "kit/matrix/border.h"
#include "kit/matrix/entries.h"
#include "kit/matrix/facts.h"
#include "kit/matrix/prepared.h"
#include "kit/matrix/stencil.h"

#include "kit/matrix/csr.names"

/* The form in which the caller gives the values. */
typedef enum { FROM_ROWS, FROM_TRIPLETS, FROM_MSR, FROM_FACES, FROM_STENCIL } csr_source;

/* What survey.c keeps. */
typedef struct survey {
    facts found;
    unsigned groups; /* of facts that hold for the present values */
    real *size[2];   /* the sum of the magnitudes in each row, and in each column */
} survey;

/* An update keeps rows, border and fast current, and moves none of the arrays that the kit
 * allocated. On several ranks, rows is this rank's own square block. */
typedef struct PUBLIC(krc_csr) {
    sparse rows; /* the caller's arrays with FROM_ROWS, else the kit's */
    border border;
    sparse whole; /* on several ranks, unless it is a stencil: the rows with their ghost columns */
    prepared fast;
    linear_operator product;
    survey known;
    krc_int threads;  /* 0 until the matrix is prepared */
    krc_int base;     /* the caller's, for reporting a row */
    uint64_t pattern; /* a hash of the pattern */
    int64_t updates;  /* by the caller */
    int64_t version;  /* rises whenever the values may have changed */

    struct fields *fields; /* of a coupled system, or NULL: see fields.h */

    csr_source source;
    size_t *place;       /* where each value of triplets, MSR or faces goes in rows */
    size_t given;        /* the number of those values */
    stencil grid;        /* FROM_STENCIL */
    real neighbour_sign; /* faces and stencils: an entry is this times the caller's coefficient */
    bool is_checked;     /* their coefficients need no further check for slips */
    bool is_wrapped;     /* on some rank, whose caller may change the values in place */
    bool is_joined; /* its ghosts stand for unknowns; wrapped rows then have the kit's columns */
} csr;

/* Whether a handle can be used. Faces that lead to ghosts make no matrix until they are joined. */
static inline int csr_status(const csr *a)
{
    return !a                                                         ? KRC_KIT_BAD_HANDLE
           : a->source == FROM_FACES && a->rows.ncols > a->rows.nrows ? KRC_CSR_NOT_JOINED
                                                                      : KRC_OK;
}

/* The dimensions in scalars. */
static inline krc_int csr_nrows(const csr *a)
{
    return a->rows.nrows * a->rows.block;
}

static inline krc_int csr_ncols(const csr *a)
{
    return a->rows.ncols * a->rows.block;
}

static inline size_t csr_entries(const csr *a)
{
    return sparse_entries(&a->rows) + outer_count(&a->border);
}

/* Row i with its outer links. Its reach is that within the own block. */
static inline row_summary summarise_equation(const csr *a, krc_int i)
{
    row_summary r = summarise_row(&a->rows, i);
    for (krc_int k = first_outer(&a->border, i); k < first_outer(&a->border, i + 1); k++) {
        const wide entry = a->border.v.link[k].of[PRIMAL];
        r.sum += entry;
        r.links += wide_magnitude(entry);
        r.largest_link = larger(r.largest_link, wide_magnitude(entry));
    }
    return r;
}

/* Where the caller's values go. */
static inline sparse *given_rows(csr *a)
{
    return a->whole.start ? &a->whole : &a->rows;
}

static inline void csr_forget_values(csr *a)
{
    a->known.groups = 0;
    a->version++;
}

/* Ends every update, and is collective. is_copied tells that a->fast has the new values. */
void csr_take_values(csr *a, bool is_copied);

/* The caller may have changed wrapped arrays in place. This brings the kit's copy up to date. */
void csr_read_again(csr *a);

/* Frees all that a join replaces. */
void csr_free_entries(csr *a);

/* Whether all ranks have only finite values. */
bool csr_is_finite(const csr *a);

/* The steps of a constructor. csr_new gives NULL for want of memory. */
int csr_check_shape(krc_int nrows, krc_int ncols, krc_int block, krc_int base);
csr *csr_new(csr_source source, krc_int base);

/* Checks the triplets, and makes a->rows and a->place from them. */
int csr_assemble(csr *a, const triplets *t, krc_int block);

/* Brings the hash and the operator up to date with a->rows. False if a column is out of range. */
bool csr_note_pattern(csr *a);

/* The last step. If status is KRC_OK and the columns are valid, *out = a; else it frees a. */
int csr_finish(csr **out, csr *a, int status);

/* Stores factor times count of the given values, from number first. An update stores them all, in
 * their order. One that belongs to no entry has the spare place after the last. */
void csr_store(csr *a, size_t first, size_t count, const scalar *value, real factor);

#endif
