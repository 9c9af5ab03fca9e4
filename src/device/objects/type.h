/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each type of object behind one interface, in the terms of the ioctls.
 *
 * The files here touch nothing of the kernel's but the objects, so the host
 * checker drives the objects through them too.
 */
#ifndef _WF_DEVICE_TYPE_H
#define _WF_DEVICE_TYPE_H

#include <linux/atomic.h>
#include <linux/bits.h>
#include <linux/gfp.h>
#include <uapi/linux/waitfree.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>

#define WF_DEVICE_GFP	(GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* Room for enum wf_ioc_code.  A type that uses a higher code does not compile. */
#define WF_NR_CODES	32

/* A create request, with its terms converted. */
struct wf_spec {
	struct wf_ioc_create args;
	struct wf_term *terms;
};

struct wf_object {
	const struct wf_type *type;
	void *impl;
	unsigned int indices;	/* an operation's index is below this */
	unsigned int words;	/* of a whole value in a batch's data */
	unsigned int slim_words; /* of its variable in a depot, if it has one */
	struct wf_link *links;
	atomic64_t guarded;	/* what a lock protects */
};

/* The fields of struct wf_ioc_create that a type uses, and what it needs. */
#define WF_HAS_VARIANT	BIT(0)
#define WF_HAS_SIZE	BIT(1)
#define WF_HAS_INITIAL	BIT(2)
#define WF_HAS_TERMS	BIT(3)
#define WF_HAS_LINKS	BIT(4)
#define WF_HAS_CLAIMS	BIT(5)
#define WF_HAS_PHI	BIT(6)
#define WF_HAS_CALLERS	BIT(7)
#define WF_HAS_CAPACITY	BIT(8)

/* The fields of struct wf_ioc_op that an operation uses. */
#define WF_TAKES	BIT(0)	/* none, but the type has this operation */
#define WF_INDEX	BIT(1)
#define WF_VALUE	BIT(2)
#define WF_EXPECTED	BIT(3)
#define WF_DATA		BIT(4)
#define WF_EVERY_INDEX	BIT(5)	/* none, and it claims them all */

/* The operations of a snapshot and of an f-array. */
#define WF_COMPONENT_USES(...) {				\
	[WF_OP_READ]		= WF_DATA,			\
	[WF_OP_WRITE]		= WF_INDEX | WF_VALUE,		\
	[WF_OP_FETCH_ADD]	= WF_INDEX | WF_VALUE,		\
	[WF_OP_XCHG]		= WF_INDEX | WF_VALUE,		\
	[WF_OP_CAS]		= WF_INDEX | WF_VALUE | WF_EXPECTED, \
	__VA_ARGS__						\
}

struct wf_type {
	unsigned int has;
	u8 uses[WF_NR_CODES];
	/* Set the object's indices and words.  Returns its footprint, or an errno. */
	long (*plan)(struct wf_object *object, const struct wf_spec *spec);
	void *(*create)(const struct wf_spec *spec);
	void (*destroy)(void *impl);
	/* Returns the status of an operation that has been checked against @uses. */
	int (*run)(struct wf_object *object, struct wf_ioc_op *op, u64 *data);
};

/* Define the type that a line of ../type_list.h names.  Its initializer follows. */
#define WF_DEFINE_TYPE(name)			\
extern const struct wf_type wf_type_##name;	\
const struct wf_type wf_type_##name

#endif /* _WF_DEVICE_TYPE_H */
