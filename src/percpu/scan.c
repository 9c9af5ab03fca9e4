// SPDX-License-Identifier: GPL-2.0
/*
 * The exact sum of a counter that has a slot.
 *
 * A plain sum can see a later add and miss an earlier one, and so give a value that the counter
 * never had.  Here a reader first opens a new epoch.  The first time that an adder sees it, it
 * sets aside its count from before, and the scan takes that.  So each add in the sum began before
 * the epoch opened, and each that is missing ended after.
 *
 * An add that was under way just then may be on either side, and readers must agree on which.  As
 * in Jayanti, "An Optimal Multi-Writer Snapshot Algorithm", they share one scan at a time.  Any
 * may sum the open epoch, and the first to finish closes it:
 *
 *	the gate's epoch    n       n + 1      n + 1
 *	the last closed     n  -->    n   -->  n + 1
 *	                      open       close
 *
 * A reader that did not open the epoch may have come too late for it, and sees one more closed.
 * Unlike in that paper, a writer keeps its old value and does not forward its new one, which
 * leaves readers nothing to clear.
 *
 * While the slot is LOCAL, the scan takes effect when its epoch opens; any add to the word began
 * before the slot came.  While it drains, nothing is set aside, and the scan takes effect when
 * the word is read; any add to a cell began before that.
 *
 * An epoch and its sum do not fit one word, so the slot names the participant that closed
 * it.  That one's sum is first in its proposal, which serves all counters, and then in
 * its cell.  The cell's copy gives way only to a later sum of the same slot, which is as
 * good an answer.  tests/spin/percpu_result.pml is a model of this.
 */
#include <linux/minmax.h>

#include "pool.h"
#include "scan.h"

/* The slot is judged after so many epochs. */
#define REVIEW_EPOCHS	256
/* A CPU tells the slot of its sums once it has made so many, and its own count of them wraps. */
#define SUMS_BATCH	(U32_MAX / WF_USE_SUM + 1)
/* In a kernel for fewer CPUs, the compiler would warn that a loop over 64 leaves its array. */
#define HAS_FULL_WORDS	(NR_CPUS >= 64)

static struct wf_proposal *proposal_of(unsigned int participant)
{
	return &per_cpu_ptr(wf_proposals, wf_cpu_of(participant))->at[wf_depth_of(participant)];
}

static atomic64_t *won_by(const struct wf_counter_slot *slot, unsigned int participant)
{
	return &per_cpu_ptr(slot->cells, wf_cpu_of(participant))->won[wf_depth_of(participant)];
}

static u64 epoch_of(u64 closed)
{
	return closed >> WF_CLOSED_SHIFT;
}

static s64 key_of(const struct wf_counter_slot *slot, u64 epoch)
{
	return epoch << WF_CLOSED_SHIFT | slot->id;
}

static s64 last_closed(const struct wf_counter_slot *slot)
{
	/* Pairs with the cmpxchg in propose(): see the proposal, and all that its scan saw. */
	return atomic64_read_acquire(&slot->closed);
}

static s64 last_sum(const struct wf_counter_slot *slot)
{
	u64 closed = last_closed(slot);
	unsigned int winner = closed % BIT(WF_CLOSED_SHIFT);
	const struct wf_proposal *proposal = proposal_of(winner);
	/* Pairs with the store of a sum in propose(): if it is a later one, see another key. */
	s64 sum = atomic64_read_acquire(&proposal->sum);

	/* Pairs with the barrier before a later proposal: see the copy in the cell. */
	if (atomic64_read_acquire(&proposal->key) == key_of(slot, epoch_of(closed)))
		return sum;
	/* Pairs with the store of that copy: if it is a later sum, see its epoch closed. */
	return atomic64_read_acquire(won_by(slot, winner));
}

/* Try to close the epoch after that of @closed. */
static __always_inline bool propose(struct wf_counter_slot *slot, s64 closed, unsigned int me,
				    s64 sum)
{
	struct wf_proposal *mine = proposal_of(me);
	u64 epoch = epoch_of(closed) + 1;
	bool won;

	/* Losers that all tried the cmpxchg would queue for its line. */
	if (atomic64_read(&slot->closed) != closed)
		return false;
	/* The barrier before our scan has come after the copy of our last proposal. */
	atomic64_set(&mine->key, key_of(slot, epoch));
	/* Pairs with the first load in last_sum(). */
	atomic64_set_release(&mine->sum, sum);
	/* Pairs with last_closed(). */
	won = atomic64_try_cmpxchg_release(&slot->closed, &closed, epoch << WF_CLOSED_SHIFT | me);
	if (!won)
		return false;
	/*
	 * Pairs with the third load in last_sum().  Unchecked: a reader could return this
	 * sum, and then compare with bounds that lack an add in it.  That add must land
	 * during our scan, and our next proposal come before the load; no search has drawn it.
	 */
	atomic64_set_release(won_by(slot, me), sum);
	return true;
}

