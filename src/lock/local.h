/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for a condition while spinning only on the CPU's own node.  See local.c. */
#ifndef _WF_LOCAL_H
#define _WF_LOCAL_H

#include "algorithm.h"

/* A lock for two sides, each with one user at a time.  Zeroed memory is a free one. */
struct wf_local_pair {
	unsigned int competing[2];	/* a CPU, or WF_NO_CPU */
	unsigned int last;		/* the side that came later */
};

/* A word that one CPU at a time may set, and one may wait for. */
struct wf_watched {
	unsigned int value;
	unsigned int waiter;
	struct wf_local_pair pair;
};

void wf_local_pair_acquire(const struct wf_lock *lock, struct wf_local_pair *pair,
			   unsigned int side, unsigned int cpu);
void wf_local_pair_release(const struct wf_lock *lock, struct wf_local_pair *pair,
			   unsigned int side);

unsigned int wf_watched_await(const struct wf_lock *lock, struct wf_watched *word,
			      unsigned int cpu);
void wf_watched_set(const struct wf_lock *lock, struct wf_watched *word, unsigned int value,
		    unsigned int cpu);

static inline unsigned int wf_watched_read(const struct wf_watched *word)
{
	return READ_ONCE(word->value);
}

/* The caller must order this before the next set, and the next wait. */
static inline void wf_watched_clear(struct wf_watched *word)
{
	WRITE_ONCE(word->value, 0);
}

#endif /* _WF_LOCAL_H */
