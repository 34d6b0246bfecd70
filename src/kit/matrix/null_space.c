#include "kit/matrix/null_space.h"

#include "kit/matrix/fields.h"

#include <string.h>

/* An entry below this share of the largest is outside the support of a computed null vector. */
static const double OUTSIDE_SUPPORT = 0.01;

/* A Jacobian by differences keeps the level of the pressure free to this share. */
static const double DIFFERENCED = IS_SINGLE ? 5e-6 : 1e-8;

/* A vector is dependent when orthogonalisation leaves less than this of its norm. */
static const double DEPENDENT = 1000 * EPSILON;

static void project(const linear_operator *self, operands v)
{
    null_space *const z = self->data;
    for (int k = PRIMAL; k <= ADJOINT; k++)
        if (v.out[k])
            null_space_project(z, (int)(self - z->projector),
                               memmove(v.out[k], v.in[k], self->length[k] * sizeof(scalar)));
}

int null_space_create(null_space *z, csr *a, scalar *const scratch[2])
{
    *z = (null_space){.a = a, .scratch = scratch, .origin = TO_BE_FOUND, .vectors = KRC_AUTO};
    for (int k = PRIMAL; k <= ADJOINT; k++) {
        z->projector[k] = a->product;
        z->projector[k].apply = project;
        z->projector[k].data = z;
    }
    return regions_create(&z->found, a, survey_shape(a)->is_square ? csr_nrows(a) : 0);
}

void null_space_free(null_space *z)
{
    free(z->basis[PRIMAL]);
    free(z->basis[ADJOINT]);
    free(z->probes);
    regions_free(&z->found);
}

static void remove_span(const linear_operator *a, const scalar *basis, krc_int count, scalar *v)
{
    const size_t n = a->length[PRIMAL];
    for (const scalar *q = basis; count-- > 0; q += n) {
        const scalar along = (scalar)operator_dot(a, PRIMAL, q, v);
        for (size_t i = 0; i < n; i++)
            v[i] -= times(along, q[i]);
    }
}

/* Gives the norm that v had. */
static double normalise(const linear_operator *a, scalar *v)
{
    const double norm = operator_norm(a, PRIMAL, v);
    for (size_t i = 0; i < a->length[PRIMAL] && norm > 0; i++)
        v[i] = (scalar)(v[i] / norm);
    return norm;
}

/* Gram-Schmidt, twice. */
static bool orthonormalise(const linear_operator *a, scalar *basis, krc_int count)
{
    for (krc_int m = 0; m < count; m++) {
        scalar *const v = basis + (size_t)m * a->length[PRIMAL];
        if (!is_finite(normalise(a, v)))
            return false;
        remove_span(a, basis, m, v);
        remove_span(a, basis, m, v);
        if (!(normalise(a, v) > DEPENDENT))
            return false;
    }
    return true;
}

int null_space_declare(null_space *z, krc_int count, scalar *right, scalar *left)
{
    const linear_operator *const a = &z->a->product;
    const bool valid = orthonormalise(a, right, count) && orthonormalise(a, left, count);
    free(valid ? z->basis[PRIMAL] : right);
    free(valid ? z->basis[ADJOINT] : left);
    if (!valid)
        return KRC_BAD_NULL_SPACE;
    z->basis[PRIMAL] = right;
    z->basis[ADJOINT] = left;
    z->vectors = count;
    return KRC_OK;
}

int null_space_select(null_space *z, int64_t option)
{
    if (option == KRC_OWN_NULL_SPACE && z->vectors == KRC_AUTO)
        return KRC_BAD_NULL_SPACE;
    const null_origin origin = option == KRC_CONSTANTS  ? ALL_CONSTANTS
                               : z->vectors == KRC_AUTO ? TO_BE_FOUND
                                                        : DECLARED;
    if (origin != z->origin)
        null_space_forget(z);
    z->origin = origin;
    return KRC_OK;
}

static bool is_null_for(const null_space *z, int k)
{
    return regions_are_null(&z->found, z->a, k, z->accuracy, z->scratch);
}

void null_space_forget(null_space *z)
{
    z->found.count = z->probed = 0;
}

/* A row that becomes far larger blanks its cell as zeros do. */
static uint64_t present_links(const null_space *z)
{
    return links_of(z->a) + (uint64_t)z->a->known.found.jumps;
}

/* The regions are as they were unless the links have changed, or one may have opened or closed.
 * What was only nearly null has to show itself again. */
