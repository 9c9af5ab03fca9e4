/* SPDX-License-Identifier: GPL-2.0 */
/* Running a batch of operations. */
#ifndef _WF_DEVICE_BATCH_H
#define _WF_DEVICE_BATCH_H

#include "file.h"

long wf_ioctl_batch(struct wf_file *file, struct wf_ioc_batch __user *user);

#endif /* _WF_DEVICE_BATCH_H */
