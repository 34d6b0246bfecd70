/* Which iterate the caller's X and T keep. */
#ifndef KRC_DRIVER_ANSWERS_H
#define KRC_DRIVER_ANSWERS_H

#include "driver/driver.h"

#include "driver/answers.names"

/* The caller wants the method's last iterate, whatever its residual. */
static inline bool wants_last_iterate(const solve *s)
{
    return !s->options.recover || s->options.own_point;
}

/* Tests system k's answer by its true residual, and for a least-squares method by the normal one.
 */
flow test_answer(solve *s, int k);

/* Leaves the best iterate at hand in each answer, tested. */
flow settle_answer(solve *s, int k);

/* Puts back the answers that the cycle began with, where still open. */
void discard_iterates(driver *d);

#endif
