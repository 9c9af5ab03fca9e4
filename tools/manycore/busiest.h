/* SPDX-License-Identifier: GPL-2.0 */
/* The cache lines for which CPUs waited longest, and the code that did the waiting. */
#ifndef _MANYCORE_BUSIEST_H
#define _MANYCORE_BUSIEST_H

#include "cache.h"

void note_miss(const struct miss *miss);
/* Print @count lines and @count places in the code, with their cost for each of @calls. */
void print_busiest(unsigned int count, unsigned long calls);

#endif /* _MANYCORE_BUSIEST_H */
