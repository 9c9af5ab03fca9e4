/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/waitfree.
 *
 * Every struct is the same for 32-bit and 64-bit callers.  A reserved field,
 * and any input field that a request does not use, must be zero.
 */
#ifndef _UAPI_LINUX_WAITFREE_H
#define _UAPI_LINUX_WAITFREE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define WF_IOC_OPS_MAX		65536	/* operations in a batch */
#define WF_IOC_DATA_MAX		262144	/* words of data in a batch */
#define WF_IOC_TERMS_MAX	256	/* terms in a formula */
#define WF_IOC_LINKS		64	/* links that each LL/SC variable keeps for callers */
#define WF_IOC_RUN_MAX		1024	/* turns of a workload's loop in one WF_OP_RUN */

enum wf_ioc_type {
	WF_TYPE_LLSC = 1,
	WF_TYPE_LLSC_WIDE,
	WF_TYPE_COUNTER,
	WF_TYPE_FARRAY,
	WF_TYPE_FORMULA,	/* an f-array of a tree of functions */
	WF_TYPE_SNAPSHOT,
	WF_TYPE_PQ,
	WF_TYPE_RENAMING,
	WF_TYPE_SPINLOCK,
	WF_TYPE_HEAP,
	/* These are made of reads and writes.  The index of an operation is the caller's id. */
	WF_TYPE_SPLITTER,
	WF_TYPE_RENAME,
	WF_TYPE_GATHER,
	WF_TYPE_ACTIVE_SET,
	WF_TYPE_COLLECT,
	WF_TYPE_CONTENT_SNAPSHOT,
	WF_TYPE_ADAPTIVE_SNAPSHOT,
	WF_TYPE_IMMEDIATE,
	/* The indices of an operation are in its data. */
	WF_TYPE_MULTI,
	/* 20 is not used. */
	WF_TYPE_WORKLOAD = 21,	/* a loop to be timed; the index of an operation is a thread */
	WF_TYPE_PERCPU_COUNTER,
	WF_TYPE_PERCPU_SNAPSHOT,	/* the data of WF_OP_ADD is a struct wf_ioc_multi */
	WF_TYPE_PRIOLOCK,
	WF_TYPE_PEAK,
};

/* The variants of WF_TYPE_FARRAY. */
enum wf_ioc_aggregate {
	WF_AGGREGATE_SUM,
	WF_AGGREGATE_MIN,
	WF_AGGREGATE_MAX,
	WF_AGGREGATE_PRODUCT,
	WF_AGGREGATE_STATS,	/* reads as count, sum, sum of squares */
	WF_AGGREGATE_SORTED,	/* reads as 0 or 1, first, last */
	WF_AGGREGATE_NEGATIVES,	/* how many are below 0; not built in, as a user's is not */
	WF_AGGREGATE_SPREAD,	/* the greatest less the least; a flat array */
};

/* Each folds its arguments from the left.  Results wrap, and x / 0 is 0. */
enum wf_ioc_function {
	WF_FUNCTION_COMPONENT,
	WF_FUNCTION_ADD,
	WF_FUNCTION_SUBTRACT,
	WF_FUNCTION_MULTIPLY,
	WF_FUNCTION_DIVIDE,
	WF_FUNCTION_MIN,
	WF_FUNCTION_MAX,
};

enum wf_ioc_code {
	WF_OP_READ = 1,
	WF_OP_WRITE,
	WF_OP_ADD,
	WF_OP_FETCH_ADD,
	WF_OP_XCHG,
	WF_OP_CAS,
	WF_OP_LL,
	WF_OP_SC,
	WF_OP_VL,
	WF_OP_INSERT,
	WF_OP_UPDATE,
	WF_OP_DELETE,
	WF_OP_FINDMIN,
	WF_OP_ACQUIRE,
	WF_OP_RELEASE,
	WF_OP_LOCK,
	WF_OP_TRYLOCK,
	WF_OP_PUSH,
	WF_OP_POP,
	WF_OP_UPSCAN,
	WF_OP_RESET,
	WF_OP_RUN,
	WF_OP_ESTIMATE,
	WF_OP_COMPARE,
	WF_OP_LIMITED_ADD,
	WF_OP_STORE,
	WF_OP_RAISE,
	WF_OP_FETCH_MAX,
	WF_OP_FETCH_MIN,
};

