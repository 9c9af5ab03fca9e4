/* SPDX-License-Identifier: GPL-2.0 */
/* Every way to declare a counter.  The kernel's header comes only by way of another. */
#ifndef _WRAP_POOL_H
#define _WRAP_POOL_H

#include <linux/fs.h>
#include <linux/mm_types.h>

#define raw_tally_t		struct percpu_counter
#define POOL_STAT(name)		raw_tally_t stat_##name

#define pool_inc(pool, member)	percpu_counter_inc(&(pool)->member)
#define pool_stat_inc(pool, name) percpu_counter_inc(&(pool)->stat_##name)

typedef struct {
	struct percpu_counter bytes;
} traffic_t;

struct pool {
	int id;
	struct percpu_counter reads, writes;
	struct percpu_counter aligned ____cacheline_aligned_in_smp;
	struct percpu_counter grid[2][2];
	struct percpu_counter *many, **chosen;
	union {
		struct percpu_counter in_union;
		long unused;
	};
	traffic_t traffic;
	raw_tally_t raw;

	POOL_STAT(hits);
	/* Structs of the kernel's have counters with these names. */
	struct percpu_counter stat[2];
	struct percpu_counter events;
	struct percpu_counter epoll_watches;
	/* The kernel's counter has members with these. */
	int count;
	int *counters;
};

extern struct percpu_counter pools_made;

#endif /* _WRAP_POOL_H */
