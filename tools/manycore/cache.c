// SPDX-License-Identifier: GPL-2.0
/*
 * Coherent caches of unlimited size.
 *
 * A line has one CPU that may write it, or any number that may read it.  A CPU that lacks the
 * right that it needs has a miss, and the line serves misses in their order of arrival.  A miss
 * that takes the line from a writer, or for one, keeps the line busy for a whole move.  One more
 * reader of a line that is already shared keeps it busy only briefly.
 *
 * A load or a locked instruction waits for its line.  A plain store does not, as on a processor
 * with a store buffer, but the next locked instruction or full barrier waits for it.
 */
#include <err.h>
#include <math.h>

#include "../lib/util.h"
#include "cache.h"
#include "clocks.h"

#define HIT_NS		0.25	/* an access that hits, with the arithmetic around it */
#define LOCKED_NS	4.0	/* more for a locked instruction, or a full barrier */
#define SHARE_NS	4.0	/* for which one more reader keeps a line busy */
#define REQUEST_PART	0.3	/* of a move, before those who have the line hear of it */

#define SLOT_BITS	21
#define MASK_WORDS	DIV_ROUND_UP(CPUS_MAX, 64)

struct line {
	uintptr_t address;
	double busy_until;
	unsigned int last;		/* the CPU whose miss was the latest */
	bool exclusive;			/* that CPU asked to write */
	u64 holders[MASK_WORDS];	/* the CPUs whose right to read has no end yet */
	struct cpu *watcher;		/* in cache_watch() */
	double watcher_period;
	struct rights {
		double read_until, write_until;
	} rights[];			/* of each CPU */
};

void (*cache_observer)(const struct miss *miss);
unsigned long cache_accesses;

static struct topology topology;
static unsigned int node_cpus;
static uintptr_t scratch_start, scratch_bytes;
/* A hash table of the lines that have been used, which is kept at most half full. */
static struct line **slots;
static unsigned int line_count;

void cache_start(const struct topology *machine, const void *scratch, size_t size)
{
	topology = *machine;
	node_cpus = DIV_ROUND_UP(topology.cpus, topology.nodes);
	scratch_start = (uintptr_t)scratch;
	scratch_bytes = size;
	slots = allocate(BIT(SLOT_BITS), sizeof(*slots));
}

/* A new line is in the memory of the node that first uses it. */
static noinline struct line *new_line(uintptr_t address)
{
	struct line *line = allocate(1, struct_size(line, rights, topology.cpus));

	if (++line_count > BIT(SLOT_BITS - 1))
		errx(1, "more than %lu cache lines are in use", BIT(SLOT_BITS - 1));
	line->address = address;
	line->last = current_cpu->id;
	return line;
}

static struct line *line_of(const void *byte)
{
	uintptr_t address = round_down((uintptr_t)byte, SMP_CACHE_BYTES);
	size_t slot = address / SMP_CACHE_BYTES * 0x9e3779b97f4a7c15ULL >> (64 - SLOT_BITS);

	while (slots[slot] && slots[slot]->address != address)
		slot = (slot + 1) % BIT(SLOT_BITS);
	if (!slots[slot])
		slots[slot] = new_line(address);
	return slots[slot];
}

/* The watcher goes on from the first of its loads that is not before now. */
static void wake_watcher(struct line *line)
{
	double period = line->watcher_period, behind;
	struct cpu *watcher = line->watcher;

	if (!watcher)
		return;
	behind = current_cpu->now - (watcher->now + HIT_NS);
	if (behind > 0)
		watcher->now += ceil(behind / period) * period;
	line->watcher = NULL;
	wake_cpu(watcher);
}

void cache_watch(const void *address, double pause_ns)
{
	struct line *line = line_of(address);

	if (line->watcher || line->rights[current_cpu->id].read_until != INFINITY)
		return;
	line->watcher = current_cpu;
	line->watcher_period = pause_ns + HIT_NS;
	sleep_cpu();
}

static void end_reading(struct line *line, double when)
{
	unsigned int word;
	u64 mask;

	for (word = 0; word < MASK_WORDS; word++) {
		for (mask = line->holders[word]; mask; mask &= mask - 1)
			line->rights[64 * word + __ffs64(mask)].read_until = when;
		line->holders[word] = 0;
	}
	wake_watcher(line);
}

/* Queue the caller's miss.  Returns when the line will arrive. */
static double move_line(struct line *line, bool to_write)
{
	unsigned int me = current_cpu->id;
	bool near = me / node_cpus == line->last / node_cpus;
	double way = near ? topology.near_ns : topology.far_ns;
	double start = max(current_cpu->now, line->busy_until);
	double heard = start + REQUEST_PART * way;

	if (line->exclusive)
		line->rights[line->last].write_until = heard;
	if (to_write)
		end_reading(line, heard);
	line->rights[me] = (struct rights){ INFINITY, to_write ? INFINITY : 0 };
	line->holders[me / 64] |= BIT_ULL(me % 64);
	line->busy_until = start + (to_write || line->exclusive ? way : SHARE_NS);
	line->exclusive = to_write;
	line->last = me;
	return start + way;
}

static noinline void miss(struct line *line, enum access_kind kind, void *site)
{
	struct cpu *cpu = current_cpu;
	double arrival = move_line(line, kind != LOAD);

	if (cache_observer)
		cache_observer(&(struct miss){
			line->address, site, arrival - cpu->now, cpu->id, kind,
		});
	if (kind == STORE) {
		cpu->drained = max(cpu->drained, arrival);
	} else {
		cpu->now = arrival;
		take_turns();
	}
}

void cache_fence(void)
{
	if (current_cpu)
		current_cpu->now = max(current_cpu->now, current_cpu->drained) + LOCKED_NS;
}

void cache_access(const void *address, enum access_kind kind, void *site)
{
	struct cpu *cpu = current_cpu;
	const struct rights *rights;
	struct line *line;

	if (!cpu || (uintptr_t)address - scratch_start < scratch_bytes)
		return;
	cpu->now += HIT_NS;
	if (kind == LOCKED)
		cache_fence();
	if (is_private(address))
		return;
	cache_accesses++;
	take_turns();
	line = line_of(address);
	rights = &line->rights[cpu->id];
	if (cpu->now >= (kind == LOAD ? rights->read_until : rights->write_until))
		miss(line, kind, site);
	if (kind != LOAD)
		wake_watcher(line);
}
