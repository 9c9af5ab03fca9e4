// SPDX-License-Identifier: GPL-2.0
/*
 * A counter with a count for each participant, and a linearizable sum of them.
 *
 * A plain sum can see a later add and miss an earlier one, and so give a value
 * that the counter never had.  Here a reader first opens a new epoch.  The first
 * time that an adder sees it, it sets aside its count from before, and the sum
 * takes that.  So each add in the sum began before the epoch opened, and each
 * that is missing ended after.  The read takes effect at that moment.
 *
 * An add that was under way just then may be on either side, and readers must
 * agree on which.  As in Jayanti, "An Optimal Multi-Writer Snapshot Algorithm",
 * they share one scan at a time.  Each sums the open epoch, and the first to
 * store its sum in a variable of word.h closes it:
 *
 *	counter->epoch     n       n + 1      n + 1
 *	result is for      n  -->    n   -->  n + 1
 *	                     open       close
 *
 * A reader that did not open the epoch may have come too late for it, and sees
 * one more closed.  Unlike in that paper, a writer keeps its old value and does
 * not forward its new one, which takes no read-modify-write and leaves readers
 * nothing to clear.  Epochs have 64 bits and never wrap.
 */
#include <linux/cache.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/sharded_counter.h>

#include "../core/memory.h"
#include "../core/word.h"
#include "members.h"

struct result_slot {
	struct wf_slot sum;
	atomic64_t epoch[2];	/* of each half of that */
};

/* Each array is by depth.  Between reads, an add stays on the first line. */
struct shard {
	atomic64_t count[WF_NESTING_MAX];
	atomic64_t epoch[WF_NESTING_MAX];	/* one more than the last add saw, or 0 */

	atomic64_t before[WF_NESTING_MAX];	/* the count before that was first seen */
	struct result_slot result[WF_NESTING_MAX];
};

struct wf_sharded_counter {
	struct shard __percpu *shard;
	atomic64_t epoch;

	atomic64_t result ____cacheline_aligned;
	struct wf_members members;
};

static long block_footprint(void)
{
	return wf_footprint(offsetof(struct wf_sharded_counter, members.cpus) + wf_members_size());
}

static struct result_slot *result_slot(struct wf_sharded_counter *counter, unsigned int participant)
{
	struct shard *shard = per_cpu_ptr(counter->shard, wf_cpu_of(participant));

	return &shard->result[wf_depth_of(participant)];
}

/* It may be anything once @epoch has been closed. */
static u64 sum_before(struct wf_sharded_counter *counter, s64 epoch)
{
	struct wf_walk walk = wf_walk(&counter->members);
	unsigned int depth;
	u64 sum = 0;

	while (wf_walk_next(&walk)) {
		const struct shard *shard = per_cpu_ptr(counter->shard, walk.cpu);

#pragma GCC unroll 4
		for (depth = 0; depth < WF_NESTING_MAX; depth++) {
			/* Pairs with the store of a count: see its epoch, and what came before. */
			u64 count = atomic64_read_acquire(&shard->count[depth]);

			/* Pairs with the store of an epoch: see the count set aside. */
			if (unlikely(atomic64_read_acquire(&shard->epoch[depth]) == epoch + 1))
				count = atomic64_read(&shard->before[depth]);
			sum += count;
		}
	}
	return sum;
}

/* See to it that one more epoch is closed.  Returns whether we also opened it. */
static bool close_next_epoch(struct wf_sharded_counter *counter, unsigned int me)
{
	u64 sum, link = wf_tag_link(&counter->result);
	const struct result_slot *owner = result_slot(counter, wf_word_owner(link));
	s64 closed = atomic64_read(&owner->epoch[wf_word_half(link)]), epoch = closed + 1;
	struct result_slot *mine = result_slot(counter, me);
	struct wf_last last;
	bool opened;

	if (!wf_tag_valid(&counter->result, link))
		return false;
	/*
	 * Pairs with the barrier in wf_sharded_counter_add(): an adder that has seen
	 * this epoch sees the last one closed.  Otherwise its next read could count
	 * that as one of its two, and return this one's sum, without its own add.
	 */
	opened = atomic64_read(&counter->epoch) == closed &&
		 atomic64_try_cmpxchg_release(&counter->epoch, &closed, epoch);
	/* Pairs with the barrier in wf_sharded_counter_add(). */
	smp_mb();
	sum = sum_before(counter, epoch);

	last = wf_word_last(&mine->sum);
	atomic64_set(&mine->epoch[last.half ^ 1], epoch);
	wf_word_store(&counter->result, link, &mine->sum, last, me, sum);
	return opened;
}

