/* SPDX-License-Identifier: GPL-2.0 */
/* What runs the CPUs and stands for their memory.  Also read by C++. */
#ifndef _CHECK_BACKEND_H
#define _CHECK_BACKEND_H

#include <stdbool.h>

#include "../../tools/host/hooked/site.h"

#define RUN_CPUS	4
#define BOUNDED_CPUS	2

struct clock {
	unsigned long long seen[RUN_CPUS];	/* how far each CPU's events happen before now */
};

struct backend {
	/* Run @cpu, and return when the caller's is run again. */
	void (*switch_to)(unsigned int cpu);
	/* If set, the backend picks the steps itself.  @waiting says that the caller is stuck. */
	void (*offer)(bool waiting);
	unsigned long long (*step)(const struct step *step);
	/* The latest value, whoever can see it. */
	unsigned long long (*peek)(const void *address, unsigned int size);
	/* If set, memory is weak.  Mark an event, between full fences if @fenced. */
	void (*stamp)(bool fenced, struct clock *clock);
	/* If set, stores can be held back.  Let the present CPU's go. */
	void (*drain)(void);
};

/* What a backend calls.  cpu() returns the CPU to run next. */
struct driver {
	void (*begin)(const struct backend *backend);
	unsigned int (*cpu)(unsigned int cpu);
	bool (*end)(void);	/* false to give up a bounded search */
};

/* relacy.cc: executions from Relacy's seed @seed on, until the driver exits. */
void relacy_random(const struct driver *driver, unsigned int seed);
/* Every execution of BOUNDED_CPUS with up to @preemptions preemptions.  False if given up. */
bool relacy_bounded(const struct driver *driver, unsigned int preemptions);

#endif /* _CHECK_BACKEND_H */