/* The variants of WF_TYPE_SPINLOCK, with the values of enum wf_spinlock_kind. */
enum wf_ioc_lock_kind {
	WF_KIND_DEFAULT,
	WF_KIND_QUEUE_CC,
	WF_KIND_QUEUE_DSM,
	WF_KIND_TREE,
	WF_KIND_T0,
	WF_KIND_T,
	WF_KIND_ANDERSON,
	WF_KIND_GRAUNKE_THAKKAR,
	WF_KIND_FCFS,
	WF_KIND_PRIORITY,
	WF_KIND_ADAPTIVE,
	WF_KIND_BARE = 0x100,	/* ORed in: no fast path */
};

/* The variants of WF_TYPE_PQ, with the values of its orders. */
enum wf_ioc_pq_order {
	WF_ORDER_LEAST,
	WF_ORDER_GREATEST,
	WF_ORDER_EARLIEST,	/* of clocks that wrap */
	WF_ORDER_LATEST,
};

/* The variants of WF_TYPE_HEAP, with the values of enum wf_heap_kind. */
enum wf_ioc_heap_kind {
	WF_KIND_ARRAY,
	WF_KIND_ARRAY_WAIT_FREE,
	WF_KIND_SKEW,
};

/* The variants of WF_TYPE_RENAME, with the values of enum wf_rename_kind. */
enum wf_ioc_rename_kind {
	WF_KIND_LINEAR,
	WF_KIND_GRID,
	WF_KIND_SIEVE,
};

/* The variants of WF_TYPE_IMMEDIATE, with the values of enum wf_immediate_kind. */
enum wf_ioc_immediate_kind {
	WF_KIND_IMMEDIATE,
	WF_KIND_PROXIMATE,
};

