/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls that give names, and show what has one. */
#ifndef _WF_DEVICE_NAMES_H
#define _WF_DEVICE_NAMES_H

#include "file.h"

long wf_ioctl_name(struct wf_file *file, struct wf_ioc_name __user *user);
long wf_ioctl_list(struct wf_ioc_listing __user *user);
long wf_ioctl_totals(struct wf_ioc_totals __user *user);

#endif /* _WF_DEVICE_NAMES_H */
