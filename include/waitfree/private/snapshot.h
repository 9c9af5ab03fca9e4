/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the typed macros of <waitfree/snapshot.h> expand to: their checks, and the first try at
 * each call.  src/farray/snapshot_typed.c has the rest, and explains the readers' copy.
 */
#ifndef _WAITFREE_PRIVATE_SNAPSHOT_H
#define _WAITFREE_PRIVATE_SNAPSHOT_H

#include <linux/build_bug.h>
#include <linux/gfp.h>
#include <linux/string.h>
#include <waitfree/private/slim.h>

/* The kinds in the root's tag, beside WF_SLIM_BUNDLED.  A variable starts with the first. */
enum {
	WF_SNAPSHOT_REFRESHED,
	WF_SNAPSHOT_CHANGED,
	WF_SNAPSHOT_STORED,
};

/* This is no tag, as no depot has a buffer at its place. */
#define WF_SNAPSHOT_NO_LINK	(~0ULL)

/* The most bytes that a get copies inline, and that a writer copies inline or to its stack. */
#define WF_SNAPSHOT_INLINE_GET	256
#define WF_SNAPSHOT_SMALL	128

/* The components follow the root, from the next cache line on.  A typed one has a mask there. */
struct wf_snapshot {
	struct wf_slim root;
};

/* The part of a typed snapshot that its user embeds.  The words of the copy follow it. */
struct wf_snapshot_view {
	struct wf_snapshot *snap;
	atomic64_t copied;	/* the tag of the value in the copy, or WF_SNAPSHOT_NO_LINK */
	atomic_t fills;		/* the lock of the copy, and a count of its recent fills */
	u16 size, align;	/* of the user's type */
};

typedef void (*wf_snapshot_fn)(void *value, const void *arg, void *result);

int __wf_snapshot_init(struct wf_snapshot_view *view, size_t size, size_t align, gfp_t gfp);
void __wf_snapshot_exit(struct wf_snapshot_view *view);
void __wf_snapshot_get(struct wf_snapshot_view *view, void *value);
int __wf_snapshot_set(struct wf_snapshot_view *view, const void *value, u64 lost);
int __wf_snapshot_cmpxchg(struct wf_snapshot_view *view, void *expected, const void *desired);
int __wf_snapshot_update(struct wf_snapshot_view *view, wf_snapshot_fn fn, const void *arg,
			 size_t arg_size, void *result, size_t result_size);

#define __wf_snapshot_words(size)	(((size) + sizeof(u64) - 1) / sizeof(u64))
#define __wf_snapshot_is_small(size, align) ((size) <= WF_SNAPSHOT_SMALL && (align) <= sizeof(u64))

static __always_inline void *wf_snapshot_tail(struct wf_snapshot *snap)
{
	return (void *)snap + snap->root.size;
}

/* Try once to store the @size bytes of @value.  The caller is @me, and in a section. */
static __always_inline bool wf_snapshot_try_store(struct wf_slim *root, u64 link, unsigned int me,
						  const void *value, size_t size, unsigned int kind)
{
	struct wf_desk *desk = wf_own_desk(root->depot, me);
	u64 tag = desk->spare + kind;

	wf_straight_put_bytes(wf_slim_open(root, tag), value, size);
	return wf_slim_commit(root, link, desk, tag);
}

/*
 * Call this after a write.  Readers find a stale copy by its tag, but a tag that stayed there for
 * ever would come round again.
 */
static __always_inline void wf_snapshot_retire_copy(struct wf_snapshot_view *view)
{
	if (unlikely(atomic64_read(&view->copied) != WF_SNAPSHOT_NO_LINK))
		atomic64_set(&view->copied, WF_SNAPSHOT_NO_LINK);
}

/* Read the @size bytes of @copy, and say if they are the current value. */
static __always_inline bool wf_snapshot_read_copy(const struct wf_snapshot_view *view,
						  const atomic64_t *copy, void *value, size_t size)
{
	const struct wf_slim *root = &view->snap->root;
	/* Pairs with the store of it in fill(): see the words that were copied under this tag. */
	u64 link = atomic64_read_acquire(&view->copied);

	/* While writes are frequent, a second load of the root's tag could be a second miss. */
	if (unlikely(link == WF_SNAPSHOT_NO_LINK))
		return false;
	wf_straight_get_bytes(value, copy, size);
	return likely(wf_tag_valid(&root->tag, link));
}

static __always_inline void wf_snapshot_get_inline(struct wf_snapshot_view *view,
						   const atomic64_t *copy, void *value, size_t size)
{
	if (size > WF_SNAPSHOT_INLINE_GET || !wf_snapshot_read_copy(view, copy, value, size))
		__wf_snapshot_get(view, value);
}

