/* Cuts a matrix that every rank knows whole into parts, in the forms that flow codes have. */
#ifndef KRC_TESTS_MPI_PARTS_H
#define KRC_TESTS_MPI_PARTS_H

#include "kernels/scalar.h"

#include <krc/mpi.h>

/* Rows that count from 0. A node has `block` adjacent unknowns. The nodes are the cells of a box,
 * with x fastest; or if cells[0] is 0, in no order that is known. */
typedef struct whole_matrix {
    krc_int n, block;
    krc_int *start, *column;
    scalar *value;
    int cells[3];
    bool is_periodic[3];
    const krc_int *field, *cell; /* of a flow, whose block is 1; or NULL. Cells count from 1 */
} whole_matrix;

typedef enum {
    BOXES,     /* as near to cubes as may be */
    UNEVEN,    /* slabs that grow with the rank; from three ranks on, the first has none */
    SCATTERED, /* patches of five cells across, dealt at random */
    PARTITIONS
} partition;

/* The rank of each node, to be freed. */
int *owners_of(const whole_matrix *w, partition how, int ranks);

/* Faces need a symmetric pattern, and a grid needs boxes and a stencil. */
typedef enum { AS_ROWS, AS_BLOCKS, AS_TRIPLETS, AS_FACES, AS_GRID, FORMS } part_form;

/* A *place* is an entry of the rank's arrays: an own unknown, a ghost, or the ring of a grid. */
typedef struct part {
    PUBLIC(krc_csr) * a;
    part_form form;
    krc_int own;
    size_t places;
    krc_int *row; /* of the whole matrix, for each place; −1 at a wall */
    bool *is_own;
    double *id;

    krc_grid grid;
    size_t count;
    krc_int *start, *index[2];
    krc_int *source; /* each value's entry of the whole matrix, or −1 */
    scalar *value;
} part;

/* Lays out the arrays, and part_build makes the matrix from them. It is not yet joined. */
part part_of(const whole_matrix *w, const int *owner, int rank, part_form form);
int part_build(part *p, const whole_matrix *w);

int part_update(part *p, const whole_matrix *w);
void part_free(part *p);

/* The own entries of a whole vector, in a new array with zeros in the other places; and the
 * reverse.
 */
scalar *part_take(const part *p, const scalar *whole);
void part_collect(const part *p, const scalar *own, krc_int n, scalar *whole, MPI_Comm comm);

/* Zeroed. It ends the program for want of memory. */
void *zeros(size_t count, size_t size);

#endif
