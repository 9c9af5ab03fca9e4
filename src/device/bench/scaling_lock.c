// SPDX-License-Identifier: GPL-2.0
/* Each kind of lock, around increments of two words that have a cache line each. */
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

#include "scaling.h"

#define PRIORITIES	8

static struct wf_guarded second_line;

static __always_inline void critical_section(void)
{
	wf_guarded_increment();
	WRITE_ONCE(second_line.count, READ_ONCE(second_line.count) + 1);
}

/* The priority lock */

static void priolock_init(struct wf_priolock *lock)
{
	wf_priolock_init(lock);
}

WF_BLOCK(priolock, sizeof(struct wf_priolock), priolock_init)

static __always_inline void pass(struct wf_priolock *lock, u8 priority)
{
	wf_priolock_lock(lock, priority);
	critical_section();
	wf_priolock_unlock(lock);
}

WF_OPERATION(equals)
{
	pass(object, 0);
}

WF_OPERATION(ranked)
{
	pass(object, wf_draw(worker) % PRIORITIES);
}

/* The papers' locks, without the fast path that would hide them */

#define KIND(name, kind)				\
static const unsigned int name##_kind = (kind);		\
WF_OBJECT(name, spinlock, name##_kind, WF_DEVICE_GFP)	\
static long name##_footprint(void)			\
{							\
	return wf_spinlock_footprint(name##_kind);	\
}

KIND(queue_cc, WF_SPINLOCK_QUEUE_CC | WF_SPINLOCK_BARE)
KIND(queue_dsm, WF_SPINLOCK_QUEUE_DSM | WF_SPINLOCK_BARE)
KIND(tree, WF_SPINLOCK_TREE | WF_SPINLOCK_BARE)
KIND(t0, WF_SPINLOCK_T0 | WF_SPINLOCK_BARE)
KIND(t, WF_SPINLOCK_T | WF_SPINLOCK_BARE)
KIND(anderson, WF_SPINLOCK_ANDERSON | WF_SPINLOCK_BARE)
KIND(graunke_thakkar, WF_SPINLOCK_GRAUNKE_THAKKAR | WF_SPINLOCK_BARE)
KIND(fcfs, WF_SPINLOCK_FCFS)
KIND(priority, WF_SPINLOCK_PRIORITY)
KIND(adaptive, WF_SPINLOCK_ADAPTIVE)

WF_OPERATION(passage)
{
	wf_spin_lock(object);
	critical_section();
	wf_spin_unlock(object);
}

/* Their peer */

static void qspinlock_init(raw_spinlock_t *lock)
{
	raw_spin_lock_init(lock);
}

WF_BLOCK(qspinlock, sizeof(raw_spinlock_t), qspinlock_init)

WF_OPERATION(passage_peer)
{
	raw_spinlock_t *lock = object;

	raw_spin_lock(lock);
	critical_section();
	raw_spin_unlock(lock);
}

/* The control.  All waiters for a ticket lock spin on one line, so it is known to scale badly. */

struct ticket_lock {
	atomic_t next;
	int owner;
};

WF_BLOCK(ticket, sizeof(struct ticket_lock), wf_zeroed)

WF_OPERATION(ticket_passage)
{
	struct ticket_lock *lock = object;
	int mine;

	preempt_disable();
	mine = atomic_fetch_inc(&lock->next);
	/* Pairs with the release below, by the holder of the ticket before. */
	smp_cond_load_acquire(&lock->owner, VAL == mine);
	critical_section();
	/* Pairs with the wait above. */
	smp_store_release(&lock->owner, mine + 1U);
	preempt_enable();
}

const struct wf_scaling wf_lock_scaling[] = {
	WF_SCALING(LOCK_EQUALS, priolock, equals),
	WF_SCALING(LOCK_RANKED, priolock, ranked),
	WF_SCALING(LOCK_QUEUE_CC, queue_cc, passage),
	WF_SCALING(LOCK_QUEUE_DSM, queue_dsm, passage),
	WF_SCALING(LOCK_TREE, tree, passage),
	WF_SCALING(LOCK_T0, t0, passage),
	WF_SCALING(LOCK_T, t, passage),
	WF_SCALING(LOCK_ANDERSON, anderson, passage),
	WF_SCALING(LOCK_GRAUNKE_THAKKAR, graunke_thakkar, passage),
	WF_SCALING(LOCK_FCFS, fcfs, passage),
	WF_SCALING(LOCK_PRIORITY, priority, passage),
	WF_SCALING(LOCK_ADAPTIVE, adaptive, passage),
	WF_SCALING(LOCK_TICKET, ticket, ticket_passage),
	WF_SCALING(LOCK_PEER, qspinlock, passage_peer),
	{}
};
