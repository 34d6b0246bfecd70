/* --rule: J alone, without x and t. */
#ifndef KRC_CLI_FUNCTIONAL_H
#define KRC_CLI_FUNCTIONAL_H

#include "cli/progress.h"

void find_j_alone(const problem *p, const arguments *args, progress *g);

#endif
