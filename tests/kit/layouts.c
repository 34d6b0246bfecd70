/* Matrices from the arrays of flow codes, against the equations that those arrays stand for. */
#include "support/kit.h"

/* In the order of the arguments. */
enum { P, E, W, N, S, T, B, POINTS };
static const int STEP[POINTS][3] = {{0, 0, 0},  {1, 0, 0}, {-1, 0, 0}, {0, 1, 0},
                                    {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};

/* A code's arrays. Whatever the library has no reason to use holds NaN. */
typedef struct {
    krc_grid grid;
    int points;
    krc_int form, ring;
    size_t length, cells;
    scalar *a[POINTS];
} code;

static size_t place_at(const code *c, const int64_t at[3])
{
    const krc_grid *g = &c->grid;
    const int64_t i = at[0] - g->lower[0], j = at[1] - g->lower[1], k = at[2] - g->lower[2];
    const int64_t ni = g->upper[0] - g->lower[0] + 1, nj = g->upper[1] - g->lower[1] + 1,
                  nk = g->upper[2] - g->lower[2] + 1;
    return (size_t)(g->order == KRC_I_FASTEST   ? (k * nj + j) * ni + i
                    : g->order == KRC_J_FASTEST ? (k * ni + i) * nj + j
                                                : (i * nj + j) * nk + k);
}

/* The place of a point of the m-th cell, and whether that point is a cell. */
static bool locate(const code *c, size_t m, int point, size_t *place)
{
    int64_t at[3];
    bool is_cell = true;
    for (int d = 0; d < 3; d++) {
        const size_t count = (size_t)(c->grid.last[d] - c->grid.first[d] + 1);
        at[d] = c->grid.first[d] + (int64_t)(m % count) + STEP[point][d];
        is_cell &= at[d] >= c->grid.first[d] && at[d] <= c->grid.last[d];
        m /= count;
    }
    *place = place_at(c, at);
    return is_cell;
}

static size_t cell_place(const code *c, size_t m)
{
    size_t place;
    locate(c, m, P, &place);
    return place;
}

/* Conductances with the sign of the form. Closed walls have none. */
static void draw_coefficients(code *c, bool has_walls)
{
    for (int point = 0; point < c->points; point++) {
        c->a[point] = vector_filled(c->length, NAN);
        for (size_t m = 0, unused; m < c->cells; m++) {
            const scalar size = point == P ? 20 : c->form == KRC_NEIGHBOURS_RIGHT ? 3 : -3;
            const bool is_wall = has_walls && !locate(c, m, point, &unused);
            c->a[point][cell_place(c, m)] = is_wall ? 0 : size + random_scalar();
        }
    }
}

/* The arrays reach that far below and above the cells. */
static code code_of(const int cells[3], int dimensions, krc_int order, int below, int above)
{
    code c = {.grid.order = order, .points = 2 * dimensions + 1, .length = 1, .cells = 1};
    c.form = KRC_NEIGHBOURS_RIGHT;
    c.ring = below > 0 ? KRC_USE_RING : KRC_IGNORE_RING;
    for (int d = 0; d < dimensions; d++) {
        c.grid.first[d] = 1 - d;
        c.grid.last[d] = cells[d] - d;
        c.grid.lower[d] = c.grid.first[d] - below;
        c.grid.upper[d] = c.grid.last[d] + above;
        c.length *= (size_t)(cells[d] + below + above);
        c.cells *= (size_t)cells[d];
    }
    return c;
}

static int create(kit_matrix **a, const code *c)
{
    scalar *const *v = c->a;
    return c->points == 5
               ? PUBLIC(krc_csr_5point)(a, &c->grid, c->form, c->ring, v[P], v[E], v[W], v[N], v[S])
               : PUBLIC(krc_csr_7point)(a, &c->grid, c->form, c->ring, v[P], v[E], v[W], v[N], v[S],
                                        v[T], v[B]);
}

static int update(kit_matrix *a, const code *c)
{
    scalar *const *v = c->a;
    return c->points == 5
               ? PUBLIC(krc_csr_update_5point)(a, v[P], v[E], v[W], v[N], v[S])
               : PUBLIC(krc_csr_update_7point)(a, v[P], v[E], v[W], v[N], v[S], v[T], v[B]);
}

/* Draws x, and gives the b for which the code's equations hold. */
static scalar *source_for(const code *c, scalar *x)
{
    scalar *b = vector_filled(c->length, NAN);
    for (size_t m = 0; m < c->cells; m++) {
        const size_t here = cell_place(c, m);
        wide sum = 0;
        for (int point = 0; point < c->points; point++) {
            size_t there;
            const scalar coefficient = c->a[point][here];
            if ((!locate(c, m, point, &there) && c->ring == KRC_IGNORE_RING) || coefficient == 0)
                continue;
            if (!is_finite(x[there]))
                x[there] = random_scalar();
            const bool moves = point != P && c->form == KRC_NEIGHBOURS_RIGHT;
            sum += (moves ? -coefficient : coefficient) * (wide)x[there];
        }
        b[here] = (scalar)sum;
    }
    return b;
}

/* The product reads the prepared storage, and a complete factorisation the compressed rows. */
static void check_equations(kit_matrix *a, const code *c)
{
    scalar *x = vector_filled(c->length, NAN), *found = vector_filled(c->length, 0);
    const scalar *b = source_for(c, x);
    scalar *v = vector_random(c->cells), *av = vector_random(c->cells);
    scalar *rhs = vector_random(c->cells);
    PUBLIC(krc_csr_gather)(a, x, v);
    PUBLIC(krc_csr_gather_rhs)(a, b, x, rhs);
    PUBLIC(krc_csr_multiply)(a, v, av);
    CHECK(relative_error(av, rhs, c->cells) < 20 * EPSILON, "the product, %zu cells", c->cells);

    krc_pc_options options = pc_options(KRC_PC_ILUK);
    options.levels = (int64_t)c->cells;
    options.single = 0;
    kit_pc *pc;
    CHECK(PUBLIC(krc_pc_create)(&pc, a, &options, NULL) == KRC_OK, "the factors");
    PUBLIC(krc_pc_solve)(pc, KRC_PC_WHOLE, rhs, av);
    PUBLIC(krc_pc_free)(pc);
    PUBLIC(krc_csr_scatter)(a, av, found);
    scalar *expected = vector_filled(c->length, 0);
    for (size_t m = 0; m < c->cells; m++)
        expected[cell_place(c, m)] = x[cell_place(c, m)];
    CHECK(relative_error(found, expected, c->length) < 50 * EPSILON, "x, %zu cells", c->cells);
}

static void check_layout(code c)
{
    const size_t mark = allocation_mark();
    kit_matrix *a;
    krc_csr_info info;
    draw_coefficients(&c, true);
    const int status = create(&a, &c);
    if (!CHECK(status == KRC_OK, "%s", krc_status_name(status)))
        return;
    check_equations(a, &c);
    draw_coefficients(&c, false);
    CHECK(update(a, &c) == KRC_OK, "the update");
    check_equations(a, &c);
    PUBLIC(krc_csr_describe)(a, &info);
    CHECK((size_t)info.nrows == c.cells && (size_t)info.length == c.length && info.updates == 1,
          "its description");
    PUBLIC(krc_csr_free)(a);
    release_to(mark);
}

TEST(a_stencil_gives_the_codes_own_equations_in_every_layout)
{
    static const int SIZES[][3] = {{9, 4, 3}, {1, 1, 1}, {1, 5, 2}, {6, 1, 2}, {2, 2, 1}};
    static const int MARGINS[][2] = {{0, 0}, {0, 3}, {1, 1}, {2, 4}};
    for (size_t k = 0; k < COUNT(SIZES) * COUNT(MARGINS); k++)
        for (int dimensions = 2; dimensions <= 3; dimensions++)
            for (krc_int order = KRC_I_FASTEST; order <= KRC_K_FASTEST; order++) {
                const int *margin = MARGINS[k % COUNT(MARGINS)];
                code c =
                    code_of(SIZES[k / COUNT(MARGINS)], dimensions, order, margin[0], margin[1]);
                check_layout(c);
                c.form = KRC_NEIGHBOURS_LEFT;
                check_layout(c);
                c.ring = KRC_IGNORE_RING;
                check_layout(c);
            }
}

static int status_of(code c)
{
    kit_matrix *a;
    const int status = create(&a, &c);
    CHECK((status == KRC_OK) == (a != NULL), "only a success gives a matrix");
    PUBLIC(krc_csr_free)(a);
    return status;
}

static code closed_box(int dimensions)
{
    code c = code_of((int[]){6, 6, 6}, dimensions, KRC_I_FASTEST, 1, 1);
    draw_coefficients(&c, true);
    return c;
}

TEST(the_usual_slips_with_a_stencil_are_refused_by_name)
{
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        const code good = closed_box(dimensions);
        code c = good;
        c.form = KRC_NEIGHBOURS_LEFT;
        CHECK(status_of(c) == KRC_CSR_OTHER_FORM, "the other signs");
        c.form = KRC_NEIGHBOURS_UNCHECKED;
        CHECK(status_of(c) == KRC_OK, "such signs, when they are meant");

        for (int point = E; point < good.points; point += 2) {
            c = good;
            c.a[point] = good.a[point + 1];
            c.a[point + 1] = good.a[point];
            CHECK(status_of(c) == KRC_CSR_MIXED_UP, "array %d and its opposite", point);
        }
        c = good;
        c.grid.order = KRC_J_FASTEST;
        CHECK(status_of(c) == KRC_CSR_MIXED_UP, "the other order");

        c = closed_box(dimensions);
        c.ring = KRC_IGNORE_RING;
        c.grid.first[0]--;
        for (int point = 0; point < c.points; point++)
            for (size_t k = 0; k < c.length; k++)
                c.a[point][k] = is_finite(c.a[point][k]) ? c.a[point][k] : 0;
        CHECK(status_of(c) == KRC_CSR_ZERO_CENTRE, "the ring counted as cells");
        c.ring = KRC_USE_RING;
        CHECK(status_of(c) == KRC_CSR_BAD_RING, "no room for a ring");
        c = good;
        c.grid.upper[0] = c.grid.last[0] - 1;
        CHECK(status_of(c) == KRC_CSR_BAD_GRID, "cells beyond the bounds");
    }
}

