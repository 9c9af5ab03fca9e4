// SPDX-License-Identifier: GPL-2.0
/*
 * The typed per-CPU snapshot as the searches run it: a sum, a minimum and a maximum, with resets
 * and scans that may sleep.  In the wide subject the fields are in different parts of a row.  In
 * the deep one, any call may be made as if it were inside WF_NESTING_MAX others.
 *
 * The task of the last CPU makes the resets.  Each CPU has a word that its calls acquire as they
 * begin and release as they end, and a grace period is made of those.
 */
#include <waitfree/percpu_snapshot.h>

#include "fields_target.h"
#include "run.h"

/* That word is the depth of the CPU's calls, and above it how often that has come to 0. */
#define LEFT		256

/* A call that may be repeated for each call of the others has no bound, but must not go round. */
#define LIVELOCK_STEPS	100000

enum { SUM, LEAST, MOST, FIELDS };

struct narrow {
	u64 sum;
	s64 least;
	u64 most;
};

struct wide {
	u64 sum;
	u64 unused[WF_PART_WORDS - 1];
	s64 least;
	u64 most;
};

struct fields {
	DECLARE_WF_PERCPU_SNAPSHOT(struct narrow, narrow, WF_MINIMUM(least), WF_MAXIMUM(most));
	DECLARE_WF_PERCPU_SNAPSHOT(struct wide, wide, WF_MINIMUM(least), WF_MAXIMUM(most));
	atomic_t calls[RUN_CPUS];
};

static struct fields *fields;

static bool is(const struct subject *subject, const char *suffix)
{
	return strstr(subject->name, suffix);
}

/* A reset waits for every CPU, so there is none where one may be held up for ever. */
static bool has_resets(void)
{
	return run.plan.policy != FREEZE && run.plan.policy != STARVE;
}

static void grace_period(void)
{
	unsigned int cpu;
	int found;

	for (cpu = 0; cpu < run.plan.cpus; cpu++) {
		found = atomic_fetch_add(0, &fields->calls[cpu]);
		if (found % LEFT)
			smp_cond_load_acquire(&fields->calls[cpu].counter,
					      VAL / LEFT != found / LEFT);
	}
}

static void *create(const struct wf_spec *spec)
{
	fields = kvzalloc(sizeof(*fields), GFP_KERNEL);
	host_grace_period = grace_period;
	return ERR_PTR(is(run.plan.subject, "_wide") ?
		       wf_percpu_snapshot_init(&fields->wide, GFP_KERNEL) :
		       wf_percpu_snapshot_init(&fields->narrow, GFP_KERNEL)) ?: fields;
}

/* An update of one word is only an add, which leaves a part of a wide row unused. */
#define PERFORM(s, op, data, sleeps)							\
do {											\
	typeof(op) __op = (op);								\
	typeof(s) __s = (s);								\
	typeof(*__s->fields) totals;							\
	struct wf_ioc_multi *list = (void *)(data);					\
											\
	if (__op->code == WF_OP_ADD && __op->value == 1) {				\
		wf_percpu_snapshot_update(__s, WF_ADD(sum, list->value[SUM]));		\
		break;									\
	}										\
	if (__op->code == WF_OP_ADD) {							\
		wf_percpu_snapshot_update(__s, WF_MAX(most, list->value[MOST]),		\
					  WF_ADD(sum, list->value[SUM]),		\
					  WF_MIN(least, list->value[LEAST]));		\
		break;									\
	}										\
	if (__op->code == WF_OP_RESET)							\
		wf_percpu_snapshot_reset(__s, &totals);					\
	else if (sleeps)								\
		wf_percpu_snapshot_get_sleepable(__s, &totals);				\
	else										\
		wf_percpu_snapshot_get(__s, &totals);					\
	memcpy(list, (u64[]){ totals.sum, totals.least, totals.most }, FIELDS * sizeof(u64)); \
} while (0)

