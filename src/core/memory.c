// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>
#include <linux/cpumask.h>
#include <linux/err.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/topology.h>
#include <waitfree/limits.h>

#include "memory.h"

/* Append an array to @block, on cache lines of its own. */
void *wf_carve(struct wf_block *block, u64 count, u64 size)
{
	u64 offset = ALIGN(block->size, SMP_CACHE_BYTES);

	block->size = offset + count * size;
	return block->base ? block->base + offset : NULL;
}

/*
 * What the allocator takes for @size bytes, or -E2BIG.  Asking for just that
 * much also aligns the memory, as kmalloc() promises for powers of two.
 */
long wf_footprint(u64 size)
{
	if (size > WF_BYTES_MAX)
		return -E2BIG;
	if (size > KMALLOC_MAX_SIZE)
		return PAGE_ALIGN(size);
	return roundup_pow_of_two(max_t(unsigned long, size, SMP_CACHE_BYTES));
}

/* A zeroed block or an ERR_PTR().  @footprint may itself be an errno. */
void *wf_alloc(long footprint, gfp_t gfp)
{
	if (!gfpflags_allow_blocking(gfp))
		return ERR_PTR(-EINVAL);
	if (footprint < 0)
		return ERR_PTR(footprint);
	return kvzalloc(footprint, gfp) ?: ERR_PTR(-ENOMEM);
}

long wf_areas_footprint(size_t size)
{
	return nr_cpu_ids * wf_footprint(size);
}

/* The footprint of a block, which may be an errno, and of areas of @size.  Or -E2BIG. */
long wf_footprint_with_areas(long block, size_t size)
{
	if (block < 0)
		return block;
	return wf_areas_footprint(size) > WF_BYTES_MAX - block ? -E2BIG :
								 block + wf_areas_footprint(size);
}

/*
 * Fill the zeroed table @area with @size zeroed bytes for each CPU, online or
 * not.  After a failure, too, the table must be given to wf_areas_free().
 */
int wf_areas_alloc(void **area, size_t size, gfp_t gfp)
{
	unsigned int cpu;

	for (cpu = 0; cpu < nr_cpu_ids; cpu++) {
		int node = cpu_possible(cpu) ? cpu_to_node(cpu) : NUMA_NO_NODE;

		area[cpu] = kvzalloc_node(wf_footprint(size), gfp, node);
		if (!area[cpu])
			return -ENOMEM;
	}
	return 0;
}

void wf_areas_free(void **area)
{
	unsigned int cpu;

	for (cpu = 0; cpu < nr_cpu_ids; cpu++)
		kvfree(area[cpu]);
}
