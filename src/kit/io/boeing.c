/* Duff, Grimes and Lewis, "Users' guide for the Harwell-Boeing sparse matrix collection", and "The
 * Rutherford-Boeing sparse matrix collection". After a title and a line of card counts, which
 * nothing needs, come the type and sizes, the formats, and the matrix by columns or by elements. */
#include "kernels/memory.h"
#include "kit/io/formats.h"
#include "kit/io/implied.h"
#include "kit/io/words.h"

#include <string.h>

typedef struct integers {
    int64_t *at;
    size_t count, room;
} integers;

/* Compressed columns: the matrix, or sparse right-hand sides. */
typedef struct section {
    format pointers, indices, values;
    int64_t groups, members; /* columns and entries, or elements and their variables */
    bool is_pattern, is_elemental;
    integers start, index;
} section;

static bool is_one_of(char c, const char *letters)
{
    return c && strchr(letters, lower_case(c));
}

static bool is_type_line(const char *line)
{
    const char *at = past_blanks(line);
    return is_one_of(at[0], "rcpiq") && is_one_of(at[1], "suhzr") && is_one_of(at[2], "ae") &&
           at[3] == ' ' && is_digit(*past_blanks(at + 3));
}

/* The type is on the third line, or on the second that is not blank if the title is. */
bool krci_is_boeing(const char *head)
{
    for (int k = 0; head && k < 3; k++, head = strchr(head, '\n')) {
        head += strspn(head, " \n");
        if (k > 0 && is_type_line(head))
            return true;
    }
    return false;
}

static bool push(text *t, integers *list, int64_t value)
{
    if (list->count == list->room) {
        int64_t *larger = array_resized(list->at, list->room = 2 * list->room + 64, sizeof *larger);
        if (!larger)
            return OUT_OF_MEMORY(t);
        list->at = larger;
    }
    list->at[list->count++] = value;
    return true;
}

static bool read_pointers(text *t, section *s)
{
    fields list = fields_of(t, s->pointers, s->groups + 1, "pointers");
    for (int64_t j = 0, previous = 1, pointer; j <= s->groups; j++, previous = pointer) {
        if (!krci_field_count(&list, &pointer) || !push(t, &s->start, pointer - 1))
            return false;
        if (j == 0 ? pointer != 1 : pointer < previous)
            return BROKEN(t, "pointer %lld is %lld, but pointers must rise from 1",
                          (long long)j + 1, (long long)pointer);
        if (j == s->groups && pointer - 1 != s->members)
            return BROKEN(t, "the pointers count %lld entries, but the header %lld",
                          (long long)pointer - 1, (long long)s->members);
    }
    return true;
}

static bool read_indices(text *t, entry_list *e, section *s)
{
    fields list = fields_of(t, s->indices, s->members, "indices");
    for (int64_t j = 0; j < s->groups; j++)
        for (int64_t k = s->start.at[j], i; k < s->start.at[j + 1]; k++)
            if (!krci_field_count(&list, &i) || !krci_check_index(t, i, 1, e->nrows, "row") ||
                !(s->is_elemental || krci_check_side(t, e, i - 1, j)) || !push(t, &s->index, i - 1))
                return false;
    return true;
}

/* A list of values on its way into entries. */
typedef struct values {
    fields list;
    implied doubt;
    entry_list *e;
    bool is_pattern;
} values;

static bool read_entry(values *v, int64_t i, int64_t j)
{
    reading r[2] = {{.as_written = 1}, {.as_written = 0}};
    const int parts = v->is_pattern ? 0 : v->e->parts;
    const size_t entry = v->e->count;
    for (int k = 0; k < parts; k++)
        if (!krci_field_number(&v->list, &r[k]))
            return false;
    bool read = krci_add_entry(v->list.t, v->e, i, j, (double[]){r[0].as_written, r[1].as_written});
    for (int k = 0; read && k < parts; k++)
        read = krci_implied_note(&v->list, &v->doubt, &r[k], v->e, entry, k);
    return read;
}

static bool read_columns(text *t, entry_list *e, const section *s)
{
    values v = {.list = fields_of(t, s->values, s->members * e->parts, "values"),
                .e = e,
                .is_pattern = s->is_pattern};
    bool read = true;
    for (int64_t j = 0; read && j < s->groups; j++)
        for (int64_t k = s->start.at[j]; read && k < s->start.at[j + 1]; k++)
            read = read_entry(&v, s->index.at[k], j);
    return krci_implied_settle(&v.list, &v.doubt, e);
}

/* An element is a dense matrix on its variables: by columns, whole or from the diagonal down. */
static bool read_elements(text *t, entry_list *e, const section *s)
{
    const int64_t *start = s->start.at, *variable = s->index.at;
    double count = 0;
    for (int64_t j = 0; j < s->groups; j++) {
        const double n = (double)(start[j + 1] - start[j]);
        count += e->mirror == GENERAL ? n * n : n * (e->mirror == SKEW ? n - 1 : n + 1) / 2;
    }
    if (!krci_check_sizes(t, e, count))
        return false;

    const int64_t numbers = count < 1e18 ? (int64_t)count * e->parts : 0;
    values v = {.list = fields_of(t, s->values, numbers, "values"), .e = e};
    bool read = true;
    for (int64_t j = 0; read && j < s->groups; j++)
        for (int64_t k = start[j]; read && k < start[j + 1]; k++)
            for (int64_t m = e->mirror == GENERAL ? start[j] : k + (e->mirror == SKEW);
                 read && m < start[j + 1]; m++)
                read = read_entry(&v, variable[m], variable[k]);
    return krci_implied_settle(&v.list, &v.doubt, e);
}

