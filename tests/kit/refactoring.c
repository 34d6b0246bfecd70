/* New values on an old pattern, and the one-pass factorisation of stencils. */
#include "kit/box.h"
#include "support/kit.h"

static const double CLOSE = 2000 * EPSILON;

static kit_matrix *handle_of(matrix a, krc_int block, bool prepared)
{
    kit_matrix *kit = kit_matrix_of(a, block);
    if (prepared)
        PUBLIC(krc_csr_prepare)(kit, 1);
    return kit;
}

/* The largest relative difference between their solves, over the parts and the transposes. */
static double distance(kit_pc *pc, kit_pc *other, size_t n)
{
    const scalar *v = vector_random(n);
    scalar *y = vector_random(n), *z = vector_random(n);
    double most = 0;
    for (int k = 0; k < 6; k++) {
        (k % 2 ? PUBLIC(krc_pc_solve_t) : PUBLIC(krc_pc_solve))(pc, KRC_PC_WHOLE + k / 2, v, y);
        (k % 2 ? PUBLIC(krc_pc_solve_t) : PUBLIC(krc_pc_solve))(other, KRC_PC_WHOLE + k / 2, v, z);
        const double error = relative_error(y, z, n);
        most = error <= most ? most : error;
    }
    return most;
}

/* A matrix that is not prepared is factored by the general elimination. */
TEST(stencils_get_the_factors_of_the_general_elimination)
{
    const box shapes[] = {{50, 1, 1, 5, 1, .is_pinned = true},
                          {9, 2, 1, 5, 1, .is_pinned = true},
                          {11, 9, 1, 100, 2, .part_rows = 3, .is_pinned = true},
                          {8, 5, 4, 5, 2, .is_pinned = true}};
    for (size_t k = 0; k < 8 * COUNT(shapes); k++) {
        const matrix a = box_matrix(shapes[k / 8]);
        krc_pc_options options = pc_options(k & 1 ? KRC_PC_MILU : KRC_PC_ILU0);
        options.omega = k & 1 ? 0.9 : 1;
        options.definite = (k & 2) != 0;
        options.single = (k & 4) != 0;
        for (size_t m = 0; m < a.count; m++) /* so that the Hermitian part is definite too */
            a.at[m].value *= a.at[m].row == a.at[m].column ? 1.5F : 1;
        kit_pc *pc[2];
        for (int prepared = 0; prepared < 2; prepared++) {
            kit_matrix *kit = handle_of(a, 1, prepared);
            CHECK(PUBLIC(krc_pc_create)(&pc[prepared], kit, &options, NULL) == KRC_OK, "created");
            PUBLIC(krc_csr_free)(kit);
        }
        const double error = distance(pc[1], pc[0], a.rows);
        CHECK(error < (options.single ? 1e-5 : CLOSE), "case %d: %g", (int)k, error);
        PUBLIC(krc_pc_free)(pc[0]);
        PUBLIC(krc_pc_free)(pc[1]);
    }
}

/* Between the two, a refactoring for values that are not finite must leave M as it is. */
static void check_refactoring(matrix before, matrix after, krc_pc_options options, krc_int block,
                              bool prepared)
{
    const size_t n = after.rows, mark = allocation_mark();
    const matrix spoilt = matrix_scaled(after, 1);
    spoilt.at[spoilt.count / 2].value = NAN;
    kit_matrix *kit[] = {handle_of(before, block, prepared), handle_of(after, block, prepared),
                         handle_of(spoilt, block, prepared)};
    kit_pc *pc = NULL, *fresh = NULL;
    const char *name = krc_pc_name(options.kind);
    CHECK(PUBLIC(krc_pc_create)(&pc, kit[0], &options, NULL) == KRC_OK &&
              PUBLIC(krc_pc_create)(&fresh, kit[1], &options, NULL) == KRC_OK,
          "%s", name);
    CHECK(distance(pc, fresh, n) > 1e-3, "%s: the values differ", name);
    for (int k = 1; k < 4; k++)
        CHECK(PUBLIC(krc_pc_refactor)(pc, kit[k % 2], NULL) == KRC_OK, "%s", name);
    CHECK(PUBLIC(krc_pc_refactor)(pc, kit[2], NULL) == KRC_CSR_BAD_VALUE, "%s", name);
    const double error = distance(pc, fresh, n);
    CHECK(error < (options.single == 1 ? 1e-5 : CLOSE), "%s, order %d, block %d, definite %d: %g",
          name, (int)options.order, (int)options.block, (int)options.definite, error);
    PUBLIC(krc_pc_free)(pc);
    PUBLIC(krc_pc_free)(fresh);
    for (size_t k = 0; k < 3; k++)
        PUBLIC(krc_csr_free)(kit[k]);
    release_to(mark);
}

static matrix dominant_box(box shape, bool has_stray_entry)
{
    matrix a = box_matrix(shape);
    for (size_t i = 0; i < a.rows; i++)
        matrix_add(&a, i, i, 1 + shape.wind);
    if (has_stray_entry)
        matrix_add(&a, 2, a.rows - 3, 0.25);
    return a;
}

