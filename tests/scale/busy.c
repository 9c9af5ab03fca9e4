// SPDX-License-Identifier: GPL-2.0
/* A per-CPU counter that has a slot.  Each add is of 1, and each limit is far away. */
#include <waitfree/percpu_counter.h>

#include "../check/percpu_scene.h"
#include "scale.h"

static void *create(const struct wf_spec *spec)
{
	struct wf_percpu_counter *counter = scene_create(spec);

	preempt_disable();
	scene_heat(counter, WF_PERCPU_COUNTER_BATCH);
	preempt_enable();
	scene_pass();
	return counter;
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	op->value = 1;
	op->expected = 1LL << 40;
	return wf_type_percpu_counter.run(object, op, data);
}

const struct wf_type busy_counter = { .create = create, .run = call };
