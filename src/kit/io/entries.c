#include "kit/io/entries.h"
#include "kernels/memory.h"

#include <math.h>

/* So that a count plus one, as in a row start from 1, is still an integer. */
static const int64_t LIMIT = KRC_INT_MAX - 1;

/* A Hermitian matrix that was computed may have this much of an imaginary part on its diagonal. */
static const double ROUNDING = 1e-14;

static const char *const labels[] = {"general", "symmetric", "skew-symmetric", "Hermitian"};

bool krci_check_sizes(text *t, const entry_list *e, double numbers)
{
    if (e->nrows > LIMIT || e->ncols > LIMIT)
        return krci_text_fail(t, KRC_FILE_TOO_LARGE,
                              "the file claims %lld x %lld, beyond the limit of %lld",
                              (long long)e->nrows, (long long)e->ncols, (long long)LIMIT);
    if (e->mirror != GENERAL && e->nrows != e->ncols)
        return BROKEN(t, "a %s matrix must be square, but this is %lld x %lld", labels[e->mirror],
                      (long long)e->nrows, (long long)e->ncols);
    if (numbers > t->most_bytes)
        return BROKEN(t,
                      "the header claims %.0f numbers, more than the file can hold: it is "
                      "truncated, or the count of entries is wrong",
                      numbers);
    return true;
}

bool krci_check_index(text *t, int64_t index, int64_t base, int64_t count, const char *name)
{
    return (index >= base && index - base < count) ||
           BROKEN(t, "the %s index %lld is out of range: it must be from %lld to %lld", name,
                  (long long)index, (long long)base, (long long)(count - 1 + base));
}

bool krci_check_side(text *t, entry_list *e, int64_t i, int64_t j)
{
    if (e->mirror == GENERAL || i == j)
        return true;
    const int side = i > j ? 1 : -1;
    if (e->side == -side)
        return BROKEN(t,
                      "the matrix is labelled %s, but has entries in both triangles, such as "
                      "(%lld, %lld): if both are stored, label it general or unsymmetric",
                      labels[e->mirror], (long long)i + 1, (long long)j + 1);
    e->side = side;
    return true;
}

static bool grow(text *t, entry_list *e)
{
    if (e->room >= (size_t)LIMIT)
        return krci_text_fail(t, KRC_FILE_TOO_LARGE, "the entries exceed the limit of %lld",
                              (long long)LIMIT);
    const size_t room = e->room < (size_t)LIMIT / 2 - 64 ? 2 * e->room + 64 : (size_t)LIMIT;
    krc_int *row = array_resized(e->row, room, sizeof *row);
    e->row = row ? row : e->row;
    krc_int *column = array_resized(e->column, room, sizeof *column);
    e->column = column ? column : e->column;
    double *value = array_resized(e->value, room, e->parts * sizeof *value);
    e->value = value ? value : e->value;
    if (!row || !column || !value)
        return OUT_OF_MEMORY(t);
    e->room = room;
    return true;
}

static bool append(text *t, entry_list *e, int64_t i, int64_t j, double re, double im)
{
    if (e->count == e->room && !grow(t, e))
        return false;
    e->row[e->count] = (krc_int)i;
    e->column[e->count] = (krc_int)j;
    e->value[e->count * e->parts] = re;
    if (e->parts == 2)
        e->value[2 * e->count + 1] = im;
    e->count++;
    return true;
}

bool krci_add_entry(text *t, entry_list *e, int64_t i, int64_t j, const double value[2])
{
    const double re = value[0], im = value[1];
    if (i == j && ((e->mirror == SKEW && (re != 0 || im != 0)) ||
                   (e->mirror == HERMITIAN && fabs(im) > ROUNDING * fabs(re))))
        return BROKEN(t, "the matrix is labelled %s, but its diagonal entry %lld is not %s",
                      labels[e->mirror], (long long)i + 1, e->mirror == SKEW ? "zero" : "real");
    if (!append(t, e, i, j, re, im))
        return false;
    return e->mirror == GENERAL || i == j ||
           append(t, e, j, i, e->mirror == SKEW ? -re : re, e->mirror == SYMMETRIC ? im : -im);
}

void krci_entries_free(entry_list *e)
{
    free(e->row);
    free(e->column);
    free(e->value);
}