TEST(bad_arguments_for_a_stencil_are_refused_by_name)
{
    const code good = closed_box(2), solid = closed_box(3);
    code c = good;
    c.form = KRC_USE_RING;
    CHECK(status_of(c) == KRC_CSR_BAD_FORM, "form");
    c = good;
    c.ring = 1;
    CHECK(status_of(c) == KRC_CSR_BAD_RING, "ring");
    c = good;
    c.grid = (krc_grid){0};
    CHECK(status_of(c) == KRC_CSR_BAD_GRID, "a grid that was never set");
    c.grid = solid.grid;
    CHECK(status_of(c) == KRC_CSR_BAD_GRID, "three dimensions for five points");
    c = good;
    c.grid.lower[0] = INT64_MIN;
    c.grid.upper[0] = INT64_MAX;
    CHECK(status_of(c) == KRC_KIT_TOO_LARGE, "bounds that overflow");
    c = good;
    c.a[S] = NULL;
    CHECK(status_of(c) == KRC_NULL_ARGUMENT, "a missing array");

    kit_matrix *a;
    create(&a, &good);
    CHECK(update(a, &solid) == KRC_CSR_OTHER_UPDATE, "seven points for five");
    CHECK(PUBLIC(krc_csr_update)(a, good.a[P]) == KRC_CSR_OTHER_UPDATE, "one array for five");
    CHECK(PUBLIC(krc_csr_update_faces)(a, good.a[P], good.a[E], good.a[W]) == KRC_CSR_OTHER_UPDATE,
          "faces for five points");
    check_equations(a, &good);
    PUBLIC(krc_csr_free)(a);
}

