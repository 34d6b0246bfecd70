/* Products and solves with a joined matrix. */
#include "joined.h"

#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define EACH_LAYOUT(how, form, w)                                                                  \
    for (partition how = BOXES; (how) < PARTITIONS; (how)++)                                       \
        for (part_form form = AS_ROWS; (form) < FORMS; (form)++)                                   \
            if (suits(w, how, form))

static bool suits(const whole_matrix *w, partition how, part_form form)
{
    return form == AS_BLOCKS ? w->block > 1
           : form == AS_GRID ? w->block == 1 && how != SCATTERED
                             : w->block == 1 || form != AS_FACES;
}

static double distance(const scalar *u, const scalar *v, krc_int n)
{
    double most = 0;
    for (krc_int i = 0; i < n; i++)
        most = modulus(u[i] - v[i]) <= most ? most : modulus(u[i] - v[i]);
    return most;
}

/* The own unknowns of a whole vector, without ghosts or a ring; and the reverse. */
static scalar *unknowns_of(const trial *t, const scalar *whole)
{
    scalar *const array = part_take(&t->p, whole);
    PUBLIC(krc_csr_gather)(t->p.a, array, array);
    return array;
}

static void collect_unknowns(const trial *t, const scalar *unknowns, scalar *whole)
{
    scalar *const array = part_take(&t->p, NULL);
    PUBLIC(krc_csr_scatter)(t->p.a, unknowns, array);
    part_collect(&t->p, array, t->w->n, whole, t->comm);
    free(array);
}

static double error_of_products(const trial *t)
{
    const krc_int n = t->w->n;
    scalar *const whole = rough_vector(n, 5), *const v = unknowns_of(t, whole);
    scalar *const out = zeros(4 * t->p.places, sizeof *out), *const found = zeros(n, sizeof *found);
    const size_t places = t->p.places;
    double error = 0;
    PUBLIC(krc_csr_multiply)(t->p.a, v, out);
    PUBLIC(krc_csr_multiply_t)(t->p.a, v, out + places);
    PUBLIC(krc_csr_multiply_pair)(t->p.a, v, out + 2 * places, v, out + 3 * places);
    for (size_t k = 0; k < 4; k++) {
        scalar *const expected = whole_product(t->w, k % 2, whole);
        collect_unknowns(t, out + k * places, found);
        error += distance(found, expected, n);
        free(expected);
    }
    free(whole), free(v), free(out), free(found);
    return error;
}

static void change_values(whole_matrix *w, double share)
{
    for (krc_int i = 0; i < w->n; i++)
        for (krc_int k = w->start[i]; k < w->start[i + 1]; k++)
            w->value[k] *= (real)(w->column[k] == i ? 1 + share : 1 + share * (i % 3) / 2);
}

void products_match_the_whole_matrix(void)
{
    const box_case cases[] = {{{13, 11, 1}, .wind = 2, .is_periodic = {true, true}},
                              {{7, 6, 9}, .wind = 1, .is_periodic = {false, true, true}},
                              {{9, 8, 1}, .wind = 1, .is_periodic = {true}, .block = 3}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        whole_matrix w = box_matrix(cases[k]);
        EACH_LAYOUT(how, form, &w)
        {
            trial t = trial_of(&w, MPI_COMM_WORLD, how, form, KRC_PC_AUTO);
            double error = error_of_products(&t);
            change_values(&w, 0.01);
            const int status = part_update(&t.p, &w);
            error += error_of_products(&t);
            CHECK(status == KRC_OK && error < 500 * EPSILON, "case %zu, partition %d, form %d: %g",
                  k, how, form, error);
            trial_free(&t);
        }
        whole_free(&w);
    }
}

