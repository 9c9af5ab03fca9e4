// SPDX-License-Identifier: GPL-2.0
/*
 * Large objects: an operation copies only the blocks that it changes.  Lock-free.
 *
 * After Herlihy, "A Methodology for Implementing Highly Concurrent Data Objects",
 * section 5.  Each participant has a recoverable set of blocks.  An attempt
 * allocates from it and notes what it frees.  If it fails, forgetting both counts
 * undoes it.  If it succeeds, the freed blocks take the places of the allocated.
 *
 * A copy of a block is checked by validating the link to the root.  The paper's
 * check counters would also pass a whole block of some other version.  And a
 * function aborts by returning, not by longjmp().
 *
 * The paper only sketches a shared pool.  Here it is a list whose head is part of
 * the version, so the store that ends an operation also evens out its set:
 *
 *	allocated more than it freed:  it takes the difference from the list
 *	freed more than it allocated:  it gives the list that many unused blocks
 *
 * Between operations every set is therefore full, and the list has just the blocks
 * for which the structure has room.  Nobody runs dry, a stalled CPU holds nothing
 * that others need, and -ENOSPC is exact.
 */
#include <linux/export.h>
#include <linux/slab.h>
#include <waitfree/private/participant.h>
#include <waitfree/universal.h>

#include "versions.h"

/* The words of a version. */
enum { POOL, ROOT };

struct block {
	atomic64_t next;	/* in the shared pool */
	atomic64_t contents[];
};

/* A participant's private memory: a result, a version, its set, and what it has freed. */
struct desk {
	struct wf_owner owner;
	u64 scratch[];
};

struct wf_large {
	struct wf_linked type;
	void **area;
	void *blocks;
	unsigned int block_stride;
	unsigned int last_block;
	unsigned int desk_size;

	struct wf_versions versions;
};

struct wf_attempt {
	struct wf_large *object;
	u64 link;
	u32 *set;		/* the first @allocated of these are in use; NULL in a read */
	u32 *freed;
	unsigned int allocated;
	unsigned int frees;
	int err;		/* the first */
	bool stale;
};

static struct block *block_at(const struct wf_large *object, u32 block)
{
	return object->blocks + (size_t)(block - 1) * object->block_stride;
}

static struct desk *desk_of(const struct wf_large *object, unsigned int participant)
{
	return wf_area_of(object->area, participant, object->desk_size);
}

static u64 *state_on(const struct wf_large *object, struct desk *desk)
{
	return desk->scratch + wf_words_for(object->type.result_size);
}

static u32 *set_on(const struct wf_large *object, struct desk *desk)
{
	return (u32 *)(state_on(object, desk) + object->versions.words);
}

static int fail(struct wf_attempt *attempt, int err)
{
	attempt->err = attempt->err ?: err;
	return attempt->err;
}

static int validate(struct wf_attempt *attempt)
{
	if (likely(wf_tag_valid(&attempt->object->versions.tag, attempt->link)))
		return 0;
	attempt->stale = true;
	return fail(attempt, -EAGAIN);
}

static bool exists(const struct wf_attempt *attempt, u32 block)
{
	return block - 1 < attempt->object->last_block;
}

/**
 * wf_block_read() - copy a block
 * @attempt: as given to the caller, which is a large object's function
 * @block: one of the structure's, or one that this attempt has written
 * @copy: set to its contents, or after a failure to zeroes
 *
 * Context: That function.
 * Return: 0, -EAGAIN if the attempt must start again, -EINVAL if there is no
 * such block, or the attempt's earlier error.
 */
int wf_block_read(struct wf_attempt *attempt, u32 block, void *copy)
{
	size_t size = attempt->object->type.block_size;

	if (unlikely(attempt->err || !exists(attempt, block))) {
		fail(attempt, -EINVAL);
	} else {
		wf_bytes_get(copy, block_at(attempt->object, block)->contents, size);
		if (!validate(attempt))
			return 0;
	}
	memset(copy, 0, size);
	return attempt->err;
}
EXPORT_SYMBOL_GPL(wf_block_read);

/**
 * wf_block_alloc() - get a block, which has no contents until it is written
 * @attempt: as for wf_block_read()
 * @block: set to its number, or after a failure to %WF_NO_BLOCK
 *
 * Context: A large object's function.
 * Return: 0, -ENOSPC past the limit for one operation, -EINVAL in wf_large_read(), or
 * the attempt's earlier error.
 */
int wf_block_alloc(struct wf_attempt *attempt, u32 *block)
{
	*block = WF_NO_BLOCK;
	if (unlikely(!attempt->set))
		return fail(attempt, -EINVAL);
	if (unlikely(attempt->err || attempt->allocated == attempt->object->type.blocks_per_op))
		return fail(attempt, -ENOSPC);
	*block = attempt->set[attempt->allocated++];
	return 0;
}
EXPORT_SYMBOL_GPL(wf_block_alloc);

/**
 * wf_block_write() - set the contents of a block
 * @attempt: as for wf_block_read()
 * @block: one that this attempt has allocated
 * @contents: of the type's block_size
 *
 * Context: A large object's function.
 * Return: 0, -EINVAL for any other block, or the attempt's earlier error.
 */
