// SPDX-License-Identifier: GPL-2.0
/* LL/SC and the counter, beside atomic64_t. */
#include <waitfree/counter.h>
#include <waitfree/llsc.h>

#include "workload.h"

WF_OBJECT(llsc, wf_llsc_footprint(), wf_llsc_create(0, WF_DEVICE_GFP), wf_llsc_destroy)
WF_OBJECT(counter, wf_counter_footprint(), wf_counter_create(WF_DEVICE_GFP), wf_counter_destroy)
WF_BLOCK(word, sizeof(atomic64_t), atomic64_set((atomic64_t *)object, 0))

WF_OPERATION(llsc_write)
{
	struct wf_link link;
	u64 value;

	do {
		value = wf_ll(object, &link);
	} while (wf_sc(object, &link, value + 1));
}

WF_OPERATION(llsc_read)
{
	wf_keep(wf_llsc_read(object));
}

WF_OPERATION(counter_write)
{
	wf_keep(wf_counter_add(object, 1));
}

WF_OPERATION(counter_read)
{
	wf_keep(wf_counter_read(object));
}

WF_OPERATION(word_write)
{
	wf_peer_atomic_add(object, 1);
}

WF_OPERATION(word_read)
{
	wf_keep(wf_peer_atomic_read(object));
}

WF_MIXTURE(llsc)
WF_MIXTURE(counter)
WF_MIXTURE(word)

const struct wf_variant wf_counter_variants[] = {
	WF_LOOPS(LLSC, llsc, llsc),
	WF_LOOPS(COUNTER, counter, counter),
	WF_LOOPS(ATOMIC64, word, word),
	{}
};
