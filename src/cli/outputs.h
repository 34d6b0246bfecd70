/* The files that krc-solve writes. */
#ifndef KRC_CLI_OUTPUTS_H
#define KRC_CLI_OUTPUTS_H

#include "cli/outcome.h"

/* Refuses, before any work, an output that cannot be written or would replace another file of the
 * run. */
void outputs_check(const arguments *args);

/* Writes them, and notes where. False, with a message, if any could not be written. */
bool outputs_write(report *r);

#endif
