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
 * there is.  A change is a store-conditional of an altered copy, and one that keeps losing
 * becomes an order, which the other writers carry out.
 *
 * A store that loses to another store is done.  It takes effect just before the winner, which
 * overwrites it before anyone can look.
 *
 * tests/spin/slim.pml is a model of this.
 */
#include <linux/export.h>
#include <linux/overflow.h>
#include <linux/slab.h>
#include <waitfree/snapshot.h>

#include "../core/memory.h"
#include "../core/pause.h"
#include "../core/slim.h"
#include "component.h"
#include "refresh.h"
#include "snapshot.h"

/* An order costs every writer more than this many tries do. */
#define TRIES_BEFORE_ORDER	4
/* A writer looks so many times for its result, with a pause after each, before it helps. */
#define LOOKS_BEFORE_HELP	8

/* The kinds in the root's tag, beside WF_SLIM_BUNDLED.  A variable starts with the first. */
enum { REFRESHED, CHANGED, STORED };

/* The kinds of order.  The note of a store has its values, and that of a change these words. */
enum { ORDER_CHANGE = WF_REQUEST_ORDER, ORDER_STORE };
enum { NOTE_WHAT, NOTE_VALUE, NOTE_EXPECTED, NOTE_WORDS };

static_assert(STORED < WF_SLIM_BUNDLED && ORDER_STORE < WF_DEPOT_KINDS);
static_assert(NOTE_WORDS <= 1 + WF_SLIM_EXTRA);

/* The components follow the root, from the next cache line on. */
struct wf_snapshot {
	struct wf_slim root;
};

/* A change to one word, or a store. */
struct call {
	enum wf_change change;
	unsigned int i;
	u64 value, expected;
	bool store;
	const u64 *values;
};

static __always_inline atomic64_t *components(struct wf_snapshot *snap)
{
	return (void *)snap + snap->root.size;
}

static __always_inline bool has_components(u64 link)
{
	return wf_slim_kind(link) == REFRESHED;
}

/* Make @call on the @words words of @spare.  Returns the word before a change. */
static __always_inline u64 apply(atomic64_t *spare, unsigned int words, const struct call *call)
{
	u64 old;

	if (call->store) {
		wf_straight_put(spare, call->values, words);
		return 0;
	}
	old = atomic64_read(&spare[call->i]);
	if (call->change == WF_FETCH_ADD)
		atomic64_set(&spare[call->i], old + call->value);
	else if (call->change != WF_CAS || old == call->expected)
		atomic64_set(&spare[call->i], call->value);
	return old;
}

/* Returns the kind of the order. */
static unsigned int write_note(atomic64_t *note, unsigned int words, const struct call *call)
{
	if (call->store) {
		wf_straight_put(note, call->values, words);
		return ORDER_STORE;
	}
	atomic64_set(&note[NOTE_WHAT], (u64)call->change << 32 | call->i);
	atomic64_set(&note[NOTE_VALUE], call->value);
	atomic64_set(&note[NOTE_EXPECTED], call->expected);
	return ORDER_CHANGE;
}

/* As apply(), for the order @request. */
static u64 apply_order(const struct wf_slim *root, atomic64_t *spare, u64 request)
{
	const atomic64_t *note = wf_slim_words(root, request);
	struct call call = {};
	u64 what;

	if (wf_slim_kind(request) == ORDER_STORE) {
		wf_straight_move(spare, note, root->words);
		return 0;
	}
	what = atomic64_read(&note[NOTE_WHAT]);
	call.change = upper_32_bits(what);
	call.i = lower_32_bits(what) % root->words;	/* the note may be anything */
	call.value = atomic64_read(&note[NOTE_VALUE]);
	call.expected = atomic64_read(&note[NOTE_EXPECTED]);
	return apply(spare, root->words, &call);
}

/* Try to carry out the @orders orders in our bundle, and then any @call.  @link is then stale. */
static bool try_bundle(struct wf_slim *root, u64 link, unsigned int me, unsigned int orders,
		       const struct call *call, u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	atomic64_t *spare = wf_slim_open(root, desk->spare + WF_SLIM_BUNDLED);
	struct wf_bundle *bundle = wf_own_bundle(me);
	unsigned int i;

	wf_straight_move(spare, wf_slim_words(root, link), root->words);
	for (i = 0; i < orders; i++)
		atomic64_set(&bundle->result[i],
			     apply_order(root, spare, atomic64_read(&bundle->request[i])));
	if (call)
		*old = apply(spare, root->words, call);
	return wf_slim_commit_bundle(root, link, me, orders);
}

