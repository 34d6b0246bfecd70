/* The report for people. */
#ifndef KRC_CLI_REPORT_H
#define KRC_CLI_REPORT_H

#include "cli/outcome.h"

void report_print(FILE *to, const report *r);

#endif
