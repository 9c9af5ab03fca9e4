/* SPDX-License-Identifier: GPL-2.0 */
/* Concurrency Kit's locks, which only make bench has.  Each is zeroed memory when it is free. */
#ifndef _WF_PEER_CK_H
#define _WF_PEER_CK_H

/* Test-and-test-and-set, and the same word taken with exponential backoff. */
void peer_ttas_lock(void *lock);
void peer_backoff_lock(void *lock);
void peer_ttas_unlock(void *lock);

#endif /* _WF_PEER_CK_H */
