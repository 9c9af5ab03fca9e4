// SPDX-License-Identifier: GPL-2.0
/* Many callers on one object, one on each CPU, under a scheduler that picks every step. */
#include "../check/fiber.h"
#include "scale.h"

#define OPERATIONS	3	/* by each caller */
#define URGENT_OPERATIONS 48	/* by an urgent one, to meet every turn of the lock */
#define URGENT_REST	128	/* the most turns that it gives up before each */

enum schedule {
	LOCKSTEP,	/* a step each, in turn */
	PILE_UP,	/* each runs up to its next read-modify-write, and waits for the rest */
	STARVE,		/* a whole operation by a rival before each step of caller 0 */
	RANDOM,
	SCHEDULES,
};

struct caller {
	struct cost cost;
	bool waited, spinning;
	u64 passages;			/* when it first did */
	unsigned int next_waiter;	/* for the same line, plus 1 */
};

static struct {
	const struct scale_case *what;
	struct wf_object *object;
	enum schedule schedule;
	u64 random;
	unsigned long operations;	/* that have ended */
	unsigned long references;	/* coherent ones, of those */
	struct cost worst;
	struct caller caller[WF_CPUS_MAX];
	unsigned int *waiters;		/* for each line, the first plus 1 */
	unsigned int ready[WF_CPUS_MAX], head, tail;
} sim;

static unsigned int *ready_at(unsigned int position)
{
	return &sim.ready[position % WF_CPUS_MAX];
}

static void make_ready(unsigned int caller)
{
	*ready_at(sim.tail++) = caller;
}

static unsigned int take_ready(void)
{
	unsigned int *first = ready_at(sim.head), *chosen = first, caller;

	if (sim.head == sim.tail)
		return NO_FIBER;
	if (sim.schedule == RANDOM)
		chosen = ready_at(sim.head + random_below(&sim.random, sim.tail - sim.head));
	caller = *chosen;
	*chosen = *first;
	sim.head++;
	return caller;
}

static void switch_to(unsigned int next)
{
	unsigned int me = host_cpu;

	if (next == NO_FIBER)
		errx(1, "%s: deadlock", sim.what->name);
	if (next != me)
		fiber_switch(next);
	host_cpu = me;
}

static void take_turns(void)
{
	make_ready(host_cpu);
	switch_to(take_ready());
}

static void before_step(enum access access)
{
	unsigned int rival;

	switch (sim.schedule) {
	case STARVE:
		rival = host_cpu ? NO_FIBER : take_ready();
		if (rival != NO_FIBER) {
			*ready_at(--sim.head) = 0;
			switch_to(rival);
		}
		break;
	case PILE_UP:
		if (access != LOAD && access != STORE)
			take_turns();
		break;
	default:
		if (sim.schedule == LOCKSTEP || !random_below(&sim.random, 4))
			take_turns();
	}
}

/*
 * In Stupp's thesis a register of any width is one step, and so is a whole wait.  Each
 * of those has one access in register.h, or is an await; the rest are a view's words.
 */
static bool counts_as_step(const struct site *site)
{
	if (sim.what->growth != BY_CONTENTION)
		return true;
	if (sim.caller[host_cpu].spinning)
		return false;
	return strstr(site->file, "register.h") || !strcmp(site->name, "cond_load");
}

static u64 step(const struct step *step)
{
	unsigned int *waiter;

	if (step->site->access == FENCE)
		return 0;
	before_step(step->site->access);
	sim.caller[host_cpu].cost.words++;
	sim.caller[host_cpu].cost.steps += counts_as_step(step->site);
	sim.caller[host_cpu].spinning = false;
	remote_locate(step, &sim.caller[host_cpu].cost);
	/* Whoever spins on this line has to fetch it again, whichever word they want. */
	if (remote_count(step, &sim.caller[host_cpu].cost))
		for (waiter = &sim.waiters[line_of(step->address)]; *waiter;
		     *waiter = sim.caller[*waiter - 1].next_waiter)
			make_ready(*waiter - 1);
	return host_apply(step);
}

static void begin_waiting(struct caller *me)
{
	if (!me->waited)
		me->passages = sim.object->guarded.counter;
	me->waited = true;
}

/* Only in lockstep does a step stand for a time.  Then a waiter's order depends on pauses. */
static void sit_out(u64 ns)
{
	if (!sim.what->urgent || sim.schedule != LOCKSTEP)
		return;
	begin_waiting(&sim.caller[host_cpu]);
	for (ns = DIV_ROUND_UP(ns, STEP_NS); ns; ns--)
		take_turns();
}

static void wait(const struct step *step)
{
	unsigned int *waiter = &sim.waiters[line_of(step->address)];
	struct caller *me = &sim.caller[host_cpu];
	unsigned long operations = sim.operations;

	begin_waiting(me);
	me->spinning = true;
	me->next_waiter = *waiter;
	*waiter = host_cpu + 1;
	switch_to(take_ready());
	/* A spin on remote memory has no bound.  Charge one for each operation that passed. */
	if (host_node_of(step->address) != (int)host_cpu)
		me->cost.distributed += sim.operations - operations;
}

