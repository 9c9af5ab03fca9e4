// SPDX-License-Identifier: GPL-2.0
/*
 * Small objects, and their lock-free form: copy, validate, apply and store
 * conditionally, and after a failure back off and start again.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * figure 7.  An operation that fails or changes nothing is done once its copy
 * has been validated.
 *
 * A read is only the copy.  If that is spoilt, a lock-free object's reader copies
 * again, and a wait-free one's goes to pin.c.
 */
#include <linux/export.h>
#include <linux/slab.h>

#include "announce.h"
#include "pin.h"

/* Returns whether the operation is done, with this @status and with its result on @desk. */
static __always_inline bool attempt(struct wf_universal *object, struct wf_small_desk *desk,
				    unsigned int me, u64 link, const void *arg, int *status)
{
	u64 *state = wf_desk_state(object, desk);

	if (!wf_version_copy(&object->versions, link, state))
		return false;
	wf_result_clear(desk->scratch, object->type.result_size);
	*status = object->type.apply(state, arg, desk->scratch);
	if (*status >= 0 && *status != WF_UNCHANGED)
		return wf_small_store(object, link, desk, me, wf_words_used(object, state));
	/* The version that ends a burst makes each caller look for others, until it is replaced. */
	if (unlikely(link & WF_COMBINED) && wf_version_copy(&object->versions, link, state))
		wf_small_store(object, link, desk, me, wf_words_used(object, state));
	return true;
}

static __always_inline int apply(struct wf_universal *object, unsigned int me, const void *arg,
				 void *result)
{
	struct wf_small_desk *desk = wf_small_desk_of(object, me);
	struct wf_backoff *backoff = &desk->owner.backoff;
	int status;

	wf_backoff_begin(backoff);
	for (;;) {
		u64 link = wf_tag_link(&object->versions.tag);

		if (likely((!object->batch || wf_nobody_to_help(object, me, link)) &&
			   attempt(object, desk, me, link, arg, &status)))
			break;
		if (object->batch)
			return wf_announce_and_apply(object, me, arg, result);
		wf_backoff(backoff, me, WF_BACKOFF_LOCK_FREE);
	}
	if (status < 0)
		return status;
	wf_result_give(result, desk->scratch, object->type.result_size);
	return 0;
}

/**
 * wf_universal_apply() - do one operation on a small object
 * @object: the object
 * @arg: for its function, of the type's arg_size
 * @result: NULL, or set to what the function gave, unless the call fails
 *
 * Context: Any.
 * Return: 0, the function's errno, or -EBUSY if nested too deeply.
 */
int wf_universal_apply(struct wf_universal *object, const void *arg, void *result)
{
	int status, me = wf_enter();

	if (me < 0)
		return me;
	status = apply(object, me, arg, result);
	wf_leave(me);
	return status;
}
EXPORT_SYMBOL_GPL(wf_universal_apply);

/**
 * wf_universal_read_prefix() - look at the first bytes of a small object
 * @object: the object
 * @size: how many bytes @read needs, from 1 to the type's state_size.  Only those
 *	are copied, and it finds anything in the rest.
 * @read: as for wf_universal_read()
 * @arg: likewise
 * @result: likewise
 *
 * Context: Any.
 * Return: As wf_universal_read(), or -EINVAL for any other @size.
 */
int wf_universal_read_prefix(struct wf_universal *object, size_t size, wf_read_fn read,
			     const void *arg, void *result)
{
	struct wf_versions *versions = &object->versions;
	unsigned int words = wf_words_for(size);
	int status, me;
	u64 *state;

	if (unlikely(!read || !size || size > object->type.state_size))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	state = wf_desk_state(object, wf_small_desk_of(object, me));
	while (!wf_version_copy_some(versions, wf_tag_link(&versions->tag), state, words)) {
		if (object->batch) {
			wf_pin_and_copy(object, me, words);
			break;
		}
	}
	status = read(state, arg, result);
	wf_leave(me);
	return status;
}
EXPORT_SYMBOL_GPL(wf_universal_read_prefix);

/**
 * wf_universal_read() - look at a small object without changing it
 * @object: the object
 * @read: gets the state at one moment during the call
 * @arg: for @read; any pointer, or NULL
 * @result: likewise
 *
 * It makes no other call fail or start again.  Unless a store overlaps it, it writes
 * nothing that another CPU reads.  It is wait-free if the object is.
 *
 * Context: Any.
 * Return: What @read does, -EINVAL if that is NULL, or -EBUSY if nested too deeply.
 */
int wf_universal_read(struct wf_universal *object, wf_read_fn read, const void *arg, void *result)
{
	return wf_universal_read_prefix(object, object->type.state_size, read, arg, result);
}
EXPORT_SYMBOL_GPL(wf_universal_read);

/*
 * Lay out @object in @base and its versions in @buffers, which are NULL to measure.  The two
 * are apart so that the allocator rounds up less.  @callers is 0 for the lock-free form.
 * Returns the footprint of @base, or an errno.
 */
