// SPDX-License-Identifier: GPL-2.0
#include <linux/overflow.h>

#include "peers.h"

void wf_peer_atomic_add(atomic64_t *counter, s64 delta)
{
	atomic64_add(delta, counter);
}

s64 wf_peer_atomic_read(const atomic64_t *counter)
{
	return atomic64_read(counter);
}

long wf_peer_counter_footprint(void)
{
	return wf_peer_footprint(sizeof(struct percpu_counter)) + nr_cpu_ids * sizeof(s32) +
	       WF_OWNER_BYTES;
}

void *wf_peer_counter_create(s64 count)
{
	struct percpu_counter *counter = wf_peer_alloc(sizeof(*counter));

	if (counter && !percpu_counter_init(counter, count, WF_DEVICE_GFP))
		return counter;
	kvfree(counter);
	return NULL;
}

void wf_peer_counter_destroy(void *counter)
{
	percpu_counter_destroy(counter);
	kvfree(counter);
}

bool wf_peer_counter_limited_add(struct percpu_counter *counter, s64 limit, s64 amount)
{
	return wf_peer_limited_add_inline(counter, limit, amount);
}

s64 wf_peer_counter_sum(struct percpu_counter *counter)
{
	return percpu_counter_sum(counter);
}

void wf_peer_counter_life(void)
{
	struct percpu_counter counter;

	if (percpu_counter_init(&counter, 0, WF_DEVICE_GFP))
		return;
	percpu_counter_add(&counter, 1);
	percpu_counter_destroy(&counter);
}

/* An array with a running total.  A component has one writer, so one locked add is enough. */
struct wf_peer_sum {
	atomic64_t total;
	u64 component[] ____cacheline_aligned;
};

static size_t sum_size(void)
{
	struct wf_peer_sum *sum;

	return struct_size(sum, component, wf_workload_ids());
}

long wf_peer_sum_footprint(void)
{
	return wf_peer_footprint(sum_size());
}

void *wf_peer_sum_create(void)
{
	return wf_peer_alloc(sum_size());
}

void wf_peer_sum_write(struct wf_peer_sum *sum, unsigned int i, s64 value)
{
	u64 old = sum->component[i];

	sum->component[i] = value;
	atomic64_add(value - old, &sum->total);
}

s64 wf_peer_sum_read(struct wf_peer_sum *sum)
{
	return atomic64_read(&sum->total);
}

static size_t seqlock_size(unsigned int words)
{
	struct wf_peer_seqlock *seq;

	return struct_size(seq, word, words);
}

long wf_peer_seqlock_footprint(unsigned int words)
{
	return wf_peer_footprint(seqlock_size(words));
}

void *wf_peer_seqlock_create(unsigned int words)
{
	struct wf_peer_seqlock *seq = wf_peer_alloc(seqlock_size(words));

	if (seq)
		seqlock_init(&seq->lock);
	return seq;
}

void wf_peer_seqlock_write(struct wf_peer_seqlock *seq, unsigned int i, u64 value)
{
	write_seqlock(&seq->lock);
	WRITE_ONCE(seq->word[i], value);
	write_sequnlock(&seq->lock);
}

void wf_peer_seqlock_scan(struct wf_peer_seqlock *seq, u64 *values)
{
	wf_peer_seqlock_copy(seq, values, WF_WORKLOAD_WORDS);
}

static unsigned int locked_words(void)
{
	return 2 * max_t(unsigned int, nr_cpu_ids, 2);
}

long wf_peer_words_footprint(void)
{
	return wf_peer_footprint(locked_words() * sizeof(struct wf_locked_word));
}

void *wf_peer_words_create(void)
{
	struct wf_locked_word *word = wf_peer_alloc(locked_words() * sizeof(*word));
	unsigned int i;

	for (i = 0; word && i < locked_words(); i++) {
		raw_spin_lock_init(&word[i].lock);
		seqcount_init(&word[i].seq);
	}
	return word;
}

static __always_inline bool words_cas(struct wf_locked_word *word, const u64 *expected,
				      const u64 *desired, bool readers)
{
	bool equal;

	wf_lock_pair(word);
	equal = word[0].value == expected[0] && word[1].value == expected[1];
	if (equal) {
		if (readers) {
			raw_write_seqcount_begin(&word[0].seq);
			raw_write_seqcount_begin(&word[1].seq);
		}
		WRITE_ONCE(word[0].value, desired[0]);
		WRITE_ONCE(word[1].value, desired[1]);
		if (readers) {
			raw_write_seqcount_end(&word[1].seq);
			raw_write_seqcount_end(&word[0].seq);
		}
	}
	wf_unlock_pair(word);
	return equal;
}

bool wf_peer_words_cas(struct wf_locked_word *word, const u64 *expected, const u64 *desired)
{
	return words_cas(word, expected, desired, false);
}

bool wf_peer_words_cas_seq(struct wf_locked_word *word, const u64 *expected, const u64 *desired)
{
	return words_cas(word, expected, desired, true);
}

void wf_peer_words_read(struct wf_locked_word *word, u64 *values)
{
	unsigned int start[2];

	do {
		start[0] = raw_read_seqcount_begin(&word[0].seq);
		start[1] = raw_read_seqcount_begin(&word[1].seq);
		values[0] = READ_ONCE(word[0].value);
		values[1] = READ_ONCE(word[1].value);
	} while (read_seqcount_retry(&word[1].seq, start[1]) ||
		 read_seqcount_retry(&word[0].seq, start[0]));
}
