/* Making, growing and transposing compressed rows. */
#include "kit/matrix/rows.h"

/* The columns have not been checked, so their differences must not overflow. */
#if KRC_INT_MAX > INT32_MAX
typedef uint64_t unsigned_index;
#else
typedef uint32_t unsigned_index;
#endif

/* The first k from lag, and before end, at which index[k] − index[k − lag] is not the step. */
static ptrdiff_t end_of_steps(const krc_int *indices, ptrdiff_t lag, ptrdiff_t end, krc_int step)
{
    enum { AT_ONCE = 32, AHEAD = 512 };
    const unsigned_index *const index = (const unsigned_index *)indices;
    ptrdiff_t k = lag;
    for (unsigned_index differs = 0; k + AT_ONCE <= end; k += AT_ONCE) {
        prefetch(index + k + AHEAD);
        prefetch(index + k + AHEAD + AT_ONCE / 2);
        for (int m = 0; m < AT_ONCE; m++)
            differs |= index[k + m] - index[k + m - lag] - (unsigned_index)step;
        if (differs)
            break;
    }
    while (k < end && index[k] - index[k - lag] == (unsigned_index)step)
        k++;
    return k;
}

ptrdiff_t count_alike_rows(const sparse *a, ptrdiff_t i, ptrdiff_t most)
{
    enum { LONGEST_RUN = 128 }; /* its values stay in the first cache */
    const krc_int *const start = a->start + i, length = start[1] - start[0];
    const ptrdiff_t rows =
        end_of_steps(start, 1, (most < LONGEST_RUN ? most : LONGEST_RUN) + 1, length) - 1;
    return end_of_steps(a->column + (*start - a->base), length, rows * length, 1) / length;
}

int sparse_allocate(sparse *a, krc_int nrows, krc_int ncols, krc_int block, size_t count)
{
    *a = (sparse){.nrows = nrows, .ncols = ncols, .block = block, .sorted = true};
    if (count > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    a->start = array_zeroed((size_t)nrows + 1, sizeof *a->start);
    a->column = array_new(count, sizeof *a->column);
    a->value = array_new(count, block_area(a) * sizeof *a->value);
    if (a->start && a->column && a->value)
        return KRC_OK;
    sparse_free(a);
    return KRC_KIT_NO_MEMORY;
}

int sparse_reserve(sparse *a, size_t *room, size_t count)
{
    if (count <= *room)
        return KRC_OK;
    if (count > KRC_INT_MAX)
        return KRC_KIT_TOO_LARGE;
    count += count / 2;
    if (count > KRC_INT_MAX)
        count = KRC_INT_MAX;

    krc_int *column = array_resized(a->column, count, sizeof *column);
    if (!column)
        return KRC_KIT_NO_MEMORY;
    a->column = column;
    scalar *value = array_resized(a->value, count, block_area(a) * sizeof *value);
    if (!value)
        return KRC_KIT_NO_MEMORY;
    a->value = value;
    *room = count;
    return KRC_OK;
}

void sparse_free(sparse *a)
{
    free(a->start);
    free(a->column);
    free(a->value);
    *a = (sparse){0};
}

int sparse_adjoint(sparse *adjoint, const sparse *a)
{
    const krc_int count = sparse_count(a);
    const int status = sparse_allocate(adjoint, a->ncols, a->nrows, 1, (size_t)count);
    if (status != KRC_OK)
        return status;

    /* Each start begins at its row's end, and is counted down as the row fills. */
    krc_int *start = adjoint->start;
    for (krc_int k = 0; k < count; k++)
        start[a->column[k]]++;
    for (krc_int j = 0; j < a->ncols; j++)
        start[j + 1] += start[j];
    for (krc_int i = a->nrows; i-- > 0;)
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++) {
            const krc_int to = --start[a->column[k]];
            adjoint->column[to] = i;
            adjoint->value[to] = CONJ(a->value[k]);
        }
    return KRC_OK;
}

int sparse_sort(sparse *a)
{
    sparse adjoint;
    int status = sparse_adjoint(&adjoint, a);
    sparse_free(a);
    if (status == KRC_OK)
        status = sparse_adjoint(a, &adjoint);
    sparse_free(&adjoint);
    return status;
}

static void merge_halves(sparse *sum, const sparse *a, const sparse *b)
{
    for (krc_int i = 0, count = 0; i < a->nrows; sum->start[++i] = count)
        for (krc_int k = a->start[i], m = b->start[i];
             k < a->start[i + 1] || m < b->start[i + 1];) {
            const krc_int in_a = k < a->start[i + 1] ? a->column[k] : KRC_INT_MAX;
            const krc_int in_b = m < b->start[i + 1] ? b->column[m] : KRC_INT_MAX;
            sum->column[count] = in_a < in_b ? in_a : in_b;
            const scalar half = in_a <= in_b ? a->value[k++] / 2 : 0;
            /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): b is filled */
            sum->value[count++] = half + (in_b <= in_a ? b->value[m++] / 2 : 0);
        }
}

int sparse_hermitian_part(sparse *part, const sparse *a)
{
    sparse adjoint;
    *part = (sparse){0};
    int status = sparse_adjoint(&adjoint, a);
    if (status == KRC_OK)
        status = sparse_allocate(part, a->nrows, a->nrows, 1, 2 * (size_t)sparse_count(a));
    if (status == KRC_OK)
        merge_halves(part, a, &adjoint);
    sparse_free(&adjoint);
    return status;
}
