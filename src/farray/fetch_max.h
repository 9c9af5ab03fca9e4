/* SPDX-License-Identifier: GPL-2.0 */
/* The changes to a component that the hardware cannot make in one step.  See fetch_max.c. */
#ifndef _WF_FETCH_MAX_H
#define _WF_FETCH_MAX_H

#include <linux/bits.h>

#include "../core/pair.h"

enum wf_fetch { WF_FETCH_MAX, WF_FETCH_MIN };

/* Swaps that a caller loses before it asks for help. */
#define WF_FETCH_TRIES	4

/* In a component's tag: some caller needs help. */
#define WF_FETCH_WANTED	BIT_ULL(15)

s64 wf_fetch_ask(struct wf_pair *component, enum wf_fetch kind, s64 value, unsigned int me);
void wf_fetch_help(struct wf_pair *component, unsigned int me);

static __always_inline s64 wf_fetch_result(enum wf_fetch kind, s64 old, s64 value)
{
	return kind == WF_FETCH_MAX ? max(old, value) : min(old, value);
}

/* Each change calls this once it has written to @component. */
static __always_inline void wf_fetch_yield(struct wf_pair *component, unsigned int me)
{
	if (unlikely(atomic64_read(&component->tag) & WF_FETCH_WANTED))
		wf_fetch_help(component, me);
}

/* Returns the value before.  As after any change, the caller must carry @component up. */
static __always_inline s64 wf_fetch(struct wf_pair *component, enum wf_fetch kind, s64 value,
				    unsigned int tries, unsigned int me)
{
	s64 old;

	/*
	 * A call that changes nothing only loads the component.  It must see a change that stopped
	 * short of the root, if that change's caller then read an older root than we have read.
	 * This pairs with the barrier that ends the climb in extreme.c.  Where it is empty, as on
	 * x86, loads stay in order and all CPUs see a store at once, which is enough.
	 */
	smp_mb__before_atomic();
	old = atomic64_read(&component->value);
	while (wf_fetch_result(kind, old, value) != old) {
		if (unlikely(!tries) && wf_use_pairs())
			return wf_fetch_ask(component, kind, value, me);
		/* The barrier above makes this a release, as in wf_component_change(). */
		if (likely(atomic64_try_cmpxchg_relaxed(&component->value, &old, value))) {
			wf_fetch_yield(component, me);
			break;
		}
		tries--;
	}
	return old;
}

#endif /* _WF_FETCH_MAX_H */