static bool read_section(text *t, entry_list *e, section s)
{
    const bool read = read_pointers(t, &s) && read_indices(t, e, &s) &&
                      (s.is_elemental ? read_elements : read_columns)(t, e, &s);
    free(s.start.at);
    free(s.index.at);
    return read;
}

static bool read_dense(text *t, entry_list *e, format layout)
{
    if (!krci_check_sizes(t, e, (double)e->nrows * (double)e->ncols))
        return false;
    const int64_t count = e->nrows * e->ncols;
    values v = {.list = fields_of(t, layout, count * e->parts, "right-hand side values"), .e = e};
    bool read = true;
    for (int64_t k = 0; read && k < count; k++)
        read = read_entry(&v, k % e->nrows, k / e->nrows);
    return krci_implied_settle(&v.list, &v.doubt, e);
}

static bool read_type(text *t, krc_file *f, section *s)
{
    for (int k = 0; k == 0 || !is_type_line(t->line); k++)
        if (!krci_text_next(t))
            return BROKEN(t, "the file is truncated in its header");

    const char *type = past_blanks(t->line), *at = type + 3;
    const char mirror = lower_case(type[1]);
    entry_list *e = &f->matrix;
    f->is_pattern = s->is_pattern = is_one_of(type[0], "pq");
    s->is_elemental = is_one_of(type[2], "e");
    e->parts = is_one_of(type[0], "c") ? 2 : 1;
    e->mirror = mirror == 's'   ? SYMMETRIC
                : mirror == 'z' ? SKEW
                : mirror == 'h' ? HERMITIAN
                                : GENERAL;
    if (s->is_elemental && (mirror == 'r' || s->is_pattern))
        return BROKEN(t, "elements must be square and have values: assemble the matrix first");
    if (!krci_take_count(t, &at, &e->nrows) || !krci_take_count(t, &at, &s->groups) ||
        !krci_take_count(t, &at, &s->members))
        return false;
    e->ncols = s->is_elemental ? e->nrows : s->groups;
    return krci_check_sizes(t, e, (double)s->groups + (double)s->members);
}

static bool read_formats(text *t, section *matrix, section *rhs)
{
    if (!krci_text_next(t))
        return BROKEN(t, "the file is truncated in its header");
    const char *at = t->line;
    if (!krci_take_format(t, &at, &matrix->pointers) ||
        !krci_take_format(t, &at, &matrix->indices) ||
        (!matrix->is_pattern && !krci_take_format(t, &at, &matrix->values)))
        return false;
    *rhs = (section){.pointers = matrix->pointers, .indices = matrix->indices};
    rhs->values = matrix->values;
    return *past_blanks(at) != '(' || krci_take_format(t, &at, &rhs->values);
}

/* A fifth line is F for full right-hand sides or M for sparse ones, and their number. */
static bool read_rhs_type(text *t, krc_file *f, section *rhs, bool *is_sparse)
{
    if (!krci_text_next(t))
        return BROKEN(t, "the file is truncated after its header");
    t->again = !is_one_of(*past_blanks(t->line), "fm");
    if (t->again)
        return true;
    const char *at = past_blanks(t->line);
    *is_sparse = is_one_of(*at, "m");
    at += strcspn(at, "0123456789");
    if (!krci_take_count(t, &at, &rhs->groups) ||
        (*is_sparse && !krci_take_count(t, &at, &rhs->members)))
        return false;
    f->rhs = (entry_list){.nrows = f->matrix.nrows, .ncols = rhs->groups, .parts = f->matrix.parts};
    if (rhs->groups > 0 && rhs->values.width == 0)
        return BROKEN(t, "the right-hand sides have no format");
    return krci_check_sizes(t, &f->rhs, (double)rhs->members);
}

/* Guesses and exact solutions may follow the right-hand sides. They are not read. */
bool krci_read_boeing(text *t, krc_file *f)
{
    section matrix = {0}, rhs = {0};
    bool is_sparse = false;
    if (!read_type(t, f, &matrix) || !read_formats(t, &matrix, &rhs) ||
        !read_rhs_type(t, f, &rhs, &is_sparse))
        return false;
    if (is_sparse && matrix.is_elemental)
        return BROKEN(t, "the right-hand sides are by elements: assemble them first");
    if (!read_section(t, &f->matrix, matrix))
        return false;
    if (rhs.groups > 0)
        return is_sparse ? read_section(t, &f->rhs, rhs) : read_dense(t, &f->rhs, rhs.values);
    return !krci_text_next(t) || BROKEN(t, "there is more in the file than its header counts");
}
