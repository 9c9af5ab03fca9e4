/* SPDX-License-Identifier: GPL-2.0 */
/* The public lock.  create.c makes one, and spinlock.c takes it. */
#ifndef _WF_SPINLOCK_H
#define _WF_SPINLOCK_H

#include <linux/cache.h>

#include "arbiter.h"
#include "kind.h"

union wf_lock_word {
	atomic_t value;
	struct {
		u8 locked;
		u8 claimed;
	};
};

struct wf_spinlock {
	union {
		union wf_lock_word word;
		union wf_priolock_word arbiter;	/* of the default lock */
	};
#ifdef CONFIG_DEBUG_LOCK_ALLOC
	struct lockdep_map dep_map;
#endif
	struct wf_lock inner ____cacheline_aligned;
};

/* So one store releases either. */
static_assert(offsetof(struct wf_spinlock, word.locked) ==
	      offsetof(struct wf_spinlock, arbiter.locked));

#endif /* _WF_SPINLOCK_H */
