// SPDX-License-Identifier: GPL-2.0
#include "worker.h"

struct wf_guarded wf_guarded;

/* A turn takes a cycle.  There is one copy, so that its alignment is the same for all. */
noinline void wf_spend(unsigned int cycles)
{
	while (cycles--)
		barrier();
}
