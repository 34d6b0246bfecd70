/* The report for programs. */
#ifndef KRC_CLI_JSON_H
#define KRC_CLI_JSON_H

#include "cli/outcome.h"

void report_json(FILE *to, const report *r);

#endif
