/* The driver's own state, and the routines that its files share. doc/architecture.md tells the
 * life of a solve. */
#ifndef KRC_DRIVER_DRIVER_H
#define KRC_DRIVER_DRIVER_H

#include "driver/gauge.h"
#include "driver/method.h"

#include "driver/driver.names"

enum { PRIMAL, ADJOINT, NEITHER };

#define UNKNOWN DBL_MAX

/* The arguments of one call. */
typedef struct {
    const char *name;
    const method *method;
    int systems;
    size_t n, lwork;
    const scalar *rhs[2]; /* B and C */
    scalar *answer[2];    /* X and T */
    const krc_options *options;
    krc_result *result;
} call;

/* One of the two systems. Its answer is only ever written whole, as base + a cycle's correction,
 * and base only ever takes an answer whose true residual is smaller. Residual norms are in units
 * of 2^rhs.exponent. */
typedef struct {
    magnitude rhs;              /* ‖b‖ */
    magnitude size;             /* ‖answer‖, if verified */
    double goal;                /* atol + rtol ‖b‖ */
    double norm;                /* the true residual of the answer, if verified */
    double base_norm;           /* and of base */
    double normal, base_normal; /* their ‖Aᴴr‖/(‖A‖‖r‖), or UNKNOWN */
    vec base, correction;
    krc_status status; /* KRC_RUNNING while it is open */
    uint8_t attempts;  /* cycles that made little progress */
    uint8_t strikes;   /* cycles in a row that made next to none */
    bool verified;
    bool moved;    /* the answer is not base */
    bool has_base; /* else base is zero and unwritten, so most solves never page it in */
} linear_system;

/* What the driver knows of a system in the running cycle. Estimates are in the system's units. */
typedef struct {
    iterate offered;
    int64_t unit;                        /* the cycle's residual is the caller's times 2^-unit */
    double per_estimate;                 /* turns the cycle's estimates into the system's units */
    double start;                        /* the true residual as the cycle began */
    double trigger;                      /* an estimate at or below this earns a check */
    double failed_estimate, failed_norm; /* at a check that failed */
    double best, shown;                  /* the estimates at the last halving, and of the answer */
    double normal_trigger, best_normal;  /* the same for the normal residual */
    int64_t best_at, shown_at;           /* their steps */
    int64_t spent;                       /* the true residual has stopped following the estimate */
} watch;

/* What the driver knows of J, in a unit near ‖b‖‖c‖/‖A‖. Products are of the residual norms. */
typedef struct {
    gauge gauge;
    reading now; /* the latest */
    double error;
    wide first_form;
    double mismatch;   /* of J's two forms, when they were last compared */
    double probed;     /* the product at the last probe for jtol */
    double trigger;    /* a product at or below this earns the next */
    magnitude size[2]; /* of the iterates that are being probed */
    int64_t confirmed; /* the reading is of the answers, and both forms were compared */
} functional_watch;

typedef struct {
    solve s;

    /* Saved between calls, like the tail of s. */
    linear_system system[2];
    plan job;
    watch lane[2];
    functional_watch j;
    int64_t iters, steps; /* over the solve, and in this cycle */
    double order;         /* the number of unknowns, over all ranks */
    double normal_goal;
    size_t first_small;
    uint32_t first_slot;
    flow ending;         /* of the last cycle */
    krc_status verdict;  /* at KRC_DONE */
    uint8_t residual_of; /* the system whose true residual is in scratch[1], or NEITHER */
    uint8_t checked;     /* the system whose true residual was found last */
    bool live;           /* a cycle is under way, and its vectors are intact */
    bool apart;          /* the pair has been given up for one system at a time */
    bool suspect;        /* J's two forms disagree */
    /* What routines need across their AWAITs. Routines that are active at once do not share. */
    int32_t each, other;
    magnitude residual;
    wide dot[3];
    double norm[4], defect[2];
    union {
        wide alignment;
        unsigned char bytes[METHOD_MEMORY];
    } memory;

    call args; /* set by each call */
} driver;

