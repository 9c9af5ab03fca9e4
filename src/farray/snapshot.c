// SPDX-License-Identifier: GPL-2.0
/*
 * The multi-writer snapshot, generalised to components that take any of the
 * hardware's read-modify-writes.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", theorems 3 and
 * 4: the flat f-array of figure 1, whose function is the identity.  The root is a
 * variable of slim.c, and a refresh reads the components straight into the buffer
 * that it is about to install.
 *
 * Nothing can write all the components at one moment, so the first store leaves them
 * behind, and the kind in the root's tag says so.  A change that was under way on
 * them takes effect just before that store, which buries it.  From then on the root is all
 * there is, and a change is a store-conditional of an altered copy.  snapshot_order.c has what a
 * writer does when that fails.
 *
 * tests/spin/slim.pml is a model of this.
 */
#include <linux/export.h>
#include <linux/overflow.h>
#include <linux/slab.h>
#include <waitfree/snapshot.h>

#include "../core/memory.h"
#include "refresh.h"
#include "snapshot.h"
#include "snapshot_order.h"

static __always_inline atomic64_t *components(struct wf_snapshot *snap)
{
	return wf_snapshot_tail(snap);
}

static __always_inline bool has_components(u64 link)
{
	return wf_slim_kind(link) == WF_SNAPSHOT_REFRESHED;
}

/* Make @call on the root itself.  Returns the word before.  The copy keeps @call in registers. */
static __always_inline u64 change_root(struct wf_slim *root, u64 link, unsigned int me,
				       struct wf_call call)
{
	struct wf_call copy;
	u64 old;

	if (likely(!wf_slim_has_requests(root) && wf_try_change(root, link, me, &call, &old)))
		return old;
	copy = call;
	return wf_order_call(root, link, me, &copy);
}

static __always_inline bool refresh(struct wf_snapshot *snap, u64 link, unsigned int me)
{
	struct wf_slim *root = &snap->root;
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + WF_SNAPSHOT_REFRESHED;

	wf_straight_move(wf_slim_open(root, tag), components(snap), root->words);
	return wf_slim_commit(root, link, desk, tag);
}

/* The paper's two refreshes. */
static noinline void refresh_slowly(struct wf_snapshot *snap, unsigned int me)
{
	struct wf_slim *root = &snap->root;
	unsigned int try;
	u64 link;

	for (try = 1; try < WF_REFRESHES; try++) {
		link = wf_refresh_link(&root->tag, try);
		if (!has_components(link))
			return;
		if ((!wf_slim_has_requests(root) || wf_order_help(root, link, me)) &&
		    refresh(snap, link, me))
			return;
	}
}

/* The whole of a change to word @i.  After a swap that fails, too, the root is refreshed. */
static __always_inline int change_word(struct wf_snapshot *snap, unsigned int i,
				       enum wf_change change, u64 value, u64 expected, u64 *old)
{
	struct wf_slim *root = &snap->root;
	u64 link, found;
	bool pinned;
	int me;

	if (unlikely(i >= root->words))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	pinned = wf_section_open();
	link = wf_tag_link(&root->tag);
	if (has_components(link)) {
		wf_component_change(&components(snap)[i], change, value, expected, (s64 *)&found);
		if (unlikely(wf_slim_has_requests(root) || !refresh(snap, link, me)))
			refresh_slowly(snap, me);
	} else {
		found = change_root(root, link, me, (struct wf_call){
			WF_VERB_CHANGE, .change = change, .i = i, .value = value,
			.expected = expected,
		});
	}
	wf_section_close(pinned);
	wf_leave(me);
	if (old)
		*old = found;
	return change == WF_CAS && found != expected ? -EAGAIN : 0;
}

unsigned int wf_snapshot_words(const struct wf_snapshot *snap)
{
	return snap->root.words;
}

/* A block of half a page takes a whole one, for the reason that wf_alloc_page() gives. */
static long block_footprint(unsigned int m)
{
	long bytes = wf_footprint(wf_slim_size() + m * sizeof(atomic64_t));

	return bytes == WF_PAGE_BYTES / 2 ? WF_PAGE_BYTES : bytes;
}

/**
 * wf_snapshot_footprint() - the memory that wf_snapshot_create() takes
 * @m: as for that call
 *
 * Past 133 words this includes a depot of buffers, which later snapshots of that size share.
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_snapshot_footprint(unsigned int m)
{
	if (!m)
		return -EINVAL;
	if (m > WF_SNAPSHOT_MAX)
		return -E2BIG;
	return wf_slim_footprint(m) + block_footprint(m);
}
EXPORT_SYMBOL_GPL(wf_snapshot_footprint);

static long footprint_with(unsigned int m, unsigned int room)
{
	return wf_slim_footprint(room - WF_SLIM_EXTRA) + block_footprint(m);
}

/* What wf_snapshot_init() takes, for a value of so many @words. */
long wf_snapshot_typed_footprint(unsigned int words, unsigned int align)
{
	return footprint_with(words, wf_order_words(words, align));
}

