/* SPDX-License-Identifier: GPL-2.0 */
/*
 * LL/SC on one word, with a load that neither fails nor writes.
 *
 * After Jayanti and Petrovic, "Efficient and Practical Constructions of LL/SC
 * Variables".  Each participant has a slot for the variable.  The tag is
 * (k, p) when p's k-th successful store is the latest, and the value is then
 * in half k % 2 of p's slot.
 *
 * A reader loses that half only after p's store k + 1 has succeeded.  By then
 * p has left, in a single word, the value of its store k or a later one.  The
 * variable held that value at some time during the read and has changed since,
 * so it is a true answer, and the reader's store-conditional rightly fails.
 *
 * Zeroed memory is a slot whose store 0 wrote 0.
 */
#ifndef _WF_WORD_H
#define _WF_WORD_H

#include <waitfree/private/tag.h>

struct wf_slot {
	atomic64_t value[2];
	atomic64_t old;		/* the value of the store before the last */
	atomic64_t last;	/* the sequence of the last store */
};

static __always_inline unsigned int wf_word_owner(u64 tag)
{
	return tag & (WF_TAG_STEP - 1);
}

static __always_inline unsigned int wf_word_half(u64 tag)
{
	return tag / WF_TAG_STEP % 2;
}

/* The value for @link, given the slot of its owner. */
static __always_inline u64 wf_word_load(const struct wf_slot *slot, u64 link)
{
	/* Pairs with the store of a value: if ours was overwritten, see a later @last. */
	u64 value = atomic64_read_acquire(&slot->value[wf_word_half(link)]);
	/* Pairs with the store of @last: see the @old that goes with it. */
	u64 last = atomic64_read_acquire(&slot->last);

	/* The owner records a store after making it, so @last may be one behind. */
	if (likely(link - last < 2 * WF_TAG_STEP))
		return value;

	/* Pairs with wf_tag_swing(): see what came before the store of this value. */
	return atomic64_read_acquire(&slot->old);
}

/* The last store to a slot. */
struct wf_last {
	u64 sequence;
	u64 value;
	unsigned long half;
};

/* Only the owner of @slot may ask. */
static __always_inline struct wf_last wf_word_last(const struct wf_slot *slot)
{
	u64 sequence = atomic64_read(&slot->last);
	unsigned long half = wf_word_half(sequence);

	return (struct wf_last){ sequence, atomic64_read(&slot->value[half]), half };
}

/* Store-conditional by participant @me, whose slot is @slot. */
static __always_inline bool wf_word_store(atomic64_t *tag, u64 link, struct wf_slot *slot,
					  struct wf_last last, unsigned int me, u64 value)
{
	u64 next = last.sequence + WF_TAG_STEP;

	/* Pairs with the first load in wf_word_load(). */
	atomic64_set_release(&slot->value[last.half ^ 1], value);
	if (unlikely(!wf_tag_swing(tag, link, next | me)))
		return false;

	atomic64_set(&slot->old, last.value);
	/* Pairs with the second load in wf_word_load(). */
	atomic64_set_release(&slot->last, next);
	return true;
}

#endif /* _WF_WORD_H */
