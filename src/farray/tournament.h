/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of a tournament tree: each is a pair that holds the winner among its children,
 * such as their minimum.  Most changes leave the winner as it was, and here those write to
 * no node.  The rest refresh the node, as refresh.h describes.
 *
 * A climber cannot pass a node just because the winner stands.  A slow refresh may have
 * read the climber's child before the change, and could still store what it read.  So a
 * refresh must make itself known first, and two bits of the tag give a node three states:
 *
 *	open		Anyone may be refreshing the node, so nobody passes it.
 *	sealed		No refresh in progress can succeed.  A climber whose child is not the
 *			winner, and does not beat it, passes with a barrier and no store.
 *	unsealed	A climber has broken the seal in order to refresh.  Nobody passes, and
 *			every refresh makes a barrier before it reads the children.
 *
 * Only the store of a refresh seals or opens a node.  Breaking a seal leaves the tag's
 * sequence alone and defeats nobody's refresh, so the paper's bound holds.  A climber that
 * meets another's refresh pauses a few times, in the hope of passing afterwards.  If it still
 * cannot pass, it refreshes the node itself, which seals it for the next.
 *
 * Passing a node does not end a climb, since whoever stored its winner may still be on
 * the way up.  So each climber, when it is done, marks the tags that it carried as settled.
 * A climb ends at a settled node whose winner stands.
 *
 * tests/spin/tournament.pml is a model.
 */
#ifndef _WF_TOURNAMENT_H
#define _WF_TOURNAMENT_H

#include <linux/cache.h>
#include <linux/delay.h>

#include "../core/pair.h"
#include "../core/participant.h"
#include "refresh.h"

struct wf_match {
	struct wf_pair pair;
	atomic64_t settled;	/* a tag, less its seal, whose winner has reached the root */
} ____cacheline_aligned;

/* What a node or a leaf held.  The low bits of @tag say who won, in the tree's own way. */
struct wf_winner {
	u64 tag;
	u64 value;
};

/*
 * What the kinds of tree differ in.  It must be a constant, so that all of it is inlined.
 * @place is the tree's own note of which node is meant, and which child the climber is from.
 */
struct wf_rules {
	/* The unit of a tag's sequence.  The two bits below it are the state. */
	u64 step;
	/* Read all the children, and return the winner. */
	struct wf_winner (*play)(const void *place);
	/* Whether @winner stands, now that the climber's child holds @child. */
	bool (*stands)(const void *place, struct wf_winner winner, struct wf_winner child);
};

/* A node that a climber has left behind, and the tag that it carried up from there. */
struct wf_match_rung {
	struct wf_match *node;
	u64 tag;
};

enum wf_carried {
	WF_UNSETTLED,		/* the climb goes on */
	WF_STORED_SETTLED,	/* it ends, and the new tag needs a mark */
	WF_PASSED_SETTLED,	/* it ends */
};

#define WF_SEALED(rules)	((rules)->step / 2)
#define WF_GUARDED(rules)	((rules)->step / 4)	/* sealed or unsealed */
#define WF_WHO(rules)		(WF_GUARDED(rules) - 1)

/* Tries to pass a node whose tag keeps moving on, before the climber breaks the seal. */
#define WF_LOOKS	4

/*
 * A seal costs the next new winner one more cmpxchg.  So one new winner in this many leaves
 * the node open, and it then stays open until some refresh finds that the winner stands.
 */
#define WF_RESEALS	32

/* The pauses of one whole climb, in which it lets others finish their refreshes. */
#define WF_PAUSES	4
#define WF_PAUSE_NS	400

static __always_inline bool wf_match_is_settled(const struct wf_match *node, u64 tag)
{
	/* The answer counts only after the full barrier of a pass, or of a swap that succeeds. */
	return atomic64_read(&node->settled) == tag;
}

/* Say that each rung has reached the root.  A lost mark only costs someone a longer climb. */
static __always_inline void wf_match_settle(const struct wf_rules *rules,
					    const struct wf_match_rung *rung, unsigned int rungs)
{
	while (rungs--) {
		u64 mark = rung[rungs].tag & ~WF_SEALED(rules);

		/* A slow climber leaves a later mark alone, or the others would climb too. */
		if ((s64)(mark - atomic64_read(&rung[rungs].node->settled)) <= 0)
			continue;
		/*
		 * Pairs with the barrier after wf_match_is_settled(): see the root as we saw it.
		 * Unchecked: without it, after we lose every refresh of the root, a climber that
		 * stops here could read an older root.  No search has drawn that schedule.
		 */
		atomic64_set_release(&rung[rungs].node->settled, mark);
	}
}

