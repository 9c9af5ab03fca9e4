// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <time.h>
#include <waitfree/private/events.h>
#include <waitfree/private/grace.h>

unsigned int nr_cpu_ids;
unsigned long jiffies;
__thread unsigned int host_cpu;
__thread unsigned int host_preempt_count = 1U << 31;
__thread int host_rcu_state = WF_RCU_WATCHING, wf_online_mask = WF_RCU_WATCHING;

void *kvzalloc_node(size_t size, gfp_t gfp, int node)
{
	void *ptr = aligned_alloc(SMP_CACHE_BYTES, ALIGN(size, SMP_CACHE_BYTES));

	return ptr ? memset(ptr, 0, size) : NULL;
}

void kvfree(const void *ptr)
{
	free((void *)ptr);
}

u64 ktime_get_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

/* With the kernel's rounding. */
void ndelay(unsigned long ns)
{
	u64 end = ktime_get_ns() + (ns * 5 * 1000000000ULL >> 32);

	while (ktime_get_ns() < end)
		cpu_relax();
}

/* Nobody is watching. */
void wf_event(enum wf_event event, const void *object)
{
}

void wf_grace_pin(void)
{
	abort();
}

void wf_grace_unpin(void)
{
	abort();
}

void synchronize_rcu(void)
{
	abort();
}

void wf_grace_wait_for_pins(void)
{
	abort();
}

void wf_grace_wait(void)
{
	abort();
}
