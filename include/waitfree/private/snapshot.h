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

/* The length of a copy.  That of a type which is past the limits does not compile. */
#define __wf_snapshot_copy_words(type)							\
	(__wf_snapshot_words(sizeof(type)) + 0 * sizeof(struct {			\
		static_assert(sizeof(type) - 1 < WF_SNAPSHOT_BYTES_MAX &&		\
			      __alignof__(typeof(type)) <= WF_SNAPSHOT_ALIGN_MAX,	\
			      "the type is empty, too large or too strictly aligned");	\
		char unused;								\
	}))

/* These take the types of two pointers.  A source may point to const, and a target may not. */
#define __wf_snapshot_check_source(own, given)						\
	static_assert(__same_type(*(own)0, *(given)0),					\
		      "the value is not of the type of the snapshot")
#define __wf_snapshot_check_target(own, given)						\
	static_assert(__builtin_types_compatible_p(own, given),				\
		      "the value is const, or not of the type of the snapshot")

/* Padding */

#ifdef __has_builtin
#if __has_builtin(__builtin_clear_padding)
/* The mask starts a cache line, which is all the alignment that any store needs. */
#define __wf_snapshot_mask_padding(type, mask)	__builtin_clear_padding((typeof(type) *)(mask))
#define __wf_snapshot_knows_padding(type)	(sizeof(type) > 0)
#elif defined(__clang__) && __has_builtin(__builtin_bit_cast)
/*
 * Clang cannot say where the padding is.  But a cast to bytes is constant only if there is none,
 * and no pointer, union or bit-field either.  __builtin_choose_expr() asks before optimising.
 */
#define __wf_snapshot_first_byte(type)							\
	(__builtin_bit_cast(struct { signed char byte[sizeof(type)]; },			\
			    (typeof(type)){}).byte[0] + 0)
#define __wf_snapshot_knows_padding(type) \
	__builtin_choose_expr(__builtin_constant_p(__wf_snapshot_first_byte(type)), 1, 0)
#endif
#endif

#ifndef __wf_snapshot_mask_padding
#define __wf_snapshot_mask_padding(type, mask)	((void)(typeof(type) *)(mask))
#endif

#if defined(__CHECKER__) && !defined(__wf_snapshot_knows_padding)
#define __wf_snapshot_knows_padding(type)	(sizeof(type) > 0)
#elif !defined(__wf_snapshot_knows_padding)
/* The classes of integers, characters, enums, bool and pointers are 1 to 5.  An array decays. */
#define __wf_snapshot_knows_padding(type)						\
	(__builtin_classify_type(*(typeof(type) *)0) <= 5 &&				\
	 __same_type(((void)0, *(typeof(type) *)0), typeof(type)))
#endif

/* Updates */

/*
 * Other CPUs call an update's function through a pointer of one type.  Where the kernel checks
 * the types of indirect calls, that must be the wrapper which WF_SNAPSHOT_UPDATER() defines.
 */
#if defined(CONFIG_CFI) || defined(CONFIG_CFI_CLANG)
#define __WF_SNAPSHOT_WRAPS		1
#define __wf_snapshot_callable(fn)	fn##_needs_WF_SNAPSHOT_UPDATER
#else
#define __WF_SNAPSHOT_WRAPS		0
#define __wf_snapshot_callable(fn)	((wf_snapshot_fn)(void *)(fn))
#endif

/* The result of an update whose caller gives none. */
struct __wf_snapshot_nothing {};

static __always_inline struct __wf_snapshot_nothing *wf_snapshot_no_result(void)
{
	return NULL;
}

static __always_inline void wf_snapshot_give(void *result, const void *words, size_t size)
{
	if (size)
		__builtin_memcpy(result, words, size);
}

/* These are the types of a variable and of the caller's expression, whose value it holds. */
#define __wf_snapshot_check_address(held, given)					\
	static_assert(__same_type(typeof(held), given) && !__same_type(*(typeof(held))0, void),	\
		      "give the address of a whole object, and not an array or a void pointer")
#define __wf_snapshot_second(first, second, ...) \
	typeof(__builtin_choose_expr(0, first, second))

/* The rest of wf_snapshot_update(), which has put each of its arguments in a variable. */
#define __wf_snapshot_run(own_type)							\
({											\
	enum {										\
		__wf_size = sizeof(*__wf_s->__type),					\
		__wf_small = __wf_snapshot_is_small(__wf_size, __alignof__(*__wf_s->__type)),	\
		__wf_bare = __same_type(*__wf_result, struct __wf_snapshot_nothing),	\
	};										\
	void (*__wf_two)(typeof(__wf_s->__type), const typeof(*__wf_arg) *) = (void *)__wf_fn;	\
	void (*__wf_three)(typeof(__wf_s->__type), const typeof(*__wf_arg) *,		\
			   typeof(__wf_result)) = (void *)__wf_fn;			\
	u64 __wf_value[__wf_small ? __wf_snapshot_words(__wf_size) : 1] __aligned(8);	\
	u64 __wf_out[WF_SNAPSHOT_RESULT_MAX / sizeof(u64)] __aligned(8) = {};		\
	struct wf_snapshot_try __wf_try;						\
	bool __wf_done = false;								\
	int __wf_err = 0;								\
	static_assert(__same_type(**(typeof(own_type) *)0,				\
				  *__builtin_choose_expr(__wf_bare, __wf_two, __wf_three)),	\
		      "the function does not take these types: (T *, const A *[, R *])"); \
	static_assert(sizeof(*__wf_arg) <= WF_SNAPSHOT_ARG_MAX && __alignof__(*__wf_arg) <= 8,	\
		      "the argument is too large, or too strictly aligned");		\
	static_assert(sizeof(*__wf_result) <= WF_SNAPSHOT_RESULT_MAX &&			\
		      __alignof__(*__wf_result) <= 8,					\
		      "the result is too large, or too strictly aligned");		\
											\
	if (__wf_small &&								\
	    wf_snapshot_begin_update(&__wf_try, &__wf_s->__view, __wf_value, __wf_size)) {	\
		/* The function gets a copy here too, as in any later try. */		\
		struct { typeof(*__wf_arg) arg; } __wf_own =				\
			*(const typeof(__wf_own) *)__wf_arg;				\
											\
		if (__WF_SNAPSHOT_WRAPS)						\
			__wf_fn(__wf_value, &__wf_own, __wf_out);			\
		else if (__wf_bare)							\
			__wf_two((void *)__wf_value, (void *)&__wf_own);		\
		else									\
			__wf_three((void *)__wf_value, (void *)&__wf_own, (void *)__wf_out);	\
		__wf_done = wf_snapshot_end(&__wf_try, &__wf_s->__view, __wf_value,	\
					    sizeof(__wf_value), WF_SNAPSHOT_CHANGED);	\
	}										\
	if (__wf_done)									\
		wf_snapshot_give(__wf_result, __wf_out, sizeof(*__wf_result));		\
	else										\
		__wf_err = __wf_snapshot_update(&__wf_s->__view, __wf_fn, __wf_arg,	\
						sizeof(*__wf_arg), __wf_result,		\
						sizeof(*__wf_result));			\
	wf_snapshot_status(__wf_err);							\
})

#endif /* _WAITFREE_PRIVATE_SNAPSHOT_H */
