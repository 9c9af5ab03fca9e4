// SPDX-License-Identifier: GPL-2.0
/* A swap of three words, and threads that add to the same two, beside a lock for each word. */
#include <waitfree/multi.h>

#include "../../src/device/bench/peers.h"
#include "bench.h"

WF_OBJECT(multi, multi, 3, GFP_KERNEL)

WF_OPERATION(multi_cas3)
{
	static const unsigned int all[] = { 0, 1, 2 };
	u64 n = worker->count, expected[] = { n, n, n }, desired[] = { n + 1, n + 1, n + 1 };

	WARN_ON_ONCE(wf_multi_cas(object, 3, all, expected, desired));
}

static OUT_OF_LINE bool swap_three(struct wf_locked_word *word, const u64 *expected,
				   const u64 *desired)
{
	bool equal = true;
	unsigned int i;

	wf_lock_pair(word);
	raw_spin_lock(&word[2].lock);
	for (i = 0; i < 3; i++)
		equal &= word[i].value == expected[i];
	for (i = 0; equal && i < 3; i++)
		word[i].value = desired[i];
	raw_spin_unlock(&word[2].lock);
	wf_unlock_pair(word);
	return equal;
}

WF_OPERATION(locked_cas3)
{
	u64 n = worker->count, expected[] = { n, n, n }, desired[] = { n + 1, n + 1, n + 1 };

	WARN_ON_ONCE(!swap_three(object, expected, desired));
}

static int add_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]++;
	values[1]++;
	return 0;
}

WF_OPERATION(multi_add2)
{
	static const unsigned int both[] = { 0, 1 };

	WARN_ON_ONCE(wf_multi_apply(object, 2, both, add_one, NULL, 0, NULL));
}

WF_OPERATION(locked_add2)
{
	struct wf_locked_word *word = object;

	wf_lock_pair(word);
	word[0].value++;
	word[1].value++;
	wf_unlock_pair(word);
}

const struct bench_case multi_cases[] = {
	{ "multi_cas3", 1, 0, "word_locks", SIDE(multi, multi_cas3),
	  LOOP(wf_peer_words_create, wf_peer_destroy, locked_cas3) },
	{ "multi_add2", 2, 0, "word_locks", SIDE(multi, multi_add2),
	  LOOP(wf_peer_words_create, wf_peer_destroy, locked_add2) },
	{}
};