TEST(a_stencil_made_from_empty_arrays_is_checked_at_its_first_update)
{
    const code good = closed_box(2);
    code empty = good, other = good;
    for (int point = 0; point < empty.points; point++)
        empty.a[point] = vector_filled(empty.length, 0);
    other.form = KRC_NEIGHBOURS_LEFT;
    draw_coefficients(&other, true);

    kit_matrix *a;
    CHECK(create(&a, &empty) == KRC_OK, "zeros");
    CHECK(update(a, &other) == KRC_CSR_OTHER_FORM, "the other signs");
    scalar *av = vector_random(good.cells);
    PUBLIC(krc_csr_multiply)(a, vector_random(good.cells), av);
    CHECK(vector_norm(av, good.cells) == 0, "the refused values are not used");
    CHECK(update(a, &good) == KRC_OK, "the right signs");
    check_equations(a, &good);
    PUBLIC(krc_csr_free)(a);
}

static void check_product(kit_matrix *kit, matrix a, const char *what)
{
    const scalar *v = vector_random(a.rows);
    scalar *av = vector_random(a.rows), *expected = vector_random(a.rows);
    PUBLIC(krc_csr_multiply)(kit, v, av);
    matrix_multiply(a, false, v, expected);
    CHECK(relative_error(av, expected, a.rows) < 20 * EPSILON, "%s", what);
}

enum { CELLS = 40, FACES = 100 };

