// SPDX-License-Identifier: GPL-2.0
/* A passage adds to a plain word, so a lock that excludes is a fetch-and-add. */
#include "type.h"

/* Few enough to tie often, and with both ends. */
static const unsigned int priorities[] = { 0, 1, 128, 255 };

static bool has_trylock(__u32 variant)
{
	return !(variant & WF_KIND_BARE) || variant >= (WF_KIND_BARE | WF_KIND_ANDERSON);
}

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	__u32 variant = subject->create.variant;

	call->op.code = random_below(&picker->random, 8) || !has_trylock(variant) ? WF_OP_LOCK :
										    WF_OP_TRYLOCK;
	call->op.value = 1;
	if (call->op.code == WF_OP_TRYLOCK)
		return;
	call->op.index = random_below(&picker->random, WF_LOCK_FORMS);
	if (variant == WF_KIND_PRIORITY) {
		unsigned int lot = random_below(&picker->random, ARRAY_SIZE(priorities));

		call->op.index += WF_LOCK_PRIORITY(priorities[lot]);
	}
}

static bool step(const struct subject *subject, __u64 *count, const struct call *call,
		 unsigned int threads)
{
	if (call->op.code == WF_OP_TRYLOCK && call->op.status == -EBUSY)
		return threads > 1;
	*count += call->op.value;
	return !call->op.status && call->op.result + call->op.value == *count;
}

#define LOCK(name, variant) \
	{ name, { WF_TYPE_SPINLOCK, variant }, .state_words = 1, .blocks = true, .pick = pick, \
	  .step = step }

static const struct subject subjects[] = {
	LOCK("lock_queue_cc", WF_KIND_QUEUE_CC | WF_KIND_BARE),
	LOCK("lock_queue_dsm", WF_KIND_QUEUE_DSM | WF_KIND_BARE),
	LOCK("lock_tree", WF_KIND_TREE | WF_KIND_BARE),
	LOCK("lock_t0", WF_KIND_T0 | WF_KIND_BARE),
	LOCK("lock_t", WF_KIND_T | WF_KIND_BARE),
	LOCK("lock_anderson", WF_KIND_ANDERSON | WF_KIND_BARE),
	LOCK("lock_graunke_thakkar", WF_KIND_GRAUNKE_THAKKAR | WF_KIND_BARE),
	LOCK("lock_fcfs", WF_KIND_FCFS),
	LOCK("lock_priority", WF_KIND_PRIORITY),
	LOCK("lock_adaptive", WF_KIND_ADAPTIVE),
	LOCK("spinlock", WF_KIND_DEFAULT),
	{}
};

static const char *const kinds[] = {
	"default", "queue_cc", "queue_dsm", "tree", "t0", "t", "anderson", "graunke_thakkar",
	"fcfs", "priority", "adaptive",
};

static const struct verb verbs[] = {
	{ "lock", WF_OP_LOCK, "dfp", "r" },
	{ "trylock", WF_OP_TRYLOCK, "d", "r" },
	{}
};

const struct model_type spinlock_model = {
	.example = { WF_TYPE_SPINLOCK },
	.shape = "Vp",
	.variants = kinds,
	.nr_variants = ARRAY_SIZE(kinds),
	.is_signed = true,
	.verbs = verbs,
	.subjects = subjects,
};