/*
 * Spend @pauses until @node, whose tag was @link, is sealed.  Returns the tag last seen.  A nested
 * call does not pause, for the reason in core/pause.h.
 */
static __always_inline u64 wf_match_await(const struct wf_rules *rules, struct wf_match *node,
					  u64 link, unsigned int *pauses)
{
	while (unlikely(!(link & WF_SEALED(rules))) && *pauses && wf_nesting() <= 1) {
		--*pauses;
		ndelay(WF_PAUSE_NS);
		link = wf_tag_link(&node->pair.tag);
		if (!(link & WF_GUARDED(rules)))
			break;
	}
	return link;
}

/* Try to pass @node, whose tag was @link.  If that works, set @carried and @settled. */
static __always_inline bool wf_match_pass(const struct wf_rules *rules, const void *place,
					  struct wf_match *node, u64 link,
					  struct wf_winner *carried, bool *settled)
{
	unsigned int look;

	for (look = 0; look < WF_LOOKS && (link & WF_SEALED(rules)); look++) {
		struct wf_winner winner = { link, atomic64_read(&node->pair.value) };

		if (!rules->stands(place, winner, *carried))
			break;
		*settled = wf_match_is_settled(node, link & ~WF_SEALED(rules));
		/* Pairs with wf_match_unseal(): we see the seal broken, or it sees our child. */
		smp_mb();
		link = wf_tag_link(&node->pair.tag);
		if (likely(link == winner.tag)) {
			*carried = winner;
			return true;
		}
	}
	return false;
}

/* Make @link fit for a refresh.  If the tag has moved on, that refresh fails. */
static __always_inline u64 wf_match_unseal(const struct wf_rules *rules, struct wf_match *node,
					   u64 link)
{
	u64 unsealed = link & ~WF_SEALED(rules);
	s64 expected = link;

	if (link != unsealed && atomic64_try_cmpxchg_relaxed(&node->pair.tag, &expected, unsealed))
		smp_mb__after_atomic(); /* Pairs with wf_match_pass(). */
	else if (link & WF_GUARDED(rules))
		smp_mb(); /* Pairs with wf_match_pass(), when another broke the seal. */
	return unsealed;
}

static __always_inline bool wf_match_reseals(const struct wf_rules *rules, u64 link)
{
	return (link & WF_GUARDED(rules)) && link / rules->step % WF_RESEALS;
}

/*
 * Carry a change into @node.  @carried is what the climber's child held at some time after
 * the change, and becomes the same for @node.
 */
static __always_inline enum wf_carried
wf_match_carry(const struct wf_rules *rules, const void *place, struct wf_match *node,
	       struct wf_winner *carried, unsigned int *pauses)
{
	unsigned int try;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 old, link = wf_tag_link(&node->pair.tag);
		struct wf_winner next;
		bool settled = false;

		if ((link & WF_GUARDED(rules)) || try) {
			link = wf_match_await(rules, node, link, pauses);
			if (wf_match_pass(rules, place, node, link, carried, &settled))
				return settled ? WF_PASSED_SETTLED : WF_UNSETTLED;
			link = wf_match_unseal(rules, node, wf_refresh_link(&node->pair.tag, try));
			settled = false;
		}
		old = atomic64_read(&node->pair.value);
		next = rules->play(place);
		if (next.value == old && next.tag == (link & WF_WHO(rules))) {
			settled = wf_match_is_settled(node, link);
			next.tag |= WF_SEALED(rules) | WF_GUARDED(rules);
		} else if (wf_match_reseals(rules, link)) {
			next.tag |= WF_SEALED(rules) | WF_GUARDED(rules);
		}
		/* A swap that fails would still take the line from all who are reading it. */
		if (unlikely(atomic64_read(&node->pair.tag) != link))
			continue;
		if (likely(wf_pair_store(&node->pair, link, old, rules->step, next.tag,
					 next.value))) {
			carried->tag = wf_tag_next(link, rules->step, next.tag);
			carried->value = next.value;
			return settled ? WF_STORED_SETTLED : WF_UNSETTLED;
		}
	}
	carried->value = wf_pair_read(&node->pair, &carried->tag);
	return WF_UNSETTLED;
}

#endif /* _WF_TOURNAMENT_H */
