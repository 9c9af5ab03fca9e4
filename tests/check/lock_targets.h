/* SPDX-License-Identifier: GPL-2.0 */
/* The locks that the checker runs. */
#ifndef _CHECK_LOCK_TARGETS_H
#define _CHECK_LOCK_TARGETS_H

#include "object.h"

struct lock_ops {
	void *(*create)(const struct wf_spec *spec);
	void (*lock)(void *lock, u8 priority);
	void (*unlock)(void *lock);
	/* These may be NULL. */
	int (*trylock)(void *lock);	/* 0 or a negative errno */
	void (*destroy)(void *lock);
	bool (*is_locked)(void *lock);
};

enum lock_order { ANY_ORDER, BY_ARRIVAL, BY_PRIORITY };

struct lock_target {
	const char *name;
	enum wf_ioc_lock_kind kind;
	enum wf_ioc_phi phi;
	unsigned int rank;
	enum lock_order order;		/* that it promises when it is bare or passes over */
	const struct lock_ops *ops;	/* NULL for a wf_spinlock */
	bool passes_over;		/* a waiter that is not running, and has fair turns */
	bool may_starve;		/* it promises only exclusion, and no deadlock */
};

/* The list ends with one that has no name. */
extern const struct lock_target lock_targets[];
extern const struct lock_ops our_lock;
extern const struct lock_target control_test_and_set, control_barging, control_heedless,
				control_slow_unlock, control_late_unlock, control_patient,
				control_unfair, control_coy;

#endif /* _CHECK_LOCK_TARGETS_H */
