// SPDX-License-Identifier: GPL-2.0
/*
 * From a wait on a shared word to a wait on a word of the CPU's own.
 *
 * After Anderson and Kim, "Local-spin Mutual Exclusion Using Fetch-and-phi
 * Primitives", section 3, lines a to m.  Under a two-sided lock, the waiter
 * tests the word and leaves its name, and the setter sets it and takes the name.
 *
 * A CPU has one spin word for all of its waits, and a wake-up can come so late
 * that it ends the wrong one.  So unlike the paper a waiter that is woken tests
 * again.
 *
 * The two-sided lock has the same trouble.  In Yang and Anderson's (pair.h) a
 * CPU has a spin word for each lock, which here would take N^2 of them, and a
 * late store to a shared one would let two CPUs in.  So this one keeps their
 * entry protocol, which is Peterson's, and wakes a rival only to test again.
 *
 * A late wake-up thus costs its target O(1) remote references.  It takes a CPU
 * that stalls just before that store, and a passage sends O(1) of them.
 */
#include <linux/irqflags.h>

#include "local.h"

enum { WAITING_SIDE, SETTING_SIDE };

/* The caller has a full barrier between its change and this. */
static void wake_rival(const struct wf_lock *lock, struct wf_local_pair *pair, unsigned int side)
{
	unsigned int rival = READ_ONCE(pair->competing[!side]);

	if (rival != WF_NO_CPU)
		WRITE_ONCE(wf_lock_cpu(lock, rival - 1)->spin, true);
}

static bool must_wait(struct wf_local_pair *pair, unsigned int side)
{
	/* Pairs with the store in wf_local_pair_release(): see the rival's critical section. */
	if (smp_load_acquire(&pair->competing[!side]) == WF_NO_CPU)
		return false;
	/* Pairs with the rival's first barrier: see its previous critical section. */
	return smp_load_acquire(&pair->last) == side;
}

void wf_local_pair_acquire(const struct wf_lock *lock, struct wf_local_pair *pair,
			   unsigned int side, unsigned int cpu)
{
	unsigned int *spin = &wf_lock_cpu(lock, cpu)->spin;

	/* Each barrier pairs with the rival's: both sides see these stores in one order. */
	smp_store_mb(pair->competing[side], cpu + 1);
	smp_store_mb(pair->last, side);		/* as above */
	wake_rival(lock, pair, side);

	while (must_wait(pair, side)) {
		smp_cond_load_relaxed(spin, VAL);
		/* Pairs with the barrier before wake_rival(): see why we were woken. */
		smp_store_mb(*spin, false);
	}
}

/* Never waits, and is a full barrier. */
void wf_local_pair_release(const struct wf_lock *lock, struct wf_local_pair *pair,
			   unsigned int side)
{
	/* Pairs with the first load in must_wait(). */
	smp_store_release(&pair->competing[side], WF_NO_CPU);
	/* Pairs with the rival's barriers: it sees us gone, or we see it waiting. */
	smp_mb();
	wake_rival(lock, pair, side);
}

/* Lines a to h.  Returns the value, which is not 0, and sees all that came before its set. */
unsigned int wf_watched_await(const struct wf_lock *lock, struct wf_watched *word, unsigned int cpu)
{
	unsigned int *spin = &wf_lock_cpu(lock, cpu)->spin, value;
	unsigned long flags;

	for (;;) {
		/* The setter may be an unlock, which must not wait for our interrupts. */
		local_irq_save(flags);
		wf_local_pair_acquire(lock, &word->pair, WAITING_SIDE, cpu);
		value = READ_ONCE(word->value);
		WRITE_ONCE(word->waiter, value ? WF_NO_CPU : cpu + 1);
		WRITE_ONCE(*spin, false);
		wf_local_pair_release(lock, &word->pair, WAITING_SIDE);
		local_irq_restore(flags);

		if (value)
			return value;
		smp_cond_load_relaxed(spin, VAL);
	}
}

/* Lines i to m.  It is a full barrier, and waits only for the lines above. */
void wf_watched_set(const struct wf_lock *lock, struct wf_watched *word, unsigned int value,
		    unsigned int cpu)
{
	unsigned long flags;
	unsigned int waiter;

	/* The waiter, whose interrupts are off, must not wait for ours. */
	local_irq_save(flags);
	wf_local_pair_acquire(lock, &word->pair, SETTING_SIDE, cpu);
	WRITE_ONCE(word->value, value);
	waiter = READ_ONCE(word->waiter);
	wf_local_pair_release(lock, &word->pair, SETTING_SIDE);
	if (waiter != WF_NO_CPU)
		WRITE_ONCE(wf_lock_cpu(lock, waiter - 1)->spin, true);
	local_irq_restore(flags);
}
