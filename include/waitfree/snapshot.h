/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A struct that anyone may read, replace or update as a whole, in place of one under a seqlock or
 * a spin lock.  There is also an untyped form, an array of words that can change one at a time.
 *
 * A reader does not wait for a writer, even one that it has interrupted.  Every
 * write copies the whole value, so keep it small.
 *
 * Of the snapshots, this is the one to pick: those of content_snapshot.h,
 * adaptive_snapshot.h and immediate.h are for study.  For statistics that are
 * added to far more than they are read, pick <waitfree/percpu_snapshot.h>.
 *
 * Progress: wait-free.
 *
 *	struct route { u32 gateway, hops; u64 expires; };
 *	struct peer { DECLARE_WF_SNAPSHOT(struct route, route); };
 *
 *	static void add_hops(struct route *route, const u32 *hops, u32 *total)
 *	{
 *		route->hops += *hops;
 *		*total = route->hops;
 *	}
 *
 *	static u32 lengthen(struct peer *peer, u32 hops)
 *	{
 *		u32 total = 0;
 *
 *		wf_snapshot_update(&peer->route, add_hops, &hops, &total);
 *		return total;
 *	}
 */
#ifndef _WAITFREE_SNAPSHOT_H
#define _WAITFREE_SNAPSHOT_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/limits.h>
#include <waitfree/private/snapshot.h>

/* Words in one snapshot. */
#define WF_SNAPSHOT_MAX	4096

/* The size and the alignment of a typed snapshot's value. */
#define WF_SNAPSHOT_BYTES_MAX	16384
#define WF_SNAPSHOT_ALIGN_MAX	4096

/* The sizes of an update's argument and result.  Neither may be aligned to more than 8 bytes. */
#define WF_SNAPSHOT_ARG_MAX	64
#define WF_SNAPSHOT_RESULT_MAX	32

/**
 * DECLARE_WF_SNAPSHOT() - declare a typed snapshot, as a member or a variable
 * @type: that of its value, which takes 1 to %WF_SNAPSHOT_BYTES_MAX bytes
 * @name: that of the member or variable
 *
 * It takes 24 bytes more than @type in whole words, and needs wf_snapshot_init().
 */
#define DECLARE_WF_SNAPSHOT(type, name)							\
struct {										\
	union {										\
		struct wf_snapshot_view __view;						\
		typeof(type) *__type;							\
	};										\
	atomic64_t __copy[__wf_snapshot_copy_words(typeof(type))];			\
} name

/**
 * wf_snapshot_init() - set up a typed snapshot, whose value is then all zeroes
 * @s: the address of the snapshot
 * @gfp: allocation flags, which for a value of more than 512 bytes should allow blocking
 *
 * Context: Any that @gfp suits.
 * Return: 0, -ENOMEM, or -EINVAL if it would take more than %WF_ATOMIC_BYTES_MAX without blocking.
 */
#define wf_snapshot_init(s, gfp)							\
wf_snapshot_checked(({									\
	__auto_type __wf_s = (s);							\
	int __wf_err = __wf_snapshot_init(&__wf_s->__view, sizeof(*__wf_s->__type),	\
					  __alignof__(*__wf_s->__type), gfp);		\
											\
	if (!__wf_err)									\
		__wf_snapshot_mask_padding(typeof(*__wf_s->__type),			\
					   wf_snapshot_tail(__wf_s->__view.snap));	\
	__wf_err;									\
}))

/**
 * wf_snapshot_exit() - free what a typed snapshot holds, once nobody is using it
 * @s: the address of the snapshot, which may be zeroed, have failed to be set up, or have exited
 *
 * A write still uses the snapshot after others can see its value.  So unlike a spin lock, this
 * cannot guard the count of references that decides when to free it.
 *
 * Context: As wf_snapshot_destroy().
 */
#define wf_snapshot_exit(s)	__wf_snapshot_exit(&(s)->__view)

/**
 * wf_snapshot_get() - read the value as it stood at one moment
 * @s: the address of the snapshot
 * @value: where to put it
 *
 * During the call @value may hold words of several moments, but never those of another object.
 * This is never refused.  Inside %WF_NESTING_MAX other calls it is only lock-free.
 *
 * Context: Any.
 */
#define wf_snapshot_get(s, value)							\
({											\
	__auto_type __wf_s = (s);							\
	__auto_type __wf_to = (value);							\
	__wf_snapshot_check_target(typeof(__wf_s->__type), typeof(__wf_to));		\
											\
	wf_snapshot_get_inline(&__wf_s->__view, __wf_s->__copy, __wf_to, sizeof(*__wf_to));	\
})

/**
 * wf_snapshot_set() - replace the value
 * @s: the address of the snapshot
 * @value: the address of the new value
 *
 * Of two sets that overlap, no reader need ever see the first.
 *
 * Context: Any.
 * Return: 0, or -EBUSY inside %WF_NESTING_MAX other calls.  That need not be checked: each
 * refusal is counted, and the first prints a warning.
 */
#define wf_snapshot_set(s, value...)							\
({											\
	__auto_type __wf_s = (s);							\
	__auto_type __wf_from = (value);						\
	__wf_snapshot_check_source(typeof(__wf_s->__type), typeof(__wf_from));		\
											\
	wf_snapshot_set_inline(&__wf_s->__view, __wf_from, sizeof(*__wf_from));		\
})

