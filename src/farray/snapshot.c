// SPDX-License-Identifier: GPL-2.0
/*
 * The multi-writer snapshot, generalised to components that take any of the
 * hardware's read-modify-writes.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", theorems 3 and
 * 4: the flat f-array of figure 1, whose function is the identity.  A refresh
 * reads the components straight into the buffer that it is about to install.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/snapshot.h>

#include "../core/wide.h"
#include "component.h"
#include "refresh.h"

struct wf_snapshot {
	atomic64_t *component;
	struct wf_wide root;
};

static __always_inline bool refresh(struct wf_snapshot *snap, u64 link, unsigned int me)
{
	const atomic64_t *component = snap->component;
	struct wf_store store;

	if (!wf_wide_begin(&snap->root, 0, link, me, &store))
		return false;
	wf_words_move(store.word, component, snap->root.words);
	return wf_wide_commit(&snap->root, 0, link, me, &store);
}

static __always_inline int apply(struct wf_snapshot *snap, unsigned int i, enum wf_change change,
				 u64 value, u64 expected, u64 *old)
{
	unsigned int try;
	int me, err;

	if (unlikely(i >= snap->root.words))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	err = wf_component_change(&snap->component[i], change, value, expected, (s64 *)old);
	for (try = 0; try < WF_REFRESHES; try++)
		if (likely(refresh(snap, wf_refresh_link(snap->root.tag, try), me)))
			break;
	wf_leave(me);
	return err;
}

/* Lay out @snap in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_snapshot *snap, void *base, unsigned int m)
{
	struct wf_block block = { base, sizeof(*snap) };
	unsigned int seats = wf_participants();

	snap->component = wf_carve(&block, m, sizeof(*snap->component));
	wf_wide_layout(&snap->root, &block, m, 1, seats, wf_wide_buffers(seats));
	return wf_footprint(block.size);
}

/**
 * wf_snapshot_footprint() - the memory that wf_snapshot_create() takes
 * @m: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_snapshot_footprint(unsigned int m)
{
	struct wf_snapshot plan;

	if (!m)
		return -EINVAL;
	if (m > WF_SNAPSHOT_MAX)
		return -E2BIG;
	return layout(&plan, NULL, m);
}
EXPORT_SYMBOL_GPL(wf_snapshot_footprint);

/**
 * wf_snapshot_create() - create a snapshot whose words are all 0
 * @m: how many words, from 1 to %WF_SNAPSHOT_MAX
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The snapshot, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_snapshot *wf_snapshot_create(unsigned int m, gfp_t gfp)
{
	struct wf_snapshot *snap = wf_alloc(wf_snapshot_footprint(m), gfp);

	if (IS_ERR(snap))
		return snap;
	layout(snap, snap, m);
	wf_wide_init(&snap->root, 0, 0, wf_participants());
	return snap;
}
EXPORT_SYMBOL_GPL(wf_snapshot_create);

/**
 * wf_snapshot_destroy() - free a snapshot that nobody is using
 * @snap: the snapshot, or NULL
 *
 * Context: May sleep.
 */
void wf_snapshot_destroy(struct wf_snapshot *snap)
{
	kvfree(snap);
}
EXPORT_SYMBOL_GPL(wf_snapshot_destroy);

/**
 * wf_snapshot_write() - set one word
 * @snap: the snapshot
 * @i: which word
 * @value: its new value
 *
 * Context: Any.
 * Return: 0, -EINVAL if @i is out of range, or -EBUSY if nested too deeply.
 */
int wf_snapshot_write(struct wf_snapshot *snap, unsigned int i, u64 value)
{
	return apply(snap, i, WF_WRITE, value, 0, NULL);
}
EXPORT_SYMBOL_GPL(wf_snapshot_write);

/**
 * wf_snapshot_fetch_add() - add to one word
 * @snap: the snapshot
 * @i: which word
 * @delta: what to add; the word wraps
 * @old: set to the value before, unless NULL
 *
 * Context: Any.
 * Return: As wf_snapshot_write().
 */
int wf_snapshot_fetch_add(struct wf_snapshot *snap, unsigned int i, u64 delta, u64 *old)
{
	return apply(snap, i, WF_FETCH_ADD, delta, 0, old);
}
EXPORT_SYMBOL_GPL(wf_snapshot_fetch_add);

/**
 * wf_snapshot_xchg() - exchange one word
 * @snap: the snapshot
 * @i: which word
 * @value: its new value
 * @old: set to the value before, unless NULL
 *
 * Context: Any.
 * Return: As wf_snapshot_write().
 */
int wf_snapshot_xchg(struct wf_snapshot *snap, unsigned int i, u64 value, u64 *old)
{
	return apply(snap, i, WF_XCHG, value, 0, old);
}
EXPORT_SYMBOL_GPL(wf_snapshot_xchg);

/**
 * wf_snapshot_cas() - compare and swap one word
 * @snap: the snapshot
 * @i: which word
 * @expected: the value that it must have
 * @desired: its new value
 * @old: set to the value found, also with -EAGAIN, unless NULL
 *
 * Context: Any.
 * Return: As wf_snapshot_write(), or -EAGAIN if the word was not @expected.
 */
int wf_snapshot_cas(struct wf_snapshot *snap, unsigned int i, u64 expected, u64 desired, u64 *old)
{
	return apply(snap, i, WF_CAS, desired, expected, old);
}
EXPORT_SYMBOL_GPL(wf_snapshot_cas);

/**
 * wf_snapshot_scan() - read all words as they stood at one moment
 * @snap: the snapshot
 * @values: room for all of its words
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_snapshot_scan(struct wf_snapshot *snap, u64 *values)
{
	return wf_wide_load(&snap->root, 0, NULL, values, snap->root.words);
}
EXPORT_SYMBOL_GPL(wf_snapshot_scan);
