// SPDX-License-Identifier: GPL-2.0
/* The stages of an x86 CPU's going and coming, and a check that its irq_work survives them. */
#include <linux/cpu.h>
#include <linux/delay.h>
#include <linux/irq_work.h>
#include <linux/kprobes.h>
#include <linux/module.h>

#include "stages.h"

/* The section that runs with interrupts off has no dynamic states.  Only ARM uses these two. */
#define BELOW_FLUSH	CPUHP_AP_IRQ_GIC_STARTING
#define ABOVE_FLUSH	CPUHP_AP_ARM_CACHE_B15_RAC_DYING

static_assert(BELOW_FLUSH < CPUHP_AP_SMPCFD_DYING && CPUHP_AP_SMPCFD_DYING < ABOVE_FLUSH);

#define RING_MS		10000

static int in_thread(enum stage stage, unsigned int cpu)
{
	EXPECT(cpu == raw_smp_processor_id() && !irqs_disabled());
	visit(stage);
	return 0;
}

static int in_atomic_section(enum stage stage, unsigned int cpu)
{
	EXPECT(irqs_disabled() && !cpu_online(cpu));
	visit(stage);
	return 0;
}

static int on_control_cpu(enum stage stage, unsigned int cpu)
{
	EXPECT(cpu != raw_smp_processor_id());
	visit(stage);
	return 0;
}

static int leaving(unsigned int cpu)
{
	return in_thread(CPU_LEAVING, cpu);
}

static int dying(unsigned int cpu)
{
	return in_atomic_section(CPU_DYING, cpu);
}

static int flushed(unsigned int cpu)
{
	return in_atomic_section(CPU_FLUSHED, cpu);
}

static int gone(unsigned int cpu)
{
	return on_control_cpu(CPU_GONE, cpu);
}

static int preparing(unsigned int cpu)
{
	return on_control_cpu(CPU_PREPARING, cpu);
}

static int starting(unsigned int cpu)
{
	return in_atomic_section(CPU_STARTING, cpu);
}

static int started(unsigned int cpu)
{
	return in_atomic_section(CPU_STARTED, cpu);
}

static int joining(unsigned int cpu)
{
	return in_thread(CPU_JOINING, cpu);
}

static struct section {
	enum cpuhp_state wanted;
	int (*up)(unsigned int cpu);
	int (*down)(unsigned int cpu);
	enum cpuhp_state taken;
} sections[] = {
	{ CPUHP_BP_PREPARE_DYN, preparing, gone },
	{ BELOW_FLUSH, starting, flushed },
	{ ABOVE_FLUSH, started, dying },
	{ CPUHP_AP_ONLINE_DYN, joining, leaving },
};

static int probed(struct kprobe *probe, struct pt_regs *regs);

static struct kprobe first_probe = { .symbol_name = "cpu_init", .pre_handler = probed };
static struct kprobe last_probe = { .symbol_name = "native_play_dead", .pre_handler = probed };
static struct kprobe *probes[] = { &first_probe, &last_probe };

static int probed(struct kprobe *probe, struct pt_regs *regs)
{
	EXPECT(!cpu_online(raw_smp_processor_id()));
	visit(probe == &first_probe ? CPU_FIRST_PROBE : CPU_LAST_PROBE);
	return 0;
}

static void remove_sections(unsigned int count)
{
	while (count--)
		cpuhp_remove_state_nocalls(sections[count].taken);
}

int hotplug_register(void)
{
	struct section *section;
	int err;

	for (section = sections; section < sections + ARRAY_SIZE(sections); section++) {
		err = cpuhp_setup_state_nocalls(section->wanted, "waitfree/stages", section->up,
						section->down);
		if (err < 0)
			goto undo;
		section->taken = err ?: section->wanted;
	}
	err = register_kprobes(probes, ARRAY_SIZE(probes));
	if (!err)
		return 0;
undo:
	remove_sections(section - sections);
	return err;
}

void hotplug_unregister(void)
{
	unregister_kprobes(probes, ARRAY_SIZE(probes));
	remove_sections(ARRAY_SIZE(sections));
}

static DEFINE_PER_CPU(struct irq_work, bells);
static atomic_t unanswered;

static void answer(struct irq_work *bell)
{
	atomic_dec(&unanswered);
}

static void ring(void *unused)
{
	struct irq_work *bell = this_cpu_ptr(&bells);

	*bell = IRQ_WORK_INIT_HARD(answer);
	atomic_inc(&unanswered);
	irq_work_queue(bell);
}

/* Work that a CPU queued after its last flush would keep all later work there from running. */
static int get_deaf(char *text, const struct kernel_param *param)
{
	unsigned long end = jiffies + msecs_to_jiffies(RING_MS);
	unsigned int cpu;

	if (atomic_read(&unanswered))
		return -EBUSY;
	on_each_cpu(ring, NULL, true);
	while (atomic_read(&unanswered) && time_before(jiffies, end))
		msleep(20);
	if (!atomic_read(&unanswered))
		for_each_online_cpu(cpu)
			irq_work_sync(per_cpu_ptr(&bells, cpu));
	return sprintf(text, "%d\n", atomic_read(&unanswered));
}

module_param_call(deaf, NULL, get_deaf, NULL, 0400);
MODULE_PARM_DESC(deaf, "Queue an irq_work on each CPU, and give how many did not run");
