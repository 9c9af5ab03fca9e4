/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What benchmarks are written with.  The same workloads are timed in the kernel
 * by wfctl bench, on the host by make bench, and in a model by make manycore.
 */
#ifndef _WF_WORKER_H
#define _WF_WORKER_H

#include <linux/cache.h>
#include <linux/cpumask.h>
#include <linux/log2.h>
#include <linux/minmax.h>
#include <linux/slab.h>
#include <linux/types.h>
#include <uapi/linux/waitfree.h>

#include "../../core/memory.h"
#include "../objects/type.h"

#define WF_WORKLOAD_WORDS	7
#define WF_WORK_CYCLES		600

struct wf_worker {
	unsigned int index;
	unsigned int id_mask;	/* its ids are its index, with any of these bits */
	unsigned int reads;	/* in a hundred operations of a mixture */
	unsigned int due;	/* hundredths of a read */
	bool alone;		/* the object has no other worker */
	bool work;		/* do wf_work() after each operation */
	u64 random;
	u64 count;		/* operations so far */
	u64 swaps;		/* of those, changes to its own two words */
	unsigned int held;	/* of a quota */
	unsigned int refused;	/* calls that returned an error */
};

typedef void (*wf_loop)(void *object, struct wf_worker *worker, unsigned int operations);

struct wf_workload {
	void *(*create)(void);	/* may return NULL or an ERR_PTR() */
	void (*destroy)(void *object);
	wf_loop write, read, mixture;	/* with no read, write is the only loop */
	long (*footprint)(void);
	unsigned int workers_max;	/* or 0 for no limit */
	/* If set, it tells whether the object is still in the form that was to be timed. */
	bool (*in_form)(void *object);
};

/* Components or ids in an object that has them: a power of two, with one for each worker. */
static inline unsigned int wf_workload_ids(void)
{
	return max_t(unsigned int, 512, roundup_pow_of_two(nr_cpu_ids));
}

static inline struct wf_worker wf_worker_of(unsigned int index, unsigned int workers)
{
	return (struct wf_worker){
		.index = index,
		.id_mask = wf_workload_ids() - roundup_pow_of_two(workers),
		.alone = workers == 1,
		.random = index + 1,
	};
}

static inline wf_loop wf_workload_loop(const struct wf_workload *workload, unsigned int reads)
{
	if (!reads || !workload->read)
		return workload->write;
	return reads < 100 ? workload->mixture : workload->read;
}

static __always_inline u64 wf_next_random(struct wf_worker *worker)
{
	worker->random = worker->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return worker->random;
}

/* 31 random bits. */
static __always_inline u32 wf_draw(struct wf_worker *worker)
{
	return wf_next_random(worker) >> 33;
}

/* Workers have ids of their own, which lie among each other's. */
static __always_inline unsigned int wf_next_id(struct wf_worker *worker)
{
	return (wf_next_random(worker) >> 40 & worker->id_mask) + worker->index;
}

static __always_inline unsigned int wf_next_word(struct wf_worker *worker, unsigned int words)
{
	return (unsigned int)worker->count % words;
}

/*
 * A hold finds the least key of a queue and makes it later by this much.  Keys that
 * are drawn afresh would seldom be near the least, and so cost either side little.
 */
static __always_inline u64 wf_next_delay(struct wf_worker *worker)
{
	return (wf_next_random(worker) >> 44) + 1;
}

void wf_spend(unsigned int cycles);

/* Calls that follow each other at once would reward whoever keeps the cache line. */
static __always_inline void wf_work(struct wf_worker *worker)
{
	wf_spend((wf_next_random(worker) >> 32) * (WF_WORK_CYCLES + 1) >> 32);
}

/* Use a result, with no instruction on either side. */
#define wf_keep(result)	({ asm volatile("" : : "r" (result)); })

static __always_inline bool wf_one_in(struct wf_worker *worker, unsigned int calls)
{
	return wf_draw(worker) % calls == 0;
}

/* A call that is refused returns at once, and must not pass for a fast one. */
static __always_inline bool wf_served(struct wf_worker *worker, int status)
{
	if (unlikely(status < 0))
		worker->refused++;
	return status >= 0;
}

/* Reads are spread evenly, so that the choice costs neither side a misprediction. */
static __always_inline bool wf_next_is_read(struct wf_worker *worker)
{
	worker->due += worker->reads;
	if (worker->due < 100)
		return false;
	worker->due -= 100;
	return true;
}

/* Define a loop around the operation whose body follows. */
#define WF_OPERATION(name)								\
static __always_inline void name##_once(void *object, struct wf_worker *worker);	\
static void name(void *object, struct wf_worker *shared, unsigned int operations)	\
{											\
	struct wf_worker worker = *shared;						\
											\
	if (worker.work) {								\
		for (; operations--; worker.count++) {					\
			name##_once(object, &worker);					\
			wf_work(&worker);						\
		}									\
	} else {									\
		for (; operations--; worker.count++)					\
			name##_once(object, &worker);					\
	}										\
	*shared = worker;								\
}											\
static __always_inline void name##_once(void *object, struct wf_worker *worker)

/* Define the loop NAME_mixture, of the operations NAME_write and NAME_read. */
#define WF_MIXTURE(name)					\
static __always_inline void name##_either(void *object, struct wf_worker *worker) \
{								\
	if (wf_next_is_read(worker))				\
		name##_read_once(object, worker);		\
	else							\
		name##_write_once(object, worker);		\
}								\
WF_OPERATION(name##_mixture)					\
{								\
	name##_either(object, worker);				\
}

/* What every lock protects.  Two locks may be timed at once, so its value means nothing. */
extern struct wf_guarded {
	unsigned long count;
} ____cacheline_aligned wf_guarded;

static __always_inline void wf_guarded_increment(void)
{
	WRITE_ONCE(wf_guarded.count, READ_ONCE(wf_guarded.count) + 1);
}

static inline long wf_peer_footprint(size_t size)
{
	return wf_footprint(ALIGN(size, SMP_CACHE_BYTES));
}

/* Zeroed memory that shares no cache line, or NULL. */
static inline void *wf_peer_alloc(size_t size)
{
	void *memory = wf_alloc(wf_peer_footprint(size), WF_DEVICE_GFP);

	return IS_ERR(memory) ? NULL : memory;
}

/* Destroys a peer that is one allocation. */
static inline void wf_peer_destroy(void *object)
{
	kvfree(object);
}

#endif /* _WF_WORKER_H */
