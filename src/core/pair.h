/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LL/SC on one word, where the machine can swap 16 bytes.
 *
 * The value lies beside its tag, so nobody needs a buffer, and the variable is as small
 * on any machine.  A link is a copy of the tag, as in tag.h, and the tag's low bits are
 * the user's.  The halves are loaded apart.  tests/spin/pair.pml is a model of this.
 */
#ifndef _WF_PAIR_H
#define _WF_PAIR_H

#include <waitfree/private/tag.h>

struct wf_pair {
	atomic64_t tag;
	atomic64_t value;
} __aligned(2 * sizeof(atomic64_t));

/* Whether objects are made of pairs.  The answer never changes. */
bool wf_use_pairs(void);

static __always_inline u64 wf_pair_value(const struct wf_pair *pair)
{
	/* Pairs with wf_pair_swap(): see what came before the value, and its tag. */
	return atomic64_read_acquire(&pair->value);
}

/* If @pair holds @tag and @value, replace them.  If not, set them to what it holds. */
static __always_inline bool wf_pair_swap(struct wf_pair *pair, u64 *tag, u64 *value, u64 new_tag,
					 u64 new_value)
{
	/* As in wf_tag_swing(), it is a full barrier if it succeeds. */
	return wf_cmpxchg_pair(&pair->tag, tag, value, new_tag, new_value);
}

/* Store-conditional.  The next tag has @step more, and @low in its low bits. */
static __always_inline bool wf_pair_store(struct wf_pair *pair, u64 link, u64 old, u64 step,
					  u64 low, u64 value)
{
	return wf_pair_swap(pair, &link, &old, wf_tag_next(link, step, low), value);
}

/*
 * Load-linked.  The value is that of @link, or else some store came after the value and
 * @link is stale.  So a store-conditional fails only for a reason.
 */
static __always_inline u64 wf_pair_load(const struct wf_pair *pair, u64 *link)
{
	u64 tag = wf_tag_link(&pair->tag), value = wf_pair_value(pair);
	u64 again = wf_tag_link(&pair->tag), later;

	*link = tag;
	if (likely(again == tag))
		return value;
	later = wf_pair_value(pair);
	if (atomic64_read(&pair->tag) != again)
		return value;
	*link = again;
	return later;
}

/* The value and the tag at one moment.  It writes to the pair only if it meets a store. */
static __always_inline u64 wf_pair_read(struct wf_pair *pair, u64 *tag)
{
	u64 value;

	*tag = wf_tag_link(&pair->tag);
	value = wf_pair_value(pair);
	if (likely(atomic64_read(&pair->tag) == *tag))
		return value;
	/* That tag is past, so this fails, and finds both halves at once. */
	wf_pair_swap(pair, tag, &value, *tag, value);
	/* Pairs with wf_pair_swap(), as the failure orders nothing. */
	smp_rmb();
	return value;
}

#endif /* _WF_PAIR_H */
