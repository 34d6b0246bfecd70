/* KRC_CSR_SET_FIELDS, and what the fields tell the one call. */
#include "coupled/fixture.h"

TEST(bad_fields_and_cells_are_refused)
{
    enum { U = KRC_VELOCITY_X, P = KRC_PRESSURE, S = KRC_SCALAR };
    const krc_int start[] = {0, 1, 2, 3}, column[] = {0, 1, 2};
    const scalar value[] = {1, 1, 1};
    const struct {
        krc_int field[3], cell[3];
        int status;
    } all[] = {{{U, U, P}, {7, 7, 7}, KRC_OK},
               {{S, S + 1, S + 63}, {1, 1, KRC_INT_MAX}, KRC_OK},
               {{0, U, P}, {1, 1, 1}, KRC_CSR_BAD_FIELD},
               {{U, P, S + 64}, {1, 1, 1}, KRC_CSR_BAD_FIELD},
               {{U, P, S}, {0, 0, 0}, KRC_CSR_BAD_CELL},
               {{U, P, P}, {1, 2, 2}, KRC_CSR_BAD_CELL},
               {{S, P, S}, {1, 2, 1}, KRC_CSR_BAD_CELL}};
    kit_matrix *a, *tall;
    PUBLIC(krc_csr_wrap)(&a, 3, 3, 0, start, column, value);
    PUBLIC(krc_csr_wrap)(&tall, 3, 2, 0, start, (krc_int[]){0, 1, 1}, value);
    for (size_t k = 0; k < COUNT(all); k++) {
        const int status = PUBLIC(krc_csr_set_fields)(a, all[k].field, all[k].cell);
        CHECK(status == all[k].status, "case %zu: %d", k, status);
    }
    CHECK(PUBLIC(krc_csr_set_fields)(a, NULL, all->cell) == KRC_NULL_ARGUMENT, "no fields");
    CHECK(PUBLIC(krc_csr_set_fields)(NULL, all->field, all->cell) == KRC_KIT_BAD_HANDLE, "no A");
    CHECK(PUBLIC(krc_csr_set_fields)(tall, all->field, all->cell) == KRC_PC_NOT_SQUARE, "tall");
    PUBLIC(krc_csr_free)(a);
    PUBLIC(krc_csr_free)(tall);
}

TEST_ONCE(wrong_fields_cost_only_time)
{
    enum { U = KRC_VELOCITY_X, V = KRC_VELOCITY_Y, P = KRC_PRESSURE, S = KRC_SCALAR };
    const krc_int named[][3] = {{P, V, U}, {S, S + 1, S + 2}, {U, U, P}, {S, V, P}, {U, V, P}};
    for (flow_grid grid = STAGGERED; grid <= COLLOCATED; grid++)
        for (size_t k = 0; k < COUNT(named); k++) {
            coupled s = coupled_of((flow_case){CAVITY, grid, 2, 28, .reynolds = 100});
            for (krc_int i = 0; i < s.n; i++) {
                s.field[i] = named[k][s.field[i] == P ? 2 : s.field[i] - U];
                s.cell[i] = k + 1 < COUNT(named) ? s.cell[i] : i + 1;
            }
            const coupled_outcome o = coupled_solve(&s, true);
            CHECK(o.is_solved, "grid %d, case %zu: status %d", grid, k, (int)o.result.status);
        }
}

static double mean_pressure(const coupled *s, const scalar *x)
{
    wide sum = 0;
    double size = 0;
    for (krc_int i = 0; i < s->n; i++)
        if (s->field[i] == KRC_PRESSURE) {
            sum += x[i];
            size += modulus(x[i]);
        }
    return modulus(sum) / size;
}

TEST_ONCE(the_fields_show_a_free_pressure_even_in_a_jacobian_by_differences)
{
    for (flow_grid grid = STAGGERED; grid <= COLLOCATED; grid++)
        for (int is_differenced = 0; is_differenced < 2; is_differenced++) {
            coupled closed = coupled_of((flow_case){CAVITY, grid, 2, 28, .reynolds = 100});
            for (size_t m = 0; m < closed.count; m++)
                closed.value[m] *= (real)(1 + is_differenced * 1e-10 * random_real());
            const coupled_outcome o = coupled_solve(&closed, true);
            CHECK(o.is_solved && o.result.nullity == 1, "status %d, nullity %d",
                  (int)o.result.status, (int)o.result.nullity);
            for (int k = 0; k < 2; k++)
                CHECK(mean_pressure(&closed, o.answer[k]) < 1e-10, "system %d", k);
        }
}

TEST_ONCE(a_flow_with_an_outlet_has_no_null_space_in_any_unit_of_pressure)
{
    coupled s = coupled_of((flow_case){STEP, STAGGERED, 2, 24, .reynolds = 100});
    for (size_t m = 0; m < s.count; m++)
        s.value[m] *= s.field[s.column[m]] == KRC_PRESSURE ? (real)1e-10 : 1;
    const coupled_outcome o = coupled_solve(&s, true);
    CHECK(o.is_solved && o.result.nullity == 0, "status %d", (int)o.result.status);
}

/* The null vector of Aᵀ is then not constant. */
TEST_ONCE(a_closed_flow_may_have_its_rows_scaled)
{
    for (flow_grid grid = STAGGERED; grid <= COLLOCATED; grid++) {
        coupled s = coupled_of((flow_case){CAVITY, grid, 2, 32, 200, .stretch = 2});
        double *const size = allocate((size_t)s.n, sizeof *size);
        for (size_t m = 0; m < s.count; m++)
            size[s.row[m]] += modulus(s.value[m]);
        for (size_t m = 0; m < s.count; m++)
            s.value[m] /= (real)size[s.row[m]];
        for (krc_int i = 0; i < s.n; i++)
            s.rhs[0][i] /= (real)size[i];
        check_steps("scaled", &s, true, 40);
    }
}

TEST_ONCE(fields_that_are_named_on_either_matrix_serve_the_approximation)
{
    flow_system f =
        flow_system_of((flow_case){CAVITY, STAGGERED, 2, 32, 400, .is_scrambled = true}, true);
    const flow_matrix *const given[] = {&f.a, &f.first_order};
    for (int named = 0; named < 2; named++) {
        krc_csr_d *a[2];
        krc_solver_d *s;
        krc_result result;
        krc_pc_info m;
        for (int k = 0; k < 2; k++)
            krc_csr_wrap_d(&a[k], f.n, f.n, 0, given[k]->start, given[k]->column, given[k]->value);
        krc_csr_set_fields_d(a[named], f.field, f.cell);
        krc_solver_create_d(&s, a[0], NULL);
        krc_solver_set_approximation_d(s, a[1]);
        krc_solve_d(s, f.b, allocate((size_t)f.n, sizeof(double)), NULL, &result);
        krc_solver_describe_d(s, &m);
        CHECK(result.status == KRC_CONVERGED && result.iters < 50 && result.nullity == 1 &&
                  m.coupled_levels > 0,
              "named on matrix %d: %s in %d steps", named, krc_status_name(result.status),
              (int)result.iters);
        krc_solver_free_d(s);
        krc_csr_free_d(a[0]);
        krc_csr_free_d(a[1]);
    }
    flow_system_free(&f);
}
