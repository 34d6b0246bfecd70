/* What each unknown of a coupled system is, and which cell it belongs to. */
#ifndef KRC_MATRIX_FIELDS_H
#define KRC_MATRIX_FIELDS_H

#include "kit/matrix/csr.h"
#include "kit/matrix/entries.h"

#include "kit/matrix/fields.names"

/* The most unknowns of a cell, and the last field. */
enum { LARGEST_CELL = 64, LAST_FIELD = KRC_SCALAR + LARGEST_CELL - 1 };

enum { VELOCITIES = 1, PRESSURES = 2, SCALARS = 4, OF_A_FLOW = VELOCITIES | PRESSURES };

/* It is one allocation. */
typedef struct fields {
    krc_int cells;
    unsigned kinds; /* of field that this rank has. If none, the arrays may hold anything */
    uint8_t *field; /* of each unknown: a krc_field */
    krc_int cell[]; /* of each unknown: from 0 */
} fields;

static inline bool is_velocity(int field)
{
    return field < KRC_PRESSURE;
}

/* Whether an equation only fixes its unknown, perhaps by a penalty. */
static inline bool is_fixed(const row_summary *r)
{
    return r->links <= 1e-14 * magnitude((scalar)r->centre);
}

/* With no cells yet. NULL for want of memory. */
static inline fields *fields_new(krc_int n)
{
    fields *f = array_new(sizeof *f + (size_t)n * (sizeof *f->cell + sizeof *f->field), 1);
    if (f)
        *f = (fields){.field = (uint8_t *)(f->cell + n)};
    return f;
}

/* plain_fields.c: those that the values of a square matrix show. It gives NULL at once, and without
 * allocating, unless a sample of rows looks like a flow. */
fields *fields_find(const sparse *a);

/* Whether A is known to be that of an incompressible flow. This and the next three are collective.
 * A rank without unknowns need not have fields. */
bool is_flow(const csr *a);

/* The field of each ghost of the border, as a number. It holds until the next product. */
static inline const wide *ghost_fields(const csr *a)
{
    for (krc_int m = 0; m < a->border.nodes; m++)
        a->border.x[m] = a->fields->field[a->border.node[m]];
    return border_exchange(&a->border);
}

/* Gives either of two matrices with the same unknowns the flow's fields of the other, if it has
 * none. */
int fields_share(csr *a, csr *b);

/* Whether the momentum equations of a flow feel no constant in the pressure, to that share. */
bool pressure_has_no_level(const csr *a, double accuracy);

/* Whether unknown i is a pressure whose equation does more than fix it, as in a solid cell. */
bool is_free_pressure(const csr *a, krc_int i);

#endif
