/* The one mechanism by which a solver suspends at a request and resumes after it.
 *
 *     flow step(solve *s, process *p)
 *     {
 *         RESUMABLE (s) {
 *             AWAIT(multiply(s, p->v, p->u));
 *             ...
 *         }
 *         return PROCEED;
 *     }
 *
 * A request returns SUSPENDED through every routine up to the caller, and each AWAIT on the way
 * notes its line in s->resume. The next call comes down the same way: RESUMABLE is a switch that
 * jumps to the noted line. Three rules follow.
 *
 *  - Local variables do not survive an AWAIT. What must survive belongs to the state.
 *  - Code above RESUMABLE and the arguments of an AWAIT run again on each resumption, so they
 *    must have no side effects.
 *  - A line holds one AWAIT, and no AWAIT stands inside a switch. */
#ifndef KRC_CORE_RESUME_H
#define KRC_CORE_RESUME_H

/* How a resumable routine returns. AWAIT hands anything but PROCEED on to its own caller. */
typedef enum {
    PROCEED,
    SUSPENDED,    /* the caller has a request to serve */
    FAILED,       /* the solve must end; s->failure says why */
    OVERFLOWED,   /* a dot product of finite vectors overflowed */
    BREAKDOWN,    /* the recurrence cannot go on */
    EXHAUSTED,    /* a Krylov space has stopped growing */
    POOR_START,   /* the starting vectors are nearly orthogonal */
    CYCLE_FULL,   /* a restarted method has filled its basis */
    RECONFIGURED, /* the method has revised its own choices, as it can only a few times */
    CYCLE_OVER    /* the driver has no more use for this cycle */
} flow;

/* Of nested AWAITs. Concluding inside a cycle, with the caller's own dots, takes about 24. */
enum { MAX_DEPTH = 32 };

#define RESUMABLE(s)                                                                               \
    switch ((s)->resume[(s)->depth])                                                               \
    case 0:

/* Runs a resumable call to its end, and leaves how it ended in s->outcome. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        s->resume[s->depth] = __LINE__;                                                            \
        s->resume[s->depth + 1] = 0;                                                               \
        if (0) {                                                                                   \
        case __LINE__:;                                                                            \
        }                                                                                          \
        s->depth++;                                                                                \
        s->outcome = (call);                                                                       \
        s->depth--;                                                                                \
        if (s->outcome == SUSPENDED)                                                               \
            return SUSPENDED;                                                                      \
    } while (0)

#define AWAIT(call)                                                                                \
    do {                                                                                           \
        TRY(call);                                                                                 \
        if (s->outcome != PROCEED)                                                                 \
            return s->outcome;                                                                     \
    } while (0)

#endif
