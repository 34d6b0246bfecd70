/* Keeps the survey of A, its null space and M in step with A's values. */
#ifndef KRC_ONECALL_SETUP_H
#define KRC_ONECALL_SETUP_H

#include "onecall/job.h"

#include "onecall/setup.names"

/* On failure it is still safe to free. */
int setup_create(solver *s);
void setup_free(solver *s);

/* Notes that A has new values, and builds M again unless it can wait. */
int setup_update(solver *s);

/* Before a solve: examines A as far as that solve warrants. */
int setup_examine(job *j);

/* Whether cg is worth trying on A; and that it is not, for these values or later ones. */
bool setup_suits_cg(const solver *s);
void setup_rule_out_cg(solver *s);

/* Builds M unless it is there, for the present values and for that side. */
int setup_provide(job *j, int64_t side);

/* False if there is no stronger M. */
bool setup_strengthen(job *j);

/* After a method has run. Until one converges again, an M of older values is not used. */
void setup_note_solve(const job *j, int64_t steps, bool converged);

/* The steps with this M that cost as much as a stronger one and a solve with it; or INFINITY. */
double setup_break_even(const solver *s);

/* False where M must be definite and A is not. No such M is close to A, so a stronger one may well
 * take more steps than its cost assumes. */
bool setup_can_match_a(const solver *s);

/* Whether M is a factorisation of A that dropped nothing. */
bool setup_is_complete(const solver *s);

#endif
