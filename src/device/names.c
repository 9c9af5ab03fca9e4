// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "../name/name.h"
#include "../name/show.h"
#include "names.h"

/* A name lasts as long as its object.  Until it is there, an error pointer keeps its place. */
static int give_name(struct wf_entry *entry, const char *text)
{
	struct wf_name *name;

	if (cmpxchg(&entry->name, NULL, ERR_PTR(-EALREADY)))
		return -EALREADY;
	name = wf_name_share(entry->type, entry->object.impl, text, WF_NAME_BPF_WRITE,
			     entry->claimed);
	WRITE_ONCE(entry->name, IS_ERR(name) ? NULL : name);
	return PTR_ERR_OR_ZERO(name);
}

long wf_ioctl_name(struct wf_file *file, struct wf_ioc_name __user *user)
{
	struct wf_ioc_name args;
	struct wf_entry *entry;
	int err;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	if (args.reserved)
		return -EINVAL;
	entry = wf_entry_get(file, args.handle);
	if (!entry)
		return -ENOENT;
	err = give_name(entry, args.name);
	wf_entry_put(entry);
	return err;
}

long wf_ioctl_list(struct wf_ioc_listing __user *user)
{
	struct wf_listing *listing;
	struct wf_ioc_listing args;
	int err = 0;

	if (copy_from_user(&args, user, sizeof(args)))
		return -EFAULT;
	if (args.reserved)
		return -EINVAL;
	listing = wf_name_list(args.place);
	if (IS_ERR_OR_NULL(listing))
		return listing ? PTR_ERR(listing) : -ENOENT;
	listing->head.room = args.room;
	listing->head.value = args.value;
	if (copy_to_user(u64_to_user_ptr(args.value), listing->value,
			 min(args.room, listing->head.words) * sizeof(u64)) ||
	    copy_to_user(user, &listing->head, sizeof(args)))
		err = -EFAULT;
	kvfree(listing);
	return err;
}

long wf_ioctl_totals(struct wf_ioc_totals __user *user)
{
	struct wf_ioc_totals totals;

	wf_totals_get(&totals);
	return copy_to_user(user, &totals, sizeof(totals)) ? -EFAULT : 0;
}