/**
 * wf_sharded_counter_footprint() - the memory that wf_sharded_counter_create() takes
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding.
 */
long wf_sharded_counter_footprint(void)
{
	return block_footprint() + wf_percpu_footprint(sizeof(struct shard));
}
EXPORT_SYMBOL_GPL(wf_sharded_counter_footprint);

/**
 * wf_sharded_counter_create() - create a sharded counter at 0
 * @gfp: allocation flags
 *
 * Context: Any that @gfp suits.
 * Return: The counter, or an ERR_PTR() of -ENOMEM.
 */
struct wf_sharded_counter *wf_sharded_counter_create(gfp_t gfp)
{
	struct wf_sharded_counter *counter = wf_alloc_less(block_footprint(), 0, gfp);

	if (IS_ERR(counter))
		return counter;
	counter->shard = wf_percpu_alloc(sizeof(struct shard), gfp);
	if (!counter->shard) {
		wf_sharded_counter_destroy(counter);
		return ERR_PTR(-ENOMEM);
	}
	return counter;
}
EXPORT_SYMBOL_GPL(wf_sharded_counter_create);

/**
 * wf_sharded_counter_destroy() - free a sharded counter that nobody is using
 * @counter: the counter, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_sharded_counter_destroy(struct wf_sharded_counter *counter)
{
	if (IS_ERR_OR_NULL(counter))
		return;
	free_percpu(counter->shard);
	kvfree(counter);
}
EXPORT_SYMBOL_GPL(wf_sharded_counter_destroy);

/**
 * wf_sharded_counter_add() - add to a sharded counter, in constant time
 * @counter: the counter
 * @delta: of either sign
 *
 * After a CPU's first at each depth, it writes only that CPU's memory.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_sharded_counter_add(struct wf_sharded_counter *counter, s64 delta)
{
	unsigned int me, depth = wf_nesting();
	struct shard *shard;
	u64 count;
	s64 epoch, seen;

	if (unlikely(depth >= WF_NESTING_MAX))
		return wf_refuse();
	me = wf_enter_at(depth);
	shard = raw_cpu_ptr(counter->shard);
	count = atomic64_read(&shard->count[depth]);
	/*
	 * The control dependency pairs with the cmpxchg that opened the epoch: no
	 * sum that can still be stored reads what we set aside.
	 */
	epoch = atomic64_read(&counter->epoch) + 1;
	seen = atomic64_read(&shard->epoch[depth]);
	if (unlikely(epoch != seen)) {
		if (!seen)
			wf_members_join(&counter->members);
		atomic64_set(&shard->before[depth], count);
		/* Pairs with the second load in sum_before(). */
		atomic64_set_release(&shard->epoch[depth], epoch);
	}
	/* Pairs with the first load in sum_before(). */
	atomic64_set_release(&shard->count[depth], count + delta);
	/*
	 * Pairs with the barrier in close_next_epoch().  If an add that comes
	 * after this one misses an epoch, then the sum for it sees this one.
	 */
	smp_mb();
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_sharded_counter_add);

/**
 * wf_sharded_counter_read() - read a sharded counter exactly
 * @counter: the counter
 * @value: set to its value at some moment during the call
 *
 * It visits each CPU that has added once, or twice if it meets another reader, with
 * preemption disabled.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_sharded_counter_read(struct wf_sharded_counter *counter, s64 *value)
{
	int me = wf_enter();
	u64 link;

	if (me < 0)
		return me;
	if (!close_next_epoch(counter, me))
		close_next_epoch(counter, me);
	link = wf_tag_link(&counter->result);
	*value = wf_word_load(&result_slot(counter, wf_word_owner(link))->sum, link);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_sharded_counter_read);
