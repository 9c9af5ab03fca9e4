// SPDX-License-Identifier: GPL-2.0
/*
 * First-come-first-served and priority locks, in O(min(k, log N)) remote references.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 9.  In its
 * doorway a CPU takes a token from a counter and puts it in a priority queue.
 * Whoever arrives or leaves then tries to seize the lock for the best waiter.
 *
 * The figure's csbusy must be stored to conditionally.  With a compare-and-swap
 * on a boolean, a slow CPU could seize the lock for a waiter who has since come
 * and gone.  So it is a count of the times that the lock was taken and released.
 *
 * A priority goes in the top 8 bits of the key.  That leaves 56 for the token,
 * which at ten million passages a second last for two centuries.
 *
 * The counter and the queue belong to the lock, where a CPU makes one call at a
 * time.  So it is always that CPU's first participant, and takes no depth.
 */
#include <linux/cache.h>
#include <linux/err.h>

#include "../farray/explicit.h"
#include "algorithm.h"

#define TOKEN_BITS	56

struct priority {
	struct wf_counter *tokens;
	struct wf_pq *waiters;

	atomic64_t busy ____cacheline_aligned;	/* odd while the lock is held */
};

void wf_priority_layout(struct wf_lock *lock, struct wf_arena *arena)
{
	lock->state = wf_carve(arena, 1, sizeof(struct priority));
}

long wf_priority_footprint(void)
{
	return wf_counter_footprint() + wf_pq_footprint(nr_cpu_ids);
}

/* After a failure, too, wf_priority_free() must be called. */
int wf_priority_alloc(const struct wf_lock *lock, gfp_t gfp)
{
	struct priority *state = lock->state;
	struct wf_counter *tokens = wf_counter_create(gfp);
	struct wf_pq *waiters;

	if (IS_ERR(tokens))
		return PTR_ERR(tokens);
	state->tokens = tokens;
	waiters = wf_pq_create(nr_cpu_ids, gfp);
	if (IS_ERR(waiters))
		return PTR_ERR(waiters);
	wf_pq_forbid_pauses(waiters);
	state->waiters = waiters;
	return 0;
}

void wf_priority_free(const struct wf_lock *lock)
{
	struct priority *state = lock->state;

	wf_counter_destroy(state->tokens);
	wf_pq_destroy(state->waiters);
}

static unsigned int participant(unsigned int cpu)
{
	return cpu * WF_NESTING_MAX;
}

/* Lines 10 and 11.  Returns the best waiter, -ENOENT if there is none, or -EBUSY. */
static int link_if_free(struct priority *state, s64 *link, unsigned int cpu)
{
	/* Pairs with the store in wf_priority_release(): the last holder has left the queue. */
	*link = atomic64_read_acquire(&state->busy);
	return *link & 1 ? -EBUSY : wf_pq_findmin_as(state->waiters, participant(cpu));
}

/* Line 13. */
static bool seize(struct priority *state, s64 link)
{
	return atomic64_try_cmpxchg_relaxed(&state->busy, &link, link + 1);
}

static void promote(const struct wf_lock *lock, unsigned int cpu)
{
	struct priority *state = lock->state;
	s64 link;
	int best;

	/* Pairs with itself: a waiter sees the lock free, or its holder sees the waiter. */
	smp_mb();
	best = link_if_free(state, &link, cpu);
	if (best < 0 || !seize(state, link))
		return;
	/* Pairs with the wait in wf_priority_acquire(). */
	smp_store_release(&wf_lock_cpu(lock, best)->spin, true);
}

/* Lines 1 to 7. */
void wf_priority_acquire(const struct wf_lock *lock, unsigned int cpu, u8 priority)
{
	struct wf_lock_cpu *mine = wf_lock_cpu(lock, cpu);
	struct priority *state = lock->state;
	u64 key;

	WRITE_ONCE(mine->spin, false);
	wf_counter_add_as(state->tokens, participant(cpu), 1);
	key = wf_counter_read(state->tokens);
	if (lock->kind == WF_SPINLOCK_PRIORITY)
		key = (u64)(U8_MAX - priority) << TOKEN_BITS | (key & (BIT_ULL(TOKEN_BITS) - 1));
	wf_pq_insert_as(state->waiters, participant(cpu), cpu, key);

	promote(lock, cpu);
	smp_cond_load_relaxed(&mine->spin, VAL);
	/* Its barrier makes that an acquire, and pairs with the store in promote(). */
	wf_pq_delete_as(state->waiters, participant(cpu), cpu);
}

/* With nobody waiting, a CPU may seize the lock for itself. */
bool wf_priority_try(const struct wf_lock *lock, unsigned int cpu)
{
	s64 link;

	return link_if_free(lock->state, &link, cpu) == -ENOENT && seize(lock->state, link);
}

/* Lines 8 and 9. */
void wf_priority_release(const struct wf_lock *lock, unsigned int cpu)
{
	struct priority *state = lock->state;

	/* Pairs with the load in link_if_free(). */
	atomic64_set_release(&state->busy, atomic64_read(&state->busy) + 1);
	promote(lock, cpu);
}
