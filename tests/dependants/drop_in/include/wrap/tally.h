/* SPDX-License-Identifier: GPL-2.0 */
/* A layer that hides the kernel's counter from portable code, and spans old kernels. */
#ifndef _WRAP_TALLY_H
#define _WRAP_TALLY_H

#include <linux/gfp.h>
#include <linux/percpu_counter.h>

/* What a configure script would have found. */
#define HAVE_INIT_WITH_GFP
#define HAVE_ADD_BATCH

typedef struct percpu_counter tally_t;

static inline int tally_init(tally_t *tally, s64 value)
{
#ifdef HAVE_INIT_WITH_GFP
	return percpu_counter_init(tally, value, GFP_KERNEL);
#else
	return percpu_counter_init(tally, value);
#endif
}

static inline void
tally_add(tally_t *tally, s64 delta)
{
#if defined(HAVE_ADD_BATCH)
	percpu_counter_add_batch(tally, delta, 2 * percpu_counter_batch);
#else
	__percpu_counter_add(tally, delta, 2 * percpu_counter_batch);
#endif
}

static inline bool tally_is_ready(tally_t *tally)
{
	return tally->counters != NULL;
}

#define tally_fini		percpu_counter_destroy
#define tally_value(tally)	((u64)percpu_counter_sum(tally))
#define tally_up(tally)		percpu_counter_inc(&tally)
#define TALLY_LOCAL		PERCPU_COUNTER_LOCAL_BATCH

#define tally_move(from, to, amount) do {			\
	s64 __amount = (amount);				\
								\
	percpu_counter_sub(from, __amount);			\
	percpu_counter_add(to, __amount);			\
} while (0)

#define tally_take(tally) ({					\
	struct percpu_counter *__tally = (tally);		\
	s64 __count = percpu_counter_sum(__tally);		\
								\
	percpu_counter_set(__tally, 0);				\
	__count;						\
})

#endif /* _WRAP_TALLY_H */
