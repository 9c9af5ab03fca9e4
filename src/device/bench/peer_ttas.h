/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A test-and-test-and-set lock, with or without exponential backoff, which is free when zeroed.
 * It stands in for Concurrency Kit's.  A module cannot use those, and the model of make manycore
 * cannot see into their assembly.
 */
#ifndef _WF_PEER_TTAS_H
#define _WF_PEER_TTAS_H

#include <linux/delay.h>
#include <linux/preempt.h>

#include "worker.h"

/* The first pause.  The longest is this much for each CPU, in which time each can have a turn. */
#define WF_TTAS_PAUSE_NS	128

static noinline __maybe_unused void wf_ttas_lock(atomic_t *locked, const bool *backoff)
{
	unsigned int pause = WF_TTAS_PAUSE_NS;

	preempt_disable();
	/* Pairs with wf_ttas_unlock(). */
	while (atomic_xchg_acquire(locked, true)) {
		do {
			if (*backoff) {
				ndelay(pause);
				pause = min(2 * pause, WF_TTAS_PAUSE_NS * nr_cpu_ids);
			} else {
				cpu_relax();
			}
		} while (atomic_read(locked));
	}
}

static inline void wf_ttas_unlock(atomic_t *locked)
{
	/* Pairs with wf_ttas_lock(). */
	atomic_set_release(locked, false);
	preempt_enable();
}

#endif /* _WF_PEER_TTAS_H */
