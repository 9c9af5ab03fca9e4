// SPDX-License-Identifier: GPL-2.0
/*
 * The priority process-queue: a tree of minima over (key, id).
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", figure 8.  An
 * insert takes a name and puts its key in that name's leaf, just below the
 * root.  If all names are taken it uses the id's own leaf, at the bottom of a
 * balanced tree.  The id stays where it is until its delete.
 *
 * Figure 8 never gives the last name back, because line 5 has < for <=.  Here
 * every name is given back.
 *
 * Unlike the paper, a climb can stop early.  It is not enough that a node's
 * value did not change, since whoever stored that value may still be on the
 * way up.  So a climber, when it is done, marks the tags that it stored as
 * settled.  Replacing a settled tag with an equal value leaves nothing to tell
 * the root.  The store itself is needed, to defeat slower refreshes that read
 * the leaf before it changed.  A change to the least key is news at every level,
 * so it always climbs to the root.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/pq.h>

#include "../core/wide.h"
#include "explicit.h"
#include "../core/names.h"
#include "refresh.h"
#include "shape.h"

/* Above every id, so that an empty entry loses even to a key of U64_MAX. */
#define NO_ID		UINT_MAX

static_assert(WF_PQ_MAX <= WF_LEAVES_MAX);

/* The words of a node's value. */
enum { KEY, ID, WORDS };

struct entry {
	u64 key;
	u64 id;
};

#define NOBODY	((struct entry){ U64_MAX, NO_ID })

struct leaf {
	atomic64_t key;
	unsigned int id;	/* the one that is here, or NO_ID */
};

/* Where an id's key is: ABSENT, OWN_LEAF, or NAMED plus its name. */
enum { ABSENT, OWN_LEAF, NAMED };

struct wf_pq {
	struct wf_wide nodes;
	struct wf_shape shape;
	unsigned int root;	/* the node above the top one */
	struct leaf *leaf;
	atomic64_t *settled;	/* for each node, a tag whose value has reached the root */
	u8 *where;

	struct leaf named[WF_TREE_NAMES] ____cacheline_aligned;
	atomic_t taken[WF_TREE_NAMES] ____cacheline_aligned;
};

/* Written without branches, which random keys would mispredict. */
static __always_inline struct entry lesser(struct entry a, struct entry b)
{
	u64 take_b = -(u64)((b.key < a.key) | ((b.key == a.key) & (b.id < a.id)));

	return (struct entry){ min(a.key, b.key), a.id ^ ((a.id ^ b.id) & take_b) };
}

/*
 * For a refresh of the leaf's parent.  The key may be that of a later insert
 * than the id.  But then a whole delete came in between, and was carried to the
 * parent, so this refresh will fail.
 */
static __always_inline struct entry read_leaf(const struct leaf *leaf)
{
	/* Pairs with set_leaf_id(). */
	unsigned int id = smp_load_acquire(&leaf->id);
	u64 key = atomic64_read(&leaf->key);

	/* Only NO_ID has the top bit, which makes the key U64_MAX with no branch. */
	return (struct entry){ key | (s64)((s32)id >> 31), id };
}

static __always_inline void set_leaf_key(struct leaf *leaf, u64 key)
{
	/* Pairs with wf_tag_swing() in a refresh that reads it: the change is a release. */
	atomic64_set_release(&leaf->key, key);
}

static __always_inline void set_leaf_id(struct leaf *leaf, unsigned int id)
{
	/* Pairs with read_leaf(): the key is there before its id. */
	smp_store_release(&leaf->id, id);
}

/*
 * A node needs buffers in proportion to the seats that it can be read from.
 * Low in the tree, the ids below its parent are fewer than the participants,
 * so there each id reads from a seat of its own.
 */
static bool read_by_ids(const struct wf_pq *pq, unsigned int level)
{
	return level < pq->shape.top && wf_shape_span(level + 1) < wf_participants();
}

static unsigned int seat_of_id(unsigned int id)
{
	return wf_participants() + id;
}

static unsigned int audience(const struct wf_pq *pq, unsigned int level)
{
	return read_by_ids(pq, level) ? wf_shape_span(level + 1) : wf_participants();
}

static noinline struct entry request_node(struct wf_pq *pq, unsigned int level, unsigned int node,
					  unsigned int me, unsigned int id)
{
	u64 value[WORDS];

	wf_wide_request(&pq->nodes, node, read_by_ids(pq, level) ? seat_of_id(id) : me, value);
	return (struct entry){ value[KEY], value[ID] };
}

