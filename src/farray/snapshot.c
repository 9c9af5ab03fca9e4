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
 * behind, and sets the flag of the root's tag to say so.  A change that was under way on
 * them takes effect just before that store, which buries it.  From then on the root is all
 * there is.  A change is a store-conditional of an altered copy, and one that keeps losing
 * becomes an order, which the other writers carry out.
 *
 * tests/spin/slim.pml is a model of this.
 */
#include <linux/export.h>
#include <linux/overflow.h>
#include <linux/slab.h>
#include <waitfree/snapshot.h>

#include "../core/memory.h"
#include "../core/slim.h"
#include "component.h"
#include "refresh.h"
#include "snapshot.h"

/* An order costs every writer more than this many tries do. */
#define TRIES_BEFORE_ORDER	3

struct wf_snapshot {
	struct wf_slim root;
	atomic64_t component[] ____cacheline_aligned;
};

/* A change to one word, or a store. */
struct call {
	enum wf_change change;
	unsigned int i;
	u64 value, expected;
	bool store;
	const u64 *values;
};

/* The note of a store starts with its values.  That of a change, with what it expects. */
enum { NOTE_WHAT, NOTE_VALUE };
#define WHAT_STORE	U64_MAX

static __always_inline bool is_stored(const struct wf_slim *root, u64 link)
{
	return link & root->flag;
}

/* Put in @spare the value of @link after the change @call.  Returns the word before. */
static __always_inline u64 copy_changed(const struct wf_slim *root, atomic64_t *spare, u64 link,
					const struct call *call)
{
	u64 old;

	wf_straight_move(spare, wf_slim_words(root, link), root->words);
	old = atomic64_read(&spare[call->i]);
	if (call->change == WF_FETCH_ADD)
		atomic64_set(&spare[call->i], old + call->value);
	else if (call->change != WF_CAS || old == call->expected)
		atomic64_set(&spare[call->i], call->value);
	return old;
}

static __always_inline bool commit(struct wf_slim *root, u64 link, struct wf_desk *desk,
				   atomic64_t *spare, u64 receipt, u64 flag)
{
	atomic64_set(&spare[root->words + WF_SLIM_RECEIPT], receipt);
	return wf_slim_commit(root, link, desk, flag);
}

static void write_note(const struct wf_slim *root, atomic64_t *note, const struct call *call)
{
	atomic64_t *extra = note + root->words;

	if (call->store) {
		wf_straight_put(note, call->values, root->words);
		atomic64_set(&extra[NOTE_WHAT], WHAT_STORE);
		return;
	}
	atomic64_set(note, call->expected);
	atomic64_set(&extra[NOTE_WHAT], (u64)call->change << 32 | call->i);
	atomic64_set(&extra[NOTE_VALUE], call->value);
}

/* When this returns, @link is stale. */
static void carry_out(struct wf_slim *root, u64 link, unsigned int me, const struct wf_order *order)
{
	const atomic64_t *extra = order->note + root->words;
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	atomic64_t *spare = wf_slim_spare(root, desk);
	u64 what = atomic64_read(&extra[NOTE_WHAT]);

	if (what == WHAT_STORE) {
		wf_straight_move(spare, order->note, root->words);
	} else {
		struct call call = {
			.change = upper_32_bits(what),
			.i = lower_32_bits(what) % root->words,	/* the note may be anything */
			.value = atomic64_read(&extra[NOTE_VALUE]),
			.expected = atomic64_read(order->note),
		};

		atomic64_set(&spare[root->words + WF_SLIM_RESULT],
			     copy_changed(root, spare, link, &call));
	}
	commit(root, link, desk, spare, order->receipt, root->flag);
}

/* Do what others have asked for.  Returns whether the caller may then try to replace @link. */
static noinline bool help(struct wf_slim *root, u64 link, unsigned int me)
{
	struct wf_order order = {};

	if (!wf_slim_serve(root, link, me, &order))
		return false;
	if (order.note)
		carry_out(root, link, me, &order);
	return !order.note;
}

static bool may_try(struct wf_slim *root, u64 link, unsigned int me)
{
	return !wf_slim_has_requests(root) || help(root, link, me);
}

/* Each round sees a later value, and within k + 2 of those one has our receipt. */
static u64 order(struct wf_slim *root, unsigned int me, const struct call *call)
{
	u64 link;

	write_note(root, wf_slim_note(root, me), call);
	for (link = wf_slim_post(root, me, true); wf_slim_is_posted(root, me);
	     link = wf_tag_link(&root->tag))
		help(root, link, me);
	return atomic64_read(&wf_slim_collect(root, me)[root->words + WF_SLIM_RESULT]);
}

