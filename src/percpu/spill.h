/* SPDX-License-Identifier: GPL-2.0 */
/* Where a per-CPU snapshot keeps the updates that are too deep for a row.  spill.c explains. */
#ifndef _WF_SPILL_H
#define _WF_SPILL_H

#include "rows.h"

/* snap->deep records the calls that were too deep to be participants. */
#define WF_DEEP_SPILLED	1	/* set by the first such update */
#define WF_DEEP_READ	2	/* added by each such reader that returns its own sum */

/* What a reader found before it read the rows.  The rest is set only with WF_DEEP_SPILLED. */
struct wf_spill_view {
	int deep;
	unsigned int generation;
	u32 commits[2];
};

size_t wf_spill_words(unsigned int words);
void wf_spill_update(struct wf_percpu_snapshot *snap, const struct wf_changes *changes);
void wf_spill_take(struct wf_percpu_snapshot *snap, u64 epoch, u64 *values);
void wf_spill_look_closely(struct wf_percpu_snapshot *snap, struct wf_spill_view *view);
bool wf_spill_merge_used(struct wf_percpu_snapshot *snap, const struct wf_spill_view *view,
			 u64 *values);

/* Every scan begins here.  With WF_HAS_RCSC this completes the barrier of wf_row_end(). */
static __always_inline void wf_spill_look(struct wf_percpu_snapshot *snap,
					  struct wf_spill_view *view)
{
	/* Pairs with the cmpxchg in read_rows_too_deep(): we find its epoch, or a later one. */
	view->deep = wf_load_rcsc(atomic_read_acquire, &snap->deep);
	if (unlikely(view->deep & WF_DEEP_SPILLED))
		wf_spill_look_closely(snap, view);
}

/*
 * Merge the spilled updates into @values, which are totals of the rows from after @view.  Returns
 * false if they do not belong together, because a call that was too deep or a reset has come.
 */
static __always_inline bool wf_spill_merge(struct wf_percpu_snapshot *snap,
					   const struct wf_spill_view *view, u64 *values)
{
	/*
	 * Pairs with the cmpxchg that ends a call that is too deep: either we see that call, or it
	 * and what follows it come after our epoch.  On x86 the order of loads is enough.
	 */
	if (IS_ENABLED(CONFIG_X86_64))
		barrier();
	else
		smp_mb(); /* See above. */
	if (unlikely(view->deep & WF_DEEP_SPILLED) && !wf_spill_merge_used(snap, view, values))
		return false;
	return atomic_read(&snap->deep) == view->deep;
}

#endif /* _WF_SPILL_H */
