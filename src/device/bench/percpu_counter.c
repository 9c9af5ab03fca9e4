// SPDX-License-Identifier: GPL-2.0
/* The per-CPU counter, beside percpu_counter, and while it is one word beside atomic64_t. */
#include <linux/sched.h>

#include "../../percpu/form.h"
#include "workload.h"

static void *new_counter(s64 count)
{
	struct wf_percpu_counter *counter = wf_peer_alloc(sizeof(*counter));

	if (counter)
		wf_percpu_counter_init(counter, count);
	return counter;
}

static void free_counter(void *counter)
{
	wf_percpu_counter_destroy(counter);
	kvfree(counter);
}

#define OURS(name, create) \
	WF_OBJECT(name, wf_peer_footprint(sizeof(struct wf_percpu_counter)), create, free_counter)
#define PEER(name, count) \
	WF_OBJECT(name, wf_peer_counter_footprint(), wf_peer_counter_create(count), \
		  wf_peer_counter_destroy)

OURS(ours, new_counter(0))
PEER(percpu, 0)
WF_BLOCK(word, sizeof(atomic64_t), atomic64_set((atomic64_t *)object, 0))

WF_OPERATION(ours_write)
{
	wf_percpu_counter_add(object, 1);
}

WF_OPERATION(ours_read)
{
	wf_keep(wf_percpu_counter_sum(object));
}

/* Its inline part calls percpu_counter_add_batch(), as in the kernel. */
WF_OPERATION(percpu_write)
{
	percpu_counter_add(object, 1);
}

WF_OPERATION(percpu_read)
{
	wf_keep(wf_peer_counter_sum(object));
}

WF_MIXTURE(ours)
WF_MIXTURE(percpu)

/* The add that is a call on both sides. */

#define BATCH	256

WF_OPERATION(add_batch)
{
	wf_percpu_counter_add_batch(object, 1, BATCH);
}

WF_OPERATION(peer_add_batch)
{
	percpu_counter_add_batch(object, 1, BATCH);
}

/* A counter's whole life.  Each has its own, so the object is not used. */
WF_OPERATION(ours_life)
{
	struct wf_percpu_counter counter;

	wf_percpu_counter_init(&counter, 0);
	wf_percpu_counter_add(&counter, 1);
	wf_percpu_counter_destroy(&counter);
}

WF_OPERATION(percpu_life)
{
	wf_peer_counter_life();
}

/* Adds to a word.  With one worker, a sum after so many adds keeps a counter a word. */

#define COLD_ADDS	512

static bool is_word(void *counter)
{
	return !wf_has_slot(wf_form(counter));
}

WF_OPERATION(cold_add)
{
	wf_percpu_counter_add(object, 1);
	if (unlikely(worker->count % COLD_ADDS == 0))
		wf_keep(wf_percpu_counter_sum(object));
}

WF_OPERATION(word_add)
{
	wf_peer_atomic_add(object, 1);
	if (unlikely(worker->count % COLD_ADDS == 0))
		wf_keep(wf_peer_atomic_read(object));
}

WF_OPERATION(add_then_sum)
{
	wf_percpu_counter_add(object, 1);
	wf_keep(wf_percpu_counter_sum(object));
}

WF_OPERATION(word_add_then_read)
{
	wf_peer_atomic_add(object, 1);
	wf_keep(wf_peer_atomic_read(object));
}

/* Sums of a counter that is per-CPU */

/* The longest wait for the module's worker, which makes slots and settles them. */
#define WAIT_JIFFIES	(10 * HZ)

static bool is_percpu(void *counter)
{
	return !is_word(counter);
}

static void add_one(void *counter)
{
	wf_percpu_counter_inc(counter);
}

static void add_many(void *counter)
{
	unsigned int i;

	for (i = 0; i < 4 * WF_HEAT_ADDS; i++)
		add_one(counter);
}

/* So many @cpus have added to its slot. */
static void *busy_counter(unsigned int cpus)
{
	struct wf_percpu_counter *counter = new_counter(0);
	unsigned int waited;

	for (waited = 0; counter && waited < WAIT_JIFFIES; waited++) {
		wf_on_cpus(1, add_many, counter);
		if (is_percpu(counter)) {
			wf_on_cpus(cpus, add_one, counter);
			return counter;
		}
		if (fatal_signal_pending(current))
			break;
		schedule_timeout_killable(1);
	}
	free_counter(counter);
	return NULL;
}

/*
 * Nothing but sums would soon turn a counter into a word.  They drain only a slot that has
 * settled, so this one is made to look as if it had yet to be attached.  The worker may be about
 * to settle it, and is first given the time to.
 */
static void *held_counter(unsigned int cpus)
{
	struct wf_percpu_counter *counter = busy_counter(cpus);
	struct wf_counter_slot *slot;
	unsigned int waited;

	if (!counter)
		return NULL;
	slot = wf_slot_of(wf_form(counter));
	for (waited = 0; !atomic_read(&slot->settled) && waited < WAIT_JIFFIES; waited++)
		schedule_timeout_killable(1);
	atomic_set(&slot->attached, false);
	atomic_set(&slot->settled, false);
	return counter;
}

OURS(busy, busy_counter(2))
OURS(held, held_counter(2))
OURS(held_by_all, held_counter(nr_cpu_ids))

/* A charge, and some time later its release */

#define LIMIT		100000
/* Each worker charges this many, one at a time, and gives them back together. */
#define CHARGES		64
#define CHARGERS_MAX	(LIMIT / 2 / CHARGES)

OURS(half_full, new_counter(LIMIT / 2))
PEER(peer_half_full, LIMIT / 2)

