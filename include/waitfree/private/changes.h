/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the macros of <waitfree/fields.h> turn into.
 *
 * A struct of statistics is an array of 64-bit words.  A minimum or maximum, an "extreme", is
 * stored with some of its bits flipped, so that every one is an unsigned maximum and zeroed memory
 * is empty.  An object therefore has only two ways to merge a value into a word.
 *
 * A declaration keeps the place and kind of each extreme in the size of an array type, as kfifo.h
 * keeps a record size.  That takes no memory, and lets the compiler check each update.
 */
#ifndef _WAITFREE_PRIVATE_CHANGES_H
#define _WAITFREE_PRIVATE_CHANGES_H

#include <linux/build_bug.h>
#include <linux/kernel.h>
#include <linux/stddef.h>
#include <linux/types.h>

/* The most changes in one update, and the most extremes that a declaration can name. */
#define WF_CHANGES_MAX		8

/* The kind of a word.  Only an extreme has WF_FIELD_SIGNED. */
#define WF_FIELD_SUM		0
#define WF_FIELD_MIN		1
#define WF_FIELD_MAX		2
#define WF_FIELD_SIGNED		4

/* Convert the value of a word of this @kind to its stored form, or back. */
static __always_inline u64 wf_field_flip(u64 value, unsigned int kind)
{
	return value ^ (kind & WF_FIELD_MIN ? U64_MAX : 0) ^
	       (kind & WF_FIELD_SIGNED ? 1ULL << 63 : 0);
}

/* Merge two words that are in their stored form. */
static __always_inline u64 wf_field_merge(u64 a, u64 b, bool extreme)
{
	if (extreme)
		return a > b ? a : b;
	return a + b;
}

/*
 * One update.  Give a variable of this type an initializer.  The compiler drops that along with the
 * variable, which it does not do with the zeroing of CONFIG_INIT_STACK_ALL_ZERO.
 */
struct wf_changes {
	unsigned int count;
	unsigned int extremes;		/* a bit for each change that is not an add */
	unsigned int word[WF_CHANGES_MAX];
	u64 value[WF_CHANGES_MAX];	/* in the stored form */
};

/* A declared extreme is one number.  Its first word has 12 bits, and its count of words 13. */
#define WF_EXTREME(first, words, kind)	((first) | (words) << 12 | (kind) << 25)
#define WF_EXTREME_FIRST(extreme)	((extreme) & 0xfff)
#define WF_EXTREME_WORDS(extreme)	((extreme) >> 12 & 0x1fff)
#define WF_EXTREME_KIND(extreme)	((extreme) >> 25)

/* The kind of @word if it is part of @extreme, and otherwise 0. */
static __always_inline unsigned int wf_kind_in(u32 extreme, size_t word)
{
	return word - WF_EXTREME_FIRST(extreme) < WF_EXTREME_WORDS(extreme) ?
	       WF_EXTREME_KIND(extreme) : 0;
}

/*
 * Fill in change @n, and return 0.  If its word is not @valid, make it an add of nothing and
 * return 1.
 */
static __always_inline unsigned int wf_change_set(struct wf_changes *changes, unsigned int n,
						  bool valid, size_t word, unsigned int kind,
						  u64 value)
{
	changes->count = n + 1;
	changes->word[n] = valid ? word : 0;
	changes->value[n] = valid ? wf_field_flip(value, kind) : 0;
	changes->extremes |= (valid && kind) << n;
	return !valid;
}

/*
 * Each argument of a declaration or an update is a list in parentheses, which starts with the name
 * of a macro.  __WF_EACH() pads the arguments to eight, and calls each one's macro with @context,
 * its position and the rest of its list.  A ninth argument does not compile.
 */
#define __WF_EACH(context, none, ...)							\
	__WF_EIGHT(context, ##__VA_ARGS__, (none), (none), (none), (none), (none), (none),	\
		   (none), (none), (none))
#define __WF_EIGHT(context, a, b, c, d, e, f, g, h, i, ...)				\
	static_assert(__WF_LENGTH i == 1, "waitfree: more than eight fields are named");	\
	__WF_CALL(context, 0, __WF_OPEN a) __WF_CALL(context, 1, __WF_OPEN b)		\
	__WF_CALL(context, 2, __WF_OPEN c) __WF_CALL(context, 3, __WF_OPEN d)		\
	__WF_CALL(context, 4, __WF_OPEN e) __WF_CALL(context, 5, __WF_OPEN f)		\
	__WF_CALL(context, 6, __WF_OPEN g) __WF_CALL(context, 7, __WF_OPEN h)
#define __WF_OPEN(...)				__VA_ARGS__
#define __WF_CALL(...)				__WF_INVOKE(__VA_ARGS__)
#define __WF_INVOKE(context, n, macro, ...)	macro(context, n, ##__VA_ARGS__)
#define __WF_LENGTH(...)			__WF_FIFTH(__VA_ARGS__, 4, 3, 2, 1, 0)
#define __WF_FIFTH(a, b, c, d, e, ...)		e