/**
 * wf_snapshot_cmpxchg() - replace the value if it is the expected one
 * @s: the address of the snapshot
 * @expected: the address of the value that it must have, which with -EAGAIN gets the one found
 * @desired: the address of the new value
 *
 * All bits but padding are compared, and in a union all that any member has.  This compiles only
 * where wf_snapshot_can_compare().  Elsewhere, compare the fields in wf_snapshot_update().
 *
 * Context: Any.
 * Return: As wf_snapshot_set(), or -EAGAIN if the value was not @expected.
 */
#define wf_snapshot_cmpxchg(s, expected, desired...)					\
({											\
	__auto_type __wf_s = (s);							\
	__auto_type __wf_to = (expected);						\
	__auto_type __wf_from = (desired);						\
	__wf_snapshot_check_target(typeof(__wf_s->__type), typeof(__wf_to));		\
	__wf_snapshot_check_source(typeof(__wf_s->__type), typeof(__wf_from));		\
	static_assert(wf_snapshot_can_compare(__wf_s),					\
		      "this compiler cannot skip padding: use wf_snapshot_update()");	\
											\
	__wf_snapshot_cmpxchg(&__wf_s->__view, __wf_to, __wf_from);			\
})

/**
 * wf_snapshot_can_compare() - whether this compiler can leave padding out of a comparison
 * @s: the address of the snapshot, which is not evaluated
 *
 * GCC 11 and later can, for any type.  Clang can for a type that has no padding, pointer, union or
 * bit-field, and GCC 10 for an integer or a pointer.
 *
 * Context: Any.
 * Return: A constant.
 */
#define wf_snapshot_can_compare(s)	__wf_snapshot_knows_padding(typeof(*(s)->__type))

/**
 * wf_snapshot_update() - change the value by a function, at one moment
 * @s: the address of the snapshot
 * @fn: ``void fn(T *value, const A *arg, R *result)``, or the same without its last parameter
 * @arg: the address of the argument, which may not be NULL even if @fn has no use for it
 * @...: the address of the result, if @fn has one
 *
 * @fn changes a private copy of the value, and its result starts as zeroes.  It may run several
 * times, on any CPU and in any context, with preemption off and even after this call has returned.
 * One run takes effect, and gives the result.  So @fn must depend on nothing but the value and the
 * argument, change nothing but the value and the result, and follow no pointer in either unless
 * that outlives the snapshot.  It is always given a value that is whole, and its own argument.
 *
 * The argument and the result are copied, and may take up to %WF_SNAPSHOT_ARG_MAX and
 * %WF_SNAPSHOT_RESULT_MAX bytes.  See also WF_SNAPSHOT_UPDATER() and wf_snapshot_barrier().
 *
 * Context: Any.
 * Return: As wf_snapshot_set().  With -EBUSY the result is left as it was.
 */
#define wf_snapshot_update(s, fn, arg, ...)						\
({											\
	__auto_type __wf_s = (s);							\
	wf_snapshot_fn __wf_fn = __wf_snapshot_callable(fn);				\
	__auto_type __wf_arg = (arg);							\
	__auto_type __wf_result = (wf_snapshot_no_result(), ##__VA_ARGS__);		\
	__wf_snapshot_check_address(typeof(__wf_arg), typeof(arg));			\
	__wf_snapshot_check_address(typeof(__wf_result),				\
				    __wf_snapshot_second(0, ##__VA_ARGS__, __wf_result));	\
											\
	__wf_snapshot_run(typeof(fn));							\
})

/**
 * WF_SNAPSHOT_UPDATER() - let other CPUs call an update's function under kCFI
 * @fn: the name of the function
 * @...: the words ``value, arg``, and then ``result`` if @fn has one
 *
 * Put this after the function.  A kernel that checks the types of indirect calls needs it, and
 * there an update without it does not compile.  On other kernels it adds no code.
 */
#define WF_SNAPSHOT_UPDATER(fn, ...)							\
static inline __maybe_unused void fn##_needs_WF_SNAPSHOT_UPDATER(void *value, const void *arg,	\
								 void *result)		\
{											\
	fn(__VA_ARGS__);								\
}

/**
 * wf_snapshot_of() - the object behind a typed snapshot, to give it a name
 * @s: the address of the snapshot
 *
 * This is only for wf_name_create(), which refuses %WF_NAME_BPF_WRITE for it.  Those who can read
 * the name see the value as words, with whatever its writer left in the padding.
 *
 * Context: Any.
 * Return: A &struct wf_snapshot, which lasts until wf_snapshot_exit().
 */
#define wf_snapshot_of(s)	((struct wf_snapshot *)(s)->__view.snap)

void wf_snapshot_barrier(void);

/* The untyped form */

struct wf_snapshot * __must_check wf_snapshot_create(unsigned int m, gfp_t gfp);
void wf_snapshot_destroy(struct wf_snapshot *snap);
long wf_snapshot_footprint(unsigned int m);
int __must_check wf_snapshot_write(struct wf_snapshot *snap, unsigned int i, u64 value);
int __must_check wf_snapshot_fetch_add(struct wf_snapshot *snap, unsigned int i, u64 delta,
				       u64 *old);
int __must_check wf_snapshot_xchg(struct wf_snapshot *snap, unsigned int i, u64 value, u64 *old);
int __must_check wf_snapshot_cas(struct wf_snapshot *snap, unsigned int i, u64 expected,
				 u64 desired, u64 *old);
int __must_check wf_snapshot_store(struct wf_snapshot *snap, const u64 *values);
int __must_check wf_snapshot_scan(struct wf_snapshot *snap, u64 *values);

#endif /* _WAITFREE_SNAPSHOT_H */