/* Do what others have asked for.  Returns whether the caller may then try to replace @link. */
static noinline bool help(struct wf_slim *root, u64 link, unsigned int me)
{
	int orders = wf_slim_serve(root, link, me);

	if (orders > 0)
		try_bundle(root, link, me, orders, NULL, NULL);
	return !orders;
}

/*
 * The pause leaves the work to a writer that is already making a bundle.  After that each round
 * sees a later value.  Every value after the first two is from a bundle whose writer
 * saw our order, and a bundle passes over an order only when it is full of others whose turn
 * comes first.  The round that sees our own bundle delivers our result.
 */
static u64 order(struct wf_slim *root, unsigned int me, const struct call *call)
{
	unsigned int kind = write_note(wf_slim_note(root, me), root->words, call);
	struct wf_slim_request request = { root, me };
	unsigned int look;

	wf_slim_post(&request, kind);
	for (look = 0; wf_slim_is_posted(root, me); look++) {
		if (look < LOOKS_BEFORE_HELP)
			wf_pause(me, WF_PAUSE_MAX_NS / LOOKS_BEFORE_HELP);
		else
			help(root, wf_tag_link(&root->tag), me);
	}
	return atomic64_read(wf_slim_collect(&request));
}

static __always_inline bool try_call(struct wf_slim *root, u64 link, unsigned int me,
				     const struct call *call, u64 *old)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + (call->store ? STORED : CHANGED);
	atomic64_t *spare = wf_slim_open(root, tag);

	if (!call->store)
		wf_straight_move(spare, wf_slim_words(root, link), root->words);
	*old = apply(spare, root->words, call);
	return wf_slim_commit(root, link, desk, tag);
}

/* @first is the link with which the call began. */
static noinline u64 call_slowly(struct wf_slim *root, u64 first, unsigned int me,
				const struct call *call)
{
	unsigned int try;
	int orders = 0;
	u64 link, old;

	for (try = 1; ; try++) {
		link = wf_tag_link(&root->tag);
		if (call->store && link != first && wf_slim_kind(link) == STORED)
			return 0;
		/* Having lost to a bundle, we would likely lose to the next. */
		if (try == TRIES_BEFORE_ORDER || orders > 0)
			return order(root, me, call);
		orders = wf_slim_has_requests(root) ? wf_slim_serve(root, link, me) : 0;
		if (orders > 0 && try_bundle(root, link, me, orders, call, &old))
			return old;
		if (!orders && try_call(root, link, me, call, &old))
			return old;
	}
}

/* Make @call on the root itself.  Returns the word before.  The copy keeps @call in registers. */
static __always_inline u64 call_root(struct wf_slim *root, u64 link, unsigned int me,
				     struct call call)
{
	struct call copy;
	u64 old;

	if (likely(!wf_slim_has_requests(root) && try_call(root, link, me, &call, &old)))
		return old;
	copy = call;
	return call_slowly(root, link, me, &copy);
}

static __always_inline bool refresh(struct wf_snapshot *snap, u64 link, unsigned int me)
{
	struct wf_slim *root = &snap->root;
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + REFRESHED;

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
		if ((!wf_slim_has_requests(root) || help(root, link, me)) &&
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
		found = call_root(root, link, me, (struct call){ change, i, value, expected });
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
	long block = block_footprint(m), footprint = wf_snapshot_footprint(m);
	struct wf_snapshot *snap;
	int err = wf_check_footprint(footprint, gfp);

	if (err)
		return ERR_PTR(err);
	snap = block == WF_PAGE_BYTES ? wf_alloc_page(gfp) :
					wf_alloc_part(block, footprint, gfp, NUMA_NO_NODE);
	if (!snap || wf_slim_init(&snap->root, m, gfp)) {
		wf_free_part(snap, block);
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
	int me = wf_enter();
	bool pinned;

	if (me < 0)
		return me;
	pinned = wf_section_open();
	call_root(&snap->root, wf_tag_link(&snap->root.tag), me,
		  (struct call){ .store = true, .values = values });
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
