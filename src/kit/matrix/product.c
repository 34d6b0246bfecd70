/* A v and Aᴴu. A row serves both products while it is in the cache. */
#include "kernels/inline.h"
#include "kernels/team.h"
#include "kit/matrix/block.h"
#include "kit/matrix/prepared.h"

#include <string.h>

/* The entries that the first product leaves in the cache for the second. */
enum { CACHED_ENTRIES = 16384 };

typedef struct products {
    const sparse *rows;
    const prepared *fast;
    const scalar *v, *u;
    scalar *av, *atu;
} products;

SPECIALISED void scalar_rows(const products *p, row_share rows, bool gathers, bool scatters)
{
    const sparse a = *p->rows;
    const scalar *const v = p->v;
    scalar *const atu = p->atu;
    const ptrdiff_t base = a.base;
    for (ptrdiff_t i = rows.begin; i < rows.end; i++) {
        const scalar ui = scatters ? p->u[i] : 0;
        scalar sum = 0;
        fetch_ahead(a.value, a.column, a.start[i] - base, 1);
        for (ptrdiff_t k = a.start[i] - base, end = a.start[i + 1] - base; k < end; k++) {
            const scalar entry = a.value[k];
            const ptrdiff_t j = a.column[k] - base;
            if (gathers)
                sum += times(entry, v[j]);
            if (scatters)
                atu[j] += times(CONJ(entry), ui);
        }
        if (gathers)
            p->av[i] = sum;
    }
}

/* A block stored by columns is its transpose stored by rows, so the two kernels swap. */
static void block_columns(const products *p, row_share rows)
{
    const sparse *a = p->rows;
    const krc_int b = a->block;
    for (krc_int row = rows.begin; row < rows.end; row++) {
        const size_t i = (size_t)row * b;
        if (p->av)
            memset(p->av + i, 0, b * sizeof *p->av);
        for (krc_int k = a->start[row] - a->base; k < a->start[row + 1] - a->base; k++) {
            const scalar *block = a->value + k * block_area(a);
            const size_t j = (size_t)(a->column[k] - a->base) * b;
            if (p->av)
                block_scatter(b, block, false, 1, p->v + j, p->av + i);
            if (p->atu)
                block_gather(b, block, true, 1, p->u + i, p->atu + j);
        }
    }
}

static const sparse *rows_in_use(const products *p)
{
    return p->fast->blocks.start ? &p->fast->blocks : p->rows;
}

static void multiply_rows(const products *p, row_share rows)
{
    const sparse *a = rows_in_use(p);
    const scalar *const given = p->rows->value;
    const block_rows g = {a->start, a->column, a->value ? a->value : given, a->base,
                          .interleaved = !a->value};
    if (p->atu)
        memset(p->atu + rows.low, 0, (rows.high - rows.low) * sizeof *p->atu);
    if (!given || !a->column) { /* a matrix without entries need not have the arrays */
        if (p->av)
            memset(p->av, 0, (size_t)a->nrows * a->block * sizeof *p->av);
        return;
    }
    if (a->block > 1 && a->by_columns)
        block_columns(p, rows);
    else if (a->block > 1)
        block_sweep_run(&(block_sweep){STRIP_PRODUCT, a->block, rows.begin, rows.end, g, g,
                                       .x = p->v, .u = p->u, .y = p->av, .w = p->atu});
    else if (p->av && p->atu)
        scalar_rows(p, rows, true, true);
    else if (p->av)
        scalar_rows(p, rows, true, false);
    else if (p->atu)
        scalar_rows(p, rows, false, true);
}

static void multiply_share(void *job, int part)
{
    products p = *(const products *)job;
    const row_share rows = p.fast->shares[part];
    if (p.atu && rows.sum)
        p.atu = rows.sum;
    multiply_rows(&p, rows);
}

/* Adds the shares of Aᴴu, always in the same order. */
static void add_shares(void *job, int part)
{
    const products *p = job;
    const prepared *fast = p->fast;
    const size_t n = (size_t)p->rows->ncols * p->rows->block,
                 begin = team_share(n, fast->parts, part),
                 end = team_share(n, fast->parts, part + 1);
    size_t filled = begin > fast->shares->high ? begin : fast->shares->high;
    if (filled < end)
        memset(p->atu + filled, 0, (end - filled) * sizeof *p->atu);
    for (const row_share *s = fast->shares + 1; s < fast->shares + fast->parts; s++)
        for (size_t j = s->low > begin ? s->low : begin; j < s->high && j < end; j++)
            p->atu[j] += s->sum[j];
}

static void multiply_diagonals(void *job, int part)
{
    const products *p = job;
    const prepared *fast = p->fast;
    const size_t n = fast->bands.n, chunk = CACHED_ENTRIES / (size_t)fast->bands.count / 32 * 32;
    const size_t end = team_share(n, fast->parts, part + 1);
    for (size_t i = team_share(n, fast->parts, part); i < end; i += chunk) {
        const ptrdiff_t first = (ptrdiff_t)i, last = (ptrdiff_t)(end - i > chunk ? i + chunk : end);
        if (p->av)
            diagonals_run(&fast->bands, (strip){STRIP_PRODUCT, first, last, .x = p->v, .y = p->av});
        if (p->atu)
            diagonals_run(&fast->bands, (strip){STRIP_PRODUCT, first, last, .conjugate = true,
                                                .x = p->u, .y = p->atu});
    }
}

static void add_strays(const products *p)
{
    const stray *const end = p->fast->strays + p->fast->stray_count;
    const scalar *const value = p->rows->value;
    for (const stray *e = p->fast->strays; p->av && e < end; e++)
        p->av[e->row] += times(value[e->slot], p->v[e->column]);
    for (const stray *e = p->fast->strays; p->atu && e < end; e++)
        p->atu[e->column] += times(CONJ(value[e->slot]), p->u[e->row]);
}

void product_run(const sparse *a, const prepared *fast, const scalar *v, scalar *av,
                 const scalar *u, scalar *atu)
{
    products p = {.rows = a, .fast = fast, .v = v, .u = u};
    p.av = av;
    p.atu = atu;
    if (fast->bands.value) {
        team_run(multiply_diagonals, &p, fast->parts);
        if (fast->strays)
            add_strays(&p);
    } else if (fast->shares) {
        team_run(multiply_share, &p, fast->parts);
        if (atu)
            team_run(add_shares, &p, fast->parts);
    } else {
        multiply_rows(
            &p, (row_share){.end = rows_in_use(&p)->nrows, .high = (size_t)a->ncols * a->block});
    }
}
