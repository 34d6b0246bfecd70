/* Makes the blocks and their preconditioners, and serves the saddle-point solver from them. */
#ifndef KRC_CLI_BLOCKS_H
#define KRC_CLI_BLOCKS_H

#include "cli/partition.h"

blocks *blocks_create(const problem *p, const arguments *args);
void blocks_free(blocks *k, const problem *p);

/* Answers a request for a block, and leaves any other. */
void blocks_serve(const blocks *k, const problem *p, krc_action action, void *in, void *out);

/* False if neither A0 nor S0 can be made stronger. */
bool blocks_strengthen(blocks *k, const problem *p);

#endif