static __always_inline struct entry read_node(struct wf_pq *pq, unsigned int level,
					      unsigned int node, unsigned int me, unsigned int id)
{
	u64 value[WORDS];

	if (!wf_wide_copy(&pq->nodes, node, wf_tag_link(&pq->nodes.tag[node]), value, WORDS))
		return request_node(pq, level, node, me, id);
	return (struct entry){ value[KEY], value[ID] };
}

/* Siblings come in the order of their ids, so only a key of U64_MAX needs those compared. */
struct siblings {
	struct entry least;
	u64 lowest_id;
};

#define NO_SIBLINGS	((struct siblings){ NOBODY, NO_ID })

static __always_inline void add_sibling(struct siblings *so_far, struct entry next)
{
	so_far->least.id = next.key < so_far->least.key ? next.id : so_far->least.id;
	so_far->least.key = min(so_far->least.key, next.key);
	so_far->lowest_id = min(so_far->lowest_id, next.id);
}

static __always_inline struct entry least_sibling(struct siblings all)
{
	return (struct entry){ all.least.key,
			       all.least.key == U64_MAX ? all.lowest_id : all.least.id };
}

static noinline struct entry least_leaf(const struct leaf *leaf)
{
	struct siblings so_far = NO_SIBLINGS;
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < WF_FANOUT; i++)
		add_sibling(&so_far, read_leaf(&leaf[i]));
	return least_sibling(so_far);
}

/* The least of the children of node @j of @level, read on behalf of @id. */
static __always_inline struct entry least_child(struct wf_pq *pq, unsigned int level,
						unsigned int j, unsigned int me, unsigned int id)
{
	struct siblings so_far = NO_SIBLINGS;
	unsigned int i, end, first;

	if (level == 1)
		return least_leaf(&pq->leaf[j * WF_FANOUT]);
	end = wf_shape_end(&pq->shape, level, j);
	first = pq->shape.first[level - 1];
	for (i = j * WF_FANOUT; i < end; i++)
		add_sibling(&so_far, read_node(pq, level - 1, first + i, me, id));
	return least_sibling(so_far);
}

/* Store @entry conditionally, and on success set @tag to the new tag. */
static __always_inline bool store_node(struct wf_pq *pq, unsigned int node, u64 link,
				       unsigned int me, struct entry entry, u64 *tag)
{
	struct wf_store store;

	if (!wf_wide_begin(&pq->nodes, node, link, me, &store))
		return false;
	atomic64_set(&store.word[KEY], entry.key);
	atomic64_set(&store.word[ID], entry.id);
	*tag = store.tag;
	return wf_wide_commit(&pq->nodes, node, link, &store);
}

/* Whether the root already reflects @entry.  It counts only if @link is then replaced. */
static __always_inline bool no_news(struct wf_pq *pq, unsigned int node, u64 link,
				    struct entry entry)
{
	const atomic64_t *word = wf_wide_words(&pq->nodes, link);

	return atomic64_read(&word[ID]) == entry.id && atomic64_read(&word[KEY]) == entry.key &&
	       atomic64_read(&pq->settled[node]) == link;
}

/* Returns whether the store that carried the change was our own. */
static bool refresh_root(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	unsigned int try, name;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 tag, link = wf_refresh_link(&pq->nodes.tag[pq->root], try);
		struct entry least = read_node(pq, pq->shape.top, pq->root - 1, me, id);

		for (name = 0; name < WF_TREE_NAMES; name++)
			least = lesser(least, read_leaf(&pq->named[name]));
		if (store_node(pq, pq->root, link, me, least, &tag))
			return true;
	}
	return false;
}

/* A tag that a climber has stored, or no @node. */
struct rung {
	u64 tag;
	int node;
};

/* Carry a change into node @j of @level.  Returns whether it need go no further. */
static __always_inline bool refresh_node(struct wf_pq *pq, unsigned int level, unsigned int j,
					 unsigned int me, unsigned int id, struct rung *rung)
{
	unsigned int try, node = level == 1 ? j : pq->shape.first[level] + j;

	for (try = 0; try < WF_REFRESHES; try++) {
		u64 link = wf_refresh_link(&pq->nodes.tag[node], try);
		struct entry least = least_child(pq, level, j, me, id);
		bool same = no_news(pq, node, link, least);

		if (likely(store_node(pq, node, link, me, least, &rung->tag))) {
			rung->node = node;
			return same;
		}
	}
	rung->node = -1;
	return false;
}

/*
 * For a climber whose last cmpxchg succeeded.  That pairs with the cmpxchg of
 * whoever stops at this mark: they see the root as we left it.  A mark that is
 * late or missing only costs someone a longer climb.
 */
