#include "cli/problem.h"

#include <stdlib.h>

/* A sparse file may claim any number of columns, and each takes a vector and a solve. */
enum { MOST_EMPTY_COLUMNS = 1000 };

static const char *const vector_names[] = {"b", "c", "a null vector"};

/* With a complex A, two plain columns are the real and the imaginary parts. */
static bool is_in_parts(const problem *p, int k)
{
    const krc_file_info *v = &p->files[k].info;
    return p->files[MATRIX].info.is_complex && v->format == KRC_PLAIN_COLUMNS && v->ncols == 2 &&
           !v->is_complex;
}

static bool is_row(const problem *p, int k)
{
    const krc_file_info *v = &p->files[k].info;
    return v->nrows == 1 && v->ncols > 1 && (size_t)v->ncols == rhs_length(p, k);
}

static krc_int all_of(const char *path, int64_t columns, int64_t entries)
{
    if (columns < 1 || columns - entries > MOST_EMPTY_COLUMNS)
        refuse("%s: the file claims %lld columns for %lld entries", path, (long long)columns,
               (long long)entries);
    return (krc_int)columns;
}

/* Checks the shape of file k, and gives the number of vectors to take from it. */
static krc_int count_vectors(const problem *p, int k, const arguments *args)
{
    const krc_file_info *v = &p->files[k].info;
    const char *path = p->files[k].path;
    if (!path) {
        const int64_t own = p->files[MATRIX].info.nrhs;
        return k == PRIMAL && args->all_columns && own > 1 ? (krc_int)own : k != NULL_VECTORS;
    }
    if (is_row(p, k))
        return 1;
    if ((size_t)v->nrows != rhs_length(p, k))
        refuse("%s: the length of %s is %lld, but A has %zu %s", path, vector_names[k],
               (long long)v->nrows, rhs_length(p, k), k == PRIMAL ? "rows" : "columns");
    if (is_in_parts(p, k))
        return 1;
    if (k == NULL_VECTORS || args->all_columns)
        return all_of(path, v->ncols, v->entries);
    if (v->ncols != 1 && args->column[k] == KRC_AUTO)
        refuse("%s: the file has %lld columns, and %s is one: choose it with %s, or give "
               "--all-columns",
               path, (long long)v->ncols, vector_names[k], k == PRIMAL ? "--column" : "--c-column");
    return 1;
}

problem problem_read(const arguments *args)
{
    problem p = {.files[MATRIX] = read_matrix(args)};
    p.nrows = (krc_int)p.files[MATRIX].info.nrows;
    p.ncols = (krc_int)p.files[MATRIX].info.ncols;
    p.is_complex = p.files[MATRIX].info.is_complex;
    p.is_pattern = p.files[MATRIX].info.is_pattern;
    for (int k = PRIMAL; k <= NULL_VECTORS; k++) {
        const char *path = k == NULL_VECTORS ? args->null_vectors : args->rhs[k];
        p.files[k] = read_vectors(path, rhs_length(&p, k), args);
        p.is_complex |= p.files[k].info.is_complex != 0;
        p.columns[k] = count_vectors(&p, k, args);
    }
    const bool is_pair = args->method ? krc_method_named(args->method)->pair : wants_j_alone(args);
    p.systems = is_pair || args->rhs[ADJOINT] || args->answer[ADJOINT] ? 2 : 1;
    return p;
}

static void *new_columns(const problem *p, size_t length, krc_int count)
{
    return allocate((size_t)count, (length + 1) * (p->is_complex ? 2 : 1) * sizeof(double));
}

/* A row, or two columns of parts, by way of compressed rows. */
static void gather_vector(const problem *p, int k, void *to)
{
    const source *s = &p->files[k];
    krc_int *start = allocate((size_t)s->info.nrows + 1, sizeof *start);
    krc_int *column = allocate((size_t)s->info.entries, sizeof *column);
    void *value = new_vector(p, (size_t)s->info.entries);
    EITHER(p, krc_file_rows, s->file, 0, start, column, value);
    for (krc_int i = 0; i < s->info.nrows; i++)
        for (krc_int m = start[i]; m < start[i + 1]; m++)
            if (is_row(p, k))
                add_to(p, to, column[m], entry_of(p, value, m));
            else
                add_to(p, to, i, entry_of(p, value, m) * (column[m] ? I : 1));
    free(start);
    free(column);
    free(value);
}

