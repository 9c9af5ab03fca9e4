// SPDX-License-Identifier: GPL-2.0
/* Creating and destroying a lock of any kind. */
#include <linux/export.h>
#include <linux/slab.h>

#include "spinlock.h"

/* Choose and measure.  Returns the footprint of the lock's block, or an errno. */
static long plan(struct wf_lock *inner, enum wf_spinlock_kind kind, const struct wf_phi *phi,
		 long *outside)
{
	struct wf_arena arena = { NULL, sizeof(struct wf_spinlock) };
	int err = wf_lock_choose(inner, kind, phi);

	if (err)
		return err;
	*outside = wf_lock_layout(inner, &arena, phi);
	return wf_footprint(arena.size);
}

/**
 * wf_spinlock_footprint_phi() - the memory that wf_spinlock_create_phi() takes
 * @kind: as for that call
 * @phi: likewise
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL, -E2BIG or -EOPNOTSUPP.
 */
long wf_spinlock_footprint_phi(enum wf_spinlock_kind kind, const struct wf_phi *phi)
{
	struct wf_lock inner;
	long outside = 0, block = plan(&inner, kind, phi, &outside);

	return block < 0 ? block : block + outside;
}
EXPORT_SYMBOL_GPL(wf_spinlock_footprint_phi);

static void free_lock(struct wf_spinlock *lock)
{
	wf_lock_free(&lock->inner);
	kvfree(lock);
}

struct wf_spinlock *__wf_spinlock_create(enum wf_spinlock_kind kind, const struct wf_phi *phi,
					 gfp_t gfp, const char *name, struct lock_class_key *key)
{
	struct wf_spinlock *lock;
	struct wf_lock inner;
	long outside;
	int err;

	lock = wf_alloc(plan(&inner, kind, phi, &outside), gfp);
	if (IS_ERR(lock))
		return lock;
	lock->inner = inner;
	wf_lock_layout(&lock->inner, &(struct wf_arena){ lock, sizeof(*lock) }, phi);
	err = wf_lock_alloc(&lock->inner, gfp);
	if (err) {
		free_lock(lock);
		return ERR_PTR(err);
	}
	/* That shuts the fast path for good. */
	lock->word.claimed = inner.bare;
	lockdep_init_map_wait(&lock->dep_map, name, key, 0, LD_WAIT_SPIN);
	return lock;
}
EXPORT_SYMBOL_GPL(__wf_spinlock_create);

/**
 * wf_spinlock_destroy() - free a lock that nobody holds or awaits
 * @lock: the lock, or NULL or an ERR_PTR()
 *
 * The last holder may call this right after its unlock.
 *
 * Context: May sleep.
 */
void wf_spinlock_destroy(struct wf_spinlock *lock)
{
	if (IS_ERR_OR_NULL(lock))
		return;
	if (lock->inner.bare)
		wf_lock_await_unlocks(&lock->inner);
	free_lock(lock);
}
EXPORT_SYMBOL_GPL(wf_spinlock_destroy);
