// SPDX-License-Identifier: GPL-2.0
/* The heaps.  The state is a count, and then the items in order, each as one word. */
#include <string.h>

#include "type.h"

#define KEYS		6
#define CAPACITY_MAX	6

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 8);

	call->op.code = choice < 4 ? WF_OP_PUSH : choice < 7 ? WF_OP_POP : WF_OP_READ;
	if (call->op.code != WF_OP_PUSH)
		return;
	call->data[0] = random_below(&picker->random, KEYS);
	call->data[1] = picker_unique(picker);
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	__u64 *count = &state[0], *items = &state[1], item = call->data[0] << 32 | call->data[1];
	unsigned int i;

	if (call->op.code == WF_OP_PUSH) {
		if (*count == subject->create.size)
			return call->op.status == -ENOSPC;
		for (i = (*count)++; i && items[i - 1] > item; i--)
			items[i] = items[i - 1];
		items[i] = item;
		return !call->op.status;
	}
	if (!*count)
		return call->op.status == -ENOENT;
	if (call->op.status || item != items[0] || (call->data[0] | call->data[1]) >> 32)
		return false;
	if (call->op.code == WF_OP_POP) {
		memmove(items, items + 1, --*count * sizeof(*items));
		items[*count] = 0;
	}
	return true;
}

/* Of an array it copies the count and an item.  Of a tree, the root and one node. */
static unsigned int peek_bound(const struct subject *subject, unsigned int cpus)
{
	if (subject->create.variant == WF_KIND_ARRAY_WAIT_FREE)
		return reading_bound(3, cpus);
	if (subject->create.variant == WF_KIND_ARRAY)
		return COPY_BOUND(3);
	return COPY_BOUND(2) + 3 + 1;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int words = 1 + 2 * subject->create.size;

	if (code == WF_OP_READ)
		return peek_bound(subject, cpus);
	if (subject->create.variant == WF_KIND_ARRAY_WAIT_FREE)
		return combining_bound(words, 3, 2, subject->create.callers, cpus);
	if (subject->create.variant == WF_KIND_ARRAY)
		return ATTEMPT_BOUND(words);
	/* A meld reads, and writes, at most every node and one more. */
	return ATTEMPT_BOUND(2) + blocks_bound(subject->create.size + 1, 3);
}

#define HEAP(name, kind, capacity, limit, ...) {				\
	name, { WF_TYPE_HEAP, kind, capacity, .words = 2, .callers = limit },	\
	.state_words = 1 + CAPACITY_MAX, .pick = pick, .step = step,		\
	.bound = bound, __VA_ARGS__						\
}

/* They are small, so that a lost block soon shows as a heap that is full too early. */
static const struct subject subjects[] = {
	HEAP("heap_array", WF_KIND_ARRAY, CAPACITY_MAX, 0, .lock_free = true),
	HEAP("heap_wait_free", WF_KIND_ARRAY_WAIT_FREE, 4, 0),
	HEAP("heap_two_callers", WF_KIND_ARRAY_WAIT_FREE, 4, 2),
	HEAP("heap_skew", WF_KIND_SKEW, CAPACITY_MAX, 0, .lock_free = true),
	{}
};

static const char *const kinds[] = { "array", "wait_free", "skew" };

static const struct verb verbs[] = {
	{ "push", WF_OP_PUSH, "w", "" },
	{ "pop", WF_OP_POP, "", "w" },
	{ "peek", WF_OP_READ, "", "w" },
	{}
};

const struct model_type heap_model = {
	.example = { WF_TYPE_HEAP, .size = 2 },
	.shape = "vsc",
	.variants = kinds,
	.nr_variants = ARRAY_SIZE(kinds),
	.limited_variant = WF_KIND_ARRAY_WAIT_FREE,
	.verbs = verbs,
	.subjects = subjects,
};
