// SPDX-License-Identifier: GPL-2.0
/*
 * A counter that is read from the root of a tree of sums.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 7.  An
 * adder takes a name, adds to that name's leaf just below the root and
 * refreshes the root.  If all names are taken it has enough rivals to justify
 * the longer climb from a leaf of its own.
 *
 *	              root = direct + children
 *	             /    \
 *	7 named leaves    top
 *	                 / | \
 *	           a leaf for each participant
 *
 * Unlike the paper, an adder first tries to add to the root itself, which
 * takes one cmpxchg and not three.  The root keeps those additions in a second
 * word, "direct".  Such a store must still read the children, since the adder
 * whose refresh it defeats relies on that.
 *
 * The nodes are variables of word.h.  Only the participants below a node store
 * to it, so each participant needs just one slot for each level.
 */
#include <linux/cache.h>
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/counter.h>

#include "../core/memory.h"
#include "../core/participant.h"
#include "../core/word.h"
#include "explicit.h"
#include "names.h"
#include "refresh.h"
#include "shape.h"

/* After losing the root, leave its cache line to the winner for this long. */
#define BACKOFF_NS	1000

static_assert(WF_CPUS_MAX * WF_NESTING_MAX <= WF_LEAVES_MAX);

struct root_slot {
	struct wf_slot total;
	/* Only writers read it, and if it has been overwritten their store fails. */
	atomic64_t direct[2];
};

struct area {
	struct root_slot root[WF_NESTING_MAX];
	struct wf_slot node[][WF_NESTING_MAX];	/* by levels below the top */
};

struct wf_counter {
	atomic64_t root;

	atomic64_t named[WF_TREE_NAMES] ____cacheline_aligned;
	atomic64_t top;

	atomic_t taken[WF_TREE_NAMES] ____cacheline_aligned;

	struct wf_shape shape ____cacheline_aligned;
	atomic64_t *leaf;
	atomic64_t *tag;	/* of the nodes below the top */
	void *area[];
};

static __always_inline struct root_slot *root_slot(struct wf_counter *counter,
						   unsigned int participant)
{
	struct area *area = counter->area[wf_cpu_of(participant)];

	return &area->root[wf_depth_of(participant)];
}

static __always_inline struct wf_slot *node_slot(struct wf_counter *counter,
						 unsigned int below_top, unsigned int participant)
{
	struct area *area = counter->area[wf_cpu_of(participant)];

	return &area->node[below_top][wf_depth_of(participant)];
}

static atomic64_t *node_tag(struct wf_counter *counter, unsigned int level, unsigned int j)
{
	if (level == counter->shape.top)
		return &counter->top;
	return &counter->tag[counter->shape.first[level] + j];
}

static __always_inline u64 read_node(struct wf_counter *counter, unsigned int below_top,
				     const atomic64_t *tag)
{
	u64 link = wf_tag_link(tag);

	return wf_word_load(node_slot(counter, below_top, wf_word_owner(link)), link);
}

/* Refresh the root, and with the same store add @delta to it. */
static __always_inline bool refresh_root(struct wf_counter *counter, u64 link, unsigned int me,
					 u64 delta)
{
	struct root_slot *owner = root_slot(counter, wf_word_owner(link));
	struct root_slot *mine = root_slot(counter, me);
	u64 direct = atomic64_read(&owner->direct[wf_word_half(link)]) + delta;
	u64 children = read_node(counter, 0, &counter->top);
	unsigned int name;

#pragma GCC unroll 8
	for (name = 0; name < WF_TREE_NAMES; name++)
		children += atomic64_read(&counter->named[name]);

	atomic64_set(&mine->direct[wf_word_half(wf_word_next(&mine->total))], direct);
	return wf_word_store(&counter->root, link, &mine->total, me, direct + children);
}

static bool refresh_node(struct wf_counter *counter, unsigned int level, unsigned int j, u64 link,
			 unsigned int me)
{
	unsigned int below_top = counter->shape.top - level;
	unsigned int i, end = wf_shape_end(&counter->shape, level, j);
	u64 sum = 0;

	for (i = j * WF_FANOUT; i < end; i++) {
		if (level == 1)
			sum += atomic64_read(&counter->leaf[i]);
		else
			sum += read_node(counter, below_top + 1, node_tag(counter, level - 1, i));
	}
	return wf_word_store(node_tag(counter, level, j), link,
			     node_slot(counter, below_top, me), me, sum);
}

/* A leaf has one writer at a time. */
static void add_to_leaf(atomic64_t *leaf, u64 delta)
{
	/* Pairs with wf_tag_swing() in a refresh that reads it: the add is a release. */
	atomic64_set_release(leaf, atomic64_read(leaf) + delta);
}

