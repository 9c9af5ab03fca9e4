// SPDX-License-Identifier: GPL-2.0
/*
 * To look at a slot, a call must disable preemption, and that costs as much as all the rest of a
 * compare.  So a compare that finds the bounds far from its number leaves a promise in the counter
 * itself: the count stays beyond a mark half way to that number.  Later compares load only that.
 *
 * An add withdraws the promise before it can break it.  One that moves a window does so if its
 * bound has passed the mark, and one to the word always does.  Adds within a window never look.
 *
 *	a compare			an add
 *	proposes the promise		widens a bound, or sees the slot drain
 *	looks at the bounds and gate	looks at the promise, and may withdraw it
 *	makes it, unless withdrawn	lands
 *
 * A withdrawal leaves the word busy until that compare ends.  Otherwise a second could propose the
 * same promise, and the first would make it on the strength of its old look.  Nobody waits for a
 * busy word or retries: a compare can always do without a promise.
 *
 * The promise has the place of the samples, which only calls that found no slot use.  So none is
 * made before the slot has settled, and none outlives it.
 *
 * tests/spin/percpu_promise.pml is a model of this.
 */
#include "bounds.h"
#include "promise.h"

/* A promise that the count, after an xor with @flip, is at least @mark or a little less. */
static u32 encode(s64 mark, s64 flip)
{
	int shift = max(fls64(mark ^ mark >> 63) - (WF_MANTISSA_BITS - 1), 0);

	return (flip & WF_PROMISE_CEILING) | shift |
	       ((mark >> shift) & (BIT(WF_MANTISSA_BITS) - 1)) << WF_SHIFT_BITS;
}

static void withdraw(struct wf_percpu_counter *c)
{
	atomic_and(WF_PROMISE_BUSY, &c->promise);
}

/* Try for a promise that excludes @rhs, which is outside the exact bounds @low and @high. */
void wf_promise_make(struct wf_percpu_counter *c, const struct wf_counter_slot *slot, s64 rhs,
		     s64 low, s64 high)
{
	s64 flip = rhs < low ? 0 : -1, nearer = flip ? ~high : low;
	u64 margin = ((u64)nearer - (rhs ^ flip)) / 2;
	int old = atomic_read(&c->promise);
	struct wf_bounds bounds;
	u32 promise;
	bool holds;

	/* With less margin adds would soon withdraw it, and every add loads its line. */
	if (old & (WF_PROMISE_MADE | WF_PROMISE_BUSY) || margin < (u64)high - low)
		return;
	promise = encode(nearer - margin, flip);
	if (!wf_promise_excludes(promise, rhs) ||
	    !atomic_try_cmpxchg_relaxed(&c->promise, &old,
					promise | WF_PROMISE_PROPOSED | WF_PROMISE_BUSY))
		return;
	/* Pairs with the barriers before an add's look at the promise. */
	smp_mb__after_atomic();
	old = promise | WF_PROMISE_PROPOSED | WF_PROMISE_BUSY;
	holds = wf_bounds_load(c, slot, &bounds) &&
		!wf_promise_excludes(promise, flip ? bounds.high : bounds.low);
	/*
	 * Pairs with wf_promised_side().  Unchecked: the barrier above serves as well, unless the
	 * count passes the mark and comes back between our two looks.  No search has drawn that.
	 */
	if (!holds || !atomic_try_cmpxchg_release(&c->promise, &old, promise | WF_PROMISE_MADE))
		atomic_set(&c->promise, 0);
}

/* The rest of wf_promise_keep(), which has found @promise live. */
void wf_promise_check(struct wf_percpu_counter *c, const struct wf_counter_slot *slot, u32 promise)
{
	u64 bound;

	bound = atomic64_read(wf_promise_flip(promise) ? &slot->high : &slot->low);
	if (wf_promise_excludes(promise, bound + atomic64_read(&c->word)))
		withdraw(c);
}

/* The caller has seen the slot drain, and goes on to change the word or the form by a release. */
void wf_promise_end(struct wf_percpu_counter *c)
{
	/* Pairs with the barrier after a proposal: we see that, or its compare sees the drain. */
	smp_mb();
	if (atomic_read(&c->promise) & WF_PROMISE_LIVE)
		withdraw(c);
}
