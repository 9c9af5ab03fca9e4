// SPDX-License-Identifier: GPL-2.0
/*
 * The counter, where the machine can swap 16 bytes and add in hardware.
 *
 * This is the f-array of Jayanti, "f-Arrays: Implementation and Applications",
 * with eight children under its root.  Unlike in the paper, a group of CPUs
 * shares each leaf, and so the tree has the same height on any machine.  The
 * adders of a group let one of them go to the root for all, after Roh, Wei,
 * Ruppert, Fatourou, Jayanti and Shun, "Aggregating Funnels".  Unlike there,
 * they wait only for a bounded time, and then do that work themselves.
 *
 * The root is a pair.  The count is its value, the total, plus the offset in
 * its tag:
 *
 *	 63                  16 15       8    7   6        0
 *	+----------------------+----------+------+----------+
 *	|       sequence       | toggles  | HELP |  offset  |
 *	+----------------------+----------+------+----------+
 *
 * A direct add changes the root itself.  If it fits in the offset it takes an
 * 8-byte cmpxchg, which on some processors costs half as much as a 16-byte
 * swap.  Every 16-byte swap advances the sequence and moves the offset into the
 * total, so at that moment the total alone is the count.
 *
 * An add in a group adds to the group's sum and takes a ticket.  A batch is the
 * adds between two tickets.  A group has one batch at a time, and to carry it
 * is to make three swaps, of which any adder of the group may make any:
 *
 *  1. Close the batch: copy @added to @closed, with the opposite parity.
 *  2. Add the difference between @closed and @done to the total, and set the
 *     group's toggle to the batch's parity.  The toggle keeps a second carrier
 *     from adding the batch again.  The batch's adds take effect here.
 *  3. Copy @closed to @done, which lets the batch's adders return.
 *
 * A carrier that keeps losing the root sets HELP.  The only change then allowed
 * to the root is the paper's refresh, which takes the closed batches of all
 * groups, and clears HELP.  Of two refreshes, the second has read our batch.
 *
 * Among few CPUs a direct add is the faster, so each group keeps a credit that
 * says which way its CPUs add.  And CPUs that add with no work in between are
 * faster still if each backs off while another has the root's cache line.  These
 * choices affect only the speed.
 *
 * tests/spin/counter_pair.pml is a model of this.
 */
#include <linux/minmax.h>
#include <waitfree/private/participant.h>

#include "../core/pause.h"
#include "counter_pair.h"

#define OFFSETS		128ULL
#define HELP		OFFSETS
#define TOGGLE(group)	(2 * HELP << (group))
#define TOGGLES		(TOGGLE(WF_COUNTER_GROUPS) - TOGGLE(0))

static_assert(TOGGLE(WF_COUNTER_GROUPS) <= WF_TAG_STEP);

/* The tag of a batch is its last ticket plus its parity. */
#define PARITY		1ULL
#define TICKET		2ULL

/* So many CPUs in a row have the same group, so that a few CPUs can already share a batch. */
#define NEIGHBOURS	4

#define DIRECT_TRIES	2	/* after the one that guesses the root */
#define CARRY_TRIES	2	/* before a carrier sets HELP */

/* A waiter pauses before each look at its group. */
#define EARLY_LOOKS	12
#define EARLY_PAUSE_NS	125
#define LATE_LOOKS	8
#define LATE_PAUSE_NS	60

static_assert(EARLY_LOOKS * EARLY_PAUSE_NS + LATE_LOOKS * LATE_PAUSE_NS <= WF_PAUSE_MAX_NS);

/* One in so many of a CPU's adds that find the root changed tries the group. */
#define PROBE_INTERVAL	32
#define CREDIT_MAX	8U

/*
 * One in so many tries a backoff, which takes the time of the early looks.  It has paid if
 * others added meanwhile far faster than a cache line can move between them.
 */
#define BACKOFF_INTERVAL	256
#define BACKOFF_NS		(EARLY_LOOKS * EARLY_PAUSE_NS)
#define BACKOFF_ADDS_MIN	64
#define BACKOFF_ADDS_MAX	1024

/* The offset is signed.  This is the offset plus OFFSETS / 2, which is not. */
static __always_inline u64 biased_offset(u64 tag)
{
	return tag % OFFSETS ^ OFFSETS / 2;
}

static __always_inline u64 offset_of(u64 tag)
{
	return biased_offset(tag) - OFFSETS / 2;
}

