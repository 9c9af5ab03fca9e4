// SPDX-License-Identifier: GPL-2.0
#include "core/pair.h"
#include "probe.h"

/* Code: caspal */
PROBE(pair_swap, struct wf_pair *pair, u64 tag, u64 value)
{
	return wf_pair_swap(pair, &tag, &value, 1, 2);
}

/* Code: ldar */
PROBE(pair_value, struct wf_pair *pair)
{
	return wf_pair_value(pair);
}

/* Code: ldar, ldar, ldar, ldar */
PROBE(pair_load, struct wf_pair *pair, u64 *link)
{
	return wf_pair_load(pair, link);
}

/* Code: ldar, ldar, caspal, dmb ishld */
PROBE(pair_read, struct wf_pair *pair, u64 *tag)
{
	return wf_pair_read(pair, tag);
}

/* Code: ldar */
PROBE(tag_link, atomic64_t *tag)
{
	return wf_tag_link(tag);
}

/* Code: dmb ishld, ldar */
PROBE(tag_valid, atomic64_t *tag, u64 link)
{
	return wf_tag_valid(tag, link);
}

/* Code: ldaddal */
PROBE(tag_publish, atomic64_t *tag)
{
	return wf_tag_publish(tag);
}

/* Code: casal */
PROBE(tag_swing, atomic64_t *tag, u64 link, u64 next)
{
	return wf_tag_swing(tag, link, next);
}

/* Code: cas, dmb ish */
PROBE(unseal, atomic64_t *tag, s64 link)
{
	bool swapped = atomic64_try_cmpxchg_relaxed(tag, &link, 0);

	smp_mb__after_atomic(); /* As in wf_match_unseal(). */
	return swapped;
}

/* Code: ldaddl, ldaddal */
PROBE(ticket, struct wf_pair *added, u64 delta)
{
	atomic64_fetch_add_release(delta, &added->value);
	return atomic64_fetch_add(2, &added->tag);
}
