// SPDX-License-Identifier: GPL-2.0
/*
 * The typed snapshot, whose calls the device does not offer.  Its value is a number with a check,
 * in a struct that has padding and ends inside a word.  A second snapshot of the same size passes
 * its buffers to the first, and no word of it may reach a function or a reader.
 */
#include <waitfree/snapshot.h>

#include "run.h"

struct checked {
	u32 number;
	u8 small;
	u32 check;
};

/* A get of this is not inline, and a function gets it in a buffer and not on the stack. */
struct large {
	struct checked checked;
	u32 rest[WF_SNAPSHOT_INLINE_GET / sizeof(u32) - 2];
};

/* Only the second snapshot has such a number or check. */
#define FOREIGN	0xdeadbeef

struct pair {
	DECLARE_WF_SNAPSHOT(struct checked, first);
	DECLARE_WF_SNAPSHOT(struct checked, second);
	DECLARE_WF_SNAPSHOT(struct large, large);
};

/* The padding differs from one call to the next. */
static void make(struct checked *value, u32 number, u8 padding)
{
	memset(value, padding, sizeof(*value));
	value->number = number;
	value->small = number;
	value->check = 3 * number;
}

static u32 whole(const struct checked *value, const char *fault)
{
	if (value->check != 3 * value->number || value->small != (u8)value->number)
		run_fail(fault);
	return value->number;
}

static void add(struct checked *value, const struct checked *delta, struct checked *old)
{
	u32 before = whole(value, "the function saw a torn value");

	if (old->number)
		run_fail("a result did not start as zeroes");
	make(old, before, 1);
	make(value, before + whole(delta, "the function saw a torn argument"), 2);
}

static void triple(struct checked *value, const struct checked *addend)
{
	make(value, 3 * whole(value, "the function saw a torn value") +
		    whole(addend, "the function saw a torn argument"), 3);
}

static void *create(const struct wf_spec *spec)
{
	struct pair *pair = kvzalloc(sizeof(*pair), GFP_KERNEL);

	if (spec->args.variant ? wf_snapshot_init(&pair->large, GFP_KERNEL) :
				 wf_snapshot_init(&pair->first, GFP_KERNEL) ||
				 wf_snapshot_init(&pair->second, GFP_KERNEL))
		abort();
	return pair;
}

/* A get's store to its caller's memory is no step, but a step comes before the next one. */
static void inspect_destination(void)
{
	const struct thread *thread = run.cpu[run.current].running;
	const struct call *call = &thread->calls[run.history.count[thread - run.thread]];
	const struct checked *value = (const void *)&call->data[1];

	if (value->number == FOREIGN || value->check == FOREIGN)
		run_fail("a get put a word of the second snapshot in its caller's memory");
}

static int call_small(struct pair *pair, struct wf_ioc_op *op, u64 *data)
{
	struct checked given, old, *got = (void *)&data[1];
	u64 lot = mix(run.plan.seed + op->start);
	int err = 0;

	run_before_each_step(inspect_destination);
	if (lot % 4 == 0)
		wf_snapshot_set(&pair->second, (&(struct checked){ FOREIGN, 0, FOREIGN }));
	make(&given, op->value, lot >> 8);
	make(&old, op->expected, lot >> 16);
	switch (op->code) {
	case WF_OP_READ:
		jiffies += lot % 8 == 1;
		wf_snapshot_get(&pair->first, got);
		data[0] = whole(got, "a get was torn");
		break;
	case WF_OP_WRITE:
		return wf_snapshot_set(&pair->first, &given);
	case WF_OP_XCHG:
		return wf_snapshot_update(&pair->first, triple, &given);
	case WF_OP_FETCH_ADD:
		err = wf_snapshot_update(&pair->first, add, &given, &old);
		break;
	default:
		err = wf_snapshot_cmpxchg(&pair->first, &old, &given);
	}
	op->result = whole(&old, "a result was torn");
	return err;
}

static u32 whole_large(const struct large *value, const char *fault)
{
	if (value->rest[ARRAY_SIZE(value->rest) - 1] != value->checked.number)
		run_fail(fault);
	return whole(&value->checked, fault);
}

