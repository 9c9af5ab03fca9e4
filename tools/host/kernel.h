/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Just enough of the kernel for the files of src/ to compile in user space.
 *
 * host.mk includes this before each file, and supplies an empty header for each
 * <linux/...> that the file names.  Shared memory and CPUs come from whichever
 * machine.h is on the include path.
 */
#ifndef _HOST_KERNEL_H
#define _HOST_KERNEL_H

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <waitfree/limits.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef int16_t s16;
typedef uint32_t u32;
typedef int32_t s32;
typedef unsigned long long u64;
typedef long long s64;
typedef unsigned __int128 u128;
typedef unsigned int gfp_t;
typedef struct { int counter; } atomic_t;
typedef struct { s64 counter; } atomic64_t;
typedef struct { long counter; } atomic_long_t;

#define U8_MAX			UCHAR_MAX
#define U32_MAX			UINT_MAX
#define U64_MAX			ULLONG_MAX
#define S64_MAX			LLONG_MAX
#define S64_MIN			LLONG_MIN

/* The compiler */
#undef __always_inline
#define __always_inline		inline __attribute__((always_inline))
#define noinline		__attribute__((__noinline__))
#define noinline_for_stack	noinline
#define kvcalloc(n, size, gfp)	kvzalloc((size_t)(n) * (size), gfp)
#define __aligned(n)		__attribute__((aligned(n)))
#define __packed		__attribute__((packed))
#define __same_type(a, b)	__builtin_types_compatible_p(typeof(a), typeof(b))
#define __maybe_unused		__attribute__((unused))
#define __cold			__attribute__((cold))
#define __must_check
#define __acquires(lock)
#define __releases(lock)
#define __acquire(lock)		((void)0)
#define __release(lock)		((void)0)
#define __ro_after_init
#define __read_mostly
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define barrier()		asm volatile("" ::: "memory")
#define _RET_IP_		((unsigned long)__builtin_return_address(0))
#define _THIS_IP_		0UL
#undef static_assert
#define static_assert(x, ...)	HOST_ASSERT(x, ##__VA_ARGS__, #x)
#define HOST_ASSERT(x, message, ...) _Static_assert(x, message)
#define BUILD_BUG_ON_MSG(x, message) ({ if (x) host_assertion_failed(); })
#define WARN_ON_ONCE(x)		({ assert(!(x)); false; })
#define EXPORT_SYMBOL_GPL(name)
#define EXPORT_PER_CPU_SYMBOL_GPL(name)
#define module_param(...)
#define module_param_call(name, set, ...) static_assert(sizeof((set)(NULL, NULL)))
#define MODULE_PARM_DESC(...)
#define data_race(x)		(x)	/* no sanitizer is watching */
#define pr_warn_once(...)
#define IS_ENABLED(option)	HOST_##option
#define HOST_CONFIG_WAITFREE_BENCH 0
#define HOST_CONFIG_ARM64	0
#define HOST_CONFIG_MEMCG	1
#define HOST_CONFIG_CPU_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

__attribute__((error("a compile-time assertion failed"))) void host_assertion_failed(void);

/* For the setters of parameters, which nothing on the host calls. */
struct kernel_param;
int kstrtouint(const char *text, unsigned int base, unsigned int *value);

/* Arithmetic */
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define array_index_nospec(index, size) (index)
#define div64_s64(a, b)		((a) / (b))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define round_up(n, unit)	((((n) - 1) | ((typeof(n))(unit) - 1)) + 1)
#define round_down(n, unit)	((n) & ~((typeof(n))(unit) - 1))
#define ALIGN(n, unit)		round_up(n, unit)
#define min(a, b)		({ typeof(a) __l = (a), __r = (b); __l < __r ? __l : __r; })
#define max(a, b)		({ typeof(a) __x = (a), __y = (b); __x > __y ? __x : __y; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define lower_32_bits(n)	((u32)(n))
#define upper_32_bits(n)	((u32)((n) >> 32))
#define container_of(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))

static inline unsigned int order_base_2(u64 n)
{
	return n > 1 ? 64 - __builtin_clzll(n - 1) : 0;
}

