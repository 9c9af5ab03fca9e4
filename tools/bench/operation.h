/* SPDX-License-Identifier: GPL-2.0 */
/* What workloads are written with. */
#ifndef _BENCH_OPERATION_H
#define _BENCH_OPERATION_H

#include "bench.h"

/* Define a side's loop around the operation whose body follows. */
#define OPERATION(name)									\
static __always_inline void name##_once(void *object, struct worker *worker);		\
static void name(void *object, struct worker *shared, unsigned int operations)		\
{											\
	struct worker worker = *shared;							\
											\
	for (; operations--; worker.count++)						\
		name##_once(object, &worker);						\
	*shared = worker;								\
}											\
static __always_inline void name##_once(void *object, struct worker *worker)

static __always_inline u64 next_random(struct worker *worker)
{
	worker->random = worker->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return worker->random;
}

#endif /* _BENCH_OPERATION_H */
