#include "onecall/residual.h"

#include <string.h>

void find_residual(solver *s, int k, const linear_system *system, scalar *r)
{
    apply_matrix(s->a, k, system->answer, r);
    for (size_t i = 0, n = equations(s->a, k); i < n; i++)
        r[i] = system->rhs[i] - r[i];
    null_space_project(&s->null, !k, r);
}

void find_rounding(const solver *s, int k, const linear_system *system, scalar *noise)
{
    memset(noise, 0, equations(s->a, k) * sizeof *noise);
    for (krc_int i = 0; i < csr_nrows(s->a); i++)
        for (cursor e = row_of(s->a, i); next_entry(&e);) {
            const scalar x = system->answer[k == PRIMAL ? e.column : i];
            noise[k == PRIMAL ? i : e.column] +=
                (real)(EPSILON * magnitude(*e.value) * magnitude(x));
        }
}

wide find_functional(job *j)
{
    const linear_system *const primal = &j->system[PRIMAL], *const adjoint = &j->system[ADJOINT];
    scalar *const r = j->s->scratch[0];
    wide sum = 0;
    find_residual(j->s, PRIMAL, primal, r);
    for (size_t i = 0, n = equations(j->s->a, ADJOINT); i < n; i++)
        sum += CONJ((wide)adjoint->rhs[i]) * primal->answer[i];
    for (size_t i = 0, n = equations(j->s->a, PRIMAL); i < n; i++)
        sum += CONJ((wide)adjoint->answer[i]) * r[i];
    return sum;
}
