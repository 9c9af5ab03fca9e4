/* SPDX-License-Identifier: GPL-2.0 */
/* A search: many executions of one object in one mode, in a process of its own. */
#ifndef _CHECK_SEARCH_H
#define _CHECK_SEARCH_H

#include "plan.h"

/* In memory that the search's process shares. */
struct outcome {
	unsigned int seed;		/* of the fault, or of the execution in progress */
	unsigned long executions, nested, refused, excused;
	unsigned int programs[PREEMPTIONS];	/* searched in full, with 1, 2... preemptions */
	bool finished;
	char fault[4096];		/* explained; empty if there was none */
};

/* Ends the process. */
__attribute__((noreturn)) void search_run(const struct search *search, struct outcome *outcome);

#endif /* _CHECK_SEARCH_H */
