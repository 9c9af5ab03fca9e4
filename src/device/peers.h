/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's own primitives, for the workloads.  Like our calls, each is out of line. */
#ifndef _WF_PEERS_H
#define _WF_PEERS_H

#include <linux/atomic.h>
#include <linux/spinlock.h>

#include "workload.h"

struct wf_locked_word {
	raw_spinlock_t lock;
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

struct percpu_counter;
struct wf_peer_heap;
struct wf_peer_seqlock;
struct wf_peer_sum;

void wf_peer_atomic_add(atomic64_t *counter, s64 delta);
s64 wf_peer_atomic_read(const atomic64_t *counter);

void *wf_peer_counter_create(void);
void wf_peer_counter_destroy(void *counter);
void wf_peer_counter_add(struct percpu_counter *counter, s64 delta);
s64 wf_peer_counter_sum(struct percpu_counter *counter);

void *wf_peer_sum_create(void);
void wf_peer_sum_write(struct wf_peer_sum *sum, unsigned int i, s64 value);
s64 wf_peer_sum_read(struct wf_peer_sum *sum);

void *wf_peer_seqlock_create(void);
void wf_peer_seqlock_write(struct wf_peer_seqlock *seq, unsigned int i, u64 value);
void wf_peer_seqlock_scan(struct wf_peer_seqlock *seq, u64 *values);

/* Two words for each CPU.  The calls take the first of a pair. */
void *wf_peer_words_create(void);
bool wf_peer_words_cas(struct wf_locked_word *word, const u64 *expected, const u64 *desired);
void wf_peer_words_read(struct wf_locked_word *word, u64 *values);

/* peer_heap.c */
void *wf_peer_heap_create(void);
void wf_peer_heap_update(struct wf_peer_heap *heap, unsigned int id, u64 key);
int wf_peer_heap_findmin(struct wf_peer_heap *heap, u64 *key);

#endif /* _WF_PEERS_H */
