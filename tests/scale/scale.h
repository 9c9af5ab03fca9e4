/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SCALE_H
#define _SCALE_H

#include "../check/object.h"

/* Of an object that gives views. */
#define SCALE_IDS_MAX	64

/* What a step is taken to last, beside a pause. */
#define STEP_NS		10

/* The costs of one operation, or the worst of each over many. */
struct cost {
	unsigned long steps;		/* as its paper counts them */
	unsigned long words;		/* accesses to shared words */
	unsigned long coherent;		/* remote references, with coherent caches */
	unsigned long mean;		/* of those, over all operations of a schedule */
	unsigned long warm;		/* those, once a caller has made its first operation */
	unsigned long distributed;	/* remote references, with distributed memory */
	unsigned long unspoilt;		/* coherent ones, but for a spin's after a failed cmpxchg */
	unsigned long far_spins;	/* loads by a spin on another node's memory */
	unsigned long after;		/* steps of a lone caller, once all the others are done */
	unsigned long sat_through;	/* passages of others, from its first wait or pause */
	unsigned long reach;		/* along a chain, to the farthest line that it touches */
	unsigned long refused;		/* calls that returned -EBUSY */
	unsigned long strays;		/* writes to lines that one on other words has written */
};

static inline void cost_raise(struct cost *worst, const struct cost *cost)
{
	worst->steps = max(worst->steps, cost->steps);
	worst->words = max(worst->words, cost->words);
	worst->coherent = max(worst->coherent, cost->coherent);
	worst->mean = max(worst->mean, cost->mean);
	worst->warm = max(worst->warm, cost->warm);
	worst->distributed = max(worst->distributed, cost->distributed);
	worst->unspoilt = max(worst->unspoilt, cost->unspoilt);
	worst->far_spins = max(worst->far_spins, cost->far_spins);
	worst->after = max(worst->after, cost->after);
	worst->sat_through = max(worst->sat_through, cost->sat_through);
	worst->reach = max(worst->reach, cost->reach);
	worst->refused = max(worst->refused, cost->refused);
	worst->strays = max(worst->strays, cost->strays);
}

enum growth {
	CONSTANT,	/* steps stay within the limit */
	UNSHARED,	/* as CONSTANT, and only a first operation makes coherent references */
	ADAPTIVE,	/* steps stay within a bound, which counts levels only in a crowd */
	COMBINING,	/* steps stay within the limit, plus some for each caller that is let in */
	BY_CONTENTION,	/* operations on registers stay within adaptive_bounds.h */
	MORE_STEPS,	/* a control: steps grow with the callers */
};

struct scale_case {
	const char *name;
	struct wf_ioc_create create;	/* an object that has ids gets one for each CPU */
	__u32 codes[3];			/* the calls that make one operation */
	enum growth growth;
	unsigned int limit, per_level;
	__u32 rival;			/* if set, what every second caller does instead */
	__u32 setup;			/* a call that each caller has made beforehand */
	unsigned int residents;		/* more ids that are in the queue, and idle */
	unsigned int most_callers;	/* if not all CPUs */
	unsigned int most_cpus;		/* if memory grows too fast for all */
	unsigned int (*bound)(unsigned int levels);	/* of each call, if ADAPTIVE */
	/* If set, the whole limit of a case that is COMBINING. */
	unsigned int (*among)(unsigned int callers, unsigned int cpus);
	bool pairs;			/* two callers have each two words, and make no chain */
	bool wide_swap;			/* the machine has a 16-byte swap */
	bool urgent;			/* caller 0 has the highest priority, and alone counts */
	const struct wf_type *type;	/* NULL for the real one */
};

/* The worst operation among @callers at once, over several hostile schedules. */
struct cost simulate(const struct scale_case *scale_case, unsigned int cpus, unsigned int callers);

/* busy.c */
extern const struct wf_type busy_counter;

/* chain.c */
void run_chains(FILE *table, unsigned int longest);

/* hounded.c */
void run_hounded(void);

/* late.c: what @callers, at least 3, can cost the head of the queue of @lock. */
struct cost simulate_late_callers(const struct wf_ioc_create *lock, unsigned int callers);

/* many_ids.c */
void run_many_ids(unsigned int most_cpus);

/* locks.c */
void run_locks(const char *directory, unsigned int most_cpus);

/* crowd.c */
void run_crowd(unsigned int cpus);

/* report.c */
void report_open(const char *directory);
/* Returns whether every result was a pass. */
bool report_close(const char *directory);
/* As simulate(), and add a row to the tables. */
struct cost measure(const struct scale_case *scale_case, unsigned int cpus, unsigned int callers);
void result(bool passed, const char *name, const char *claim, unsigned long figure);

/* ordered.c */
extern const struct wf_type control_ordered_helping;

/* typed.c */
extern const struct wf_type typed_tickets;

/* remote.c */
void remote_reset(unsigned int callers);
/* Add @step to @cost.  Returns whether it took its cache line from everyone else. */
bool remote_count(const struct step *step, struct cost *cost);
/* A line is at the place in a chain of the caller that swaps it when alone. */
void remote_claim(const struct step *step);
/* Add to the reach and the strays of @cost. */
void remote_locate(const struct step *step, struct cost *cost);
size_t line_of(const void *address);

#endif /* _SCALE_H */