/* The tag that a 16-byte swap puts in the place of @link. */
static __always_inline u64 next_tag(u64 link, u64 flips)
{
	return wf_tag_next(link, WF_TAG_STEP, (link & TOGGLES) ^ flips);
}

/* Add @amount, and flip the toggles in @flips, if the root is @link and @total. */
static __always_inline bool swap_root(struct wf_pair_counter *counter, u64 link, u64 total,
				      u64 flips, u64 amount)
{
	return wf_pair_swap(&counter->root, &link, &total, next_tag(link, flips),
			    total + offset_of(link) + amount);
}

static __always_inline bool fits_offset(u64 link, u64 delta)
{
	return biased_offset(link) + delta < OFFSETS;
}

static __always_inline bool add_to_offset(struct wf_pair_counter *counter,
					  struct wf_counter_hint *hint, u64 link, u64 delta)
{
	u64 next = link ^ biased_offset(link) ^ (biased_offset(link) + delta);

	if (unlikely(!wf_tag_swing(&counter->root.tag, link, next)))
		return false;
	WRITE_ONCE(hint->tag, next);
	return true;
}

static __always_inline bool add_to_total(struct wf_pair_counter *counter,
					 struct wf_counter_hint *hint, u64 link, u64 total,
					 u64 delta)
{
	if (!swap_root(counter, link, total, 0, delta))
		return false;
	WRITE_ONCE(hint->tag, next_tag(link, 0));
	WRITE_ONCE(hint->total, total + offset_of(link) + delta);
	return true;
}

/*
 * A direct add to a root that is as this CPU left it.  To load the root first would fetch
 * its cache line twice, once to read and once to write.  A cmpxchg that fails fetches the
 * line for writing, so the try that follows it seldom fails.
 */
static __always_inline bool add_by_guess(struct wf_pair_counter *counter,
					 struct wf_counter_hint *hint, u64 guess, u64 delta)
{
	if (unlikely(guess & HELP))
		return false;
	if (likely(fits_offset(guess, delta)))
		return add_to_offset(counter, hint, guess, delta);
	return add_to_total(counter, hint, guess, READ_ONCE(hint->total), delta);
}

static bool add_directly(struct wf_pair_counter *counter, struct wf_counter_hint *hint, u64 delta)
{
	unsigned int try;

	for (try = 0; try < DIRECT_TRIES; try++) {
		u64 link = wf_tag_link(&counter->root.tag);

		if (link & HELP)
			break;
		if (fits_offset(link, delta) ? add_to_offset(counter, hint, link, delta) :
		    add_to_total(counter, hint, link, wf_pair_value(&counter->root), delta))
			return true;
	}
	return false;
}

/*
 * Leave the root to the others for a while, and return whether that paid.  Nothing counts
 * their adds, so this supposes that they add @delta too.  A change in the count that is too
 * great for that, or of the other sign, shows nothing.  Nor does one that several groups made.
 */
static bool back_off(struct wf_pair_counter *counter, unsigned int me, u64 delta)
{
	u64 link = wf_tag_link(&counter->root.tag), change = -wf_pair_counter_read(counter);
	u64 flips;

	wf_pause(me, BACKOFF_NS);
	/* This fetches the line for writing, or a busy adder would have it before our cmpxchg. */
	flips = (wf_tag_publish(&counter->root.tag) ^ link) & TOGGLES;
	if (flips & (flips - 1))
		return false;
	change += wf_pair_counter_read(counter);
	if ((s64)delta < 0) {
		delta = -delta;
		change = -change;
	}
	return change / BACKOFF_ADDS_MIN >= delta && change / BACKOFF_ADDS_MAX < delta;
}

/* Whether the toggle of group @g in @link differs from the parity of the batch with @tag. */
static bool is_pending(u64 link, unsigned int g, u64 tag)
{
	return !(link & TOGGLE(g)) != !(tag & PARITY);
}

/*
 * Add every pending batch to the root.  A group with a pending batch cannot change
 * @closed or @done until its toggle flips, and if that happens our swap fails.
 */
static bool refresh_root(struct wf_pair_counter *counter, u64 link, u64 total)
{
	u64 amount = 0, flips = 0;
	unsigned int g;

	for (g = 0; g < WF_COUNTER_GROUPS; g++) {
		const struct wf_counter_group *group = &counter->group[g];

		if (is_pending(link, g, wf_tag_link(&group->closed.tag))) {
			amount += wf_pair_value(&group->closed) - wf_pair_value(&group->done);
			flips |= TOGGLE(g);
		}
	}
	return swap_root(counter, link, total, flips, amount);
}

