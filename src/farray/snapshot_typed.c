// SPDX-License-Identifier: GPL-2.0
/*
 * The typed snapshot, whose value is a user's struct.  It is the snapshot of snapshot.c as that is
 * after a store, with a mask of the struct's padding in place of the components.
 *
 * To find the root's buffer takes three dependent loads, and a section.  So a copy of the value is
 * embedded with the user's pointer, under the tag that it was copied from.  A get loads that tag,
 * the copy and the root's tag, as a seqlock's reader would.  If the tags differ it does not
 * retry, but reads the buffer.  Anderson, Blelloch and Jayanti's "Big Atomics" keep such a copy.
 *
 * Theirs is filled by the writer, which takes a second locked instruction.  Ours is filled by a
 * reader that has found it stale, under a lock that is only ever tried.  That reader links after
 * it has the lock.  So it either writes the words that are there, or the tag of those is stale
 * for good and no get will accept them.  A fill takes cache lines from all the other readers,
 * and is wasted if the value is about to change, so only a few are made in each tick.
 *
 * tests/spin/snapshot_copy.pml is a model of this.
 */
#include <linux/export.h>
#include <linux/jiffies.h>
#include <linux/printk.h>
#include <waitfree/snapshot.h>

#include "snapshot.h"
#include "snapshot_order.h"

/* The parts of view->fills: the lock, how many fills the tick has had, and the low bits of that. */
#define FILLING		1U
#define ONE_FILL	2U
#define FILLS_IN_TICK	15
#define ONE_TICK	(ONE_FILL * (FILLS_IN_TICK + 1))

static_assert(WF_SNAPSHOT_BYTES_MAX <= USHRT_MAX && WF_DEPOT_WIDTH < WF_DEPOT_FAN);

static atomic64_t *copy_of(struct wf_snapshot_view *view)
{
	return (atomic64_t *)(view + 1);
}

/* The caller then clears the bits of padding in the mask, if its compiler can. */
int __wf_snapshot_init(struct wf_snapshot_view *view, size_t size, size_t align, gfp_t gfp)
{
	unsigned int words = __wf_snapshot_words(size);
	struct wf_snapshot *snap = wf_snapshot_make(words, wf_order_words(words, align),
						    WF_SNAPSHOT_CHANGED, gfp);

	*view = (struct wf_snapshot_view){
		.copied = ATOMIC64_INIT(WF_SNAPSHOT_NO_LINK), .size = size, .align = align,
	};
	if (IS_ERR(snap))
		return PTR_ERR(snap);
	memset(copy_of(view), 0, words * sizeof(u64));
	memset(wf_snapshot_tail(snap), 0xff, size);
	view->snap = snap;
	return 0;
}
EXPORT_SYMBOL_GPL(__wf_snapshot_init);

void __wf_snapshot_exit(struct wf_snapshot_view *view)
{
	wf_snapshot_destroy(view->snap);
	view->snap = NULL;
}
EXPORT_SYMBOL_GPL(__wf_snapshot_exit);

/**
 * wf_snapshot_barrier() - wait until no CPU is running the function of a finished update
 *
 * A CPU that has lost a race may still run an update's function, on a copy that it then drops,
 * after that update has returned.  It does so inside a call on the same snapshot.  So only a module
 * that updates a snapshot which outlives it needs this, after its last update and before it goes.
 *
 * Context: May sleep, for a second or more.
 */
void wf_snapshot_barrier(void)
{
	wf_grace_wait();
}
EXPORT_SYMBOL_GPL(wf_snapshot_barrier);

/* Copy the value of @link.  No word is stored before it is known to be this snapshot's. */
static bool copy_value(struct wf_snapshot_view *view, u64 link)
{
	const struct wf_slim *root = &view->snap->root;
	const atomic64_t *stamp = wf_slim_stamp(root, link);
	unsigned int i;
	u64 word;

	for (i = 0; i < root->words; i++) {
		word = atomic64_read(&stamp[1 + i]);
		if (!wf_tag_valid(stamp, link))
			return false;
		atomic64_set(&copy_of(view)[i], word);
	}
	return true;
}

