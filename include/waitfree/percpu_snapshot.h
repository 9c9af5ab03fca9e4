/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Statistics that each CPU updates in its own memory, and whose totals belong together.
 *
 * Pick this in place of u64_stats, or for a histogram.  One update changes several fields at
 * one moment, from any context and with no lock, and a get gives all the totals as they
 * stood at one moment.  A get visits each CPU that has made an update.
 *
 * Progress: wait-free within %WF_NESTING_MAX nested calls.  A reset sleeps, and makes a get
 * that may sleep start again.
 *
 *	struct traffic {
 *		u64 packets, bytes, longest;
 *	};
 *
 *	struct port {
 *		DECLARE_WF_PERCPU_SNAPSHOT(struct traffic, tx, WF_MAXIMUM(longest));
 *	};
 *
 *	static void count_packet(struct port *port, u32 length, struct traffic *now)
 *	{
 *		wf_percpu_snapshot_update(&port->tx, WF_ADD(packets, 1), WF_ADD(bytes, length),
 *					  WF_MAX(longest, length));
 *		wf_percpu_snapshot_get(&port->tx, now);
 *	}
 */
#ifndef _WAITFREE_PERCPU_SNAPSHOT_H
#define _WAITFREE_PERCPU_SNAPSHOT_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <waitfree/fields.h>
#include <waitfree/limits.h>
#include <waitfree/private/rows.h>

#define WF_PERCPU_SNAPSHOT_MAX		4096	/* words in one snapshot */
#define WF_PERCPU_SNAPSHOT_ADD_MAX	8	/* words in one add */

struct wf_percpu_snapshot;

struct wf_percpu_snapshot * __must_check wf_percpu_snapshot_create(unsigned int m, gfp_t gfp);
void wf_percpu_snapshot_destroy(struct wf_percpu_snapshot *snap);
long wf_percpu_snapshot_footprint(unsigned int m);
int __must_check wf_percpu_snapshot_add(struct wf_percpu_snapshot *snap, unsigned int k,
					const unsigned int *index, const s64 *delta);
int __must_check wf_percpu_snapshot_scan(struct wf_percpu_snapshot *snap, s64 *values);
void wf_percpu_snapshot_scan_sleepable(struct wf_percpu_snapshot *snap, s64 *values);
void wf_percpu_snapshot_scan_reset(struct wf_percpu_snapshot *snap, s64 *values);

/* These are for the macros below. */
int __must_check __wf_percpu_snapshot_init(struct wf_percpu_snapshot **snap, unsigned int m,
					   const u32 *extremes, gfp_t gfp);
void __wf_percpu_snapshot_exit(struct wf_percpu_snapshot **snap);
void __wf_percpu_snapshot_get(struct wf_percpu_snapshot *snap, s64 *values);
u64 __wf_percpu_snapshot_strays(struct wf_percpu_snapshot *snap);

/**
 * DECLARE_WF_PERCPU_SNAPSHOT() - declare a per-CPU snapshot of a struct, as a member or a variable
 * @type: the struct, of up to %WF_PERCPU_SNAPSHOT_MAX fields of 64 bits
 * @name: the name of the member or variable, which takes the room of one pointer
 * @...: up to eight of WF_MINIMUM() and WF_MAXIMUM().  All other fields are sums.
 */
