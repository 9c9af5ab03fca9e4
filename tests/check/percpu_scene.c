// SPDX-License-Identifier: GPL-2.0
#include "../../src/core/worker.h"
#include "../../src/percpu/form.h"
#include "../../src/percpu/pool.h"
#include "percpu_scene.h"

struct wf_percpu_counter *scene_create(const struct wf_spec *spec)
{
	if (wf_pool_start())
		errx(2, "cannot start the pool");
	return wf_type_percpu_counter.create(spec);
}

void scene_heat(struct wf_percpu_counter *counter, s32 batch)
{
	atomic_set(&counter->samples, 0);
	atomic_set(&counter->heat, wf_heat_stamp() + WF_HEAT_ADDS);
	wf_form_review(counter, 0, batch);
}

void scene_pass(void)
{
	host_chore->begin();
	host_chore->end();
}
