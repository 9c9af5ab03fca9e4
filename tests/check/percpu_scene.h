/* SPDX-License-Identifier: GPL-2.0 */
/* A per-CPU counter in a chosen form, without the thousands of adds that lead there. */
#ifndef _CHECK_PERCPU_SCENE_H
#define _CHECK_PERCPU_SCENE_H

#include "object.h"

struct wf_percpu_counter;

extern const struct wf_type wf_type_percpu_counter;

/* Start the pool, and make a counter that is a word. */
struct wf_percpu_counter *scene_create(const struct wf_spec *spec);
/* Do what the add does that finds it busy.  The caller has preemption off. */
void scene_heat(struct wf_percpu_counter *counter, s32 batch);
/* A pass of the worker, while no call is under way. */
void scene_pass(void);

#endif /* _CHECK_PERCPU_SCENE_H */