/* The variants of WF_TYPE_WORKLOAD. */
enum wf_ioc_workload {
	WF_WORKLOAD_LLSC,
	WF_WORKLOAD_COUNTER,
	WF_WORKLOAD_FARRAY = 3,	/* 2 is not used */
	WF_WORKLOAD_PQ,
	WF_WORKLOAD_SNAPSHOT,
	WF_WORKLOAD_SPINLOCK,
	WF_WORKLOAD_MULTI,
	/* The same work with the kernel's own primitives. */
	WF_WORKLOAD_ATOMIC64,
	WF_WORKLOAD_PERCPU_COUNTER,
	WF_WORKLOAD_LOCKED_SUM,
	WF_WORKLOAD_LOCKED_HEAP,
	WF_WORKLOAD_SEQLOCK,
	WF_WORKLOAD_QSPINLOCK,
	WF_WORKLOAD_WORD_LOCKS,
	/* Our per-CPU counter.  Then its init, one add and destroy, and those of the kernel's. */
	WF_WORKLOAD_WF_PERCPU_COUNTER,
	WF_WORKLOAD_WF_PERCPU_LIFE,
	WF_WORKLOAD_PERCPU_LIFE,
	WF_WORKLOAD_PRIOLOCK,
	/* Those of Documentation/manycore.rst, which ignore the percentage of reads. */
	WF_WORKLOAD_RARE_SUMS,
	WF_WORKLOAD_RARE_SUMS_PEER,
	WF_WORKLOAD_OFTEN_SUMMED,
	WF_WORKLOAD_OFTEN_SUMMED_PEER,
	WF_WORKLOAD_WATCHED,
	WF_WORKLOAD_WATCHED_PEER,
	WF_WORKLOAD_QUOTA,
	WF_WORKLOAD_QUOTA_PEER,
	WF_WORKLOAD_TRAFFIC,
	WF_WORKLOAD_TRAFFIC_PEER,
	WF_WORKLOAD_DEADLINES,
	WF_WORKLOAD_DEADLINES_PEER,
	WF_WORKLOAD_MAXIMUM,
	WF_WORKLOAD_MAXIMUM_PEER,
	WF_WORKLOAD_ONE_WRITER,
	WF_WORKLOAD_ONE_WRITER_PEER,
	WF_WORKLOAD_TENTH_STORE,
	WF_WORKLOAD_TENTH_STORE_PEER,
	WF_WORKLOAD_ALL_STORE,
	WF_WORKLOAD_ALL_STORE_PEER,
	WF_WORKLOAD_IN_FOURS,
	WF_WORKLOAD_IN_FOURS_PEER,
	WF_WORKLOAD_TRANSFER,
	WF_WORKLOAD_TRANSFER_PEER,
	WF_WORKLOAD_LOCK_EQUALS,
	WF_WORKLOAD_LOCK_RANKED,
	WF_WORKLOAD_LOCK_QUEUE_CC,
	WF_WORKLOAD_LOCK_QUEUE_DSM,
	WF_WORKLOAD_LOCK_TREE,
	WF_WORKLOAD_LOCK_T0,
	WF_WORKLOAD_LOCK_T,
	WF_WORKLOAD_LOCK_ANDERSON,
	WF_WORKLOAD_LOCK_GRAUNKE_THAKKAR,
	WF_WORKLOAD_LOCK_FCFS,
	WF_WORKLOAD_LOCK_PRIORITY,
	WF_WORKLOAD_LOCK_ADAPTIVE,
	WF_WORKLOAD_LOCK_TICKET,
	WF_WORKLOAD_LOCK_PEER,
	/* These need CONFIG_WAITFREE_UNIVERSAL. */
	WF_WORKLOAD_UNIVERSAL,
	WF_WORKLOAD_UNIVERSAL_PEER,
	WF_WORKLOAD_ARRAY_HEAP,
	WF_WORKLOAD_WAIT_FREE_HEAP,
	WF_WORKLOAD_SKEW_HEAP,
	WF_WORKLOAD_TTAS_HEAP,
	WF_WORKLOAD_BACKOFF_HEAP,
	WF_WORKLOAD_TTAS_LARGE_HEAP,
	/* The heaps of Documentation/performance.rst, which need it too. */
	WF_WORKLOAD_PUSH_POP,
	WF_WORKLOAD_PUSH_POP_TTAS,
	WF_WORKLOAD_PUSH_POP_BACKOFF,
	WF_WORKLOAD_HOLD,
	WF_WORKLOAD_HOLD_WAIT_FREE,
	WF_WORKLOAD_HOLD_TTAS,
	WF_WORKLOAD_HOLD_SKEW,
	WF_WORKLOAD_HOLD_SKEW_TTAS,
	WF_WORKLOAD_HOLD_SKEW_BACKOFF,
	WF_WORKLOAD_HOLD_LARGE_TTAS,
	/* The other cases of that page, which do not. */
	WF_WORKLOAD_COLD,
	WF_WORKLOAD_COLD_PEER,
	WF_WORKLOAD_ADD_THEN_SUM,
	WF_WORKLOAD_ADD_THEN_SUM_PEER,
	WF_WORKLOAD_BUSY_SUM,
	WF_WORKLOAD_HELD_SUM,
	WF_WORKLOAD_HELD_SUM_ALL,
	WF_WORKLOAD_CHARGE,
	WF_WORKLOAD_CHARGE_PEER,
	WF_WORKLOAD_POLLED,
	WF_WORKLOAD_POLLED_PEER,
	WF_WORKLOAD_COMPARE,
	WF_WORKLOAD_COMPARE_PEER,
	WF_WORKLOAD_STATS,
	WF_WORKLOAD_STATS_ALL,
	WF_WORKLOAD_STATS_PEER,
	WF_WORKLOAD_SMALL_MAXIMUM,
	WF_WORKLOAD_SMALL_MAXIMUM_PEER,
	WF_WORKLOAD_CPUDL,
	WF_WORKLOAD_SCAN_3,
	WF_WORKLOAD_SCAN_3_PEER,
	WF_WORKLOAD_SCAN_7,
	WF_WORKLOAD_SCAN_7_PEER,
	WF_WORKLOAD_SCAN_8,
	WF_WORKLOAD_SCAN_8_PEER,
	WF_WORKLOAD_SCAN_24,
	WF_WORKLOAD_SCAN_24_PEER,
	WF_WORKLOAD_STORE,
	WF_WORKLOAD_STORE_PEER,
	WF_WORKLOAD_WRITE_STORED,
	WF_WORKLOAD_SEQ_LATCH,
	WF_WORKLOAD_RCU,
	WF_WORKLOAD_SWAP_THREE,
	WF_WORKLOAD_SWAP_THREE_PEER,
	WF_WORKLOAD_ADD_TO_TWO,
	WF_WORKLOAD_ADD_TO_TWO_PEER,
	WF_WORKLOAD_PASSAGE_QUEUE_CC,
	WF_WORKLOAD_PASSAGE_QUEUE_DSM,
	WF_WORKLOAD_PASSAGE_TREE,
	WF_WORKLOAD_PASSAGE_T0,
	WF_WORKLOAD_PASSAGE_T,
	WF_WORKLOAD_PASSAGE_ANDERSON,
	WF_WORKLOAD_PASSAGE_GRAUNKE_THAKKAR,
	WF_WORKLOAD_PASSAGE_FCFS,
	WF_WORKLOAD_PASSAGE_PRIORITY,
	WF_WORKLOAD_PASSAGE_ADAPTIVE,
	WF_WORKLOAD_EMBEDDED_QSPINLOCK,
	/* More of Documentation/manycore.rst. */
	WF_WORKLOAD_TENTH_ADD,
	WF_WORKLOAD_TENTH_ADD_PEER,
	WF_WORKLOAD_CROWDED,
	WF_WORKLOAD_CROWDED_PEER,
	/* The f-array's fetch_max, and the high-water mark. */
	WF_WORKLOAD_FETCH_MAX_LEVEL,
	WF_WORKLOAD_FETCH_MAX_LEVEL_PEER,
	WF_WORKLOAD_FETCH_MAX_RISE,
	WF_WORKLOAD_FETCH_MAX_RISE_PEER,
	WF_WORKLOAD_PEAK,
	WF_WORKLOAD_PEAK_PEER,
	WF_WORKLOAD_PEAK_RISE,
	WF_WORKLOAD_PEAK_RISE_PEER,
	WF_WORKLOAD_PEAK_RESET,
	WF_WORKLOAD_PEAK_RESET_PEER,
	WF_WORKLOAD_PEAK_INTERVALS,
	WF_WORKLOAD_PEAK_INTERVALS_PEER,
	WF_WORKLOAD_PEAK_LATEST,
	WF_WORKLOAD_PEAK_LATEST_PEER,
	/* More of the snapshot. */
	WF_WORKLOAD_SCAN_64,
	WF_WORKLOAD_SCAN_64_PEER,
	WF_WORKLOAD_STORE_64,
	WF_WORKLOAD_STORE_64_PEER,
	WF_WORKLOAD_SET_THEN_GET,
	WF_WORKLOAD_SET_THEN_GET_PEER,
	WF_WORKLOAD_UPDATE_4,
	WF_WORKLOAD_UPDATE_4_PEER,
	WF_WORKLOAD_UPDATE_64,
	WF_WORKLOAD_UPDATE_64_PEER,
	WF_WORKLOAD_CMPXCHG_4,
	WF_WORKLOAD_CMPXCHG_4_PEER,
	WF_WORKLOAD_CMPXCHG_64,
	WF_WORKLOAD_CMPXCHG_64_PEER,
	WF_WORKLOAD_ALL_ADD,
	WF_WORKLOAD_ALL_ADD_STORED,
	WF_WORKLOAD_ALL_ADD_PEER,
	/* More of the per-CPU snapshot. */
	WF_WORKLOAD_HISTOGRAM,
	WF_WORKLOAD_HISTOGRAM_PEER,
	/* More of the per-CPU counter. */
	WF_WORKLOAD_ADD_BATCH,
	WF_WORKLOAD_ADD_BATCH_PEER,
};

