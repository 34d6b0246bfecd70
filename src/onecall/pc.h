/* What stands behind a preconditioner's handle: one of a named kind, or the one that auto chose. */
#ifndef KRC_ONECALL_PC_H
#define KRC_ONECALL_PC_H

#include "kit/precond/dense_lines.h"
#include "onecall/auto.h"

#include "onecall/pc.names"

typedef struct PUBLIC(krc_pc) {
    preconditioner m;
    linear_operator inverse[3]; /* of M, M1 and M2 */
    linear_operator rounded;    /* see rounded_inverse */
    automatic chosen;           /* a named kind has only the options there */
    dense_lines *lines;         /* if M is made without the dense lines of A */
    uint64_t pattern;
    const ranks *ranks; /* which it holds */
} pc_handle;

static inline bool is_automatic(const pc_handle *pc)
{
    return pc->chosen.choice.asked.kind == KRC_PC_AUTO;
}

static inline const linear_operator *inverse_of(const pc_handle *pc, krc_pc_part part)
{
    return pc ? &pc->inverse[part - KRC_PC_WHOLE] : NULL;
}

/* Collective: checks them, and that all the ranks of A have the same. A may be NULL. */
int agree_on_pc_options(const csr *a, const krc_pc_options *options, int status);

/* These are the public routines, for a caller that holds the traps and has told A of new values. */
int pc_create(pc_handle **pc, csr *a, const krc_pc_options *options, const workload *w,
              krc_pc_info *info);
int pc_refactor(pc_handle *pc, csr *a, krc_pc_info *info);

/* See auto_strengthen and auto_return. */
int pc_strengthen(pc_handle *pc, csr *a, budget *left, krc_pc_info *info);
int pc_return(pc_handle *pc, csr *a, int stage, krc_pc_info *info);

/* The least work that a stronger M takes, or INFINITY if there is none. */
double pc_price(const pc_handle *pc);

#endif