static void perform(struct wf_ioc_op *op, u64 *data, bool sleeps)
{
	if (fields->wide.snap)
		PERFORM(&fields->wide, op, data, sleeps);
	else
		PERFORM(&fields->narrow, op, data, sleeps);
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct thread *thread = run.cpu[run.current].running;
	unsigned int bound = thread->bound, depth = wf_depth[host_cpu];
	bool deep = is(run.plan.subject, "_deep");
	atomic_t *calls = &fields->calls[run.current];
	u64 lot = mix(run.plan.seed + op->start);
	int before;

	if (depth == WF_NESTING_MAX && !deep)
		return -EBUSY;
	thread->bound = LIVELOCK_STEPS;
	if (op->code == WF_OP_RESET ||
	    (op->code == WF_OP_READ && thread < run.thread + run.plan.cpus && lot % 3 == 0)) {
		perform(op, data, true);
		return 0;
	}
	before = atomic_fetch_add_acquire(1, calls);
	thread->bound = thread->steps + bound;
	preempt_disable();
	/* An update that is pinned takes the path that is not inline. */
	host_rcu_is_blind = lot / 3 % 16 == 0;
	if (deep && lot / 48 % 3 == 0)
		wf_depth[host_cpu] = WF_NESTING_MAX;
	perform(op, data, false);
	wf_depth[host_cpu] = depth;
	preempt_enable();
	thread->bound = LIVELOCK_STEPS;
	atomic_fetch_add_release(before % LEFT ? -1 : LEFT - 1, calls);
	return 0;
}

const struct wf_type fields_type = { .create = create, .run = call };

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int lot = random_below(&picker->random, 10);
	struct wf_ioc_multi *list = (void *)call->data;

	if (picker->thread == run.plan.cpus - 1 && has_resets() && lot < 4) {
		call->op.code = WF_OP_RESET;
	} else if (lot % 5 < 2) {
		call->op.code = WF_OP_READ;
	} else {
		call->op.code = WF_OP_ADD;
		call->op.value = random_below(&picker->random, 3) ? FIELDS : 1;
		list->index[LEAST] = LEAST;
		list->index[MOST] = MOST;
		list->value[SUM] = picker_unique(picker) * picker_unique(picker);
		list->value[LEAST] = random_below(&picker->random, 64) - 8LL;
		list->value[MOST] = random_below(&picker->random, 64) - 2LL;
	}
}

/* The state has the minimum as its distance from S64_MAX, so that it starts at 0. */
static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_multi *list = (const void *)call->data;
	s64 least = S64_MAX - state[LEAST];
	const u64 totals[] = { state[SUM], least, state[MOST] };

	if (call->op.code == WF_OP_ADD) {
		state[SUM] += list->value[SUM];
		if (call->op.value == FIELDS) {
			state[LEAST] = S64_MAX - (u64)min_t(s64, least, list->value[LEAST]);
			state[MOST] = max(state[MOST], list->value[MOST]);
		}
		return true;
	}
	if (call->op.code == WF_OP_RESET)
		memset(state, 0, sizeof(totals));
	return !memcmp(totals, call->data, sizeof(totals));
}

static unsigned int words_of(const struct subject *subject)
{
	return (is(subject, "_wide") ? sizeof(struct wide) : sizeof(struct narrow)) / sizeof(u64);
}

/* The checker runs four CPUs and eight calls at most.  A reset can double a scan. */
static unsigned int scan_bound(const struct subject *subject, unsigned int cpus)
{
	return 2 * totals_scan_bound(words_of(subject), min(cpus, 4U), 7, cpus);
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int m = words_of(subject);

	if (is(subject, "_deep"))
		return LIVELOCK_STEPS;
	if (code != WF_OP_ADD)
		return scan_bound(subject, cpus);
	return TOTALS_ADD_BOUND(m, FIELDS) + wf_row_is_wide(m) * TOTALS_WIDE_ADD_STEPS +
	       TOTALS_RENEW_BOUND(m, 2, 4 * WF_NESTING_MAX);
}

static unsigned int deep_bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	return bound(subject, code, cpus) + (code == WF_OP_ADD ? scan_bound(subject, cpus) : 0);
}

#define SUBJECT(name, ...)								\
	{ name, { WF_TYPE_PERCPU_SNAPSHOT, .size = FIELDS }, .pick = pick, .step = step,	\
	  .bound = bound, .deep_bound = deep_bound, __VA_ARGS__ }

const struct subject fields_subjects[] = {
	SUBJECT("percpu_snapshot_fields"),
	SUBJECT("percpu_snapshot_wide"),
	SUBJECT("percpu_snapshot_deep", .any_depth = true),
	{}
};