/* OR this into a workload's percentage of reads for 0 to 600 cycles of work after each call. */
#define WF_IOC_RUN_WORK	0x100

/* A lock's primitive. */
enum wf_ioc_phi {
	WF_FETCH_DEFAULT,	/* the kind's own; takes no rank */
	WF_FETCH_INCREMENT,
	WF_FETCH_STORE,
	WF_FETCH_BOUNDED,
	WF_FETCH_CYCLE,		/* counts down in a circle; not built in, as a user's is not */
};

/* The index of WF_OP_LOCK is a form.  For a priority lock, add one of these, of 0 to 255. */
#define WF_LOCK_PRIORITY(priority)	((priority) * WF_LOCK_FORMS)
#define WF_LOCK_FORMS			4

enum wf_ioc_lock_form {
	WF_LOCK_PLAIN,
	WF_LOCK_BH,
	WF_LOCK_IRQ,
	WF_LOCK_IRQSAVE,
};

/**
 * struct wf_ioc_info - the answer to WF_IOC_INFO
 * @cpus: possible CPUs, by which objects are sized
 * @objects: how many this open file has
 * @bytes: the memory that they take
 * @bytes_max: the cap on @bytes
 * @reserved: set to zero
 */
struct wf_ioc_info {
	__u32 cpus;
	__u32 objects;
	__aligned_u64 bytes;
	__aligned_u64 bytes_max;
	__aligned_u64 reserved[5];
};

