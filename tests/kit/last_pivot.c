/* Singular and negative definite matrices, as flow codes write them. */
#include "kit/box.h"
#include "support/kit.h"

static const double RTOL = IS_SINGLE ? 1e-3 : 1e-8;

/* Each kind that takes the matrix, then the same where it drops nothing. */
static size_t list_recipes(krc_pc_options *list, int64_t block)
{
    size_t count = 0;
    for (krc_pc_kind kind = KRC_PC_AUTO; krc_pc_name(kind); kind++) {
        const bool has_blocks = kind == KRC_PC_BILU || kind == KRC_PC_MILU;
        if (kind == KRC_PC_NONE || kind == KRC_PC_NORMS || kind == KRC_PC_IQR)
            continue;
        list[count] = pc_options(kind);
        list[count++].block = has_blocks ? block : KRC_AUTO;
        if (kind == KRC_PC_ILUT || kind == KRC_PC_ILUTP || kind == KRC_PC_ICT) {
            list[count] = list[count - 1];
            list[count++].drop = 0;
        } else if (kind == KRC_PC_ILUK || kind == KRC_PC_BILU) {
            list[count] = list[count - 1];
            list[count++].levels = 1000;
        }
    }
    return count;
}

typedef struct outcome {
    krc_pc_info info;
    int64_t steps;
    double gain; /* ‖M⁻¹v‖/‖v‖ for v = ones */
} outcome;

/* GMRES has no breakdowns, so its steps tell of M alone. */
static int64_t gmres_steps(kit_matrix *a, kit_pc *pc, size_t n, const scalar *b, scalar *x)
{
    krc_options options;
    krc_result result;
    krc_defaults(&options);
    options.precond = KRC_RIGHT;
    options.rtol = RTOL;
    options.basis = 100;
    PUBLIC(krc_request) rq = {.action = KRC_START};
    PUBLIC(krc_gmres)(&rq, n, b, x, &options, NULL, KRC_QUERY, &result);
    const size_t lwork = result.need;
    scalar *work = allocate(lwork, sizeof *work);
    for (rq.action = KRC_START;
         PUBLIC(krc_gmres)(&rq, n, b, x, &options, work, lwork, &result) != KRC_DONE;)
        PUBLIC(krc_kit_serve)(&rq, a, pc, &options);
    return result.iters;
}

/* b lies in the range of A. */
static outcome solve_compatible(matrix a, const krc_pc_options *options, bool prepared)
{
    const size_t n = a.rows, mark = allocation_mark();
    scalar *b = vector_random(n), *x = vector_random(n), *z = vector_random(n);
    for (size_t i = 0; i < n; i++)
        x[i] = (real)sin((double)(i * i));
    matrix_multiply(a, false, x, b);
    kit_matrix *kit = kit_matrix_of(a, 1);
    kit_pc *pc;
    outcome o = {.steps = 0};
    if (prepared)
        PUBLIC(krc_csr_prepare)(kit, 1);
    const char *name = krc_pc_name(options->kind);
    if (CHECK(PUBLIC(krc_pc_create)(&pc, kit, options, &o.info) == KRC_OK, "%s", name)) {
        PUBLIC(krc_pc_solve)(pc, KRC_PC_WHOLE, vector_filled(n, 1), z);
        o.gain = (double)vector_norm(z, n) / sqrt((double)n);
        o.steps = gmres_steps(kit, pc, n, b, x);
        CHECK(residual_norm(a, false, x, b) <= 1.01 * RTOL * vector_norm(b, n), "%s", name);
    }
    PUBLIC(krc_pc_free)(pc);
    PUBLIC(krc_csr_free)(kit);
    release_to(mark);
    return o;
}

/* Holding one cell of each part at zero gives a regular matrix, whose inverse has a norm of about
 * N log N over the least conductivity. No M⁻¹ should be much larger, or take more steps. */
static void compare_with_pinned(box shape, int64_t block)
{
    krc_pc_options list[32];
    const matrix closed = box_matrix(shape);
    shape.is_pinned = true;
    const matrix pinned = box_matrix(shape);
    const double bound = 20 * (double)closed.rows * (double)(shape.ny == 1 ? shape.nx : 1);
    for (size_t k = 0, count = list_recipes(list, block); k < 2 * count; k++) {
        const krc_pc_options *options = &list[k / 2];
        const outcome o = solve_compatible(closed, options, k % 2);
        const int64_t usual = solve_compatible(pinned, options, k % 2).steps;
        CHECK(o.gain < bound && o.steps <= usual + usual / 5 + 2 && o.info.shift == 0 &&
                  o.info.strength == 0,
              "%s, recipe %d: gain %g, %d steps for %d, shift %g", krc_pc_name(options->kind),
              (int)k, o.gain, (int)o.steps, (int)usual, o.info.shift);
    }
}

