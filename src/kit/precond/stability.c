/* The test that auto asks of a preconditioner. */
#include "kit/matrix/survey.h"
#include "kit/precond/preconditioner.h"

/* The first needs no second look. The second is the most that a null vector may cause, over √N. */
static const double SMALL_DEFECT = 4, OUT_OF_RANGE = 1;

/* Sets v = A M⁻¹before, and gives ‖v − before‖/‖before‖. Each row counts by its own size, so that
 * the scaling of A does not matter. */
static double apply_and_compare(const preconditioner *m, csr *a, scalar *v, scalar *z,
                                const scalar *before)
{
    const real *const size = survey_sizes(a, PRIMAL);
    m->operations->apply(m, KRC_PC_WHOLE, one_operand(PRIMAL, before, z));
    operator_apply(&a->product, PRIMAL, z, v);
    double change = 0, norm = 0;
    for (krc_int i = 0; i < m->nrows; i++)
        if (size[i] > 0) {
            change += squared((v[i] - before[i]) / size[i]);
            norm += squared(before[i] / size[i]);
        }
    change = ranks_sum(a->product.ranks, change);
    norm = ranks_sum(a->product.ranks, norm);
    return change < DBL_MAX && norm < DBL_MAX ? sqrt(change / fmax(norm, DBL_MIN)) : DBL_MAX;
}

double measure_defect(const preconditioner *m, csr *a, scalar *room)
{
    const size_t n = (size_t)m->nrows;
    const real *const size = survey_sizes(a, PRIMAL);
    scalar *const v = room, *const image = v + n, *const z = image + n;
    for (size_t i = 0; i < n; i++)
        v[i] = rough_entry(a->product.ranks, i) < 1 ? size[i] : -size[i];
    const double defect = apply_and_compare(m, a, image, z, v);

    /* No M can reach the part of v outside the range of a singular A. The image has none. */
    if (defect > SMALL_DEFECT && defect < OUT_OF_RANGE * sqrt(survey_shape(a)->rows))
        return fmin(defect, apply_and_compare(m, a, v, z, image));
    return defect;
}
