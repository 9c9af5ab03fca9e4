// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <sys/mman.h>
#include <waitfree/private/events.h>
#include <waitfree/private/grace.h>

#include "../../../src/core/worker.h"

/* Objects come from one arena, so that a stray access is known for one. */
#define ARENA_BYTES	(2 * WF_BYTES_MAX)

const struct hooks *host_hooks;
const struct wf_chore *host_chore;
unsigned long jiffies;
unsigned int nr_cpu_ids, host_cpu, host_pins;
int host_preempt_count[WF_CPUS_MAX];
bool host_irqs_off[WF_CPUS_MAX], host_has_cmpxchg128, host_rcu_is_blind;

/* The arena's first lines stand for the static data. */
#define STATIC_BYTES	((size_t)(__stop_statics - __start_statics))

static char *arena;
static size_t used, in_use;
static struct line {
	short node;
	bool first, freed;	/* of its block */
} *lines;

static void *map(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (memory == MAP_FAILED)
		err(2, "mmap");
	return memory;
}

void host_reset_statics(void)
{
	memset(__start_statics, 0, STATIC_BYTES);
}

void host_reset(unsigned int cpus)
{
	unsigned int (*local)[WF_CPUS_MAX];

	if (!arena) {
		arena = map(ARENA_BYTES);
		lines = map(ARENA_BYTES / SMP_CACHE_BYTES * sizeof(*lines));
	}
	used = 0;
	kvzalloc(STATIC_BYTES, GFP_KERNEL);
	host_reset_statics();
	nr_cpu_ids = cpus;
	host_percpu_start();
	in_use = 0;
	jiffies = 0;
	host_rcu_is_blind = false;
	host_cpu = 0;
	for (local = __start_locals; local < __stop_locals; local++)
		memset(local, 0, cpus * sizeof(**local));
	memset(host_preempt_count, 0, cpus * sizeof(*host_preempt_count));
	memset(host_irqs_off, 0, cpus * sizeof(*host_irqs_off));
}

void *kvzalloc_node(size_t size, gfp_t gfp, int node)
{
	char *memory = arena + used;

	if (size > ARENA_BYTES - used)
		return NULL;
	for (; arena + used < memory + size; used += SMP_CACHE_BYTES)
		lines[used / SMP_CACHE_BYTES] = (struct line){ node, arena + used == memory };
	in_use += arena + used - memory;
	return memset(memory, 0, size);
}

static struct line *line_at(const void *address)
{
	return &lines[host_offset(address) / SMP_CACHE_BYTES];
}

void kvfree(const void *ptr)
{
	struct line *line = ptr ? line_at(ptr) : NULL;

	for (; line; line = line + 1 == line_at(arena + used) || line[1].first ? NULL : line + 1) {
		assert(!line->freed);
		line->freed = true;
		in_use -= SMP_CACHE_BYTES;
	}
}

size_t host_offset(const void *address)
{
	size_t offset = (const char *)address - __start_statics;

	return offset < STATIC_BYTES ? offset : (const char *)address - arena;
}

int host_node_of(const void *address)
{
	return line_at(address)->node;
}

bool host_is_freed(const void *address)
{
	return line_at(address)->freed;
}

size_t host_bytes(void)
{
	return used;
}

size_t host_bytes_in_use(void)
{
	return in_use;
}

int wf_worker_start(const struct wf_chore *chore)
{
	host_chore = chore;
	return 0;
}

void wf_worker_stop(void)
{
	host_chore = NULL;
}

void wf_worker_wake(void)
{
}

/* A checker's own grace periods wait for every call. */
void wf_grace_pin(void)
{
	host_pins++;
}

void wf_grace_unpin(void)
{
	host_pins--;
}

void (*host_grace_period)(void);

void synchronize_rcu(void)
{
	host_grace_period();
}

/* The program's grace period covers pinned sections too. */
void wf_grace_wait_for_pins(void)
{
}

void wf_grace_wait(void)
{
	abort();
}

u64 host_peek(const void *address, unsigned int size)
{
	if (size >= sizeof(u64))
		return *(const u64 *)address;
	if (size == sizeof(u32))
		return *(const u32 *)address;
	return size == sizeof(u16) ? *(const u16 *)address : *(const u8 *)address;
}

/* Take a step in sequentially consistent memory. */
u64 host_apply(const struct step *step)
{
	enum access access = step->site->access;
	u64 old, new;

	if (access == FENCE)
		return 0;
	old = host_peek(step->address, step->size);
	if (step->other) {
		u64 *words = step->address, expected = *step->other;

		*step->other = words[1];
		if (old == step->expected && words[1] == expected) {
			words[0] = step->value;
			words[1] = step->second;
		}
		return old;
	}
	if (access == LOAD || (access == CMPXCHG && old != step->expected))
		return old;

	new = step_stores(step, old);
	if (step->size == sizeof(u64))
		*(u64 *)step->address = new;
	else if (step->size == sizeof(u32))
		*(u32 *)step->address = new;
	else if (step->size == sizeof(u16))
		*(u16 *)step->address = new;
	else
		*(u8 *)step->address = new;
	return old;
}

static u64 narrow(u64 value, unsigned int size)
{
	return size < sizeof(value) ? value & ((1ULL << 8 * size) - 1) : value;
}

u64 host_step(const struct site *site, const void *address, unsigned int size, u64 value,
	      u64 expected)
{
	struct step step = {
		site, (void *)address, size, narrow(value, size), narrow(expected, size)
	};

	return host_hooks ? host_hooks->step(&step) : host_apply(&step);
}

bool host_step128(const struct site *site, u128 *address, u128 *old, u128 new)
{
	u128 expected = *old;
	u64 first, other = expected >> 64;
	struct step step = { site, address, sizeof(new), new, expected, new >> 64, &other };

	first = host_hooks ? host_hooks->step(&step) : host_apply(&step);
	*old = (u128)other << 64 | first;
	return *old == expected;
}

void host_wait(const void *address, unsigned int size, u64 seen)
{
	host_hooks->wait(&(struct step){ NULL, (void *)address, size, narrow(seen, size) });
}

bool host_wait_a_while(const void *address, unsigned int size, u64 seen)
{
	struct step step = { NULL, (void *)address, size, narrow(seen, size) };

	if (host_hooks->wait_a_while)
		return host_hooks->wait_a_while(&step);
	host_hooks->wait(&step);
	return true;
}

void host_local(void)
{
	if (host_hooks && host_hooks->local)
		host_hooks->local();
}

/* On x86 and arm64, ndelay() takes a nanosecond for 5 / 2^32 of a second. */
void host_ndelay(u64 ns)
{
	if (host_hooks && host_hooks->pause)
		host_hooks->pause(DIV_ROUND_UP(ns * 5 * 1000000000, 1ULL << 32));
}

/* Nobody is watching. */
void wf_event(enum wf_event event, const void *object)
{
}
