/* SPDX-License-Identifier: GPL-2.0 */
/* A copy-on-write array under liburcu, whose names clash with the kernel's. */
#ifndef _BENCH_URCU_H
#define _BENCH_URCU_H

#define PEER_RCU_WORDS	7

void *peer_rcu_create(void);
void peer_rcu_destroy(void *array);
/* A thread calls this before its first operation, and then now and again. */
void peer_rcu_quiesce(void);
void peer_rcu_write(void *array, unsigned int i, unsigned long long value);
void peer_rcu_scan(void *array, unsigned long long *values);

#endif /* _BENCH_URCU_H */
