/* The kit's faster forms of storage, each against the definition of what it computes. */
#include "support/matrix.h"

#include <stdlib.h>
#include <string.h>

typedef PUBLIC(krc_csr) csr;
typedef PUBLIC(krc_pc) pc;

/* Node i is linked to the nodes i + offset, each with that chance, by blocks with that fill. */
typedef struct {
    const char *name;
    size_t nodes, block;
    int offsets[8]; /* ending with 0 */
    int scatter;    /* links at random, both ways */
    double chance, fill;
} shape;

static const shape SHAPES[] = {
    {"7 points", 531, 1, {-81, -9, -1, 1, 9, 81}, 0, 0.9, 1},
    {"upwind", 203, 1, {-20, -1}, 0, 1, 1},
    {"no adjacent diagonal", 203, 1, {-8, 11, 190}, 0, 1, 1},
    {"close diagonals", 101, 1, {-2, -1, 1, 3}, 0, 1, 1},
    {"shorter than a register", 3, 1, {-1, 1}, 0, 1, 1},
    {"mesh", 300, 1, {0}, 3, 1, 1},
    {"one-way links", 300, 1, {-40, -13, -2, 1, 7, 90}, 1, 0.4, 1},
    {"blocks of 2", 61, 2, {0}, 2, 1, 1},
    {"blocks of 3", 61, 3, {-1, 5}, 2, 0.5, 1},
    {"blocks of 4", 41, 4, {0}, 2, 1, 1},
    {"blocks of 5", 41, 5, {0}, 2, 1, 1},
    {"blocks of 6", 41, 6, {0}, 1, 1, 1},
    {"blocks of 7", 41, 7, {0}, 1, 1, 1},
    {"blocks of 8", 41, 8, {0}, 1, 1, 1},
    {"blocks of 11", 13, 11, {0}, 1, 1, 1},
    {"blocks with gaps", 41, 5, {0}, 2, 1, 0.85},
    {"long stencil", 6007, 1, {-70, -1, 1, 70}, 0, 1, 1},
    {"long mesh", 6007, 1, {0}, 2, 1, 1},
    {"long blocks", 1201, 3, {-1, 1, 30}, 0, 0.9, 1},
};

static void add_block(matrix *a, const shape *s, size_t i, size_t j)
{
    const size_t b = s->block;
    for (size_t k = 0; k < b * b; k++)
        if (i == j && k % (b + 1) == 0)
            matrix_add(a, i * b + k / b, j * b + k % b, 6.0 * (double)b + random_scalar());
        else if (fabs(random_real()) < s->fill)
            matrix_add(a, i * b + k / b, j * b + k % b, random_scalar());
}

static matrix matrix_of(const shape *s)
{
    const size_t n = s->nodes * s->block;
    matrix a = matrix_new(n, n, n * s->block * (COUNT(s->offsets) + 2 * (size_t)s->scatter));
    for (size_t i = 0; i < s->nodes; i++) {
        add_block(&a, s, i, i);
        for (const int *offset = s->offsets; *offset; offset++)
            if (i + *offset < s->nodes && fabs(random_real()) < s->chance)
                add_block(&a, s, i, i + *offset);
        for (int k = 0; k < s->scatter && i > 0; k++) {
            const size_t j = random_below(i);
            add_block(&a, s, i, j);
            add_block(&a, s, j, i);
        }
    }
    return a;
}

static scalar *values_of(matrix a)
{
    scalar *value = allocate(a.count, sizeof *value);
    for (size_t k = 0; k < a.count; k++)
        value[k] = a.at[k].value;
    return value;
}

static csr *assembled(matrix a, size_t block)
{
    krc_int *row = allocate(2 * a.count, sizeof *row), *column = row + a.count;
    for (size_t k = 0; k < a.count; k++) {
        row[k] = (krc_int)a.at[k].row;
        column[k] = (krc_int)a.at[k].column;
    }
    csr *made = NULL;
    PUBLIC(krc_csr_assemble_blocks)
    (&made, (krc_int)a.rows, (krc_int)a.columns, (krc_int)block, 0, a.count, row, column,
     values_of(a));
    return made;
}

static int by_place(const void *a, const void *b)
{
    const triplet *x = a, *y = b;
    if (x->row != y->row)
        return x->row < y->row ? -1 : 1;
    return (x->column > y->column) - (x->column < y->column);
}