static __always_inline void settle(struct wf_pq *pq, struct rung rung)
{
	if (rung.node >= 0)
		atomic64_set(&pq->settled[rung.node], rung.tag);
}

/* Go on from level 2.  Returns whether our last cmpxchg succeeded. */
static noinline bool climb_higher(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	unsigned int level, j = id / WF_FANOUT;
	struct rung rung[WF_LEVELS_MAX + 1];
	bool done = false;

	for (level = 2; level <= pq->shape.top && !done; level++) {
		j /= WF_FANOUT;
		done = refresh_node(pq, level, j, me, id, &rung[level]);
	}
	if (!done && !refresh_root(pq, me, id))
		return false;
	while (--level > 1)
		settle(pq, rung[level]);
	return true;
}

/* Carry a change in the own leaf of @id as far up as it matters, which is mostly one level. */
static void climb(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	struct rung rung;

	if (refresh_node(pq, 1, id / WF_FANOUT, me, id, &rung) || climb_higher(pq, me, id))
		settle(pq, rung);
}

static __always_inline struct leaf *leaf_of(struct wf_pq *pq, unsigned int id, unsigned int where)
{
	return where == OWN_LEAF ? &pq->leaf[id] : &pq->named[where - NAMED];
}

static __always_inline void propagate(struct wf_pq *pq, unsigned int me, unsigned int id,
				      unsigned int where)
{
	if (where == OWN_LEAF)
		climb(pq, me, id);
	else
		refresh_root(pq, me, id);
}

void wf_pq_insert_as(struct wf_pq *pq, unsigned int me, unsigned int id, u64 key)
{
	int name = wf_name_acquire(pq->taken, WF_TREE_NAMES);
	unsigned int where = name < 0 ? OWN_LEAF : NAMED + name;

	pq->where[id] = where;
	set_leaf_key(leaf_of(pq, id, where), key);
	set_leaf_id(leaf_of(pq, id, where), id);
	propagate(pq, me, id, where);
}

void wf_pq_delete_as(struct wf_pq *pq, unsigned int me, unsigned int id)
{
	unsigned int where = pq->where[id];

	set_leaf_id(leaf_of(pq, id, where), NO_ID);
	propagate(pq, me, id, where);
	if (where != OWN_LEAF)
		wf_name_release(pq->taken, where - NAMED);
	pq->where[id] = ABSENT;
}

int wf_pq_findmin_as(struct wf_pq *pq, unsigned int me)
{
	u64 value[WORDS];

	wf_wide_read(&pq->nodes, pq->root, me, value, WORDS);
	return value[ID] == NO_ID ? -ENOENT : value[ID];
}

/* Lay out @pq in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_pq *pq, void *base, unsigned int n)
{
	struct wf_arena arena = { base, sizeof(*pq) };
	unsigned int level, seats = wf_participants();
	u64 buffers = wf_wide_buffers(seats);

	wf_shape_init(&pq->shape, n);
	pq->root = wf_shape_top(&pq->shape) + 1;
	for (level = 1; level <= pq->shape.top; level++) {
		buffers += pq->shape.count[level] * wf_wide_buffers(audience(pq, level));
		if (read_by_ids(pq, level))
			seats = seat_of_id(round_up(n, audience(pq, level)));
	}
	pq->leaf = wf_carve(&arena, round_up(n, WF_FANOUT), sizeof(*pq->leaf));
	pq->settled = wf_carve(&arena, pq->root, sizeof(*pq->settled));
	pq->where = wf_carve(&arena, n, sizeof(*pq->where));
	wf_wide_layout(&pq->nodes, &arena, WORDS, pq->root + 1, seats, buffers);
	return wf_footprint_plus(wf_footprint(arena.size), wf_wide_apart());
}

static void init_node(struct wf_pq *pq, unsigned int node, unsigned int first_seat,
		      unsigned int seats)
{
	atomic64_t *word = wf_wide_init(&pq->nodes, node, first_seat, seats);

	atomic64_set(&word[KEY], NOBODY.key);
	atomic64_set(&word[ID], NOBODY.id);
}

/**
 * wf_pq_footprint() - the memory that wf_pq_create() takes
 * @n: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_pq_footprint(unsigned int n)
{
	struct wf_pq plan;

	if (!n)
		return -EINVAL;
	if (n > WF_PQ_MAX)
		return -E2BIG;
	return layout(&plan, NULL, n);
}
EXPORT_SYMBOL_GPL(wf_pq_footprint);

/**
 * wf_pq_create() - create an empty queue
 * @n: the number of ids, from 1 to %WF_PQ_MAX
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The queue, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_pq *wf_pq_create(unsigned int n, gfp_t gfp)
{
	long footprint = wf_pq_footprint(n);
	struct wf_pq *pq = wf_alloc_less(footprint, wf_wide_apart(), gfp);
	unsigned int level, j;

	if (IS_ERR(pq))
		return pq;
	layout(pq, pq, n);
	if (wf_wide_alloc_seats(&pq->nodes, gfp))
		goto destroy;

	for (j = 0; j < round_up(n, WF_FANOUT); j++)
		pq->leaf[j].id = NO_ID;
	for (j = 0; j < WF_TREE_NAMES; j++)
		pq->named[j].id = NO_ID;
	for (level = 1; level <= pq->shape.top; level++) {
		unsigned int seats = audience(pq, level);

		for (j = 0; j < pq->shape.count[level]; j++) {
			if (wf_abandoned(footprint))
				goto destroy;
			init_node(pq, pq->shape.first[level] + j,
				  read_by_ids(pq, level) ? seat_of_id(j / WF_FANOUT * seats) : 0,
				  seats);
		}
	}
	init_node(pq, pq->root, 0, wf_participants());
	return pq;

destroy:
	wf_pq_destroy(pq);
	return ERR_PTR(-ENOMEM);
}
EXPORT_SYMBOL_GPL(wf_pq_create);

/**
 * wf_pq_destroy() - free a queue that nobody is using
 * @pq: the queue, which need not be empty, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_pq_destroy(struct wf_pq *pq)
{
	if (IS_ERR_OR_NULL(pq))
		return;
	wf_wide_free_seats(&pq->nodes);
	kvfree(pq);
}
EXPORT_SYMBOL_GPL(wf_pq_destroy);

/**
 * wf_pq_insert() - give an id a key
 * @pq: the queue
 * @id: an id for which no other insert, update or delete is in progress
 * @key: any value
 *
 * This, and the id's later updates and delete, take O(min(k, log n)) steps if
 * k ids are present or arriving during this call.
 *
 * Context: Any.
 * Return: 0, -EINVAL if @id is out of range, -EEXIST if it has a key, or
 * -EBUSY if nested too deeply.
 */
