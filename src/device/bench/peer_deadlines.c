// SPDX-License-Identifier: GPL-2.0
/* An indexed heap with the latest deadline on top.  Like cpudl, it takes a lock only to change. */
#include <linux/overflow.h>

#include "peer_deadlines.h"
#include "peers.h"

struct item {
	u64 deadline;
	unsigned int cpu;
	unsigned int position;	/* of the CPU that is this item's index */
};

struct deadlines {
	raw_spinlock_t lock;
	unsigned int cpus;
	struct item item[] ____cacheline_aligned;
};

static void place(struct item *item, unsigned int at, u64 deadline, unsigned int cpu)
{
	WRITE_ONCE(item[at].deadline, deadline);
	WRITE_ONCE(item[at].cpu, cpu);
	item[cpu].position = at;
}

static size_t heap_size(unsigned int cpus)
{
	struct deadlines *heap;

	return struct_size(heap, item, cpus);
}

long wf_peer_deadlines_footprint(unsigned int cpus)
{
	return wf_peer_footprint(heap_size(cpus));
}

void *wf_peer_deadlines_create(unsigned int cpus)
{
	struct deadlines *heap = wf_peer_alloc(heap_size(cpus));
	unsigned int cpu;

	if (!heap)
		return NULL;
	raw_spin_lock_init(&heap->lock);
	heap->cpus = cpus;
	for (cpu = 0; cpu < cpus; cpu++)
		place(heap->item, cpu, 0, cpu);
	return heap;
}

void wf_peer_deadlines_destroy(void *object)
{
	wf_peer_destroy(object);
}

void wf_peer_deadlines_set(void *object, unsigned int cpu, u64 deadline)
{
	struct deadlines *heap = object;
	struct item *item = heap->item;
	unsigned int at, next, cpus;

	raw_spin_lock(&heap->lock);
	cpus = heap->cpus;
	for (at = item[cpu].position; at; at = next) {
		next = (at - 1) / 2;
		if (item[next].deadline >= deadline)
			break;
		place(item, at, item[next].deadline, item[next].cpu);
	}
	for (; (next = 2 * at + 1) < cpus; at = next) {
		if (next + 1 < cpus)
			next += item[next + 1].deadline > item[next].deadline;
		if (item[next].deadline <= deadline)
			break;
		place(item, at, item[next].deadline, item[next].cpu);
	}
	place(item, at, deadline, cpu);
	raw_spin_unlock(&heap->lock);
}

void wf_peer_deadlines_hold(void *object, u64 delay)
{
	const struct item *top = ((struct deadlines *)object)->item;

	wf_peer_deadlines_set(object, READ_ONCE(top->cpu), READ_ONCE(top->deadline) - delay);
}

int wf_peer_deadlines_latest(void *object)
{
	struct deadlines *heap = object;

	return READ_ONCE(heap->item[0].deadline) ? READ_ONCE(heap->item[0].cpu) : -ENOENT;
}
