// SPDX-License-Identifier: GPL-2.0
/*
 * A counter that is read from the root of a tree of sums.  This file has the
 * calls, and the tree for any machine.  counter_pair.c has the tree for
 * machines that can swap 16 bytes.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 7.  An
 * adder takes a name, adds to that name's leaf just below the root and
 * refreshes the root.  If all names are taken it has enough rivals to justify
 * the longer climb from a leaf of its own.
 *
 *	              root = direct additions + children
 *	             /    \
 *	7 named leaves    top
 *	                 / | \
 *	            a leaf for each CPU
 *
 * Unlike the paper, an adder first tries to add to the root itself, which
 * takes one cmpxchg and not three.  So beside its total the root records how
 * much of that came from its children.  While anyone is climbing, such a store
 * must read the children too, since the climber whose refresh it defeats relies
 * on that.
 *
 * The root is a variable of word.h.  The nodes below it need less, as they are
 * read only to refresh their parents.  A climber puts its sums in one of two
 * halves of its own, by turns.  If it has overwritten a sum that we are reading
 * then it has made a whole climb since we saw that sum's tag.  The parent's tag
 * has changed, and our store will fail whatever we read.
 */
#include <linux/cache.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/counter.h>
#include <waitfree/private/participant.h>

#include "../core/memory.h"
#include "../core/pause.h"
#include "../core/word.h"
#include "counter_pair.h"
#include "explicit.h"
#include "../core/names.h"
#include "refresh.h"
#include "shape.h"

static_assert(WF_CPUS_MAX <= WF_LEAVES_MAX);
/* The tag of a node has its participant plus 1, and is 0 before its first store. */
static_assert(WF_CPUS_MAX * WF_NESTING_MAX < WF_TAG_STEP);

struct root_slot {
	struct wf_slot total;
	/* Only writers read it, and if it has been overwritten their store fails. */
	atomic64_t children[2];
};

struct area {
	struct root_slot root[WF_NESTING_MAX];
	u64 climbs[WF_NESTING_MAX];		/* a sequence; private */
	atomic64_t sum[][WF_NESTING_MAX][2];	/* by level, from level 1 */
};

struct wf_counter {
	atomic64_t root;

	atomic64_t named[WF_TREE_NAMES] ____cacheline_aligned;
	atomic64_t top;

	atomic_t taken[WF_TREE_NAMES] ____cacheline_aligned;
	atomic_t climbers;

	struct wf_pair_counter *pair ____cacheline_aligned;	/* if set, the rest is unused */
	struct area __percpu *area;
	atomic64_t *leaf;
	atomic64_t *tag;	/* of the nodes below the top */
	struct wf_shape shape;
};

static __always_inline struct area *area_of(struct wf_counter *counter, unsigned int participant)
{
	return per_cpu_ptr(counter->area, wf_cpu_of(participant));
}

static __always_inline struct root_slot *root_slot(struct wf_counter *counter,
						   unsigned int participant)
{
	return &area_of(counter, participant)->root[wf_depth_of(participant)];
}

static atomic64_t *node_tag(struct wf_counter *counter, unsigned int level, unsigned int j)
{
	if (level == counter->shape.top)
		return &counter->top;
	return &counter->tag[counter->shape.first[level] + j];
}

static atomic64_t *sum_named_by(struct wf_counter *counter, unsigned int level, u64 tag)
{
	unsigned int owner = wf_word_owner(tag) - 1;

	return &area_of(counter, owner)->sum[level - 1][wf_depth_of(owner)][wf_word_half(tag)];
}

static u64 read_node(struct wf_counter *counter, unsigned int level, unsigned int j)
{
	u64 link;

	if (!level)
		return atomic64_read(&counter->leaf[j]);
	link = wf_tag_link(node_tag(counter, level, j));
	return link ? atomic64_read(sum_named_by(counter, level, link)) : 0;
}

static u64 read_children(struct wf_counter *counter)
{
	u64 sum = read_node(counter, counter->shape.top, 0);
	unsigned int name;

	for (name = 0; name < WF_TREE_NAMES; name++)
		sum += atomic64_read(&counter->named[name]);
	return sum;
}