#define fls(n)			order_base_2((n) + 1ULL)
#define fls64(n)		({ u64 __n = (n); __n ? ilog2(__n) + 1 : 0; })
#define abs(x)			__builtin_llabs(x)
#define check_mul_overflow	__builtin_mul_overflow
#define struct_size(p, member, n) offsetof(typeof(*(p)), member[n])
#define hweight64(n)		__builtin_popcountll(n)
#define is_power_of_2(n)	(hweight64(n) == 1)
#define do_div(n, base)		({ u32 __rest = (n) % (base); (n) /= (base); __rest; })
#define __ffs64(n)		__builtin_ctzll(n)
#define ilog2(n)		(63 - __builtin_clzll(n))
#define roundup_pow_of_two(n)	(1UL << order_base_2(n))

/* Errors in pointers */
#define ERR_PTR(err)		((void *)(long)(err))
#define ERR_CAST(ptr)		((void *)(ptr))
#define PTR_ERR(ptr)		((long)(ptr))
#define MAX_ERRNO		4095
#define IS_ERR(ptr)		((unsigned long)(ptr) > -4096UL)
#define IS_ERR_OR_NULL(ptr)	(!(ptr) || IS_ERR(ptr))
#define PTR_ERR_OR_ZERO(ptr)	(IS_ERR(ptr) ? PTR_ERR(ptr) : 0)

/* Memory */
#define SMP_CACHE_BYTES		64
#define KMALLOC_MIN_SIZE	8
#define ____cacheline_aligned	__aligned(SMP_CACHE_BYTES)
#define PAGE_ALIGN(size)	ALIGN(size, 4096)
#define SZ_4M			(4UL << 20)
#define GFP_KERNEL		1U
#define GFP_KERNEL_ACCOUNT	GFP_KERNEL
#define __GFP_NOFAIL		0
#define __GFP_NORETRY		0
#define __GFP_NOWARN		0
#define __GFP_RETRY_MAYFAIL	0
#define NUMA_NO_NODE		(-1)
#define gfpflags_allow_blocking(gfp) ((gfp) & GFP_KERNEL)
#define kvzalloc(size, gfp)	kvzalloc_node(size, gfp, NUMA_NO_NODE)
#define kzalloc			kvzalloc
#define kzalloc_node		kvzalloc_node
#define kfree			kvfree

static inline const void *memchr_inv(const void *start, int c, size_t size)
{
	const u8 *byte = start;

	for (; size--; byte++)
		if (*byte != c)
			return byte;
	return NULL;
}

void *kvzalloc_node(size_t size, gfp_t gfp, int node);
void kvfree(const void *ptr);

/* In place of src/core/pages.c: no block is too large for that, and nobody is killed. */
#define fatal_signal_pending(task) false

static inline bool wf_has_room(u64 bytes, gfp_t gfp)
{
	return true;
}

static inline void *wf_pages_alloc(size_t size, gfp_t gfp, int node)
{
	return kvzalloc_node(size, gfp, node);
}

static inline void *wf_bare_page_alloc(gfp_t gfp)
{
	return kvzalloc(4096, gfp);
}

static inline void wf_bare_page_free(void *page)
{
	kvfree(page);
}

/* No work runs by itself, and so nobody waits for a grace period.  A checker takes its place. */
struct work_struct {
	void (*func)(struct work_struct *work);
};

#define DECLARE_WORK(name, function) struct work_struct name = { function }
#define queue_work(queue, work)	((void)(work))
#define cancel_work_sync(work)	((void)(work))

/* Bitmaps that one thread has to itself */
#define DECLARE_BITMAP(name, bits) u64 name[DIV_ROUND_UP(bits, 64)]

static inline void __assign_bit(unsigned int bit, u64 *map, bool value)
{
	map[bit / 64] = (map[bit / 64] & ~BIT_ULL(bit % 64)) | (u64)value << bit % 64;
}

static inline void host_assign_bits(u64 *map, unsigned int bit, unsigned int count, bool value)
{
	while (count--)
		__assign_bit(bit++, map, value);
}

/* The first from @bit on that differs from those of @skipped, or @size. */
static inline unsigned int host_find_bit(const u64 *map, unsigned int size, unsigned int bit,
					 u64 skipped)
{
	u64 rest;

	for (; bit < size; bit = round_down(bit, 64) + 64) {
		rest = (map[bit / 64] ^ skipped) >> bit % 64;
		if (rest)
			return min(bit + __ffs64(rest), size);
	}
	return size;
}