/* The condition number is below 1000, and the answer about 1. */
void one_call_gives_the_serial_answer(void)
{
    const box_case cases[] = {{{16, 14, 1}, .is_periodic = {true}},
                              {{7, 8, 6}, .wind = 1.5, .is_periodic = {false, false, true}},
                              {{9, 8, 1}, .wind = 1, .block = 2}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        whole_matrix w = box_matrix(cases[k]);
        trial serial = trial_of(&w, MPI_COMM_SELF, BOXES, AS_TRIPLETS, KRC_PC_AUTO);
        scalar *const x = zeros(w.n, sizeof *x);
        is_solved(&serial, 2);
        EACH_LAYOUT(how, form, &w)
        {
            trial t = trial_of(&w, MPI_COMM_WORLD, how, form, KRC_PC_AUTO);
            for (size_t m = 0; m < t.p.places; m++)
                t.answer[0][m] = t.p.is_own[m] || t.p.row[m] < 0 ? 0 : 77;
            const int systems = (int)(how + form) % 2 * 2;
            is_solved(&t, systems);
            part_collect(&t.p, t.answer[0], w.n, x, t.comm);
            CHECK(distance(x, serial.answer[0], w.n) < 1000 * RTOL, "case %zu: another x", k);
            for (size_t m = 0; m < t.p.places; m++)
                CHECK(t.p.is_own[m] || t.p.row[m] < 0 || t.answer[0][m] == 77,
                      "a ghost was written");
            CHECK(is_common(t.result.rnorm + (double)t.result.iters), "the results differ");
            CHECK(systems == 0 ||
                      fabs(t.result.functional[0] / serial.result.functional[0] - 1) < 100 * RTOL,
                  "case %zu: another J", k);
            is_solved(&t, 1);
            trial_free(&t);
        }
        free(x);
        trial_free(&serial);
        whole_free(&w);
    }
}

void every_kind_of_m_works_on_blocks(void)
{
    whole_matrix w = box_matrix((box_case){{14, 12, 1}, .wind = 0.5});
    for (int64_t kind = KRC_PC_NONE; kind <= KRC_PC_AMG; kind++) {
        if (kind == KRC_PC_NORMS || kind == KRC_PC_IQR) /* they are for least squares */
            continue;
        trial t = trial_of(&w, MPI_COMM_WORLD, UNEVEN, AS_GRID, kind);
        CHECK(is_solved(&t, 2) && t.result.precond_used == kind, "%s", krc_pc_name(kind));
        CHECK(part_update(&t.p, &w) == KRC_OK && PUBLIC(krc_solver_update)(t.solver) == KRC_OK &&
                  is_solved(&t, 0),
              "%s again", krc_pc_name(kind));
        trial_free(&t);
    }
    whole_free(&w);
}

void named_methods_run_across_ranks(void)
{
    whole_matrix w = box_matrix((box_case){.cells = {9, 7, 1}});
    trial t = trial_of(&w, MPI_COMM_WORLD, UNEVEN, AS_FACES, KRC_PC_AUTO);
    for (size_t k = 0; krc_method_at(k); k++) {
        PUBLIC(krc_solver_set_method)(t.solver, krc_method_at(k)->name);
        CHECK(is_solved(&t, krc_method_at(k)->pair ? 2 : 0), "%s", krc_method_at(k)->name);
    }
    trial_free(&t);
    whole_free(&w);
}

