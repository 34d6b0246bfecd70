/* The text of --help. */
#ifndef KRC_CLI_HELP_H
#define KRC_CLI_HELP_H

#include "cli/arguments.h"

void print_help(void);

#endif
