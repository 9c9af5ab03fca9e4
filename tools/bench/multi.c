// SPDX-License-Identifier: GPL-2.0
/* Threads that add to the same two words, beside a spin lock for each word, taken in order. */
#include <waitfree/multi.h>

#include "../../src/device/peers.h"
#include "bench.h"

WF_OBJECT(multi, multi, 2, GFP_KERNEL)

static int add_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]++;
	values[1]++;
	return 0;
}

WF_OPERATION(multi_add2)
{
	static const unsigned int both[] = { 0, 1 };

	wf_multi_apply(object, 2, both, add_one, NULL, 0, NULL);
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
	{ "multi_add2", 2, 0, "word_locks", SIDE(multi, multi_add2),
	  LOOP(wf_peer_words_create, wf_peer_destroy, locked_add2) },
	{}
};
