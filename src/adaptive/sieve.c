// SPDX-License-Identifier: GPL-2.0
/*
 * Names below k(2k - 1) in O(k^2 log k) steps, among k ids at any one moment.
 *
 * A caller tries one sieve after another until it wins in one.  Its name stands for
 * that sieve and its rank among the sieve's candidates.  Loads and stores cannot pick
 * one winner, so a sieve lets a few callers in together, and they share it.
 *
 * What they use for that works only once.  So a sieve is a series of copies, numbered
 * by tags from 1, and a caller tries the one after @count.  A copy goes through:
 *
 *	waiting		the copy before it is not done
 *	open		whoever finds it so gets in, and shuts it by storing @inside
 *	shut		those inside find its candidates, and a winner advances @count
 *	done		every candidate has lost or given its name back: @all_done
 *
 * Each caller inside learns from lattice.c a set of those inside, with itself in it,
 * and publishes that.  Of any two such sets one contains the other, and the least of
 * all is the candidates.  A caller takes the least that it can see, but trusts it only
 * if each member has published one that is no smaller.  It then ends up as:
 *
 *	a winner	it trusts a set that has itself; it is done when it releases
 *	a loser		it trusts none, or one without itself; it is done at once
 *
 * So a candidate can lose, and its rank goes unused.  Whoever is done looks whether
 * all candidates are, and if so marks the copy done.
 *
 * Names are unique because all who trust a set in one copy trust the same.  A smaller
 * one would be that of one of its members, and they have all been looked at.  So the
 * winners of a copy differ in rank, and the next copy waits until they have released.
 *
 * Names are small because a copy that is entered has a winner: the last candidate to
 * publish sees all the others' sets.  So each other caller accounts for at most two
 * sieves that turn us away, one that it is trying and one that it keeps from opening,
 * and we win in the first 2k - 1.  All who get into a copy do so before it is shut, so
 * they are there at one moment, and a rank is at most k.
 *
 * With four callers at a fresh sieve, none of them the owner (see below) of a copy:
 *
 *	                                                    count  copy 1  copy 2
 *	P, Q and R find copy 1 open, and then each shuts it   0    shut    waiting
 *	S finds it shut, and goes to the next sieve
 *	P and Q learn {P, Q}, and R learns {P, Q, R}
 *	P publishes; Q has not, so P trusts no set and loses
 *	Q publishes, trusts {P, Q} and wins with rank 2       1
 *	R publishes, trusts {P, Q} and loses; Q is not done
 *	S calls again, finds copy 2 waiting, and goes on
 *	Q releases, and finds P done too                           done    open
 *
 * A sieve has memory for 2N copies, used in a ring.  Words carry their copy's tag, so
 * nothing is ever cleared.  But a slow loser must not write to a copy that is in use
 * again.  So copy t has an owner, the id t mod N, and nobody else enters it while that
 * id is @active in the sieve.  That keeps the sieve within N copies of any caller.
 *
 * After Stupp, "Long Lived and Adaptive Shared Memory Implementations",
 * algorithms 6 and 7, whose lemma 6.5 proves the 2k - 1.
 *
 * The listings need these repairs.  The copy before the first starts as done.  Line
 * 7 compares the copy's owner, modulo N.  A caller that line 18 turns away goes back
 * to idle, and so does one for which line 33 fails.  Line 17 needs the copy and the
 * candidates that the name came with.
 *
 * The thesis has each id's published set and @done in every copy.  An id is in one copy
 * at a time, so here a sieve has one of each for it.  lattice.h says why that is safe.
 */
#include <linux/math64.h>
#include <linux/minmax.h>

#include "lattice.h"
#include "sieve.h"

struct member {
	atomic64_t active;	/* it is trying this sieve, or has a name from it */
	atomic64_t done;	/* with the copy of this tag */
};

struct copy {
	atomic64_t inside;	/* both are a tag */
	atomic64_t all_done;
	atomic64_t lattice[];
};

/* What an id remembers while it seeks or has a name; private. */
struct held {
	struct wf_agreement with;
	struct wf_set candidates;
	unsigned int sieve;
};

struct wf_sieves {
	struct wf_lattice lattice;
	unsigned int sieves;
	atomic64_t *count;	/* for each sieve, the tag of its last copy with a winner */
	struct member *members;
	atomic64_t *notes;
	atomic64_t *copies;
	struct held *held;
};

static size_t copy_words(const struct wf_lattice *lattice)
{
	return sizeof(struct copy) / sizeof(atomic64_t) + lattice->words;
}

struct wf_sieves *wf_sieves_layout(struct wf_arena *arena, unsigned int ids, unsigned int callers)
{
	struct wf_sieves plan = { wf_lattice_of(ids), 2 * callers - 1 };
	struct wf_sieves *self = wf_carve(arena, 1, sizeof(plan));
	unsigned int all = plan.sieves * ids;

	plan.count = wf_carve(arena, plan.sieves, sizeof(*plan.count));
	plan.members = wf_carve(arena, all, sizeof(*plan.members));
	plan.notes = wf_carve(arena, all, plan.lattice.note_words * sizeof(atomic64_t));
	plan.copies = wf_carve(arena, 2 * all, copy_words(&plan.lattice) * sizeof(atomic64_t));
	plan.held = wf_carve(arena, ids, sizeof(*plan.held));
	return wf_layout_end(self, &plan, sizeof(plan));
}