/**
 * struct wf_ioc_term - one term of a formula, in postfix order
 * @function: an enum wf_ioc_function
 * @arity: how many of the subtrees just before it takes; 0 for a component
 */
struct wf_ioc_term {
	__u32 function;
	__u32 arity;
};

/**
 * struct wf_ioc_create - the argument of WF_IOC_CREATE
 * @type: an enum wf_ioc_type
 * @variant: of an f-array, its enum wf_ioc_aggregate; or the kind of a type that has them
 * @size: words, components, terms, ids, names, items or threads; or the rank of @phi,
 *	where 0 is 3 for algorithm T, 16 for the tree, and otherwise as high as the lock needs
 * @handle: set to the object's handle, which is never 0
 * @initial: the first value of a one-word variable, a per-CPU counter or each component of an
 *	f-array
 * @terms: the address of a formula's @size terms
 * @words: set to the words of data that a whole value takes; 0 if it needs none
 * @phi: of a lock, its enum wf_ioc_phi
 * @callers: of a multi, its limit on calls at once; of a wait-free heap, a hint; 0 for all
 * @capacity: of an immediate snapshot, the calls that each id may make between resets
 * @reserved: zero
 */
struct wf_ioc_create {
	__u32 type;
	__u32 variant;
	__u32 size;
	__u32 handle;
	__aligned_u64 initial;
	__aligned_u64 terms;
	__u32 words;
	__u32 phi;
	__u32 callers;
	__u32 capacity;
	__u32 reserved[4];
};

/**
 * struct wf_ioc_footprint - the argument of WF_IOC_FOOTPRINT
 * @create: as for WF_IOC_CREATE; it is only read
 * @bytes: set to what that object would add to the file's memory
 */
struct wf_ioc_footprint {
	struct wf_ioc_create create;
	__aligned_u64 bytes;
};

/**
 * struct wf_ioc_destroy - the argument of WF_IOC_DESTROY
 * @handle: the object; it is freed when the batches that use it end, or give way to a signal
 * @reserved: zero
 */
struct wf_ioc_destroy {
	__u32 handle;
	__u32 reserved;
};

#define WF_IOC_MULTI_MAX	8

/**
 * struct wf_ioc_multi - the data of an operation on several words, whose value is how many
 * @index: which words
 * @old: what WF_OP_CAS compares with; set by WF_OP_READ and WF_OP_FETCH_ADD
 * @value: what to swap in, or add
 */
struct wf_ioc_multi {
	__u64 index[WF_IOC_MULTI_MAX];
	__u64 old[WF_IOC_MULTI_MAX];
	__u64 value[WF_IOC_MULTI_MAX];
};

/**
 * struct wf_ioc_op - one operation of a batch
 * @handle: the object
 * @code: an enum wf_ioc_code
 * @index: a component, id, name, link, or lock form and priority
 * @data: where in the batch's data a whole value starts, in words
 * @value: what to write, add or swap in, a key, or turns of a workload
 * @expected: what WF_OP_CAS compares with, a limit, the holder of resources, or a percentage
 *	of reads
 * @status: set to what the call returned: 0, an id, a name, a count or a negative errno
 * @reserved: zero
 * @result: set to the value read or replaced, a key, or the answer of WF_OP_VL or WF_OP_COMPARE
 * @start: with WF_BATCH_STAMP, set to CLOCK_MONOTONIC in ns before the call
 * @end: likewise, after the call
 */
