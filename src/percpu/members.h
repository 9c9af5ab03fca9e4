/* SPDX-License-Identifier: GPL-2.0 */
/* The CPUs that have written to an object, so that a reader need visit no others. */
#ifndef _WF_MEMBERS_H
#define _WF_MEMBERS_H

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <waitfree/private/participant.h>

/* It ends its object, and wf_members_size() more bytes follow it.  Nobody leaves. */
struct wf_members {
	atomic64_t groups[DIV_ROUND_UP(WF_CPUS_MAX, 64 * 64)];	/* the words below that are not 0 */
	atomic64_t cpus[];
};

static inline size_t wf_members_size(void)
{
	return DIV_ROUND_UP(nr_cpu_ids, 64) * sizeof(atomic64_t);
}

/* It orders nothing.  A reader that misses it may miss the write, until that ends in a barrier. */
static inline void wf_members_join(struct wf_members *members)
{
	unsigned int cpu = raw_smp_processor_id();

	atomic64_or(BIT_ULL(cpu % 64), &members->cpus[cpu / 64]);
	atomic64_or(BIT_ULL(cpu / 64 % 64), &members->groups[cpu / 64 / 64]);
}

/* A walk takes up to two steps, and one for each member. */
struct wf_walk {
	const struct wf_members *members;
	u64 groups, cpus;	/* that are left of the present word of each */
	unsigned long base, first, cpu;
};

static __always_inline u64 wf_groups_from(const struct wf_members *members, unsigned long cpu)
{
	return atomic64_read(&members->groups[cpu / 64 / 64]);
}

static __always_inline struct wf_walk wf_walk(const struct wf_members *members)
{
	return (struct wf_walk){ members, wf_groups_from(members, 0) };
}

/* Go on to the next word of @cpus, whose lowest bit is for the CPU @first. */
static __always_inline bool wf_walk_word(struct wf_walk *walk)
{
	while (!walk->groups) {
		walk->base += 64 * 64;
		if (likely(walk->base >= nr_cpu_ids))
			return false;
		walk->groups = wf_groups_from(walk->members, walk->base);
	}
	walk->first = walk->base + 64 * __ffs64(walk->groups);
	walk->groups &= walk->groups - 1;
	walk->cpus = atomic64_read(&walk->members->cpus[walk->first / 64]);
	return true;
}

/* If a new walk is sure to find only CPUs below 64, load their word.  @groups stays as it is. */
static __always_inline bool wf_walk_only_word(struct wf_walk *walk)
{
	if (walk->groups != 1 || nr_cpu_ids > 64 * 64)
		return false;
	walk->cpus = atomic64_read(&walk->members->cpus[0]);
	return true;
}

/* Go on to the next @cpu of that word. */
static __always_inline bool wf_walk_bit(struct wf_walk *walk)
{
	if (!walk->cpus)
		return false;
	walk->cpu = walk->first + __ffs64(walk->cpus);
	walk->cpus &= walk->cpus - 1;
	return true;
}

/* Both in one, where a few more instructions do not matter. */
static __always_inline bool wf_walk_next(struct wf_walk *walk)
{
	while (!wf_walk_bit(walk))
		if (!wf_walk_word(walk))
			return false;
	return true;
}

#endif /* _WF_MEMBERS_H */
