// SPDX-License-Identifier: GPL-2.0
/*
 * The multi-writer snapshot, generalised to components that take any of the
 * hardware's read-modify-writes.
 *
 * After Jayanti, "f-Arrays: Implementation and Applications", theorems 3 and
 * 4: the flat f-array of figure 1, whose function is the identity.  A refresh
 * reads the components straight into the buffer that it is about to install.
 *
 * A snapshot that fits in a cache line also has a mirror of the root's value at
 * a fixed address, which a scan can fetch without first waiting for the tag.
 * The mirror is good while it is marked with the present tag.  One writer at a
 * time fills it, after its store.  That store claims the mirror by changing the
 * lowest bit of the sequence, which other stores leave alone.  So the mirror is
 * free when its mark agrees with the tag in that bit.  Nobody waits for it.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/snapshot.h>

#include "../core/wide.h"
#include "component.h"
#include "refresh.h"

#define MIRROR_WORDS	8

struct wf_snapshot {
	struct wf_components components;
	struct wf_wide root;

	atomic64_t tag ____cacheline_aligned;	/* of the root */
	atomic64_t mark;
	atomic64_t mirror[MIRROR_WORDS] ____cacheline_aligned;
};

/*
 * The copies of 1 to MIRROR_WORDS words are straight lines, which are left after
 * the last word.  A loop would take longer to go round than to copy.
 */
static __always_inline void get_few(u64 *to, const atomic64_t *from, unsigned int words)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < MIRROR_WORDS; i++) {
		to[i] = atomic64_read(&from[i]);
		if (unlikely(i + 1 == words))
			break;
	}
}

static __always_inline void put_few(atomic64_t *to, const u64 *from, unsigned int words)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < MIRROR_WORDS; i++) {
		atomic64_set(&to[i], from[i]);
		if (unlikely(i + 1 == words))
			break;
	}
}

/* For a @store that is about to replace @link.  It holds only if that succeeds. */
static __always_inline bool claim_mirror(struct wf_snapshot *snap, u64 link, struct wf_store *store)
{
	/*
	 * We fill the mirror only after wf_tag_swing() has succeeded.  That pairs
	 * with the store of the mark: the last writer's words come before ours.
	 */
	if (likely(!((atomic64_read(&snap->mark) ^ link) & snap->root.step)))
		return true;
	store->tag += snap->root.step;
	return false;
}

static __always_inline bool refresh(struct wf_snapshot *snap, unsigned int try, unsigned int me)
{
	u64 value[MIRROR_WORDS] = {}, link = wf_refresh_link(&snap->tag, try);
	unsigned int words = snap->root.words;
	struct wf_store store;
	bool claimed;

	if (!wf_wide_begin(&snap->root, 0, link, me, &store))
		return false;
	if (words > MIRROR_WORDS) {
		wf_words_move(store.word, snap->components.word, words);
		return wf_wide_commit(&snap->root, 0, link, &store);
	}

	/* Keep a copy: once the buffer is installed, it may be replaced and reused. */
	get_few(value, snap->components.word, words);
	put_few(store.word, value, words);
	claimed = claim_mirror(snap, link, &store);
	if (!wf_wide_commit(&snap->root, 0, link, &store))
		return false;
	if (claimed) {
		put_few(snap->mirror, value, words);
		/* Pairs with wf_snapshot_scan(), and with the next claimant's cmpxchg. */
		atomic64_set_release(&snap->mark, store.tag);
	}
	return true;
}

static noinline void refresh_again(struct wf_snapshot *snap, unsigned int me)
{
	unsigned int try = 1;

	while (try < WF_REFRESHES && !refresh(snap, try, me))
		try++;
}

static void refresh_root(struct wf_snapshot *snap, unsigned int me)
{
	if (unlikely(!refresh(snap, 0, me)))
		refresh_again(snap, me);
}

static __always_inline void propagate(struct wf_components *components, unsigned int i,
				      unsigned int me)
{
	refresh_root(container_of(components, struct wf_snapshot, components), me);
}

static noinline int scan_root(struct wf_snapshot *snap, u64 *values)
{
	return wf_wide_load(&snap->root, 0, NULL, values, snap->root.words);
}

/* Lay out @snap in @base, which is NULL to measure.  Returns its footprint. */
static long layout(struct wf_snapshot *snap, void *base, unsigned int m)
{
	struct wf_arena arena = { base, sizeof(*snap) };

	snap->components = (struct wf_components){ wf_carve(&arena, m, sizeof(atomic64_t)), m };
	return wf_wide_layout_one(&snap->root, &arena, m);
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
 * @gfp: allocation flags, which past %WF_ATOMIC_BYTES_MAX must allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: The snapshot, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_snapshot *wf_snapshot_create(unsigned int m, gfp_t gfp)
{
	struct wf_snapshot *snap = wf_alloc_less(wf_snapshot_footprint(m), wf_wide_apart(), gfp);

	if (IS_ERR(snap))
		return snap;
	layout(snap, snap, m);
	if (wf_wide_alloc_seats(&snap->root, gfp)) {
		wf_snapshot_destroy(snap);
		return ERR_PTR(-ENOMEM);
	}
	snap->root.tag = &snap->tag;
	wf_wide_init(&snap->root, 0, 0, wf_participants());
	atomic64_set(&snap->mark, atomic64_read(&snap->tag));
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
	wf_wide_free_seats(&snap->root);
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
	return wf_components_apply(&snap->components, i, WF_WRITE, value, 0, NULL, propagate);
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
	return wf_components_apply(&snap->components, i, WF_FETCH_ADD, delta, 0, (s64 *)old,
				   propagate);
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
	return wf_components_apply(&snap->components, i, WF_XCHG, value, 0, (s64 *)old,
				   propagate);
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
	return wf_components_apply(&snap->components, i, WF_CAS, desired, expected, (s64 *)old,
				   propagate);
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
	unsigned int words = snap->root.words;
	u64 link;

	if (words > MIRROR_WORDS || wf_too_deep())
		return scan_root(snap, values);
	link = wf_tag_link(&snap->tag);
	/* Pairs with the store of the mark: see the words that go with it. */
	if (unlikely(atomic64_read_acquire(&snap->mark) != link))
		return scan_root(snap, values);
	get_few(values, snap->mirror, words);
	if (unlikely(!wf_tag_valid(&snap->tag, link)))
		return wf_wide_enter_and_request(&snap->root, 0, NULL, values);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_snapshot_scan);