struct wf_ioc_op {
	__u32 handle;
	__u32 code;
	__u32 index;
	__u32 data;
	__aligned_u64 value;
	__aligned_u64 expected;
	__s32 status;
	__u32 reserved;
	__aligned_u64 result;
	__aligned_u64 start;
	__aligned_u64 end;
};

#define WF_BATCH_STAMP	0x1

/**
 * struct wf_ioc_batch - the argument of WF_IOC_BATCH
 * @ops: the address of @count operations
 * @data: the address of @words 64-bit words
 * @count: at most %WF_IOC_OPS_MAX
 * @words: at most %WF_IOC_DATA_MAX
 * @flags: 0 or %WF_BATCH_STAMP
 * @refused: set to the index of the first malformed operation, or to @count
 * @reserved: zero.  The kernel keeps its place here while a signal is handled.
 */
struct wf_ioc_batch {
	__aligned_u64 ops;
	__aligned_u64 data;
	__u32 count;
	__u32 words;
	__u32 flags;
	__u32 refused;
	__aligned_u64 reserved[2];
};

#define WF_IOC_NAME_SIZE	64

/**
 * struct wf_ioc_name - the argument of WF_IOC_NAME
 * @handle: the object, which keeps the name until it is destroyed
 * @reserved: zero
 * @name: of A-Z a-z 0-9 _ . : and -, with a NUL after it
 */
struct wf_ioc_name {
	__u32 handle;
	__u32 reserved;
	char name[WF_IOC_NAME_SIZE];
};

#define WF_LISTING_SIGNED	0x1

/**
 * struct wf_ioc_listing - the argument of WF_IOC_LIST
 * @place: where to start, from 0; set to that of the object, after which to go on
 * @room: how many words fit at @value
 * @value: the address for as much of the object's value as fits
 * @type: set to its enum wf_ioc_type
 * @words: set to the length of its whole value
 * @flags: set to %WF_LISTING_SIGNED if its words are, or 0
 * @reserved: zero
 * @bytes: set to its memory
 * @name: set to its name
 */
struct wf_ioc_listing {
	__u32 place;
	__u32 room;
	__aligned_u64 value;
	__u32 type;
	__u32 words;
	__u32 flags;
	__u32 reserved;
	__aligned_u64 bytes;
	char name[WF_IOC_NAME_SIZE];
};

/**
 * struct wf_ioc_totals - the answer to WF_IOC_TOTALS, for all objects since the module was loaded
 * @slots: in the pool of the per-CPU counters, with its spares
 * @slots_max: the limit on those
 * @depots: of the snapshots' buffers
 * @to_percpu: times that a per-CPU counter has taken a slot
 * @to_word: times that one has become a word again
 * @no_slot: times that a busy one found no slot
 * @refused: calls that were nested too deeply
 * @passed_over: waiters for a lock that were not running when their turn came
 * @reserved: set to zero
 */
struct wf_ioc_totals {
	__aligned_u64 slots;
	__aligned_u64 slots_max;
	__aligned_u64 depots;
	__aligned_u64 to_percpu;
	__aligned_u64 to_word;
	__aligned_u64 no_slot;
	__aligned_u64 refused;
	__aligned_u64 passed_over;
	__aligned_u64 reserved[8];
};

#define WF_IOC_MAGIC	0xBA

#define WF_IOC_INFO	_IOR(WF_IOC_MAGIC, 0xA0, struct wf_ioc_info)
#define WF_IOC_CREATE	_IOWR(WF_IOC_MAGIC, 0xA1, struct wf_ioc_create)
#define WF_IOC_DESTROY	_IOW(WF_IOC_MAGIC, 0xA2, struct wf_ioc_destroy)
#define WF_IOC_BATCH	_IOWR(WF_IOC_MAGIC, 0xA3, struct wf_ioc_batch)
#define WF_IOC_FOOTPRINT _IOWR(WF_IOC_MAGIC, 0xA4, struct wf_ioc_footprint)
#define WF_IOC_NAME	_IOW(WF_IOC_MAGIC, 0xA5, struct wf_ioc_name)
#define WF_IOC_LIST	_IOWR(WF_IOC_MAGIC, 0xA6, struct wf_ioc_listing)
#define WF_IOC_TOTALS	_IOR(WF_IOC_MAGIC, 0xA7, struct wf_ioc_totals)

#endif /* _UAPI_LINUX_WAITFREE_H */
