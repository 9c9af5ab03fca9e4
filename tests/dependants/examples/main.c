// SPDX-License-Identifier: GPL-2.0
/* Loading this module checks each page, and logs one result for each. */
#include <linux/module.h>
#include <linux/smp.h>

#include "example.h"

/* scripts/examples.sh lists the pages in this. */
#define PAGE(name)	void check_##name(void)
#include "pages.h"
#undef PAGE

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

static void run(const char *name, void (*check)(void))
{
	atomic_set(&faults, 0);
	atomic_set(&expectations, 0);
	check();
	pr_info("example: %s the examples in %s\n",
		atomic_read(&faults) || !atomic_read(&expectations) ? "not ok" : "ok", name);
}

static int __init examples_init(void)
{
#define PAGE(name)	run(#name, check_##name)
#include "pages.h"
	return 0;
}
module_init(examples_init);

MODULE_DESCRIPTION("The examples in waitfree's manual");
MODULE_LICENSE("GPL");
