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
 * The nodes are those of pq_pair.c if the machine has a 16-byte swap, and otherwise those
 * of pq_wide.c.  In both a climb can stop early, but a change to the least key is news at
 * every level, and always climbs to the root.
 */
#include <linux/export.h>
#include <linux/slab.h>

#include "../core/names.h"
#include "explicit.h"
#include "pq_pair.h"
#include "pq_wide.h"

/* Where an id's key is: ABSENT, OWN_LEAF, or NAMED plus its name. */
enum { ABSENT, OWN_LEAF, NAMED };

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

static __always_inline struct leaf *leaf_of(struct wf_pq *pq, unsigned int id, unsigned int where)
{
	return where == OWN_LEAF ? &pq->leaf[id] : &pq->named[where - NAMED];
}

static __always_inline void propagate(struct wf_pq *pq, unsigned int me, unsigned int id,
				      unsigned int where)
{
	if (likely(pq->top)) {
		if (where == OWN_LEAF)
			wf_pq_pairs_climb(pq, id);
		else
			wf_pq_pairs_climb_named(pq, id, leaf_of(pq, id, where));
	} else if (where == OWN_LEAF) {
		wf_pq_wide_climb(pq, me, id);
	} else {
		wf_pq_wide_refresh_root(pq, me, id);
	}
}

void wf_pq_insert_as(struct wf_pq *pq, unsigned int me, unsigned int id, u64 key)
{
	int name = wf_name_acquire(pq->taken, WF_TREE_NAMES);
	unsigned int where = name < 0 ? OWN_LEAF : NAMED + name;

	pq->where[id] = where;
	set_leaf_key(leaf_of(pq, id, where), key ^ pq->flip);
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
	else	/* A refresh looks first at the least key.  See read_leaf() for why this is safe. */
		set_leaf_key(&pq->leaf[id], NOBODY.key);
	pq->where[id] = ABSENT;
}

int wf_pq_findmin_as(struct wf_pq *pq, unsigned int me)
{
	u64 value[WORDS];

	if (pq->top)
		value[ID] = id_in(wf_tag_link(&pq->top->pair.tag));
	else
		wf_wide_read(&pq->nodes, pq->root, me, value, WORDS);
	return value[ID] == NO_ID ? -ENOENT : value[ID];
}

static u64 apart(void)
{
	return wf_use_pairs() ? 0 : wf_wide_apart();
}

/* Lay out @pq in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_pq *pq, void *base, unsigned int n)
{
	struct wf_arena arena = { base, sizeof(*pq) };

	wf_shape_init(&pq->shape, n);
	pq->leaf = wf_carve(&arena, round_up(n, WF_FANOUT), sizeof(*pq->leaf));
	pq->where = wf_carve(&arena, n, sizeof(*pq->where));
	if (wf_use_pairs())
		wf_pq_pairs_layout(pq, &arena);
	else
		wf_pq_wide_layout(pq, &arena);
	return wf_footprint_plus(wf_footprint(arena.size), apart());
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
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.  Built in, as soon as kmalloc() and the per-CPU allocator work.
 * Return: The queue, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_pq *wf_pq_create(unsigned int n, gfp_t gfp)
{
	long footprint = wf_pq_footprint(n);
	struct wf_pq *pq = wf_alloc_less(footprint, apart(), gfp);
	unsigned int j;

	if (IS_ERR(pq))
		return pq;
	layout(pq, pq, n);
	for (j = 0; j < round_up(n, WF_FANOUT); j++) {
		atomic64_set(&pq->leaf[j].key, NOBODY.key);
		pq->leaf[j].id = NO_ID;
	}
	for (j = 0; j < WF_TREE_NAMES; j++)
		pq->named[j].id = NO_ID;
	if (pq->top) {
		wf_pq_pairs_init(pq);
	} else if (wf_pq_wide_init(pq, footprint, gfp)) {
		wf_pq_destroy(pq);
		return ERR_PTR(-ENOMEM);
	}
	return pq;
}
EXPORT_SYMBOL_GPL(wf_pq_create);

/**
 * wf_pq_create_ordered() - create an empty queue that has another order
 * @n: as for wf_pq_create()
 * @order: %WF_PQ_GREATEST, %WF_PQ_WRAPPING, both, or 0
 * @gfp: as for wf_pq_create()
 *
 * With %WF_PQ_WRAPPING, all the keys that are in the queue during any one call must be
 * less than 2^63 apart.  If not, some key that it had may come first in error.
 *
 * Context: As wf_pq_create().
 * Return: As wf_pq_create().
 */