/* M outlives the matrix that it was made from. */
void kit_serves_an_own_loop(void)
{
    whole_matrix w = box_matrix((box_case){{30, 28, 1}, .wind = 0.5});
    trial t = trial_of(&w, MPI_COMM_WORLD, UNEVEN, AS_ROWS, KRC_PC_AUTO);
    trial source = trial_of(&w, MPI_COMM_WORLD, UNEVEN, AS_ROWS, KRC_PC_AUTO);
    PUBLIC(krc_pc) * pc;
    krc_pc_options wish;
    krc_pc_defaults(&wish);
    wish.kind = KRC_PC_AMG;
    int status = PUBLIC(krc_pc_create)(&pc, source.p.a, &wish, NULL);
    trial_free(&source);

    const size_t n = (size_t)t.p.own, length = 64 * n + 4096;
    scalar *const work = zeros(length, sizeof *work);
    PUBLIC(krc_request) rq = {.action = KRC_START};
    t.options.precond = KRC_RIGHT;
    t.options.distributed = t.options.paired = 1;
    while (status == KRC_OK &&
           PUBLIC(krc_bilqr)(&rq, n, t.rhs[0], t.rhs[1], t.answer[0], t.answer[1], &t.options, work,
                             length, &t.result) != KRC_DONE)
        status = PUBLIC(krc_kit_serve)(&rq, t.p.a, pc, &t.options);
    CHECK(t.result.status == KRC_CONVERGED && t.result.iters < 30 &&
              trial_residual(&t, 2) < 1.05 * RTOL,
          "%s after %d steps", krc_status_name(t.result.status), (int)t.result.iters);

    t.options.distributed = 0;
    rq = (PUBLIC(krc_request)){KRC_MATVEC, .n = n, .in = t.rhs[0], .out = work};
    status = PUBLIC(krc_kit_serve)(&rq, t.p.a, pc, &t.options);
    CHECK(status == (ranks > 1 ? KRC_BAD_DISTRIBUTED : KRC_OK), "a loop that does not sum");
    free(work);
    PUBLIC(krc_pc_free)(pc);
    trial_free(&t);
    whole_free(&w);
}

void null_spaces_span_the_ranks(void)
{
    const box_case cases[] = {
        {{20, 18, 1}, .is_closed = true},
        {{8, 7, 9}, .wind = 1, .is_periodic = {true, true, true}, .is_closed = true},
        {{20, 18, 1}, .is_closed = true, .has_body = true},
        {{24, 12, 1}, .is_closed = true, .rooms = 3}};
    for (size_t k = 0; k < COUNT(cases); k++)
        for (partition how = BOXES; how < PARTITIONS; how++) {
            whole_matrix w = box_matrix(cases[k]);
            trial t = trial_of(&w, MPI_COMM_WORLD, how, how == SCATTERED ? AS_FACES : AS_GRID,
                               how == UNEVEN ? KRC_PC_AMG : KRC_PC_AUTO);
            const int nullity = cases[k].rooms ? cases[k].rooms : 1;
            for (int declared = 0; declared <= 1; declared++) {
                t.options.null_space = declared ? KRC_CONSTANTS : KRC_NONE;
                CHECK(is_solved(&t, 2) && t.result.nullity == nullity,
                      "case %zu, partition %d: nullity %d", k, how, (int)t.result.nullity);
            }
            t.options.null_space = KRC_NONE;
            for (size_t m = 0; m < t.p.places; m++)
                t.rhs[0][m] += 1;
            CHECK(trial_solve(&t, 0) == KRC_INCONSISTENT,
                  "case %zu, partition %d: an imbalance gave %s", k, how,
                  krc_status_name(t.result.status));
            trial_free(&t);
            whole_free(&w);
        }
}

void an_approximation_is_joined_too(void)
{
    whole_matrix w = box_matrix((box_case){{16, 14, 1}, .wind = 1});
    whole_matrix near = box_matrix((box_case){{16, 14, 1}, .wind = 0.8});
    trial t = trial_of(&w, MPI_COMM_WORLD, BOXES, AS_GRID, KRC_PC_AUTO);
    trial m = trial_unjoined(&near, MPI_COMM_WORLD, BOXES, AS_GRID);
    CHECK(PUBLIC(krc_solver_set_approximation)(t.solver, m.p.a) ==
              (ranks > 1 ? KRC_CSR_NOT_JOINED : KRC_OK),
          "before the join");
    CHECK(trial_join(&m) == KRC_OK &&
              PUBLIC(krc_solver_set_approximation)(t.solver, m.p.a) == KRC_OK && is_solved(&t, 2),
          "after the join");
    trial_free(&t), trial_free(&m);
    whole_free(&w), whole_free(&near);
}

/* ---- Multigrid */

