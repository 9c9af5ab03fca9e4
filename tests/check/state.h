/* SPDX-License-Identifier: GPL-2.0 */
/* One execution: a few CPUs, each with a task and perhaps interrupts, on one object. */
#ifndef _CHECK_STATE_H
#define _CHECK_STATE_H

#include <setjmp.h>

#include "backend.h"
#include "lock_targets.h"

#define RUN_CALLS	4096	/* of one thread */

enum policy {
	RANDOM,		/* stop at places drawn for the execution, for times drawn too */
	FREEZE,		/* as RANDOM, but CPU 0 stops at one step until all others are done */
	SPOIL,		/* the last CPU makes whole calls before each cmpxchg of CPU 0 */
	STARVE,		/* the others make whole calls before each step of CPU 0 */
	HOG,		/* as RANDOM, but CPU 0 gets a step for each passage of the others */
	DESERT,		/* as RANDOM, but CPU 0 stops in a timed wait until all others are done */
	HOLD_UP,	/* as RANDOM, but interruptible code stops while an unlock waits */
};

/* How one execution uses its lock. */
struct lock_plan {
	const struct lock_target *target;	/* NULL if passages are not watched */
	bool bare;
	bool nests;		/* a second lock is taken inside it, and released after it */
	bool destroys;		/* the last holder destroys it right after its unlock */
	bool crowds;		/* hogs are more urgent than CPU 0, and queue before each unlock */
	bool impatient;		/* waits time out, and CPUs are said to be preempted, at random */
	bool timed;		/* memory is consistent, so order and starvation can be judged */
};

struct plan {
	const struct subject *subject;
	const struct wf_type *type;	/* NULL for the subject's own */
	struct lock_plan lock;
	u64 seed;			/* of the calls and the schedule */
	unsigned int possible;		/* CPUs that the object is made for */
	unsigned int ids;		/* likewise, if it has ids; otherwise 0 */
	unsigned int cpus;		/* that run; thread i < cpus is the task of CPU i */
	unsigned int id[RUN_CPUS];	/* which of the possible ones those are */
	unsigned int threads;		/* the rest are interrupts */
	unsigned int cpu_of[MODEL_THREADS];
	unsigned int calls[MODEL_THREADS];
	unsigned int stranded;		/* callers that stopped for good, each holding a name */
	unsigned int nap;		/* the most calls that a stopped CPU sleeps through */
	unsigned int freeze_at;
	enum policy policy;
	bool fenced;			/* each stamp is a full fence */
};

struct thread {
	struct picker picker;
	bool in_call;
	const struct site *site;	/* of its last step */
	unsigned int steps, bound;	/* of the present call */
	u64 paused;			/* by the present call, in ns */
	unsigned long linked_at;	/* run.swings when its call, or its link, began */
	struct call calls[RUN_CALLS];
	bool stepped[RUN_CALLS];	/* validating a link that was never set reads nothing */
	struct clock start[RUN_CALLS], end[RUN_CALLS];
};

struct cpu {
	unsigned int id;
	struct thread *running;
	bool done, last_call;
	const struct step *next;	/* the step that it is about to take, or NULL */
	struct step awaited;		/* no address unless it is waiting */
	bool may_time_out;		/* in that wait */
	unsigned int steps;
	unsigned int weight, nap;
	jmp_buf unwind;
};

struct run {
	struct plan plan;
	const struct backend *backend;
	struct wf_object *object;
	struct history history;
	struct cpu cpu[RUN_CPUS];
	struct thread thread[MODEL_THREADS];
	unsigned int current;
	u64 now;
	const char *fault;		/* something that ended the execution */

	/* The scheduler's. */
	u64 random;
	unsigned int hot_one_in, cold_one_in, burst;
	unsigned int owed, owed_to;	/* calls that others make before CPU 0 goes on */
	unsigned int passed;		/* lock passages since the last step of CPU 0 */
	bool froze;
	unsigned int timeouts;
	const char *stuck;		/* what it means if nobody can run */

	/* What the execution covered. */
	unsigned int nested, refused;
	unsigned long swings, longest;	/* successful cmpxchg: all, and during one call or link */
};

extern struct run run;

__attribute__((noreturn)) void run_fail(const char *fault);
/* Whether it is done, or waits for a word that has not changed. */
bool cpu_is_stuck(unsigned int cpu);

#endif /* _CHECK_STATE_H */
