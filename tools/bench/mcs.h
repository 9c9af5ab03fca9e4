/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_MCS_H
#define _BENCH_MCS_H

/* Concurrency Kit's MCS lock.  @lock is a zeroed pointer; a thread holds one at a time. */
void peer_mcs_lock(void *lock);
void peer_mcs_unlock(void *lock);

#endif /* _BENCH_MCS_H */
