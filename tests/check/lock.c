// SPDX-License-Identifier: GPL-2.0
/* Passages through a lock, watched for exclusion, order, starvation and use after free. */
#include <waitfree/priolock.h>

#include "lock.h"
#include "lock_bounds.h"
#include "state.h"

enum activity { OUTSIDE, LOCKING, IN_CRITICAL_SECTION, UNLOCKING };

struct watch {
	void *lock;
	bool held;
	unsigned int since_fair;	/* passages since one that had to be a fair turn */
	u64 left;		/* when its last holder began to unlock */
};

struct passage {
	enum activity activity;
	struct watch *watch;
	u8 priority;
	u64 began;
	u64 waited;		/* when it first did, which is after its doorway; or 0 */
	unsigned int ahead;	/* the waiters that it then had beside it */
	unsigned int overtaken;
	unsigned int stepped;	/* the CPUs that have, since it was last overtaken */
};

static struct {
	const struct lock_ops *ops;
	struct watch watch[2];
	struct passage task[RUN_CPUS];
	unsigned int passages_left;
	u64 most_overtakings;
	bool freed;
	u64 now;
} locks;

static bool in_interrupt(void)
{
	return run.cpu[run.current].running != &run.thread[run.current];
}

void lock_step(void)
{
	unsigned int cpu;

	if (locks.freed)
		run_fail("an access to the lock after it was destroyed");
	/* An interrupt's step takes the task under it no further. */
	for (cpu = 0; cpu < RUN_CPUS && !in_interrupt(); cpu++)
		locks.task[cpu].stepped |= BIT(run.current);
}

void lock_wait(void)
{
	struct passage *mine = &locks.task[run.current];
	unsigned int cpu;

	if (mine->waited)
		return;
	mine->waited = ++locks.now;
	for (cpu = 0; cpu < RUN_CPUS; cpu++)
		mine->ahead += cpu != run.current && locks.task[cpu].activity == LOCKING &&
			       locks.task[cpu].watch == mine->watch;
}

void lock_pause(void)
{
	const struct lock_target *lock = run.plan.lock.target;

	/* The default lock ignores its caller's priority, and a control is Jayanti's lock. */
	if (lock->passes_over && lock->ops && locks.task[run.current].priority)
		run_fail("an urgent caller paused before it queued");
}

bool lock_is_unlocking(unsigned int cpu)
{
	return locks.task[cpu].activity == UNLOCKING;
}

bool lock_is_in_critical_section(unsigned int cpu)
{
	return locks.task[cpu].activity == IN_CRITICAL_SECTION;
}

static void check_order(const struct passage *entering, const struct passage *waiter)
{
	enum lock_order order = run.plan.lock.bare ? run.plan.lock.target->order : ANY_ORDER;
	int lead = order == BY_PRIORITY ? waiter->priority - entering->priority : 0;

	if (order == ANY_ORDER || !waiter->waited)
		return;
	if (lead >= 0 && waiter->waited < entering->began)
		run_fail("a CPU entered before one that was waiting when it came");
	if (lead > 0 && waiter->waited < entering->watch->left)
		run_fail("a CPU entered before a more urgent one that was waiting at the unlock");
}

/* An entry counts if, since the last that did, each task has taken a step or been unable to. */
static void check_starvation(struct passage *waiter)
{
	unsigned int cpu;

	for (cpu = 0; cpu < RUN_CPUS; cpu++)
		if (!(waiter->stepped & BIT(cpu)) && !cpu_is_stuck(cpu))
			return;
	waiter->stepped = 0;
	if (++waiter->overtaken > locks.most_overtakings)
		run_fail("a waiter was overtaken more often than its bound allows");
}

/* A fair turn is out of order, but goes to nobody who is known to be younger. */
static void check_turn(struct passage *entering)
{
	bool by_priority = run.plan.lock.target->order == BY_PRIORITY, fair = false;
	struct watch *watch = entering->watch;
	bool oldest = true;
	struct passage *waiter;

	for (waiter = locks.task; waiter < locks.task + RUN_CPUS; waiter++) {
		int lead = by_priority ? waiter->priority - entering->priority : 0;

		if (waiter->activity != LOCKING || waiter->watch != watch || !waiter->waited)
			continue;
		oldest &= waiter->waited > entering->began;
		if (lead >= 0 && waiter->waited < entering->began)
			run_fail("a CPU entered before one that was waiting when it came");
		fair |= lead > 0 && waiter->waited < watch->left;
		/* One passage may have been decided before it came. */
		if (++waiter->overtaken > WF_PRIOLOCK_FAIR_TURN * (waiter->ahead + 1))
			run_fail("a waiter was overtaken more often than its bound allows");
	}
	if (fair && (!oldest || watch->since_fair + 1 < WF_PRIOLOCK_FAIR_TURN))
		run_fail("a CPU entered before a more urgent one, and not by a fair turn");
	watch->since_fair = fair ? 0 : watch->since_fair + 1;
}