/* WF_FIELD_SIGNED or 0 for a 64-bit integer or an array of them, and -1 for anything else. */
#define __WF_LONG(sign)		(sizeof(long) == sizeof(u64) ? (sign) : -1)
#define __WF_SIGN(field)								\
	_Generic((field), u64 : 0, u64 * : 0, s64 : WF_FIELD_SIGNED, s64 * : WF_FIELD_SIGNED, \
		 unsigned long : __WF_LONG(0), unsigned long * : __WF_LONG(0),		\
		 long : __WF_LONG(WF_FIELD_SIGNED),					\
		 long * : __WF_LONG(WF_FIELD_SIGNED), default : -1)

/* The members of a union that describe a struct of @type, with the extremes that follow. */
#define __WF_FIELDS(type, ...)								\
	typeof((type *)0) fields;								\
	static_assert(sizeof(type) % sizeof(u64) == 0, "waitfree: a field is not 64 bits"); \
	__WF_EACH(type, __WF_NO_EXTREME, ##__VA_ARGS__)

#define __WF_NO_EXTREME(type, n)	char (*extreme##n)[1];
#define __WF_EXTREME(type, n, kind, field)						\
	static_assert(__WF_SIGN(((type *)0)->field) >= 0 &&				\
		      offsetof(type, field) % sizeof(u64) == 0,				\
		      "waitfree: a field is not 64 bits");				\
	char (*extreme##n)[1 + WF_EXTREME(offsetof(type, field) / sizeof(u64),		\
					  sizeof(((type *)0)->field) / sizeof(u64),	\
					  (kind) | (__WF_SIGN(((type *)0)->field) &	\
						    WF_FIELD_SIGNED))];

/* These take a pointer to an object that has those members, and do not evaluate it. */
#define __WF_WORDS(object)		(sizeof(*(object)->fields) / sizeof(u64))
#define __WF_DECLARED(object, n)	((u32)sizeof(*(object)->extreme##n) - 1)
#define __WF_EXTREMES(object)								\
	((const u32[WF_CHANGES_MAX]) {							\
		__WF_DECLARED(object, 0), __WF_DECLARED(object, 1), __WF_DECLARED(object, 2), \
		__WF_DECLARED(object, 3), __WF_DECLARED(object, 4), __WF_DECLARED(object, 5), \
		__WF_DECLARED(object, 6), __WF_DECLARED(object, 7) })
#define __WF_KIND_IN(object, n, word)	wf_kind_in(__WF_DECLARED(object, n), word)
#define __WF_KIND(object, word)								\
	(__WF_KIND_IN(object, 0, word) | __WF_KIND_IN(object, 1, word) |		\
	 __WF_KIND_IN(object, 2, word) | __WF_KIND_IN(object, 3, word) |		\
	 __WF_KIND_IN(object, 4, word) | __WF_KIND_IN(object, 5, word) |		\
	 __WF_KIND_IN(object, 6, word) | __WF_KIND_IN(object, 7, word))

/* @totals as words.  A pointer to any other struct than that of @object does not compile. */
#define __WF_AS_WORDS(object, totals) \
	((s64 *)_Generic((totals), typeof(*(object)->fields) * : (totals)))
#define __WF_AS_WORDS_OR_NULL(object, totals) \
	((s64 *)_Generic((totals), typeof(*(object)->fields) * : (totals), void * : (totals)))

/*
 * Fill in the zeroed wf_changes at @changes from the arguments of an update.  The result is the
 * number of strays: changes whose variable index leads outside the struct, or to a word of another
 * kind.  With a constant index that does not compile.
 */
#define __WF_CHANGES(object, changes, ...)						\
({											\
	struct wf_changes *__wf_to = (changes);						\
	unsigned int __wf_strays = 0;							\
											\
	{ __WF_EACH(object, __WF_NO_CHANGE, __VA_ARGS__) }				\
	__wf_strays;									\
})

#define __WF_NO_CHANGE(object, n)
#define __WF_CHANGE(object, n, kind, field, value)					\
{											\
	typeof((object)->fields->field) __wf_value = (value);				\
	size_t __wf_at = offsetof(typeof(*(object)->fields), field), __wf_word = __wf_at / 8; \
	unsigned int __wf_kind = (kind) ? (kind) | __WF_SIGN(__wf_value) : 0;		\
	bool __wf_valid = __wf_at % 8 == 0 && __wf_word < __WF_WORDS(object) &&		\
			  __WF_KIND(object, __wf_word) == __wf_kind;			\
											\
	BUILD_BUG_ON_MSG(__WF_SIGN(__wf_value) < 0, "waitfree: a field is not 64 bits");	\
	BUILD_BUG_ON_MSG(__WF_IS_CONSTANT(offsetof(typeof(*(object)->fields), field)) &&	\
			 !__wf_valid, "waitfree: the struct has no such field of that kind"); \
	__wf_strays += wf_change_set(__wf_to, n, likely(__wf_valid), __wf_word, __wf_kind, \
				     __wf_value);					\
}

/* Whether @x is an integer constant expression, whatever the optimiser knows.  It is not run. */
#define __WF_IS_CONSTANT(x) \
	_Generic(1 ? (void *)((long)(x) * 0L) : (int *)1, int * : 1, default : 0)

#endif /* _WAITFREE_PRIVATE_CHANGES_H */
