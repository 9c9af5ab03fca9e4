/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_H
#define _BENCH_H

#include <stdio.h>

#include "../../src/device/bench/variants.h"
#include "../lib/contests.h"
#include "../lib/util.h"

#define BENCH_THREADS	2

#define WORKLOAD(name)	wf_find_workload(WF_WORKLOAD_##name)
/* A workload that only the host has, of one loop. */
#define LOOP(create, destroy, loop) (&(const struct wf_workload){ create, destroy, loop })
#define SIDE(name, loop) LOOP(name##_create, name##_destroy, loop)

struct bench_case {
	const char *name;
	unsigned int threads;
	double goal;	/* the highest ratio that is good enough, or 0 */
	const char *peer_name;
	const struct wf_workload *ours, *peer;
	unsigned int operations;	/* among all threads in a round; 0 to go by time */
	unsigned int reads;		/* in a hundred operations */
	bool work;			/* between them */
	unsigned int worst_of;		/* it repeats the worst of so many cases before it */
};

/* adaptive.c: the cases that only the host has.  The last has no name. */
extern const struct bench_case adaptive_cases[];

/* attempts.c: Herlihy's experiment, on a heap that does not pause after a failed attempt. */
extern const struct wf_workload no_backoff_workload;

/* background.c: @thread, of @threads that run, is between two operations. */
void background_turn(unsigned int thread, unsigned int threads);

/* report.c */
extern const char *directory;	/* of the tables */
extern const char *filter;
extern bool filter_matched;
bool wanted(const char *name);
void close_table(FILE *table);

/* round.c */
#define ROUNDS		7
#define SAMPLES		20000	/* of latency, for each thread */

struct round {
	const struct wf_workload *workload;
	unsigned int threads, reads;
	unsigned int operations;	/* among all threads; 0 to go by time */
	unsigned int ms;
	bool work;
	double *latency;		/* if set, takes SAMPLES from each thread */
};

struct outcome {
	double ns;	/* a thread's time for one operation */
	double share;	/* of the operations, by the slowest thread */
};

unsigned int host_cpus(void);
void become_cpu(unsigned int cpu);
void *create_or_exit(const struct wf_workload *workload);
void warn_if_disturbed(void);
struct outcome run_round(struct round round);
/* The sides of @c take turns for ROUNDS rounds.  Give the median outcome of each. */
void run_rounds(struct round round, const struct bench_case *c, struct outcome *ours,
		struct outcome *peer);

/* The parts of the report, each in a file of its name. */
void report_speed(void);
void report_attempts(void);
void report_sweep(void);
void report_scaling(void);
void report_stall(void);
void report_creation(void);

/* The linker sends the objects' pauses and combining attempts to attempts.c. */
struct wf_backoff;
struct wf_universal;
bool __real_wf_combine(struct wf_universal *object, unsigned int me, u64 link);
bool __wrap_wf_combine(struct wf_universal *object, unsigned int me, u64 link);
void __real_wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit);
void __wrap_wf_backoff(struct wf_backoff *backoff, unsigned int me, unsigned int limit);

#endif /* _BENCH_H */
