// SPDX-License-Identifier: GPL-2.0
/* What every file of stages.ko shares. */
#include <linux/atomic.h>

#include "state.h"

unsigned long armed_stages;
const char *first_fault;

void note_fault(const char *what)
{
	cmpxchg(&first_fault, NULL, what);
}
