/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One description of each object, for every tool that checks it.
 *
 * An operation is a struct wf_ioc_op, whether it goes to the kernel or to the
 * same sources compiled for the host.
 */
#ifndef _MODEL_H
#define _MODEL_H

#include <errno.h>
#include <linux/waitfree.h>
#include <stdbool.h>
#include <stdio.h>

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

struct history;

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
};

static inline unsigned int subject_words(const struct subject *subject)
{
	return subject->state_words ?: subject->create.size;
}

/* Steps of a wait-free call, among as many callers as any history here has. */
static inline unsigned int combining_bound(unsigned int words, unsigned int arg,
					   unsigned int result, unsigned int limit,
					   unsigned int cpus)
{
	limit = limit ?: 4 * cpus;
	return COMBINING_BOUND(words, arg, result, limit) + COMBINING_CALLER_BOUND(arg, result) *
	       (limit < MODEL_THREADS / 2 ? limit : MODEL_THREADS / 2);
}

/* Levels of nodes above @leaves leaves. */
static inline unsigned int tree_levels(unsigned int leaves)
{
	unsigned int levels = 1;

	for (; leaves > TREE_ARITY; leaves = (leaves + TREE_ARITY - 1) / TREE_ARITY)
		levels++;
	return levels;
}

/* Each list ends with a subject that has no name. */
extern const struct subject llsc_subjects[], counter_subjects[], farray_subjects[], pq_subjects[],
			    renaming_subjects[], heap_subjects[], name_subjects[], view_subjects[],
			    multi_subjects[], spinlock_subjects[];

/* subjects.c */
const struct subject *subject_next(const struct subject *subject);	/* NULL for the first */
const struct subject *subject_find(const char *name);
void subject_pick(const struct subject *subject, struct picker *picker, struct call *call);
__u64 picker_unique(const struct picker *picker);

/* vocabulary.c */
struct verb {
	const char *name;
	enum wf_ioc_type type;
	enum wf_ioc_code code;
	/*
	 * i index, e expected, v value, d value of either sign, w a whole value,
	 * f lock form, p priority; and a list of I indices, A each with an amount,
	 * or C each with an expected and a new value
	 */
	const char *takes;
	/* r result, s status, w a whole value, V a view, O the old words of a list */
	const char *gives;
};

extern const struct verb verbs[];
extern const char *const lock_forms[WF_LOCK_FORMS];

const struct verb *verb_find(enum wf_ioc_type type, enum wf_ioc_code code);
bool type_is_signed(enum wf_ioc_type type);
const char *status_name(int status);
bool op_changes(const struct wf_ioc_op *op);
bool verb_gave(const struct verb *verb, const struct wf_ioc_op *op);
void print_results(FILE *out, const struct verb *verb, const struct wf_ioc_op *op,
		   const __u64 *data, const struct wf_ioc_create *create, const char *separator);
void print_call(FILE *out, const struct subject *subject, const struct call *call);

/* history.c */
struct history {
	const struct subject *subject;
	unsigned int threads;
	unsigned int count[MODEL_THREADS];
	struct call *calls[MODEL_THREADS];
};

unsigned int history_calls(const struct history *history);

/* An object that has properties in place of a model counts as linearizable if it has them. */
enum verdict { LINEARIZABLE, NOT_LINEARIZABLE, UNDECIDED };

void history_order_by_stamps(struct history *history);
enum verdict history_check(const struct history *history, const unsigned int *needed);

/* witness.c */
void history_print(FILE *out, const struct history *history);
void history_print_witness(FILE *out, const struct history *history);

#endif /* _MODEL_H */
