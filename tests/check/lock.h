/* SPDX-License-Identifier: GPL-2.0 */
/* Locks under the checker, which watches each passage for what a history cannot show. */
#ifndef _CHECK_LOCK_H
#define _CHECK_LOCK_H

#include "lock_targets.h"

extern const struct wf_type watched_lock;

/* Before each step, wait and pause of the present CPU. */
void lock_step(void);
void lock_wait(void);
void lock_pause(void);
bool lock_is_unlocking(unsigned int cpu);
bool lock_is_in_critical_section(unsigned int cpu);

#endif /* _CHECK_LOCK_H */