static const box_case FOR_MULTIGRID[] = {
    {{96, 88, 1}, .jump = 100, .has_body = true},
    {{24, 20, 22}, .is_periodic = {true, false, true}, .is_closed = true},
    {{72, 80, 1}, .wind = 0.2, .is_periodic = {true}},
    {{44, 40, 1}, .wind = 0.2, .block = 2}};

static part_form form_for(const whole_matrix *w, partition how)
{
    return w->block > 1       ? (how == BOXES ? AS_BLOCKS : AS_ROWS)
           : how == SCATTERED ? AS_FACES
                              : AS_GRID;
}

/* Multigrid on each block alone takes three to ten times the steps. */
void multigrid_keeps_its_steps(void)
{
    for (size_t k = 0; k < COUNT(FOR_MULTIGRID); k++) {
        whole_matrix w = box_matrix(FOR_MULTIGRID[k]);
        const int systems = FOR_MULTIGRID[k].wind > 0 ? 2 : 0;
        trial serial = trial_of(&w, MPI_COMM_SELF, BOXES, form_for(&w, BOXES), KRC_PC_AMG);
        krc_pc_info alone, built;
        is_solved(&serial, systems);
        PUBLIC(krc_solver_describe)(serial.solver, &alone);
        for (partition how = BOXES; how < PARTITIONS; how++) {
            trial t = trial_of(&w, MPI_COMM_WORLD, how, form_for(&w, how), KRC_PC_AMG);
            is_solved(&t, systems);
            PUBLIC(krc_solver_describe)(t.solver, &built);
            CHECK(t.result.iters <= (how == BOXES ? 1.5 : 2.5) * (double)serial.result.iters + 2,
                  "case %zu, partition %d: %d steps, and %d on one rank", k, how,
                  (int)t.result.iters, (int)serial.result.iters);
            CHECK(how != BOXES || (built.structured_levels > 0) == (alone.structured_levels > 0),
                  "case %zu: other levels", k);
            trial_free(&t);
        }
        trial_free(&serial);
        whole_free(&w);
    }
}

