#include "onecall/null_space.h"

/* An entry below this share of the largest is outside the support of a computed null vector. */
static const double OUTSIDE_SUPPORT = 0.01;

/* A vector is dependent when orthogonalisation leaves less than this of its norm. */
static const double DEPENDENT = 1000 * EPSILON;

int null_space_create(null_space *z, krc_int n)
{
    *z = (null_space){.origin = TO_BE_FOUND, .vectors = KRC_AUTO};
    return parts_create(&z->found, n);
}

void null_space_free(null_space *z)
{
    free(z->basis[PRIMAL]);
    free(z->basis[ADJOINT]);
    parts_free(&z->found);
}

static void remove_span(const scalar *basis, krc_int count, size_t n, scalar *v)
{
    for (const scalar *q = basis; count-- > 0; q += n) {
        wide along = 0;
        for (size_t i = 0; i < n; i++)
            along += times(CONJ(q[i]), v[i]);
        for (size_t i = 0; i < n; i++)
            v[i] -= times((scalar)along, q[i]);
    }
}

/* Gives the norm that v had. */
static double normalise(scalar *v, size_t n)
{
    const double norm = norm_of(v, n);
    for (size_t i = 0; i < n && norm > 0; i++)
        v[i] = (scalar)(v[i] / norm);
    return norm;
}

/* Gram-Schmidt, twice. */
static bool orthonormalise(scalar *basis, krc_int count, size_t n)
{
    for (krc_int m = 0; m < count; m++) {
        scalar *const v = basis + (size_t)m * n;
        if (!all_finite(v, n))
            return false;
        normalise(v, n);
        remove_span(basis, m, n, v);
        remove_span(basis, m, n, v);
        if (!(normalise(v, n) > DEPENDENT))
            return false;
    }
    return true;
}

int null_space_declare(null_space *z, krc_int count, scalar *right, scalar *left)
{
    const size_t n = (size_t)z->found.n;
    const bool valid = orthonormalise(right, count, n) && orthonormalise(left, count, n);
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
    z->origin = option == KRC_CONSTANTS  ? ALL_CONSTANTS
                : z->vectors == KRC_AUTO ? TO_BE_FOUND
                                         : DECLARED;
    return KRC_OK;
}

static bool is_null_for(const null_space *z, csr *a, survey *f, int k, scalar *const scratch[2])
{
    return parts_are_null(&z->found, a, k, survey_sizes(f, a, k), z->accuracy, scratch);
}

void null_space_review(null_space *z, csr *a, survey *f, scalar *const scratch[2])
{
    if (z->found.count > 0 &&
        !(z->origin == TO_BE_FOUND && is_null_for(z, a, f, z->found_for, scratch)))
        z->found.count = 0;
}

/* Among the candidates that z->found holds. */
static bool search(null_space *z, const csr *a, int k, double accuracy)
{
    z->found_for = k;
    z->accuracy = accuracy;
    parts_find(&z->found, a, k, accuracy);
    return z->found.count > 0;
}

static bool search_all_unknowns(null_space *z, const csr *a, int k, double accuracy)
{
    parts_take_all(&z->found);
    return search(z, a, k, accuracy);
}

static int sign_of(double value)
{
    return (value > 0) - (value < 0);
}

/* The pressures of a coupled system have a diagonal of zeros, or of the sign that the velocities
 * do not have. But rows that fix a boundary value have any sign, so all three are tried. */
static bool search_by_diagonal(null_space *z, const csr *a, const survey *f, int k, double accuracy)
{
    const krc_int n = csr_nrows(a),
                  with_sign[] = {f->negative, n - f->negative - f->positive, f->positive};
    const int likeliest_first[] = {0, f->negative < f->positive ? -1 : 1,
                                   f->negative < f->positive ? 1 : -1};
    for (int m = 0; m < 3; m++) {
        const int sign = likeliest_first[m];
        if (with_sign[sign + 1] == 0 || with_sign[sign + 1] == n)
            continue;
        for (krc_int j = 0; j < n; j++)
            z->found.part[j] = sign_of(real_part(entry_at(a, j, j))) == sign ? 0 : IN_NO_PART;
        if (search(z, a, k, accuracy))
            return true;
    }
    return false;
}

bool null_space_search_quickly(null_space *z, csr *a, survey *f, scalar *const scratch[2])
{
    if (!null_space_is_sought(z))
        return false;
    if (!(survey_is_closed(f, a) && search_all_unknowns(z, a, PRIMAL, CANCELLED)) &&
        !search_by_diagonal(z, a, f, PRIMAL, CANCELLED))
        return false;
    if (!f->hermitian && !is_null_for(z, a, f, ADJOINT, scratch))
        z->found.count = 0;
    return z->found.count > 0;
}

bool null_space_search_thoroughly(null_space *z, const csr *a, const survey *f, double accuracy)
{
    if (!null_space_is_sought(z))
        return false;
    for (int k = PRIMAL; k <= (f->hermitian ? PRIMAL : ADJOINT); k++)
        if (search_all_unknowns(z, a, k, accuracy) || search_by_diagonal(z, a, f, k, accuracy))
            return true;
    return false;
}

bool null_space_search_near(null_space *z, const csr *a, const scalar *v, double accuracy)
{
    if (!null_space_is_sought(z))
        return false;
    const double largest = largest_of(v, (size_t)z->found.n, 0);
    for (krc_int j = 0; j < z->found.n; j++)
        z->found.part[j] = magnitude(v[j]) > OUTSIDE_SUPPORT * largest ? 0 : IN_NO_PART;
    return search(z, a, PRIMAL, accuracy);
}

krc_int null_space_dimension(const null_space *z)
{
    return z->origin == ALL_CONSTANTS ? 1 : z->origin == DECLARED ? z->vectors : z->found.count;
}

int64_t null_space_mode(const null_space *z)
{
    const parts *const p = &z->found;
    if (null_space_dimension(z) == 0)
        return KRC_NONE;
    const bool is_everything = z->origin == TO_BE_FOUND && p->members[0] == p->n;
    return z->origin == ALL_CONSTANTS || is_everything ? KRC_CONSTANTS : KRC_OWN_NULL_SPACE;
}

static void remove_mean(scalar *v, size_t n)
{
    wide sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += v[i];
    for (size_t i = 0; i < n; i++)
        v[i] -= (scalar)(sum / (double)n);
}

void null_space_project(null_space *z, int k, scalar *v)
{
    if (z->origin == ALL_CONSTANTS)
        remove_mean(v, (size_t)z->found.n);
    else if (z->origin == DECLARED)
        remove_span(z->basis[k], z->vectors, (size_t)z->found.n, v);
    else if (z->found.count > 0)
        parts_project(&z->found, v);
}
