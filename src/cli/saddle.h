/* --first-block: the saddle-point solver, on the blocks of the matrix. */
#ifndef KRC_CLI_SADDLE_H
#define KRC_CLI_SADDLE_H

#include "cli/progress.h"

void solve_in_blocks(const problem *p, const arguments *args, progress *g);

#endif
