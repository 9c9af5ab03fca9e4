/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From sequential code to a linearizable object that may be used from any context.
 *
 * Pick wf_universal for a state that is small enough to copy in each call, and
 * wf_large for a linked structure.  wf_universal_create() takes less memory than
 * wf_universal_create_wait_free().
 *
 * The function must be pure, bounded and total.  It may run several times for one
 * call, on any CPU and in any context, and on a state that is then thrown away.
 * To look without changing, use wf_universal_read() or wf_large_read().
 *
 * Progress: wait-free if made by wf_universal_create_wait_free().  The others are
 * only lock-free.
 *
 *	struct totals {
 *		u64 packets, bytes;
 *	};
 *
 *	static int add_packet(void *state, const void *length, void *result)
 *	{
 *		struct totals *totals = state;
 *
 *		totals->packets++;
 *		totals->bytes += *(const u32 *)length;
 *		*(struct totals *)result = *totals;
 *		return 0;
 *	}
 *
 *	static struct wf_universal *create_totals(void)
 *	{
 *		static const struct wf_sequential type = {
 *			.apply = add_packet,
 *			.state_size = sizeof(struct totals),
 *			.arg_size = sizeof(u32),
 *			.result_size = sizeof(struct totals),
 *		};
 *
 *		return wf_universal_create_wait_free(&type, NULL, 0, GFP_KERNEL);
 *	}
 *
 *	static int received(struct wf_universal *totals, u32 length, struct totals *now)
 *	{
 *		return wf_universal_apply(totals, &length, now);
 *	}
 */
#ifndef _WAITFREE_UNIVERSAL_H
#define _WAITFREE_UNIVERSAL_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>

#define WF_STATE_MAX		8192	/* bytes of a small object, or of a root */
#define WF_BLOCK_MAX		256	/* bytes of a block, which is copied to the stack */
#define WF_ARG_MAX		256	/* bytes of an argument, and of a result */
#define WF_CALLERS_MAX		1024	/* the largest hint that a wait-free object takes */
#define WF_BLOCKS_MAX		16777216
#define WF_BLOCKS_PER_OP_MAX	1024

/* A function may return this in place of 0 if it changed nothing.  That can save the store. */
#define WF_UNCHANGED		1

struct wf_universal;

/**
 * struct wf_sequential - a small object, all of which is copied for each operation
 * @apply: do one operation, in place.  Returns 0, %WF_UNCHANGED, or a negative
 *	errno down to -MAX_ERRNO, in which case what it wrote is dropped.  @result
 *	starts as zeroes.
 * @used: NULL, or how many of a state's first bytes matter.  Only those are
 *	copied, and @apply finds anything in the rest.
 * @state_size: bytes, from 1 to %WF_STATE_MAX.  A state is aligned as a u64, and moves.
 * @arg_size: bytes, at most %WF_ARG_MAX
 * @result_size: likewise
 */
struct wf_sequential {
	int (*apply)(void *state, const void *arg, void *result);
	size_t (*used)(const void *state);
	size_t state_size;
	size_t arg_size;
	size_t result_size;
};

/**
 * typedef wf_read_fn - look at a small object
 * @state: a private copy, which lasts until the function returns
 * @arg: the caller's own pointer
 * @result: likewise
 *
 * It runs once, on the caller's CPU with preemption off.  So it must be bounded, but
 * need not be pure.
 *
 * Return: Anything, for the caller.
 */
typedef int (*wf_read_fn)(const void *state, const void *arg, void *result);

struct wf_universal * __must_check
wf_universal_create(const struct wf_sequential *type, const void *initial, gfp_t gfp);
struct wf_universal * __must_check
wf_universal_create_wait_free(const struct wf_sequential *type, const void *initial,
			      unsigned int callers, gfp_t gfp);
void wf_universal_destroy(struct wf_universal *object);
long wf_universal_footprint(const struct wf_sequential *type);
long wf_universal_footprint_wait_free(const struct wf_sequential *type, unsigned int callers);

int __must_check wf_universal_apply(struct wf_universal *object, const void *arg, void *result);
int __must_check wf_universal_read(struct wf_universal *object, wf_read_fn read, const void *arg,
				   void *result);
int __must_check wf_universal_read_prefix(struct wf_universal *object, size_t size, wf_read_fn read,
					  const void *arg, void *result);

struct wf_large;

/* One run of a large object's function. */
struct wf_attempt;

/* Blocks name each other by u32 numbers, none of which is this. */
#define WF_NO_BLOCK		0

/**
 * struct wf_linked - a large object: a small root, and blocks that are copied only to change
 * @apply: as that of &struct wf_sequential, on the root.  It changes a block by
 *	putting a new one in its place and freeing the old.  Once a wf_block_*()
 *	call has failed, it should return; the attempt has that error whatever it does.
 * @root_size: bytes, from 1 to %WF_STATE_MAX.  The first root is all zeroes.
 * @block_size: bytes, from 1 to %WF_BLOCK_MAX
 * @result_size: bytes, at most %WF_ARG_MAX
 * @blocks: how many the structure can hold, from 1 to %WF_BLOCKS_MAX
 * @blocks_per_op: how many one operation may allocate, and how many it may free,
 *	from 1 to %WF_BLOCKS_PER_OP_MAX
 */
struct wf_linked {
	int (*apply)(struct wf_attempt *attempt, void *root, const void *arg, void *result);
	size_t root_size;
	size_t block_size;
	size_t result_size;
	unsigned int blocks;
	unsigned int blocks_per_op;
};

/**
 * typedef wf_large_read_fn - look at a large object
 * @attempt: for wf_block_read()
 * @root: a private copy, which lasts until the function returns
 * @arg: the caller's own pointer
 * @result: likewise, with whatever an earlier run wrote there
 *
 * It runs on the caller's CPU with preemption off, and again whenever wf_block_read()
 * has given -EAGAIN.  Like a seqlock's reader, it should start each run afresh.
 *
 * Return: Anything, for the caller.
 */
typedef int (*wf_large_read_fn)(struct wf_attempt *attempt, const void *root, const void *arg,
				void *result);

struct wf_large * __must_check wf_large_create(const struct wf_linked *type, gfp_t gfp);
void wf_large_destroy(struct wf_large *object);
long wf_large_footprint(const struct wf_linked *type);

int __must_check wf_large_apply(struct wf_large *object, const void *arg, void *result);
int __must_check wf_large_read(struct wf_large *object, wf_large_read_fn read, const void *arg,
			       void *result);

int wf_block_read(struct wf_attempt *attempt, u32 block, void *copy);
int wf_block_alloc(struct wf_attempt *attempt, u32 *block);
int wf_block_write(struct wf_attempt *attempt, u32 block, const void *contents);
int wf_block_free(struct wf_attempt *attempt, u32 block);

#endif /* _WAITFREE_UNIVERSAL_H */
