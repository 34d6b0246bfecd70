/* The caller's X and T: how they are written, and which iterate they keep. */
#include "core/measure.h"
#include "driver/driver.h"

#include <string.h>

static void copy_entries(scalar *to, const scalar *from, size_t n)
{
    if (n > 0)
        memcpy(to, from, n * sizeof *to);
}

void accept(driver *d, int k)
{
    linear_system *const system = &d->system[k];
    if (system->moved)
        copy_entries(entries(&d->s, system->base), d->args.answer[k],
                     length_of(&d->s, system->base));
    system->has_base |= system->moved;
    system->base_norm = system->norm;
    system->base_normal = system->normal;
    system->moved = false;
}

vec written_base(driver *d, int k)
{
    linear_system *const system = &d->system[k];
    if (!system->has_base)
        vector_zero(&d->s, system->base);
    system->has_base = true;
    return system->base;
}

static void revert(driver *d, int k)
{
    linear_system *const system = &d->system[k];
    const vec base = written_base(d, k);
    copy_entries(d->args.answer[k], entries(&d->s, base), length_of(&d->s, base));
    system->norm = system->base_norm;
    system->normal = system->base_normal;
    system->moved = system->verified = false;
}

flow discard_cycle(solve *s)
{
    driver *const d = driver_of(s);
    for (int sys = 0; sys < d->job.systems; sys++) {
        const int k = system_on(d, sys);
        if (is_open(&d->system[k]) && d->system[k].moved)
            revert(d, k);
    }
    d->live = false;
    return BREAKDOWN;
}

/* The offered correction, as three terms. */
static void list_terms(const driver *d, int sys, term terms[3])
{
    const iterate *const it = &d->lane[sys].offered;
    terms[0] = (term){1, d->job.correction[sys]};
    for (int j = 0; j < 2; j++)
        terms[j + 1] = j < it->count ? it->pending[j] : (term){0, terms[0].v};
}

/* to = base + the terms, in the caller's units. */
static void add_to_base(driver *d, int sys, const term terms[3], scalar *to)
{
    solve *const s = &d->s;
    const linear_system *const system = &d->system[system_on(d, sys)];

    pass p = {.kind = PASS_PUBLISH, .n = length_of(s, system->base)};
    p.x = to;
    for (int j = 0; j < 3; j++) {
        p.u[j] = entries(s, terms[j].v);
        p.c[j] = (scalar)terms[j].c;
    }
    p.u[3] = system->has_base ? entries(s, system->base) : NULL;
    split_power(d->lane[sys].unit - s->gain[OPERATOR_A].shift, &p.c[3]);
    run_pass(s, &p);
}

void copy_newest(driver *d, int k, vec to)
{
    const int sys = k != d->s.flipped;
    if (is_moving(d, k)) {
        term terms[3];
        list_terms(d, sys, terms);
        add_to_base(d, sys, terms, entries(&d->s, to));
    } else {
        copy_entries(entries(&d->s, to), d->args.answer[k], length_of(&d->s, to));
    }
}

static void write_answer(driver *d, int sys, const term terms[3])
{
    watch *const w = &d->lane[sys];
    const int k = system_on(d, sys);
    linear_system *const system = &d->system[k];

    add_to_base(d, sys, terms, d->args.answer[k]);
    system->normal = UNKNOWN;
    system->moved = true;
    system->verified = false;
    w->shown = w->offered.estimate * w->per_estimate;
    w->shown_at = d->steps;
    if (d->residual_of == k)
        d->residual_of = NEITHER;
}

flow publish(solve *s, int sys)
{
    driver *const d = driver_of(s);
    const method *const m = d->args.method;
    const vec sum = shaped(s->scratch[0], d->job.correction[sys]);
    const vec mapped = shaped(s->scratch[1], sum);

    RESUMABLE (s) {
        if (m->form)
            m->form(s, &d->job, &d->memory);
        term terms[3];
        list_terms(d, sys, terms);
        if (!(m->traits & TRANSFORMED) || !has_factor(s, sys, RIGHT_FACTOR)) {
            write_answer(d, sys, terms);
            return PROCEED;
        }
        d->residual_of = NEITHER;
        combine(s, sum, terms, 3);
        AWAIT(solve_factor(s, sys, RIGHT_FACTOR, sum, mapped));
        AWAIT(measure(s, entries(s, mapped), sum, &d->residual)); /* fails on a NaN */
        write_answer(d, sys, (const term[]){{1, mapped}, {0, mapped}, {0, mapped}});
    }
    return PROCEED;
}

static bool has_better_offer(const driver *d, int sys)
{
    const watch *const w = &d->lane[sys];
    return d->live && sys < d->job.systems && is_open(&d->system[system_on(d, sys)]) &&
           d->steps > w->shown_at &&
           (is_literal(&d->s) || w->offered.estimate * w->per_estimate <= w->shown);
}

static flow try_offer(solve *s, int k)
{
    driver *const d = driver_of(s);
    const int sys = k != s->flipped;

    RESUMABLE (s) {
        if (has_better_offer(d, sys))
            AWAIT(publish(s, sys));
        AWAIT(judge(s, k));
    }
    return PROCEED;
}

/* Near a least-squares answer the residuals tie, and the normal residuals decide. */
static bool is_no_better(const linear_system *system)
{
    const bool tie = system->norm <= (1 + 100 * EPSILON) * system->base_norm;
    const bool nearer_the_minimum = tie && system->normal < fmin(system->base_normal, 1);
    return system->norm >= system->base_norm && !nearer_the_minimum;
}

flow settle(solve *s, int k)
{
    driver *const d = driver_of(s);
    linear_system *const system = &d->system[k];

    RESUMABLE (s) {
        TRY(try_offer(s, k));
        const bool worse = is_open(system) && !is_literal(s) && is_no_better(system);
        if (system->moved && (worse || !system->verified)) {
            const flow outcome = s->outcome;
            revert(d, k);
            d->lane[k != s->flipped].shown = DBL_MAX;
            if (outcome != PROCEED)
                return outcome;
            AWAIT(judge(s, k));
        }
    }
    return s->outcome;
}
