// SPDX-License-Identifier: GPL-2.0
/*
 * Memory straight from the page allocator: single pages, and blocks that are too large to round
 * up to a power of two.
 *
 * kvmalloc() will not do for those.  It rounds them up to huge pages, it calls the
 * OOM killer for each page that it cannot get, and it goes on clearing pages for a
 * caller that has been killed.
 */
#include <linux/kmemleak.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/rcupdate.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "pages.h"

/* Left for others, who would otherwise meet the OOM killer in our place. */
#define RESERVE		SZ_8M
/* vmalloc() is done with so much in milliseconds. */
#define QUICK		SZ_16M

/* The most pages that the caller's cgroup could be charged, after reclaiming all it has. */
static unsigned long cgroup_limit(void)
{
	unsigned long pages = ULONG_MAX;
#ifdef CONFIG_MEMCG
	struct mem_cgroup *memcg;

	if (mem_cgroup_disabled())
		return pages;
	rcu_read_lock();
	for (memcg = mem_cgroup_from_task(current); memcg; memcg = parent_mem_cgroup(memcg))
		pages = min(pages, READ_ONCE(memcg->memory.max));
	rcu_read_unlock();
#endif
	return pages;
}

/* Whether it is worth trying for so many @bytes.  To try and fail would drain the machine. */
bool wf_has_room(u64 bytes, gfp_t gfp)
{
	if ((gfp & __GFP_ACCOUNT) && bytes >> PAGE_SHIFT >= cgroup_limit())
		return false;
	return (bytes + RESERVE) >> PAGE_SHIFT < si_mem_available();
}

/* On success the mapping owns @pages.  vmap() takes no flags for its page tables. */
static void *map(struct page **pages, unsigned int count)
{
	unsigned int flags = memalloc_noio_save();
	void *block = vmap(pages, count, VM_MAP | VM_MAP_PUT_PAGES, PAGE_KERNEL);

	memalloc_noio_restore(flags);
	return block;
}

/* Zeroed whole pages for kvfree(), or NULL. */
void *wf_pages_alloc(size_t size, gfp_t gfp, int node)
{
	unsigned int got, count = size >> PAGE_SHIFT;
	struct page **pages;
	void *block;

	if (size <= QUICK && node == NUMA_NO_NODE)
		return __vmalloc(size, gfp | __GFP_ZERO);

	if (size > VMALLOC_TOTAL)
		return NULL;
	pages = kvmalloc_array(count, sizeof(*pages), gfp);
	if (!pages)
		return NULL;
	if (!(gfp & GFP_ZONEMASK))
		gfp |= __GFP_HIGHMEM;
	for (got = 0; got < count && !fatal_signal_pending(current); got++) {
		pages[got] = alloc_pages_node(node, gfp | __GFP_ZERO, 0);
		if (!pages[got])
			break;
		cond_resched();
	}
	block = got == count ? map(pages, count) : NULL;
	if (block) {
		/* The mapping itself is one reference. */
		kmemleak_alloc(block, size, 2, gfp & ~__GFP_HIGHMEM);
		return block;
	}
	while (got--) {
		__free_page(pages[got]);
		cond_resched();
	}
	kvfree(pages);
	return NULL;
}

/* WF_PAGE_BYTES of zeroes, or NULL.  Where pages are larger than that, they come from a slab. */
void *wf_bare_page_alloc(gfp_t gfp)
{
	void *page;

	if (PAGE_SIZE != WF_PAGE_BYTES)
		return kzalloc(WF_PAGE_BYTES, gfp);
	page = (void *)get_zeroed_page(gfp);
	/* It may hold the only pointers to other memory. */
	kmemleak_alloc(page, PAGE_SIZE, 1, gfp);
	return page;
}

void wf_bare_page_free(void *page)
{
	if (PAGE_SIZE != WF_PAGE_BYTES) {
		kfree(page);
		return;
	}
	kmemleak_free(page);
	free_page((unsigned long)page);
}
