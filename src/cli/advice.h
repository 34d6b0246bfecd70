/* Why a solve may have failed, from the matrix and the outcome. */
#ifndef KRC_CLI_ADVICE_H
#define KRC_CLI_ADVICE_H

#include "cli/outcome.h"

/* What to try after a failure or a doubtful answer, as lines of text. */
void report_advice(FILE *to, const report *r);

#endif
