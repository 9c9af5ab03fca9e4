/* SPDX-License-Identifier: GPL-2.0 */
/* Threads that run only when they are told to. */
#ifndef _CHECK_FIBER_H
#define _CHECK_FIBER_H

#define NO_FIBER	(~0U)

/* Run fiber 0 of @count, until one's @body returns NO_FIBER and not the next to run. */
void fibers_run(unsigned int count, unsigned int (*body)(unsigned int fiber));
void fiber_switch(unsigned int fiber);

#endif /* _CHECK_FIBER_H */
