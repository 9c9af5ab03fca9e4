/* SPDX-License-Identifier: GPL-2.0 */
/* Calls that replace a snapshot's root.  snapshot_order.c explains. */
#ifndef _WF_SNAPSHOT_ORDER_H
#define _WF_SNAPSHOT_ORDER_H

#include <waitfree/snapshot.h>

#include "../core/slim.h"
#include "component.h"

enum wf_verb {
	WF_VERB_CHANGE,		/* of one word */
	WF_VERB_STORE,
	WF_VERB_UPDATE,
	WF_VERB_SWAP,		/* a compare-and-exchange of the whole value */
};

/* A user's function, with its own copies of the argument and the result. */
struct wf_update {
	wf_snapshot_fn fn;
	unsigned int align;	/* of the value */
	unsigned int arg_words, result_words;
	u64 arg[WF_SNAPSHOT_ARG_MAX / sizeof(u64)] __aligned(8);
	u64 result[WF_SNAPSHOT_RESULT_MAX / sizeof(u64)] __aligned(8);
};

struct wf_call {
	enum wf_verb verb;
	union {
		struct {	/* a change */
			enum wf_change change;
			unsigned int i;
			u64 value, expected;
		};
		struct {	/* a store or a swap */
			const void *desired;
			void *found;	/* what a swap expects, and then what it found instead */
			size_t size;
		};
		struct wf_update *update;
	};
};

unsigned int wf_order_words(unsigned int words, unsigned int align);
bool wf_order_help(struct wf_slim *root, u64 link, unsigned int me);
u64 wf_order_call(struct wf_slim *root, u64 first, unsigned int me, const struct wf_call *call);

/* Make the change @call on the words of @spare.  Returns the word before. */
static __always_inline u64 wf_apply_change(atomic64_t *spare, const struct wf_call *call)
{
	u64 old = atomic64_read(&spare[call->i]);

	if (call->change == WF_FETCH_ADD)
		atomic64_set(&spare[call->i], old + call->value);
	else if (call->change != WF_CAS || old == call->expected)
		atomic64_set(&spare[call->i], call->value);
	return old;
}

static __always_inline bool wf_try_change(struct wf_slim *root, u64 link, unsigned int me,
					  const struct wf_call *call, u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + WF_SNAPSHOT_CHANGED;
	atomic64_t *spare = wf_slim_open(root, tag);

	wf_straight_move(spare, wf_slim_words(root, link), root->words);
	*old = wf_apply_change(spare, call);
	return wf_slim_commit(root, link, desk, tag);
}

#endif /* _WF_SNAPSHOT_ORDER_H */
