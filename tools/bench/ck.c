// SPDX-License-Identifier: GPL-2.0
#include <ck_spinlock.h>

#include "ck.h"

static __thread struct ck_spinlock_mcs node CK_CC_CACHELINE;

void peer_mcs_lock(void *lock)
{
	ck_spinlock_mcs_lock(lock, &node);
}

void peer_mcs_unlock(void *lock)
{
	ck_spinlock_mcs_unlock(lock, &node);
}

void peer_ttas_lock(void *lock)
{
	ck_spinlock_fas_lock(lock);
}

void peer_backoff_lock(void *lock)
{
	ck_spinlock_fas_lock_eb(lock);
}

void peer_ttas_unlock(void *lock)
{
	ck_spinlock_fas_unlock(lock);
}
