// SPDX-License-Identifier: GPL-2.0
/* /dev/waitfree: the objects from user space, for tests and for trying them by hand. */
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "../name/name.h"
#include "batch.h"
#include "device.h"
#include "file.h"
#include "names.h"

#define HAS_NAMES	IS_ENABLED(CONFIG_WAITFREE_NAME)

static int wf_open(struct inode *inode, struct file *filp)
{
	struct wf_file *file = kzalloc(sizeof(*file), WF_DEVICE_GFP);

	if (!file)
		return -ENOMEM;
	xa_init_flags(&file->entries, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
	file->ticket = get_random_u64() | 1;
	mutex_init(&file->creating);
	spin_lock_init(&file->lock);
	filp->private_data = file;
	return nonseekable_open(inode, filp);
}

/* An ioctl holds its file open, so none is running now. */
static int wf_release(struct inode *inode, struct file *filp)
{
	struct wf_file *file = filp->private_data;
	struct wf_entry *entry;
	unsigned long handle;

	if (HAS_NAMES) {
		xa_for_each(&file->entries, handle, entry) {
			wf_name_withdraw(entry->name);
			cond_resched();
		}
	}
	xa_for_each(&file->entries, handle, entry) {
		wf_entry_put(entry);
		cond_resched();
	}
	xa_destroy(&file->entries);
	kfree(file);
	return 0;
}

static long wf_ioctl(struct file *filp, unsigned int command, unsigned long arg)
{
	struct wf_file *file = filp->private_data;
	void __user *user = (void __user *)arg;

	switch (command) {
	case WF_IOC_INFO:
		return wf_ioctl_info(file, user);
	case WF_IOC_CREATE:
		return wf_ioctl_create(file, user);
	case WF_IOC_FOOTPRINT:
		return wf_ioctl_footprint(file, user);
	case WF_IOC_DESTROY:
		return wf_ioctl_destroy(file, user);
	case WF_IOC_BATCH:
		return wf_ioctl_batch(file, user);
	case WF_IOC_NAME:
		return HAS_NAMES ? wf_ioctl_name(file, user) : -EOPNOTSUPP;
	case WF_IOC_LIST:
		return HAS_NAMES ? wf_ioctl_list(user) : -EOPNOTSUPP;
	case WF_IOC_TOTALS:
		return HAS_NAMES ? wf_ioctl_totals(user) : -EOPNOTSUPP;
	}
	return -ENOTTY;
}

static const struct file_operations wf_fops = {
	.owner		= THIS_MODULE,
	.open		= wf_open,
	.release	= wf_release,
	.unlocked_ioctl	= wf_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

static struct miscdevice wf_device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= "waitfree",
	.fops	= &wf_fops,
	.mode	= 0600,
};

int wf_device_register(void)
{
	return misc_register(&wf_device);
}

void wf_device_unregister(void)
{
	misc_deregister(&wf_device);
}