static void call(__u32 code, unsigned int round)
{
	struct caller *me = &sim.caller[host_cpu];
	struct wf_ioc_op op = { .code = code };
	u64 data[2 * SCALE_IDS_MAX] = {};

	if (sim.object->type->uses[code] & WF_INDEX)
		op.index = sim.object->type->has & WF_HAS_LINKS ? host_cpu :
								  host_cpu % sim.object->indices;
	/* Each key is a new minimum, so no climb stops early. */
	op.value = -(sim.operations * WF_CPUS_MAX + host_cpu + round * (1ULL << 40) + 1);
	/* Each is a new maximum, and that of caller 0 is above all that can overtake it. */
	if (code == WF_OP_RAISE || code == WF_OP_FETCH_MAX)
		op.value = -op.value + (host_cpu ? 0 : 1ULL << 39);
	if (code == WF_OP_LOCK) {
		op.index = round % WF_LOCK_FORMS;
		op.index += sim.what->urgent && !host_cpu ? WF_LOCK_PRIORITY(U8_MAX) : 0;
		op.value = 1;
	}
	if (sim.what->create.type == WF_TYPE_MULTI) {
		op.value = 2;
		data[0] = sim.what->pairs ? host_cpu & ~1 : host_cpu;
		data[1] = data[0] + 1;
	}
	if (sim.what->create.type == WF_TYPE_PERCPU_SNAPSHOT) {
		op.value = 2;
		data[1] = 1;
	}
	me->waited = false;
	if (code)
		object_call(sim.object, &op, data);
	me->cost.refused += op.status == -EBUSY;
	/* MCS can also wait in its unlock. */
	if (code == WF_OP_LOCK && me->waited && op.result > me->passages)
		me->cost.sat_through = op.result - me->passages;
}

static void operate(unsigned int round)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(sim.what->codes); i++)
		call(sim.what->codes[i], round);
}

static unsigned int run_alone(unsigned int me)
{
	struct cost *cost = &sim.caller[me].cost;
	unsigned int round;

	host_cpu = me;
	for (round = 1; round <= OPERATIONS; round++) {
		*cost = (struct cost){};
		operate(round);
		sim.worst.after = max(sim.worst.after, cost->steps);
	}
	return NO_FIBER;
}

static unsigned int run_caller(unsigned int me)
{
	struct cost *cost = &sim.caller[me].cost;
	bool rival = sim.what->rival && (me % 2 || (me && sim.schedule == STARVE));
	bool urgent = sim.what->urgent && !me;
	unsigned int round, rest;

	host_cpu = me;
	for (round = 1; round <= (urgent ? URGENT_OPERATIONS : OPERATIONS); round++) {
		for (rest = urgent ? random_below(&sim.random, URGENT_REST) : 0; rest; rest--)
			take_turns();
		*cost = (struct cost){};
		if (rival)
			call(sim.what->rival, round);
		else
			operate(round);
		sim.operations++;
		sim.references += cost->coherent;
		cost->warm = round > 1 ? cost->coherent : 0;
		if (!rival && !(sim.what->urgent && me))
			cost_raise(&sim.worst, cost);
		if (sim.schedule == STARVE && me)
			take_turns();
	}
	return take_ready();
}

static u64 step_alone(const struct step *step)
{
	if (step->site->access == FENCE)
		return 0;
	remote_claim(step);
	return host_apply(step);
}

static void find_homes(unsigned int callers)
{
	static const struct hooks hooks = { step_alone };

	host_hooks = &hooks;
	for (host_cpu = 0; host_cpu < callers; host_cpu++)
		operate(0);
}

static void run_schedule(unsigned int cpus, unsigned int callers)
{
	static const struct hooks hooks = { step, wait, .pause = sit_out };
	struct wf_ioc_create create = sim.what->create;

	if (create.type == WF_TYPE_PQ ||
	    (create.type >= WF_TYPE_SPLITTER && create.type <= WF_TYPE_MULTI))
		create.size = cpus + (create.type == WF_TYPE_MULTI);
	host_hooks = NULL;
	host_has_cmpxchg128 = sim.what->wide_swap;
	sim.object = object_create(&create, NULL, sim.what->type, cpus);
	host_has_cmpxchg128 = false;
	sim.operations = 0;
	sim.references = 0;
	sim.head = WF_CPUS_MAX;
	sim.tail = sim.head;
	for (host_cpu = 0; host_cpu < callers; host_cpu++) {
		call(sim.what->setup, 0);
		if (host_cpu)
			make_ready(host_cpu);
	}
	for (; host_cpu < callers + sim.what->residents; host_cpu++)
		call(WF_OP_INSERT, 0);
	sim.waiters = allocate(host_bytes() / SMP_CACHE_BYTES, sizeof(*sim.waiters));
	remote_reset(callers);
	if (create.type == WF_TYPE_MULTI)
		find_homes(callers);
	host_hooks = &hooks;
	fibers_run(callers, run_caller);
	if (sim.operations != (callers - 1) * OPERATIONS +
			      (sim.what->urgent ? URGENT_OPERATIONS : OPERATIONS))
		errx(1, "%s: deadlock", sim.what->name);
	sim.worst.mean = max(sim.worst.mean, DIV_ROUND_UP(sim.references, sim.operations));
	if (sim.what->growth == BY_CONTENTION)
		fibers_run(1, run_alone);
	free(sim.waiters);
}

struct cost simulate(const struct scale_case *scale_case, unsigned int cpus, unsigned int callers)
{
	sim.what = scale_case;
	sim.random = 1;
	sim.worst = (struct cost){};
	for (sim.schedule = 0; sim.schedule < (callers > 1 ? SCHEDULES : 1); sim.schedule++)
		run_schedule(cpus, callers);
	return sim.worst;
}
