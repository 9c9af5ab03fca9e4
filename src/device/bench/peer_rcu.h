/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array that is copied for each write, and read under RCU.  The host has liburcu behind these
 * calls, whose names clash with the kernel's, so this file includes nothing.
 */
#ifndef _WF_PEER_RCU_H
#define _WF_PEER_RCU_H

#define WF_PEER_RCU_WORDS	7

void *wf_peer_rcu_create(void);
void wf_peer_rcu_destroy(void *object);
/* A thread calls this before its first operation, and then now and again. */
void wf_peer_rcu_quiesce(void);
int wf_peer_rcu_write(void *object, unsigned int i, unsigned long long value);
void wf_peer_rcu_scan(void *object, unsigned long long *values);

#endif /* _WF_PEER_RCU_H */
