// SPDX-License-Identifier: GPL-2.0
/*
 * Runs an operation on several CPUs, each with a thread, a softirq timer, a
 * hard interrupt timer and NMIs, while they take turns to go offline.  From
 * halfway through it also runs from kprobes inside the operation itself.
 *
 * A storm goes on until every kind of interrupt has landed in the middle of an
 * operation many times.  If that does not happen the test fails.
 */
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/sched.h>
#include <linux/timekeeping.h>
#include <asm/irq_regs.h>
#ifdef CONFIG_X86_LOCAL_APIC
#include <asm/apic.h>
#include <asm/nmi.h>
#endif

#include "suite.h"

#define LEAST_MS	500
#define HOTPLUG_MS	500
#define MOST_MS		60000
#define LANDINGS	50
#define TIMER_NS	(500 * NSEC_PER_USEC)
#define OPS_PER_NMI	16
#define PROBES_AT_ONCE	3
#define FEW_HITS	5

struct timer {
	struct hrtimer hrtimer;
	unsigned int cpu;
	enum storm_context context;
};

/* KUnit runs one test at a time. */
static struct {
	struct storm *storm;
	unsigned int cpus;
	bool nmis;
	bool probes;
	const char *fault;
	unsigned long returned;	/* CPUs that are back, and lack their timers */
	atomic_t probe_hits;
	atomic_t landed[STORM_CONTEXTS];
	struct actor actor[STORM_CPUS][STORM_CONTEXTS];
	struct timer timer[STORM_CPUS][STORM_CONTEXTS];
	struct task_struct *thread[STORM_CPUS];
} run;

static DEFINE_PER_CPU(bool, operating);
static DEFINE_PER_CPU(bool, in_nmi_or_probe);
static DEFINE_PER_CPU(u64, next_probe);

static void act(unsigned int cpu, enum storm_context context)
{
	const char *fault;

	if (context != STORM_TASK && this_cpu_read(operating))
		atomic_inc(&run.landed[context]);
	fault = run.storm->operate(run.storm, &run.actor[cpu][context]);
	if (fault)
		cmpxchg(&run.fault, NULL, fault);
}

/*
 * An NMI and a probe do not act inside each other.  One way round that could be a
 * fifth nested call.  The other could be a third nested kprobe, at which the kernel oopses.
 */
static void act_unmasked(enum storm_context context)
{
	if (smp_processor_id() >= run.cpus || this_cpu_xchg(in_nmi_or_probe, true))
		return;
	barrier();
	act(smp_processor_id(), context);
	barrier();
	this_cpu_write(in_nmi_or_probe, false);
}

/*
 * When to interrupt again, after acting since @start.  A probe in a loop can make one
 * operation take a tenth of a second, and the code underneath must still get most of the time.
 */
static u64 next_turn(u64 start)
{
	u64 now = ktime_get_mono_fast_ns();

	return now + max_t(s64, TIMER_NS, 4 * (now - start));
}

static int on_probe(struct kprobe *probe, struct pt_regs *regs)
{
	u64 start = ktime_get_mono_fast_ns();

	/*
	 * Count only hits that could land.  An emulator can go on running the code from
	 * before a probe in every context but NMIs, and then the storm needs other probes.
	 */
	if (this_cpu_read(in_nmi_or_probe))
		return 0;
	if (this_cpu_read(operating))
		atomic_inc(&run.probe_hits);
	if (start >= this_cpu_read(next_probe)) {
		act_unmasked(STORM_PROBE);
		this_cpu_write(next_probe, next_turn(start));
	}
	return 0;
}

#ifdef CONFIG_X86_LOCAL_APIC
static int on_nmi(unsigned int type, struct pt_regs *regs)
{
	act_unmasked(STORM_NMI);
	return NMI_HANDLED;
}

static bool start_nmis(void)
{
	return !register_nmi_handler(NMI_LOCAL, on_nmi, 0, "waitfree");
}

static void send_nmi(unsigned int cpu)
{
	guard(preempt)();
	if (cpu_online(cpu) && cpu != smp_processor_id())
		__apic_send_IPI_mask(cpumask_of(cpu), NMI_VECTOR);
}

static void nothing(void *unused)
{
}

static void stop_nmis(void)
{
	/* A CPU takes its pending NMI before this interrupt, so none goes unclaimed. */
	on_each_cpu(nothing, NULL, true);
	unregister_nmi_handler(NMI_LOCAL, "waitfree");
}
#else
static bool start_nmis(void)
{
	return false;
}

static void send_nmi(unsigned int cpu)
{
}

static void stop_nmis(void)
{
}
#endif

static enum hrtimer_restart on_timer(struct hrtimer *hrtimer)
{
	struct timer *timer = container_of(hrtimer, struct timer, hrtimer);
	u64 start = ktime_get_mono_fast_ns();

	if (timer->context == STORM_HARDIRQ && get_irq_regs())
		probes_sample(instruction_pointer(get_irq_regs()));
	act(timer->cpu, timer->context);
	hrtimer_set_expires(hrtimer, next_turn(start));
	return HRTIMER_RESTART;
}

