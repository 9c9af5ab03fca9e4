/* SPDX-License-Identifier: GPL-2.0 */
/* An open /dev/waitfree and its objects. */
#ifndef _WF_DEVICE_FILE_H
#define _WF_DEVICE_FILE_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/xarray.h>

#include "../core/depot.h"
#include "objects/type.h"

struct wf_file {
	struct xarray entries;
	u32 next_handle;
	u64 ticket;		/* random and not 0; see batch.c */
	struct mutex creating;	/* held from an object's charge until the object exists */
	spinlock_t lock;	/* for the rest */
	unsigned int count;
	unsigned long bytes;	/* the sum of its entries' */
	unsigned int in_depots[WF_DEPOT_SIZES];	/* objects that have a buffer of each size */
};

/* What a handle names. */
struct wf_entry {
	struct wf_object object;
	struct kref ref;
	struct rcu_head rcu;
	struct wf_file *file;
	enum wf_ioc_type type;
	struct wf_name *name;
	unsigned long bytes;	/* without what it shares with others in its depot */
	unsigned long *claimed;	/* indices that are in use, if each takes one caller at a time */
};

struct wf_entry *wf_entry_get(struct wf_file *file, u32 handle);
void wf_entry_put(struct wf_entry *entry);

long wf_ioctl_info(struct wf_file *file, struct wf_ioc_info __user *user);
long wf_ioctl_create(struct wf_file *file, struct wf_ioc_create __user *user);
long wf_ioctl_footprint(struct wf_file *file, struct wf_ioc_footprint __user *user);
long wf_ioctl_destroy(struct wf_file *file, struct wf_ioc_destroy __user *user);

#endif /* _WF_DEVICE_FILE_H */
