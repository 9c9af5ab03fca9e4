// SPDX-License-Identifier: GPL-2.0
/* Each kind of lock, beside a qspinlock. */
#include <waitfree/priolock.h>
#include <waitfree/spinlock.h>

#include "workload.h"

WF_OURS(lock, spinlock, WF_SPINLOCK_DEFAULT)
WF_BLOCK(priolock, sizeof(struct wf_priolock), wf_priolock_init((struct wf_priolock *)object))
WF_BLOCK(qspinlock, sizeof(raw_spinlock_t), raw_spin_lock_init((raw_spinlock_t *)object))
WF_OBJECT(words, wf_peer_words_footprint(), wf_peer_words_create(), wf_peer_destroy)

#define WF_LOCK(name, kind, flags)	WF_OURS(name, spinlock, WF_SPINLOCK_##kind | (flags))
#include "lock_list.h"

/* Passages that increment a word on another cache line */

WF_OPERATION(lock_passage)
{
	wf_spin_lock(object);
	wf_guarded_increment();
	wf_spin_unlock(object);
}

WF_OPERATION(priolock_passage)
{
	wf_priolock_lock(object, worker->index);
	wf_guarded_increment();
	wf_priolock_unlock(object);
}

WF_OPERATION(qspinlock_passage)
{
	raw_spinlock_t *lock = object;

	raw_spin_lock(lock);
	wf_guarded_increment();
	raw_spin_unlock(lock);
}

/* A qspinlock can share a cache line with what it protects, which ours cannot. */
WF_OPERATION(embedded_passage)
{
	struct wf_locked_word *word = object;

	raw_spin_lock(&word->lock);
	word->value++;
	raw_spin_unlock(&word->lock);
}

/* Passages that increment two words, which have a cache line each */

#define PRIORITIES	8

static struct wf_guarded second_line;

static __always_inline void critical_section(void)
{
	wf_guarded_increment();
	WRITE_ONCE(second_line.count, READ_ONCE(second_line.count) + 1);
}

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

WF_OPERATION(passage)
{
	wf_spin_lock(object);
	critical_section();
	wf_spin_unlock(object);
}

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

WF_BLOCK(ticket, sizeof(struct ticket_lock), (void)0)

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

const struct wf_variant wf_lock_variants[] = {
	WF_LOOP(SPINLOCK, lock, lock_passage),
	WF_LOOP(PRIOLOCK, priolock, priolock_passage),
	WF_LOOP(QSPINLOCK, qspinlock, qspinlock_passage),
	WF_LOOP(EMBEDDED_QSPINLOCK, words, embedded_passage),
	WF_LOOP(LOCK_EQUALS, priolock, equals),
	WF_LOOP(LOCK_RANKED, priolock, ranked),
	WF_LOOP(LOCK_TICKET, ticket, ticket_passage),
	WF_LOOP(LOCK_PEER, qspinlock, passage_peer),
#define WF_LOCK(name, kind, ...)	WF_LOOP(PASSAGE_##kind, name, lock_passage),
#include "lock_list.h"
#define WF_LOCK(name, kind, ...)	WF_LOOP(LOCK_##kind, name, passage),
#include "lock_list.h"
	{}
};
