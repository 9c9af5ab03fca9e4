// SPDX-License-Identifier: GPL-2.0
/* Operations on several words.  The state is the words. */
#include "multi_bounds.h"
#include "type.h"

#define HOLDERS	2

/*
 * A rival that makes whole calls leaves no marks, and its first change finishes ours.  So
 * each retry finds no neighbour, and there is one attempt on two words, as a root, of seven
 * phases.
 */
#define DUEL_RETRY	(2 * (MULTI_RETRY_WORD(2) + 1) + 4)
#define DUEL_STEPS	(MULTI_OUTSIDE(2, 2) + MULTI_CHECKED_RETRIES * DUEL_RETRY + \
			 7 * MULTI_ROUND(2 * MULTI_PER_WORD(2)))

/* Words side by side on a ring, so that conflicts make chains and cycles. */
static void pick_pair(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int first = picker->thread + !random_below(&picker->random, 4);
	unsigned int flip = random_below(&picker->random, 2);

	call->op.value = 2;
	call->data[flip] = first % subject->create.size;
	call->data[!flip] = (first + 1) % subject->create.size;
}

static void pick_any(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int i, words = subject->create.size, taken = 0;

	call->op.value = 1 + random_below(&picker->random, words);
	for (i = 0; i < call->op.value; i++) {
		do
			call->data[i] = random_below(&picker->random, words);
		while (taken >> call->data[i] & 1);
		taken |= 1 << call->data[i];
	}
}

/* A compare-and-swap expects zeroes, which adds would soon put out of reach. */
static void pick_code(struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_READ, WF_OP_READ, WF_OP_FETCH_ADD, WF_OP_FETCH_ADD, WF_OP_FETCH_ADD,
		WF_OP_CAS, WF_OP_ACQUIRE, WF_OP_RELEASE,
	};
	struct wf_ioc_multi *words = (void *)call->data;
	unsigned int i;

	call->op.code = codes[random_below(&picker->random, ARRAY_SIZE(codes))];
	if (call->op.code == WF_OP_ACQUIRE || call->op.code == WF_OP_RELEASE)
		call->op.expected = 1 + picker->thread % HOLDERS;
	else if (call->op.code != WF_OP_READ)
		for (i = 0; i < call->op.value; i++)
			words->value[i] = picker_unique(picker) << 8 * i;
}

static void pick_ring(const struct subject *subject, struct picker *picker, struct call *call)
{
	pick_pair(subject, picker, call);
	pick_code(picker, call);
}

static void pick_sets(const struct subject *subject, struct picker *picker, struct call *call)
{
	pick_any(subject, picker, call);
	pick_code(picker, call);
}

static void pick_resources(const struct subject *subject, struct picker *picker, struct call *call)
{
	/* Give back what the last call tried for. */
	__u64 random = picker->drawn % 2 ? picker->memo : picker->random;
	struct picker again = { random };

	picker->memo = random;
	pick_any(subject, &again, call);
	picker->random = again.random;
	call->op.code = picker->drawn % 2 ? WF_OP_RELEASE : WF_OP_ACQUIRE;
	call->op.expected = 1 + picker->thread;
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_multi *words = (const void *)call->data;
	__u32 code = call->op.code;
	bool as_expected = true;
	unsigned int i;

	if (call->op.status == -EBUSY)
		return subject->create.callers && threads > subject->create.callers;
	for (i = 0; i < call->op.value; i++)
		as_expected &= state[words->index[i]] ==
			       (code == WF_OP_RELEASE ? call->op.expected : words->old[i]);
	if (!as_expected)
		return call->op.status == -EAGAIN && code != WF_OP_READ && code != WF_OP_FETCH_ADD;

	for (i = 0; i < call->op.value; i++) {
		__u64 *word = &state[words->index[i]];

		if (code == WF_OP_READ || code == WF_OP_FETCH_ADD)
			*word += words->value[i];
		else
			*word = code == WF_OP_ACQUIRE ? call->op.expected : words->value[i];
	}
	return !call->op.status;
}

/* An operation is the start of its call. */
static bool share_a_word(const struct wf_ioc_op *a, const struct wf_ioc_op *b)
{
	unsigned int i, j;

	for (i = 0; i < a->value; i++)
		for (j = 0; j < b->value; j++)
			if (((const struct call *)a)->data[i] == ((const struct call *)b)->data[j])
				return true;
	return false;
}

/* The manual's is more than this for any two callers, so multi_watch.c checks its factors. */
static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return ~0U;
}

#define MULTI(name, size, limit, picks, ...) {					\
	name, { WF_TYPE_MULTI, 0, size, .words = 3 * WF_IOC_MULTI_MAX, .callers = limit }, \
	.pick = picks, .step = step, .shows = share_a_word, .bound = bound, __VA_ARGS__	\
}

static const struct subject subjects[] = {
	MULTI("multi_ring", 5, 0, pick_ring, .most_calls = 200),
	MULTI("multi_triangle", 3, 2, pick_ring, .most_calls = 200, .duel_steps = DUEL_STEPS),
	MULTI("multi_sets", 4, 8, pick_sets, .most_calls = 100),
	MULTI("multi_eight", 8, 8, pick_sets, .most_calls = 100),
	MULTI("multi_resources", 3, 8, pick_resources, .most_calls = 100),
	{}
};

static const struct verb verbs[] = {
	{ "read", WF_OP_READ, "I", "O" },
	{ "cas", WF_OP_CAS, "C", "" },
	{ "fetch_add", WF_OP_FETCH_ADD, "A", "O" },
	{ "take", WF_OP_ACQUIRE, "eI", "" },
	{ "give", WF_OP_RELEASE, "eI", "" },
	{}
};

const struct model_type multi_model = {
	.example = { WF_TYPE_MULTI, .size = 2 },
	.shape = "sc",
	.verbs = verbs,
	.subjects = subjects,
};