#define __set_bit(bit, map)	__assign_bit(bit, map, true)
#define __clear_bit(bit, map)	__assign_bit(bit, map, false)
#define bitmap_set(map, bit, count) host_assign_bits(map, bit, count, true)
#define bitmap_clear(map, bit, count) host_assign_bits(map, bit, count, false)
#define find_first_bit(map, size) host_find_bit(map, size, 0, 0)
#define find_next_zero_bit(map, size, bit) host_find_bit(map, size, bit, U64_MAX)

static inline bool bitmap_empty(const u64 *map, unsigned int size)
{
	return find_first_bit(map, size) == size;
}

/* No run has so many at once that an id comes round while it is in use. */
#define DEFINE_IDA(name)	unsigned int name
#define ida_alloc_max(ida, max, gfp) ((*(ida))++ % ((max) + 1))
#define ida_free(ida, id)	((void)(id))

/* Lists that zeroes leave empty */
struct hlist_node {
	struct hlist_node *next, **link;
};

struct hlist_head {
	struct hlist_node *first;
};

static inline void hlist_add_head(struct hlist_node *node, struct hlist_head *head)
{
	*node = (struct hlist_node){ head->first, &head->first };
	if (node->next)
		node->next->link = &node->next;
	head->first = node;
}

static inline void hlist_del(struct hlist_node *node)
{
	*node->link = node->next;
	if (node->next)
		node->next->link = node->link;
}

static inline void *host_entry(struct hlist_node *node, size_t offset)
{
	return node ? (char *)node - offset : NULL;
}

#define hlist_entry_safe(node, type, member) ((type *)host_entry(node, offsetof(type, member)))
#define hlist_for_each_entry(at, head, member)					\
	for (at = host_entry((head)->first, offsetof(typeof(*at), member)); at;	\
	     at = host_entry(at->member.next, offsetof(typeof(*at), member)))
#define hlist_for_each_entry_safe(at, after, head, member)			\
	for (at = host_entry((head)->first, offsetof(typeof(*at), member));	\
	     at && (after = at->member.next, true);				\
	     at = host_entry(after, offsetof(typeof(*at), member)))

/* The program moves the clock on. */
#define HZ			250
#define NSEC_PER_USEC		1000L
#define NSEC_PER_MSEC		1000000L
#define local_clock()		ktime_get_ns()
extern unsigned long jiffies;

/* CPUs, each a node of its own */
#define CONFIG_NR_CPUS		8192
#define NR_CPUS			CONFIG_NR_CPUS

extern unsigned int nr_cpu_ids;

#define cpu_possible(cpu)	((cpu) < nr_cpu_ids)
#define cpu_online		cpu_possible
#define num_online_cpus()	nr_cpu_ids
#define cpu_to_node(cpu)	((int)(cpu))
#define smp_processor_id()	raw_smp_processor_id()
#define this_cpu_read(var)	raw_cpu_read(var)
#define preempt_disable_notrace() preempt_disable()
#define preempt_enable_notrace() preempt_enable()
#define cond_resched()		barrier()

/* Dynamic per-CPU data is a table of copies, so only its start can be looked up. */
#define __percpu
#define PCPU_MIN_ALLOC_SIZE	4
#define per_cpu_ptr(p, cpu)	((typeof(p))((void **)(p))[cpu])
#define raw_cpu_ptr(p)		per_cpu_ptr(p, raw_smp_processor_id())
#define for_each_possible_cpu(cpu) for ((cpu) = 0; (cpu) < nr_cpu_ids; (cpu)++)

static inline void *__alloc_percpu_gfp(size_t size, size_t align, gfp_t gfp)
{
	void **table = kvcalloc(nr_cpu_ids, sizeof(*table), gfp);
	unsigned int cpu;

	for_each_possible_cpu(cpu) {
		table[cpu] = kvzalloc_node(size, gfp, cpu);
		assert(table[cpu]);
	}
	return table;
}

static inline void free_percpu(void *table)
{
	unsigned int cpu;

	for (cpu = 0; table && cpu < nr_cpu_ids; cpu++)
		kvfree(per_cpu_ptr(table, cpu));
	kvfree(table);
}

/* Static per-CPU data that other CPUs reach is such a table too, under the variable's name. */
struct host_percpu {
	void *copy[WF_CPUS_MAX];
	size_t size;
} ____cacheline_aligned;

