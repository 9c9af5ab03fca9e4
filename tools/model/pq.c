// SPDX-License-Identifier: GPL-2.0
/*
 * The priority queue.  The state has a word for each id: 0, or the rank of its key plus 1.
 *
 * Residents come first and take the names near the root, which decides whether
 * the threads' ids sit there or down in the tree.
 */
#include "type.h"

#define RESIDENT_KEY	9

/* Keys that wrap have these ranks on both sides of 0. */
#define WRAPS_AT	4

/* It is its own inverse. */
static __u64 ranked(const struct subject *subject, __u64 rank)
{
	return subject->create.variant & WF_ORDER_GREATEST ? RESIDENT_KEY - rank : rank;
}

static __u64 origin(const struct subject *subject)
{
	return subject->create.variant & WF_ORDER_EARLIEST ? -WRAPS_AT : 0;
}

static __u64 key_of(const struct subject *subject, __u64 rank)
{
	return origin(subject) + ranked(subject, rank);
}

static __u64 rank_of(const struct subject *subject, __u64 key)
{
	return ranked(subject, key - origin(subject));
}

/* A thread's ids lie beside the next thread's, and beside none of a third's. */
static unsigned int id_of(const struct subject *subject, unsigned int thread, unsigned int which)
{
	unsigned int slot = thread % 2 + 2 * which;

	return thread % 4 < 2 ? thread + thread / 4 * 4 + 2 * which :
				subject->create.size - 1 - slot - thread / 4 * 8;
}

static void reside(const struct subject *subject, unsigned int i, struct call *call)
{
	call->op.code = WF_OP_INSERT;
	call->op.index = 32 + i;
	call->op.value = key_of(subject, RESIDENT_KEY);
}

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int which = !random_below(&picker->random, 4), present = picker->memo >> which & 1;
	unsigned int choice = random_below(&picker->random, 20);
	struct wf_ioc_op *op = &call->op;

	if (choice < 7) {
		op->code = WF_OP_FINDMIN;
		return;
	}
	op->index = id_of(subject, picker->thread, which);
	if (choice == 7 ? present : !present)	/* one call in twenty is refused */
		op->code = WF_OP_INSERT;
	else
		op->code = random_below(&picker->random, 2) ? WF_OP_UPDATE : WF_OP_DELETE;

	if (op->code == WF_OP_INSERT)
		picker->memo |= 1 << which;
	if (op->code == WF_OP_DELETE)
		picker->memo &= ~(1 << which);
	else
		op->value = key_of(subject, random_below(&picker->random, RESIDENT_KEY + 1));
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	int id, least = -ENOENT;

	if (op->code == WF_OP_FINDMIN) {
		for (id = 0; id < (int)subject->create.size; id++)
			if (state[id] && (least < 0 || state[id] < state[least]))
				least = id;
		return op->status == least &&
		       (least < 0 || rank_of(subject, op->result) + 1 == state[least]);
	}
	if (op->code == WF_OP_INSERT && state[op->index])
		return op->status == -EEXIST;
	if (op->code != WF_OP_INSERT && !state[op->index])
		return op->status == -ENOENT;
	state[op->index] = op->code == WF_OP_DELETE ? 0 : rank_of(subject, op->value) + 1;
	return !op->status;
}

/* A change that does not alter the minimum need never reach the root. */
static bool shows(const struct wf_ioc_op *read, const struct wf_ioc_op *change)
{
	return change->code != WF_OP_DELETE && read->status == (int)change->index &&
	       read->result == change->value;
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	if (code == WF_OP_FINDMIN)
		return PQ_FINDMIN_BOUND;
	return pq_change_bound(tree_levels(subject->create.size));
}

static unsigned int pair_bound(const struct subject *subject, __u32 code)
{
	if (code == WF_OP_FINDMIN)
		return PQ_PAIR_FINDMIN_BOUND;
	return pq_pair_change_bound(tree_levels(subject->create.size));
}

#define PQ(name, order, count) {						\
	name, { WF_TYPE_PQ, WF_ORDER_##order, 72 }, .residents = count,		\
	.reside = reside, .pick = pick, .step = step, .shows = shows,		\
	.bound = bound, .pair_bound = pair_bound				\
}

static const struct subject subjects[] = {
	PQ("pq", LEAST, 0),
	PQ("pq_last_name", LEAST, TREE_NAMES - 1),
	PQ("pq_tree", LEAST, TREE_NAMES),
	PQ("pq_greatest", GREATEST, TREE_NAMES - 1),
	PQ("pq_latest", LATEST, TREE_NAMES - 1),
	{}
};

static const struct verb verbs[] = {
	{ "insert", WF_OP_INSERT, "iv", "" },
	{ "update", WF_OP_UPDATE, "iv", "" },
	{ "delete", WF_OP_DELETE, "i", "" },
	{ "findmin", WF_OP_FINDMIN, "", "sr" },
	{}
};

static const char *const orders[] = { "least", "greatest", "earliest", "latest" };

const struct model_type pq_model = {
	.example = { WF_TYPE_PQ, .size = 2 },
	.shape = "sV",
	.variants = orders,
	.nr_variants = ARRAY_SIZE(orders),
	.variant_noun = "the order",
	.verbs = verbs,
	.subjects = subjects,
};
