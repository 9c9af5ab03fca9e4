// SPDX-License-Identifier: GPL-2.0
/* A compare-and-swap of two words, beside a spin lock for each word, taken in order. */
#include <waitfree/multi.h>

#include "operation.h"

#define WORDS	2

static void *multi_create(void)
{
	return wf_multi_create(WORDS, GFP_KERNEL);
}

static void multi_destroy(void *object)
{
	wf_multi_destroy(object);
}

static const unsigned int both[] = { 0, 1 };

OPERATION(multi_cas2)
{
	u64 expected[] = { worker->count, worker->count };
	u64 desired[] = { worker->count + 1, worker->count + 1 };

	if (wf_multi_cas(object, 2, both, expected, desired))
		__builtin_trap();
}

static int add_one(u64 *values, unsigned int k, const void *arg)
{
	values[0]++;
	values[1]++;
	return 0;
}

OPERATION(multi_add2)
{
	wf_multi_apply(object, 2, both, add_one, NULL, 0, NULL);
}

struct locked_word {
	u32 lock;
	u64 value;
} ____cacheline_aligned;

static void *locked_create(void)
{
	return kvzalloc(WORDS * sizeof(struct locked_word), GFP_KERNEL);
}

static void locked_destroy(void *object)
{
	kvfree(object);
}

/* With no @expected it always adds. */
static noinline bool locked_add(struct locked_word *words, const u64 *expected)
{
	bool equal;

	peer_spin_lock((void *)&words[0].lock);
	peer_spin_lock((void *)&words[1].lock);
	equal = !expected || (words[0].value == expected[0] && words[1].value == expected[1]);
	words[0].value += equal;
	words[1].value += equal;
	peer_spin_unlock((void *)&words[1].lock);
	peer_spin_unlock((void *)&words[0].lock);
	return equal;
}

OPERATION(locked_cas2)
{
	u64 expected[] = { worker->count, worker->count };

	if (!locked_add(object, expected))
		__builtin_trap();
}

OPERATION(locked_add2)
{
	locked_add(object, NULL);
}

#define SIDE(name, run)	{ name##_create, name##_destroy, run }

const struct bench_case multi_cases[] = {
	{ "multi_cas2", 1, 3.0, "two locks", SIDE(multi, multi_cas2), SIDE(locked, locked_cas2) },
	{ "multi_add2", 2, 0, "two locks", SIDE(multi, multi_add2), SIDE(locked, locked_add2) },
	{}
};