/* A writer's first try, which only a call that is not nested makes inline. */
struct wf_snapshot_try {
	struct wf_slim *root;
	u64 link;
};

/* If this returns true, the caller is the participant at depth 0 until it calls wf_leave(). */
static __always_inline bool wf_snapshot_begin(struct wf_snapshot_try *try,
					      const struct wf_snapshot_view *view)
{
	try->root = &view->snap->root;
	try->link = WF_SNAPSHOT_NO_LINK;
	if (unlikely(wf_nesting()))
		return false;
	wf_enter_at(0);
	if (likely(wf_rcu_sees_caller())) {
		try->link = wf_tag_link(&try->root->tag);
		if (!wf_slim_has_requests(try->root))
			return true;
	}
	wf_leave(0);
	return false;
}

/* End @try with a store of @value.  Returns whether that took effect. */
static __always_inline bool wf_snapshot_end(const struct wf_snapshot_try *try,
					    struct wf_snapshot_view *view, const void *value,
					    size_t size, unsigned int kind)
{
	/* Only the depth of a participant is needed to find its own desk. */
	bool stored = wf_snapshot_try_store(try->root, try->link, 0, value, size, kind);

	wf_snapshot_retire_copy(view);
	wf_leave(0);
	return likely(stored);
}

static __always_inline int wf_snapshot_set_inline(struct wf_snapshot_view *view, const void *value,
						  size_t size)
{
	struct wf_snapshot_try try = { NULL, WF_SNAPSHOT_NO_LINK };

	if (size <= WF_SNAPSHOT_SMALL && wf_snapshot_begin(&try, view) &&
	    wf_snapshot_end(&try, view, value, size, WF_SNAPSHOT_STORED))
		return 0;
	return __wf_snapshot_set(view, value, try.link);
}

/* As wf_snapshot_begin(), and copy the value to @words.  The copy is whole if this returns true. */
static __always_inline bool wf_snapshot_begin_update(struct wf_snapshot_try *try,
						     const struct wf_snapshot_view *view,
						     u64 *words, size_t size)
{
	const atomic64_t *stamp;

	if (!wf_snapshot_begin(try, view))
		return false;
	stamp = wf_slim_stamp(try->root, try->link);
	wf_straight_get(words, stamp + 1, __wf_snapshot_words(size));
	if (likely(wf_tag_valid(stamp, try->link)))
		return true;
	wf_leave(0);
	return false;
}

/* A status that is no statement with no effect, where the caller ignores it. */
static __always_inline int wf_snapshot_status(int status)
{
	return status;
}

static __always_inline int __must_check wf_snapshot_checked(int status)
{
	return status;
}

/* Types */

#define __wf_snapshot_type(s)	typeof(*(s)->__type)
#define __wf_snapshot_size(s)	sizeof(*(s)->__type)
#define __wf_snapshot_align(s)	__alignof__(*(s)->__type)

/* @pointer, which must point to the type of @s.  That may be const. */
#define __wf_snapshot_source(s, pointer)						\
	((pointer) + __wf_snapshot_assert(__same_type(*(pointer), *(s)->__type),	\
					  "the value is not of the type of the snapshot"))

/* The same for memory that the call writes. */
#define __wf_snapshot_target(s, pointer)						\
	((pointer) + __wf_snapshot_assert(__same_type(&*(pointer), (s)->__type),	\
					  "the value is const, or not of the type of the snapshot"))

/* An expression that is 0, or does not compile. */
#define __wf_snapshot_assert(condition, message) \
	(0 * sizeof(struct { _Static_assert(condition, message); char unused; }))

/* Padding */

#ifdef __has_builtin
#if __has_builtin(__builtin_clear_padding)
#define __wf_snapshot_mask_padding(s, mask)				\
({									\
	typedef __wf_snapshot_type(s) __wf_unaligned __aligned(1);	\
									\
	__builtin_clear_padding((__wf_unaligned *)(mask));		\
})
#define __wf_snapshot_knows_padding(s)		1
#elif defined(__clang__) && __has_builtin(__builtin_bit_cast)
/*
 * Clang cannot say where the padding is.  But a cast to bytes is constant only if there is none,
 * and no pointer, union or bit-field either.  __builtin_choose_expr() asks before optimising.
 */
#define __wf_snapshot_knows_padding(s)							\
	__builtin_choose_expr(__builtin_constant_p(					\
		__builtin_bit_cast(struct { signed char byte[__wf_snapshot_size(s)]; },	\
				   (struct { __wf_snapshot_type(s) value; }){}).byte[0] + 0), 1, 0)
