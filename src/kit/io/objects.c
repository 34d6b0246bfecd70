/* The matrices and vectors of a PETSc file, and the choice among them. */
#include "kernels/memory.h"
#include "kit/io/formats.h"

#include <krc/constants.h>

entry_list *krci_objects_add(text *t, objects *all, bool is_matrix)
{
    if (all->count == all->room) {
        object *larger = array_resized(all->at, all->room = 2 * all->room + 4, sizeof *larger);
        if (!larger) {
            OUT_OF_MEMORY(t);
            return NULL;
        }
        all->at = larger;
    }
    all->at[all->count] = (object){.is_matrix = is_matrix};
    return &all->at[all->count++].entries;
}

void krci_objects_free(objects *all)
{
    for (size_t k = 0; k < all->count; k++)
        krci_entries_free(&all->at[k].entries);
    free(all->at);
}

static size_t count_of(const objects *all, bool matrices)
{
    size_t count = 0;
    for (size_t k = 0; k < all->count; k++)
        count += all->at[k].is_matrix == matrices;
    return count;
}

/* The place of the matrix or vector of that number, from 1, or the count of objects. */
static size_t place_of(const objects *all, bool is_matrix, int64_t number)
{
    size_t k = 0;
    while (k < all->count && (all->at[k].is_matrix != is_matrix || --number > 0))
        k++;
    return k;
}

static bool is_vector_of(const object *o, int64_t length)
{
    return !o->is_matrix && o->entries.nrows == length;
}

/* The vectors of that length among objects [from, to) become columns. */
static bool gather(text *t, const objects *all, size_t from, size_t to, entry_list *columns)
{
    for (size_t k = from; k < to; k++)
        if (is_vector_of(&all->at[k], columns->nrows) && all->at[k].entries.parts == 2)
            columns->parts = 2;
    for (size_t k = from; k < to; k++) {
        const entry_list *v = &all->at[k].entries;
        if (!is_vector_of(&all->at[k], columns->nrows))
            continue;
        for (size_t i = 0; i < v->count; i++) {
            const double *at = v->value + i * (size_t)v->parts;
            const double value[2] = {at[0], v->parts == 2 ? at[1] : 0};
            if (!krci_add_entry(t, columns, v->row[i], columns->ncols, value))
                return false;
        }
        columns->ncols++;
    }
    return true;
}

static bool choose_vectors(text *t, const objects *all, size_t first, entry_list *columns)
{
    const bool is_chosen = t->options.object != KRC_AUTO;
    *columns = (entry_list){.nrows = all->at[first].entries.nrows, .parts = 1};
    bool fits = false, differ = false;
    for (size_t k = first; k < all->count && !is_chosen; k++) {
        fits |= is_vector_of(&all->at[k], t->options.nrows);
        differ |= !all->at[k].is_matrix && !is_vector_of(&all->at[k], columns->nrows);
    }
    if (fits)
        columns->nrows = t->options.nrows;
    else if (differ && t->options.nrows == KRC_AUTO)
        return AMBIGUOUS(t, KRC_FILE_OBJECT, "the file holds vectors of different lengths");
    return gather(t, all, first, is_chosen ? first + 1 : all->count, columns);
}

/* The vectors of a lone matrix may also come before it. */
static bool choose_matrix(text *t, objects *all, size_t place, size_t matrices, krc_file *f)
{
    if (matrices > 1 && t->options.object == KRC_AUTO)
        return AMBIGUOUS(t, KRC_FILE_OBJECT, "the file holds %zu matrices", matrices);
    f->matrix = all->at[place].entries;
    all->at[place].entries = (entry_list){0};
    size_t end = place + 1;
    while (end < all->count && !all->at[end].is_matrix)
        end++;
    f->rhs = (entry_list){.nrows = f->matrix.nrows, .parts = f->matrix.parts};
    if (!gather(t, all, matrices == 1 && end == place + 1 ? 0 : place, end, &f->rhs))
        return false;
    return f->rhs.parts == f->matrix.parts ||
           BROKEN(t, "a real matrix comes with complex vectors: write them to separate files");
}

bool krci_objects_choose(text *t, objects *all, krc_file *f)
{
    const size_t matrices = count_of(all, true), vectors = all->count - matrices;
    const int64_t expect = t->options.expect;
    const bool wants_matrix =
        expect == KRC_FILE_MATRIX || vectors == 0 || (expect == KRC_AUTO && matrices > 0);
    const int64_t number = t->options.object == KRC_AUTO ? 1 : t->options.object;
    const size_t place = place_of(all, wants_matrix, number);
    t->number = 0;
    if (place == all->count)
        return BROKEN(t, "there is no %s %lld: the file's matrices are %zu, and its vectors %zu",
                      wants_matrix ? "matrix" : "vector", (long long)number, matrices, vectors);
    return wants_matrix ? choose_matrix(t, all, place, matrices, f)
                        : choose_vectors(t, all, place, &f->matrix);
}
