// SPDX-License-Identifier: GPL-2.0
/*
 * The per-CPU counter as the searches run it.  It starts in any form, and changes
 * form far more often than it would: after a call, any thread may try to attach a slot
 * or drain one.  Around its calls, the task of the last CPU makes the worker's passes.
 *
 * Each CPU has a word that its calls acquire as they begin and release as they end.  A
 * grace period is made of those, and so orders no more than the kernel's does.
 */
#include "../../src/core/worker.h"
#include "../../src/percpu/form.h"
#include "../../src/percpu/pool.h"
#include "percpu_scene.h"
#include "run.h"

/* That word is the depth of the CPU's calls, and above it how often that has come to 0. */
#define LEFT	256

#define OTHER_COUNT	((s64)BIT_ULL(50))

static struct {
	struct wf_percpu_counter *other;	/* if set, its sums use the same proposals */
	s64 form;				/* as a call would have found it, as a pass began */
	atomic_t *calls;
	int awaited[RUN_CPUS];
	s64 last_key[RUN_CPUS][WF_NESTING_MAX];
	bool in_pass;
	s32 batch;
	u64 random;
} scene;

static unsigned int draw(unsigned int limit)
{
	return random_below(&scene.random, limit);
}

static struct wf_counter_slot *slot_of(struct wf_percpu_counter *counter)
{
	s64 form = wf_form(counter);

	return wf_has_slot(form) ? wf_slot_of(form) : NULL;
}

/* Destroy or forget a counter in any form, and perhaps unload before the worker has seen it. */
static void rehearse_unload(const struct wf_spec *spec)
{
	size_t before = host_bytes_in_use();
	struct wf_percpu_counter *counter = scene_create(spec);
	unsigned int passes;

	scene_heat(counter, scene.batch);
	if (draw(2))
		wf_percpu_counter_set(counter, 1);
	for (passes = draw(4); passes--;)
		scene_pass();
	if (draw(2))
		wf_percpu_counter_init(counter, 0);
	wf_type_percpu_counter.destroy(counter);
	if (draw(2))
		scene_pass();
	wf_pool_stop();
	if (host_bytes_in_use() != before)
		errx(1, "unloading leaks memory");
	host_reset_statics();
}

/* Bring the slot near a review or the last epoch, and its count to the greatest or past it. */
static void age(struct wf_percpu_counter *counter, struct wf_counter_slot *slot, s64 value)
{
	u64 epoch = (draw(2) ? 256 : BIT(WF_GATE_BITS) / WF_EPOCH) - 1 - draw(4);
	unsigned int adds = draw(3) ? 0 : draw(4) ? 64 : 130;
	s64 delta = draw(2) ? U32_MAX : -(s64)U32_MAX;

	atomic64_set(&slot->head.gate, epoch * WF_EPOCH);
	atomic64_set(&slot->closed, epoch << WF_CLOSED_SHIFT);
	for (atomic64_set(&counter->word, value - adds * delta); adds--;)
		wf_percpu_counter_add(counter, delta);
}

static void *create(const struct wf_spec *spec)
{
	struct wf_percpu_counter *counter;
	unsigned int passes;

	scene.random = mix(run.plan.seed + 1);
	scene.calls = kvcalloc(RUN_CPUS, sizeof(*scene.calls), GFP_KERNEL);
	scene.in_pass = false;
	memset(scene.last_key, 0, sizeof(scene.last_key));
	scene.batch = 4 << draw(4);
	preempt_disable();
	if (!draw(16))
		rehearse_unload(spec);
	counter = scene_create(spec);
	/* An add to the word will soon be a sample, and a sum may be counted. */
	atomic_set(&counter->heat, WF_SAMPLE_ADDS - 1 - draw(4));
	atomic_set(&counter->samples, WF_SAMPLE_OPEN + draw(2) * WF_SAMPLE_SUM);
	scene.other = draw(4) ? NULL : kvzalloc(sizeof(*scene.other), GFP_KERNEL);
	if (scene.other) {
		wf_percpu_counter_init(scene.other, OTHER_COUNT);
		scene_heat(scene.other, scene.batch);
	}
	if (draw(4)) {
		scene_heat(counter, scene.batch);
		if (!draw(4))
			age(counter, slot_of(counter), spec->args.initial);
		if (!draw(4)) {
			/* It settles, and a compare leaves a promise. */
			scene_pass();
			wf_percpu_counter_compare(counter, spec->args.initial + 500);
		}
		if (!draw(6) && slot_of(counter))
			wf_slot_drain(slot_of(counter));
		for (passes = draw(3); passes--;)
			scene_pass();
	} else if (!draw(3)) {
		/* It must wait for the worker to make a slot. */
		while (wf_slot_take())
			;
	}
	preempt_enable();
	return counter;
}

static bool grace_period_is_over(void)
{
	unsigned int cpu;

	for (cpu = 0; cpu < run.plan.cpus; cpu++)
		if (scene.awaited[cpu] % LEFT &&
		    atomic_read_acquire(&scene.calls[cpu]) / LEFT == scene.awaited[cpu] / LEFT)
			return false;
	return true;
}

