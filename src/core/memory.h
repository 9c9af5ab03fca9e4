/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An object's memory: one block for its struct and arrays, and for some
 * objects a part on the node of each CPU.  That is per-CPU data where it is
 * small, and a table of areas where it can outgrow the per-CPU allocator or is
 * indexed by CPUs that need not be possible.
 *
 * An object lays its block out twice with the same function.  The first pass
 * has no memory and only measures, so that a size past the limit is refused
 * before anything is allocated.
 */
#ifndef _WF_MEMORY_H
#define _WF_MEMORY_H

#include <linux/gfp.h>
#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/percpu.h>
#include <linux/types.h>

#include "pages.h"

/* An allocator's note of which cgroup pays for something. */
#define WF_OWNER_BYTES	(IS_ENABLED(CONFIG_MEMCG) ? sizeof(void *) : 0)

struct wf_arena {
	void *base;	/* NULL while measuring */
	u64 size;	/* so far, starting with the object's own struct */
};

static __always_inline unsigned int wf_words_for(size_t size)
{
	return DIV_ROUND_UP(size, sizeof(u64));
}

void *wf_carve(struct wf_arena *arena, u64 count, u64 size);
long wf_footprint(u64 size);
long wf_footprint_plus(long block, u64 apart);
int wf_check_footprint(long footprint, gfp_t gfp);
void *wf_alloc(long footprint, gfp_t gfp);
void *wf_alloc_less(long footprint, u64 apart, gfp_t gfp);
void *wf_alloc_part(size_t size, u64 left, gfp_t gfp, int node);
void *wf_alloc_direct(size_t size, gfp_t gfp);
void *wf_alloc_page(gfp_t gfp);
void wf_free_part(void *part, size_t size);
bool wf_abandoned(long footprint);

u64 wf_areas_footprint(size_t size);
int wf_areas_alloc(void **area, size_t size, gfp_t gfp);
void wf_areas_free(void **area);

u64 wf_packed_footprint(size_t size);
void __percpu *wf_packed_alloc(size_t size, gfp_t gfp);
u64 wf_percpu_footprint(size_t size);
void __percpu *wf_percpu_alloc(size_t size, gfp_t gfp);

#endif /* _WF_MEMORY_H */
