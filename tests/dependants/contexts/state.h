/* SPDX-License-Identifier: GPL-2.0 */
/* The stages, which of them are armed, and the first fault. */
#ifndef _STAGES_STATE_H
#define _STAGES_STATE_H

#include <linux/bitops.h>
#include <linux/types.h>

/* Each kind is in the order in which it happens.  visit.c has the names. */
enum stage {
	CPU_LEAVING,		/* on the CPU, in its hotplug thread */
	CPU_DYING,		/* on the CPU, with interrupts off */
	CPU_FLUSHED,		/* the same, after the CPU has run its irq_work for the last time */
	CPU_LAST_PROBE,		/* on the CPU, after RCU has stopped waiting for it */
	CPU_GONE,		/* on the control CPU */
	CPU_PREPARING,		/* on the control CPU */
	CPU_FIRST_PROBE,	/* on the CPU, before RCU knows of it */
	CPU_STARTING,		/* on the CPU, with interrupts off */
	CPU_STARTED,		/* the same, at the other end of that section */
	CPU_JOINING,		/* on the CPU, in its hotplug thread */
	TRACED_ONLINE,		/* in any function of the kernel's */
	TRACED_OFFLINE,		/* in any that a CPU runs while it is offline */
	TRACED_UNWATCHED,	/* in any where RCU is not watching, as in Linux 6.1's idle loop */
	SLEEP_NOTIFIED,
	SLEEP_SUSPENDING,	/* on the last CPU, with interrupts off */
	SLEEP_RESUMING,
	SLEEP_ENDED,
	FINAL_REBOOT,
	FINAL_SHUTDOWN,
	FINAL_PANIC,
	STAGES
};

extern unsigned long armed_stages;
extern const char *first_fault;

static inline bool is_armed(enum stage stage)
{
	return test_bit(stage, &armed_stages);
}

/* Keep the first thing that went wrong, for the audit. */
void note_fault(const char *what);

#define EXPECT(condition)	((condition) ? (void)0 : note_fault(#condition))

#endif /* _STAGES_STATE_H */