/* What @snap took, whether it is typed or not. */
long wf_snapshot_bytes(const struct wf_snapshot *snap)
{
	return footprint_with(snap->root.words, snap->root.room);
}

/* Only a typed snapshot needs room for orders that are longer than its value. */
bool wf_snapshot_is_typed(const struct wf_snapshot *snap)
{
	return snap->root.room > snap->root.words + WF_SLIM_EXTRA;
}

/* A snapshot of @m words, whose tag has that @kind and whose buffers have @room words. */
struct wf_snapshot *wf_snapshot_make(unsigned int m, unsigned int room, unsigned int kind,
				     gfp_t gfp)
{
	long block = block_footprint(m), footprint = footprint_with(m, room);
	struct wf_snapshot *snap;
	int err = wf_check_footprint(footprint, gfp);

	if (err)
		return ERR_PTR(err);
	snap = block == WF_PAGE_BYTES ? wf_alloc_page(gfp) :
					wf_alloc_part(block, footprint, gfp, NUMA_NO_NODE);
	if (!snap || wf_slim_init_with(&snap->root, m, room, kind, gfp)) {
		wf_free_part(snap, block);
		return ERR_PTR(-ENOMEM);
	}
	return snap;
}

/**
 * wf_snapshot_create() - create a snapshot whose words are all 0
 * @m: how many words, from 1 to %WF_SNAPSHOT_MAX
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The snapshot, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_snapshot *wf_snapshot_create(unsigned int m, gfp_t gfp)
{
	long footprint = wf_snapshot_footprint(m);

	if (footprint < 0)
		return ERR_PTR(footprint);
	return wf_snapshot_make(m, m + WF_SLIM_EXTRA, WF_SNAPSHOT_REFRESHED, gfp);
}
EXPORT_SYMBOL_GPL(wf_snapshot_create);

/**
 * wf_snapshot_destroy() - free a snapshot that nobody is using
 * @snap: the snapshot, or NULL or an ERR_PTR()
 *
 * Context: May sleep.  If it was created with flags that do not, that of free_percpu().
 */
void wf_snapshot_destroy(struct wf_snapshot *snap)
{
	if (IS_ERR_OR_NULL(snap))
		return;
	wf_slim_destroy(&snap->root);
	wf_free_part(snap, block_footprint(snap->root.words));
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
	return change_word(snap, i, WF_WRITE, value, 0, NULL);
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
	return change_word(snap, i, WF_FETCH_ADD, delta, 0, old);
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
	return change_word(snap, i, WF_XCHG, value, 0, old);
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
	return change_word(snap, i, WF_CAS, desired, expected, old);
}
EXPORT_SYMBOL_GPL(wf_snapshot_cas);

/**
 * wf_snapshot_store() - set all words at one moment
 * @snap: the snapshot
 * @values: one for each of its words
 *
 * From the first store on, the bound on a change grows with the writers that it meets.  Of two
 * stores that overlap, no scan need ever see the first.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_snapshot_store(struct wf_snapshot *snap, const u64 *values)
{
	struct wf_slim *root = &snap->root;
	int me = wf_enter();
	bool pinned;
	size_t size;
	u64 link;

	if (me < 0)
		return me;
	pinned = wf_section_open();
	link = wf_tag_link(&root->tag);
	size = root->words * sizeof(u64);
	if (unlikely(wf_slim_has_requests(root) ||
		     !wf_snapshot_try_store(root, link, me, values, size, WF_SNAPSHOT_STORED)))
		wf_order_call(root, link, me,
			      &(struct wf_call){ WF_VERB_STORE, .desired = values, .size = size });
	wf_section_close(pinned);
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_snapshot_store);

static noinline int scan_slowly(struct wf_slim *root, u64 *values)
{
	unsigned int me = wf_enter_at(wf_nesting());
	bool pinned = wf_section_open();

	wf_slim_read(root, me, values, root->words);
	wf_section_close(pinned);
	wf_leave(me);
	return 0;
}

/* A caller that has to be pinned leaves that to the slow path, and starts there. */
static __always_inline int scan(struct wf_slim *root, u64 *values, unsigned int words)
{
	bool good = wf_light_section_begin() && wf_slim_copy(root, values, words);

	wf_light_section_end();
	return good ? 0 : scan_slowly(root, values);
}

/* This is apart so that a short scan need not save the registers that the loop takes. */
static noinline int scan_long(struct wf_slim *root, u64 *values)
{
	return scan(root, values, root->words);
}

/**
 * wf_snapshot_scan() - read all words as they stood at one moment
 * @snap: the snapshot
 * @values: room for all of its words
 *
 * During the call @values may hold words of several moments, but never those of another object.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_snapshot_scan(struct wf_snapshot *snap, u64 *values)
{
	struct wf_slim *root = &snap->root;
	unsigned int words = root->words;

	if (wf_too_deep())
		return wf_refuse();
	return words > WF_SLIM_SHORT ? scan_long(root, values) : scan(root, values, words);
}
EXPORT_SYMBOL_GPL(wf_snapshot_scan);
