// SPDX-License-Identifier: GPL-2.0
#include "passage.h"

static const struct subject subjects[] = {
	LOCK("lock_queue_cc", WF_TYPE_SPINLOCK, WF_KIND_QUEUE_CC | WF_KIND_BARE),
	LOCK("lock_queue_dsm", WF_TYPE_SPINLOCK, WF_KIND_QUEUE_DSM | WF_KIND_BARE),
	LOCK("lock_tree", WF_TYPE_SPINLOCK, WF_KIND_TREE | WF_KIND_BARE),
	LOCK("lock_t0", WF_TYPE_SPINLOCK, WF_KIND_T0 | WF_KIND_BARE),
	LOCK("lock_t", WF_TYPE_SPINLOCK, WF_KIND_T | WF_KIND_BARE),
	LOCK("lock_anderson", WF_TYPE_SPINLOCK, WF_KIND_ANDERSON | WF_KIND_BARE),
	LOCK("lock_graunke_thakkar", WF_TYPE_SPINLOCK, WF_KIND_GRAUNKE_THAKKAR | WF_KIND_BARE),
	LOCK("lock_fcfs", WF_TYPE_SPINLOCK, WF_KIND_FCFS),
	LOCK("lock_priority", WF_TYPE_SPINLOCK, WF_KIND_PRIORITY),
	LOCK("lock_adaptive", WF_TYPE_SPINLOCK, WF_KIND_ADAPTIVE),
	LOCK("spinlock", WF_TYPE_SPINLOCK, WF_KIND_DEFAULT),
	{}
};

static const char *const kinds[] = {
	"default", "queue_cc", "queue_dsm", "tree", "t0", "t", "anderson", "graunke_thakkar",
	"fcfs", "priority", "adaptive",
};

const struct model_type spinlock_model = {
	.example = { WF_TYPE_SPINLOCK },
	.shape = "Vp",
	.variants = kinds,
	.nr_variants = ARRAY_SIZE(kinds),
	.is_signed = true,
	.verbs = passage_verbs,
	.subjects = subjects,
};
