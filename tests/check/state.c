// SPDX-License-Identifier: GPL-2.0
#include "state.h"

struct run run;

/* End the execution.  The other CPUs unwind as they wake. */
void run_fail(const char *fault)
{
	run.fault = run.fault ?: fault;
	_longjmp(run.cpu[run.current].unwind, 1);
}

bool cpu_is_stuck(unsigned int cpu)
{
	const struct step *awaited = &run.cpu[cpu].awaited;

	return run.cpu[cpu].done ||
	       (awaited->address &&
		run.backend->peek(awaited->address, awaited->size) == awaited->value);
}
