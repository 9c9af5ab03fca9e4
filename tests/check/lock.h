/* SPDX-License-Identifier: GPL-2.0 */
/* Locks under the checker, which watches each passage for what a history cannot show. */
#ifndef _CHECK_LOCK_H
#define _CHECK_LOCK_H

#include "object.h"

struct lock_ops {
	void *(*create)(const struct wf_spec *spec);
	void (*lock)(void *lock, u8 priority);
	void (*unlock)(void *lock);
	/* These may be NULL. */
	int (*trylock)(void *lock);	/* 0 or a negative errno */
	void (*destroy)(void *lock);
};

enum lock_order { ANY_ORDER, BY_ARRIVAL, BY_PRIORITY };

struct lock_target {
	const char *name;
	enum wf_ioc_lock_kind kind;
	enum wf_ioc_phi phi;
	unsigned int rank;
	enum lock_order order;		/* that it promises when it is bare */
	const struct lock_ops *ops;	/* NULL for ours */
};

/* How one execution uses its lock. */
struct lock_plan {
	const struct lock_target *target;	/* NULL if passages are not watched */
	bool bare;
	bool nests;		/* a second lock is taken inside it, and released after it */
	bool destroys;		/* the last holder destroys it right after its unlock */
	bool timed;		/* memory is consistent, so order and starvation can be judged */
};

/* lock.c */
extern const struct wf_type watched_lock;

/* Before each step, and each wait, of the present CPU. */
void lock_step(void);
void lock_wait(void);
bool lock_is_unlocking(unsigned int cpu);
bool lock_is_in_critical_section(unsigned int cpu);

/* lock_targets.c: the list ends with one that has no name. */
extern const struct lock_target lock_targets[];
extern const struct lock_ops our_lock;
extern const struct lock_target control_test_and_set, control_barging, control_heedless,
				control_slow_unlock, control_late_unlock;

#endif /* _CHECK_LOCK_H */
