/* One cycle of the method, from true residuals to true residuals, and the recovery between cycles.
 *
 * A cycle that gains a factor of ten is simply restarted. One that gains less splits the pair, and
 * the next attempt on that system falls back. Recovery is bounded: each cycle either halves the
 * residual or is one of a few strikes. */
#include "core/random.h"
#include "driver/driver.h"

#include <string.h>

static const double GOOD_GAIN = 10, SOME_GAIN = 2;

/* A restarted method may gain little in a cycle and still get there. */
static const double ANY_GAIN = 1 + 1e-6;

/* Random shadows rarely fail twice, so five failures are the matrix's fault. Without a shadow
 * the next cycle would be much the same as the last. */
enum { SHADOWED_STRIKES = 5, PLAIN_STRIKES = 2 };

/* The random guess must dominate the residual, or the starts stay nearly orthogonal. */
static const double SEED_SIZE = 10;

static void plan_cycle(driver *d)
{
    const bool primal = is_open(&d->system[PRIMAL]), adjoint = is_open(&d->system[ADJOINT]);
    d->s.flipped = !primal;
    d->job = (plan){.systems = primal && adjoint && !d->apart ? 2 : 1,
                    .may_reject_start = d->s.options.recover != 0};
    if (d->job.systems == 1)
        d->job.attempt = d->system[system_on(d, 0)].attempts;
    d->args.result->fallbacks += d->job.attempt > 0 || d->apart;
}

/* The cycle's residual is the true one, scaled by a power of two to a norm near 1. */
static flow start_lane(solve *s, int sys)
{
    driver *const d = driver_of(s);
    plan *const job = &d->job;
    const int k = system_on(d, sys);
    const vec r = residual_scratch(s, 1, k);
    const bool transform = d->args.method->traits & TRANSFORMED && has_factor(s, sys, LEFT_FACTOR);

    RESUMABLE (s) {
        job->residual[sys] = take_vector(s, sys == 0 ? ROWS : COLUMNS);
        job->correction[sys] = d->system[k].correction;
        if (d->residual_of != k)
            AWAIT(verify(s, k));
        accept(d, k);
        d->residual_of = NEITHER;

        int exponent;
        job->norm[sys] = frexp(d->system[k].norm, &exponent);
        d->lane[sys].unit = d->system[k].rhs.exponent + exponent;
        rescale(s, entries(s, transform ? r : job->residual[sys]), entries(s, r), length_of(s, r),
                -exponent);
        if (transform) {
            AWAIT(solve_factor(s, sys, LEFT_FACTOR, r, job->residual[sys]));
            root_dot(s, job->residual[sys], job->residual[sys], &job->norm[sys]);
            AWAIT(reduce(s));
        }
        if (job->norm[sys] == 0)
            return BREAKDOWN;
        vector_zero(s, job->correction[sys]);
        watch_start(d, sys, d->system[k].norm / job->norm[sys]);
    }
    return PROCEED;
}

/* Moves both iterates a long way along one random vector. Their residuals then share a large
 * component, however far apart b and c lie. */
static flow seed_pair(solve *s)
{
    driver *const d = driver_of(s);
    const plan *const job = &d->job;
    const vec z = {s->next_slot & INT32_MAX, COLUMNS}; /* the cycle has not taken it yet */

    RESUMABLE (s) {
        AWAIT(random_vector(s, z, job->residual[0]));
        vector_copy(s, nth(z, 1), z); /* a caller may write its inputs' ghost cells */
        AWAIT(multiply_pair(s, (const vec[]){z, nth(z, 1)}, s->scratch));
        dots(s, s->scratch[0], s->scratch[1], (wanted){.left = &d->norm[0], .right = &d->norm[1]});
        AWAIT(reduce(s));
    }
    for (int sys = 0; sys < 2 && d->norm[0] > 0 && d->norm[1] > 0; sys++) {
        const double size = SEED_SIZE * job->norm[sys] / d->norm[sys];
        const vec r = job->residual[sys];
        combine(s, job->correction[sys], TERMS({size, z}));
        combine(s, r, TERMS({1, r}, {-size, s->scratch[sys]}));
    }
    return PROCEED;
}

static flow run_method(solve *s)
{
    driver *const d = driver_of(s);
    const method *const m = d->args.method;

    RESUMABLE (s) {
        s->next_slot = d->first_slot;
        s->next_small = d->first_small;
        d->steps = 0;
        memset(d->memory.bytes + m->kept, 0, m->memory - m->kept);
        AWAIT(start_lane(s, 0));
        if (d->job.systems == 2)
            AWAIT(start_lane(s, 1));
        if (d->job.systems == 2 && d->job.start_rejected)
            AWAIT(seed_pair(s));
        d->live = true;
        AWAIT(m->cycle(s, m, &d->job, &d->memory));
    }
    return PROCEED;
}

static bool broke_down(const driver *d)
{
    return d->ending == BREAKDOWN || d->ending == OVERFLOWED;
}

/* A least-squares method has one more fall-back: it drops a preconditioner that weighs the rows. */
static int strikes_allowed(const driver *d)
{
    const unsigned traits = d->args.method->traits;
    if (traits & SHADOWED)
        return SHADOWED_STRIKES;
    return PLAIN_STRIKES + (traits & RECTANGULAR && is_preconditioned(&d->s));
}

static void draw_lessons(driver *d, linear_system *system, double start)
{
    const bool full = d->ending == CYCLE_FULL;
    const bool left_behind = d->job.systems == 2 && d->ending == EXHAUSTED;

    if (d->ending == RECONFIGURED) {
        system->attempts = system->strikes = 0;
        return;
    }
    if (!full && GOOD_GAIN * system->norm > start) {
        d->apart |= d->job.systems == 2;
        system->attempts = (uint8_t)(system->attempts % 64 + 1); /* wraps, but never to 0 */
    }
    if ((full ? ANY_GAIN : SOME_GAIN) * system->norm <= start ||
        SOME_GAIN * system->normal < fmin(system->base_normal, 1))
        system->strikes = 0;
    else if (d->job.systems == 1)
        system->strikes++;

    const bool bare = !d->s.options.recover && !full && !left_behind;
    if (bare || system->strikes >= strikes_allowed(d))
        system->status = d->ending == CYCLE_OVER || full ? KRC_STAGNATED : KRC_BREAKDOWN;
}

static void take_stock(driver *d)
{
    bool unfinished = false;
    for (int sys = 0; sys < d->job.systems; sys++) {
        const int k = system_on(d, sys);
        linear_system *const system = &d->system[k];
        if (is_open(system))
            draw_lessons(d, system, system->base_norm);
        unfinished |= is_open(system);
        accept(d, k);
    }
    d->args.result->breakdowns += broke_down(d);
    d->args.result->restarts += unfinished && d->ending != CYCLE_FULL;
}

flow run_cycle(solve *s)
{
    driver *const d = driver_of(s);

    RESUMABLE (s) {
        plan_cycle(d);
        TRY(run_method(s));
        if (s->outcome == POOR_START) {
            d->live = false;
            d->job.may_reject_start = false;
            d->job.start_rejected = true;
            d->args.result->seeded++;
            TRY(run_method(s));
        }
        d->ending = s->outcome;
        d->residual_of = NEITHER;
        if (d->ending == FAILED)
            return FAILED; /* concluding will salvage the offers */

        if (d->job.systems == 2)
            AWAIT(settle(s, ADJOINT));
        AWAIT(settle(s, system_on(d, 0)));
        d->live = false;
        take_stock(d);
    }
    return PROCEED;
}
