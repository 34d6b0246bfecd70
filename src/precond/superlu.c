/* SuperLU works by columns, so it is given the rows of A as the columns of Aᵀ. Its P Aᵀ = L' U' is
 * A Pᵀ = U'ᵀ L'ᵀ: our L D is U'ᵀ, and our I + U is L'ᵀ.
 *
 * It prints, and may exit, only when an allocation fails. So it is called only if the memory for
 * the worst choice of pivots can be had, and its indices cannot overflow. Its solves allocate, and
 * its drivers print on a bad argument: neither is used. */
#include "precond/superlu.h"

#include "config.h"

#ifdef HAVE_SUPERLU

#include "precond/tree.h"

#include <limits.h>

/* Its headers use these words for themselves. */
#undef complex
#if IS_COMPLEX && IS_SINGLE
#include <slu_cdefs.h>
#define ITS_TYPE SLU_C
#elif IS_COMPLEX
#include <slu_zdefs.h>
#define ITS_TYPE SLU_Z
#elif IS_SINGLE
#include <slu_sdefs.h>
#define ITS_TYPE SLU_S
#else
#include <slu_ddefs.h>
#define ITS_TYPE SLU_D
#endif

#define ITS_FACTORISATION JOIN(SUFFIX, gstrf, )
#define EACH_ROUTINE(X)                                                                            \
    X(ITS_FACTORISATION)                                                                           \
    X(sp_ienv)                                                                                     \
    X(sp_preorder)                                                                                 \
    X(set_default_options)                                                                         \
    X(StatInit) X(StatFree) X(Destroy_CompCol_Permuted) X(Destroy_CompCol_Matrix)                  \
        X(Destroy_SuperNode_Matrix)

/* A program may link the static library without SuperLU, which then is not used. */
#if defined __GNUC__ && defined __ELF__
#define WEAK(routine) extern __typeof__(routine) routine __attribute__((weak));
#define IS_THERE(routine) &&routine
EACH_ROUTINE(WEAK) /* NOLINT(readability-redundant-declaration) */
#define IS_LINKED (true EACH_ROUTINE(IS_THERE))
#else
#define IS_LINKED true
#endif

enum {
    PANEL_COLUMNS = 8, /* columns that are updated together */
    PADDED_COLUMNS =
        1 /* no supernode is padded with zeros, which the bound on the memory leaves out */
};

/* A full array grows by half, and the old one is freed after that. */
static const double GROWTH = 2.5;

/* Whatever the pivots, L and U lie within the Cholesky factors of A Aᵀ: George and Ng, "Symbolic
 * factorization for sparse Gaussian elimination with partial pivoting". Those fill in as if each
 * row were linked to the first row in each of its columns. */
static int bound_fill(const sparse *a, double *entries)
{
    const krc_int n = a->nrows;
    krc_int *first = array_new(n, sizeof *first);
    graph g = {0};
    fill_count count = {0, 0};
    for (krc_int i = n; first && i-- > 0;)
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            first[a->column[k]] = i;
    int status = first ? krci_graph_of(&g, n, a->start, a->column, first) : KRC_KIT_NO_MEMORY;
    for (krc_int i = 0; i < n && status == KRC_OK; i++)
        first[i] = i;
    if (status == KRC_OK)
        status = krci_tree_postorder(&g, first, &count);
    *entries = count.entries;
    krci_graph_free(&g);
    free(first);
    return status;
}

/* Tries an allocation of the most that SuperLU could hold at once, without touching it. Each of its
 * two arrays of values and two of indices starts as a multiple of the entries of A. */
static bool has_memory(const sparse *a)
{
    enum { VECTORS = 4 * PANEL_COLUMNS + 32, SLACK = 1 << 22 };
    const double n = (double)a->nrows, at_first = sp_ienv(6) * (double)sparse_count(a);
    double worst;
    if (bound_fill(a, &worst) != KRC_OK || larger(GROWTH * worst, at_first) > INT_MAX ||
        n * VECTORS * sizeof(scalar) > INT_MAX)
        return false;
    const double places = 2 * at_first + GROWTH * worst + VECTORS * n;
    const double bytes = places * (sizeof(scalar) + sizeof(int_t)) + SLACK;
    void *volatile trial = bytes < (double)PTRDIFF_MAX ? malloc((size_t)bytes) : NULL;
    const bool granted = trial != NULL;
    free(trial);
    return granted;
}

/* SuperLU's arguments, in its own integers. */
typedef struct call {
    int_t *start, *index;
    int *order, *pivot_of, *tree;
    SuperMatrix l, u;
} call;

