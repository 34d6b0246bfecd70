/* The usual solve, by the library's one call. */
#ifndef KRC_CLI_SOLVE_H
#define KRC_CLI_SOLVE_H

#include "cli/progress.h"

void solve_systems(const problem *p, const arguments *args, progress *g);

#endif
