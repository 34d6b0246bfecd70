/* The entries of A and c by central differences, a colour at a time: Curtis, Powell and Reid, "On
 * the estimation of sparse Jacobian matrices". */
#include "gradient/gradient.h"
#include "kernels/memory.h"

/* As shares of a row's change over one step. Rounding makes it misfit by about 1e-8, and a smooth
 * row bends by about 1e-7. */
static const double FITS = 1e-6, ROUGH = 3e-5;

void krci_jacobian_forget(jacobian *a)
{
    krci_pattern_free(&a->entries);
    krci_colouring_free(&a->colours);
    free(a->value);
    a->value = NULL;
    a->is_complete = false;
}

flow krci_add_entries(gradient *s, const pattern *found)
{
    jacobian *const a = &s->a;
    pattern both;
    const bool has_memory = krci_pattern_union(&both, found, a->value ? &a->entries : found);
    krci_jacobian_forget(a);
    a->entries = both;
    a->value = has_memory ? array_new(both.start[s->is.n], sizeof *a->value) : NULL;
    if (!a->value || !krci_colour_columns(&a->colours, &a->entries, SIZE_MAX, &s->random)) {
        krci_jacobian_forget(a);
        return krci_fail(s, KRC_KIT_NO_MEMORY);
    }
    for (size_t j = 0; j < s->is.n; j++)
        if (!is_equation(s, j, both.start[j])) {
            krci_jacobian_forget(a);
            return krci_fail_at_variable(s, KRC_NO_EQUATION, j);
        }
    return PROCEED;
}

static void move_colour(gradient *s)
{
    const colouring *const c = &s->a.colours;
    for (size_t m = c->start[s->a.colour]; m < c->start[s->a.colour + 1]; m++)
        set_move(s, (size_t)c->member[m], s->a.step * s->scale.of_variable[c->member[m]]);
}

/* A row that lies on a switch, or has crossed one, has a large second difference. */
static void note_bend(gradient *s, size_t i)
{
    const evaluations *const f = &s->f;
    const double bend = fabs((f->up[i] - f->base[i]) + (f->down[i] - f->base[i])) / 2;
    s->a.roughness[i] = bend > s->a.roughness[i] ? bend : s->a.roughness[i];
}

static void store_colour(gradient *s)
{
    jacobian *const a = &s->a;
    for (size_t m = a->colours.start[a->colour]; m < a->colours.start[a->colour + 1]; m++) {
        const krc_int j = a->colours.member[m];
        for (size_t e = a->entries.start[j]; e < a->entries.start[j + 1]; e++) {
            const krc_int i = a->entries.row[e];
            a->value[e] = (s->f.up[i] - s->f.down[i]) / (2 * s->f.move[j]);
            note_bend(s, (size_t)i);
        }
    }
}

/* Compares A v with the difference along the move v. A row that misfits although it does not bend
 * lacks an entry. */
static void compare_rows(gradient *s)
{
    jacobian *const a = &s->a;
    const evaluations *const f = &s->f;
    double *const product = memset(a->product, 0, s->is.rows * sizeof *product);
    memset(a->size, 0, s->is.rows * sizeof *a->size);
    for (size_t j = 0; j < s->is.n; j++)
        for (size_t e = a->entries.start[j]; e < a->entries.start[j + 1]; e++) {
            product[a->entries.row[e]] += a->value[e] * f->move[j];
            a->size[a->entries.row[e]] += fabs(a->value[e]) * s->scale.of_variable[j];
        }

    a->misfit = 0;
    a->lacks_entries = false;
    for (size_t i = 0; i < s->is.rows; i++) {
        note_bend(s, i);
        const double size = (a->size[i] + s->scale.response[i] / PROBE_STEP) * a->step;
        const double misfit = fabs((f->up[i] - f->down[i]) / 2 - product[i]),
                     bend = a->roughness[i];
        a->is_lacking[i] = misfit > FITS * size && misfit > 10 * bend;
        a->lacks_entries |= a->is_lacking[i];
        a->roughness[i] = misfit + bend > ROUGH * size ? misfit + bend : 0;
        if (size > 0 && misfit > a->misfit * size)
            a->misfit = misfit / size;
    }
}

flow krci_take_differences(gradient *s)
{
    jacobian *const a = &s->a;
    RESUMABLE (s) {
        a->is_complete = false;
        memset(a->roughness, 0, s->is.rows * sizeof *a->roughness);
        for (a->colour = 0; a->colour < a->colours.count; a->colour++) {
            move_colour(s);
            AWAIT(krci_evaluate_both_ways(s, 1));
            store_colour(s);
            krci_clear_move(s);
        }
        move_at_random(s, 0, s->is.n, a->step);
        AWAIT(krci_evaluate_both_ways(s, 1));
        compare_rows(s);
        krci_clear_move(s);
        a->is_complete = true;
    }
    return PROCEED;
}

/* A place that is no unknown has the field 0, and a 1 on the diagonal. */
static size_t list_entries(const gradient *s, const krc_int *field, krc_int *row, krc_int *column,
                           double *value)
{
    const pattern *const p = &s->a.entries;
    size_t count = 0;
    for (size_t j = 0; j < s->is.n; j++)
        for (size_t e = p->start[j]; is_equation(s, j, e); e++) {
            row[count] = s->is.place[p->row[e]];
            column[count] = s->is.place[j];
            value[count++] = s->a.value[e];
        }
    for (size_t i = 0; i < s->is.places; i++)
        if (field[i] == 0) {
            row[count] = column[count] = (krc_int)i;
            value[count++] = 1;
        }
    return count;
}

/* The cells are numbered anew, so that each place that is no unknown can be a cell of its own. */
static void label_places(const gradient *s, krc_int *field, krc_int *cell)
{
    krc_int cells = 0;
    for (size_t j = 0; j < s->is.n; j++) {
        cells += j == 0 || s->is.cell[j] != s->is.cell[j - 1];
        field[s->is.place[j]] = s->is.field[j];
        cell[s->is.place[j]] = cells;
    }
    for (size_t i = 0; i < s->is.places; i++)
        if (field[i] == 0)
            cell[i] = ++cells;
}

int krci_jacobian_copy(const gradient *s, krc_csr_d **copy)
{
    const size_t places = s->is.places, most = s->a.entries.start[s->is.n] + places;
    krc_int *const field = array_zeroed(2 * places, sizeof *field);
    krc_int *const row = array_new(2 * most, sizeof *row);
    double *const value = array_new(most, sizeof *value);
    int status = KRC_KIT_NO_MEMORY;
    if (field && row && value) {
        krc_int *const cell = field + places, *const column = row + most;
        label_places(s, field, cell);
        const size_t count = list_entries(s, field, row, column, value);
        for (size_t i = 0; i < places; i++)
            field[i] = field[i] == 0 ? KRC_SCALAR : field[i];
        status = krc_csr_assemble_d(copy, (krc_int)places, (krc_int)places, 0, count, row, column,
                                    value);
        if (status == KRC_OK)
            status = krc_csr_set_fields_d(*copy, field, cell);
    }
    if (status != KRC_OK) {
        krc_csr_free_d(*copy);
        *copy = NULL;
    }
    free(field);
    free(row);
    free(value);
    return status;
}