/* Rows that count from 1. Duplicates are added up, unless the rows are to be untidy. */
static csr *wrapped(matrix *a, bool untidy)
{
    size_t kept = 0;
    qsort(a->at, a->count, sizeof *a->at, by_place);
    for (size_t k = 0; k < a->count; k++)
        if (kept > 0 && !untidy && by_place(&a->at[kept - 1], &a->at[k]) == 0)
            a->at[kept - 1].value += a->at[k].value;
        else
            a->at[kept++] = a->at[k];
    a->count = kept;

    krc_int *start = allocate(a->rows + 1, sizeof *start), *column = allocate(kept, sizeof *column);
    start[0] = 1;
    for (size_t k = 0; k < kept; k++) {
        if (untidy && k + 1 < kept && a->at[k].row == a->at[k + 1].row && random_below(2)) {
            const triplet first = a->at[k];
            a->at[k] = a->at[k + 1];
            a->at[k + 1] = first;
        }
        start[a->at[k].row + 1] = (krc_int)k + 2;
        column[k] = (krc_int)a->at[k].column + 1;
    }
    csr *made = NULL;
    PUBLIC(krc_csr_wrap)
    (&made, (krc_int)a->rows, (krc_int)a->columns, 1, start, column, values_of(*a));
    return made;
}

static bool agree(const scalar *u, const scalar *v, size_t n)
{
    return relative_error(u, v, n) <= 50 * EPSILON;
}

static void check_products(const char *name, matrix a, csr *kit)
{
    const size_t n = a.rows;
    scalar *v = vector_random(n), *u = vector_random(n), *av = vector_random(n),
           *atu = vector_random(n);
    scalar *y = vector_filled(n, NAN), *w = vector_filled(n, NAN);
    matrix_multiply(a, false, v, av);
    matrix_multiply(a, true, u, atu);
    PUBLIC(krc_csr_multiply_pair)(kit, v, y, u, w);
    CHECK(agree(y, av, n) && agree(w, atu, n), "%s: together", name);
    PUBLIC(krc_csr_multiply)(kit, v, w);
    PUBLIC(krc_csr_multiply_t)(kit, u, y);
    CHECK(agree(w, av, n) && agree(y, atu, n), "%s: apart", name);
}

TEST(a_prepared_matrix_multiplies_as_its_entries_do_also_after_an_update)
{
    for (size_t k = 0; k < 4 * COUNT(SHAPES); k++) {
        const shape *s = &SHAPES[k / 4];
        matrix a = matrix_of(s);
        csr *kit = k % 4 < 2 ? wrapped(&a, k % 2) : assembled(a, k % 2 ? s->block : 1);
        for (krc_int threads = 1; threads <= 3; threads += 2) {
            CHECK(PUBLIC(krc_csr_prepare)(kit, threads) == KRC_OK, "%s", s->name);
            check_products(s->name, a, kit);
        }
        a = matrix_scaled(a, -3);
        PUBLIC(krc_csr_update)(kit, values_of(a));
        check_products(s->name, a, kit);
        PUBLIC(krc_csr_free)(kit);
    }
}

/* Its lower diagonals are not stored while they mirror the upper ones. One entry at a time spoils
 * that: by a few roundings, by much, or by lacking its mirror image while a stored zero does too.
 */
TEST(a_stencil_multiplies_as_its_entries_do_when_its_symmetry_comes_and_goes)
{
    enum { SIDE = 23, CELLS = SIDE * SIDE };
    for (int has_gaps = 0; has_gaps < 2; has_gaps++) {
        matrix a = matrix_new(CELLS, CELLS, 5 * (size_t)CELLS);
        for (size_t i = 0; i < CELLS; i++) {
            matrix_add(&a, i, i, 5);
            for (size_t j = i + 1; j <= i + SIDE && j < CELLS; j += SIDE - 1) {
                const real link = has_gaps && i == 300 ? 0 : (real)random_real();
                if (!has_gaps || i != 300)
                    matrix_add(&a, i, j, link);
                if (!has_gaps || i != 100)
                    matrix_add(&a, j, i, link);
            }
        }
        csr *const made = wrapped(&a, false);
        PUBLIC(krc_csr_prepare)(made, 1);
        for (int round = 0; round < 12; round++) {
            triplet *const e = &a.at[round == 1 ? a.count - 2 : random_below(a.count)];
            const scalar before = e->value;
            e->value *= (real)(round % 3 == 0 ? 1 : round % 3 == 1 ? -2 : 1 + 2 * EPSILON);
            PUBLIC(krc_csr_update)(made, values_of(a));
            check_products(has_gaps ? "with gaps" : "whole", a, made);
            e->value = before;
        }
        PUBLIC(krc_csr_free)(made);
    }
}

