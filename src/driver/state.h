/* Keeps the state of a solve in the caller's arrays between calls. */
#ifndef KRC_DRIVER_STATE_H
#define KRC_DRIVER_STATE_H

#include "driver/driver.h"

#include "driver/state.names"

typedef enum {
    PHASE_REFUSED = 1, /* the solve never began */
    PHASE_OPENING = 2, /* the ranks are comparing their arguments; WORK holds only their sum */
    PHASE_RUNNING = 3  /* X and T are valid, and the private state is at the head of WORK */
} phase;

/* Format 1 of a saved state: the part that every release can read. It lives in result->ticket,
 * which Fortran keeps at the end of IPAR. The private state is only read by the build that wrote
 * it; any other restarts from X and T. */
typedef struct {
    uint32_t mark, format;
    uint32_t method;    /* a hash of its name */
    uint32_t precision; /* its letter */
    uint64_t n, need;
    uint32_t build; /* the fingerprint of the sources */
    uint32_t bytes; /* of the private state */
    uint64_t state_sum;
    int32_t phase;
    int32_t action;  /* the pending request */
    int32_t refusal; /* this rank's, while opening */
    int32_t unused[7];
    uint64_t sum; /* of all the above */
} ticket;

/* KRC_BAD_IDO if there is no solve to go on with, or whatever else is wrong with it. */
krc_status ticket_read(const call *args, ticket *t);

/* For a phase that has no private state. */
void ticket_write(const call *args, phase now, krc_action pending, krc_status refusal);

bool state_is_native(const call *args, const ticket *t);

krc_status state_load(driver *d, const ticket *t);

void state_save(driver *d, ticket *t);

/* The state of a solve that has not begun. */
void state_clear(driver *d);

#endif
