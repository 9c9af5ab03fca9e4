// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>
#include <linux/cpumask.h>
#include <linux/err.h>
#include <linux/fault-inject.h>
#include <linux/log2.h>
#include <linux/mm.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/topology.h>
#include <waitfree/limits.h>

#include "memory.h"

/*
 * Count as an allocation for /proc/PID/fail-nth.  By itself that misses per-CPU
 * memory, and kvmalloc() makes good one failure of a large block.
 */
static bool injected_failure(size_t size)
{
#ifdef CONFIG_FAULT_INJECTION
	static struct fault_attr only_on_request;

	return should_fail(&only_on_request, size);
#else
	return false;
#endif
}

static bool is_large(u64 bytes)
{
	return bytes > SZ_4M;
}

/* Whether to stop making an object of @footprint, because the caller has been killed. */
bool wf_abandoned(long footprint)
{
	if (footprint > WF_ATOMIC_BYTES_MAX)
		cond_resched();
	return is_large(footprint) && fatal_signal_pending(current);
}

/*
 * One of the allocations of an object, which has @left bytes to go with this one.  A
 * small object is allocated as its caller says.  A large one is not worth a process's life.
 */
void *wf_alloc_part(size_t size, u64 left, gfp_t gfp, int node)
{
	if (injected_failure(size))
		return NULL;
	if (is_large(left) && !(gfp & __GFP_NOFAIL)) {
		if (wf_abandoned(left) || !wf_has_room(left, gfp))
			return NULL;
		if (!(gfp & __GFP_NORETRY))
			gfp |= __GFP_RETRY_MAYFAIL;
		if (is_large(size))
			return wf_pages_alloc(size, gfp, node);
	}
	/* Older kernels' kvmalloc() can fall back on vmalloc() whatever the flags. */
	if (!gfpflags_allow_blocking(gfp))
		return kzalloc_node(size, gfp, node);
	return kvzalloc_node(size, gfp, node);
}

/* Zeroed memory that may be freed in atomic context, whatever @gfp allows. */
void *wf_alloc_direct(size_t size, gfp_t gfp)
{
	return injected_failure(size) ? NULL : kzalloc(size, gfp);
}

/*
 * WF_PAGE_BYTES of the same.  It is for memory that can outlive a crowd of its kind, where one
 * object from kmalloc() would keep a slab of eight pages from being freed.
 */
void *wf_alloc_page(gfp_t gfp)
{
	return injected_failure(WF_PAGE_BYTES) ? NULL : wf_bare_page_alloc(gfp);
}

/* Free @size bytes, or NULL.  If and only if that is WF_PAGE_BYTES, wf_alloc_page() gave them. */
void wf_free_part(void *part, size_t size)
{
	if (part && size == WF_PAGE_BYTES)
		wf_bare_page_free(part);
	else
		kvfree(part);
}

/* Append an array to @arena, on cache lines of its own. */
void *wf_carve(struct wf_arena *arena, u64 count, u64 size)
{
	u64 offset = ALIGN(arena->size, SMP_CACHE_BYTES);

	arena->size = offset + count * size;
	return arena->base ? arena->base + offset : NULL;
}

/*
 * What the allocator takes for @size bytes, or -E2BIG.  Asking for just that
 * much also aligns the memory, as kmalloc() promises for powers of two.
 */
long wf_footprint(u64 size)
{
	if (size > WF_BYTES_MAX)
		return -E2BIG;
	if (is_large(size))
		return PAGE_ALIGN(size);
	/* Before Linux 6.5, kmalloc() on arm64 gives no less than two cache lines. */
	size = max_t(u64, size, KMALLOC_MIN_SIZE);
	return roundup_pow_of_two(max_t(unsigned long, size, SMP_CACHE_BYTES));
}

/* The footprint of a block, which may be an errno, and of what lies @apart.  Or -E2BIG. */
long wf_footprint_plus(long block, u64 apart)
{
	if (block < 0)
		return block;
	return apart > WF_BYTES_MAX - block ? -E2BIG : block + (long)apart;
}

/* 0 if an object of @footprint, which may be an errno, may be made with @gfp.  A small one may. */
int wf_check_footprint(long footprint, gfp_t gfp)
{
	if (footprint < 0)
		return footprint;
	return footprint > WF_ATOMIC_BYTES_MAX && !gfpflags_allow_blocking(gfp) ? -EINVAL : 0;
}

/* The zeroed block of an object, or an ERR_PTR().  Of its @footprint so much lies @apart. */
void *wf_alloc_less(long footprint, u64 apart, gfp_t gfp)
{
	int err = wf_check_footprint(footprint, gfp);

	if (err)
		return ERR_PTR(err);
	return wf_alloc_part(footprint - apart, footprint, gfp, NUMA_NO_NODE) ?: ERR_PTR(-ENOMEM);
}

/* For an object that may have more parts than @footprint counts, or sleep as it is made. */
void *wf_alloc(long footprint, gfp_t gfp)
{
	if (!gfpflags_allow_blocking(gfp))
		return ERR_PTR(-EINVAL);
	return wf_alloc_less(footprint, 0, gfp);
}

u64 wf_areas_footprint(size_t size)
{
	return (u64)nr_cpu_ids * (wf_footprint(size) + WF_OWNER_BYTES);
}

/*
 * Fill the zeroed table @area with @size zeroed bytes for each CPU, online or
 * not.  After a failure, too, the table must be given to wf_areas_free().
 */
int wf_areas_alloc(void **area, size_t size, gfp_t gfp)
{
	size_t bytes = wf_footprint(size);
	unsigned int cpu;

	for (cpu = 0; cpu < nr_cpu_ids; cpu++) {
		int node = cpu_possible(cpu) ? cpu_to_node(cpu) : NUMA_NO_NODE;

		area[cpu] = wf_alloc_part(bytes, (u64)(nr_cpu_ids - cpu) * bytes, gfp, node);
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

/* Beside the copies, each unit of one copy has an owner. */
u64 wf_packed_footprint(size_t size)
{
	return (u64)nr_cpu_ids * size + size / PCPU_MIN_ALLOC_SIZE * WF_OWNER_BYTES;
}

/* Zeroed per-CPU memory, as aligned as its @size is, up to a cache line.  For free_percpu(). */
void __percpu *wf_packed_alloc(size_t size, gfp_t gfp)
{
	if (injected_failure(size))
		return NULL;
	return __alloc_percpu_gfp(size, min_t(size_t, size & -size, SMP_CACHE_BYTES), gfp);
}

u64 wf_percpu_footprint(size_t size)
{
	return wf_packed_footprint(ALIGN(size, SMP_CACHE_BYTES));
}

/* The same, on cache lines of its own. */
void __percpu *wf_percpu_alloc(size_t size, gfp_t gfp)
{
	return wf_packed_alloc(ALIGN(size, SMP_CACHE_BYTES), gfp);
}
