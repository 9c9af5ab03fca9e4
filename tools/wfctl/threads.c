// SPDX-License-Identifier: GPL-2.0
/* Threads that are spread over the CPUs, and start together. */
#include <sched.h>
#include <string.h>

#include "wfctl.h"

void must(int err, const char *what)
{
	if (err)
		errx(EXIT_FAULT, "cannot %s: %s", what, strerror(abs(err)));
}

/* Pin the caller, and wait for all.  If its CPU has just gone offline, any will do. */
void start_together(unsigned int thread, unsigned int *ready, unsigned int threads)
{
	pin_thread(thread);
	__atomic_add_fetch(ready, 1, __ATOMIC_RELAXED);
	while (__atomic_load_n(ready, __ATOMIC_RELAXED) < threads)
		sched_yield();
}