static wide dot(const scalar *u, const scalar *v, krc_int n)
{
    wide sum = 0;
    for (krc_int i = 0; i < n; i++)
        sum += CONJ(u[i]) * (wide)v[i];
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1 + IS_COMPLEX, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

/* ⟨u, M⁻¹v⟩ = ⟨M⁻ᴴu, v⟩, alone and in a pair. A definite M is its own adjoint. */
static void test_transpose(const trial *t, bool is_definite)
{
    const krc_int n = t->p.own;
    scalar *const v = unknowns_of(t, t->whole_rhs[0]), *const u = unknowns_of(t, t->whole_rhs[1]);
    scalar *const out = zeros(4 * (size_t)n, sizeof *out), *const z[] = {out, out + n, out + n + n,
                                                                         out + n + n + n};
    PUBLIC(krc_pc) * pc;
    krc_pc_options wish;
    krc_pc_defaults(&wish);
    wish.kind = KRC_PC_AMG;
    wish.definite = is_definite;
    wish.single = 0;
    CHECK(PUBLIC(krc_pc_create)(&pc, t->p.a, &wish, NULL) == KRC_OK, "no M");
    PUBLIC(krc_pc_solve)(pc, KRC_PC_WHOLE, v, z[0]);
    (is_definite ? PUBLIC(krc_pc_solve) : PUBLIC(krc_pc_solve_t))(pc, KRC_PC_WHOLE, u, z[1]);
    PUBLIC(krc_pc_solve_pair)(pc, v, z[2], u, z[3]);
    const wide forms[] = {dot(u, z[0], n), dot(z[1], v, n), dot(u, z[2], n), dot(z[3], v, n)};
    const double size = sqrt(modulus(dot(u, u, n)) * modulus(dot(z[0], z[0], n)));
    for (int k = 1; k < 4; k++)
        CHECK(modulus(forms[k] - forms[0]) <
                  (is_definite && !IS_SINGLE ? 1e-12 : 100 * EPSILON) * size,
              "%d unknowns, form %d: %g", (int)t->w->n, k, modulus(forms[k] - forms[0]) / size);
    PUBLIC(krc_pc_free)(pc);
    free(u), free(v), free(out);
}

void multigrid_has_an_exact_transpose(void)
{
    for (size_t k = 0; k < COUNT(FOR_MULTIGRID); k++) {
        whole_matrix w = box_matrix(FOR_MULTIGRID[k]);
        for (partition how = BOXES; how < PARTITIONS; how++) {
            trial t = trial_of(&w, MPI_COMM_WORLD, how, form_for(&w, how), KRC_PC_AUTO);
            test_transpose(&t, FOR_MULTIGRID[k].wind == 0);
            trial_free(&t);
        }
        whole_free(&w);
    }
}

void multigrid_takes_new_values(void)
{
    for (partition how = BOXES; how < PARTITIONS; how++) {
        whole_matrix w = box_matrix((box_case){{72, 64, 1}, .wind = 0.1, .jump = 2});
        trial t = trial_of(&w, MPI_COMM_WORLD, how, form_for(&w, how), KRC_PC_AMG);
        is_solved(&t, 2);
        const krc_result first = t.result;
        for (int round = 0; round < 2; round++) { /* they grow 64 times, and come back */
            for (krc_int k = 0; k < w.start[w.n]; k++)
                w.value[k] *= round ? (real)1 / 64 : 64;
            CHECK(part_update(&t.p, &w) == KRC_OK &&
                      PUBLIC(krc_solver_update)(t.solver) == KRC_OK && is_solved(&t, 2) &&
                      t.result.iters == first.iters,
                  "partition %d: %d steps, and at first %d", how, (int)t.result.iters,
                  (int)first.iters);
        }
        whole_matrix other = box_matrix((box_case){{72, 64, 1}, .wind = 0.15, .jump = 3});
        memcpy(w.value, other.value, (size_t)w.start[w.n] * sizeof *w.value);
        CHECK(part_update(&t.p, &w) == KRC_OK && is_solved(&t, 2) &&
                  t.result.iters <= first.iters + 3,
              "partition %d: %d steps, and at first %d", how, (int)t.result.iters,
              (int)first.iters);
        trial_free(&t);
        whole_free(&w), whole_free(&other);
    }
}

/* Incomplete factors of the blocks take hundreds of steps. */
void a_whole_flow_keeps_its_steps(void)
{
    const flow_case cases[] = {{CAVITY, STAGGERED, 2, 36, .reynolds = 100},
                               {CAVITY, STAGGERED, 2, 36, .reynolds = 100},
                               {CAVITY, COLLOCATED, 2, 32, .reynolds = 100}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        whole_matrix w = flow_matrix_of(cases[k], k == 1);
        trial serial = trial_of(&w, MPI_COMM_SELF, BOXES, AS_ROWS, KRC_PC_AMG);
        is_solved(&serial, 2);
        for (partition how = BOXES; how < PARTITIONS; how++) {
            trial t =
                trial_of(&w, MPI_COMM_WORLD, how, how == BOXES ? AS_TRIPLETS : AS_ROWS, KRC_PC_AMG);
            krc_pc_info built;
            for (int round = 0; round < 2; round++) {
                CHECK(part_update(&t.p, &w) == KRC_OK && is_solved(&t, 2), "case %zu", k);
                PUBLIC(krc_solver_describe)(t.solver, &built);
                CHECK(built.coupled_levels > 0 && t.result.nullity == 1 &&
                          t.result.iters <=
                              (how == SCATTERED ? 2.5 : 1.5) * (double)serial.result.iters + 2,
                      "case %zu, partition %d: nullity %d, %d steps, and %d on one rank", k, how,
                      (int)t.result.nullity, (int)t.result.iters, (int)serial.result.iters);
            }
            test_transpose(&t, false);
            trial_free(&t);
        }
        trial_free(&serial);
        whole_free(&w);
    }
}