int wf_block_write(struct wf_attempt *attempt, u32 block, const void *contents)
{
	unsigned int i = attempt->allocated;

	while (i && attempt->set[i - 1] != block)
		i--;
	if (unlikely(attempt->err || !i))
		return fail(attempt, -EINVAL);
	wf_bytes_put(block_at(attempt->object, block)->contents, contents,
		     attempt->object->type.block_size);
	return 0;
}
EXPORT_SYMBOL_GPL(wf_block_write);

/**
 * wf_block_free() - give up a block, if the operation succeeds
 * @attempt: as for wf_block_read()
 * @block: one that the operation takes out of the structure, or has allocated
 *	in vain.  Freeing any other, or one twice, corrupts the object.
 *
 * Context: A large object's function.
 * Return: 0, -ENOSPC past the limit for one operation, -EINVAL if there is no
 * such block or in wf_large_read(), or the attempt's earlier error.
 */
int wf_block_free(struct wf_attempt *attempt, u32 block)
{
	if (unlikely(!attempt->set || !exists(attempt, block)))
		return fail(attempt, -EINVAL);
	if (unlikely(attempt->err || attempt->frees == attempt->object->type.blocks_per_op))
		return fail(attempt, -ENOSPC);
	attempt->freed[attempt->frees++] = block;
	return 0;
}
EXPORT_SYMBOL_GPL(wf_block_free);

/*
 * Make the two counts equal, by way of the shared @pool.  A freed block cannot go
 * there itself: until our store it is the structure's, and not ours to write to.
 */
static int even_out(struct wf_attempt *attempt, u64 *pool)
{
	struct wf_large *object = attempt->object;

	while (attempt->allocated < attempt->frees) {
		u32 block = attempt->set[attempt->allocated++];

		atomic64_set(&block_at(object, block)->next, *pool);
		*pool = block;
	}
	while (attempt->frees < attempt->allocated) {
		/* The list of a stale version may lead to any block, or end too soon. */
		if (*pool == WF_NO_BLOCK)
			return validate(attempt) ?: -ENOSPC;
		attempt->freed[attempt->frees++] = *pool;
		*pool = atomic64_read(&block_at(object, *pool)->next);
	}
	return 0;
}

/* Sets @attempt->stale, or else returns the operation's status. */
static int try_once(struct wf_attempt *attempt, struct desk *desk, unsigned int me, const void *arg)
{
	struct wf_large *object = attempt->object;
	struct wf_versions *versions = &object->versions;
	u64 *state = state_on(object, desk);
	int status;

	attempt->stale = !wf_version_copy(versions, attempt->link, state);
	if (attempt->stale)
		return -EAGAIN;
	wf_result_clear(desk->scratch, object->type.result_size);
	status = object->type.apply(attempt, &state[ROOT], arg, desk->scratch);
	status = attempt->err ?: status;
	if (status < 0 || status == WF_UNCHANGED)
		return min(status, 0);

	status = even_out(attempt, &state[POOL]);
	if (status)
		return status;
	attempt->stale = !wf_version_store(versions, attempt->link, &desk->owner, me, state,
					   versions->words);
	if (!attempt->stale)
		memcpy(attempt->set, attempt->freed, attempt->frees * sizeof(u32));
	return 0;
}

/**
 * wf_large_apply() - do one operation on a large object
 * @object: the object
 * @arg: for its function, which runs only within this call
 * @result: NULL, or set to what the function gave, unless the call fails
 *
 * Context: Any.
 * Return: 0, the errno of the function or of a wf_block_*() call, -ENOSPC if the
 * structure would have too many blocks, or -EBUSY if nested too deeply.
 */
int wf_large_apply(struct wf_large *object, const void *arg, void *result)
{
	int status, me = wf_enter();
	struct desk *desk;

	if (me < 0)
		return me;
	desk = desk_of(object, me);
	wf_backoff_begin(&desk->owner.backoff);
	for (;; wf_backoff(&desk->owner.backoff, me, WF_BACKOFF_LOCK_FREE)) {
		struct wf_attempt attempt = {
			.object = object,
			.link = wf_tag_link(&object->versions.tag),
			.set = set_on(object, desk),
			.freed = set_on(object, desk) + object->type.blocks_per_op,
		};

		status = try_once(&attempt, desk, me, arg);
		if (!attempt.stale)
			break;
	}
	if (!status)
		wf_result_give(result, desk->scratch, object->type.result_size);
	wf_leave(me);
	return status;
}
EXPORT_SYMBOL_GPL(wf_large_apply);

/**
 * wf_large_read() - look at a large object without changing it
 * @object: the object
 * @read: in its last run, gets the root and blocks of one moment during the call
 * @arg: for @read; any pointer, or NULL
 * @result: likewise
 *
 * It writes nothing that another CPU reads, and is lock-free.
 *
 * Context: Any.
 * Return: What the last run of @read does, unless one of its wf_block_*() calls failed;
 * -EINVAL for that or if @read is NULL, or -EBUSY if nested too deeply.
 */
