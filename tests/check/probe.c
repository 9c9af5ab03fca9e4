// SPDX-License-Identifier: GPL-2.0
/*
 * A word under each universal construction, whose function checks all that it is
 * given.  Adding 0 scribbles on the state and then fails.  Some subjects read by an
 * operation that changes nothing, and the others, more often, by the calls for reading.
 */
#include <waitfree/universal.h>

#include "run.h"

/* A number, twice over.  Its size is no multiple of a word. */
struct doubled {
	u64 number;
	u32 check;
} __attribute__((packed));

static struct doubled doubled(u64 number)
{
	return (struct doubled){ number, mix(number + 1) - mix(1) };
}

static u64 whole(const void *bytes, const char *fault)
{
	const struct doubled *value = bytes;

	if (value->check != doubled(value->number).check)
		run_fail(fault);
	return value->number;
}

#define READ	U64_MAX

static int add(void *state, const void *arg, void *result)
{
	u64 old = whole(state, "the function saw a torn state");
	u64 delta = whole(arg, "the function saw a torn argument");

	*(struct doubled *)result = doubled(old);
	if (delta == READ)
		return WF_UNCHANGED;
	*(struct doubled *)state = doubled(old + (delta ?: 1));
	return delta ? 0 : -EINVAL;
}

/* The word is in the last block of a chain of up to three, all of which an add replaces. */
struct chain {
	struct doubled value;
	u32 next;
} __attribute__((packed));

#define CHAIN_MAX	3

static int add_in_blocks(struct wf_attempt *attempt, void *root, const void *arg, void *result)
{
	struct chain link = { .next = *(u32 *)root };
	unsigned int length;
	int status;

	while (link.next) {
		wf_block_free(attempt, link.next);
		/* Errors are ignored, as a careless function would. */
		wf_block_read(attempt, link.next, &link);
		whole(&link.value, "the function saw a torn block");
	}
	status = add(&link.value, arg, result);
	for (length = 1 + link.value.number % CHAIN_MAX; length--; link.next = *(u32 *)root) {
		wf_block_alloc(attempt, root);
		wf_block_write(attempt, *(u32 *)root, &link);
	}
	return status;
}

static int look(const void *state, const void *arg, void *result)
{
	*(struct doubled *)result = doubled(whole(state, "a reader saw a torn state"));
	return 0;
}

static int look_in_blocks(struct wf_attempt *attempt, const void *root, const void *arg,
			  void *result)
{
	struct chain link = { .next = *(const u32 *)root };

	while (link.next) {
		wf_block_read(attempt, link.next, &link);
		whole(&link.value, "a reader saw a torn block");
	}
	return look(&link.value, arg, result);
}

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int choice = random_below(&picker->random, 8);

	call->op.code = choice < 2 ? WF_OP_READ : WF_OP_FETCH_ADD;
	call->op.value = choice > 2 ? picker_unique(picker) : 0;
}

/* One thread keeps overtaking the others, which mostly read. */
static void pick_reads(const struct subject *subject, struct picker *picker, struct call *call)
{
	bool adds = random_below(&picker->random, 8) < (picker->thread == 1 ? 7 : 2);

	call->op.code = adds ? WF_OP_FETCH_ADD : WF_OP_READ;
	call->op.value = adds ? picker_unique(picker) : 0;
}

static bool only_looks(const struct subject *subject, __u32 code)
{
	return code == WF_OP_READ && subject->pick == pick_reads;
}

static void *create(const struct wf_spec *spec)
{
	const size_t size = sizeof(struct doubled);
	struct wf_sequential small = { add, NULL, size, size, size };
	struct wf_linked large = {
		add_in_blocks, sizeof(u32), sizeof(struct chain), size, CHAIN_MAX, CHAIN_MAX
	};

	if (spec->args.variant == WF_KIND_SKEW)
		return wf_large_create(&large, GFP_KERNEL);
	if (spec->args.variant == WF_KIND_ARRAY)
		return wf_universal_create(&small, NULL, GFP_KERNEL);
	return wf_universal_create_wait_free(&small, NULL, spec->args.callers, GFP_KERNEL);
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct doubled arg = doubled(op->code == WF_OP_READ ? READ : op->value), old = {};
	bool large = run.plan.subject->create.variant == WF_KIND_SKEW;
	int status;

	if (only_looks(run.plan.subject, op->code))
		status = large ? wf_large_read(object->impl, look_in_blocks, NULL, &old) :
				 wf_universal_read(object->impl, look, NULL, &old);
	else
		status = large ? wf_large_apply(object->impl, &arg, &old) :
				 wf_universal_apply(object->impl, &arg, &old);
	op->result = whole(&old, "a result was torn");
	data[0] = op->result;
	return status;
}

const struct wf_type probe_type = { .create = create, .run = call };

static bool step(const struct subject *subject, __u64 *word, const struct call *call,
		 unsigned int threads)
{
	if (call->op.code == WF_OP_FETCH_ADD && !call->op.value)
		return call->op.status == -EINVAL && !call->op.result;
	*word += call->op.value;
	return !call->op.status && call->op.result + call->op.value == *word;
}

static unsigned int look_bound(const struct subject *subject, unsigned int cpus)
{
	if (!subject->lock_free)
		return reading_bound(2, cpus);
	/* Each block is copied and validated. */
	return COPY_BOUND(2) + (subject->create.variant == WF_KIND_SKEW ? CHAIN_MAX * (2 + 1) : 0);
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	if (only_looks(subject, code))
		return look_bound(subject, cpus);
	if (!subject->lock_free)
		return combining_bound(2, 2, 2, subject->create.callers, cpus);
	if (subject->create.variant == WF_KIND_SKEW)
		return ATTEMPT_BOUND(2) + blocks_bound(CHAIN_MAX, 2);
	return ATTEMPT_BOUND(2);
}

/* Its calls read as a snapshot's, and its variant is that of the heap that has the same form. */
#define PROBE(name, kind, limit, how, ...) {					\
	name, { WF_TYPE_SNAPSHOT, kind, 1, .words = 1, .callers = limit },	\
	.pick = how, .step = step, .bound = bound, __VA_ARGS__			\
}

const struct subject probe_subjects[] = {
	PROBE("universal_lock_free", WF_KIND_ARRAY, 0, pick, .lock_free = true),
	PROBE("universal_wait_free", WF_KIND_ARRAY_WAIT_FREE, 0, pick),
	PROBE("universal_wait_free_turns", WF_KIND_ARRAY_WAIT_FREE, 1, pick),
	PROBE("universal_large", WF_KIND_SKEW, 0, pick, .lock_free = true),
	PROBE("universal_read_lock_free", WF_KIND_ARRAY, 0, pick_reads, .lock_free = true),
	PROBE("universal_read_wait_free", WF_KIND_ARRAY_WAIT_FREE, 0, pick_reads),
	PROBE("universal_read_large", WF_KIND_SKEW, 0, pick_reads, .lock_free = true),
	{}
};