struct wf_pq *wf_pq_create_ordered(unsigned int n, unsigned int order, gfp_t gfp)
{
	struct wf_pq *pq;

	if (order & ~(WF_PQ_GREATEST | WF_PQ_WRAPPING))
		return ERR_PTR(-EINVAL);
	pq = wf_pq_create(n, gfp);
	if (!IS_ERR(pq)) {
		pq->flip = order & WF_PQ_GREATEST ? U64_MAX : 0;
		pq->wraps = order & WF_PQ_WRAPPING;
	}
	return pq;
}
EXPORT_SYMBOL_GPL(wf_pq_create_ordered);

void wf_pq_forbid_pauses(struct wf_pq *pq)
{
	pq->never_pauses = true;
}

/**
 * wf_pq_destroy() - free a queue that nobody is using
 * @pq: the queue, which need not be empty, or NULL or an ERR_PTR()
 *
 * Context: That of kvfree(): a task that may sleep, or a softirq such as an RCU callback.  If it
 * was created with flags that do not allow blocking, that of free_percpu().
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
	set_leaf_key(leaf_of(pq, id, where), key ^ pq->flip);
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

static __always_inline int give(const struct wf_pq *pq, struct entry least, u64 *key)
{
	if (unlikely(least.id == NO_ID))
		return -ENOENT;
	if (likely(key))
		*key = least.key ^ pq->flip;
	return least.id;
}

/* Loads of the root's key that a findmin makes before it resorts to a swap. */
#define REREADS	4

/* A swap takes the line from every other reader, who is then more likely to meet a store too. */
static struct entry read_busy_root(struct wf_pair *root)
{
	u64 tag = wf_tag_link(&root->tag);
	unsigned int try;

	for (try = 0; try < REREADS; try++) {
		u64 link = tag, least = wf_pair_value(root);

		tag = wf_tag_link(&root->tag);
		if (tag == link)
			return (struct entry){ least, id_in(link) };
	}
	return read_pair(root);
}

static noinline int find_slowly(struct wf_pq *pq, u64 *key)
{
	u64 value[WORDS];

	if (wf_too_deep())
		return wf_refuse();
	if (pq->top)
		return give(pq, read_busy_root(&pq->top->pair), key);
	return wf_wide_load(&pq->nodes, pq->root, NULL, value, WORDS) ?:
	       give(pq, (struct entry){ value[KEY], value[ID] }, key);
}

/**
 * wf_pq_findmin() - find the least key, or the first in the queue's order, in constant time
 * @pq: the queue
 * @key: set to that key, unless NULL
 *
 * Context: Any.
 * Return: The lowest id that has the key, -ENOENT if the queue is empty, or
 * -EBUSY if nested too deeply.
 */
int wf_pq_findmin(struct wf_pq *pq, u64 *key)
{
	struct wf_match *root = pq->top;
	u64 link, least;

	if (unlikely(!root) || wf_too_deep())
		return find_slowly(pq, key);
	link = wf_tag_link(&root->pair.tag);
	least = wf_pair_value(&root->pair);
	if (unlikely(atomic64_read(&root->pair.tag) != link))
		return find_slowly(pq, key);
	return give(pq, (struct entry){ least, id_in(link) }, key);
}
EXPORT_SYMBOL_GPL(wf_pq_findmin);
