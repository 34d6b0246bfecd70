/* How long a system has gone without a gain, over all its cycles, and when that is long enough to
 * look for a cause. Norms are in the system's units. */
#ifndef KRC_DRIVER_STALL_H
#define KRC_DRIVER_STALL_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double first, least; /* the residual at the start, and the least estimate since */
    double halved;       /* the estimate at its last halving */
    int64_t steps, halved_at, examined_at;
    int64_t due_at;         /* after a late stall, the step of the next examination; or 0 */
    int32_t examinations;   /* since that halving */
    bool estimate_is_false; /* a true residual was far above it */
    bool was_examined;      /* ever */
} stall;

static inline void stall_start(stall *t, double norm)
{
    *t = (stall){.first = norm, .least = norm, .halved = norm};
}

static inline void stall_note(stall *t, double estimate)
{
    t->steps++;
    t->least = estimate < t->least ? estimate : t->least;
    if (estimate <= t->halved / 2) {
        t->halved = estimate;
        t->halved_at = t->examined_at = t->steps;
        t->examinations = 0;
    }
}

/* QMR's estimate can be too low by the root of its steps, and a preconditioned one by more. */
static inline void stall_note_check(stall *t, double estimate, double found)
{
    t->estimate_is_false |= found > 1e3 * estimate;
}

/* The residual had fallen well before it stopped. */
static inline bool stalled_late(const stall *t)
{
    return t->halved <= 1e-3 * t->first;
}

/* It has been idle for as long as it took to get there. Early on, a healthy residual can stay up
 * for dozens of steps. */
static inline bool has_idled(const stall *t)
{
    const int64_t idle = t->steps - t->examined_at;
    return idle >= t->examined_at && idle >= (stalled_late(t) ? 5 : 50);
}

/* A wrong product need not make the estimates stall. But exact arithmetic would be done after as
 * many steps as there are unknowns. On a singular matrix they can fall again, falsely. */
static inline bool examination_is_due(const stall *t, double order)
{
    return has_idled(t) || (t->due_at > 0 && t->steps >= t->due_at) ||
           (!t->was_examined && (t->estimate_is_false || (double)t->steps > 2 * order + 10));
}

static inline void stall_examined(stall *t)
{
    if (t->due_at > 0 || (stalled_late(t) && has_idled(t)))
        t->due_at = t->steps + t->steps / 2;
    if (has_idled(t) || !t->was_examined) {
        t->examinations += has_idled(t);
        t->examined_at = t->steps;
    }
    t->was_examined = true;
}

#endif
