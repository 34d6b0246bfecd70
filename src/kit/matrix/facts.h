/* What is known of a matrix's present values. These are plain numbers, and the same on every rank.
 * survey.h finds each group when it is first wanted after an update. */
#ifndef KRC_MATRIX_FACTS_H
#define KRC_MATRIX_FACTS_H

#include <stdbool.h>
#include <stdint.h>

enum fact_group { SHAPE = 1, ROW_SIZES = 2, COLUMN_SIZES = 4, SYMMETRY = 8, SAMPLE = 16 };

enum { WATCHED_ROWS = 12 };

/* Of a few rows: a weighted sum of the entries, in two parts, and the sum of their magnitudes. */
typedef struct watched_rows {
    double re[WATCHED_ROWS], im[WATCHED_ROWS], size[WATCHED_ROWS];
} watched_rows;

typedef struct facts {
    /* Always known. */
    double rows, columns, entries;
    bool is_square;
    bool is_spread; /* over several ranks, so that factors see only each rank's own block */
    bool is_large;  /* a product waits for memory */

    /* From all the rows of a square matrix. */
    double positive, negative; /* entries of the diagonal */
    double largest;            /* size of a row, which is REAL_MAX if one is not finite */
    double spread[2];          /* the largest size of a row over the least, and of a column */
    int64_t jumps;             /* the updates in which some row has become of quite another size */
    watched_rows watched;
    bool is_hermitian;

    /* From a sample of them. */
    int block;         /* the unknowns at a node, given or found */
    bool is_regular;   /* it is stored by diagonals or in blocks */
    bool is_smooth;    /* it is like a differential operator, with no zero on the diagonal */
    bool is_diffusive; /* it is like the convection and diffusion of one quantity */
    bool is_coupled;   /* it is an incompressible flow, whose fields are given or plain */
    bool is_scattered; /* it is large, and its numbering does not sweep the mesh as a front */
    bool is_grid;      /* most rows reach equally far from the diagonal */
    bool has_contrast; /* its coefficients differ by orders of magnitude */
    double layers;     /* of cells across the mesh */
    double surplus;    /* the share of a typical diagonal entry that its row does not balance */
} facts;

/* It is Hermitian and its diagonal has one sign, as those of a definite matrix are. */
static inline bool may_be_definite(const facts *f)
{
    return f->is_square && f->is_hermitian && (f->positive == f->rows || f->negative == f->rows);
}

#endif
