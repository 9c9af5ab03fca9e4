// SPDX-License-Identifier: GPL-2.0
/* Carrying out a plan, a step at a time, and recording its history. */
#include "../../src/core/pause.h"
#include "fiber.h"
#include "run.h"

/* A lock's passage has no bound, but one that takes this long is going round in circles. */
#define LIVELOCK_STEPS	100000

/* Under Relacy a load can miss this many stores. */
#define STALE_LINKS	2

/* Stranded callers and their rival run on CPUs that the plan leaves idle. */
#define STRANDED_CPU	3
#define RIVAL_CPU	5

u8 *site_visited;

static struct cpu *this_cpu(void)
{
	return &run.cpu[run.current];
}

static void drain(void)
{
	if (run.backend->drain)
		run.backend->drain();
}

static void resume(unsigned int cpu)
{
	run.current = cpu;
	host_cpu = this_cpu()->id;
	if (run.fault)
		run_fail(run.fault);
}

static void reschedule(const struct site *site)
{
	unsigned int me = run.current, next;

	if (run.backend->offer) {
		run.backend->offer(!site);
	} else {
		next = schedule_next(site);
		if (next == NO_FIBER)
			run_fail(run.stuck);
		if (next != me)
			run.backend->switch_to(next);
	}
	resume(me);
}

/* Let others run while stores that are about to be drained are still held back. */
static void linger(void)
{
	if (run.backend->drain)
		reschedule(this_cpu()->running->site);
}

static u64 stamp(struct clock *clock)
{
	drain();
	if (run.backend->stamp)
		run.backend->stamp(run.plan.fenced, clock);
	return ++run.now;
}

static void make_call(unsigned int t)
{
	const struct subject *subject = run.plan.subject;
	unsigned int n = run.history.count[t], depth = wf_depth[host_cpu];
	unsigned int sized_for = run.plan.ids ?: nr_cpu_ids;
	int preempt_count = host_preempt_count[host_cpu];
	struct thread *thread = &run.thread[t];
	struct call *call = &thread->calls[n];
	struct cpu *cpu = this_cpu();
	struct thread *interrupted = cpu->running;

	subject_pick(subject, &thread->picker, call);
	thread->steps = 0;
	thread->paused = 0;
	thread->site = __start_sites;
	thread->bound = subject->blocks ? LIVELOCK_STEPS :
					  subject->bound(subject, call->op.code, sized_for);
	if (subject->deep_bound && depth >= 2)
		thread->bound = subject->deep_bound(subject, call->op.code, sized_for);
	if (subject->pair_bound && host_has_cmpxchg128)
		thread->bound = subject->pair_bound(subject, call->op.code);
	if (subject->help_bound && host_has_cmpxchg128)
		thread->bound += subject->help_bound(call->op.code, sized_for);
	if (subject->duel_steps && run.plan.policy == STARVE && run.plan.cpus == 2 && !run.current)
		thread->bound = subject->duel_steps;
	if (call->op.code != WF_OP_SC && call->op.code != WF_OP_VL)
		thread->linked_at = run.swings;
	thread->in_call = true;
	cpu->running = thread;
	run.nested += depth > 0;

	call->op.start = stamp(&thread->start[n]);
	object_call(run.object, &call->op, call->data);
	linger();
	call->op.end = stamp(&thread->end[n]);

	thread->stepped[n] = thread->steps;
	cpu->running = interrupted;
	thread->in_call = false;
	if (wf_depth[host_cpu] != depth || host_preempt_count[host_cpu] != preempt_count ||
	    host_irqs_off[host_cpu])
		run_fail("a call changed its CPU's depth, preemption count or interrupt state");

	/* A refusal stays out of the history, which then shows that it changed nothing. */
	if (depth == WF_NESTING_MAX && call->op.status == -EBUSY)
		run.refused++;
	else if (depth == WF_NESTING_MAX && op_changes(&call->op) && !subject->any_depth)
		run_fail("a fifth nested call was not refused");
	else
		run.history.count[t]++;
	schedule_call_ended();
}

static bool has_calls(unsigned int t)
{
	return run.thread[t].picker.drawn < run.plan.calls[t];
}