void null_space_review(null_space *z)
{
    const bool was_exact = z->found.count > 0 && null_space_is_exact(z);
    const bool was_declared = z->found.count > 0 && z->origin == ALL_CONSTANTS;
    z->probed = 0;
    if ((was_exact || was_declared) && z->found.are_all &&
        on_every_rank(z->a->product.ranks, z->links == present_links(z)) &&
        (z->accuracy == INFINITY || is_null_for(z, z->found_for)))
        return;
    z->found.count = 0;
    if (was_exact)
        null_space_search_thoroughly(z, ZERO_SUM);
}

/* Among the candidates that z->found holds. */
static bool search(null_space *z, int k, double accuracy)
{
    z->found_for = k;
    z->accuracy = accuracy;
    regions_find(&z->found, z->a, k, accuracy);
    z->links = z->found.count > 0 ? present_links(z) : 0;
    return z->found.count > 0;
}

static bool search_all_unknowns(null_space *z, int k, double accuracy)
{
    regions_take_linked(&z->found, z->a);
    return search(z, k, accuracy);
}

/* A domain in one piece is taken at the caller's word, and so is one in which nothing is closed. */
void null_space_find_declared(null_space *z)
{
    regions *const p = &z->found;
    if (z->origin != ALL_CONSTANTS || p->count > 0)
        return;
    const bool is_one_piece = are_chained(z->a);
    for (int k = PRIMAL; k <= ADJOINT && !is_one_piece; k++)
        if (search_all_unknowns(z, k, ZERO_SUM_IN_FILE) &&
            (z->closed = regions_count_closed(p)) > 0)
            return;
    if (!is_one_piece && search_all_unknowns(z, PRIMAL, INFINITY) && regions_count_closed(p) == 1) {
        z->closed = 1;
        return;
    }
    regions_take_all(p, z->a);
    p->are_all = is_one_piece;
    z->closed = 1;
    z->accuracy = INFINITY;
    z->links = present_links(z);
}

static int sign_of(double value)
{
    return (value > 0) - (value < 0);
}

/* The pressures of a coupled system have a diagonal of zeros, or of the sign that the velocities
 * do not have. But rows that fix a boundary value have any sign, so all three are tried. */
static bool search_by_diagonal(null_space *z, int k, double accuracy)
{
    const facts *const f = &z->a->known.found;
    const double with_sign[] = {f->negative, f->rows - f->negative - f->positive, f->positive};
    const int likeliest_first[] = {0, f->negative < f->positive ? -1 : 1,
                                   f->negative < f->positive ? 1 : -1};
    for (int m = 0; m < 3; m++) {
        const int sign = likeliest_first[m];
        if (with_sign[sign + 1] == 0 || with_sign[sign + 1] == f->rows)
            continue;
        for (krc_int j = 0; j < z->found.n; j++)
            z->found.region[j] =
                sign_of(real_part(entry_at(&z->a->rows, j, j))) == sign ? 0 : IN_NO_REGION;
        if (search(z, k, accuracy))
            return true;
    }
    return false;
}

/* The fields of a flow name its pressures. Each connected part of them is one region. */
static bool search_pressures(null_space *z)
{
    if (!is_flow(z->a) || !pressure_has_no_level(z->a, DIFFERENCED))
        return false;
    for (krc_int j = 0; j < z->found.n; j++)
        z->found.region[j] = is_free_pressure(z->a, j) ? 0 : IN_NO_REGION;
    search(z, PRIMAL, INFINITY);
    z->accuracy = ZERO_SUM;
    if (!is_null_for(z, PRIMAL) || !is_null_for(z, ADJOINT))
        z->accuracy = DIFFERENCED;
    if (z->accuracy == DIFFERENCED && !is_null_for(z, PRIMAL))
        z->found.count = 0;
    return z->found.count > 0;
}

/* Of a matrix whose rows sum to zero. The usual closed box is in one piece, which is quickly seen.
 */
static bool search_closed_regions(null_space *z)
{
    if (!z->a->known.found.is_hermitian || !are_chained(z->a))
        return search_all_unknowns(z, PRIMAL, ZERO_SUM);
    regions_take_all(&z->found, z->a);
    z->found.are_all = true;
    z->found_for = PRIMAL;
    z->accuracy = ZERO_SUM;
    z->links = present_links(z);
    return true;
}