/*
 * See to it that the root has the batch of group @g that follows @done.  @closed and
 * @amount describe that batch, unless it is already done.  Returns our last link.
 */
static u64 store_batch(struct wf_pair_counter *counter, unsigned int g, u64 done, u64 closed,
		       u64 amount)
{
	unsigned int tries = CARRY_TRIES, refreshes = 2;
	u64 link, total;

	do {
		if (!tries)
			atomic64_or(HELP, &counter->root.tag);
		/* This shows the batch to later refreshes, and fetches the line for writing. */
		link = wf_tag_publish(&counter->root.tag);
		/* The toggle flips back for the next batch, but only after @done has moved. */
		if (!is_pending(link, g, closed) ||
		    wf_tag_link(&counter->group[g].done.tag) != done)
			break;
		total = wf_pair_value(&counter->root);
		if (link & HELP ? refresh_root(counter, link, total) :
				  swap_root(counter, link, total, TOGGLE(g), amount))
			break;
		/* If HELP was set, by us or by another, then a refresh has cleared it since. */
		if (!tries || link & HELP)
			refreshes--;
		else
			tries--;
	} while (refreshes);
	return link;
}

/*
 * Decide whether adders stay in the group, after a batch of @adds whose carrier's last link
 * was @link.  A batch moves more cache lines than a direct add.  So it pays only if it has
 * several adds, and the root is busy with direct adds, refreshes or two other groups.
 */
static void review(struct wf_counter_group *group, u64 link, u64 adds)
{
	u64 sequence = link / WF_TAG_STEP, swaps = sequence - READ_ONCE(group->sequence);
	bool busy = offset_of(link) || link & HELP || swaps > 2 || adds > NEIGHBOURS;
	unsigned int credit = READ_ONCE(group->credit);

	if (adds > 1 && busy)
		credit = min(credit + 1, CREDIT_MAX);
	else if (credit)
		credit--;
	WRITE_ONCE(group->credit, credit);
	WRITE_ONCE(group->sequence, sequence);
}

/* A swap that fails would take the cache line from the next carrier, so this looks first. */
static bool advance(struct wf_pair *pair, u64 tag, u64 sum, u64 new_tag, u64 new_sum)
{
	return atomic64_read(&pair->tag) == tag && wf_pair_swap(pair, &tag, &sum, new_tag, new_sum);
}

/* Carry the batch of group @g that follows @done, or what is left of that work. */
static void carry(struct wf_pair_counter *counter, unsigned int g, u64 done)
{
	struct wf_counter_group *group = &counter->group[g];
	u64 from = wf_pair_value(&group->done), closed, to, link;

	if (wf_tag_link(&group->closed.tag) == done) {
		/* Pairs with the ticket in add_in_group(). */
		closed = wf_tag_publish(&group->added.tag) | (~done & PARITY);
		to = wf_pair_value(&group->added);
		advance(&group->closed, done, from, closed, to);
	}
	closed = wf_tag_link(&group->closed.tag);
	to = wf_pair_value(&group->closed);

	link = store_batch(counter, g, done, closed, to - from);

	if (advance(&group->done, done, from, closed, to))
		review(group, link, closed / TICKET - done / TICKET);
}

/* How many tickets after the last of the batch @done is @ticket? */
static s64 place_of(u64 ticket, u64 done)
{
	return (s64)(ticket - (done & ~PARITY)) / (s64)TICKET;
}

/*
 * Wait a while for @ticket to be done, or to be the first that is not, whose adder
 * carries the next batch.  Begin with @look, and return the tag of @done.
 *
 * If a carrier is slow because many CPUs want the cache lines that it needs, waiters that
 * gave up would make it slower, and so make more waiters give up.  So the late looks also
 * load those lines.  Such a load takes about as long as the carrier's own access does.
 */
static u64 wait_for_turn(struct wf_pair_counter *counter, struct wf_counter_group *group,
			 unsigned int me, u64 ticket, unsigned int look)
{
	/* A nested call does not pause, and may have interrupted the carrier. */
	unsigned int looks = wf_depth_of(me) ? 0 : EARLY_LOOKS + LATE_LOOKS;
	u64 done = wf_tag_link(&group->done.tag);

	for (; look < looks && place_of(ticket, done) > 1; look++) {
		if (look < EARLY_LOOKS) {
			wf_pause(me, EARLY_PAUSE_NS);
		} else {
			wf_pause(me, LATE_PAUSE_NS);
			atomic64_read(&group->added.tag);
			atomic64_read(&counter->root.tag);
		}
		done = wf_tag_link(&group->done.tag);
	}
	return done;
}