/* Refresh the root, and with the same store add @delta to it. */
static bool refresh_root(struct wf_counter *counter, unsigned int try, unsigned int me, u64 delta)
{
	u64 link = wf_refresh_link(&counter->root, try);
	const struct root_slot *owner = root_slot(counter, wf_word_owner(link));
	u64 total = atomic64_read(&owner->total.value[wf_word_half(link)]) + delta;
	u64 children = atomic64_read(&owner->children[wf_word_half(link)]);
	struct root_slot *mine = root_slot(counter, me);
	struct wf_last last = wf_word_last(&mine->total);

	if (atomic_read(&counter->climbers)) {
		total -= children;
		children = read_children(counter);
		total += children;
	}
	atomic64_set(&mine->children[last.half ^ 1], children);
	return wf_word_store(&counter->root, link, &mine->total, last, me, total);
}

static bool refresh_node(struct wf_counter *counter, unsigned int level, unsigned int j,
			 unsigned int try, u64 tag)
{
	unsigned int i, end = wf_shape_end(&counter->shape, level, j);
	u64 link = wf_refresh_link(node_tag(counter, level, j), try), sum = 0;

	for (i = j * WF_FANOUT; i < end; i++)
		sum += read_node(counter, level - 1, i);
	atomic64_set(sum_named_by(counter, level, tag), sum);
	return wf_tag_swing(node_tag(counter, level, j), link, tag);
}

static void climb_to_top(struct wf_counter *counter, unsigned int me)
{
	u64 *climbs = &area_of(counter, me)->climbs[wf_depth_of(me)];
	unsigned int level, try, j = wf_cpu_of(me);

	*climbs += WF_TAG_STEP;
	for (level = 1; level <= counter->shape.top; level++) {
		j /= WF_FANOUT;
		for (try = 0; try < WF_REFRESHES; try++)
			if (refresh_node(counter, level, j, try, *climbs + me + 1))
				break;
	}
}

static void add_through_leaf(struct wf_counter *counter, unsigned int me, u64 delta)
{
	int name = wf_name_acquire(counter->taken, WF_TREE_NAMES);
	atomic64_t *leaf = name < 0 ? &counter->leaf[wf_cpu_of(me)] : &counter->named[name];
	unsigned int try;

	atomic_inc(&counter->climbers);
	/* Pairs with wf_tag_swing() in a refresh that reads it: the add is a release. */
	atomic64_fetch_add_release(delta, leaf);
	if (name < 0)
		climb_to_top(counter, me);
	for (try = 0; try < WF_REFRESHES; try++)
		if (refresh_root(counter, try, me, 0))
			break;
	/*
	 * Pairs with wf_tag_swing(): the store that beat our last still saw us climbing.
	 *
	 * Unchecked: a cmpxchg that fails orders nothing, so the winner could see this
	 * decrement, skip the children and leave our add out of the root.  No checker
	 * here lets a load see a store that its own CPU caused later.
	 */
	atomic_fetch_add_release(-1, &counter->climbers);
	if (name >= 0)
		wf_name_release(counter->taken, name);
}

static void add_contended(struct wf_counter *counter, unsigned int me, u64 delta)
{
	/* Leave the root's cache line to the winner. */
	wf_pause(me, WF_PAUSE_MAX_NS);
	if (!refresh_root(counter, 0, me, delta))
		add_through_leaf(counter, me, delta);
}

void wf_counter_add_as(struct wf_counter *counter, unsigned int me, s64 delta)
{
	if (counter->pair)
		wf_pair_counter_add_as(counter->pair, me, delta);
	else if (!refresh_root(counter, 0, me, delta))
		add_contended(counter, me, delta);
}

/* These two are tail calls, so that add_tagged() need save no registers. */
static noinline int add_and_leave(struct wf_counter *counter, u64 delta, int me)
{
	if (me < 0)
		return me;
	wf_counter_add_as(counter, me, delta);
	wf_leave(me);
	return 0;
}

static noinline int add_contended_and_leave(struct wf_counter *counter, u64 delta, unsigned int me)
{
	add_contended(counter, me, delta);
	wf_leave(me);
	return 0;
}

