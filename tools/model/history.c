// SPDX-License-Identifier: GPL-2.0
/*
 * Is a history linearizable?
 *
 * The search of Wing and Gong, "Testing and Verifying Concurrent Objects", with
 * the memory that Lowe added in "Testing for Linearizability": try each call
 * that may come next, and never visit the same calls and state twice.
 */
#include <string.h>

#include "history.h"

/* The search gives up after visiting this many places. */
#define VISITS_MAX	4000000

/* Hashes of the places visited.  A collision could raise a false alarm, but not hide a fault. */
struct visited {
	__u64 *hash;
	size_t size, count;
};

static bool add_hash(struct visited *visited, __u64 hash)
{
	size_t i = hash % visited->size;

	for (; visited->hash[i]; i = (i + 1) % visited->size)
		if (visited->hash[i] == hash)
			return false;
	visited->hash[i] = hash;
	visited->count++;
	return true;
}

static bool first_visit(struct visited *visited, __u64 hash)
{
	if (2 * visited->count >= visited->size) {
		struct visited old = *visited;

		visited->size = 4 * old.size + 61;
		visited->hash = allocate(visited->size, sizeof(*visited->hash));
		visited->count = 0;
		while (old.size--)
			if (old.hash[old.size])
				add_hash(visited, old.hash[old.size]);
		free(old.hash);
	}
	return add_hash(visited, hash ?: 1);
}

static __u64 hash_place(const struct history *history, const unsigned int *done, const __u64 *state)
{
	__u64 hash = 0;
	unsigned int i;

	for (i = 0; i < history->threads; i++)
		hash = mix(hash + done[i] + 1);
	for (i = 0; i < subject_words(history->subject); i++)
		hash = mix(hash + state[i] + 1);
	return hash;
}

static bool reached(const unsigned int *done, const unsigned int *goal, unsigned int threads)
{
	while (threads--)
		if (done[threads] < goal[threads])
			return false;
	return true;
}

static void set_the_scene(const struct subject *subject, __u64 *state)
{
	unsigned int i;

	for (i = 0; i < subject_words(subject); i++)
		state[i] = subject->create.initial;
	for (i = 0; i < subject->residents; i++) {
		struct call call = {};

		subject->reside(subject, i, &call);
		subject->step(subject, state, &call, 1);
	}
}

/* Have each call follow those that ended before it started. */
void history_order_by_stamps(struct history *history)
{
	unsigned int t, u, i;

	for (t = 0; t < history->threads; t++) {
		for (u = 0; u < history->threads; u++) {
			unsigned int ended = 0;

			for (i = 0; i < history->count[t]; i++) {
				struct call *call = &history->calls[t][i];

				while (ended < history->count[u] &&
				       history->calls[u][ended].op.end < call->op.start)
					ended++;
				call->after[u] = ended;
			}
		}
	}
}

/* The first @needed calls of each thread must take effect, and the rest may.  NULL means all. */
enum verdict history_check(const struct history *history, const unsigned int *needed)
{
	const struct subject *subject = history->subject;
	unsigned int done[MODEL_THREADS] = {}, words = subject_words(subject);
	unsigned int threads = history->threads, total = history_calls(history);
	unsigned int depth = 0, t, *chosen;
	enum verdict verdict = LINEARIZABLE;
	struct visited visited = {};
	__u64 *states;

	if (subject->fault)
		return subject->fault(history) ? NOT_LINEARIZABLE : LINEARIZABLE;
	chosen = allocate(total, sizeof(*chosen));
	states = allocate(total + 1, words * sizeof(*states));
	set_the_scene(subject, states);

	for (t = 0; !reached(done, needed ?: history->count, threads); t++) {
		__u64 *state = &states[(depth + 1) * words];
		const struct call *call;

		if (visited.count > VISITS_MAX || (t == threads && !depth)) {
			verdict = visited.count > VISITS_MAX ? UNDECIDED : NOT_LINEARIZABLE;
			break;
		}
		if (t == threads) {
			t = chosen[--depth];
			done[t]--;
			continue;
		}
		call = &history->calls[t][done[t]];
		if (done[t] == history->count[t] || !reached(done, call->after, threads))
			continue;
		memcpy(state, state - words, words * sizeof(*state));
		if (!subject->step(subject, state, call, threads))
			continue;
		done[t]++;
		if (first_visit(&visited, hash_place(history, done, state))) {
			chosen[depth++] = t;
			t = -1;
		} else {
			done[t]--;
		}
	}
	free(visited.hash);
	free(states);
	free(chosen);
	return verdict;
}
