/* Reads the command line. */
#ifndef KRC_CLI_PARSE_H
#define KRC_CLI_PARSE_H

#include "cli/arguments.h"

/* It exits after --help and --version, and on a mistake. */
arguments parse_arguments(int argc, char **argv);

#endif
