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
 * sequence alone and defeats nobody's refresh, so the paper's bound holds.
 *
 * A climber that meets another's refresh makes a barrier, and then only watches the tag for
 * a few pauses.  Were it to refresh too, it would break the next seal, and so make those
 * behind it refresh in their turn.  It passes if it finds the node sealed and the winner
 * standing.  It also goes on if it sees the sequence leave a tag that is sealed, or one that
 * is not open and was stored since the barrier.  Any refresh from such a tag read the
 * children after the barrier, and so has carried the change.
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
#include <waitfree/private/participant.h>

#include "../core/pair.h"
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

enum wf_carried {
	WF_UNSETTLED,		/* the climb goes on */
	WF_STORED_SETTLED,	/* it ends, and the new tag needs a mark */
	WF_PASSED_SETTLED,	/* it ends */

	/* The rest are results of the parts of wf_match_carry(), which returns none of them. */
	WF_NEW_WINNER,		/* the winner does not stand */
	WF_CONTENDED,		/* the change may not be in the node yet */
	WF_OVERTAKEN,		/* another's refresh has carried the change */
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
	/* Call wf_match_contend() out of line, with a copy so that @place can stay in registers. */
	enum wf_carried (*contend)(const void *place, struct wf_match *node,
				   struct wf_winner *carried, unsigned int *pauses);
};

/* A node that a climber has left behind, and the tag that it carried up from there. */
struct wf_match_rung {
	struct wf_match *node;
	u64 tag;
};

#define WF_SEALED(rules)	((rules)->step / 2)
#define WF_GUARDED(rules)	((rules)->step / 4)	/* sealed or unsealed */
#define WF_WHO(rules)		(WF_GUARDED(rules) - 1)

/*
 * A seal costs the next new winner one more cmpxchg.  So one new winner in this many leaves
 * the node open, and it then stays open until some refresh finds that the winner stands.
 */
#define WF_RESEALS	32

/* The pauses of one whole climb, in which it lets others finish their refreshes. */
#define WF_PAUSES	8
#define WF_PAUSE_NS	200

static __always_inline bool wf_match_is_settled(const struct wf_match *node, u64 tag)
{
	/* The answer counts only after the full barrier of a pass, or of a swap that succeeds. */
	return atomic64_read(&node->settled) == tag;
}

