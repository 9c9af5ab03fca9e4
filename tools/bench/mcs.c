// SPDX-License-Identifier: GPL-2.0
#include <ck_spinlock.h>

#include "mcs.h"

static __thread struct ck_spinlock_mcs node CK_CC_CACHELINE;

void peer_mcs_lock(void *lock)
{
	ck_spinlock_mcs_lock(lock, &node);
}

void peer_mcs_unlock(void *lock)
{
	ck_spinlock_mcs_unlock(lock, &node);
}