TEST(a_column_out_of_range_is_refused_at_the_end_of_alike_rows)
{
    enum { ROWS = 300 };
    krc_int start[ROWS + 1], column[ROWS];
    csr *made = NULL;
    for (krc_int i = 0; i < ROWS; i++)
        start[i] = column[i] = i;
    start[ROWS] = ROWS;
    CHECK(PUBLIC(krc_csr_wrap)(&made, ROWS, ROWS - 1, 0, start, column, vector_random(ROWS)) ==
              KRC_CSR_BAD_INDEX,
          "it was taken");
}

TEST(prepared_blocks_by_columns_multiply_as_their_entries_do)
{
    enum { NODES = 9, B = 3, ORDER = NODES * B };
    krc_int start[NODES + 1], column[2 * NODES];
    matrix a = matrix_new(ORDER, ORDER, (size_t)2 * ORDER * B);
    for (size_t k = 0; k < COUNT(column); k++) {
        start[(k + 1) / 2] = (krc_int)(k + 1) / 2 * 2 + 1;
        column[k] = (krc_int)random_below(NODES) + 1;
        for (size_t e = 0; e < (size_t)B * B; e++)
            matrix_add(&a, k / 2 * B + e % B, (size_t)(column[k] - 1) * B + e / B, random_scalar());
    }
    csr *kit = NULL;
    PUBLIC(krc_csr_wrap_blocks)
    (&kit, NODES, NODES, B, KRC_BY_COLUMNS, 1, start, column, values_of(a));
    PUBLIC(krc_csr_prepare)(kit, 1);
    check_products("by columns", a, kit);
    PUBLIC(krc_csr_free)(kit);
}

static krc_pc_options options_for(krc_pc_kind kind)
{
    krc_pc_options o;
    krc_pc_defaults(&o);
    o.kind = kind;
    return o;
}

static pc *created(csr *a, krc_pc_options o, krc_pc_info *info)
{
    pc *m = NULL;
    CHECK(PUBLIC(krc_pc_create)(&m, a, &o, info) == KRC_OK, "%s", krc_pc_name(o.kind));
    return m;
}

/* The entries on that side of the diagonal, or on it. */
static matrix side_of(matrix a, int side)
{
    matrix part = matrix_new(a.rows, a.rows, a.count);
    for (const triplet *t = a.at; t < a.at + a.count; t++)
        if ((t->column > t->row) - (t->column < t->row) != -side)
            matrix_add(&part, t->row, t->column, t->value);
    return part;
}

/* out = M⁻¹in and out2 = M⁻ᴴin2, by the pair, by single solves and by halves. They must agree. */
static void solve_every_way(const char *name, pc *m, size_t n, scalar *const in[2], scalar *out[2])
{
    scalar *half = vector_filled(n, NAN), *again = vector_filled(n, NAN);
    out[0] = vector_filled(n, NAN);
    out[1] = vector_filled(n, NAN);
    PUBLIC(krc_pc_solve_pair)(m, in[0], out[0], in[1], out[1]);
    for (int lane = 0; lane < 2; lane++) {
        int (*solve)(pc *, krc_int, const scalar *, scalar *) =
            lane ? PUBLIC(krc_pc_solve_t) : PUBLIC(krc_pc_solve);
        solve(m, KRC_PC_WHOLE, in[lane], again);
        CHECK(agree(again, out[lane], n), "%s: alone, lane %d", name, lane);
        solve(m, lane ? KRC_PC_M2 : KRC_PC_M1, in[lane], half);
        solve(m, lane ? KRC_PC_M1 : KRC_PC_M2, half, again);
        CHECK(agree(again, out[lane], n), "%s: by halves, lane %d", name, lane);
    }
}

