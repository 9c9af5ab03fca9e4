// SPDX-License-Identifier: GPL-2.0
#include <linux/overflow.h>
#include <linux/percpu_counter.h>
#include <linux/seqlock.h>

#include "peers.h"

void wf_peer_atomic_add(atomic64_t *counter, s64 delta)
{
	atomic64_add(delta, counter);
}

s64 wf_peer_atomic_read(const atomic64_t *counter)
{
	return atomic64_read(counter);
}

void *wf_peer_counter_create(void)
{
	struct percpu_counter *counter = wf_peer_alloc(sizeof(*counter));

	if (counter && !percpu_counter_init(counter, 0, WF_DEVICE_GFP))
		return counter;
	kvfree(counter);
	return NULL;
}

void wf_peer_counter_destroy(void *counter)
{
	percpu_counter_destroy(counter);
	kvfree(counter);
}

void wf_peer_counter_add(struct percpu_counter *counter, s64 delta)
{
	percpu_counter_add(counter, delta);
}

s64 wf_peer_counter_sum(struct percpu_counter *counter)
{
	return percpu_counter_sum(counter);
}

/* An array under a lock, with a running total that is read without it. */
struct wf_peer_sum {
	raw_spinlock_t lock;
	atomic64_t total;
	u64 component[];
};

void *wf_peer_sum_create(void)
{
	struct wf_peer_sum *sum = wf_peer_alloc(struct_size(sum, component, wf_workload_ids()));

	if (sum)
		raw_spin_lock_init(&sum->lock);
	return sum;
}

void wf_peer_sum_write(struct wf_peer_sum *sum, unsigned int i, s64 value)
{
	raw_spin_lock(&sum->lock);
	atomic64_set(&sum->total, atomic64_read(&sum->total) + value - sum->component[i]);
	sum->component[i] = value;
	raw_spin_unlock(&sum->lock);
}

s64 wf_peer_sum_read(struct wf_peer_sum *sum)
{
	return atomic64_read(&sum->total);
}

struct wf_peer_seqlock {
	seqlock_t lock;
	u64 word[WF_WORKLOAD_WORDS];
};

void *wf_peer_seqlock_create(void)
{
	struct wf_peer_seqlock *seq = wf_peer_alloc(sizeof(*seq));

	if (seq)
		seqlock_init(&seq->lock);
	return seq;
}

void wf_peer_seqlock_write(struct wf_peer_seqlock *seq, unsigned int i, u64 value)
{
	write_seqlock(&seq->lock);
	seq->word[i] = value;
	write_sequnlock(&seq->lock);
}

void wf_peer_seqlock_scan(struct wf_peer_seqlock *seq, u64 *values)
{
	unsigned int start;

	do {
		start = read_seqbegin(&seq->lock);
		memcpy(values, seq->word, sizeof(seq->word));
	} while (read_seqretry(&seq->lock, start));
}

void *wf_peer_words_create(void)
{
	struct wf_locked_word *word = wf_peer_alloc(2 * nr_cpu_ids * sizeof(*word));
	unsigned int i;

	for (i = 0; word && i < 2 * nr_cpu_ids; i++)
		raw_spin_lock_init(&word[i].lock);
	return word;
}

bool wf_peer_words_cas(struct wf_locked_word *word, const u64 *expected, const u64 *desired)
{
	bool equal;

	wf_lock_pair(word);
	equal = word[0].value == expected[0] && word[1].value == expected[1];
	if (equal) {
		word[0].value = desired[0];
		word[1].value = desired[1];
	}
	wf_unlock_pair(word);
	return equal;
}

void wf_peer_words_read(struct wf_locked_word *word, u64 *values)
{
	wf_lock_pair(word);
	values[0] = word[0].value;
	values[1] = word[1].value;
	wf_unlock_pair(word);
}
