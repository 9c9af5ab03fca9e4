/* SPDX-License-Identifier: GPL-2.0 */
/* Limits that all objects share. */
#ifndef _WAITFREE_LIMITS_H
#define _WAITFREE_LIMITS_H

/* Operations in progress on one CPU.  One more returns -EBUSY. */
#define WF_NESTING_MAX	4

/* Possible CPUs.  The module does not load on a larger machine. */
#define WF_CPUS_MAX	8192

/* Memory for one object.  Creating a larger one returns -E2BIG. */
#define WF_BYTES_MAX	(1024L * 1024 * 1024)

/* The most that can be created with flags that do not allow blocking.  More gives -EINVAL. */
#define WF_ATOMIC_BYTES_MAX	(64L * 1024)

#endif /* _WAITFREE_LIMITS_H */
