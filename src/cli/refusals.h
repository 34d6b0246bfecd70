/* The library's refusals, in the words of the command line. */
#ifndef KRC_CLI_REFUSALS_H
#define KRC_CLI_REFUSALS_H

#include "cli/arguments.h"

/* For a status below zero. subject is the method, and m what is known of the preconditioner. */
_Noreturn void refuse_status(int64_t status, const char *subject, const krc_pc_info *m,
                             const arguments *args);

#endif
