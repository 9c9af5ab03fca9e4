// SPDX-License-Identifier: GPL-2.0
/*
 * Kprobes inside the operations of waitfree.ko.  They go where interrupts have
 * found the CPUs, so they are on instructions that the test really runs.
 */
#include <linux/kallsyms.h>
#include <linux/kprobes.h>
#include <linux/string.h>

#include "suite.h"

#define SAMPLES		512
#define PROBES_MAX	32

static unsigned long samples[SAMPLES];
static atomic_t sampled;
static struct kprobe probes[PROBES_MAX];
static unsigned int placed;

void probes_sample(unsigned long address)
{
	WRITE_ONCE(samples[(unsigned int)atomic_inc_return(&sampled) % SAMPLES], address);
}

static bool is_new_place(unsigned long address)
{
	static char name[KSYM_SYMBOL_LEN];
	unsigned int i;

	for (i = 0; i < placed; i++)
		if (probes[i].addr == (void *)address)
			return false;
	sprint_symbol(name, address);
	return strstr(name, "[waitfree]");
}

/* A probe that has this is never turned into a jump, which would patch code in mid-storm. */
static void after(struct kprobe *probe, struct pt_regs *regs, unsigned long flags)
{
}

/* Place up to @count more.  The kernel refuses a few kinds of instruction. */
void probes_place(unsigned int count, int (*handler)(struct kprobe *probe, struct pt_regs *regs))
{
	unsigned int i, goal = min(placed + count, PROBES_MAX);

	for (i = 0; i < SAMPLES && placed < goal; i++) {
		unsigned long address = xchg(&samples[i], 0);

		if (!address || !is_new_place(address))
			continue;
		probes[placed] = (struct kprobe){
			.addr = (void *)address, .pre_handler = handler, .post_handler = after,
		};
		placed += !register_kprobe(&probes[placed]);
	}
}

/* Call this once nothing runs the code: an emulated CPU can hit a probe that has just gone. */
void probes_remove(void)
{
	struct kprobe *list[PROBES_MAX];
	unsigned int i;

	for (i = 0; i < placed; i++)
		list[i] = &probes[i];
	unregister_kprobes(list, placed);
	placed = 0;
	memset(samples, 0, sizeof(samples));
}
