// SPDX-License-Identifier: GPL-2.0
/*
 * The worst case of a lock that has a word in front, which no schedule of
 * simulate.c comes upon.  Callers find the word unclaimed and stop just before
 * their cmpxchg.  The head of the queue claims it, and then they fail one by one.
 */
#include "../check/fiber.h"
#include "scale.h"

enum { HOLDER, HEAD, FIRST_LATE };

static struct {
	struct wf_object *object;
	unsigned int callers, next_late;
	bool staged;		/* the last late caller has failed, and now all run freely */
	bool done[WF_CPUS_MAX];
	struct cost head, others;
} scene;

static void switch_to(unsigned int next)
{
	unsigned int me = host_cpu;

	fiber_switch(next);
	host_cpu = me;
}

static unsigned int next_in_turn(void)
{
	unsigned int i;

	for (i = 1; i <= scene.callers; i++)
		if (!scene.done[(host_cpu + i) % scene.callers])
			return (host_cpu + i) % scene.callers;
	return NO_FIBER;
}

static u64 step(const struct step *step)
{
	bool late = !scene.staged && host_cpu >= FIRST_LATE && step->site->access == CMPXCHG;
	u64 found;

	if (step->site->access == FENCE)
		return 0;
	if (!scene.staged && step->address == &scene.object->guarded)
		switch_to(FIRST_LATE);
	if (late)
		switch_to(host_cpu + 1 < scene.callers ? host_cpu + 1 : HEAD);
	remote_count(step, host_cpu == HEAD ? &scene.head : &scene.others);
	found = host_apply(step);
	if (late)
		switch_to(HEAD);
	return found;
}

static void wait(const struct step *step)
{
	scene.staged = scene.next_late == scene.callers;
	switch_to(scene.staged ? next_in_turn() : scene.next_late++);
}

static unsigned int pass(unsigned int me)
{
	host_cpu = me;
	object_call(scene.object, &(struct wf_ioc_op){ .code = WF_OP_LOCK }, NULL);
	scene.done[me] = true;
	return next_in_turn();
}

struct cost simulate_late_callers(const struct wf_ioc_create *lock, unsigned int callers)
{
	static const struct hooks hooks = { step, wait };

	host_hooks = NULL;
	memset(&scene, 0, sizeof(scene));
	scene.object = object_create(lock, NULL, NULL, callers);
	scene.callers = callers;
	scene.next_late = FIRST_LATE;
	remote_reset(callers);
	host_hooks = &hooks;
	fibers_run(callers, pass);
	return scene.head;
}
