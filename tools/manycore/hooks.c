// SPDX-License-Identifier: GPL-2.0
/*
 * In place of ThreadSanitizer's runtime.  The compiler calls a hook just before each plain access,
 * and instead of each atomic one.  Other CPUs run only inside cache_access(), so whatever follows
 * that call is atomic, and memory is sequentially consistent.
 */
#include "cache.h"
#include "clocks.h"
#include "hooks.h"

#define RELAX_NS	15.0	/* x86's pause */

/* A macro, as the profile wants the address in the timed code. */
#define charge(address, kind)	cache_access(address, kind, __builtin_return_address(0))

/* The compiler's hooks have no header. */
#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"

void __tsan_init(void)
{
}

static void charge_words(const void *start, size_t size, enum access_kind kind, void *site)
{
	size_t at;

	for (at = 0; at < size; at += sizeof(u64))
		cache_access(start + at, kind, site);
}

void __tsan_read_range(void *start, size_t size)
{
	charge_words(start, size, LOAD, __builtin_return_address(0));
}

void __tsan_write_range(void *start, size_t size)
{
	charge_words(start, size, STORE, __builtin_return_address(0));
}

#define PLAIN(name, kind)		\
void __tsan_##name(void *address)	\
{					\
	charge(address, kind);		\
}

#define PLAIN_SIZE(bytes)			\
	PLAIN(read##bytes, LOAD)		\
	PLAIN(write##bytes, STORE)		\
	PLAIN(unaligned_read##bytes, LOAD)	\
	PLAIN(unaligned_write##bytes, STORE)

PLAIN_SIZE(1)
PLAIN_SIZE(2)
PLAIN_SIZE(4)
PLAIN_SIZE(8)
PLAIN_SIZE(16)

#define FETCH(prefix, type, name, result)					\
type prefix##_##name(type *word, type value, int order)				\
{										\
	type old;								\
										\
	charge(word, LOCKED);							\
	old = *word;								\
	*word = (result);							\
	return old;								\
}

#define ATOMIC(prefix, type)							\
type prefix##_load(const type *word, int order)					\
{										\
	charge(word, LOAD);							\
	return *word;								\
}										\
void prefix##_store(type *word, type value, int order)				\
{										\
	charge(word, order == __ATOMIC_SEQ_CST ? LOCKED : STORE);		\
	*word = value;								\
}										\
bool prefix##_compare_exchange_strong(type *word, type *old, type new,		\
				      int order, int failure_order)		\
{										\
	type expected = *old;							\
										\
	charge(word, LOCKED);							\
	*old = *word;								\
	if (*old == expected)							\
		*word = new;							\
	return *old == expected;						\
}										\
FETCH(prefix, type, exchange, value)						\
FETCH(prefix, type, fetch_add, old + value)					\
FETCH(prefix, type, fetch_sub, old - value)					\
FETCH(prefix, type, fetch_and, old & value)					\
FETCH(prefix, type, fetch_or, old | value)					\
FETCH(prefix, type, fetch_xor, old ^ value)

ATOMIC(__tsan_atomic8, u8)
ATOMIC(__tsan_atomic16, u16)
ATOMIC(__tsan_atomic32, u32)
ATOMIC(__tsan_atomic64, u64)

/* As on x86, only a full barrier is an instruction. */
void __tsan_atomic_thread_fence(int order)
{
	if (order == __ATOMIC_SEQ_CST)
		cache_fence();
}

void timed_fence(void)
{
	cache_fence();
}

/* The next access to a shared line takes turns anyway, so a spin changes stacks only once. */
void timed_relax(void)
{
	if (!current_cpu)
		return;
	take_turns();
	current_cpu->now += RELAX_NS;
}

/* The line is asked for, and the CPU goes on, just as for a plain store. */
void timed_prefetchw(const void *address)
{
	charge(address, STORE);
}

/* Most loads of a long spin would hit and find nothing new, so the CPU sleeps through them. */
void timed_await(const int *word)
{
	for (charge(word, LOAD); !*word; charge(word, LOAD)) {
		current_cpu->now += RELAX_NS;
		cache_watch(word, RELAX_NS);
	}
}

bool timed_cmpxchg128(u128 *word, u128 *old, u128 new)
{
	u128 expected = *old;

	charge(word, LOCKED);
	*old = *word;
	if (*old == expected)
		*word = new;
	return *old == expected;
}

void *timed_memmove(void *to, const void *from, size_t size)
{
	charge_words(from, size, LOAD, __builtin_return_address(0));
	charge_words(to, size, STORE, __builtin_return_address(0));
	return memmove(to, from, size);
}

void *timed_memset(void *to, int byte, size_t size)
{
	charge_words(to, size, STORE, __builtin_return_address(0));
	return memset(to, byte, size);
}

u64 __wrap_ktime_get_ns(void)
{
	return current_cpu ? current_cpu->now : 0;
}

/* The kernel's waits a sixth longer than it is asked to. */
void __wrap_ndelay(unsigned long ns)
{
	if (current_cpu)
		spend(ns * 7 / 6);
}
