/* SPDX-License-Identifier: GPL-2.0 */
/* The objects of an open /dev/waitfree. */
#ifndef _WF_DEVICE_OBJECT_H
#define _WF_DEVICE_OBJECT_H

#include <linux/gfp.h>
#include <linux/kref.h>
#include <linux/spinlock.h>
#include <linux/xarray.h>
#include <uapi/linux/waitfree.h>
#include <waitfree/farray.h>
#include <waitfree/llsc.h>

#define WF_DEVICE_GFP	(GFP_KERNEL_ACCOUNT | __GFP_NOWARN)
#define WF_NR_CODES	(WF_OP_TRYLOCK + 1)

struct wf_file {
	struct xarray objects;
	u32 next_handle;
	spinlock_t lock;	/* for @count and @bytes */
	unsigned int count;
	unsigned long bytes;
};

/* A create request, with its terms copied in. */
struct wf_spec {
	struct wf_ioc_create args;
	struct wf_term *terms;
};

struct wf_object {
	struct kref ref;
	struct rcu_head rcu;
	struct wf_file *file;
	const struct wf_type *type;
	void *impl;
	unsigned long bytes;
	unsigned int indices;	/* an operation's index is below this */
	unsigned int words;	/* of a whole value in a batch's data */
	unsigned long *claimed;	/* indices that are in use, if each takes one caller at a time */
	struct wf_link *links;
	u64 guarded;		/* what a lock protects */
};

/* The fields of struct wf_ioc_create that a type uses, and what it needs. */
#define WF_HAS_VARIANT	BIT(0)
#define WF_HAS_SIZE	BIT(1)
#define WF_HAS_INITIAL	BIT(2)
#define WF_HAS_TERMS	BIT(3)
#define WF_HAS_LINKS	BIT(4)
#define WF_HAS_CLAIMS	BIT(5)

/* The fields of struct wf_ioc_op that an operation uses. */
#define WF_TAKES	BIT(0)	/* none, but the type has this operation */
#define WF_INDEX	BIT(1)
#define WF_VALUE	BIT(2)
#define WF_EXPECTED	BIT(3)
#define WF_DATA		BIT(4)

/* The operations of a snapshot and of an f-array. */
#define WF_COMPONENT_USES {					\
	[WF_OP_READ]		= WF_DATA,			\
	[WF_OP_WRITE]		= WF_INDEX | WF_VALUE,		\
	[WF_OP_FETCH_ADD]	= WF_INDEX | WF_VALUE,		\
	[WF_OP_XCHG]		= WF_INDEX | WF_VALUE,		\
	[WF_OP_CAS]		= WF_INDEX | WF_VALUE | WF_EXPECTED, \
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

extern const struct wf_type wf_type_llsc, wf_type_llsc_wide, wf_type_counter, wf_type_farray,
			    wf_type_formula, wf_type_snapshot, wf_type_pq, wf_type_renaming,
			    wf_type_spinlock;

struct wf_term *wf_terms_from_user(const struct wf_ioc_term __user *from, unsigned int count);

struct wf_object *wf_object_get(struct wf_file *file, u32 handle);
void wf_object_put(struct wf_object *object);

long wf_ioctl_info(struct wf_file *file, struct wf_ioc_info __user *user);
long wf_ioctl_create(struct wf_file *file, struct wf_ioc_create __user *user);
long wf_ioctl_destroy(struct wf_file *file, struct wf_ioc_destroy __user *user);
long wf_ioctl_batch(struct wf_file *file, struct wf_ioc_batch __user *user);

#endif /* _WF_DEVICE_OBJECT_H */
