// SPDX-License-Identifier: GPL-2.0
#include "type.h"

/* On up to 16 CPUs.  Most amounts fit a window, and some have to move it. */
#define BATCH		32
#define AMOUNT_MAX	48
#define LIMIT		400
/* A cell takes this much at once, and no more. */
#define HUGE		0xffffffffLL

static __s64 amount(struct picker *picker)
{
	return 1 + random_below(&picker->random, random_below(&picker->random, 3) ? 8 : AMOUNT_MAX);
}

static __s64 either_sign(struct picker *picker, __s64 size)
{
	return random_below(&picker->random, 2) ? size : -size;
}

static void pick_add(struct picker *picker, struct call *call, __s64 size)
{
	call->op.code = WF_OP_ADD;
	call->op.value = either_sign(picker, size);
}

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 48);

	if (choice < 16)
		call->op.code = WF_OP_READ;
	else
		pick_add(picker, call, choice < 46 ? amount(picker) : HUGE + choice % 2);
}

/* Amounts are so large that any one of them decides a compare that does not sum. */
static void pick_compare(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 8);

	if (choice < 3) {
		pick_add(picker, call, choice ? 1000 : amount(picker));
	} else if (choice < 6) {
		call->op.code = WF_OP_COMPARE;
		call->op.value = either_sign(picker, 500 * random_below(&picker->random, 4));
	} else {
		call->op.code = WF_OP_READ;
	}
}

/*
 * Most threads begin with their part of a race that is otherwise seldom drawn.  A sum has the
 * third thread's add without the second's, while the second compares after its own.
 */
static void pick_race(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int parts = picker->thread == 1 ? 2 : 1;

	if (picker->drawn >= parts || !random_below(&picker->random, 4)) {
		pick_compare(subject, picker, call);
	} else if (picker->thread == 1) {
		call->op.code = picker->drawn ? WF_OP_COMPARE : WF_OP_ADD;
		call->op.value = picker->drawn ? -500 : -1000;
	} else if (picker->thread == 2) {
		call->op.code = WF_OP_ADD;
		call->op.value = 1000;
	} else {
		call->op.code = WF_OP_READ;
	}
}

/*
 * A compare with 500 leaves a promise that an add of 1000 breaks, and that tells nothing of 900.
 * Threads begin with a race in which a sum has the large add without a small one.  The
 * second sum may find a slot that the large add has missed.
 */
static void pick_promise(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 16);

	if (!picker->drawn && choice % 4) {
		call->op.code = picker->thread ? WF_OP_ADD : WF_OP_READ;
		call->op.value = picker->thread == 1 ? 1 : picker->thread ? 1000 : 0;
	} else if (picker->drawn == 1 && !picker->thread) {
		call->op.code = WF_OP_READ;
	} else if (choice < 4 && picker->drawn != 1) {
		pick_add(picker, call, 1000);
	} else {
		call->op.code = WF_OP_COMPARE;
		call->op.value = choice < 10 ? 500 : choice < 14 ? 900 : -500;
	}
}

static void pick_estimate(const struct subject *subject, struct picker *picker, struct call *call)
{
	if (random_below(&picker->random, 3)) {
		call->op.code = WF_OP_ADD;
		call->op.value = amount(picker);
	} else {
		call->op.code = WF_OP_ESTIMATE;
	}
}

/* Thread 0 makes all the changes. */
static void pick_set(const struct subject *subject, struct picker *picker, struct call *call)
{
	pick_compare(subject, picker, call);
	if (call->op.code == WF_OP_ADD && picker->thread)
		*call = (struct call){ .op.code = WF_OP_READ };
	else if (call->op.code == WF_OP_ADD && !random_below(&picker->random, 3))
		call->op.code = WF_OP_WRITE;
}

/* Limited adds have the sign of the first value, and plain ones the other.  Many fill it. */
static void pick_limited(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 16);
	__s64 sign = (__s64)subject->create.initial < 0 ? -1 : 1;

	if (choice < 2) {
		call->op.code = WF_OP_READ;
	} else if (choice < 6) {
		call->op.code = WF_OP_ADD;
		call->op.value = -sign * amount(picker) * (choice == 2 ? 3 : 1);
	} else {
		call->op.code = WF_OP_LIMITED_ADD;
		call->op.expected = sign * LIMIT;
		call->op.value = choice == 6 ? HUGE : choice < 10 ? AMOUNT_MAX : amount(picker);
		call->op.value *= sign;
	}
}

static bool limited_step(__s64 *count, const struct wf_ioc_op *op)
{
	__s64 sign = (__s64)op->value < 0 ? -1 : 1;
	__s64 room = sign * (__s64)(op->expected - *count - op->value);

	if (op->status)
		return op->status == -EDQUOT && room < 0;
	*count += op->value;
	return room >= 0;
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	__s64 *count = (__s64 *)state, value = op->value, result = op->result;

	if (op->code == WF_OP_LIMITED_ADD)
		return limited_step(count, op);
	if (op->status)
		return false;
	if (op->code == WF_OP_READ)
		return result == *count;
	if (op->code == WF_OP_COMPARE)
		return result == (*count > value) - (*count < value);
	if (op->code == WF_OP_ESTIMATE)
		return llabs(result - *count) < threads * BATCH + (threads - 1) * AMOUNT_MAX;
	*count = op->code == WF_OP_WRITE ? value : *count + value;
	return true;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int adders = cpus < MODEL_THREADS ? cpus : MODEL_THREADS;

	switch (code) {
	case WF_OP_ADD:
		return PERCPU_ADD_BOUND;
	case WF_OP_LIMITED_ADD:
		return PERCPU_ATTEMPT_BOUND(adders, cpus);
	case WF_OP_WRITE:
		return PERCPU_SET_BOUND(adders);
	case WF_OP_COMPARE:
		return PERCPU_COMPARE_BOUND(adders);
	case WF_OP_ESTIMATE:
		return PERCPU_WALKING_READ_BOUND(adders);
	default:
		return PERCPU_SUM_BOUND(adders);
	}
}

#define SUBJECT(name, picker, first) {						\
	"percpu_counter" name, { WF_TYPE_PERCPU_COUNTER, .initial = first },	\
	.state_words = 1, .any_depth = true, .retries = WF_OP_LIMITED_ADD,		\
	.pick = picker, .step = step, .bound = bound				\
}

static const struct subject subjects[] = {
	SUBJECT("", pick, 0),
	SUBJECT("_compare", pick_race, 0),
	SUBJECT("_promise", pick_promise, 0),
	SUBJECT("_read", pick_estimate, 0),
	SUBJECT("_set", pick_set, 0),
	SUBJECT("_limit", pick_limited, LIMIT - AMOUNT_MAX),
	SUBJECT("_floor", pick_limited, AMOUNT_MAX - LIMIT),
	{}
};

static const struct verb verbs[] = {
	{ "sum", WF_OP_READ, "", "r" },
	{ "read", WF_OP_ESTIMATE, "", "r" },
	{ "compare", WF_OP_COMPARE, "v", "r" },
	{ "add", WF_OP_ADD, "d", "" },
	{ "limited_add", WF_OP_LIMITED_ADD, "ld", "" },
	{ "set", WF_OP_WRITE, "v", "" },
	{}
};

const struct model_type percpu_counter_model = {
	.example = { WF_TYPE_PERCPU_COUNTER },
	.shape = "i",
	.is_signed = true,
	.verbs = verbs,
	.subjects = subjects,
};
