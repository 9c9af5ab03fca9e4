/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's own primitives, for the workloads.  Like our calls, each is out of line. */
#ifndef _WF_PEERS_H
#define _WF_PEERS_H

#include <linux/atomic.h>
#include <linux/percpu_counter.h>
#include <linux/seqlock.h>
#include <linux/spinlock.h>

#include "worker.h"

struct wf_locked_word {
	raw_spinlock_t lock;
	seqcount_t seq;
	u64 value;
} ____cacheline_aligned;

static __always_inline void wf_lock_pair(struct wf_locked_word *word)
{
	raw_spin_lock(&word[0].lock);
	raw_spin_lock_nested(&word[1].lock, SINGLE_DEPTH_NESTING);
}

static __always_inline void wf_unlock_pair(struct wf_locked_word *word)
{
	raw_spin_unlock(&word[1].lock);
	raw_spin_unlock(&word[0].lock);
}

/* A straight line, as the user of a seqlock knows @words at compile time. */
static __always_inline void wf_peer_copy(u64 *to, const u64 *from, unsigned int words)
{
	unsigned int i;

#pragma GCC unroll 32
	for (i = 0; i < words; i++)
		to[i] = READ_ONCE(from[i]);
}

struct wf_peer_seqlock {
	seqlock_t lock;
	u64 word[];
};

static __always_inline void wf_peer_seqlock_copy(struct wf_peer_seqlock *seq, u64 *values,
						 unsigned int words)
{
	unsigned int start;

	do {
		start = read_seqbegin(&seq->lock);
		wf_peer_copy(values, seq->word, words);
	} while (read_seqretry(&seq->lock, start));
}

static __always_inline bool wf_peer_limited_add_inline(struct percpu_counter *counter, s64 limit,
						       s64 amount)
{
#ifdef __KERNEL__
	/* The kernel does not export its limited add.  Two of these at once can pass the limit. */
	if (percpu_counter_compare(counter, limit - amount) > 0)
		return false;
	percpu_counter_add(counter, amount);
	return true;
#else
	return percpu_counter_limited_add(counter, limit, amount);
#endif
}

struct wf_peer_sum;

void wf_peer_atomic_add(atomic64_t *counter, s64 delta);
s64 wf_peer_atomic_read(const atomic64_t *counter);

long wf_peer_counter_footprint(void);
void *wf_peer_counter_create(s64 count);
void wf_peer_counter_destroy(void *counter);
bool wf_peer_counter_limited_add(struct percpu_counter *counter, s64 limit, s64 amount);
s64 wf_peer_counter_sum(struct percpu_counter *counter);
void wf_peer_counter_life(void);

long wf_peer_sum_footprint(void);
void *wf_peer_sum_create(void);
void wf_peer_sum_write(struct wf_peer_sum *sum, unsigned int i, s64 value);
s64 wf_peer_sum_read(struct wf_peer_sum *sum);

/* The scan is of WF_WORKLOAD_WORDS. */
long wf_peer_seqlock_footprint(unsigned int words);
void *wf_peer_seqlock_create(unsigned int words);
void wf_peer_seqlock_write(struct wf_peer_seqlock *seq, unsigned int i, u64 value);
void wf_peer_seqlock_scan(struct wf_peer_seqlock *seq, u64 *values);

/* Two words for each CPU, and at least four.  The calls take the first of a pair. */
long wf_peer_words_footprint(void);
void *wf_peer_words_create(void);
bool wf_peer_words_cas(struct wf_locked_word *word, const u64 *expected, const u64 *desired);
/* A read takes no lock, and needs the swaps beside it to be of this kind. */
bool wf_peer_words_cas_seq(struct wf_locked_word *word, const u64 *expected, const u64 *desired);
void wf_peer_words_read(struct wf_locked_word *word, u64 *values);

#endif /* _WF_PEERS_H */
