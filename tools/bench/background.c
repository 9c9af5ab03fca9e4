// SPDX-License-Identifier: GPL-2.0
/*
 * The module's worker.  Thread 0 makes its passes between chunks of operations, so their
 * time counts as ours.  A grace period is over when the other has also been between chunks.
 */
#include "../../src/core/worker.h"
#include "bench.h"

static const struct wf_chore *chore;
static bool woken, in_pass;
static unsigned long due = ULONG_MAX;
static unsigned long turns[BENCH_THREADS], awaited[BENCH_THREADS];

int wf_worker_start(const struct wf_chore *what)
{
	chore = what;
	return 0;
}

void wf_worker_stop(void)
{
	chore = NULL;
}

void wf_worker_wake(void)
{
	smp_store_mb(woken, true); /* Pairs with begin_pass(). */
}

static bool begin_pass(void)
{
	unsigned int i;

	if (!READ_ONCE(woken) && due > READ_ONCE(jiffies))
		return false;
	smp_store_mb(woken, false); /* Pairs with wf_worker_wake(). */
	chore->begin();
	smp_mb(); /* Pairs with the store of a turn. */
	for (i = 0; i < BENCH_THREADS; i++)
		awaited[i] = READ_ONCE(turns[i]);
	return true;
}

void background_turn(unsigned int thread, unsigned int threads)
{
	long delay;

	/* Pairs with begin_pass(), and with the load below. */
	smp_store_mb(turns[thread], turns[thread] + 1);
	if (thread)
		return;
	WRITE_ONCE(jiffies, ktime_get_ns() / (1000000000 / HZ));
	in_pass = in_pass || begin_pass();
	/* Pairs with the store above. */
	while (--threads && smp_load_acquire(&turns[threads]) != awaited[threads])
		;
	if (!in_pass || threads)
		return;
	in_pass = false;
	delay = chore->end();
	due = delay == WF_UNTIL_WOKEN ? ULONG_MAX : jiffies + delay;
}
