/* SPDX-License-Identifier: GPL-2.0 */
/* What the programs of "make kernel-swap" share. */
#ifndef _SWAP_PROGRAM_H
#define _SWAP_PROGRAM_H

#include <err.h>
#include <sched.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <x86intrin.h>

#include "../../../tools/lib/util.h"

#define PAGE		4096L
#define CPUS_MAX	64
#define ROUNDS		15

#define must(call) ({				\
	long result = (long)(call);		\
						\
	if (result == -1)			\
		err(1, "%s", #call);		\
	result;					\
})

static inline void pin(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	must(sched_setaffinity(0, sizeof(set), &set));
}

static inline char *map(long pages, int flags)
{
	return (char *)must(mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE,
				 flags | MAP_ANONYMOUS, -1, 0));
}

static inline void reap(pid_t child)
{
	int status;

	must(waitpid(child, &status, 0));
	if (status)
		errx(1, "a child ended with status %#x", status);
}

#define ticks_each(times, operation) ({		\
	long count = (times);			\
	__u64 start = __rdtsc();		\
						\
	for (long i = 0; i < count; i++)	\
		operation;			\
	(double)(__rdtsc() - start) / count;	\
})

/* On one CPU the guest never idles, which would move its clock on without instructions. */
static inline void measure(double (*round)(void))
{
	double ticks[ROUNDS];

	pin(0);
	for (int i = 0; i < ROUNDS; i++)
		ticks[i] = round();
	printf("%.0f\n", quantile(ticks, ROUNDS, 0.5));
}

#endif /* _SWAP_PROGRAM_H */
