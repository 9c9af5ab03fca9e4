/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Running the manual's examples.  The file here that has a page's name is compiled
 * after that page's C, and has a check() that calls it.
 */
#ifndef _WF_EXAMPLE_H
#define _WF_EXAMPLE_H

#include <linux/err.h>
#include <linux/types.h>

void example_expect(bool holds, const char *what);
#define EXPECT(condition)	example_expect(condition, #condition)

/* Whether a create call succeeded, as it is expected to. */
static inline bool example_made(const void *object)
{
	EXPECT(!IS_ERR(object));
	return !IS_ERR(object);
}

#define MADE(object, call)	example_made((object) = (call))

/* Call @function on every CPU at once. */
void example_together(void (*function)(void *), void *argument);

/* Log the result of one page. */
void example_run(const char *name, void (*page)(void));

#endif /* _WF_EXAMPLE_H */
