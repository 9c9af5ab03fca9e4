/* SPDX-License-Identifier: GPL-2.0 */
/* Counters that are declared in one file and used in another. */
#ifndef _DROP_IN_USER_H
#define _DROP_IN_USER_H

#include <linux/percpu_counter.h>

#define KINDS	3

struct volume {
	struct percpu_counter blocks;
	struct percpu_counter kinds[KINDS];
	struct percpu_counter *parent;
};

#endif /* _DROP_IN_USER_H */