static void add_in_group(struct wf_pair_counter *counter, unsigned int g, unsigned int me,
			 u64 delta, bool backed_off)
{
	struct wf_counter_group *group = &counter->group[g];
	unsigned int batches;
	u64 ticket, done;

	/* Pairs with wf_pair_value() in carry(): the add is a release. */
	atomic64_fetch_add_release(delta, &group->added.value);
	/*
	 * Pairs with wf_tag_publish() in carry().  A carrier that sees our ticket sees our
	 * amount.  If it does not see our ticket, we see the @done that it started from.
	 */
	ticket = atomic64_fetch_add(TICKET, &group->added.tag) + TICKET;
	done = wait_for_turn(counter, group, me, ticket, backed_off ? EARLY_LOOKS : 0);

	/* One batch may have closed without our add, but the next cannot. */
	for (batches = 0; batches < 2 && place_of(ticket, done) > 0; batches++) {
		carry(counter, g, done);
		done = wf_tag_link(&group->done.tag);
	}
}

/* For an add that guessed the root wrongly, or whose CPU is @grouped and did not guess. */
static void add_contended(struct wf_pair_counter *counter, unsigned int me, bool grouped, u64 delta)
{
	struct wf_counter_hint *hint = per_cpu_ptr(counter->hint, wf_cpu_of(me));
	unsigned int g = wf_cpu_of(me) / NEIGHBOURS % WF_COUNTER_GROUPS;
	unsigned int misses = READ_ONCE(hint->misses);
	bool backs_off = !grouped && misses % BACKOFF_INTERVAL == 1;

	/* After a backoff that paid, the next miss backs off too. */
	if (!backs_off || !back_off(counter, me, delta))
		WRITE_ONCE(hint->misses, misses + 1);
	if (grouped || !(misses % PROBE_INTERVAL) || !add_directly(counter, hint, delta))
		add_in_group(counter, g, me, delta, backs_off);
	if (READ_ONCE(counter->group[g].credit))
		WRITE_ONCE(hint->tag, HELP);
	else if (grouped)
		WRITE_ONCE(hint->tag, 0);
}

void wf_pair_counter_add_as(struct wf_pair_counter *counter, unsigned int me, u64 delta)
{
	struct wf_counter_hint *hint = per_cpu_ptr(counter->hint, wf_cpu_of(me));
	u64 guess = READ_ONCE(hint->tag);

	if (!add_by_guess(counter, hint, guess, delta))
		add_contended(counter, me, guess & HELP, delta);
}

/* These two are tail calls, so that wf_pair_counter_add() need save no registers. */
static noinline int add_and_leave(struct wf_pair_counter *counter, u64 delta, int me)
{
	if (me < 0)
		return me;
	wf_pair_counter_add_as(counter, me, delta);
	wf_leave(me);
	return 0;
}

static noinline int add_contended_and_leave(struct wf_pair_counter *counter, u64 delta,
					    unsigned int me)
{
	add_contended(counter, me, false, delta);
	wf_leave(me);
	return 0;
}

int wf_pair_counter_add(struct wf_pair_counter *counter, u64 delta)
{
	struct wf_counter_hint *hint;
	unsigned int me;
	u64 guess;

	if (unlikely(wf_nesting()))
		return add_and_leave(counter, delta, wf_enter());
	me = wf_enter_at(0);
	hint = raw_cpu_ptr(counter->hint);
	guess = READ_ONCE(hint->tag);
	if (unlikely(guess & HELP || !fits_offset(guess, delta)))
		return add_and_leave(counter, delta, me);
	if (!add_to_offset(counter, hint, guess, delta))
		return add_contended_and_leave(counter, delta, me);
	wf_leave(me);
	return 0;
}

u64 wf_pair_counter_read(const struct wf_pair_counter *counter)
{
	u64 link = wf_tag_link(&counter->root.tag), total = wf_pair_value(&counter->root);

	if (likely((wf_tag_link(&counter->root.tag) ^ link) < WF_TAG_STEP))
		return total + offset_of(link);
	/* The total is now from a swap during this call, and was the count at that swap. */
	return wf_pair_value(&counter->root);
}