WF_OPERATION(charge)
{
	wf_served(worker, wf_percpu_counter_limited_add(object, LIMIT, 1) ? 0 : -ENOSPC);
	if (worker->count % CHARGES == CHARGES - 1)
		wf_percpu_counter_sub(object, CHARGES);
}

WF_OPERATION(peer_charge)
{
	wf_served(worker, wf_peer_limited_add_inline(object, LIMIT, 1) ? 0 : -ENOSPC);
	if (worker->count % CHARGES == CHARGES - 1)
		percpu_counter_sub(object, CHARGES);
}

/* Adds, with a sum now and then */

#define POLL_CALLS	500

WF_OPERATION(polled)
{
	if (unlikely((unsigned long)worker->count % POLL_CALLS == 0))
		wf_keep(wf_percpu_counter_sum(object));
	else
		wf_percpu_counter_add(object, 1);
}

WF_OPERATION(peer_polled)
{
	if (unlikely((unsigned long)worker->count % POLL_CALLS == 0))
		wf_keep(percpu_counter_sum(object));
	else
		percpu_counter_add(object, 1);
}

/* Against a number that is far away */

WF_OPERATION(compare)
{
	wf_percpu_counter_add(object, 1);
	wf_keep(wf_percpu_counter_compare(object, -(1LL << 30)));
}

WF_OPERATION(peer_compare)
{
	percpu_counter_add(object, 1);
	wf_keep(percpu_counter_compare(object, -(1LL << 30)));
}

/* Adds, with sums among them at random or from one worker */

static __always_inline void sum_or_add(struct wf_percpu_counter *counter, bool sum)
{
	if (sum)
		wf_keep(wf_percpu_counter_sum(counter));
	else
		wf_percpu_counter_add(counter, 1);
}

static __always_inline void sum_or_add_peer(struct percpu_counter *counter, bool sum)
{
	if (sum)
		wf_keep(wf_peer_counter_sum(counter));
	else
		percpu_counter_add(counter, 1);
}

WF_OPERATION(rare_sums)
{
	sum_or_add(object, wf_one_in(worker, 1000));
}

WF_OPERATION(rare_sums_peer)
{
	sum_or_add_peer(object, wf_one_in(worker, 1000));
}

WF_OPERATION(often_summed)
{
	sum_or_add(object, wf_one_in(worker, 100));
}

WF_OPERATION(often_summed_peer)
{
	sum_or_add_peer(object, wf_one_in(worker, 100));
}

WF_OPERATION(watched)
{
	sum_or_add(object, !worker->index);
}

WF_OPERATION(watched_peer)
{
	sum_or_add_peer(object, !worker->index);
}

/* What each worker holds of a quota wanders up to HELD_MAX, so the quota is a quarter full. */

#define HELD_MAX	64
#define CHARGE		4

static __always_inline void use_quota(void *counter, struct wf_worker *worker, bool ours)
{
	s64 limit = 2 * HELD_MAX * nr_cpu_ids;

	if (worker->held < wf_draw(worker) % HELD_MAX) {
		if (ours ? wf_percpu_counter_limited_add(counter, limit, CHARGE) :
			   wf_peer_counter_limited_add(counter, limit, CHARGE))
			worker->held += CHARGE;
	} else if (worker->held) {
		worker->held -= CHARGE;
		if (ours)
			wf_percpu_counter_sub(counter, CHARGE);
		else
			percpu_counter_sub(counter, CHARGE);
	}
}

WF_OPERATION(quota)
{
	use_quota(object, worker, true);
}

WF_OPERATION(quota_peer)
{
	use_quota(object, worker, false);
}

const struct wf_variant wf_percpu_counter_variants[] = {
	WF_LOOPS(WF_PERCPU_COUNTER, ours, ours),
	WF_LOOPS(PERCPU_COUNTER, percpu, percpu),
	WF_LOOP(ADD_BATCH, ours, add_batch),
	WF_LOOP(ADD_BATCH_PEER, percpu, peer_add_batch),
	WF_LOOP(WF_PERCPU_LIFE, word, ours_life),
	WF_LOOP(PERCPU_LIFE, word, percpu_life),
	WF_LOOP(COLD, ours, cold_add, .in_form = is_word, .workers_max = 1),
	WF_LOOP(COLD_PEER, word, word_add),
	WF_LOOP(ADD_THEN_SUM, ours, add_then_sum, .in_form = is_word),
	WF_LOOP(ADD_THEN_SUM_PEER, word, word_add_then_read),
	WF_LOOP(BUSY_SUM, busy, ours_read),
	WF_LOOP(HELD_SUM, held, ours_read, .in_form = is_percpu),
	WF_LOOP(HELD_SUM_ALL, held_by_all, ours_read, .in_form = is_percpu),
	WF_LOOP(CHARGE, half_full, charge, .workers_max = CHARGERS_MAX),
	WF_LOOP(CHARGE_PEER, peer_half_full, peer_charge, .workers_max = CHARGERS_MAX),
	WF_LOOP(POLLED, ours, polled),
	WF_LOOP(POLLED_PEER, percpu, peer_polled),
	WF_LOOP(COMPARE, ours, compare),
	WF_LOOP(COMPARE_PEER, percpu, peer_compare),
	WF_LOOP(RARE_SUMS, ours, rare_sums),
	WF_LOOP(RARE_SUMS_PEER, percpu, rare_sums_peer),
	WF_LOOP(OFTEN_SUMMED, ours, often_summed),
	WF_LOOP(OFTEN_SUMMED_PEER, percpu, often_summed_peer),
	WF_LOOP(WATCHED, ours, watched),
	WF_LOOP(WATCHED_PEER, percpu, watched_peer),
	WF_LOOP(QUOTA, ours, quota),
	WF_LOOP(QUOTA_PEER, percpu, quota_peer),
	{}
};