/* Symmetric Gauss-Seidel is (D + L) D⁻¹ (D + U), on the pattern of A. */
TEST(every_storage_of_scalar_factors_inverts_their_product)
{
    for (const shape *s = SHAPES; s < SHAPES + COUNT(SHAPES); s++) {
        matrix a = matrix_of(s);
        const size_t n = a.rows;
        csr *kit = wrapped(&a, false);
        krc_pc_options o = options_for(KRC_PC_SSOR);
        o.threads = 2;
        pc *m = created(kit, o, NULL);
        scalar *in[2] = {vector_random(n), vector_random(n)}, *out[2], *between = vector_random(n);
        solve_every_way(s->name, m, n, in, out);

        for (int lane = 0; lane < 2; lane++) {
            matrix_multiply(side_of(a, lane ? -1 : 1), lane, out[lane], between);
            for (const triplet *t = a.at; t < a.at + a.count; t++)
                if (t->row == t->column)
                    between[t->row] /= lane ? CONJ(t->value) : t->value;
            matrix_multiply(side_of(a, lane ? 1 : -1), lane, between, out[lane]);
            CHECK(agree(out[lane], in[lane], n), "%s: lane %d", s->name, lane);
        }
        PUBLIC(krc_pc_free)(m);
        PUBLIC(krc_csr_free)(kit);
    }
}

static void compare_solves(const char *name, csr *a, size_t n, krc_pc_options first,
                           krc_pc_options second, double bound)
{
    pc *m[2] = {created(a, first, NULL), created(a, second, NULL)};
    scalar *in[2] = {vector_random(n), vector_random(n)}, *out[2][2];
    for (int k = 0; k < 2; k++) {
        solve_every_way(name, m[k], n, in, out[k]);
        PUBLIC(krc_pc_free)(m[k]);
    }
    for (int lane = 0; lane < 2; lane++)
        CHECK(relative_error(out[1][lane], out[0][lane], n) <= bound, "%s: lane %d", name, lane);
}

/* On full blocks the two factorisations are one matrix. */
TEST(ilu_in_blocks_equals_ilu_in_scalars_and_rounding_changes_it_little)
{
    for (const shape *s = SHAPES; s < SHAPES + COUNT(SHAPES); s++) {
        matrix a = matrix_of(s);
        csr *kit = wrapped(&a, false);
        krc_pc_options blocks = options_for(KRC_PC_BILU);
        blocks.block = (int64_t)s->block;
        blocks.threads = 2;
        if (s->fill == 1)
            compare_solves(s->name, kit, a.rows, options_for(KRC_PC_ILU0), blocks, 50 * EPSILON);
        krc_pc_options rounded = blocks;
        rounded.single = 1;
        compare_solves(s->name, kit, a.rows, blocks, rounded, FLT_EPSILON);
        PUBLIC(krc_csr_free)(kit);
    }
}

TEST(auto_finds_the_blocks_in_a_matrix_of_scalars)
{
    for (const shape *s = SHAPES; s < SHAPES + COUNT(SHAPES); s++) {
        csr *kit = assembled(matrix_of(s), 1);
        krc_pc_info info;
        PUBLIC(krc_pc_free)(created(kit, options_for(KRC_PC_AUTO), &info));
        CHECK(info.block == (s->block > 8 ? 1 : (int64_t)s->block), "%s: %d", s->name,
              (int)info.block);
        PUBLIC(krc_csr_free)(kit);
    }
}

/* The 5-point Laplacian plus shift times the identity, for b unknowns that are coupled. */
static matrix laplacian(size_t m, size_t b, double shift)
{
    const size_t n = m * m * b;
    matrix a = matrix_new(n, n, 5 * n * b);
    for (size_t k = 0; k < n * b; k++) {
        const size_t row = k / b, node = row / b, column = node * b + k % b;
        const double weight = row == column ? 1 : 0.1 * (double)(k % b + 1) / (double)b;
        const bool has[] = {node % m > 0, node % m + 1 < m, node >= m, node + m < m * m};
        const size_t at[] = {column - b, column + b, column - m * b, column + m * b};
        matrix_add(&a, row, column, (4 + shift) * weight);
        for (size_t d = 0; d < 4; d++)
            if (has[d])
                matrix_add(&a, row, at[d], -weight);
    }
    return a;
}

