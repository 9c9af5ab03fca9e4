// SPDX-License-Identifier: GPL-2.0
/* Loading this module checks each page, and logs one result for each. */
#include <linux/module.h>

#include "example.h"

/* scripts/examples.sh lists the pages in this. */
#define PAGE(name)	void check_##name(void)
#include "pages.h"
#undef PAGE

static int __init examples_init(void)
{
#define PAGE(name)	example_run(#name, check_##name)
#include "pages.h"
	return 0;
}
module_init(examples_init);

MODULE_DESCRIPTION("The examples in waitfree's manual");
MODULE_LICENSE("GPL");