static void add_to_large(struct large *value, const struct checked *delta, struct checked *old)
{
	whole_large(value, "the function saw a torn value");
	add(&value->checked, delta, old);
	value->rest[ARRAY_SIZE(value->rest) - 1] = value->checked.number;
}

static int call_large(struct pair *pair, struct wf_ioc_op *op, u64 *data)
{
	struct checked delta, old = {};
	struct large value;
	int err;

	if (op->code == WF_OP_READ) {
		wf_snapshot_get(&pair->large, &value);
		data[0] = whole_large(&value, "a get was torn");
		return 0;
	}
	make(&delta, op->value, 0);
	err = wf_snapshot_update(&pair->large, add_to_large, &delta, &old);
	op->result = whole(&old, "a result was torn");
	return err;
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	if (run.plan.subject->create.variant)
		return call_large(object->impl, op, data);
	return call_small(object->impl, op, data);
}

const struct wf_type typed_type = { .create = create, .run = call };

static void pick_from(const __u32 codes[8], struct picker *picker, struct call *call)
{
	call->op.code = codes[random_below(&picker->random, 8)];
	if (call->op.code != WF_OP_READ)
		call->op.value = picker_unique(picker);
}

/* WF_OP_XCHG stands for the update that has no result. */
static void pick_any(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_READ, WF_OP_READ, WF_OP_READ, WF_OP_WRITE, WF_OP_FETCH_ADD,
		WF_OP_FETCH_ADD, WF_OP_XCHG, WF_OP_CAS,
	};

	pick_from(codes, picker, call);
}

/* The value keeps coming back to 0 or 1, so that swaps match and then lose. */
static void pick_swaps(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_READ, WF_OP_WRITE, WF_OP_WRITE, WF_OP_FETCH_ADD, WF_OP_CAS,
		WF_OP_CAS, WF_OP_CAS, WF_OP_CAS,
	};

	pick_from(codes, picker, call);
	call->op.value = call->op.code != WF_OP_FETCH_ADD && !random_below(&picker->random, 3);
	call->op.expected = call->op.code == WF_OP_CAS && !random_below(&picker->random, 3);
}

static void pick_reads(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_READ, WF_OP_READ, WF_OP_READ, WF_OP_READ, WF_OP_READ,
		WF_OP_FETCH_ADD, WF_OP_FETCH_ADD, WF_OP_FETCH_ADD,
	};

	pick_from(codes, picker, call);
}

static bool step(const struct subject *subject, __u64 *number, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	u32 old = *number;

	switch (op->code) {
	case WF_OP_READ:
		return !op->status && call->data[0] == old;
	case WF_OP_WRITE:
		*number = op->value;
		return !op->status;
	case WF_OP_XCHG:
		*number = (u32)(3 * old + op->value);
		return !op->status;
	case WF_OP_FETCH_ADD:
		*number = (u32)(old + op->value);
		return !op->status && op->result == old;
	}
	if (old == op->expected)
		*number = op->value;
	return op->status == (old == op->expected ? 0 : -EAGAIN) && op->result == old;
}

/* The most other calls that one can meet.  A set of the second snapshot may come before each. */
#define RIVALS	7

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	bool large = subject->create.variant;
	unsigned int m = DIV_ROUND_UP(large ? sizeof(struct large) : sizeof(struct checked), 8);
	unsigned int write = snapshot_typed_bound(m, RIVALS, cpus);

	return (large ? 0 : write) + (code == WF_OP_READ ? SNAPSHOT_GET_BOUND(m) : write);
}

#define TYPED(name, large, how) {					\
	name, { WF_TYPE_SNAPSHOT, large, 1, .words = 1 },		\
	.pick = how, .step = step, .bound = bound			\
}

const struct subject typed_subjects[] = {
	TYPED("snapshot_typed", false, pick_any),
	TYPED("snapshot_typed_swaps", false, pick_swaps),
	TYPED("snapshot_typed_reads", false, pick_reads),
	TYPED("snapshot_typed_large", true, pick_reads),
	{}
};
