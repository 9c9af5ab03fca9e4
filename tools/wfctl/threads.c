// SPDX-License-Identifier: GPL-2.0
/* Threads that are spread over the CPUs, and start together. */
#include <sched.h>
#include <string.h>
#include <unistd.h>

#include "wfctl.h"

/* As many as the module allows, which is more than a cpu_set_t holds. */
#define CPUS_MAX	8192

struct cpus {
	cpu_set_t set[CPUS_MAX / CPU_SETSIZE];
};

void must(int err, const char *what)
{
	if (err)
		errx(EXIT_FAULT, "cannot %s: %s", what, strerror(abs(err)));
}

/* Those of the main thread, which is never pinned. */
static unsigned int get_cpus(struct cpus *cpus)
{
	must(sched_getaffinity(getpid(), sizeof(*cpus), cpus->set) ? errno : 0, "list the CPUs");
	return CPU_COUNT_S(sizeof(*cpus), cpus->set);
}

unsigned int allowed_cpus(void)
{
	return get_cpus(&(struct cpus){});
}

/* Pin the caller, and wait for all.  If its CPU has just gone offline, any will do. */
void start_together(unsigned int thread, unsigned int *ready, unsigned int threads)
{
	struct cpus allowed, one = {};
	unsigned int skip = thread % get_cpus(&allowed), cpu = 0;

	while (!CPU_ISSET_S(cpu, sizeof(allowed), allowed.set) || skip--)
		cpu++;
	CPU_SET_S(cpu, sizeof(one), one.set);
	sched_setaffinity(0, sizeof(one), one.set);

	__atomic_add_fetch(ready, 1, __ATOMIC_RELAXED);
	while (__atomic_load_n(ready, __ATOMIC_RELAXED) < threads)
		sched_yield();
}
