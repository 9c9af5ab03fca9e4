// SPDX-License-Identifier: GPL-2.0
/* Objects that lack one property each, so that the check of that property can be seen to fail. */
#include "object.h"

struct control {
	atomic64_t count;
	atomic_t next ____cacheline_aligned;
	unsigned int owner;
	unsigned int sequence;
};

static void *create(const struct wf_spec *spec)
{
	return kvzalloc(sizeof(struct control), GFP_KERNEL);
}

#define CONTROL(name)									\
static int name##_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)	\
{											\
	name(object->impl, op);								\
	return 0;									\
}											\
const struct wf_type control_##name = { .create = create, .run = name##_run }

/* Loses additions. */
static void racy(struct control *control, struct wf_ioc_op *op)
{
	op->result = atomic64_read_acquire(&control->count);
	if (op->code == WF_OP_ADD)
		atomic64_set_release(&control->count, op->result + op->value);
}

CONTROL(racy);

/* Linearizable, but an add is no release and a read no acquire. */
static void unordered(struct control *control, struct wf_ioc_op *op)
{
	if (op->code == WF_OP_ADD)
		atomic64_add(op->value, &control->count);
	else
		op->result = atomic64_read(&control->count);
}

CONTROL(unordered);

/* A lock with no barriers: right if memory is sequentially consistent, and only then. */
static void stale(struct control *control, struct wf_ioc_op *op)
{
	unsigned int ticket = atomic_fetch_add_relaxed(1, &control->next), owner;

	while ((owner = READ_ONCE(control->owner)) != ticket)
		host_wait(&control->owner, sizeof(owner), owner);
	op->result = atomic64_read(&control->count);
	atomic64_set(&control->count, op->result + op->value);
	WRITE_ONCE(control->owner, ticket + 1);
}

CONTROL(stale);

/* Lock-free, but an add can be starved. */
static void cas_loop(struct control *control, struct wf_ioc_op *op)
{
	s64 count = atomic64_read_acquire(&control->count);

	op->result = count;
	while (op->code == WF_OP_ADD &&
	       !atomic64_try_cmpxchg(&control->count, &count, count + op->value))
		;
}

CONTROL(cas_loop);

/* Wait-free, and asks for 1.8 us of pauses, but the kernel would make that 2.1. */
static void long_pause(struct control *control, struct wf_ioc_op *op)
{
	ndelay(900);
	op->result = atomic64_fetch_add(op->value, &control->count);
	ndelay(900);
}

CONTROL(long_pause);

static void ticket_lock(struct control *control)
{
	unsigned int ticket = atomic_fetch_inc_relaxed(&control->next);

	/* Pairs with ticket_unlock(). */
	smp_cond_load_acquire(&control->owner, ticket == VAL);
}

static void ticket_unlock(struct control *control)
{
	/* Pairs with ticket_lock(). */
	smp_store_release(&control->owner, READ_ONCE(control->owner) + 1);
}

static void no_lock(struct control *control, struct wf_ioc_op *op)
{
	op->result = atomic64_read(&control->count);
	atomic64_set(&control->count, op->result + op->value);
}

CONTROL(no_lock);

/* Fair, but every waiter spins on the one word. */
static void ticket(struct control *control, struct wf_ioc_op *op)
{
	ticket_lock(control);
	no_lock(control, op);
	ticket_unlock(control);
}

CONTROL(ticket);

/* A read waits for a stalled writer, and starts again after each write. */
static void seqlock(struct control *control, struct wf_ioc_op *op)
{
	unsigned int start;

	if (op->code == WF_OP_ADD) {
		ticket_lock(control);
		start = READ_ONCE(control->sequence);
		/* This and the release pair with the reader's barriers. */
		smp_store_mb(control->sequence, start + 1);
		no_lock(control, op);
		smp_store_release(&control->sequence, start + 2);	/* as above */
		ticket_unlock(control);
		return;
	}
	do {
		start = smp_cond_load_acquire(&control->sequence, !(VAL & 1));
		op->result = atomic64_read_acquire(&control->count);
	} while (READ_ONCE(control->sequence) != start);
}

CONTROL(seqlock);

/* Mellor-Crummey and Scott's lock, to measure ours against.  Names are CPUs plus 1. */
struct mcs_node {
	unsigned int next;
	unsigned int waiting;
};

struct mcs {
	struct control control;
	struct mcs_node *node[];
};

static void *mcs_create(const struct wf_spec *spec)
{
	struct mcs *lock = kvzalloc(sizeof(*lock) + (nr_cpu_ids + 1) * sizeof(void *), GFP_KERNEL);
	unsigned int cpu;

	for (cpu = 0; cpu < nr_cpu_ids; cpu++)
		lock->node[cpu + 1] = kvzalloc_node(SMP_CACHE_BYTES, GFP_KERNEL, cpu);
	return lock;
}

/* Only make scale runs it, on consistent memory, so it has no barriers. */
static int mcs_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct mcs *lock = object->impl;
	int name = host_cpu + 1, last;
	struct mcs_node *mine = lock->node[name];

	WRITE_ONCE(mine->next, 0);
	WRITE_ONCE(mine->waiting, true);
	last = atomic_xchg(&lock->control.next, name);
	if (last) {
		WRITE_ONCE(lock->node[last]->next, name);
		smp_cond_load_relaxed(&mine->waiting, !VAL);
	}
	op->result = atomic64_read(&object->guarded);
	atomic64_set(&object->guarded, op->result + op->value);
	if (READ_ONCE(mine->next) || !atomic_try_cmpxchg(&lock->control.next, &name, 0))
		WRITE_ONCE(lock->node[smp_cond_load_relaxed(&mine->next, VAL)]->waiting, false);
	return 0;
}

const struct wf_type peer_mcs = { .create = mcs_create, .run = mcs_run };