#define DECLARE_WF_PERCPU_SNAPSHOT(type, name, ...)					\
	union {										\
		struct wf_percpu_snapshot *snap;					\
		static_assert(sizeof(type) <= WF_PERCPU_SNAPSHOT_MAX * sizeof(u64),	\
			      "waitfree: the struct is too large");			\
		__WF_FIELDS(type, ##__VA_ARGS__)					\
	} name

/**
 * wf_percpu_snapshot_init() - set up a declared snapshot, with all of its fields empty
 * @s: its address
 * @gfp: as for wf_percpu_snapshot_create()
 *
 * Context: Any that @gfp suits.
 * Return: 0, -ENOMEM, -E2BIG, or -EINVAL if a field is declared twice or @gfp does not suit.
 */
#define wf_percpu_snapshot_init(s, gfp) \
	__wf_percpu_snapshot_init(&(s)->snap, __WF_WORDS(s), __WF_EXTREMES(s), gfp)

/**
 * wf_percpu_snapshot_exit() - free a declared snapshot that nobody is using
 * @s: its address.  It may also be zeroed, have failed to be set up, or have been freed already.
 *
 * Context: As for wf_percpu_snapshot_destroy().
 */
#define wf_percpu_snapshot_exit(s)	__wf_percpu_snapshot_exit(&(s)->snap)

/**
 * wf_percpu_snapshot_update() - change several fields at one moment
 * @s: the address of a declared snapshot
 * @...: one to eight of WF_ADD(), WF_MIN() and WF_MAX().  Each argument is evaluated once.
 *
 * The update is never lost.  A change that does not suit the kind of its field does not compile.
 * A variable index that leads out of the struct, or to a field of another kind, makes that one
 * change a stray: it is left out, and counted for wf_percpu_snapshot_strays().
 *
 * Context: Any, at any depth of nesting.
 */
#define wf_percpu_snapshot_update(s, ...)						\
do {											\
	typeof((s) + 0) __wf_object = (s);						\
	struct wf_changes __wf_changes = {};						\
	unsigned int __wf_left = __WF_CHANGES(__wf_object, &__wf_changes, __VA_ARGS__);	\
											\
	if (unlikely(__wf_left))							\
		wf_rows_count_strays(__wf_object->snap, __wf_left);			\
	wf_rows_update(__wf_object->snap, __WF_WORDS(__wf_object), &__wf_changes);	\
} while (0)

/**
 * wf_percpu_snapshot_get() - read all totals as they stood at one moment
 * @s: the address of a declared snapshot
 * @totals: the struct to fill
 *
 * This is wf_percpu_snapshot_scan(), but it cannot fail.
 *
 * Context: Any, at any depth of nesting.
 */
#define wf_percpu_snapshot_get(s, totals) \
	__wf_percpu_snapshot_get((s)->snap, __WF_AS_WORDS(s, totals))

/**
 * wf_percpu_snapshot_get_sleepable() - the same, without holding the CPU
 * @s: the address of a declared snapshot
 * @totals: the struct to fill
 *
 * This is wf_percpu_snapshot_scan_sleepable().
 *
 * Context: May sleep.
 */
#define wf_percpu_snapshot_get_sleepable(s, totals) \
	wf_percpu_snapshot_scan_sleepable((s)->snap, __WF_AS_WORDS(s, totals))

/**
 * wf_percpu_snapshot_reset() - empty all fields at one moment
 * @s: the address of a declared snapshot
 * @totals: the struct to fill with what was cleared, or NULL
 *
 * This is wf_percpu_snapshot_scan_reset().
 *
 * Context: Sleeps for an RCU grace period.
 */
#define wf_percpu_snapshot_reset(s, totals) \
	wf_percpu_snapshot_scan_reset((s)->snap, __WF_AS_WORDS_OR_NULL(s, totals))

/**
 * wf_percpu_snapshot_strays() - count the changes that were left out for a bad index
 * @s: the address of a declared snapshot
 *
 * Context: Any.
 * Return: How many there have been since it was set up.  Anything but 0 is a bug in the caller.
 */
#define wf_percpu_snapshot_strays(s)	__wf_percpu_snapshot_strays((s)->snap)

/**
 * wf_percpu_snapshot_of() - the object behind a declared snapshot, to give it a name
 * @s: the address of a declared snapshot
 *
 * Context: Any.
 * Return: A &struct wf_percpu_snapshot whose words are the fields, until @s is freed.
 */
#define wf_percpu_snapshot_of(s)	((struct wf_percpu_snapshot *)(s)->snap)

#endif /* _WAITFREE_PERCPU_SNAPSHOT_H */
