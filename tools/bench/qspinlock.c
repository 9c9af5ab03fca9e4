// SPDX-License-Identifier: GPL-2.0
/* As the kernel's _raw_spin_lock() and _raw_spin_unlock(). */

void peer_spin_lock(struct qspinlock *lock)
{
	preempt_disable();
	queued_spin_lock(lock);
}

void peer_spin_unlock(struct qspinlock *lock)
{
	queued_spin_unlock(lock);
	preempt_enable();
}