TEST(refactoring_in_place_gives_the_new_factors_in_every_storage)
{
    const krc_pc_kind kinds[] = {KRC_PC_JACOBI, KRC_PC_SSOR, KRC_PC_ILU0,   KRC_PC_ILUK,
                                 KRC_PC_MILU,   KRC_PC_BILU, KRC_PC_BJACOBI};
    for (size_t k = 0; k < 16 * COUNT(kinds); k++) {
        const krc_pc_kind kind = kinds[k / 16];
        const bool may_have_blocks = k / 16 >= 4, has_blocks = k / 16 > 4 || (k & 4);
        krc_pc_options options = pc_options(kind);
        options.single = (k & 8) != 0;
        options.omega = kind == KRC_PC_SSOR || kind == KRC_PC_MILU ? 0.9 : 1;
        if (may_have_blocks)
            options.block = has_blocks ? 2 : 1;
        else if (k & 4)
            options.order = KRC_PC_RCM;
        options.definite = (k & 2) && options.block != 2;
        const bool stray = k & 1;
        check_refactoring(dominant_box((box){8, 6, .contrast = 2, .wind = 1}, stray),
                          dominant_box((box){8, 6, .contrast = 9, .wind = 3}, stray), options,
                          options.block == 2 && (k & 2) ? 2 : 1, k & 8);
    }
}

TEST(refactoring_follows_a_change_in_the_sizes_of_rows_and_columns)
{
    const matrix a = dominant_box((box){8, 6, .contrast = 2, .wind = 1}, false);
    const matrix scaled = matrix_scaled(a, 1);
    for (triplet *t = scaled.at; t < scaled.at + scaled.count; t++)
        t->value *= (real)ldexp(1, (int)(t->row * 5 % 7 + t->column * 5 % 7) * 3);
    const krc_pc_kind kinds[] = {KRC_PC_ILUTP, KRC_PC_ILUT, KRC_PC_ICT,
                                 KRC_PC_ILU0,  KRC_PC_MILU, KRC_PC_LDL};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        krc_pc_options options = pc_options(kinds[k]);
        options.equilibrate = 1;
        check_refactoring(a, scaled, options, 1, false);
    }
}

TEST(refactoring_matches_again_when_the_large_entries_have_moved)
{
    enum { N = 30 };
    matrix a[] = {matrix_new(N, N, (size_t)3 * N), matrix_new(N, N, (size_t)3 * N)};
    for (size_t i = 0; i < (size_t)3 * N; i++)
        for (size_t k = 0; k < 2; k++)
            matrix_add(&a[k], i / 3, (i / 3 + i % 3 * 7) % N, i % 3 == k ? 5 : 1e-3);
    check_refactoring(a[0], a[1], pc_options(KRC_PC_ILUTP), 1, false);
}

static double defect_of(kit_pc *pc, matrix a, const scalar *v)
{
    scalar *z = vector_random(a.rows);
    PUBLIC(krc_pc_solve)(pc, KRC_PC_WHOLE, v, z);
    return (double)(residual_norm(a, false, z, v) / vector_norm(v, a.rows));
}

/* The limit on fill keeps auto from the complete factors. A small change leaves the number of
 * entries as it was; when the strong direction turns, the old pattern will not do. */
TEST(auto_keeps_the_pattern_of_threshold_factors_only_while_it_serves)
{
    for (int definite = 0; definite < 2; definite++) {
        const double across[] = {1e-4, 1.1e-4, 1e4};
        matrix a[COUNT(across)];
        kit_matrix *kit[COUNT(across)];
        for (size_t k = 0; k < COUNT(across); k++) {
            a[k] = box_matrix((box){14, 14, .contrast = 1 + 0.1 * (double)k});
            for (triplet *t = a[k].at; t < a[k].at + a[k].count; t += 4) {
                const real factor = t[1].column == t->row + 1 ? 1 : (real)across[k];
                for (int m = 0; m < 4; m++)
                    t[m].value *= factor * (m % 2 ? 1 : (real)1.01);
            }
            kit[k] = handle_of(a[k], 1, false);
        }
        krc_pc_options options = pc_options(KRC_PC_AUTO);
        options.definite = definite;
        options.max_fill = 2;
        kit_pc *pc;
        krc_pc_info first, info;
        const scalar *v = vector_random(a[0].rows);
        PUBLIC(krc_pc_create)(&pc, kit[0], &options, NULL);
        CHECK(PUBLIC(krc_pc_strengthen)(pc, kit[0], &first) == KRC_OK && first.drop > 0,
              "threshold");
        for (size_t k = 1; k < COUNT(across); k++) {
            CHECK(PUBLIC(krc_pc_refactor)(pc, kit[k], &info) == KRC_OK && !info.doubtful &&
                      info.strength == first.strength && (k > 1 || info.entries == first.entries),
                  "matrix %d", (int)k);
            CHECK(defect_of(pc, a[k], v) < 0.05, "matrix %d: %g", (int)k, defect_of(pc, a[k], v));
        }
        PUBLIC(krc_pc_free)(pc);
        for (size_t k = 0; k < COUNT(across); k++)
            PUBLIC(krc_csr_free)(kit[k]);
    }
}