int wf_pq_insert(struct wf_pq *pq, unsigned int id, u64 key)
{
	int me;

	if (unlikely(id >= pq->shape.count[0]))
		return -EINVAL;
	if (pq->where[id] != ABSENT)
		return -EEXIST;
	me = wf_enter();
	if (me < 0)
		return me;
	wf_pq_insert_as(pq, me, id, key);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_pq_insert);

/* Start an operation on an id that must be present.  Returns as wf_enter(). */
static __always_inline int enter_present(struct wf_pq *pq, unsigned int id, unsigned int *where)
{
	if (unlikely(id >= pq->shape.count[0]))
		return -EINVAL;
	*where = pq->where[id];
	return *where == ABSENT ? -ENOENT : wf_enter();
}

/**
 * wf_pq_update() - change the key of an id, which is never seen to be absent
 * @pq: the queue
 * @id: as for wf_pq_insert()
 * @key: any value
 *
 * Context: Any.
 * Return: 0, -EINVAL if @id is out of range, -ENOENT if it has no key, or
 * -EBUSY if nested too deeply.
 */
int wf_pq_update(struct wf_pq *pq, unsigned int id, u64 key)
{
	unsigned int where;
	int me = enter_present(pq, id, &where);

	if (me < 0)
		return me;
	set_leaf_key(leaf_of(pq, id, where), key);
	propagate(pq, me, id, where);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_pq_update);

/**
 * wf_pq_delete() - take away the key of an id
 * @pq: the queue
 * @id: as for wf_pq_insert()
 *
 * Context: Any.
 * Return: As wf_pq_update().
 */
int wf_pq_delete(struct wf_pq *pq, unsigned int id)
{
	unsigned int where;
	int me = enter_present(pq, id, &where);

	if (me < 0)
		return me;
	wf_pq_delete_as(pq, me, id);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_pq_delete);

/**
 * wf_pq_findmin() - find the least key, in constant time
 * @pq: the queue
 * @key: set to that key, unless NULL
 *
 * Context: Any.
 * Return: The lowest id that has the key, -ENOENT if the queue is empty, or
 * -EBUSY if nested too deeply.
 */
int wf_pq_findmin(struct wf_pq *pq, u64 *key)
{
	u64 value[WORDS];
	int err = wf_wide_load(&pq->nodes, pq->root, NULL, value, WORDS);

	if (err)
		return err;
	if (value[ID] == NO_ID)
		return -ENOENT;
	if (key)
		*key = value[KEY];
	return value[ID];
}
EXPORT_SYMBOL_GPL(wf_pq_findmin);
