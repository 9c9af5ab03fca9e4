/* SPDX-License-Identifier: GPL-2.0 */
/* The CPUs that a program may use: those of its main thread, which is never pinned. */
#ifndef _TOOLS_CPUS_H
#define _TOOLS_CPUS_H

unsigned int allowed_cpus(void);
/* Move the caller to the CPU whose turn is @thread.  Returns 0, or -1 with errno set. */
int pin_thread(unsigned int thread);

#endif /* _TOOLS_CPUS_H */