static void climb_to_top(struct wf_counter *counter, unsigned int me)
{
	unsigned int level, try, j = me;

	for (level = 1; level <= counter->shape.top; level++) {
		j /= WF_FANOUT;
		for (try = 0; try < WF_REFRESHES; try++) {
			u64 link = wf_refresh_link(node_tag(counter, level, j), try);

			if (refresh_node(counter, level, j, link, me))
				break;
		}
	}
}

static noinline void add_contended(struct wf_counter *counter, unsigned int me, u64 delta)
{
	unsigned int try;
	int name;

	ndelay(BACKOFF_NS);
	if (refresh_root(counter, wf_tag_link(&counter->root), me, delta))
		return;

	name = wf_name_acquire(counter->taken, WF_TREE_NAMES);
	if (name >= 0) {
		add_to_leaf(&counter->named[name], delta);
	} else {
		add_to_leaf(&counter->leaf[me], delta);
		climb_to_top(counter, me);
	}
	for (try = 0; try < WF_REFRESHES; try++)
		if (refresh_root(counter, wf_refresh_link(&counter->root, try), me, 0))
			break;
	if (name >= 0)
		wf_name_release(counter->taken, name);
}

static __always_inline void add(struct wf_counter *counter, unsigned int me, u64 delta)
{
	if (unlikely(!refresh_root(counter, wf_tag_link(&counter->root), me, delta)))
		add_contended(counter, me, delta);
}

void wf_counter_add_as(struct wf_counter *counter, unsigned int me, s64 delta)
{
	add(counter, me, delta);
}

static size_t area_size(const struct wf_shape *shape)
{
	return sizeof(struct area) + shape->top * WF_NESTING_MAX * sizeof(struct wf_slot);
}

/* Lay out @counter in @base, which is NULL to measure.  Returns the block's footprint. */
static long layout(struct wf_counter *counter, void *base)
{
	struct wf_block block = { base, sizeof(*counter) + nr_cpu_ids * sizeof(void *) };

	wf_shape_init(&counter->shape, wf_participants());
	counter->leaf = wf_carve(&block, wf_participants(), sizeof(atomic64_t));
	counter->tag = wf_carve(&block, wf_shape_top(&counter->shape), sizeof(atomic64_t));
	return wf_footprint(block.size);
}

/**
 * wf_counter_footprint() - the memory that wf_counter_create() takes
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding.
 */
long wf_counter_footprint(void)
{
	struct wf_counter plan;
	long block = layout(&plan, NULL);

	return block + wf_areas_footprint(area_size(&plan.shape));
}
EXPORT_SYMBOL_GPL(wf_counter_footprint);

/**
 * wf_counter_create() - create a counter at 0
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The counter, or an ERR_PTR() of -EINVAL or -ENOMEM.
 */
struct wf_counter *wf_counter_create(gfp_t gfp)
{
	struct wf_counter plan, *counter = wf_alloc(layout(&plan, NULL), gfp);
	unsigned int level, j;

	if (IS_ERR(counter))
		return counter;
	layout(counter, counter);
	if (wf_areas_alloc(counter->area, area_size(&counter->shape), gfp)) {
		wf_counter_destroy(counter);
		return ERR_PTR(-ENOMEM);
	}
	/* A node's first value is in the slot of the first participant below it. */
	for (level = 1; level <= counter->shape.top; level++)
		for (j = 0; j < counter->shape.count[level]; j++)
			atomic64_set(node_tag(counter, level, j), j * wf_shape_span(level));
	return counter;
}
EXPORT_SYMBOL_GPL(wf_counter_create);

/**
 * wf_counter_destroy() - free a counter that nobody is using
 * @counter: the counter, or NULL
 *
 * Context: May sleep.
 */
void wf_counter_destroy(struct wf_counter *counter)
{
	if (!counter)
		return;
	wf_areas_free(counter->area);
	kvfree(counter);
}
EXPORT_SYMBOL_GPL(wf_counter_destroy);

/**
 * wf_counter_add() - add to a counter
 * @counter: the counter
 * @delta: of either sign
 *
 * Takes O(min(k, log N)) steps among k callers on N CPUs.  A caller that meets
 * another pauses once, for a microsecond.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_counter_add(struct wf_counter *counter, s64 delta)
{
	int me = wf_enter();

	if (me < 0)
		return me;
	add(counter, me, delta);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_counter_add);

/**
 * wf_counter_read() - read a counter exactly
 * @counter: the counter
 *
 * Context: Any, at any nesting depth.
 * Return: Its value at some moment during the call.
 */
s64 wf_counter_read(struct wf_counter *counter)
{
	u64 link = wf_tag_link(&counter->root);

	return wf_word_load(&root_slot(counter, wf_word_owner(link))->total, link);
}
EXPORT_SYMBOL_GPL(wf_counter_read);