/* A chain of faces is stored by diagonals. Random ones join some cells twice. */
static void check_faces(krc_int base, krc_int form, bool is_chain)
{
    const krc_int faces = is_chain ? CELLS - 1 : FACES;
    const real sign = form == KRC_NEIGHBOURS_RIGHT ? -1 : 1;
    krc_int owner[FACES], neighbour[FACES];
    for (krc_int f = 0; f < faces; f++) {
        owner[f] = base + (is_chain ? f : (krc_int)random_below(CELLS));
        neighbour[f] = base + (owner[f] - base + 1 + (is_chain ? 0 : f % 3)) % CELLS;
    }
    kit_matrix *kit = NULL;
    for (int round = 0; round < 2; round++) {
        scalar diagonal[CELLS], upper[FACES], lower[FACES];
        matrix a = matrix_new(CELLS, CELLS, CELLS + 2 * FACES);
        for (size_t i = 0; i < CELLS; i++)
            matrix_add(&a, i, i, diagonal[i] = 20 + random_scalar());
        for (krc_int f = 0; f < faces; f++) {
            upper[f] = sign * (random_scalar() - 3);
            lower[f] = sign * (random_scalar() - 3);
            matrix_add(&a, owner[f] - base, neighbour[f] - base, sign * upper[f]);
            matrix_add(&a, neighbour[f] - base, owner[f] - base, sign * lower[f]);
        }
#define FACES_WITH(made, first, signs)                                                             \
    PUBLIC(krc_csr_faces)                                                                          \
    (made, CELLS, faces, first, owner, neighbour, signs, diagonal, upper, lower)
        const int status = kit ? PUBLIC(krc_csr_update_faces)(kit, diagonal, upper, lower)
                               : FACES_WITH(&kit, base, form);
        CHECK(status == KRC_OK, "%s", krc_status_name(status));
        check_product(kit, a, round ? "updated faces" : "faces");

        kit_matrix *bad;
        const krc_int other_form = KRC_NEIGHBOURS_RIGHT + KRC_NEIGHBOURS_LEFT - form;
        CHECK(FACES_WITH(&bad, base, other_form) == KRC_CSR_OTHER_FORM && !bad, "the other signs");
        CHECK(!is_chain || FACES_WITH(&bad, 1 - base, form) == KRC_CSR_BAD_INDEX, "the other base");
    }
    PUBLIC(krc_csr_free)(kit);
}

TEST(owners_and_neighbours_give_the_matrix_of_their_faces)
{
    for (krc_int k = 0; k < 8; k++)
        check_faces(k % 2, k / 2 % 2 ? KRC_NEIGHBOURS_LEFT : KRC_NEIGHBOURS_RIGHT, k / 4);
}

TEST(modified_sparse_rows_give_their_matrix)
{
    static const double DENSE[2][16] = {{4, 0, 2, 1, 0, 5, 0, 0, 3, 0, 6, 0, 0, 7, 8, 0},
                                        {9, 0, 4, 5, 0, 8, 0, 0, 1, 0, 7, 0, 0, 2, 3, 6}};
    static const double VALUES[2][10] = {{4, 5, 6, 0, NAN, 1, 2, 3, 7, 8},
                                         {9, 8, 7, 6, NAN, 5, 4, 1, 2, 3}};
    for (krc_int base = 0; base < 2; base++) {
        krc_int index[] = {5, 7, 7, 8, 10, 3, 2, 0, 1, 2};
        for (size_t k = 0; k < COUNT(index); k++)
            index[k] += base;
        const scalar *value = vector_of(10, VALUES[0]);
        kit_matrix *a;
        CHECK(PUBLIC(krc_csr_msr)(&a, 4, base, index, value) == KRC_OK, "base %d", (int)base);
        check_product(a, matrix_by_rows(4, 4, DENSE[0]), "as made");
        PUBLIC(krc_csr_prepare)(a, 1);
        PUBLIC(krc_csr_update)(a, vector_of(10, VALUES[1]));
        check_product(a, matrix_by_rows(4, 4, DENSE[1]), "updated");
        PUBLIC(krc_csr_free)(a);

        CHECK(PUBLIC(krc_csr_msr)(&a, 4, 1 - base, index, value) == KRC_CSR_BAD_START, "base");
        index[9] = 4 + base;
        CHECK(PUBLIC(krc_csr_msr)(&a, 4, base, index, value) == KRC_CSR_BAD_INDEX && !a, "column");
    }
}

/* Unsorted rows with a duplicate, which are stored by diagonals. */
TEST(an_update_of_wrapped_rows_replaces_the_prepared_values)
{
    enum { EACH = 3 };
    krc_int start[CELLS + 1] = {0}, column[EACH * CELLS];
    for (krc_int k = 0; k < EACH * CELLS; k++) {
        start[k / EACH + 1] = k + 1;
        column[k] = (k / EACH + k % EACH % 2) % CELLS;
    }
    kit_matrix *kit;
    PUBLIC(krc_csr_wrap)(&kit, CELLS, CELLS, 0, start, column, vector_random(COUNT(column)));
    PUBLIC(krc_csr_prepare)(kit, 1);
    const scalar *value = vector_random(COUNT(column));
    PUBLIC(krc_csr_update)(kit, value);
    matrix a = matrix_new(CELLS, CELLS, COUNT(column));
    for (size_t k = 0; k < COUNT(column); k++)
        matrix_add(&a, k / EACH, column[k], value[k]);
    check_product(kit, a, "the new values");
    PUBLIC(krc_csr_free)(kit);
}
