/* The caller's options, as the one call takes them. */
#ifndef KRC_ONECALL_OWN_OPTIONS_H
#define KRC_ONECALL_OWN_OPTIONS_H

#include <krc/solvers.h>

/* Copies them, or the defaults for NULL. It refuses the modes that need a loop of the caller's. */
int krci_take_options(krc_options *taken, const krc_options *given);

#endif
