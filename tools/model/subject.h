/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an object's sequential model is written with.
 *
 * An operation is a struct wf_ioc_op, whether it goes to the kernel or to the
 * same sources compiled for the host.
 */
#ifndef _MODEL_SUBJECT_H
#define _MODEL_SUBJECT_H

#include <errno.h>
#include <linux/waitfree.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "../lib/util.h"
#include "bounds.h"

#define MODEL_THREADS	16
#define MODEL_WORDS	32	/* in the widest value */

struct call {
	struct wf_ioc_op op;
	__u64 data[MODEL_WORDS];
	/* How many of each thread's calls must take effect before this one. */
	unsigned int after[MODEL_THREADS];
};

/* Draws the calls of one thread. */
struct picker {
	__u64 random;
	unsigned int thread;
	unsigned int drawn;
	__u64 memo;	/* for the subject's own use; starts at 0 */
};

struct history {
	const struct subject *subject;
	unsigned int threads;
	unsigned int count[MODEL_THREADS];
	struct call *calls[MODEL_THREADS];
};

/* An object of some shape, the calls to make on it and what they should do. */
struct subject {
	const char *name;
	struct wf_ioc_create create;
	const struct wf_ioc_term *terms;
	unsigned int state_words;	/* if not create.size; each starts as create.initial */
	unsigned int residents;		/* calls that set the scene */
	unsigned int stranded;		/* idle calls that it takes to hold all of its names */
	bool blocks;			/* it is a lock */
	bool lock_free;			/* its bound is that of one attempt */
	__u32 retries;			/* if set, the code of its one call that is lock-free */
	bool reads_and_writes;		/* it has ids, and makes no read-modify-write */
	unsigned int most_calls;	/* of a thread in a round of stress, if they are slow */
	unsigned int duel_steps;	/* if set, the bound of a call that one rival starves */
	bool any_depth;			/* its calls need no participant */

	/* Fill in call @i of those that set the scene, or one that is to be stranded. */
	void (*reside)(const struct subject *subject, unsigned int i, struct call *call);
	/* Fill in a call's code and arguments. */
	void (*pick)(const struct subject *subject, struct picker *picker, struct call *call);
	/* Apply a finished call to @state.  False if it could not have returned that. */
	bool (*step)(const struct subject *subject, __u64 *state, const struct call *call,
		     unsigned int threads);
	/* In place of that, if the object is not linearizable: what is wrong, or NULL. */
	const char *(*fault)(const struct history *history);
	/* If set: whether the result of a read shows a change.  If not, any earlier one counts. */
	bool (*shows)(const struct wf_ioc_op *read, const struct wf_ioc_op *change);
	/* The most shared-memory steps that a call may take, on so many CPUs or ids. */
	unsigned int (*bound)(const struct subject *subject, __u32 code, unsigned int cpus);
	/* If set, that of a call which interrupts two others. */
	unsigned int (*deep_bound)(const struct subject *subject, __u32 code, unsigned int cpus);
	/* If set, that with a 16-byte swap. */
	unsigned int (*pair_bound)(const struct subject *subject, __u32 code);
	/* If set, the steps that a call may take beyond those, to ask for help or to give it. */
	unsigned int (*help_bound)(__u32 code, unsigned int cpus);
};

static inline unsigned int subject_words(const struct subject *subject)
{
	return subject->state_words ?: subject->create.size;
}

/* Steps to look through the seats of all the other callers that any history here has. */
static inline unsigned int passing_bound(unsigned int cpus)
{
	return PASSING_BOUND(cpus, MODEL_THREADS / 2 - 1);
}

/* Steps of a read of @words words of a wait-free object. */
static inline unsigned int reading_bound(unsigned int words, unsigned int cpus)
{
	return COPY_BOUND(words) + PINNING_BOUND(words) + passing_bound(cpus);
}

/* Steps of a wait-free call, among as many callers as any history here has. */
static inline unsigned int combining_bound(unsigned int words, unsigned int arg,
					   unsigned int result, unsigned int limit,
					   unsigned int cpus)
{
	unsigned int batch = limit ?: 4 * cpus;

	return announcing_bound(words, arg, 8 * result, batch < BATCH_BOUND ? batch : BATCH_BOUND,
				MODEL_THREADS / 2, cpus, passing_bound(cpus));
}

/* Levels of nodes above @leaves leaves. */
static inline unsigned int tree_levels(unsigned int leaves)
{
	unsigned int levels = 1;

	for (; leaves > TREE_ARITY; leaves = (leaves + TREE_ARITY - 1) / TREE_ARITY)
		levels++;
	return levels;
}

static inline void subject_pick(const struct subject *subject, struct picker *picker,
				struct call *call)
{
	memset(call, 0, sizeof(*call));
	subject->pick(subject, picker, call);
	picker->drawn++;
}

/* A small number that no other call draws, and from which a reader can tell the thread. */
static inline __u64 picker_unique(const struct picker *picker)
{
	return 100 * (picker->drawn + 1) + picker->thread;
}

static inline bool is_fetch_extreme(__u32 code)
{
	return code == WF_OP_FETCH_MAX || code == WF_OP_FETCH_MIN;
}

/* Whether a finished operation changed what others can see of its object. */
static inline bool op_changes(const struct wf_ioc_op *op)
{
	if (op->code == WF_OP_FETCH_MAX)
		return !op->status && (__s64)op->value > (__s64)op->result;
	if (op->code == WF_OP_FETCH_MIN)
		return !op->status && (__s64)op->value < (__s64)op->result;
	return op->status >= 0 && op->code != WF_OP_READ && op->code != WF_OP_LL &&
	       op->code != WF_OP_VL && op->code != WF_OP_FINDMIN &&
	       op->code != WF_OP_ESTIMATE && op->code != WF_OP_COMPARE;
}

static inline unsigned int history_calls(const struct history *history)
{
	unsigned int t, total = 0;

	for (t = 0; t < history->threads; t++)
		total += history->count[t];
	return total;
}

#endif /* _MODEL_SUBJECT_H */