#define DECLARE_PER_CPU_ALIGNED(type, name) extern type name
#define DEFINE_PER_CPU_ALIGNED(type, name)						\
	extern type name __attribute__((alias(#name "_table")));			\
	static struct host_percpu name##_table __attribute__((section("percpu"))) = {	\
		.size = sizeof(type)							\
	}

extern struct host_percpu __start_percpu[] __attribute__((weak));
extern struct host_percpu __stop_percpu[] __attribute__((weak));

/* Give all of it zeroed copies, for nr_cpu_ids. */
static inline void host_percpu_start(void)
{
	struct host_percpu *table;
	unsigned int cpu;

	for (table = __start_percpu; table < __stop_percpu; table++)
		for_each_possible_cpu(cpu)
			table->copy[cpu] = kvzalloc_node(table->size, GFP_KERNEL, cpu);
}

/* User space has no softirqs to disable, no MMIO, no lockdep and no tracepoints. */
#define local_bh_disable()	barrier()
#define local_bh_enable()	barrier()

/* Only creation takes a spin lock, and one thread does all of that. */
#define DEFINE_RAW_SPINLOCK(name) bool name
#define raw_spin_lock_irqsave(lock, flags) ((void)(lock), (flags) = 0)
#define raw_spin_unlock_irqrestore(lock, flags) ((void)(flags))

#define might_sleep()		barrier()

void synchronize_rcu(void);

struct lock_class_key {};

#define lockdep_init_map_wait(...)
#define lockdep_assert_held(...)
#define spin_acquire(...)
#define spin_release(...)
#define mmiowb_spin_lock()
#define mmiowb_spin_unlock()
#define lock_contended(...)
#define lock_acquired(...)
#define TRACE_EVENT(name, ...)						\
	static inline void trace_##name(void *object, long value) {}	\
	static inline bool trace_##name##_enabled(void) { return false; }

#include <machine.h>

/* The machine's atomics take either width. */
#define arch_try_cmpxchg_local	try_cmpxchg_local
#define atomic_inc(v)		atomic_add(1, v)
#define atomic_dec(v)		atomic_add(-1, v)
#define atomic_sub(i, v)	atomic_add(-(i), v)
#define ATOMIC_INIT(i)		{ i }
#define ATOMIC64_INIT		ATOMIC_INIT
#define atomic_fetch_inc(v)	atomic_fetch_add(1, v)
#define atomic_fetch_inc_relaxed(v) atomic_fetch_add_relaxed(1, v)
#define atomic64_read		atomic_read
#define atomic64_cond_read_relaxed(v, condition) smp_cond_load_relaxed(&(v)->counter, condition)
#define atomic64_cond_read_acquire(v, condition) smp_cond_load_acquire(&(v)->counter, condition)
#define atomic64_set		atomic_set
#define atomic64_read_acquire	atomic_read_acquire
#define atomic64_set_release	atomic_set_release
#define atomic64_add		atomic_add
#define atomic64_or		atomic_or
#define atomic64_fetch_add	atomic_fetch_add
#define atomic64_fetch_add_relaxed atomic_fetch_add_relaxed
#define atomic64_fetch_add_release atomic_fetch_add_release
#define atomic64_fetch_add_acquire atomic_fetch_add_acquire
#define atomic64_xchg		atomic_xchg
#define atomic64_xchg_relaxed	atomic_xchg_relaxed
#define atomic64_try_cmpxchg_relaxed atomic_try_cmpxchg_relaxed
#define atomic64_xchg_acquire	atomic_xchg_acquire
#define atomic64_xchg_release	atomic_xchg_release
#define atomic64_try_cmpxchg_acquire atomic_try_cmpxchg_acquire
#define atomic64_try_cmpxchg_release atomic_try_cmpxchg_release
#define atomic64_try_cmpxchg	atomic_try_cmpxchg
#define atomic_long_read	atomic_read
#define atomic_long_set		atomic_set
#define atomic_long_read_acquire atomic_read_acquire
#define atomic_long_set_release	atomic_set_release
#define atomic_long_try_cmpxchg_acquire atomic_try_cmpxchg_acquire

/* A mutex spins. */
struct mutex {
	atomic64_t held;
};

static inline void mutex_init(struct mutex *mutex)
{
	mutex->held.counter = 0;
}

static inline void mutex_lock(struct mutex *mutex)
{
	while (atomic64_xchg_acquire(&mutex->held, 1))
		atomic64_cond_read_relaxed(&mutex->held, !VAL);
}

static inline void mutex_unlock(struct mutex *mutex)
{
	atomic64_set_release(&mutex->held, 0);
}

#endif /* _HOST_KERNEL_H */
