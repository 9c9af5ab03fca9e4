// SPDX-License-Identifier: GPL-2.0
#include <linux/printk.h>
#include <linux/smp.h>

#include "example.h"

static atomic_t faults, expectations, waiting;

void example_expect(bool holds, const char *what)
{
	atomic_inc(&expectations);
	if (!holds && atomic_inc_return(&faults) == 1)
		pr_info("example: # it is not so that %s\n", what);
}

static void (*together)(void *);

static void start_together(void *argument)
{
	atomic_dec(&waiting);
	atomic_cond_read_relaxed(&waiting, !VAL);
	together(argument);
}

void example_together(void (*function)(void *), void *argument)
{
	together = function;
	atomic_set(&waiting, num_online_cpus());
	on_each_cpu(start_together, argument, true);
}

void example_run(const char *name, void (*page)(void))
{
	atomic_set(&faults, 0);
	atomic_set(&expectations, 0);
	page();
	pr_info("example: %s the examples in %s\n",
		atomic_read(&faults) || !atomic_read(&expectations) ? "not ok" : "ok", name);
}