/* Remember to mark @tag.  An open node is not worth a mark, since nobody passes it. */
static __always_inline void wf_match_note(const struct wf_rules *rules, struct wf_match_rung *rung,
					  unsigned int *rungs, struct wf_match *node, u64 tag)
{
	if (tag & WF_GUARDED(rules))
		rung[(*rungs)++] = (struct wf_match_rung){ node, tag };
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

/* Pass @node, whose tag was @link and sealed, if its winner stands and its tag stays. */
static __always_inline enum wf_carried
wf_match_pass(const struct wf_rules *rules, const void *place, struct wf_match *node, u64 link,
	      struct wf_winner *carried)
{
	struct wf_winner winner = { link, atomic64_read(&node->pair.value) };
	bool settled;

	if (!rules->stands(place, winner, *carried))
		return WF_NEW_WINNER;
	settled = wf_match_is_settled(node, link & ~WF_SEALED(rules));
	/* Pairs with wf_match_unseal(): we see the seal broken, or it sees our child. */
	smp_mb();
	if (unlikely(wf_tag_link(&node->pair.tag) != link))
		return WF_CONTENDED;
	*carried = winner;
	return settled ? WF_PASSED_SETTLED : WF_UNSETTLED;
}

/* Break the seal of @link.  That fails only if the tag has changed. */
static __always_inline bool wf_match_unseal(const struct wf_rules *rules, struct wf_match *node,
					    u64 link)
{
	s64 expected = link;

	if (!atomic64_try_cmpxchg_relaxed(&node->pair.tag, &expected, link & ~WF_SEALED(rules)))
		return false;
	smp_mb__after_atomic(); /* Pairs with wf_match_pass() and wf_match_watch(). */
	return true;
}

/* One refresh, from a @link that is not sealed.  A new winner is sealed only if @seal is set. */
static __always_inline enum wf_carried
wf_match_refresh(const struct wf_rules *rules, const void *place, struct wf_match *node, u64 link,
		 bool seal, struct wf_winner *carried)
{
	u64 old = atomic64_read(&node->pair.value);
	struct wf_winner next = rules->play(place);
	bool settled = false;

	if (next.value == old && next.tag == (link & WF_WHO(rules))) {
		settled = wf_match_is_settled(node, link);
		seal = true;
	}
	if (seal)
		next.tag |= WF_SEALED(rules) | WF_GUARDED(rules);
	/* A swap that fails would still take the line from all who are reading it. */
	if (unlikely(atomic64_read(&node->pair.tag) != link ||
		     !wf_pair_store(&node->pair, link, old, rules->step, next.tag, next.value)))
		return WF_CONTENDED;
	carried->tag = wf_tag_next(link, rules->step, next.tag);
	carried->value = next.value;
	return settled ? WF_STORED_SETTLED : WF_UNSETTLED;
}

/*
 * Refresh @node if it is open and has a new winner, which leaves it open and needs no mark.
 * Otherwise, or if the swap fails, this changes nothing and the caller has to carry as usual.
 */
static __always_inline bool wf_match_replace(const struct wf_rules *rules, const void *place,
					     struct wf_match *node)
{
	u64 old, link = wf_tag_link(&node->pair.tag);
	struct wf_winner next;

	if (link & WF_GUARDED(rules))
		return false;
	old = atomic64_read(&node->pair.value);
	next = rules->play(place);
	return likely(next.value != old) &&
	       likely(wf_pair_store(&node->pair, link, old, rules->step, next.tag, next.value));
}

/* The first try at @node, which gives WF_CONTENDED as soon as it meets another's refresh. */
static __always_inline enum wf_carried
wf_match_try(const struct wf_rules *rules, const void *place, struct wf_match *node,
	     struct wf_winner *carried)
{
	u64 link = wf_tag_link(&node->pair.tag);
	bool seal = false;

	if (link & WF_GUARDED(rules)) {
		enum wf_carried how;

		if (unlikely(!(link & WF_SEALED(rules))))
			return WF_CONTENDED;
		how = wf_match_pass(rules, place, node, link, carried);
		if (how != WF_NEW_WINNER)
			return how;
		if (unlikely(!wf_match_unseal(rules, node, link)))
			return WF_CONTENDED;
		link &= ~WF_SEALED(rules);
		seal = link / rules->step % WF_RESEALS;
	}
	return wf_match_refresh(rules, place, node, link, seal, carried);
}

/* A nested call does not pause, for the reason in core/pause.h. */
static __always_inline bool wf_match_pause(unsigned int *pauses)
{
	if (!*pauses || wf_nesting() > 1)
		return false;
	--*pauses;
	ndelay(WF_PAUSE_NS);
	return true;
}

/*
 * Only read @node, until we can pass it or another's refresh has carried our change.  Gives
 * WF_CONTENDED if we must refresh it ourselves.  The loop sees at most one sealed tag, and
 * spends one of @pauses on each other turn.
 */
static __always_inline enum wf_carried
wf_match_watch(const struct wf_rules *rules, const void *place, struct wf_match *node,
	       struct wf_winner *carried, unsigned int *pauses)
{
	bool covered = false;	/* whether the refresh that replaces @link reads our change */
	u64 link, last;

	/* Pairs with the barrier of each refresh from a guarded tag that we have yet to see. */
	smp_mb();
	link = wf_tag_link(&node->pair.tag);
	while (link & WF_GUARDED(rules)) {
		if (link & WF_SEALED(rules)) {
			enum wf_carried how = wf_match_pass(rules, place, node, link, carried);

			if (how < WF_NEW_WINNER)
				return how;
			covered = true;
		} else if (!wf_match_pause(pauses)) {
			break;
		}
		last = link;
		link = wf_tag_link(&node->pair.tag);
		if ((link ^ last) >= rules->step) {
			if (covered)
				return WF_OVERTAKEN;
			covered = true;
		} else if (link & WF_SEALED(rules)) {
			break;
		}
	}
	return WF_CONTENDED;
}

/* The paper's two refreshes, each of which we make only if watching does not spare us it. */
static __always_inline enum wf_carried
wf_match_contend(const struct wf_rules *rules, const void *place, struct wf_match *node,
		 struct wf_winner *carried, unsigned int *pauses)
{
	enum wf_carried how = WF_CONTENDED;
	unsigned int try;

	for (try = 1; try < WF_REFRESHES && how == WF_CONTENDED; try++) {
		u64 link;

		how = wf_match_watch(rules, place, node, carried, pauses);
		if (how != WF_CONTENDED)
			break;
		link = wf_refresh_link(&node->pair.tag, try);
		if (!(link & WF_SEALED(rules)) || !wf_match_unseal(rules, node, link))
			smp_mb(); /* As in wf_match_unseal(), when another broke the seal. */
		how = wf_match_refresh(rules, place, node, link & ~WF_SEALED(rules), true, carried);
	}
	if (how < WF_NEW_WINNER)
		return how;
	carried->value = wf_pair_read(&node->pair, &carried->tag);
	return WF_UNSETTLED;
}

/*
 * Carry a change into @node.  @carried is what the climber's child held at some time after
 * the change, and becomes the same for @node.
 */
static __always_inline enum wf_carried
wf_match_carry(const struct wf_rules *rules, const void *place, struct wf_match *node,
	       struct wf_winner *carried, unsigned int *pauses)
{
	enum wf_carried how = wf_match_try(rules, place, node, carried);

	if (unlikely(how == WF_CONTENDED)) {
		struct wf_winner copy = *carried;

		how = rules->contend(place, node, &copy, pauses);
		*carried = copy;
	}
	return how;
}

#endif /* _WF_TOURNAMENT_H */
