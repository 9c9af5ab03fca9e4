/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A high-water mark: the greatest value that has been reported since the last reset.
 *
 * It is embedded and takes 8 bytes, and zeroes are a mark at 0.  It needs no destroy, and no call
 * can fail.  A value that does not raise the mark costs one load.  struct wf_trough is the same
 * for the least value.  Values are from 0 to WF_PEAK_MAX, and any other counts as the nearer end.
 *
 * Progress: wait-free, but only lock-free if calls on the mark nest beyond WF_NESTING_MAX.
 *
 *	static DEFINE_WF_PEAK(longest_wait);
 *
 *	static void waited(s64 ns)
 *	{
 *		wf_peak_raise(&longest_wait, ns);
 *	}
 *
 *	static s64 end_interval(void)
 *	{
 *		return wf_peak_reset(&longest_wait);
 *	}
 */
#ifndef _WAITFREE_PEAK_H
#define _WAITFREE_PEAK_H

#include <linux/atomic.h>
#include <linux/compiler.h>
#include <linux/types.h>

/* The greatest value of a mark: 2^62 - 1, which in nanoseconds is 146 years. */
#define WF_PEAK_MAX	0x3fffffffffffffffLL

struct wf_peak {
	atomic64_t word;	/* private: the value, or negative while a caller needs help */
};

struct wf_trough {
	struct wf_peak depth;	/* private: how far the least value is below WF_PEAK_MAX */
};

/**
 * WF_PEAK_INIT() - the initializer of a high-water mark
 * @value: its first value, a constant from 0 to %WF_PEAK_MAX.  Any other does not compile.
 */
#define WF_PEAK_INIT(value) \
	{ ATOMIC64_INIT(__builtin_choose_expr((value) & ~WF_PEAK_MAX, (void)0, value)) }

/**
 * DEFINE_WF_PEAK() - define a high-water mark at 0
 * @name: the variable
 */
#define DEFINE_WF_PEAK(name)	struct wf_peak name = WF_PEAK_INIT(0)

/**
 * DEFINE_WF_TROUGH() - define a low-water mark at %WF_PEAK_MAX
 * @name: the variable
 */
#define DEFINE_WF_TROUGH(name)	struct wf_trough name = { WF_PEAK_INIT(0) }

s64 __wf_peak_raise(struct wf_peak *peak, s64 value);
s64 wf_peak_reset(struct wf_peak *peak);

/**
 * wf_peak_init() - set a high-water mark to 0, whatever was there
 * @peak: the mark, which nobody else is using
 *
 * Context: Any.
 */
static inline void wf_peak_init(struct wf_peak *peak)
{
	*peak = (struct wf_peak)WF_PEAK_INIT(0);
}

/**
 * wf_peak_raise() - raise a high-water mark to a value, unless it is that high already
 * @peak: the mark
 * @value: the value
 *
 * A call that raises the mark is a release.  One that does not orders nothing.
 *
 * Context: Any.
 */
static __always_inline void wf_peak_raise(struct wf_peak *peak, s64 value)
{
	s64 word = atomic64_read(&peak->word);

	if (likely(value <= word))
		return;
	/* The release pairs with the load in wf_peak_read(). */
	if (unlikely((u64)(word | value) > WF_PEAK_MAX ||
		     !atomic64_try_cmpxchg_release(&peak->word, &word, value)))
		__wf_peak_raise(peak, value);
}

/**
 * wf_peak_read() - read a high-water mark
 * @peak: the mark.  A read that meets a caller who needs help may write to it.
 *
 * Context: Any.
 * Return: The greatest value since the last reset.  The read acquires the raise to that value.
 */
static __always_inline s64 wf_peak_read(struct wf_peak *peak)
{
	/* Pairs with each cmpxchg of the word. */
	s64 word = atomic64_read_acquire(&peak->word);

	return likely(word >= 0) ? word : __wf_peak_raise(peak, 0);
}

/**
 * wf_trough_init() - set a low-water mark to %WF_PEAK_MAX, whatever was there
 * @trough: the mark, which nobody else is using.  Zeroes are such a mark too.
 *
 * Context: Any.
 */
static inline void wf_trough_init(struct wf_trough *trough)
{
	wf_peak_init(&trough->depth);
}

/**
 * wf_trough_lower() - lower a low-water mark to a value, unless it is that low already
 * @trough: the mark
 * @value: the value
 *
 * Context: Any.
 */
static __always_inline void wf_trough_lower(struct wf_trough *trough, s64 value)
{
	wf_peak_raise(&trough->depth, WF_PEAK_MAX - (value < 0 ? 0 : value));
}

/**
 * wf_trough_read() - read a low-water mark
 * @trough: the mark
 *
 * Context: Any.
 * Return: The least value since the last reset, or %WF_PEAK_MAX if there was none.
 */
static __always_inline s64 wf_trough_read(struct wf_trough *trough)
{
	return WF_PEAK_MAX - wf_peak_read(&trough->depth);
}

/**
 * wf_trough_reset() - read a low-water mark and set it to %WF_PEAK_MAX, at one moment
 * @trough: the mark
 *
 * Context: Any.
 * Return: As wf_trough_read().
 */
static inline s64 wf_trough_reset(struct wf_trough *trough)
{
	return WF_PEAK_MAX - wf_peak_reset(&trough->depth);
}

#endif /* _WAITFREE_PEAK_H */