/* Any interrupt of this CPU may land on any other that is running. */
static void maybe_interrupt(void)
{
	unsigned int t;

	for (t = run.plan.cpus; t < run.plan.threads && !host_irqs_off[host_cpu]; t++)
		while (run.plan.cpu_of[t] == run.current && !run.thread[t].in_call &&
		       has_calls(t) && !random_below(&run.random, 12))
			make_call(t);
}

/* A lock-free call may start again for each store of another's, or one that it had missed. */
static unsigned long attempts_allowed(const struct thread *thread)
{
	const struct wf_ioc_op *op = &thread->calls[run.history.count[thread - run.thread]].op;

	/* Each call that overlaps it can cancel it, add, attach a slot and detach one. */
	if (run.plan.subject->retries && op->code == run.plan.subject->retries)
		return 1 + 4 * (run.plan.threads + run.now - op->start);
	/* With no 16-byte swap, each call that overlaps it can defeat its cmpxchg. */
	if (is_fetch_extreme(op->code) && !host_has_cmpxchg128)
		return 1 + run.plan.threads + run.now - op->start;
	if (!run.plan.subject->lock_free)
		return 1;
	return 1 + run.swings - thread->linked_at + (run.backend->stamp ? STALE_LINKS : 0);
}

static bool only_reads_and_writes(void)
{
	const struct lock_target *lock = run.plan.lock.target;

	return run.plan.subject->reads_and_writes || (lock && lock->kind == WF_KIND_ADAPTIVE);
}

static u64 step(const struct step *step)
{
	const struct site *site = step->site;
	struct thread *thread = this_cpu()->running;
	u64 found;

	site_visited[site - __start_sites] = 1;
	thread->site = site;
	if (site->access == FENCE) {
		linger();
		/* Relacy orders full fences as they run, so others must be able to go first. */
		if (site->order == FULL && run.backend->stamp && run.backend->switch_to)
			reschedule(site);
		return run.backend->step(step);
	}

	maybe_interrupt();
	this_cpu()->next = step;
	reschedule(site);
	this_cpu()->next = NULL;
	if (run.plan.lock.target)
		lock_step();
	this_cpu()->steps++;
	run.longest = max(run.longest, run.swings - thread->linked_at);
	if (++thread->steps > thread->bound * attempts_allowed(thread))
		run_fail(run.plan.subject->blocks ? "livelock" : "a call passed its step bound");
	if (site->access > STORE && only_reads_and_writes())
		run_fail("a read-modify-write");
	if (host_offset(step->address) >= host_bytes())
		run_fail("an access outside the object");
	if (host_is_freed(step->address))
		run_fail("an access to freed memory");

	found = run.backend->step(step);
	run.swings += site->access == CMPXCHG && found == step->expected;
	return found;
}

static bool one_in(unsigned int n)
{
	return !random_below(&run.random, n);
}

static void maybe_desert(void)
{
	if (run.plan.policy == DESERT && !run.current && !run.froze && one_in(4)) {
		run.froze = true;
		run.stuck = "a lock waits for a waiter that has stopped";
	}
}

static void wait(const struct step *step)
{
	/* A control has no timed waits.  The only other wait of ours is with the lock held. */
	if (run.plan.lock.target && run.plan.lock.target->kind)
		maybe_desert();
	drain();
	if (run.plan.lock.target)
		lock_wait();
	this_cpu()->awaited = *step;
	reschedule(NULL);
	this_cpu()->awaited.address = NULL;
}

static bool wait_a_while(const struct step *step)
{
	struct cpu *cpu = this_cpu();

	if (run.plan.lock.impatient && one_in(3))
		return false;
	maybe_desert();
	cpu->may_time_out = run.plan.lock.impatient || run.plan.policy == DESERT;
	wait(step);
	cpu->may_time_out = false;
	return run.backend->offer || run.backend->peek(step->address, step->size) != step->value;
}

static bool is_preempted(unsigned int cpu)
{
	return run.plan.lock.impatient && one_in(8);
}

/* Time means nothing to a scheduler that may stop anyone for any time, so it is only added up. */
static void add_pause(u64 ns)
{
	struct thread *thread = this_cpu()->running;

	if (run.plan.lock.target)
		lock_pause();
	thread->paused += ns;
	if (thread->paused > WF_PAUSE_MAX_NS && !run.plan.subject->lock_free)
		run_fail("a call paused for longer than it may");
}

