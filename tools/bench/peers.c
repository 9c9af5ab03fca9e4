// SPDX-License-Identifier: GPL-2.0
/* The kernel's primitives, each behind one call. */
#include <linux/percpu_counter.h>
#include <linux/seqlock.h>

void peer_atomic_add(atomic64_t *counter, s64 delta)
{
	atomic64_add(delta, counter);
}

/* As _raw_spin_lock() and _raw_spin_unlock(). */
void peer_spin_lock(struct qspinlock *lock)
{
	preempt_disable();
	queued_spin_lock(lock);
}

void peer_spin_unlock(struct qspinlock *lock)
{
	queued_spin_unlock(lock);
	preempt_enable();
}

void *peer_counter_create(void)
{
	struct percpu_counter *counter = kvzalloc(sizeof(*counter), GFP_KERNEL);

	/* What the kernel sets as the CPUs come up. */
	percpu_counter_batch = 2 * nr_cpu_ids;
	return counter && !percpu_counter_init(counter, 0, GFP_KERNEL) ? counter : NULL;
}

void peer_counter_destroy(void *counter)
{
	percpu_counter_destroy(counter);
	kvfree(counter);
}

void peer_counter_add(struct percpu_counter *counter, s64 delta)
{
	percpu_counter_add(counter, delta);
}

s64 peer_counter_sum(struct percpu_counter *counter)
{
	return percpu_counter_sum(counter);
}

struct peer_seqlock {
	seqlock_t lock;
	u64 word[BENCH_WORDS];
};

void peer_seqlock_write(struct peer_seqlock *seq, unsigned int i, u64 value)
{
	write_seqlock(&seq->lock);
	seq->word[i] = value;
	write_sequnlock(&seq->lock);
}

void peer_seqlock_scan(struct peer_seqlock *seq, u64 *values)
{
	unsigned int start;

	do {
		start = read_seqbegin(&seq->lock);
		memcpy(values, seq->word, sizeof(seq->word));
	} while (read_seqretry(&seq->lock, start));
}
