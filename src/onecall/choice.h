/* The method for a run, its side and its options. */
#ifndef KRC_ONECALL_CHOICE_H
#define KRC_ONECALL_CHOICE_H

#include "onecall/job.h"

#include "onecall/choice.names"

/* Whether a job for both systems should give them to one pair method. */
bool choose_pair(const job *j);

/* Sets r->method and r->options, and gives the length of the workspace, or a status below zero. */
int64_t choose_method(const job *j, run *r);

/* The workspace that a later run on these systems may want, so that it can be had at once. */
size_t workspace_to_come(const job *j, const run *r);

#endif