static struct member *members_of(const struct wf_sieves *sieves, unsigned int sieve)
{
	return &sieves->members[sieve * sieves->lattice.ids];
}

static unsigned int remainder_of(u64 tag, unsigned int divisor)
{
	return do_div(tag, divisor);
}

static struct copy *copy_of(const struct wf_sieves *sieves, unsigned int sieve, u64 tag)
{
	unsigned int copies = 2 * sieves->lattice.ids;

	return (void *)(sieves->copies + (sieve * copies + remainder_of(tag, copies)) *
					 copy_words(&sieves->lattice));
}

/* Lines 28 to 31: the set that we trust, or an empty one.  In a chain, sizes compare sets. */
static noinline_for_stack void find_candidates(struct held *held)
{
	struct wf_agreement *with = &held->with;
	struct wf_set view = with->known, least = view, rest, other;
	int id;

	held->candidates = (struct wf_set){};
	while ((id = wf_set_take(&view)) >= 0) {
		other = wf_note_read(with, id, WF_NOTE_RESULT);
		if (wf_set_size(&other) && wf_set_size(&other) < wf_set_size(&least))
			least = other;
	}
	for (rest = least; (id = wf_set_take(&rest)) >= 0;) {
		other = wf_note_read(with, id, WF_NOTE_RESULT);
		if (wf_set_size(&other) < wf_set_size(&least))
			return;
	}
	held->candidates = least;
}

/* Lines 33 and 34. */
static noinline_for_stack void close_if_all_done(struct wf_sieves *sieves, const struct held *held)
{
	struct member *members = members_of(sieves, held->sieve);
	struct wf_set rest = held->candidates;
	int id;

	if (!wf_set_size(&rest))
		return;
	while ((id = wf_set_take(&rest)) >= 0)
		if (wf_reg_load(&members[id].done) < held->with.tag)
			return;
	wf_reg_store(&copy_of(sieves, held->sieve, held->with.tag)->all_done, held->with.tag);
}

/* Lines 5 to 12 and 18 to 27.  Returns whether @me has won in the sieve that @held names. */
static bool try_sieve(struct wf_sieves *sieves, unsigned int me, struct held *held)
{
	unsigned int ids = sieves->lattice.ids, sieve = held->sieve;
	struct member *members = members_of(sieves, sieve);
	u64 tag = wf_reg_load(&sieves->count[sieve]) + 1;
	struct copy *copy = copy_of(sieves, sieve, tag);
	unsigned int owner = remainder_of(tag, ids);
	struct wf_agreement *with = &held->with;

	/* So the sieve moves at most N copies past any caller, and no copy is reused under it. */
	if (wf_reg_load(&members[owner].active) && owner != me)
		return false;
	if (wf_reg_load(&copy_of(sieves, sieve, tag - 1)->all_done) != tag - 1 ||
	    wf_reg_load(&copy->inside) == tag)
		return false;
	wf_reg_store(&copy->inside, tag);

	with->shape = &sieves->lattice;
	with->words = copy->lattice;
	with->notes = sieves->notes + sieve * ids * sieves->lattice.note_words;
	with->tag = tag;
	with->me = me;
	wf_lattice_agree(with);
	if (with->over)
		return false;
	wf_note_write(with, WF_NOTE_RESULT);
	find_candidates(held);
	if (wf_set_has(&held->candidates, me)) {
		wf_reg_store(&sieves->count[sieve], tag);
		return true;
	}

	/* We may be a candidate all the same, and the last to be done. */
	wf_reg_store(&members[me].done, tag);
	find_candidates(held);
	close_if_all_done(sieves, held);
	return false;
}

/* Pairs that k callers can get come before those that only k + 1 can.  Both count from 1. */
static unsigned int name_of(unsigned int sieve, unsigned int rank)
{
	unsigned int k = max(sieve / 2 + 1, rank), before = wf_sieves_names(k - 1);

	if (sieve + 2 < 2 * k)
		return before + sieve - 1;
	return before + (sieve + 2 - 2 * k) * k + rank + 2 * k - 4;
}

/* Returns a name, or -ENOSPC. */
int wf_sieves_acquire(struct wf_sieves *sieves, unsigned int me)
{
	struct held *held = &sieves->held[me];

	for (held->sieve = 0; held->sieve < sieves->sieves; held->sieve++) {
		atomic64_t *active = &members_of(sieves, held->sieve)[me].active;

		wf_reg_store(active, true);
		if (try_sieve(sieves, me, held))
			return name_of(held->sieve + 1, 1 + wf_set_below(&held->candidates, me));
		wf_reg_store(active, false);
	}
	return -ENOSPC;
}

/* Lines 32 to 35.  It does nothing after an acquire that found no name. */
void wf_sieves_release(struct wf_sieves *sieves, unsigned int me)
{
	const struct held *held = &sieves->held[me];

	if (held->sieve == sieves->sieves)
		return;
	wf_reg_store(&members_of(sieves, held->sieve)[me].done, held->with.tag);
	close_if_all_done(sieves, held);
	wf_reg_store(&members_of(sieves, held->sieve)[me].active, false);
}
