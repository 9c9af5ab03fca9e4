// SPDX-License-Identifier: GPL-2.0
/*
 * count_calls [PART]: in an arm64 guest, run both sides of each case that has PART in its name,
 * between the marks that plugin.c looks for.
 *
 * Each line of the output names a side, and stands for two marked stretches.  The first has a
 * batch of empty loops, and the second the same batch with the operations in it.  The system call
 * is in both, and so is no part of their difference.
 */
#include <string.h>
#include <sys/auxv.h>

#include "../lib/contests.h"
#include "../lib/cpus.h"
#include "../lib/device.h"
#include "../lib/util.h"
#include "mark.h"

#define RUNS		32	/* in a batch */
#define BATCH_SECONDS	0.002	/* under -icount, two million instructions */

#define mark(code)	({ asm volatile(".inst %c0" : : "i" (code) : "memory"); })

static void run_batch(int fd, __u32 handle, const struct contest *contest, unsigned int turns,
		      bool marked)
{
	struct wf_ioc_op ops[RUNS];
	unsigned int i;
	int err;

	for (i = 0; i < RUNS; i++)
		ops[i] = (struct wf_ioc_op){
			handle, WF_OP_RUN, .value = turns, .expected = contest->reads,
		};
	if (marked)
		mark(MARK_START);
	err = device_run(fd, ops, RUNS, NULL, 0, 0);
	if (marked)
		mark(MARK_STOP);
	for (i = 0; i < RUNS; i++)
		err = err ?: ops[i].status;
	if (err)
		errx(1, "cannot run %s: %s", contest->name, strerror(-err));
}

static void count_side(int fd, const struct contest *contest, enum wf_ioc_workload workload,
		       const char *side)
{
	struct wf_ioc_create create = { WF_TYPE_WORKLOAD, workload, 1 };
	int err = device_ioctl(fd, WF_IOC_CREATE, &create);
	unsigned int turns;

	if (err)
		errx(1, "cannot create %s: %s", contest->name, strerror(-err));
	/* These batches also warm the object up. */
	for (turns = 1; turns < WF_IOC_RUN_MAX; turns *= 2) {
		double start = seconds_now();

		run_batch(fd, create.handle, contest, turns, false);
		if (seconds_now() - start > BATCH_SECONDS / 2)
			break;
	}
	run_batch(fd, create.handle, contest, 0, true);
	run_batch(fd, create.handle, contest, turns, true);
	printf("%s\t%s\t%u\n", contest->name, side, RUNS * turns);
	device_destroy(fd, create.handle);
}

/* The counts of this stretch are known, and scripts/bench.sh checks them. */
static void count_control(void)
{
	static __u64 words[2] __attribute__((aligned(16)));
	bool has_lse = getauxval(AT_HWCAP) & HWCAP_ATOMICS;

	mark(MARK_START);
	mark(MARK_STOP);
	mark(MARK_START);
	asm volatile("dmb ish; dsb st\n"
		     "dmb ishld; dmb ishst; dmb oshld\n"
		     "ldar x0, %0; stlr x0, %0; ldarb w0, %0; stlrh w0, %0\n"
		     "ldr x0, %0; stp x0, x1, %0; isb"
		     : "+Q" (words) : : "x0", "x1");
	if (has_lse)
		asm volatile(".arch_extension lse\n"
			     "casal x0, x1, %0; caspal x0, x1, x2, x3, %0; ldaddl x0, x1, %0\n"
			     "swp w0, w1, %0; ldxr x0, %0; stlxr w1, x0, %0"
			     : "+Q" (words) : : "x0", "x1", "x2", "x3");
	else
		asm volatile(".rept 5; ldxr x0, %0; stlxr w1, x0, %0; .endr"
			     : "+Q" (words) : : "x0", "x1");
	mark(MARK_STOP);
	printf("control\tcontrol\t1\n");
}

int main(int argc, char **argv)
{
	const struct contest *contest;
	int fd = device_open();

	if (pin_thread(0))
		err(1, "cannot stay on one CPU");
	count_control();
	for (contest = contests; contest->name; contest++) {
		if (contest->worst_of || !strstr(contest->name, argc > 1 ? argv[1] : ""))
			continue;
		count_side(fd, contest, contest->ours, "ours");
		count_side(fd, contest, contest->peer, contest->peer_name);
	}
	return 0;
}
