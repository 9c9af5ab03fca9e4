// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <sched.h>
#include <unistd.h>

#include "cpus.h"

/* As many as the module allows, which is more than a cpu_set_t holds. */
#define CPUS_MAX	8192

struct cpus {
	cpu_set_t set[CPUS_MAX / CPU_SETSIZE];
};

static unsigned int get_cpus(struct cpus *cpus)
{
	if (sched_getaffinity(getpid(), sizeof(*cpus), cpus->set))
		err(1, "cannot list the CPUs");
	return CPU_COUNT_S(sizeof(*cpus), cpus->set);
}

unsigned int allowed_cpus(void)
{
	return get_cpus(&(struct cpus){});
}

int pin_thread(unsigned int thread)
{
	struct cpus allowed, one = {};
	unsigned int skip = thread % get_cpus(&allowed), cpu = 0;

	while (!CPU_ISSET_S(cpu, sizeof(allowed), allowed.set) || skip--)
		cpu++;
	CPU_SET_S(cpu, sizeof(one), one.set);
	return sched_setaffinity(0, sizeof(one), one.set);
}