/* Try to change view->fills from @before to @after, and meanwhile to bring the copy up to date. */
static noinline void fill(struct wf_snapshot_view *view, int before, int after)
{
	bool pinned = wf_section_begin();
	u64 link;

	/* Pairs with the store of it below: our link and our words come after the last filler's. */
	if (atomic_try_cmpxchg_acquire(&view->fills, &before, before | FILLING)) {
		link = wf_tag_link(&view->snap->root.tag);
		/* Pairs with wf_tag_valid() in a get: one that loads a new word sees this tag. */
		smp_mb();
		if (copy_value(view, link))
			/* Pairs with the load of it in wf_snapshot_read_copy(). */
			atomic64_set_release(&view->copied, link);
		/* Pairs with the cmpxchg above. */
		atomic_set_release(&view->fills, after);
	}
	wf_section_end(pinned);
}

static __always_inline void consider_fill(struct wf_snapshot_view *view)
{
	unsigned int fills = atomic_read(&view->fills), tick = jiffies * ONE_TICK;

	if (fills & FILLING)
		return;
	if (fills - tick >= ONE_TICK)
		fill(view, fills, tick + ONE_FILL);
	else if (fills - tick < FILLS_IN_TICK * ONE_FILL)
		fill(view, fills, fills + ONE_FILL);
}

/* A caller that can have no participant cannot ask for help, and copies until it succeeds. */
static noinline void get_slowly(struct wf_slim *root, void *value, size_t size)
{
	unsigned int depth = wf_nesting(), me;
	bool pinned = wf_section_begin();

	if (depth < WF_NESTING_MAX) {
		me = wf_enter_at(depth);
		wf_slim_read_bytes(root, me, value, size);
		wf_leave(me);
	} else {
		while (!wf_slim_get_bytes(root, wf_tag_link(&root->tag), value, size))
			cpu_relax();
	}
	wf_section_end(pinned);
}

/* A get that has found the copy stale, or whose value is too large for it to have looked. */
void __wf_snapshot_get(struct wf_snapshot_view *view, void *value)
{
	struct wf_slim *root = &view->snap->root;
	size_t size = view->size;
	bool good;

	if (size > WF_SNAPSHOT_INLINE_GET &&
	    wf_snapshot_read_copy(view, copy_of(view), value, size))
		return;
	good = wf_light_section_begin() &&
	       wf_slim_get_bytes(root, wf_tag_link(&root->tag), value, size);
	wf_light_section_end();
	if (!good)
		get_slowly(root, value, size);
	consider_fill(view);
}
EXPORT_SYMBOL_GPL(__wf_snapshot_get);

/* Returns 0, -EAGAIN from a swap, or -EBUSY.  @lost is any link of an inline try at a store. */
static int write_value(struct wf_snapshot_view *view, const struct wf_call *call, u64 lost)
{
	struct wf_slim *root = &view->snap->root;
	bool pinned, written;
	int me = wf_enter();

	if (me < 0) {
		/* The caller need not look at the result. */
		pr_warn_once("waitfree: a write to a snapshot was nested too deeply, and is lost\n");
		return me;
	}
	pinned = wf_section_open();
	if (call->verb == WF_VERB_STORE && lost == WF_SNAPSHOT_NO_LINK)
		lost = wf_tag_link(&root->tag);
	written = wf_order_call(root, lost, me, call) || call->verb != WF_VERB_SWAP;
	if (written)
		wf_snapshot_retire_copy(view);
	wf_section_close(pinned);
	wf_leave(me);
	return written ? 0 : -EAGAIN;
}

int __wf_snapshot_set(struct wf_snapshot_view *view, const void *value, u64 lost)
{
	struct wf_call call = { WF_VERB_STORE, .desired = value, .size = view->size };

	return write_value(view, &call, lost);
}
EXPORT_SYMBOL_GPL(__wf_snapshot_set);

int __wf_snapshot_cmpxchg(struct wf_snapshot_view *view, void *expected, const void *desired)
{
	struct wf_call call = {
		WF_VERB_SWAP, .desired = desired, .found = expected, .size = view->size,
	};

	return write_value(view, &call, WF_SNAPSHOT_NO_LINK);
}
EXPORT_SYMBOL_GPL(__wf_snapshot_cmpxchg);

int __wf_snapshot_update(struct wf_snapshot_view *view, wf_snapshot_fn fn, const void *arg,
			 size_t arg_size, void *result, size_t result_size)
{
	struct wf_update update = {
		fn, view->align, __wf_snapshot_words(arg_size), __wf_snapshot_words(result_size),
	};
	struct wf_call call = { WF_VERB_UPDATE, .update = &update };
	int err;

	memcpy(update.arg, arg, arg_size);
	err = write_value(view, &call, WF_SNAPSHOT_NO_LINK);
	if (!err && result_size)
		memcpy(result, update.result, result_size);
	return err;
}
EXPORT_SYMBOL_GPL(__wf_snapshot_update);