int wf_large_read(struct wf_large *object, wf_large_read_fn read, const void *arg, void *result)
{
	struct wf_attempt attempt;
	int status, me;
	u64 *state;

	if (unlikely(!read))
		return -EINVAL;
	me = wf_enter();
	if (me < 0)
		return me;
	state = state_on(object, desk_of(object, me));
	do {
		attempt = (struct wf_attempt){ .object = object };
		do
			attempt.link = wf_tag_link(&object->versions.tag);
		while (!wf_version_copy(&object->versions, attempt.link, state));
		status = read(&attempt, &state[ROOT], arg, result);
	} while (attempt.stale);
	wf_leave(me);
	return attempt.err ?: status;
}
EXPORT_SYMBOL_GPL(wf_large_read);

/* Lay out @object in @base, which is NULL to measure.  Returns its block's footprint. */
static long layout(struct wf_large *object, void *base, const struct wf_linked *type)
{
	struct wf_arena arena = { base, sizeof(*object) };
	unsigned int words = ROOT + wf_words_for(type->root_size);

	object->type = *type;
	object->last_block = type->blocks + wf_participants() * type->blocks_per_op;
	object->block_stride = sizeof(struct block) + ALIGN(type->block_size, sizeof(u64));
	object->desk_size = sizeof(struct desk) + 2 * type->blocks_per_op * sizeof(u32) +
			    (wf_words_for(type->result_size) + words) * sizeof(u64);
	object->area = wf_carve(&arena, nr_cpu_ids, sizeof(*object->area));
	object->blocks = wf_carve(&arena, object->last_block, object->block_stride);
	wf_versions_layout(&object->versions, &arena, wf_participants(), words, 0);
	return wf_footprint(arena.size);
}

/**
 * wf_large_footprint() - the memory that wf_large_create() takes
 * @type: as for that call
 *
 * Context: Any.
 * Return: Bytes, with the allocator's rounding, or -EINVAL or -E2BIG.
 */
long wf_large_footprint(const struct wf_linked *type)
{
	struct wf_large plan;
	long bytes;

	if (!type || !type->apply || !type->root_size || !type->block_size || !type->blocks ||
	    !type->blocks_per_op)
		return -EINVAL;
	if (type->root_size > WF_STATE_MAX || type->block_size > WF_BLOCK_MAX ||
	    type->result_size > WF_ARG_MAX || type->blocks > WF_BLOCKS_MAX ||
	    type->blocks_per_op > WF_BLOCKS_PER_OP_MAX)
		return -E2BIG;
	bytes = layout(&plan, NULL, type);
	return wf_footprint_plus(bytes, wf_areas_footprint(WF_NESTING_MAX * plan.desk_size));
}
EXPORT_SYMBOL_GPL(wf_large_footprint);

/* The first blocks go in the shared pool, and the rest to the participants. */
static int deal_blocks(struct wf_large *object, long footprint)
{
	u64 *state = state_on(object, desk_of(object, 0));
	unsigned int participant, i;
	u32 block;

	for (block = 1; block <= object->type.blocks; block++) {
		atomic64_set(&block_at(object, block)->next, block - 1);
		if (block % 1024 == 0 && wf_abandoned(footprint))
			return -ENOMEM;
	}
	state[POOL] = object->type.blocks;
	wf_version_fill(wf_version_at(&object->versions, 0), state, object->versions.words);

	for (participant = 0; participant < wf_participants(); participant++) {
		for (i = 0; i < object->type.blocks_per_op; i++)
			set_on(object, desk_of(object, participant))[i] = block++;
		if (wf_abandoned(footprint))
			return -ENOMEM;
	}
	return 0;
}

/**
 * wf_large_create() - create a lock-free large object that has no blocks yet
 * @type: its function and sizes; this is copied
 * @gfp: allocation flags, which must allow blocking
 *
 * Context: May sleep.
 * Return: The object, or an ERR_PTR() of -EINVAL, -E2BIG or -ENOMEM.
 */
struct wf_large *wf_large_create(const struct wf_linked *type, gfp_t gfp)
{
	long footprint = wf_large_footprint(type);
	struct wf_large plan, *object;

	object = wf_alloc(footprint < 0 ? footprint : layout(&plan, NULL, type), gfp);
	if (IS_ERR(object))
		return object;
	layout(object, object, type);
	if (wf_areas_alloc(object->area, WF_NESTING_MAX * object->desk_size, gfp) ||
	    deal_blocks(object, footprint)) {
		wf_large_destroy(object);
		return ERR_PTR(-ENOMEM);
	}
	return object;
}
EXPORT_SYMBOL_GPL(wf_large_create);

/**
 * wf_large_destroy() - free a large object that nobody is using, with all of its blocks
 * @object: the object, or NULL or an ERR_PTR()
 *
 * Context: May sleep.
 */
void wf_large_destroy(struct wf_large *object)
{
	if (IS_ERR_OR_NULL(object))
		return;
	wf_areas_free(object->area);
	kvfree(object);
}
EXPORT_SYMBOL_GPL(wf_large_destroy);