/* A cell's count from before @gate. */
static __always_inline s64 count_before(const struct wf_counter_cell *cell, s64 gate)
{
	/* Pairs with wf_cell_land(): see its epoch, and what came before. */
	u64 count = atomic64_read_acquire(&cell->count);
	/* Pairs with wf_cell_swap() of it: see what came before those adds. */
	s64 aside = atomic64_read_acquire(&cell->aside) ^ gate;

	if (likely(aside & WF_GATE_MASK))
		return wf_count_in(count);
	barrier(); /* A branch is cheaper here than a conditional move. */
	return aside >> WF_GATE_BITS;
}

/* As total_before(), for any members.  The caller has loaded their first word of @groups. */
static noinline u64 total_of_many(const struct wf_counter_slot *slot, s64 gate, u64 groups)
{
	const struct wf_counter_cell __percpu *cells = slot->cells;
	struct wf_walk walk = { &slot->members, groups };
	u64 total = slot->seed;
	unsigned long i;

	while (wf_walk_word(&walk)) {
		/* On a large and busy machine, finding each bit would be nearly half the time. */
		if (HAS_FULL_WORDS && unlikely(walk.cpus == U64_MAX)) {
#pragma GCC unroll 4
			for (i = 0; i < 64; i++)
				total += count_before(per_cpu_ptr(cells, walk.first + i), gate);
			continue;
		}
		while (wf_walk_bit(&walk))
			total += count_before(per_cpu_ptr(cells, walk.cpu), gate);
	}
	return total;
}

/* The seed, and the counts from before @gate.  It may be anything once that epoch is closed. */
static noinline u64 total_before(const struct wf_counter_slot *slot, s64 gate)
{
	const struct wf_counter_cell __percpu *cells = slot->cells;
	struct wf_walk walk = wf_walk(&slot->members);
	u64 total = slot->seed;

	/* The loop over words, and the registers that it saves, cost as much as two cells. */
	if (!wf_walk_only_word(&walk) || walk.cpus == U64_MAX)
		return total_of_many(slot, gate, walk.groups);
	while (wf_walk_bit(&walk))
		total += count_before(per_cpu_ptr(cells, walk.cpu), gate);
	return total;
}

static void count_sum(struct wf_counter_slot *slot)
{
	u32 uses = data_race(raw_cpu_ptr(slot->cells)->uses += WF_USE_SUM); /* It is only a hint. */

	if (unlikely(uses < WF_USE_SUM))
		atomic_add(SUMS_BATCH, &slot->sums);
}

/*
 * With k CPUs adding, a word is cheaper unless there are 0.75 + 3.5 / k adds for each sum.  Until
 * the slot has settled, a limited add that is refused sums where it will not need to.
 */
static noinline void review(struct wf_counter_slot *slot)
{
	/* This comes before the walk, or a later review could put it ahead of that. */
	u32 adds_seen = atomic_read(&slot->adds_seen);
	u64 sums = max_t(u32, atomic_xchg_relaxed(&slot->sums, 0), REVIEW_EPOCHS);
	struct wf_use use = wf_slot_use(slot);
	u64 adds = wf_adds_between(adds_seen, use.adds);

	atomic_set(&slot->adds_seen, use.adds);
	if (atomic_read(&slot->settled) && 4 * use.cpus * adds < (3 * use.cpus + 14) * sums)
		wf_slot_drain(slot);
}

/* Try to open the epoch after that of @closed, in a slot that is in @state. */
static __always_inline bool open_epoch(struct wf_counter_slot *slot, s64 closed, unsigned int state)
{
	s64 gate = epoch_of(closed) * WF_EPOCH + state;

	/* No more would fit beside a count. */
	if (unlikely(!state && gate + WF_EPOCH > WF_GATE_MASK)) {
		wf_slot_drain(slot);
		return false;
	}
	/*
	 * Pairs with the barrier that ends an add: an adder that has seen this epoch sees
	 * the last one closed.  Otherwise its next sum could count that as one of its two,
	 * and return this one's, without its own add.
	 */
	if (atomic64_read(&slot->head.gate) != gate ||
	    !atomic64_try_cmpxchg_release(&slot->head.gate, &gate, gate + WF_EPOCH))
		return false;
	/* Pairs with the barrier that ends each add. */
	smp_mb__after_atomic();
	return true;
}

