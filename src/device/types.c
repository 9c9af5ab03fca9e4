// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>
#include <linux/nospec.h>
#include <linux/string.h>

#include "objects/type.h"

static const struct wf_type *const types[] = {
	[WF_TYPE_LLSC]		= &wf_type_llsc,
	[WF_TYPE_LLSC_WIDE]	= &wf_type_llsc_wide,
	[WF_TYPE_COUNTER]	= &wf_type_counter,
	[WF_TYPE_FARRAY]	= &wf_type_farray,
	[WF_TYPE_FORMULA]	= &wf_type_formula,
	[WF_TYPE_SNAPSHOT]	= &wf_type_snapshot,
	[WF_TYPE_PQ]		= &wf_type_pq,
	[WF_TYPE_RENAMING]	= &wf_type_renaming,
	[WF_TYPE_SPINLOCK]	= &wf_type_spinlock,
	[WF_TYPE_HEAP]		= &wf_type_heap,
	[WF_TYPE_SPLITTER]	= &wf_type_splitter,
	[WF_TYPE_RENAME]	= &wf_type_rename,
	[WF_TYPE_GATHER]	= &wf_type_gather,
	[WF_TYPE_ACTIVE_SET]	= &wf_type_active_set,
	[WF_TYPE_COLLECT]	= &wf_type_collect,
	[WF_TYPE_CONTENT_SNAPSHOT] = &wf_type_content_snapshot,
	[WF_TYPE_ADAPTIVE_SNAPSHOT] = &wf_type_adaptive_snapshot,
	[WF_TYPE_IMMEDIATE]	= &wf_type_immediate,
	[WF_TYPE_MULTI]		= &wf_type_multi,
	[WF_TYPE_SHARDED_COUNTER] = &wf_type_sharded_counter,
	/* The checker has this table too, but has no use for the kernel's primitives. */
	[WF_TYPE_WORKLOAD]	= IS_ENABLED(CONFIG_WAITFREE_DEVICE) ? &wf_type_workload : NULL,
};

/* Returns NULL if @args are malformed. */
const struct wf_type *wf_type_of(const struct wf_ioc_create *args)
{
	const struct wf_type *type;

	if (args->type >= ARRAY_SIZE(types) ||
	    memchr_inv(args->reserved, 0, sizeof(args->reserved)))
		return NULL;
	type = types[array_index_nospec(args->type, ARRAY_SIZE(types))];
	if (!type ||
	    (args->variant && !(type->has & WF_HAS_VARIANT)) ||
	    (args->size && !(type->has & WF_HAS_SIZE)) ||
	    (args->initial && !(type->has & WF_HAS_INITIAL)) ||
	    (args->phi && !(type->has & WF_HAS_PHI)) ||
	    (args->callers && !(type->has & WF_HAS_CALLERS)) ||
	    (args->capacity && !(type->has & WF_HAS_CAPACITY)) ||
	    (args->terms && !(type->has & WF_HAS_TERMS)))
		return NULL;
	return type;
}
