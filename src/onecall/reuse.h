/* When an M of older values may serve new ones.
 *
 * Between the outer iterations of a flow code the coefficients change by a percent, and a brief
 * solve costs no more than building M again. So M is kept while the solves meet their tolerance,
 * until the steps that they take beyond those with a fresh M have cost as much as a new one. */
#ifndef KRC_ONECALL_REUSE_H
#define KRC_ONECALL_REUSE_H

#include "onecall/entries.h"

#include "onecall/reuse.names"

enum { WATCHED_ROWS = 12 };

typedef struct reuse {
    bool last_was_easy;  /* the last solve was brief, and met its tolerance */
    int64_t fresh_steps; /* of the first solve with this M; −1 before it */
    int64_t extra_steps; /* beyond those, over the later solves */
    int64_t solves;
    wide mixed[WATCHED_ROWS]; /* a weighted sum of each watched row, when M was built */
    double size[WATCHED_ROWS];
} reuse;

/* M has just been built from A. */
void reuse_start(reuse *r, const csr *a);

void reuse_note_solve(reuse *r, int64_t steps, bool was_easy);

/* A has changed too much for the present M. */
static inline void reuse_rule_out(reuse *r)
{
    r->last_was_easy = false;
}

/* price is what building M costs, in steps. */
bool reuse_pays(const reuse *r, const csr *a, int64_t price);

#endif