static void factor(call *c, const sparse *a, double threshold)
{
    const int n = (int)a->nrows;
    for (int i = 0; i <= n; i++) {
        c->start[i] = (int_t)a->start[i];
        c->order[i] = i;
    }
    for (krc_int k = 0; k < sparse_count(a); k++)
        c->index[k] = (int_t)a->column[k];
    NCformat columns = {c->start[n], a->value, c->index, c->start};
    SuperMatrix given = {SLU_NC, ITS_TYPE, SLU_GE, n, n, &columns}, ordered;

    superlu_options_t options;
    set_default_options(&options);
    options.SymmetricMode = YES; /* the order stays as it is */
    options.DiagPivotThresh = threshold;
    SuperLUStat_t statistics;
    GlobalLU_t storage;
    int_t zero_pivot; /* it goes on past one, and the diagonal of U' shows them all */
    StatInit(&statistics);
    sp_preorder(&options, &given, c->order, c->tree, &ordered);
    ITS_FACTORISATION(&options, &ordered, PADDED_COLUMNS, PANEL_COLUMNS, c->tree, NULL, 0, c->order,
                      c->pivot_of, &c->l, &c->u, &storage, &statistics, &zero_pivot);
    Destroy_CompCol_Permuted(&ordered);
    StatFree(&statistics);
}

/* Appends those entries that are not zero, each times its column's factor unless that is NULL. */
static void append(sparse *t, krc_int i, const int_t *column, const scalar *value, int_t count,
                   const scalar *factor)
{
    krc_int at = t->start[i + 1];
    for (int_t k = 0; k < count; k++) {
        t->column[at] = (krc_int)column[k];
        t->value[at] = factor ? times(value[k], factor[column[k]]) : value[k];
        at += value[k] != 0;
    }
    t->start[i + 1] = at;
}

/* A column of a supernode holds the part of U' within the supernode, the pivot, and then L'. */
static int read_row(ldu *f, const call *c, const sparse *a, int i, pivots *p)
{
    const SCformat *l = c->l.Store;
    const NCformat *u = c->u.Store;
    const int first = l->sup_to_col[l->col_to_sup[i]], within = i - first;
    const int_t *index = l->rowind + l->rowind_colptr[first];
    const int_t length = l->rowind_colptr[first + 1] - l->rowind_colptr[first];
    const scalar *value = (const scalar *)l->nzval + l->nzval_colptr[i];

    f->lower.start[i + 1] = f->lower.start[i];
    f->upper.start[i + 1] = f->upper.start[i];
    append(&f->lower, i, u->rowind + u->colptr[i], (const scalar *)u->nzval + u->colptr[i],
           u->colptr[i + 1] - u->colptr[i], f->diagonal);
    append(&f->lower, i, index, value, within, f->diagonal);
    append(&f->upper, i, index + within + 1, value + within + 1, length - within - 1, NULL);

    const double size = largest_of(a->value + a->start[i], a->start[i + 1] - a->start[i], 0);
    const scalar original = (real)size;
    f->diagonal[i] = value[within];
    return pivot_invert(p, i, 1, &f->diagonal[i], &original, size);
}

static int read_factors(ldu *f, const call *c, const sparse *a, double most_entries, pivots *p)
{
    const SCformat *l = c->l.Store;
    const NCformat *u = c->u.Store;
    if ((double)l->nnz + (double)u->nnz - (double)a->nrows > most_entries)
        return KRC_PC_FILL_LIMIT;
    int status = ldu_allocate(f, a->nrows, 1, (size_t)u->nnz, (size_t)l->nnz);
    for (int i = 0; i < a->nrows && status == KRC_OK; i++)
        status = read_row(f, c, a, i, p);
    f->lower.sorted = f->upper.sorted = false;
    f->is_complete = true;
    return status;
}

/* With that, each column has a place for its pivot, even in a singular matrix. Without one SuperLU
 * would read past the column. */
static bool has_whole_diagonal(const sparse *a)
{
    krc_int count = 0;
    for (krc_int i = 0; i < a->nrows; i++)
        for (krc_int k = a->start[i]; k < a->start[i + 1]; k++)
            count += a->column[k] == i;
    return count == a->nrows;
}

int superlu_factor(ldu *f, const sparse *a, double threshold, double most_entries, pivots *p,
                   krc_int *column_at)
{
    const size_t n = (size_t)a->nrows;
    call c = {.start = array_new(n, sizeof(int_t)),
              .index = array_new(sparse_count(a), sizeof(int_t)),
              .order = array_new(n, sizeof(int)),
              .pivot_of = array_new(n, sizeof(int)),
              .tree = array_new(n, sizeof(int))};
    int status = SUPERLU_DECLINED;
    if (IS_LINKED && n > 0 && c.start && c.index && c.order && c.pivot_of && c.tree &&
        has_whole_diagonal(a) && has_memory(a)) {
        factor(&c, a, threshold);
        status = read_factors(f, &c, a, most_entries, p);
        for (size_t j = 0; j < n; j++)
            column_at[c.pivot_of[j]] = (krc_int)j;
        Destroy_SuperNode_Matrix(&c.l);
        Destroy_CompCol_Matrix(&c.u);
    }
    free(c.start);
    free(c.index);
    free(c.order);
    free(c.pivot_of);
    free(c.tree);
    return status;
}

bool superlu_is_linked(void)
{
    return IS_LINKED;
}

#else

bool superlu_is_linked(void)
{
    return false;
}

int superlu_factor(ldu *f, const sparse *a, double threshold, double most_entries, pivots *p,
                   krc_int *column_at) /* NOLINT(readability-non-const-parameter) */
{
    (void)f, (void)a, (void)threshold, (void)most_entries, (void)p, (void)column_at;
    return SUPERLU_DECLINED;
}

#endif
