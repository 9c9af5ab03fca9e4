/* SPDX-License-Identifier: GPL-2.0 */
/* Any algorithm of algorithm.h, by the kind of its lock. */
#ifndef _WF_KIND_H
#define _WF_KIND_H

#include "algorithm.h"

int wf_lock_choose(struct wf_lock *lock, enum wf_spinlock_kind kind, const struct wf_phi *phi);
long wf_lock_layout(struct wf_lock *lock, struct wf_arena *arena, const struct wf_phi *phi);
int wf_lock_alloc(const struct wf_lock *lock, gfp_t gfp);
void wf_lock_free(const struct wf_lock *lock);

void wf_lock_acquire(const struct wf_lock *lock, unsigned int cpu, u8 priority);
bool wf_lock_can_try(const struct wf_lock *lock);
bool wf_lock_try(const struct wf_lock *lock, unsigned int cpu);
void wf_lock_release(const struct wf_lock *lock, unsigned int cpu);

bool wf_lock_busy(const struct wf_lock *lock, unsigned int cpu);
bool wf_lock_in_use(const struct wf_lock *lock);
bool wf_lock_followed(const struct wf_lock *lock, unsigned int cpu);
void wf_lock_await_unlocks(const struct wf_lock *lock);

#endif /* _WF_KIND_H */