static inline driver *driver_of(solve *s)
{
    return (driver *)s;
}

static inline int system_on(const driver *d, int sys)
{
    return sys != d->s.flipped;
}

static inline bool is_open(const linear_system *system)
{
    return system->status == KRC_RUNNING;
}

/* The running cycle offers iterates for system k. */
static inline bool is_moving(const driver *d, int k)
{
    return (k != d->s.flipped) < d->job.systems && is_open(&d->system[k]);
}

/* The residual norm of system k's newest iterate: the one on offer, or else its answer. */
static inline double newest_norm(const driver *d, int k)
{
    const watch *const w = &d->lane[k != d->s.flipped];
    return is_moving(d, k) ? w->offered.estimate * w->per_estimate : d->system[k].norm;
}

/* The caller wants the method's last iterate, not the best one. */
static inline bool is_literal(const solve *s)
{
    return !s->options.recover || s->options.own_point;
}

/* The scratch vector j, as long as system k's answer, or as its residual. */
static inline vec answer_scratch(const solve *s, int j, int k)
{
    return (vec){s->scratch[j].slot, k == PRIMAL ? COLUMNS : ROWS};
}

static inline vec residual_scratch(const solve *s, int j, int k)
{
    return answer_scratch(s, j, !k);
}

/* entry.c: one call of a solver. */
krc_action drive(const call *args, scalar *work, PUBLIC(krc_request) * rq);

/* setup.c: checks the arguments, lays out WORK and sets result->need. WORK is not touched. */
krc_status set_up(driver *d);

/* life.c: the solve, from its first request on. */
flow run_solve(solve *s);
flow measure_inputs(solve *s); /* b, c and the guesses; it fails if one is not finite */

/* limits.c: tolerances and the step limit. */
double relative_tolerance(const krc_options *o);
void set_goals(driver *d);
krc_status pause_reason(const driver *d); /* KRC_RUNNING if there is none */
flow renew_limits(solve *s);

/* cycle.c: plans a cycle, runs it and draws the lessons. */
flow run_cycle(solve *s);

/* review.c */
void watch_start(driver *d, int sys, double per_estimate);
void watch_rearm(driver *d, int sys);

/* verify.c: the true residual of system k's answer. It closes a system that is solved. */
flow verify(solve *s, int k);
vec scaled_answer(driver *d, int k); /* puts it in scratch[0], at a norm near 1 */

/* answer.c: X and T. */
flow publish(solve *s, int sys); /* answer = base + the offered correction */
flow settle(solve *s, int k);    /* leaves the best iterate at hand in the answer, verified */
vec written_base(driver *d, int k);
void accept(driver *d, int k);              /* base = answer */
void copy_newest(driver *d, int k, vec to); /* for a pair method; the answer is left alone */

/* least_squares.c: verifies the answer if need be, and closes a system that is at its minimum. */
flow judge(solve *s, int k);

/* functional.c: J and its error, into d->j and the result. */
flow evaluate_functional(solve *s); /* of the answers, which are verified */
flow probe_functional(solve *s);    /* of the newest iterates, for one product with A */
void report_functional(const driver *d, wide value, double error, int64_t unit);
vec load_rhs(driver *d, int k, vec to); /* b or c, at a norm near 1 */

/* early_stop.c: closes both systems when J meets jtol. */
void early_stop_rearm(driver *d);
flow early_stop_review(solve *s);
void early_stop_if_met(driver *d);

/* dot_test.c: fails with the name of an operator whose transpose is wrong. It ends the cycle. */
flow test_transposes(solve *s);

/* conclude.c: gives KRC_DONE, and proceeds if the caller goes on and there is work to do. */
flow conclude(solve *s);

/* A residual norm of system k in the caller's units. */
static inline double reported(const driver *d, int k, double norm)
{
    return norm < DBL_MAX ? fmin(ldexp(norm, (int)d->system[k].rhs.exponent), DBL_MAX) : DBL_MAX;
}

#endif
