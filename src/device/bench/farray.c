// SPDX-License-Identifier: GPL-2.0
/* The f-array: a sum beside a running total, and a maximum beside a locked tournament tree. */
#include <waitfree/farray.h>

#include "workload.h"

#define ARRAY(name, aggregate, components)						\
static unsigned int name##_size(void)							\
{											\
	return components;								\
}											\
WF_OBJECT(name, wf_farray_footprint(&wf_aggregate_##aggregate, name##_size()),		\
	  wf_farray_create(&wf_aggregate_##aggregate, name##_size(), 0, WF_DEVICE_GFP),	\
	  wf_farray_destroy)

/* The sum */

ARRAY(farray, sum, wf_workload_ids())
WF_OBJECT(sum, wf_peer_sum_footprint(), wf_peer_sum_create(), wf_peer_destroy)

WF_OPERATION(farray_write)
{
	wf_keep(wf_farray_write(object, wf_next_id(worker), worker->count));
}

WF_OPERATION(farray_read)
{
	s64 sum;

	wf_keep(wf_farray_read(object, &sum, sizeof(sum)));
}

WF_OPERATION(sum_write)
{
	wf_peer_sum_write(object, wf_next_id(worker), worker->count);
}

WF_OPERATION(sum_read)
{
	wf_keep(wf_peer_sum_read(object));
}

WF_MIXTURE(farray)
WF_MIXTURE(sum)

/* The maximum of a few values, of which a write changes any */

#define LEAVES	64

ARRAY(few, max, LEAVES)

WF_OPERATION(few_write)
{
	u64 random = wf_next_random(worker);

	wf_keep(wf_farray_write(object, (random >> 32) % LEAVES, random));
}

/* Node 1 is the root, and node i has children 2i and 2i + 1. */
struct small_tree {
	raw_spinlock_t lock;
	s64 node[2 * LEAVES];
};

WF_BLOCK(small, sizeof(struct small_tree), raw_spin_lock_init(&((struct small_tree *)object)->lock))

/* It goes to the root with no branch, which random values would mispredict. */
static WF_OUT_OF_LINE void small_set(struct small_tree *tree, unsigned int leaf, s64 value)
{
	unsigned int level, i = LEAVES + leaf;

	raw_spin_lock(&tree->lock);
#pragma GCC unroll 8
	for (level = 0; level < ilog2(LEAVES); level++, i /= 2) {
		tree->node[i] = value;
		value = max(value, tree->node[i ^ 1]);
	}
	WRITE_ONCE(tree->node[1], value);
	raw_spin_unlock(&tree->lock);
}

static WF_OUT_OF_LINE s64 small_get(struct small_tree *tree)
{
	return READ_ONCE(tree->node[1]);
}

WF_OPERATION(small_write)
{
	u64 random = wf_next_random(worker);

	small_set(object, (random >> 32) % LEAVES, random);
}

WF_OPERATION(small_read)
{
	wf_keep(small_get(object));
}

#define few_read	farray_read
#define few_read_once	farray_read_once

WF_MIXTURE(few)
WF_MIXTURE(small)

/* A peak for each of those few.  Random values soon cease to raise them. */

WF_OPERATION(few_level)
{
	u64 random = wf_next_random(worker);
	s64 old;

	wf_keep(wf_farray_fetch_max(object, (random >> 32) % LEAVES, random, &old));
}

WF_OPERATION(few_rise)
{
	s64 old;

	wf_keep(wf_farray_read(object, &old, sizeof(old)));
	wf_keep(wf_farray_fetch_max(object, wf_draw(worker) % LEAVES, old + 1, &old));
}

static WF_OUT_OF_LINE s64 small_fetch_max(struct small_tree *tree, unsigned int leaf, s64 value)
{
	unsigned int i = LEAVES + leaf;
	s64 old;

	raw_spin_lock(&tree->lock);
	for (old = tree->node[i]; i && tree->node[i] < value; i /= 2)
		WRITE_ONCE(tree->node[i], value);
	raw_spin_unlock(&tree->lock);
	return old;
}

WF_OPERATION(small_level)
{
	u64 random = wf_next_random(worker);

	wf_keep(small_fetch_max(object, (random >> 32) % LEAVES, random));
}

WF_OPERATION(small_rise)
{
	s64 greatest = small_get(object);

	wf_keep(small_fetch_max(object, wf_draw(worker) % LEAVES, greatest + 1));
}

/* The maximum of random values, one from each CPU */

ARRAY(many, max, nr_cpu_ids)

WF_OPERATION(maximum)
{
	wf_served(worker, wf_farray_write(object, worker->index, wf_draw(worker)));
}

/* Its nodes are numbered as above. */
struct tournament {
	raw_spinlock_t lock;
	s64 node[] ____cacheline_aligned;
};

static unsigned int leaves(void)
{
	return max_t(unsigned int, 256, roundup_pow_of_two(nr_cpu_ids));
}

WF_BLOCK(tournament, sizeof(struct tournament) + 2 * leaves() * sizeof(s64),
	 raw_spin_lock_init(&((struct tournament *)object)->lock))

/* A store moves a cache line, so the climb stops at the first node that keeps its value. */
static noinline void tournament_set(struct tournament *tree, unsigned int at, s64 value)
{
	raw_spin_lock(&tree->lock);
	for (tree->node[at] = value; at > 1; at /= 2) {
		value = max(value, tree->node[at ^ 1]);
		if (tree->node[at / 2] == value)
			break;
		tree->node[at / 2] = value;
	}
	raw_spin_unlock(&tree->lock);
}

WF_OPERATION(maximum_peer)
{
	tournament_set(object, leaves() + worker->index, wf_draw(worker));
}

const struct wf_variant wf_farray_variants[] = {
	WF_LOOPS(FARRAY, farray, farray),
	WF_LOOPS(LOCKED_SUM, sum, sum),
	WF_LOOPS(SMALL_MAXIMUM, few, few),
	WF_LOOPS(SMALL_MAXIMUM_PEER, small, small),
	WF_LOOP(FETCH_MAX_LEVEL, few, few_level),
	WF_LOOP(FETCH_MAX_LEVEL_PEER, small, small_level),
	WF_LOOP(FETCH_MAX_RISE, few, few_rise),
	WF_LOOP(FETCH_MAX_RISE_PEER, small, small_rise),
	WF_LOOP(MAXIMUM, many, maximum),
	WF_LOOP(MAXIMUM_PEER, tournament, maximum_peer),
	{}
};