static void *ones(const problem *p)
{
    void *v = new_vector(p, p->ncols);
    for (krc_int i = 0; i < p->ncols; i++)
        add_to(p, v, i, 1);
    return v;
}

/* The vectors of file k. chosen is the number of the one to take, from 1, or else 0. */
static void *columns_of_file(const problem *p, int k, krc_int chosen)
{
    const source *s = &p->files[k];
    void *vectors = new_columns(p, rhs_length(p, k), p->columns[k]);
    if (is_row(p, k) && chosen)
        require(KRC_FILE_NO_COLUMN, s->path);
    if (is_row(p, k) || (is_in_parts(p, k) && !chosen))
        gather_vector(p, k, vectors);
    else
        for (krc_int j = 0; j < p->columns[k]; j++)
            require(EITHER(p, krc_file_column, s->file, chosen ? chosen - 1 : j,
                           column_of(p, vectors, rhs_length(p, k), j)),
                    s->path);
    return vectors;
}

/* Fills b or c, and says where it came from. */
static const char *fill_rhs(problem *p, int k, const arguments *args)
{
    const int64_t asked = args->column[k];
    const krc_int chosen = asked == KRC_AUTO                    ? 0
                           : asked >= 1 && asked <= KRC_INT_MAX ? (krc_int)asked
                                                                : -1;
    const source *matrix = &p->files[MATRIX];
    if (args->rhs[k]) {
        p->rhs[k] = columns_of_file(p, k, chosen);
        return args->rhs[k];
    }
    if (k == ADJOINT) {
        p->rhs[k] = ones(p);
        return "ones";
    }
    p->rhs[k] = new_columns(p, rhs_length(p, k), p->columns[k]);
    if (matrix->info.nrhs > 0 || chosen) {
        for (krc_int j = 0; j < p->columns[k]; j++)
            require(EITHER(p, krc_file_rhs, matrix->file, chosen ? chosen - 1 : j,
                           column_of(p, p->rhs[k], rhs_length(p, k), j)),
                    args->matrix);
        return p->columns[k] > 1                  ? "the file's own right-hand sides"
               : matrix->info.nrhs > 1 && !chosen ? "the first of the file's own right-hand sides"
                                                  : "the file's own right-hand side";
    }
    void *v = ones(p);
    EITHER(p, krc_csr_multiply, p->a, v, p->rhs[k]);
    free(v);
    return "A times ones";
}

void problem_assemble(problem *p, const arguments *args)
{
    const size_t entries = (size_t)p->files[MATRIX].info.entries;
    p->start = allocate((size_t)p->nrows + 1, sizeof *p->start);
    p->column = allocate(entries, sizeof *p->column);
    p->value = new_vector(p, entries);
    EITHER(p, krc_file_rows, p->files[MATRIX].file, 0, p->start, p->column, p->value);

    union {
        krc_csr_d *d;
        krc_csr_z *z;
    } a;
    require(
        EITHER(p, krc_csr_wrap, (void *)&a, p->nrows, p->ncols, 0, p->start, p->column, p->value),
        args->matrix);
    p->a = a.d;
    for (int k = 0; k < p->systems; k++) {
        p->origin[k] = fill_rhs(p, k, args);
        p->answer[k] = new_columns(p, rhs_length(p, !k), p->columns[k]);
    }
    if (args->null_vectors)
        p->null_vectors = columns_of_file(p, NULL_VECTORS, 0);
    for (int k = 0; k < SOURCES; k++)
        source_close(&p->files[k]);
    require(EITHER(p, krc_csr_prepare, p->a, (krc_int)args->solver.threads), args->matrix);
}

void problem_free(problem *p)
{
    EITHER(p, krc_csr_free, p->a);
    free(p->start);
    free(p->column);
    free(p->value);
    free(p->null_vectors);
    for (int k = 0; k < p->systems; k++) {
        free(p->rhs[k]);
        free(p->answer[k]);
    }
}
