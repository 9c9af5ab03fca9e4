/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tagged word under every LL/SC variable:
 *
 *	 63                            16 15              0
 *	+--------------------------------+-----------------+
 *	|            sequence            | where the value |
 *	+--------------------------------+-----------------+
 *
 * The value is elsewhere, so it keeps all of its bits.  A link is a copy of
 * the tag, and a store-conditional is one cmpxchg to a tag not seen before.
 * The sequence is at the top so that it wraps by itself at any width.
 *
 * A tag comes back after 2^48 stores, and a link held for just that long would
 * be taken for valid.  A set of more than 65,536 buffers takes bits from the
 * sequence, but within WF_BYTES_MAX leaves it at least 39.  A depot's tags,
 * which also hold a kind, leave it 44.  A universal object takes one bit for
 * itself.
 */
#ifndef _WAITFREE_PRIVATE_TAG_H
#define _WAITFREE_PRIVATE_TAG_H

#include <linux/atomic.h>
#include <linux/build_bug.h>
#include <linux/log2.h>
#include <linux/minmax.h>
#include <waitfree/limits.h>
#include <waitfree/private/compat.h>

/* Tests build with fewer bits, to see a sequence wrap. */
#ifndef WF_TAG_BITS
#define WF_TAG_BITS	48
#endif

#define WF_TAG_STEP	(1ULL << (64 - WF_TAG_BITS))

static_assert(WF_TAG_BITS >= 2);
static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= WF_TAG_STEP);

/* The unit of the sequence in a tag that must tell @places places apart. */
static inline u64 wf_tag_step(unsigned long places)
{
	return max_t(u64, WF_TAG_STEP, roundup_pow_of_two(places));
}

/* The tag after @tag, with @place in it. */
static __always_inline u64 wf_tag_next(u64 tag, u64 step, u64 place)
{
	return (tag | (step - 1)) + 1 + place;
}

static __always_inline u64 wf_tag_link(const atomic64_t *tag)
{
	/* Pairs with wf_tag_swing(): see the value that the tag names. */
	return atomic64_read_acquire(tag);
}

/*
 * Link, and show all that the caller has written or seen to whoever links to
 * any later tag.
 *
 * A barrier here would need another between every link and the reads that
 * follow it, where writes may reach CPUs at different times.  Joining the
 * chain of cmpxchg on the tag puts the whole cost on this rare side.
 */
static __always_inline u64 wf_tag_publish(atomic64_t *tag)
{
	/* Pairs with wf_tag_link() of a later tag, and wf_tag_swing() to this one. */
	return atomic64_fetch_add(0, tag);
}

/* Link.  If that gives the last link, it has been current through all loads since. */
static __always_inline u64 wf_tag_link_again(const atomic64_t *tag)
{
	/* Pairs with wf_tag_swing(): after a load from a reused place, see a new tag. */
	smp_rmb();
	return wf_tag_link(tag);
}

static __always_inline bool wf_tag_valid(const atomic64_t *tag, u64 link)
{
	return wf_tag_link_again(tag) == link;
}

static __always_inline bool wf_tag_swing(atomic64_t *tag, u64 link, u64 next)
{
	s64 expected = link;

	/*
	 * The new value comes before the tag, for wf_tag_link().  The tag comes
	 * before any reuse of the old value's place, for readers that validate.
	 */
	return atomic64_try_cmpxchg(tag, &expected, next);
}

#endif /* _WAITFREE_PRIVATE_TAG_H */