static __always_inline bool try_call(struct wf_slim *root, u64 link, unsigned int me,
				     const struct call *call, u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	atomic64_t *spare = wf_slim_spare(root, desk);

	if (call->store)
		wf_straight_put(spare, call->values, root->words);
	else
		*old = copy_changed(root, spare, link, call);
	return commit(root, link, desk, spare, 0, root->flag);
}

static noinline u64 call_slowly(struct wf_slim *root, unsigned int me, const struct call *call)
{
	unsigned int try;
	u64 link, old = 0;

	for (try = 1; try < TRIES_BEFORE_ORDER; try++) {
		link = wf_tag_link(&root->tag);
		if (may_try(root, link, me) && try_call(root, link, me, call, &old))
			return old;
	}
	return order(root, me, call);
}

/* Make @call on the root itself.  Returns the word before.  The copy keeps @call in registers. */
static __always_inline u64 call_root(struct wf_slim *root, u64 link, unsigned int me,
				     struct call call)
{
	struct call copy;
	u64 old = 0;

	if (likely(!wf_slim_has_requests(root) && try_call(root, link, me, &call, &old)))
		return old;
	copy = call;
	return call_slowly(root, me, &copy);
}

static __always_inline bool refresh(struct wf_snapshot *snap, u64 link, unsigned int me)
{
	struct wf_slim *root = &snap->root;
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	atomic64_t *spare = wf_slim_spare(root, desk);

	wf_straight_move(spare, snap->component, root->words);
	return commit(root, link, desk, spare, 0, 0);
}

/* The paper's two refreshes. */
static noinline void refresh_slowly(struct wf_snapshot *snap, unsigned int me)
{
	struct wf_slim *root = &snap->root;
	unsigned int try;
	u64 link;

	for (try = 1; try < WF_REFRESHES; try++) {
		link = wf_refresh_link(&root->tag, try);
		if (is_stored(root, link))
			return;
		if (may_try(root, link, me) && refresh(snap, link, me))
			return;
	}
}

/* The whole of a change to word @i.  After a swap that fails, too, the root is refreshed. */
static __always_inline int change_word(struct wf_snapshot *snap, unsigned int i,
				       enum wf_change change, u64 value, u64 expected, u64 *old)
{
	struct wf_slim *root = &snap->root;
	u64 link, found;
	int me;

	if (unlikely(i >= root->words))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	link = wf_tag_link(&root->tag);
	if (!is_stored(root, link)) {
		wf_component_change(&snap->component[i], change, value, expected, (s64 *)&found);
		if (unlikely(wf_slim_has_requests(root) || !refresh(snap, link, me)))
			refresh_slowly(snap, me);
	} else {
		found = call_root(root, link, me, (struct call){ change, i, value, expected });
	}
	wf_leave(me);
	if (old)
		*old = found;
	return change == WF_CAS && found != expected ? -EAGAIN : 0;
}

unsigned int wf_snapshot_words(const struct wf_snapshot *snap)
{
	return snap->root.words;
}

static long block_footprint(unsigned int m)
{
	struct wf_snapshot *snap;

	return wf_footprint(struct_size(snap, component, m));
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
	if (!m)
		return -EINVAL;
	if (m > WF_SNAPSHOT_MAX)
		return -E2BIG;
	return wf_slim_footprint(m) + block_footprint(m);
}
EXPORT_SYMBOL_GPL(wf_snapshot_footprint);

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
	struct wf_snapshot *snap = wf_alloc_less(footprint, footprint - block_footprint(m), gfp);

	if (!IS_ERR(snap) && wf_slim_init(&snap->root, m, gfp)) {
		kvfree(snap);
		return ERR_PTR(-ENOMEM);
	}
	return snap;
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
 * From the first store on, the bound on a change grows with the writers that it meets.
 *
 * Context: Any.
 * Return: 0, or -EBUSY if nested too deeply.
 */
int wf_snapshot_store(struct wf_snapshot *snap, const u64 *values)
{
	int me = wf_enter();

	if (me < 0)
		return me;
	call_root(&snap->root, wf_tag_link(&snap->root.tag), me,
		  (struct call){ .store = true, .values = values });
	wf_leave(me);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_snapshot_store);

static noinline int scan_slowly(struct wf_slim *root, u64 *values)
{
	unsigned int me = wf_enter_at(wf_nesting());

	wf_slim_request(root, me, values, root->words);
	wf_leave(me);
	return 0;
}

static __always_inline int scan(struct wf_slim *root, u64 *values, unsigned int words)
{
	return wf_slim_copy(root, values, words) ? 0 : scan_slowly(root, values);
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
