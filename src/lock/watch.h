/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Waiting for a word to change, for a limited time.
 *
 * The time is up when the clock says so, or when the word has had a look for each nanosecond.  The
 * clock alone will not do, as it can stand still: with interrupts off, local_clock() stops within a
 * tick if the TSC is unstable or if sched_clock() is made of jiffies, and it is stopped early in
 * boot and during suspend.  The looks alone will not do, as one can take microseconds in a guest.
 */
#ifndef _WF_WATCH_H
#define _WF_WATCH_H

#include <linux/atomic.h>
#include <linux/processor.h>
#include <linux/sched/clock.h>

/* The clock is read after each so many looks.  No wait is shorter than that. */
#define WF_WATCH_LOOKS	16

struct wf_watch {
	u64 ns, looks, began;
};

/* Pause between two looks, and return whether there is time for another. */
static __always_inline bool wf_watch_goes_on(struct wf_watch *watch)
{
	cpu_relax();
	if (++watch->looks % WF_WATCH_LOOKS)
		return true;
	if (watch->looks >= watch->ns)
		return false;
	if (watch->looks == WF_WATCH_LOOKS)
		watch->began = local_clock();
	return watch->looks == WF_WATCH_LOOKS || local_clock() - watch->began < watch->ns;
}

/*
 * Spin until @word, an atomic of any width, is not @seen, and return true; or give up after @ns.
 * smp_cond_load_relaxed() will not do, as on arm64 it sleeps until the word changes.
 */
#ifndef wf_changes_within
#define wf_changes_within(word, seen, ns)				\
({									\
	struct wf_watch __watch = { ns };				\
	bool __same;							\
									\
	do {								\
		__same = READ_ONCE((word)->counter) == (seen);		\
	} while (__same && wf_watch_goes_on(&__watch));			\
	!__same;							\
})
#endif

#endif /* _WF_WATCH_H */