static long layout(struct wf_universal *object, void *base, struct wf_arena *buffers,
		   const struct wf_sequential *type, unsigned int callers)
{
	struct wf_arena arena = { base, sizeof(*object) };
	unsigned int words, more = 0;

	if (!type || !type->apply || !type->state_size)
		return -EINVAL;
	if (type->state_size > WF_STATE_MAX || type->arg_size > WF_ARG_MAX ||
	    type->result_size > WF_ARG_MAX || callers > WF_CALLERS_MAX)
		return -E2BIG;

	object->type = *type;
	object->result_words = wf_words_for(type->result_size);
	words = wf_words_for(type->state_size);
	object->desk_size = sizeof(struct wf_small_desk) +
			    (object->result_words + words) * sizeof(u64);
	object->area = wf_carve(&arena, nr_cpu_ids, sizeof(*object->area));
	if (callers) {
		wf_pin_layout(object, &arena);
		more = wf_announce_layout(object, &arena, callers);
	}
	wf_versions_layout(&object->versions, buffers, wf_participants(), words, more);
	return wf_footprint(arena.size);
}

static long footprint(const struct wf_sequential *type, unsigned int callers)
{
	struct wf_universal plan = {};
	struct wf_arena buffers = {};
	long block = layout(&plan, NULL, &buffers, type, callers);

	/* An errno for the buffers is too large as a size, and so gives -E2BIG. */
	block = wf_footprint_plus(block, wf_footprint(buffers.size));
	return wf_footprint_plus(block, wf_areas_footprint(WF_NESTING_MAX * plan.desk_size));
}

static struct wf_universal *create(const struct wf_sequential *type, const void *initial,
				   unsigned int callers, gfp_t gfp)
{
	long bytes = footprint(type, callers);
	struct wf_universal plan, *object;
	struct wf_arena buffers = {};
	u64 *state;

	object = wf_alloc(bytes < 0 ? bytes : layout(&plan, NULL, &buffers, type, callers), gfp);
	if (IS_ERR(object))
		return object;
	buffers = (struct wf_arena){ wf_alloc(wf_footprint(buffers.size), gfp) };
	if (IS_ERR(buffers.base)) {
		kvfree(object);
		return ERR_PTR(-ENOMEM);
	}
	layout(object, object, &buffers, type, callers);
	if (wf_areas_alloc(object->area, WF_NESTING_MAX * object->desk_size, gfp)) {
		wf_universal_destroy(object);
		return ERR_PTR(-ENOMEM);
	}
	state = wf_desk_state(object, wf_small_desk_of(object, 0));
	if (initial)
		memcpy(state, initial, type->state_size);
	wf_version_fill(wf_version_at(&object->versions, 0), state, wf_words_used(object, state));
	return object;
}

static unsigned int callers_or_default(unsigned int callers)
{
	return callers ?: min_t(unsigned int, wf_participants(), WF_CALLERS_MAX);
}

/**
 * wf_universal_footprint() - the memory that wf_universal_create() takes
 * @type: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_universal_footprint(const struct wf_sequential *type)
{
	return footprint(type, 0);
}
EXPORT_SYMBOL_GPL(wf_universal_footprint);

/**
 * wf_universal_footprint_wait_free() - the memory that wf_universal_create_wait_free() takes
 * @type: as for that call
 * @callers: likewise
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_universal_footprint_wait_free(const struct wf_sequential *type, unsigned int callers)
{
	return footprint(type, callers_or_default(callers));
}
EXPORT_SYMBOL_GPL(wf_universal_footprint_wait_free);

/**
 * wf_universal_create() - create a lock-free small object
 * @type: its function and sizes; this is copied
 * @initial: its first state, or NULL for all zeroes
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_universal *wf_universal_create(const struct wf_sequential *type, const void *initial,
					 gfp_t gfp)
{
	return create(type, initial, 0, gfp);
}
EXPORT_SYMBOL_GPL(wf_universal_create);

/**
 * wf_universal_create_wait_free() - create a wait-free small object
 * @type: its function and sizes; this is copied
 * @initial: its first state, or NULL for all zeroes
 * @callers: 0, or how many calls are expected at once, up to %WF_CALLERS_MAX.  A small
 *	number saves memory.  Calls beyond it are served too, but more slowly.
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_universal *wf_universal_create_wait_free(const struct wf_sequential *type,
						   const void *initial, unsigned int callers,
						   gfp_t gfp)
{
	return create(type, initial, callers_or_default(callers), gfp);
}
EXPORT_SYMBOL_GPL(wf_universal_create_wait_free);

/**
 * wf_universal_destroy() - free a small object that nobody is using
 * @object: the object, of either form, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_universal_destroy(struct wf_universal *object)
{
	if (IS_ERR_OR_NULL(object))
		return;
	wf_areas_free(object->area);
	kvfree(object->versions.buffers);
	kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_universal_destroy);