#ifndef WF_HAS_HRTIMER_SETUP
static void hrtimer_setup(struct hrtimer *timer, enum hrtimer_restart (*function)(struct hrtimer *),
			  clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

static void start_timer(unsigned int cpu, enum storm_context context, enum hrtimer_mode mode)
{
	struct timer *timer = &run.timer[cpu][context];

	timer->cpu = cpu;
	timer->context = context;
	hrtimer_setup(&timer->hrtimer, on_timer, CLOCK_MONOTONIC, mode);
	hrtimer_start(&timer->hrtimer, TIMER_NS, mode);
}

static void start_timers(unsigned int cpu)
{
	start_timer(cpu, STORM_SOFTIRQ, HRTIMER_MODE_REL_PINNED_SOFT);
	start_timer(cpu, STORM_HARDIRQ, HRTIMER_MODE_REL_PINNED_HARD);
}

static void stop_timers(unsigned int cpu)
{
	hrtimer_cancel(&run.timer[cpu][STORM_SOFTIRQ].hrtimer);
	hrtimer_cancel(&run.timer[cpu][STORM_HARDIRQ].hrtimer);
}

static int thread_main(void *arg)
{
	unsigned int cpu = (unsigned long)arg, ops;

	start_timers(cpu);
	for (ops = 1; !kthread_should_stop(); ops++) {
		/* A CPU that goes offline leaves its timers to another. */
		if (test_and_clear_bit(cpu, &run.returned)) {
			stop_timers(cpu);
			start_timers(cpu);
		}
		this_cpu_write(operating, true);
		act(cpu, STORM_TASK);
		this_cpu_write(operating, false);
		if (run.nmis && ops % OPS_PER_NMI == 0)
			send_nmi(ops / OPS_PER_NMI % run.cpus);
		cond_resched();
	}
	stop_timers(cpu);
	return 0;
}

static void spawn(struct kunit *test, unsigned int cpu)
{
	struct task_struct *thread = kthread_create(thread_main, (void *)(unsigned long)cpu,
						    "wf_storm/%u", cpu);

	if (IS_ERR(thread)) {
		KUNIT_FAIL(test, "no thread: %pe", thread);
		return;
	}
	set_cpus_allowed_ptr(thread, cpumask_of(cpu));
	set_user_nice(thread, MAX_NICE);
	run.thread[cpu] = thread;
	wake_up_process(thread);
}

static void cycle_cpu(struct kunit *test, unsigned int cpu)
{
	KUNIT_EXPECT_EQ(test, remove_cpu(cpu), 0);
	KUNIT_EXPECT_EQ(test, add_cpu(cpu), 0);
	if (run.thread[cpu])
		set_cpus_allowed_ptr(run.thread[cpu], cpumask_of(cpu));
	set_bit(cpu, &run.returned);
}

static bool has_landed(enum storm_context context)
{
	return atomic_read(&run.landed[context]) >= LANDINGS;
}

static bool interrupts_landed(void)
{
	return has_landed(STORM_SOFTIRQ) && has_landed(STORM_HARDIRQ) &&
	       (!run.nmis || has_landed(STORM_NMI));
}

/* Probes slow everything down, so they come last, and more only if those are seldom hit. */
static void add_probes(void)
{
	if (run.probes && interrupts_landed() && atomic_xchg(&run.probe_hits, 0) < FEW_HITS)
		probes_place(PROBES_AT_ONCE, on_probe);
}

static bool enough(void)
{
	if (READ_ONCE(run.fault))
		return true;
	return !run.storm->control && interrupts_landed() &&
	       (!run.probes || has_landed(STORM_PROBE));
}

/* In the middle of each period, any CPU but the first goes and comes back. */
static void blow(struct kunit *test, unsigned int ms)
{
	static unsigned int turn;
	unsigned int cycles = DIV_ROUND_UP(ms, HOTPLUG_MS), i;

	for (i = 0; i < cycles; i++) {
		msleep(ms / cycles / 2);
		add_probes();
		if (!run.storm->control)
			cycle_cpu(test, 1 + turn++ % (run.cpus - 1));
		msleep(ms / cycles / 2);
	}
}

unsigned int storm_cpus(void)
{
	return min(num_online_cpus(), STORM_CPUS);
}

const char *storm_run(struct kunit *test, struct storm *storm)
{
	unsigned long deadline;
	unsigned int cpu, id;

	memset(&run, 0, sizeof(run));
	run.storm = storm;
	run.cpus = storm_cpus();
	if (run.cpus < 2)
		kunit_skip(test, "needs two CPUs");
	for (id = 0; id < STORM_ACTORS; id++) {
		struct actor *actor = &run.actor[id / STORM_CONTEXTS][id % STORM_CONTEXTS];

		actor->id = id;
		wf_test_seed(&actor->random, id);
	}
	run.nmis = !storm->no_nmi && start_nmis();
	if (!storm->no_nmi && !run.nmis)
		kunit_skip(test, "cannot send NMIs on this machine");
	run.probes = HAVE_PROBES && !storm->no_nmi;

	for (cpu = 0; cpu < run.cpus; cpu++)
		spawn(test, cpu);
	blow(test, storm->least_ms ?: LEAST_MS);
	deadline = jiffies + msecs_to_jiffies(MOST_MS);
	while (!enough() && time_before(jiffies, deadline)) {
		add_probes();
		msleep(20);
	}
	for (cpu = 0; cpu < run.cpus; cpu++)
		if (run.thread[cpu])
			kthread_stop(run.thread[cpu]);
	if (run.nmis)
		stop_nmis();
	probes_remove();

	kunit_info(test, "landed in an operation: %d softirqs, %d interrupts, %d NMIs, %d probes\n",
		   atomic_read(&run.landed[STORM_SOFTIRQ]), atomic_read(&run.landed[STORM_HARDIRQ]),
		   atomic_read(&run.landed[STORM_NMI]), atomic_read(&run.landed[STORM_PROBE]));
	KUNIT_EXPECT_TRUE(test, enough());
	return run.fault;
}
