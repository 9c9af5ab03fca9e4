/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The papers' locks, without the fast path that would hide them.  Define WF_LOCK(name, KIND, flags)
 * and include this.  Each has the workloads WF_WORKLOAD_PASSAGE_KIND and WF_WORKLOAD_LOCK_KIND.
 */
WF_LOCK(queue_cc, QUEUE_CC, WF_SPINLOCK_BARE)
WF_LOCK(queue_dsm, QUEUE_DSM, WF_SPINLOCK_BARE)
WF_LOCK(tree, TREE, WF_SPINLOCK_BARE)
WF_LOCK(t0, T0, WF_SPINLOCK_BARE)
WF_LOCK(t, T, WF_SPINLOCK_BARE)
WF_LOCK(anderson, ANDERSON, WF_SPINLOCK_BARE)
WF_LOCK(graunke_thakkar, GRAUNKE_THAKKAR, WF_SPINLOCK_BARE)
WF_LOCK(fcfs, FCFS, 0)
WF_LOCK(priority, PRIORITY, 0)
WF_LOCK(adaptive, ADAPTIVE, 0)
#undef WF_LOCK
