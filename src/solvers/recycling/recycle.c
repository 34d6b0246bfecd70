/* The kept space of GCRO-DR: how each cycle improves it, and how it follows a change of A or M. */
#include "solvers/recycling/recycle.h"

#include "core/block.h"

/* An eigenvalue this far below the typical one is zero but for rounding. To deflate it would add a
 * huge null vector to x. */
static const double NULL_EIGENVALUE = 100 * EPSILON;

/* C loses its orthogonality as a cycle converges. Beyond the first loss that slows the next solve,
 * and the second cannot come from rounding. */
static const double SLIGHT_LOSS = IS_SINGLE ? 1e-4 : 1e-9, GROSS_LOSS = 0.5;

/* A new image this much shorter than the old and than the others shows that A has become singular,
 * or has nothing to do with the old one. */
static const double COLLAPSE = 1e-3;

/* A new A costs a product for each vector. A short solve would not win back more than this share of
 * its steps. */
static const double REFRESH_SHARE = 1.0 / 3;

void clean_space(solve *s, const kept_space *space)
{
    zero_wild_entries(s, space->w, space->count);
    zero_wild_entries(s, space->c, space->count);
    if (keeps_z(space))
        zero_wild_entries(s, space->z, space->count);
}

/* LAPACK may round differently on the ranks of a mixed cluster, and then turn a sign or choose
 * another vector. The sum of their choices is the same on all. */
static flow agree_on_vectors(solve *s, const ritz *small, size_t rows)
{
    RESUMABLE (s) {
        for (size_t j = 0; j < small->keep; j++)
            for (size_t i = 0; i < rows; i++)
                append_sum(s, ritz_column(s, small, small->vectors, j)[i], NULL, NULL, 0);
        AWAIT(reduce(s));
    }
    for (size_t j = 0; j < small->keep; j++)
        for (size_t i = 0; i < rows; i++)
            ritz_column(s, small, small->vectors, j)[i] = totals(s)[i + j * rows];
    return PROCEED;
}

flow recycle_cycle(solve *s, recycler *r, kept_space *space, const hessenberg *h)
{
    const size_t k = space->count, n = k + h->columns, ld = r->small.ld;

    RESUMABLE (s) {
        AWAIT(block_gram(s, (block){space->c, n + 1}, (block){space->w, k}, &r->column));
        AWAIT(reduce(s));
        ritz_choose(s, &r->small, h, k, totals(s), NULL_EIGENVALUE * modulus(space->sigma));
        if (s->options.distributed)
            AWAIT(agree_on_vectors(s, &r->small, n));
    }
    const size_t count = space->count = ritz_coefficients(s, &r->small, h, k);
    const scalar *const of_f = s->work + r->small.of_f, *const of_v = s->work + r->small.of_v;
    scalar *const buffer = s->work + r->buffer;
    const block none = {space->c, 0}, added = {nth(space->c, k), h->columns};

    block_recombine(s, (block){space->w, k}, added, of_f, ld, count, buffer);
    if (keeps_z(space))
        block_recombine(s, (block){space->z, n}, none, of_f, ld, count, buffer);
    block_recombine(s, (block){space->c, n + 1}, none, of_v, ld, count, buffer);
    return PROCEED;
}

/* u = A'w, where z is what the right factor has made of w, or w itself if that was not kept. */
static flow find_image(solve *s, const recycler *r, const kept_space *space, const kept_space *link,
                       vec z, vec u)
{
    if (keeps_z(space) || !has_right_factor(s, link))
        return left_product(s, link, z, u);

    RESUMABLE (s) {
        AWAIT(right_factor(s, link, z, r->z));
        AWAIT(left_product(s, link, r->z, u));
    }
    return PROCEED;
}

flow recycler_step(solve *s, recycler *r, const kept_space *link)
{
    arnoldi *const a = &r->process;
    const vec v = nth(a->v, a->newest);
    const vec z = !same_vector(a->z, a->v)    ? nth(a->z, a->newest)
                  : has_right_factor(s, link) ? r->z
                                              : v;

    RESUMABLE (s) {
        AWAIT(right_factor(s, link, v, z));
        AWAIT(left_product(s, link, z, nth(v, 1)));
        AWAIT(arnoldi_append(s, a));
    }
    return PROCEED;
}

/* Does to the newest vector of W or Z what Gram-Schmidt has done to its image. */
static void follow_image(solve *s, const arnoldi *a, vec first)
{
    const vec w = nth(first, a->newest);
    block_update(s, w, -1, s->work + a->h, first, a->newest);
    combine(s, w, TERMS({1 / a->weight, w}));
}

/* C R = A'W, or C as it is, and then W = W R⁻¹. */
static flow orthonormalise(solve *s, recycler *r, kept_space *space, const kept_space *link,
                           bool anew)
{
    arnoldi *const a = &r->process;

    RESUMABLE (s) {
        arnoldi_restart(s, a, 0);
        r->least_weight = DBL_MAX;
        r->most_weight = 0;
        for (r->column = 0; r->column < space->count; r->column++) {
            if (anew)
                AWAIT(find_image(s, r, space, link, nth(space->z, r->column), arnoldi_next(a)));
            AWAIT(arnoldi_append(s, a));
            r->least_weight = fmin(r->least_weight, a->weight);
            r->most_weight = fmax(r->most_weight, a->weight);
            if (a->weight <= sqrt(EPSILON) * arnoldi_column_norm(s, a))
                break;
            follow_image(s, a, space->w);
            if (keeps_z(space))
                follow_image(s, a, space->z);
        }
    }
    space->count = r->least_weight <= COLLAPSE * fmin(r->most_weight, 1) ? 0 : r->column;
    return PROCEED;
}

/* A has only been scaled, by the caller or by the driver. */
static void rescale_space(solve *s, kept_space *space, wide ratio)
{
    divide_block(s, (block){space->w, space->count}, ratio);
    if (keeps_z(space))
        divide_block(s, (block){space->z, space->count}, ratio);
    space->sigma *= ratio;
}

/* From the totals Cᴴ(C w). */
static double loss_of_orthogonality(const solve *s, size_t count)
{
    wide ratio;
    const double distance = distance_from_weights(s, count, &ratio);
    return fmax(distance, modulus(ratio - 1));
}

flow fit_to_operator(solve *s, recycler *r, kept_space *space, const kept_space *link)
{
    const vec mixture = free_vectors(r), image = nth(mixture, 1);

    RESUMABLE (s) {
        mix_vectors(s, mixture, space->z, space->count);
        AWAIT(find_image(s, r, space, link, mixture, image));
        mix_vectors(s, mixture, space->c, space->count);
        AWAIT(compare_images(s, &r->check, image, mixture));
        AWAIT(block_dots_at_once(s, space->c, space->count, mixture));
        AWAIT(reduce(s));

        const double loss = loss_of_orthogonality(s, space->count);
        if (loss > GROSS_LOSS) {
            space->count = 0;
        } else if (!r->check.holds) {
            space->count =
                (size_t)fmin((double)space->count, REFRESH_SHARE * (double)space->most_steps);
            AWAIT(orthonormalise(s, r, space, link, true));
        } else {
            rescale_space(s, space, r->check.ratio);
            if (loss > SLIGHT_LOSS)
                AWAIT(orthonormalise(s, r, space, link, false));
        }
    }
    return PROCEED;
}