enum close { WON, LOST, CHANGED };

/* See to it that the epoch after that of @closed is closed, unless the slot has left @state. */
static __always_inline enum close close_epoch(struct wf_percpu_counter *c,
					      struct wf_counter_slot *slot, s64 closed,
					      unsigned int state, unsigned int me, s64 *sum)
{
	u64 epoch = epoch_of(closed) + 1;
	/* Pairs with wf_add_ordered(): see the state that it saw, and the adds before it. */
	u64 word = atomic64_read_acquire(&c->word);

	if (unlikely((atomic64_read(&slot->head.gate) & WF_STATE) != state))
		return CHANGED;
	if (state) {
		wf_readers_mb();
		*sum = word + wf_slot_total(slot);
	} else {
		*sum = word + total_before(slot, epoch * WF_EPOCH);
	}
	if (unlikely(!propose(slot, closed, me, *sum)))
		return LOST;
	if (unlikely(!state && epoch % REVIEW_EPOCHS == 0))
		review(slot);
	return WON;
}

/* The usual sum, of a slot that is LOCAL and has no other reader.  It may be in any state. */
struct wf_scan wf_slot_sum_alone(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	enum close close = CHANGED;
	s64 closed, sum = 0;
	unsigned int me;

	if (unlikely(wf_nesting()))
		return (struct wf_scan){};
	/* Before open_epoch(), whose barrier must follow any interrupt's proposal in our name. */
	me = wf_enter_at(0);
	closed = last_closed(slot);
	if (likely(open_epoch(slot, closed, 0)))
		close = close_epoch(c, slot, closed, 0, me, &sum);
	wf_leave(me);
	if (unlikely(close == LOST))
		sum = last_sum(slot);
	if (likely(close != CHANGED))
		count_sum(slot);
	return (struct wf_scan){ sum, close != CHANGED };
}

static __always_inline void show_own_adds(void)
{
	/*
	 * Pairs with the barrier in open_epoch(): a later epoch sees our own last add.
	 * Unchecked: only x86 needs it, as percpu_tso.pml shows.  On arm64 our load of the form has
	 * completed that add's barrier.
	 */
	smp_mb(); /* For x86. */
}

/* Sum a counter whose slot was in @state, which is not QUIET.  False if it has left that. */
bool wf_slot_sum(struct wf_percpu_counter *c, struct wf_counter_slot *slot, unsigned int state,
		 s64 *sum)
{
	bool opened = false, changed = false;
	int round, me = wf_too_deep() ? -EBUSY : wf_enter_at(wf_nesting());

	show_own_adds();
	if (me < 0) {
		/* We have no proposal to make, and so no way to agree with other readers. */
		*sum = atomic64_read(&c->word);
		/*
		 * Pairs with wf_add_ordered(): see the adds to cells that came before one to the
		 * word.  Unchecked: a sum so deep stays out of the searches' histories.
		 */
		smp_rmb(); /* For a deep sum. */
		*sum += (u64)wf_slot_total(slot);
		return true;
	}
	/* An epoch that is already open may have missed us, so two must close, or ours. */
	for (round = 0; round < 2 && !opened && !changed; round++) {
		s64 closed = last_closed(slot);

		opened = open_epoch(slot, closed, state);
		if (!opened)
			smp_mb(); /* As in open_epoch(). */
		changed = close_epoch(c, slot, closed, state, me, sum) == CHANGED;
	}
	if (!changed) {
		*sum = last_sum(slot);
		count_sum(slot);
	}
	wf_leave(me);
	return !changed;
}

/*
 * See to it that no epoch which opened before this call is still open.  False if that cannot be
 * done, because the slot is not LOCAL or the caller is nested too deeply.
 */
bool wf_slot_end_scan(struct wf_percpu_counter *c, struct wf_counter_slot *slot)
{
	bool ended = true;
	unsigned int me;
	s64 closed, sum;

	if (wf_too_deep() || wf_slot_state(slot))
		return false;
	me = wf_enter_at(wf_nesting());
	show_own_adds();
	closed = last_closed(slot);
	if (atomic64_read(&slot->head.gate) != epoch_of(closed) * WF_EPOCH) {
		smp_mb(); /* As in open_epoch(). */
		ended = close_epoch(c, slot, closed, 0, me, &sum) != CHANGED;
		/* If another reader has won, see a word that is no older than its own. */
		last_closed(slot);
	}
	wf_leave(me);
	return ended;
}