TEST(modified_ilu_is_exact_on_constants)
{
    for (size_t b = 1; b <= 3; b += 2) {
        const matrix a = laplacian(9, b, 0.5);
        csr *kit = assembled(a, b);
        pc *m = created(kit, options_for(KRC_PC_MILU), NULL);
        scalar *x = vector_random(a.rows), *ax = vector_random(a.rows), *y = vector_random(a.rows);
        for (size_t i = b; i < a.rows; i++)
            x[i] = x[i - b];
        matrix_multiply(a, false, x, ax);
        PUBLIC(krc_pc_solve)(m, KRC_PC_WHOLE, ax, y);
        CHECK(agree(y, x, a.rows), "blocks of %zu: %g", b, relative_error(y, x, a.rows));
        PUBLIC(krc_pc_free)(m);
        PUBLIC(krc_csr_free)(kit);
    }
}

TEST(auto_modifies_ilu_for_diffusion_but_not_for_waves)
{
    for (int waves = 0; waves < 2; waves++) {
        csr *kit = assembled(laplacian(40, 1, waves ? -0.02 : 0), 1);
        krc_pc_info info;
        PUBLIC(krc_pc_free)(created(kit, options_for(KRC_PC_AUTO), &info));
        CHECK(info.kind == (waves ? KRC_PC_ILU0 : KRC_PC_MILU), "%s", krc_pc_name(info.kind));
        PUBLIC(krc_csr_free)(kit);
    }
}

static void scatter_nodes(matrix a, size_t b)
{
    const size_t nodes = a.rows / b;
    size_t *number = allocate(nodes, sizeof *number);
    for (size_t i = 0; i < nodes; i++) {
        const size_t j = random_below(i + 1);
        number[i] = number[j];
        number[j] = i;
    }
    for (triplet *t = a.at; t < a.at + a.count; t++) {
        t->row = number[t->row / b] * b + t->row % b;
        t->column = number[t->column / b] * b + t->column % b;
    }
}

/* A chain in a narrow band has no fill, so that M is A. */
TEST(auto_puts_the_scattered_nodes_of_a_chain_in_order)
{
    static const shape chains[] = {{"scalars", 70001, 1, {-1, 1}, 0, 1, 1},
                                   {"blocks", 3001, 5, {-1, 1}, 0, 1, 1}};
    for (size_t k = 0; k < 6; k++) {
        const shape *s = &chains[k / 3];
        const bool scattered = k % 3 > 0;
        matrix a = matrix_of(s);
        for (triplet *t = a.at; t < a.at + a.count; t++)
            t->value = t->row == t->column ? t->value : (real)-modulus(t->value);
        if (scattered)
            scatter_nodes(a, s->block);
        csr *kit = k % 3 == 2 ? assembled(a, s->block) : wrapped(&a, false);
        krc_pc_info info;
        krc_pc_options o = options_for(KRC_PC_AUTO);
        o.threads = 1 + (int64_t)k % 2;
        pc *m = created(kit, o, &info);
        CHECK(info.order == (scattered ? KRC_PC_RCM : KRC_PC_NATURAL), "%s %zu", s->name, k);
        CHECK(PUBLIC(krc_pc_refactor)(m, kit, &info) == KRC_OK, "%s %zu", s->name, k);

        scalar *in[2] = {vector_random(a.rows), vector_random(a.rows)}, *out[2];
        solve_every_way(s->name, m, a.rows, in, out);
        for (int lane = 0; lane < 2; lane++) {
            scalar *back = vector_random(a.rows);
            matrix_multiply(a, lane, out[lane], back);
            CHECK(agree(back, in[lane], a.rows), "%s %zu: lane %d", s->name, k, lane);
        }
        PUBLIC(krc_pc_free)(m);
        PUBLIC(krc_csr_free)(kit);
    }
}

TEST_DOUBLE(factors_that_are_complete_or_badly_scaled_are_not_rounded)
{
    matrix cases[] = {matrix_tridiagonal(200, -1, 2.1, -0.9), laplacian(12, 1, 0)};
    for (triplet *t = cases[1].at; t < cases[1].at + cases[1].count; t++)
        t->value *= t->row % 2 ? (real)1e30 : (real)1e-30;
    krc_pc_options rounded = options_for(KRC_PC_ILU0);
    rounded.single = 1;
    for (size_t k = 0; k < COUNT(cases); k++) {
        csr *kit = assembled(cases[k], 1);
        compare_solves("as given", kit, cases[k].rows, options_for(KRC_PC_ILU0), rounded, 0);
        PUBLIC(krc_csr_free)(kit);
    }
}
