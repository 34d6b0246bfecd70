/* Cuts that fall in awkward places. */
#include "joined.h"

#include <stdlib.h>
#include <string.h>

/* Every rank has one line of a periodic box, and the wind blows across the lines. */
void equal_parts_hide_no_asymmetry(void)
{
    const int lines = ranks > 2 ? ranks : 3;
    whole_matrix w = box_matrix((box_case){{lines, 12, 1}, .is_periodic = {true}});
    int *const owner = zeros((size_t)w.n, sizeof *owner);
    for (krc_int i = 0; i < w.n; i++) {
        const krc_int x = i % lines, upwind = i - x + (x + lines - 1) % lines;
        owner[i] = (int)x % ranks;
        for (krc_int k = w.start[i]; k < w.start[i + 1]; k++)
            w.value[k] += (real)(w.column[k] == i ? 5 : w.column[k] == upwind ? -5 : 0);
    }
    trial t = trial_with_solver(trial_with_owners(&w, MPI_COMM_WORLD, owner, AS_ROWS), KRC_PC_AUTO);
    is_solved(&t, 0);
    CHECK(krc_method_at((size_t)t.result.method_used - 1) != krc_method_named("cg"), "it took cg");
    trial_free(&t);
    whole_free(&w);
}

/* Six lines have no equations, and the first rank has five of them. */
void a_cut_may_leave_one_layer_of_a_body(void)
{
    enum { SIDE = 20, SOLID = 6 * SIDE };
    whole_matrix w = box_matrix((box_case){.cells = {SIDE, SIDE, 1}});
    int *const owner = zeros((size_t)w.n, sizeof *owner);
    for (krc_int i = 0; i < w.n; i++) {
        owner[i] = i < SOLID - SIDE ? 0 : ranks - 1;
        for (krc_int k = w.start[i]; k < w.start[i + 1]; k++)
            w.value[k] = i < SOLID || w.column[k] < SOLID ? 0 : w.value[k];
    }
    trial t = trial_with_solver(trial_with_owners(&w, MPI_COMM_WORLD, owner, AS_GRID), KRC_PC_AUTO);
    is_solved(&t, 0);
    trial_free(&t);
    whole_free(&w);
}

static void *longer(const void *array, krc_int count, krc_int more, size_t size)
{
    void *const copy = memcpy(zeros((size_t)count + (size_t)more, size), array, count * size);
    free((void *)array);
    return copy;
}

/* The last rank has cells with a temperature, but no velocity or pressure. */
void a_rank_may_have_only_solid_cells(void)
{
    enum { SOLID = 50 };
    whole_matrix w = flow_matrix_of((flow_case){CAVITY, STAGGERED, 2, 36, .reynolds = 100}, false);
    const krc_int n = w.n, entries = w.start[n];
    krc_int *const field = longer(w.field, n, SOLID, sizeof *field);
    krc_int *const cell = longer(w.cell, n, SOLID, sizeof *cell);
    int *const owner = zeros((size_t)n + SOLID, sizeof *owner);
    w = (whole_matrix){n + SOLID,
                       1,
                       longer(w.start, n + 1, SOLID, sizeof *w.start),
                       longer(w.column, entries, SOLID, sizeof *w.column),
                       longer(w.value, entries, SOLID, sizeof *w.value),
                       .field = field,
                       .cell = cell};
    for (krc_int i = n; i < w.n; i++) {
        w.column[w.start[i]] = i;
        w.value[w.start[i]] = 1;
        w.start[i + 1] = w.start[i] + 1;
        field[i] = KRC_SCALAR;
        cell[i] = i + 1;
        owner[i] = ranks - 1;
    }
    trial t = trial_with_solver(trial_with_owners(&w, MPI_COMM_WORLD, owner, AS_ROWS), KRC_PC_AMG);
    krc_pc_info built;
    is_solved(&t, 0);
    PUBLIC(krc_solver_describe)(t.solver, &built);
    CHECK(built.coupled_levels > 0, "no coupled levels");
    trial_free(&t);
    whole_free(&w);
}