/* Among hogs, CPU 0 gets its step while the lock is held, or at times a little later. */
static void owe_a_step(void)
{
	if (run.plan.policy != HOG || !run.current)
		return;
	run.owed = run.plan.seed % 2 ? 1 : 1 + random_below(&run.random, 16);
	run.passed++;
}

static void enter(struct passage *mine)
{
	bool turns = run.plan.lock.target->passes_over;
	unsigned int cpu;

	if (mine->watch->held)
		run_fail("two holders at once");
	mine->watch->held = true;
	mine->activity = IN_CRITICAL_SECTION;
	if (run.plan.lock.timed && turns)
		check_turn(mine);
	for (cpu = 0; run.plan.lock.timed && !turns && cpu < RUN_CPUS; cpu++) {
		struct passage *waiter = &locks.task[cpu];

		if (waiter->activity != LOCKING || waiter->watch != mine->watch)
			continue;
		check_order(mine, waiter);
		if (run.plan.lock.target->order != BY_PRIORITY ||
		    waiter->priority >= mine->priority)
			check_starvation(waiter);
	}
	owe_a_step();
}

static int take(struct passage *mine, struct watch *watch, bool try, u8 priority)
{
	int err = 0;

	*mine = (struct passage){ try ? OUTSIDE : LOCKING, watch, priority, ++locks.now };
	/* One call here can take several locks, and each may pause. */
	run.cpu[run.current].running->paused = 0;
	if (try)
		err = locks.ops->trylock ? locks.ops->trylock(watch->lock) : -EOPNOTSUPP;
	else
		locks.ops->lock(watch->lock, priority);
	if (!err)
		enter(mine);
	return err;
}

static void give(struct passage *mine, struct watch *watch)
{
	watch->held = false;
	watch->left = ++locks.now;
	mine->activity = UNLOCKING;
	locks.ops->unlock(watch->lock);
	mine->activity = OUTSIDE;
}

/* Others may run while the lock is held. */
static void hold(struct passage *mine, struct wf_object *object)
{
	mine->activity = IN_CRITICAL_SECTION;
	atomic64_read(&object->guarded);
	if (locks.ops->is_locked && !locks.ops->is_locked(mine->watch->lock))
		run_fail("a lock told its holder that it was free");
}

/* An interrupt may only try.  Otherwise, where there is no trylock, lock. */
static int take_first(struct passage *mine, struct wf_ioc_op *op)
{
	u8 priority = op->index / WF_LOCK_FORMS;
	int err;

	if (run.plan.lock.crowds)
		priority = run.current ? priority | 1 : 0;
	if (in_interrupt() || (op->code == WF_OP_TRYLOCK && !run.plan.lock.destroys)) {
		op->code = WF_OP_TRYLOCK;
		op->index = 0;
		err = take(mine, &locks.watch[0], true, 0);
		if (err != -EOPNOTSUPP || in_interrupt())
			return err ? -EBUSY : 0;
	}
	op->code = WF_OP_LOCK;
	return take(mine, &locks.watch[0], false, priority);
}

static int pass(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct passage interrupt, *mine = in_interrupt() ? &interrupt : &locks.task[run.current];
	/* The second lock: 0 not at all, 1 by itself, and otherwise hand over hand. */
	unsigned int second = run.plan.lock.nests ? random_below(&run.random, 4) : 0;
	bool last;

	if (second == 1) {
		take(mine, &locks.watch[1], false, 0);
		hold(mine, object);
		give(mine, &locks.watch[1]);
	}
	if (take_first(mine, op))
		return -EBUSY;
	if (second > 1)
		take(mine, &locks.watch[1], false, 0);

	op->result = atomic64_read(&object->guarded);
	atomic64_set(&object->guarded, op->result + op->value);
	last = !--locks.passages_left;
	give(mine, &locks.watch[0]);

	if (second > 1) {
		hold(mine, object);
		give(mine, &locks.watch[1]);
	}
	if (last && run.plan.lock.destroys) {
		if (locks.ops->destroy)
			locks.ops->destroy(locks.watch[0].lock);
		locks.freed = true;
	}
	return 0;
}

static void *create(const struct wf_spec *unused)
{
	const struct lock_plan *plan = &run.plan.lock;
	struct wf_spec spec = { {
		.variant = plan->target->kind | (plan->bare ? WF_KIND_BARE : 0),
		.phi = plan->target->phi,
		.size = plan->target->rank,
	} };
	struct lock_shape shape = {
		plan->target->kind, plan->bare, plan->target->rank, run.plan.possible, run.plan.cpus
	};
	unsigned int i;

	memset(&locks, 0, sizeof(locks));
	locks.most_overtakings = lock_overtakings(&shape);
	locks.ops = plan->target->ops ?: &our_lock;
	for (i = 0; i < run.plan.threads; i++)
		locks.passages_left += run.plan.calls[i];
	for (i = 0; i <= plan->nests; i++)
		locks.watch[i].lock = locks.ops->create(&spec);
	return locks.watch[0].lock;
}

const struct wf_type watched_lock = { .create = create, .run = pass };
