/* The complete LU of SuperLU, by Demmel, Eisenstat, Gilbert, Li and Liu. */
#ifndef KRC_PRECOND_SUPERLU_H
#define KRC_PRECOND_SUPERLU_H

#include "precond/ldu.h"
#include "precond/pivot.h"

#include "precond/superlu.names"

/* The build has no SuperLU, or it could run out of memory or places for pivots. */
enum { SUPERLU_DECLINED = 1 };

bool superlu_is_linked(void);

/* As ilut_factor when nothing is dropped. A pivot below that fraction of its row is exchanged. */
int superlu_factor(ldu *f, const sparse *a, double threshold, double most_entries, pivots *p,
                   krc_int *column_at);

#endif