static void expect_not_freed(s64 form)
{
	if (wf_has_slot(form) && host_is_freed(wf_slot_of(form)))
		run_fail("a slot was freed while a call could have found it");
}

static void work(struct wf_percpu_counter *counter)
{
	unsigned int cpu;

	if (!scene.in_pass) {
		/* Then a slot looks idle. */
		jiffies += draw(4) ? 0 : HZ;
		memset(scene.awaited, 0, sizeof(scene.awaited));
		if (host_chore->begin())
			for (cpu = 0; cpu < run.plan.cpus; cpu++)
				scene.awaited[cpu] = atomic_fetch_add(0, &scene.calls[cpu]);
		scene.form = atomic64_read(&counter->form);
	}
	scene.in_pass = !draw(4) || !grace_period_is_over();
	if (scene.in_pass)
		return;
	smp_mb(); /* As at the end of synchronize_rcu(). */
	host_chore->end();
	expect_not_freed(scene.form);
}

static void change_form(struct wf_percpu_counter *counter)
{
	struct wf_counter_slot *slot;

	preempt_disable();
	slot = slot_of(counter);
	if (!slot)
		scene_heat(counter, scene.batch);
	else if (!draw(4))
		wf_slot_drain(slot);
	preempt_enable();
}

static s64 latest(const void *address, unsigned int size)
{
	return run.backend->peek(address, size);
}

/* A slow reader trusts a proposal that has the key it wants, so no key may come back. */
static void audit_proposals(struct wf_counter_slot *slot)
{
	struct wf_proposals *mine = per_cpu_ptr(wf_proposals, host_cpu);
	unsigned int depth = wf_depth[host_cpu];
	s64 *last = &scene.last_key[run.current][depth % WF_NESTING_MAX];
	s64 key = latest(&mine->at[depth % WF_NESTING_MAX].key, sizeof(key));

	if (depth == WF_NESTING_MAX || (u16)key != slot->id)
		return;
	if ((u16)*last == slot->id && key < *last)
		run_fail("a participant went back to an earlier epoch");
	*last = key;
}

/* What grace periods are for: a call that began with @form is about to end. */
static void audit(struct wf_percpu_counter *counter, s64 form)
{
	s64 now = latest(&counter->form, sizeof(counter->form));
	struct wf_counter_slot *slot;

	expect_not_freed(form);
	if (wf_has_slot(form))
		audit_proposals(wf_slot_of(form));
	if (now != form && wf_has_slot(now) && latest(&wf_slot_of(now)->settled, sizeof(atomic_t)))
		run_fail("a slot settled during a call that had missed it");
	slot = draw(4) ? NULL : slot_of(counter);
	if (slot && !atomic64_read(&slot->head.gate))
		run_fail("a slot was found before it was made");
}

/*
 * Play an add that finds a word, and stalls while a slot is attached.  It takes too many turns of
 * the schedule for that to come about by chance, in a race with both a scan and a compare.
 */
static bool add_late(struct wf_percpu_counter *counter, const struct wf_ioc_op *op, s64 form)
{
	unsigned int steps;

	if (!strstr(run.plan.subject->name, "_promise") || op->code != WF_OP_ADD ||
	    op->value != 1000 || wf_has_slot(form) || draw(2))
		return false;
	preempt_disable();
	scene_heat(counter, scene.batch);
	for (steps = draw(128); steps--;)
		atomic64_read(&counter->form);
	wf_add_ordered(&counter->word, op->value);
	preempt_enable();
	return true;
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct thread *thread = run.cpu[run.current].running;
	atomic_t *calls = &scene.calls[run.current];
	bool is_worker = thread == &run.thread[run.plan.cpus - 1];
	bool too_deep = wf_depth[host_cpu] == WF_NESTING_MAX;
	unsigned int bound = thread->bound;
	struct wf_percpu_counter *counter = object->impl;
	int status = 0, before;
	s64 form;

	thread->bound = INT_MAX;
	if (is_worker && !draw(4))
		work(counter);
	before = atomic_fetch_add_acquire(1, calls);
	form = atomic64_read(&counter->form);
	if (!add_late(counter, op, form)) {
		thread->bound = thread->steps + bound;
		host_rcu_is_blind = !draw(16);
		status = wf_type_percpu_counter.run(object, op, data);
	}
	thread->bound = INT_MAX;
	if (!draw(3))
		change_form(counter);
	if (scene.other && draw(2) && wf_percpu_counter_sum(scene.other) != OTHER_COUNT)
		run_fail("a sum gave the count of another counter");
	audit(counter, form);
	atomic_fetch_add_release(before % LEFT ? -1 : LEFT - 1, calls);
	if (is_worker && !draw(3))
		work(counter);

	/* Such a sum promises less.  It stays out of the history, as a refused call does. */
	op->status = status;
	return too_deep && !op_changes(op) ? -EBUSY : status;
}

const struct wf_type watched_percpu_counter = { .create = create, .run = call };
