// SPDX-License-Identifier: GPL-2.0
#include <ck_spinlock.h>

#include "../../src/device/bench/peer_ck.h"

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