static noinline int add_tagged(struct wf_counter *counter, u64 delta)
{
	struct root_slot *mine;
	struct wf_last last;
	unsigned int me;
	u64 link;

	if (unlikely(wf_nesting()))
		return add_and_leave(counter, delta, wf_enter());
	me = wf_enter_at(0);
	mine = raw_cpu_ptr(counter->area)->root;
	link = wf_tag_link(&counter->root);

	/*
	 * refresh_root() for a root that is as we left it.  If it is not, cache
	 * misses cost more than any instructions that could be saved.
	 */
	if (unlikely(atomic_read(&counter->climbers) ||
		     atomic64_read(&mine->children[0]) != atomic64_read(&mine->children[1])))
		return add_and_leave(counter, delta, me);
	last = wf_word_last(&mine->total);
	if (unlikely(link != (last.sequence | me)))
		return add_and_leave(counter, delta, me);
	if (!wf_word_store(&counter->root, link, &mine->total, last, me, last.value + delta))
		return add_contended_and_leave(counter, delta, me);
	wf_leave(me);
	return 0;
}

static size_t area_size(const struct wf_shape *shape)
{
	if (wf_use_pairs())
		return sizeof(struct wf_counter_hint);
	return sizeof(struct area) + shape->top * WF_NESTING_MAX * 2 * sizeof(atomic64_t);
}

/* Lay out @counter in @base, which is NULL to measure.  Returns the block's footprint. */
static long layout(struct wf_counter *counter, void *base)
{
	struct wf_arena arena = { base, sizeof(*counter) };

	if (wf_use_pairs()) {
		counter->pair = wf_carve(&arena, 1, sizeof(*counter->pair));
		return wf_footprint(arena.size);
	}
	wf_shape_init(&counter->shape, nr_cpu_ids);
	counter->leaf = wf_carve(&arena, nr_cpu_ids, sizeof(atomic64_t));
	counter->tag = wf_carve(&arena, wf_shape_top(&counter->shape), sizeof(atomic64_t));
	return wf_footprint(arena.size);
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

	return block + wf_percpu_footprint(area_size(&plan.shape));
}
EXPORT_SYMBOL_GPL(wf_counter_footprint);

/**
 * wf_counter_create() - create a counter at 0
 * @gfp: allocation flags, which past 2,048 possible CPUs may have to allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The counter, or an ERR_PTR() of -EINVAL or -ENOMEM.
 */
struct wf_counter *wf_counter_create(gfp_t gfp)
{
	struct wf_counter plan, *counter = wf_alloc_less(layout(&plan, NULL), 0, gfp);
	void __percpu *area;

	if (IS_ERR(counter))
		return counter;
	layout(counter, counter);
	area = wf_percpu_alloc(area_size(&counter->shape), gfp);
	if (!area) {
		wf_counter_destroy(counter);
		return ERR_PTR(-ENOMEM);
	}
	if (counter->pair)
		counter->pair->hint = area;
	else
		counter->area = area;
	return counter;
}
EXPORT_SYMBOL_GPL(wf_counter_create);

/**
 * wf_counter_destroy() - free a counter that nobody is using
 * @counter: the counter, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_counter_destroy(struct wf_counter *counter)
{
	if (IS_ERR_OR_NULL(counter))
		return;
	if (counter->pair)
		free_percpu(counter->pair->hint);
	else
		free_percpu(counter->area);
	kvfree(counter);
}
EXPORT_SYMBOL_GPL(wf_counter_destroy);

/**
 * wf_counter_add() - add to a counter
 * @counter: the counter
 * @delta: of either sign
 *
 * Takes O(min(k, log N)) steps among k callers on N CPUs, and O(1) on a machine
 * with a 16-byte swap.  A caller that meets others may pause, for at most two
 * microseconds in all.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_counter_add(struct wf_counter *counter, s64 delta)
{
	if (counter->pair)
		return wf_pair_counter_add(counter->pair, delta);
	return add_tagged(counter, delta);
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
	u64 link;

	if (counter->pair)
		return wf_pair_counter_read(counter->pair);
	link = wf_tag_link(&counter->root);
	return wf_word_load(&root_slot(counter, wf_word_owner(link))->total, link);
}
EXPORT_SYMBOL_GPL(wf_counter_read);