TEST(every_kind_copes_with_the_pressure_of_a_closed_box)
{
    compare_with_pinned((box){.nx = 12, .ny = 10, .contrast = 3}, 2);
    compare_with_pinned((box){.nx = 40, .ny = 1, .contrast = 3}, 2);
}

TEST(every_kind_copes_with_several_closed_parts)
{
    compare_with_pinned((box){.nx = 12, .ny = 12, .contrast = 3, .part_rows = 4}, 3);
}

TEST_DOUBLE(a_last_pivot_is_known_behind_jumps_in_the_coefficients)
{
    const matrix a = box_matrix((box){.nx = 12, .ny = 12, .contrast = 1e7});
    krc_pc_options options = pc_options(KRC_PC_ICT);
    options.drop = 0;
    const outcome o = solve_compatible(a, &options, false);
    CHECK(o.info.repaired == 1 && o.info.shift == 0 && o.steps <= 2, "%d repaired, %d steps",
          (int)o.info.repaired, (int)o.steps);
}

/* [I Bᵀ; B 0] on a line of cells, with the velocity at each inner face and then the pressures. */
static matrix closed_channel(size_t cells)
{
    const size_t faces = cells - 1;
    matrix a = matrix_new(faces + cells, faces + cells, 5 * faces);
    for (size_t f = 0; f < faces; f++) {
        const double area = 1.5 + random_real();
        matrix_add(&a, f, f, 1.5 + random_real());
        for (size_t side = 0; side < 2; side++) {
            matrix_add(&a, f, faces + f + side, side ? area : -area);
            matrix_add(&a, faces + f + side, f, side ? area : -area);
        }
    }
    return a;
}

TEST(a_last_pivot_is_known_without_a_diagonal_entry)
{
    const matrix a = closed_channel(11);
    const krc_pc_kind kinds[] = {KRC_PC_ILUK, KRC_PC_BILU, KRC_PC_ILUT, KRC_PC_ILUTP};
    for (size_t k = 0; k < COUNT(kinds); k++) {
        krc_pc_options options = pc_options(kinds[k]);
        if (k < 2)
            options.levels = 100;
        else
            options.drop = 0;
        options.block = kinds[k] == KRC_PC_BILU ? 3 : KRC_AUTO;
        const outcome o = solve_compatible(a, &options, false);
        CHECK(o.info.repaired == 1 && o.gain < 1e3 && o.steps <= 2, "%s: %d repaired, gain %g",
              krc_pc_name(kinds[k]), (int)o.info.repaired, o.gain);
    }
}

TEST(a_definite_m_is_the_same_for_a_and_for_minus_a)
{
    const matrix a = box_matrix((box){.nx = 9, .ny = 8, .contrast = 3});
    const krc_pc_kind kinds[] = {KRC_PC_AUTO, KRC_PC_IC0, KRC_PC_ICT, KRC_PC_MILU, KRC_PC_SSOR};
    const scalar *v = vector_random(a.rows);
    for (size_t k = 0; k < 2 * COUNT(kinds); k++) {
        krc_pc_options options = pc_options(kinds[k / 2]);
        options.definite = 1;
        scalar *z[] = {vector_random(a.rows), vector_random(a.rows)};
        for (int negative = 0; negative < 2; negative++) {
            kit_matrix *kit = kit_matrix_of(matrix_scaled(a, negative ? -1 : 1), 1);
            kit_pc *pc;
            krc_pc_info info;
            if (k % 2)
                PUBLIC(krc_csr_prepare)(kit, 1);
            CHECK(PUBLIC(krc_pc_create)(&pc, kit, &options, &info) == KRC_OK && info.shift == 0 &&
                      info.strength == 0 && !info.doubtful,
                  "%s", krc_pc_name(options.kind));
            CHECK(options.kind != KRC_PC_AUTO || info.kind == KRC_PC_MILU, "a modified one");
            PUBLIC(krc_pc_solve)(pc, KRC_PC_WHOLE, v, z[negative]);
            PUBLIC(krc_pc_free)(pc);
            PUBLIC(krc_csr_free)(kit);
        }
        CHECK(relative_error(z[1], z[0], a.rows) < 100 * EPSILON, "%s", krc_pc_name(options.kind));
    }
}
