/* Checkpoints that an earlier release wrote. */
#include "solvers/format1/solve.h"
#include "support/dense.h"
#include "support/trial.h"

#include <stdlib.h>

/* NULL, and the test is skipped, on a machine that cannot read them. */
static stored_solve *load(const char *name)
{
    const char *const top = getenv("top_srcdir");
    const uint16_t one = 1;
    if (*(const char *)&one != 1 || sizeof(size_t) != 8) {
        skip("the states are from a 64-bit little-endian machine");
        return NULL;
    }
    char folder[900], path[999];
    (void)snprintf(folder, sizeof folder, "%s/tests/solvers/format1", top ? top : ".");
    stored_path(path, sizeof path, folder, name);
    FILE *file = fopen(path, "rb");
    if (!CHECK(file != NULL, "%s", path))
        return NULL;
    stored_solve *s = allocate(1, sizeof *s);
    CHECK(fread(s, 1, sizeof *s, file) > offsetof(stored_solve, work), "%s", path);
    (void)fclose(file);
    return s;
}

static matrix stored_matrix(const char *name)
{
    if (strcmp(name, "saddle") != 0)
        return matrix_tridiagonal(ORDER, -1, 2.5, -1);
    const matrix a = matrix_tridiagonal(FIRST_BLOCK, -1, 2.5, -1);
    matrix k = matrix_new(ORDER, ORDER, a.count + ORDER);
    for (const triplet *e = a.at; e < a.at + a.count; e++)
        matrix_add(&k, e->row, e->column, e->value);
    for (size_t i = FIRST_BLOCK; i < ORDER; i++) {
        matrix_add(&k, i, i - FIRST_BLOCK, 1);
        matrix_add(&k, i - FIRST_BLOCK, i, 1);
    }
    return k;
}

static void expect_resumed(stored_solve *s, const char *name)
{
    scalar b[ORDER], c[ORDER];
    stored_rhs(b, c);
    const int64_t steps = s->result.iters;
    const size_t lwork = s->result.need;
    while (stored_step(s, name, b, lwork)) {
    }
    const matrix a = stored_matrix(name);
    const krc_method *const method = krc_method_named(name);
    CHECK(s->result.migrated == 1 && s->result.iters >= steps, "%s: %d steps", name,
          (int)s->result.iters);
    if (strcmp(name, "functional") == 0) {
        const wide j = dense_dot(ORDER, dense_widen(c, ORDER),
                                 dense_solve(ORDER, ORDER, matrix_dense(a), dense_widen(b, ORDER)));
        CHECK(s->result.status == KRC_FUNCTIONAL_MET &&
                  hypot(s->result.functional[0] - real_part(j),
                        s->result.functional[1] - imaginary_part(j)) <= RTOL * modulus(j),
              "%s", krc_status_name(s->result.status));
        return;
    }
    CHECK(s->result.status == KRC_CONVERGED &&
              residual_norm(a, false, s->x, b) <= 1.01 * RTOL * vector_norm(b, ORDER),
          "%s: %s", name, krc_status_name(s->result.status));
    if (method && method->pair)
        CHECK(residual_norm(a, true, s->t, c) <= 1.01 * RTOL * vector_norm(c, ORDER), "%s", name);
}

TEST(a_state_of_format_1_resumes_for_every_family_of_methods)
{
    for (size_t k = 0; k < COUNT(STORED); k++) {
        stored_solve *s = load(STORED[k]);
        if (s)
            expect_resumed(s, STORED[k]);
    }
}

TEST(an_old_state_that_is_refused_stays_as_it_was)
{
    const krc_status causes[] = {KRC_SHORT_WORK, KRC_BAD_B, KRC_BAD_RTOL, KRC_OTHER_RANK};
    for (size_t k = 0; k < COUNT(STORED) * COUNT(causes); k++) {
        const char *const name = STORED[k / COUNT(causes)];
        const krc_status cause = causes[k % COUNT(causes)];
        stored_solve *s = load(name), *before = load(name);
        if (!s || !before)
            return;
        scalar b[ORDER], c[ORDER];
        stored_rhs(b, c);
        b[3] *= cause == KRC_BAD_B ? (real)NAN : 1;
        s->options.rtol = cause == KRC_BAD_RTOL ? -1 : s->options.rtol;
        s->options.distributed = cause == KRC_OTHER_RANK;
        if (stored_step(s, name, b, s->result.need - (cause == KRC_SHORT_WORK)) &&
            cause == KRC_OTHER_RANK) {
            scalar *sum =
                s->work; /* the caller's pointer is not stored, so the sum is looked for */
            while (same_bits(sum + 1, before->work + (sum + 1 - s->work), sizeof *sum))
                sum++;
            *sum = 1;
            stored_step(s, name, b, s->result.need);
            memcpy(sum, before->work + (sum - s->work), 2 * sizeof *sum);
        }
        CHECK(s->action == KRC_DONE && s->result.status == cause, "%s: %s", name,
              krc_status_name(s->result.status));

        s->action = before->action;
        s->options = before->options;
        s->result.status = before->result.status;
        CHECK(same_bits(s, before, sizeof *s), "%s after %s", name, krc_status_name(cause));
        expect_resumed(s, name);
    }
}
