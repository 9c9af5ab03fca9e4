// SPDX-License-Identifier: GPL-2.0
/*
 * Runs an operation on several CPUs, each with a thread, a softirq timer, a
 * hard interrupt timer and NMIs, while they take turns to go offline.
 *
 * A storm goes on until every kind of interrupt has landed in the middle of an
 * operation many times.  If that does not happen the test fails.
 */
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/sched.h>
#ifdef CONFIG_X86_LOCAL_APIC
#include <asm/apic.h>
#include <asm/nmi.h>
#endif

#include "suite.h"

#define LEAST_MS	500
#define HOTPLUG_MS	500
#define MOST_MS		20000
#define LANDINGS	50
#define TIMER_NS	(500 * NSEC_PER_USEC)
#define OPS_PER_NMI	16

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
	const char *fault;
	atomic_t landed[STORM_CONTEXTS];
	struct actor actor[STORM_CPUS][STORM_CONTEXTS];
	struct timer timer[STORM_CPUS][STORM_CONTEXTS];
	struct task_struct *thread[STORM_CPUS];
} run;

static DEFINE_PER_CPU(bool, operating);

static void act(unsigned int cpu, enum storm_context context)
{
	const char *fault;

	if (context != STORM_TASK && this_cpu_read(operating))
		atomic_inc(&run.landed[context]);
	fault = run.storm->operate(run.storm, &run.actor[cpu][context]);
	if (fault)
		cmpxchg(&run.fault, NULL, fault);
}

#ifdef CONFIG_X86_LOCAL_APIC
static int on_nmi(unsigned int type, struct pt_regs *regs)
{
	if (smp_processor_id() < run.cpus)
		act(smp_processor_id(), STORM_NMI);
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

	act(timer->cpu, timer->context);
	/* Not by whole periods, which a slow guest would spend all of in here. */
	hrtimer_set_expires(hrtimer, ktime_add_ns(ktime_get(), TIMER_NS));
	return HRTIMER_RESTART;
}

static void start_timer(unsigned int cpu, enum storm_context context, enum hrtimer_mode mode)
{
	struct timer *timer = &run.timer[cpu][context];

	timer->cpu = cpu;
	timer->context = context;
	hrtimer_init(&timer->hrtimer, CLOCK_MONOTONIC, mode);
	timer->hrtimer.function = on_timer;
	hrtimer_start(&timer->hrtimer, TIMER_NS, mode);
}

static int thread_main(void *arg)
{
	unsigned int cpu = (unsigned long)arg, ops;

	start_timer(cpu, STORM_SOFTIRQ, HRTIMER_MODE_REL_PINNED_SOFT);
	start_timer(cpu, STORM_HARDIRQ, HRTIMER_MODE_REL_PINNED_HARD);
	for (ops = 1; !kthread_should_stop(); ops++) {
		this_cpu_write(operating, true);
		act(cpu, STORM_TASK);
		this_cpu_write(operating, false);
		if (run.nmis && ops % OPS_PER_NMI == 0)
			send_nmi(ops / OPS_PER_NMI % run.cpus);
		cond_resched();
	}
	hrtimer_cancel(&run.timer[cpu][STORM_SOFTIRQ].hrtimer);
	hrtimer_cancel(&run.timer[cpu][STORM_HARDIRQ].hrtimer);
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
}

static bool enough(void)
{
	if (READ_ONCE(run.fault))
		return true;
	return !run.storm->control &&
	       atomic_read(&run.landed[STORM_SOFTIRQ]) >= LANDINGS &&
	       atomic_read(&run.landed[STORM_HARDIRQ]) >= LANDINGS &&
	       (run.storm->no_nmi || atomic_read(&run.landed[STORM_NMI]) >= LANDINGS);
}

/* In the middle of each period, any CPU but the first goes and comes back. */
static void blow(struct kunit *test, unsigned int ms)
{
	unsigned int cycles = DIV_ROUND_UP(ms, HOTPLUG_MS), i;

	for (i = 0; i < cycles; i++) {
		msleep(ms / cycles / 2);
		if (!run.storm->control)
			cycle_cpu(test, run.cpus - 1 - i % (run.cpus - 1));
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

	for (cpu = 0; cpu < run.cpus; cpu++)
		spawn(test, cpu);
	blow(test, storm->least_ms ?: LEAST_MS);
	deadline = jiffies + msecs_to_jiffies(MOST_MS);
	while (!enough() && time_before(jiffies, deadline))
		msleep(20);
	for (cpu = 0; cpu < run.cpus; cpu++)
		if (run.thread[cpu])
			kthread_stop(run.thread[cpu]);
	if (run.nmis)
		stop_nmis();

	kunit_info(test, "landed in an operation: %d softirqs, %d interrupts, %d NMIs\n",
		   atomic_read(&run.landed[STORM_SOFTIRQ]), atomic_read(&run.landed[STORM_HARDIRQ]),
		   atomic_read(&run.landed[STORM_NMI]));
	KUNIT_EXPECT_TRUE(test, enough());
	return run.fault;
}
