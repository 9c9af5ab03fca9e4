/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for a word to change, for a limited time. */
#ifndef _WF_WATCH_H
#define _WF_WATCH_H

#include <linux/atomic.h>
#include <linux/delay.h>
#include <linux/processor.h>

/* A short wait looks so many times without a delay.  A longer one then looks once in each. */
#define WF_WATCH_SPINS		64
/* Where the architecture has no ndelay() of its own, the shortest delay is a microsecond. */
#define WF_WATCH_DELAY_NS	(IS_ENABLED(CONFIG_X86) || IS_ENABLED(CONFIG_ARM64) ? 250 : 1000)

/*
 * Spin until @word is not @seen, and return true, or for at least @ns.  smp_cond_load_relaxed()
 * will not do, as on arm64 it sleeps until the word changes.
 *
 * The time is the sum of our own delays, as in read_poll_timeout_atomic(), because every clock
 * can stand still.  With interrupts off, local_clock() stops within a tick if the TSC is unstable
 * or if sched_clock() is made of jiffies.  It is also stopped early in boot and during suspend.
 */
#ifndef wf_changes_within
static __always_inline bool wf_changes_within(const atomic_t *word, int seen, u64 ns)
{
	unsigned int spins = WF_WATCH_SPINS;

	while (atomic_read(word) == seen) {
		if (spins) {
			spins--;
			cpu_relax();
		} else if (ns) {
			ns -= ns < WF_WATCH_DELAY_NS ? ns : WF_WATCH_DELAY_NS;
			ndelay(WF_WATCH_DELAY_NS);
		} else {
			return false;
		}
	}
	return true;
}
#endif

#endif /* _WF_WATCH_H */
