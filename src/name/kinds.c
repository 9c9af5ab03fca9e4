// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>
#include <waitfree/counter.h>
#include <waitfree/llsc.h>
#include <waitfree/priolock.h>

#include "../core/llsc_wide.h"
#include "../farray/nodes.h"
#include "../farray/pq_tree.h"
#include "../farray/snapshot.h"
#include "../percpu/pool.h"
#include "../percpu/rows.h"
#include "kinds.h"

static struct wf_measures measure_llsc(void *object)
{
	return (struct wf_measures){ 1, .bytes = wf_llsc_footprint() };
}

static int read_llsc(void *object, u64 *value, unsigned int words)
{
	*value = wf_llsc_read(object);
	return words;
}

static struct wf_measures measure_llsc_wide(void *object)
{
	unsigned int words = wf_llsc_wide_words(object);

	return (struct wf_measures){ words, .bytes = wf_llsc_wide_footprint(words) };
}

static int read_llsc_wide(void *object, u64 *value, unsigned int words)
{
	return wf_llsc_wide_read(object, value) ?: words;
}

static struct wf_measures measure_percpu_counter(void *object)
{
	long slot = wf_has_slot(wf_form(object)) ? wf_slot_footprint() : 0;

	return (struct wf_measures){ 1, .bytes = sizeof(struct wf_percpu_counter) + slot };
}

static int read_percpu_counter(void *object, u64 *value, unsigned int words)
{
	*value = wf_percpu_counter_sum(object);
	return words;
}

static struct wf_measures measure_percpu_snapshot(void *object)
{
	const struct wf_percpu_snapshot *snap = object;

	return (struct wf_measures){
		snap->words, .bytes = wf_percpu_snapshot_footprint(snap->words)
	};
}

static int read_percpu_snapshot(void *object, u64 *value, unsigned int words)
{
	return wf_percpu_snapshot_scan(object, (s64 *)value) ?: words;
}

static struct wf_measures measure_counter(void *object)
{
	return (struct wf_measures){ 1, .bytes = wf_counter_footprint() };
}

static int read_counter(void *object, u64 *value, unsigned int words)
{
	*value = wf_counter_read(object);
	return words;
}

static struct wf_measures measure_farray(void *object)
{
	const struct wf_farray *array = object;

	return (struct wf_measures){ wf_words_for(array->size), .bytes = array->bytes };
}

static int read_farray(void *object, u64 *value, unsigned int words)
{
	const struct wf_farray *array = object;

	value[words - 1] = 0;
	return wf_farray_read(object, value, array->size) ?: words;
}

/* A write of words would know nothing of a typed snapshot's struct, or of its readers' copy. */
static struct wf_measures measure_snapshot(void *object)
{
	return (struct wf_measures){
		wf_snapshot_words(object), .bytes = wf_snapshot_bytes(object),
		.read_only = wf_snapshot_is_typed(object),
	};
}

static int read_snapshot(void *object, u64 *value, unsigned int words)
{
	return wf_snapshot_scan(object, value) ?: words;
}

static struct wf_measures measure_pq(void *object)
{
	const struct wf_pq *pq = object;

	return (struct wf_measures){ 2, pq->shape.count[0], wf_pq_footprint(pq->shape.count[0]) };
}

/* The first id and its key, or nothing. */
static int read_pq(void *object, u64 *value, unsigned int words)
{
	int id = wf_pq_findmin(object, &value[1]);

	if (id < 0)
		return id == -ENOENT ? 0 : id;
	value[0] = id;
	return words;
}

static struct wf_measures measure_priolock(void *object)
{
	return (struct wf_measures){ 2, .bytes = sizeof(struct wf_priolock) };
}

static int read_priolock(void *object, u64 *value, unsigned int words)
{
	value[0] = wf_priolock_is_locked(object);
	value[1] = wf_priolock_is_contended(object);
	return words;
}

#define KIND(kind, option, sign) {							\
	#kind, sign, IS_ENABLED(CONFIG_WAITFREE_##option) ? measure_##kind : NULL,	\
	IS_ENABLED(CONFIG_WAITFREE_##option) ? read_##kind : NULL			\
}

static const struct wf_kind kinds[] = {
	[WF_TYPE_LLSC]			= KIND(llsc, LLSC, false),
	[WF_TYPE_LLSC_WIDE]		= KIND(llsc_wide, LLSC, false),
	[WF_TYPE_PERCPU_COUNTER]	= KIND(percpu_counter, PERCPU, true),
	[WF_TYPE_PERCPU_SNAPSHOT]	= KIND(percpu_snapshot, PERCPU, true),
	[WF_TYPE_COUNTER]		= KIND(counter, FARRAY, true),
	[WF_TYPE_FARRAY]		= KIND(farray, FARRAY, true),
	[WF_TYPE_FORMULA]		= KIND(farray, FARRAY, true),
	[WF_TYPE_SNAPSHOT]		= KIND(snapshot, FARRAY, false),
	[WF_TYPE_PQ]			= KIND(pq, FARRAY, false),
	[WF_TYPE_PRIOLOCK]		= KIND(priolock, LOCK, false),
};

const struct wf_kind *wf_kind_of(unsigned int type)
{
	return type < ARRAY_SIZE(kinds) && kinds[type].read ? &kinds[type] : NULL;
}