bool null_space_search_quickly(null_space *z)
{
    if (!null_space_is_sought(z))
        return false;
    if (!(rows_sum_to_zero(z->a) && search_closed_regions(z)) && !search_pressures(z) &&
        !search_by_diagonal(z, PRIMAL, ZERO_SUM))
        return false;
    if (!z->a->known.found.is_hermitian && !is_null_for(z, ADJOINT))
        z->found.count = 0;
    return z->found.count > 0;
}

bool null_space_search_thoroughly(null_space *z, double accuracy)
{
    if (!null_space_is_sought(z))
        return false;
    for (int k = PRIMAL; k <= (z->a->known.found.is_hermitian ? PRIMAL : ADJOINT); k++)
        if (search_all_unknowns(z, k, accuracy) || search_by_diagonal(z, k, accuracy))
            return true;
    return search_pressures(z);
}

static double largest_entry(const null_space *z, const scalar *v)
{
    return ranks_max(z->a->product.ranks, largest_of(v, (size_t)z->found.n, 0));
}

bool null_space_search_near(null_space *z, const scalar *v, double accuracy)
{
    if (!null_space_is_sought(z))
        return false;
    const double largest = largest_entry(z, v);
    for (krc_int j = 0; j < z->found.n; j++)
        z->found.region[j] = magnitude(v[j]) > OUTSIDE_SUPPORT * largest ? 0 : IN_NO_REGION;
    return search(z, PRIMAL, accuracy);
}

/* With its largest entry as 1. */
static bool is_null_vector(null_space *z, int k, scalar *v, double accuracy)
{
    return is_annihilated(z->a, k, v, accuracy * largest_entry(z, v), z->scratch[1]);
}

bool null_space_add(null_space *z, scalar *v)
{
    const size_t n = (size_t)z->found.n;
    if (!(normalise(&z->a->product, v) > 0) || !is_null_vector(z, PRIMAL, v, ZERO_SUM))
        return false;
    scalar *const more = array_resized(z->probes, (size_t)(z->probed + 1) * n, sizeof *v);
    z->probes = more ? more : z->probes;
    if (!on_every_rank(z->a->product.ranks, more))
        return false;
    memcpy(z->probes + (size_t)z->probed++ * n, v, n * sizeof *v);
    return true;
}

/* One side is enough: then A is singular, and what is removed is the imbalance. */
bool null_space_is_real(null_space *z)
{
    const size_t n = (size_t)z->found.n;
    bool is_real = false;
    for (int k = PRIMAL; k <= ADJOINT && !is_real; k++) {
        is_real = z->origin == DECLARED ||
                  regions_are_null(&z->found, z->a, k, ZERO_SUM_IN_FILE, z->scratch);
        for (krc_int m = 0; z->origin == DECLARED && m < z->vectors && is_real; m++)
            is_real = is_null_vector(z, k, z->basis[k] + (size_t)m * n, 2 * ZERO_SUM_IN_FILE);
    }
    return is_real;
}

void null_space_solve_blanked(null_space *z, int k, const scalar *rhs, scalar *answer)
{
    if (z->origin != ALL_CONSTANTS || z->found.is_everything)
        return;
    const real *const size[] = {survey_sizes(z->a, PRIMAL), survey_sizes(z->a, ADJOINT)};
    for (krc_int i = 0; i < z->found.n; i++) {
        const scalar centre = z->found.region[i] == BLANKED ? entry_at(&z->a->rows, i, i) : 0;
        if (centre != 0 && size[PRIMAL][i] == size[ADJOINT][i] &&
            summarise_equation(z->a, i).links == 0)
            answer[i] = rhs[i] / (k == ADJOINT ? CONJ(centre) : centre);
    }
}

krc_int null_space_dimension(const null_space *z)
{
    return z->origin == ALL_CONSTANTS ? z->closed
           : z->origin == DECLARED    ? z->vectors
                                      : z->found.count + z->probed;
}

int64_t null_space_mode(const null_space *z)
{
    if (null_space_dimension(z) == 0)
        return KRC_NONE;
    const bool is_everything = z->origin != DECLARED && z->probed == 0 && z->found.is_everything;
    return is_everything ? KRC_CONSTANTS : KRC_OWN_NULL_SPACE;
}

void null_space_project(null_space *z, int k, scalar *v)
{
    if (z->origin == DECLARED)
        remove_span(&z->a->product, z->basis[k], z->vectors, v);
    else if (z->found.count > 0)
        regions_project(&z->found, v);
    remove_span(&z->a->product, z->probes, z->probed, v);
}