static const struct hooks hooks = {
	step, wait, maybe_interrupt, add_pause, wait_a_while, is_preempted
};

static void run_task(unsigned int t)
{
	bool rival = run.plan.policy == STARVE || run.plan.policy == HOG;

	/* Rivals have nobody to starve once CPU 0 is done. */
	while (has_calls(t) && !(rival && run.cpu[0].done)) {
		this_cpu()->last_call = run.thread[t].picker.drawn + 1 == run.plan.calls[t];
		make_call(t);
	}
}

unsigned int run_cpu(unsigned int cpu)
{
	if (!_setjmp(run.cpu[cpu].unwind)) {
		resume(cpu);
		if (cpu < run.plan.cpus)
			run_task(cpu);
	}
	run.current = cpu;
	drain();
	run.cpu[cpu].done = true;
	if (run.backend->offer)
		return NO_FIBER;

	cpu = run.fault ? NO_FIBER : schedule_next(NULL);
	if (cpu != NO_FIBER)
		return cpu;
	for (cpu = 0; cpu < RUN_CPUS; cpu++) {
		if (!run.cpu[cpu].done) {
			run.fault = run.fault ?: run.stuck;
			return cpu;
		}
	}
	return NO_FIBER;
}

static void reside(unsigned int i, unsigned int cpu)
{
	struct call call = {};

	host_cpu = cpu;
	run.plan.subject->reside(run.plan.subject, i, &call);
	object_call(run.object, &call.op, call.data);
}

static jmp_buf stranded;

/* Let a rival beat each store, until the caller takes a name.  It never runs again. */
static u64 stranding_step(const struct step *step)
{
	const struct hooks *stranding = host_hooks;
	unsigned int cpu = host_cpu;

	if (step->site->access != CMPXCHG)
		return host_apply(step);
	if (step->size == sizeof(atomic_t)) {
		host_apply(step);
		_longjmp(stranded, 1);
	}
	host_hooks = NULL;
	reside(0, RIVAL_CPU);
	host_cpu = cpu;
	host_hooks = stranding;
	return host_apply(step);
}

static noinline void strand(unsigned int i)
{
	static const struct hooks stranding = { stranding_step };

	host_hooks = &stranding;
	if (!_setjmp(stranded))
		reside(i, STRANDED_CPU + i / WF_NESTING_MAX);
}

static u64 creating_step(const struct step *step)
{
	site_visited[step->site - __start_sites] = 1;
	return host_apply(step);
}

void run_begin(const struct plan *plan, const struct backend *backend)
{
	static const struct hooks creating = { creating_step };
	const struct subject *subject = plan->subject;
	struct wf_ioc_create create = subject->create;
	unsigned int i;

	run.plan = *plan;
	run.backend = backend;
	host_has_cmpxchg128 = mix(plan->seed + 2) % 2;
	host_hooks = &creating;
	create.size = plan->ids ?: create.size;
	run.object = object_create(&create, subject->terms, plan->type, plan->possible);
	host_hooks = NULL;
	for (i = 0; i < subject->residents; i++)
		reside(i, 0);
	for (i = 0; i < plan->stranded; i++)
		strand(i);

	run.history = (struct history){ subject, plan->threads };
	for (i = 0; i < MODEL_THREADS; i++) {
		run.history.calls[i] = run.thread[i].calls;
		run.thread[i].picker = (struct picker){ mix(mix(plan->seed) + i), i };
		run.thread[i].in_call = false;
		run.thread[i].linked_at = 0;
	}
	for (i = 0; i < RUN_CPUS; i++)
		run.cpu[i] = (struct cpu){ .id = plan->id[i] };
	run.now = 0;
	run.fault = NULL;
	run.nested = 0;
	run.refused = 0;
	run.swings = 0;
	run.longest = 0;
	schedule_begin();
	host_hooks = &hooks;
}

static const struct hooks *unwatched;
static void (*inspection)(void);

static u64 inspect_and_step(const struct step *step)
{
	inspection();
	return unwatched->step(step);
}

/* Call @inspect before each step, until this execution ends. */
void run_before_each_step(void (*inspect)(void))
{
	static struct hooks watched;

	inspection = inspect;
	if (host_hooks == &watched)
		return;
	unwatched = host_hooks;
	watched = *host_hooks;
	watched.step = inspect_and_step;
	host_hooks = &watched;
}