#endif
#endif

#ifndef __wf_snapshot_mask_padding
#define __wf_snapshot_mask_padding(s, mask)	((void)(mask))
#endif

#if defined(__CHECKER__) && !defined(__wf_snapshot_knows_padding)
#define __wf_snapshot_knows_padding(s)		1
#elif !defined(__wf_snapshot_knows_padding)
/* The classes of integers, characters, enums, bool and pointers are 1 to 5.  An array decays. */
#define __wf_snapshot_knows_padding(s)							\
	(__builtin_classify_type(*(s)->__type) <= 5 &&					\
	 __same_type(((void)0, *(s)->__type), *(s)->__type))
#endif

/* Updates */

/*
 * Other CPUs call an update's function through a pointer of one type.  Where the kernel checks
 * the types of indirect calls, that must be the wrapper which WF_SNAPSHOT_UPDATER() defines.
 */
#if defined(CONFIG_CFI) || defined(CONFIG_CFI_CLANG)
#define __wf_snapshot_callable(fn, pointer)	fn##_needs_WF_SNAPSHOT_UPDATER
#else
#define __wf_snapshot_callable(fn, pointer)	((wf_snapshot_fn)(void (*)(void))(pointer))
#endif

/* @call runs __wf_fn on __wf_value, __wf_arg and __wf_out.  Its result has @result_size bytes. */
#define __wf_snapshot_run(s, fn, arg, result, result_size, call)			\
({											\
	struct wf_snapshot_view *__wf_view = &(s)->__view;				\
	typeof(*(fn)) *__wf_fn = (fn);							\
	const typeof(*(arg)) *__wf_arg = (arg) +					\
		__wf_snapshot_assert(sizeof(*(arg)) <= WF_SNAPSHOT_ARG_MAX &&		\
				     __alignof__(*(arg)) <= sizeof(u64),		\
				     "the argument is too large, or too strictly aligned");	\
	void *__wf_result = (result);							\
	enum {										\
		__wf_size = __wf_snapshot_size(s),					\
		__wf_small = __wf_snapshot_is_small(__wf_size, __wf_snapshot_align(s)),	\
	};										\
	u64 __wf_words[__wf_small ? __wf_snapshot_words(__wf_size) : 1] __aligned(8);	\
	u64 __wf_results[WF_SNAPSHOT_RESULT_MAX / sizeof(u64)] __aligned(8) = {};	\
	void *__wf_value = __wf_words, *__wf_out = __wf_results;			\
	struct wf_snapshot_try __wf_try;						\
	int __wf_status = 0;								\
											\
	if (__wf_small && wf_snapshot_begin_update(&__wf_try, __wf_view, __wf_words, __wf_size) && \
	    ((call), wf_snapshot_end(&__wf_try, __wf_view, __wf_words, sizeof(__wf_words),	\
				     WF_SNAPSHOT_CHANGED)))				\
		wf_snapshot_give(__wf_result, __wf_out, result_size);			\
	else										\
		__wf_status = __wf_snapshot_update(__wf_view,				\
						   __wf_snapshot_callable(fn, __wf_fn),	\
						   __wf_arg, sizeof(*__wf_arg),		\
						   __wf_result, result_size);		\
	wf_snapshot_status(__wf_status);						\
})

static __always_inline void wf_snapshot_give(void *result, const void *words, size_t size)
{
	if (size)
		__builtin_memcpy(result, words, size);
}

#define __wf_snapshot_update_2(s, fn, arg)						\
	__wf_snapshot_run(s, fn, arg, NULL,						\
		__wf_snapshot_assert(__same_type(*(fn), void (__wf_snapshot_type(s) *,	\
							      const typeof(*(arg)) *)),	\
				     "the function does not take these types"),		\
		__wf_fn(__wf_value, __wf_arg))

#define __wf_snapshot_update_3(s, fn, arg, result)					\
	__wf_snapshot_run(s, fn, arg, result, sizeof(*(result)) +			\
		__wf_snapshot_assert(__same_type(*(fn), void (__wf_snapshot_type(s) *,	\
							      const typeof(*(arg)) *,	\
							      typeof(*(result)) *)),	\
				     "the function does not take these types") +	\
		__wf_snapshot_assert(sizeof(*(result)) <= WF_SNAPSHOT_RESULT_MAX &&	\
				     __alignof__(*(result)) <= sizeof(u64),		\
				     "the result is too large, or too strictly aligned"),	\
		__wf_fn(__wf_value, __wf_arg, __wf_out))

#define __wf_snapshot_third(first, second, third, ...)	third

#endif /* _WAITFREE_PRIVATE_SNAPSHOT_H */
