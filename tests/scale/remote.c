// SPDX-License-Identifier: GPL-2.0
/*
 * Which steps are remote.
 *
 * With coherent caches, a load is remote unless the CPU has used the line since
 * another last wrote it.  Any other step, even a cmpxchg that fails, is remote
 * unless the CPU was the last to write the line and nobody has read it since.
 * Caches start empty and never fill.
 *
 * With distributed memory, a step is remote unless the memory was allocated on
 * the CPU's own node.
 */
#include "scale.h"

/* Lines that one caller touches, with room to spare. */
#define LINES_EACH	2048
#define LINES_LEAST	1000000

struct line {
	unsigned int version;	/* counts the times that it was taken */
	unsigned int owner;	/* the only CPU that has it, plus 1 */
	unsigned int home;	/* the caller whose words or record it is for, plus 1 */
	unsigned int pair;	/* the last pair of callers to write it, plus 1 */
	bool spoilt;		/* it was last taken by a cmpxchg that failed */
};

struct copy {
	u64 key;
	unsigned int version;	/* plus 1 */
};

static struct line *lines;
static struct copy *copies;
static size_t capacity, count;

size_t line_of(const void *address)
{
	return host_offset(address) / SMP_CACHE_BYTES;
}

void remote_reset(unsigned int callers)
{
	free(lines);
	free(copies);
	capacity = (size_t)callers * LINES_EACH + min(host_bytes() / SMP_CACHE_BYTES, LINES_LEAST);
	count = 0;
	lines = allocate(host_bytes() / SMP_CACHE_BYTES, sizeof(*lines));
	copies = allocate(capacity, sizeof(*copies));
}

static struct copy *copy_of(size_t line)
{
	u64 key = (u64)line * WF_CPUS_MAX + host_cpu + 1;
	size_t i = mix(key) % capacity;

	while (copies[i].key && copies[i].key != key)
		i = (i + 1) % capacity;
	if (!copies[i].key && ++count == capacity)
		errx(2, "the callers touched too many cache lines");
	copies[i].key = key;
	return &copies[i];
}

bool remote_count(const struct step *step, struct cost *cost)
{
	struct line *line = &lines[line_of(step->address)];
	bool load = step->site->access == LOAD;
	bool spin = load && !strcmp(step->site->name, "cond_load");
	bool far = host_node_of(step->address) != (int)host_cpu;
	struct copy *copy;

	cost->distributed += far;
	cost->far_spins += far && spin;
	if (line->owner == host_cpu + 1)
		return false;
	copy = copy_of(line - lines);
	if (load && copy->version == line->version + 1)
		return false;

	cost->coherent++;
	cost->unspoilt += !(spin && line->spoilt);
	if (!load)
		line->spoilt = step->site->access == CMPXCHG &&
			       host_peek(step->address, step->size) != step->expected;
	line->owner = load ? 0 : host_cpu + 1;
	line->version += !load;
	copy->version = line->version + 1;
	return !load;
}

void remote_claim(const struct step *step)
{
	if (step->site->access == CMPXCHG)
		lines[line_of(step->address)].home = host_cpu + 1;
}

void remote_locate(const struct step *step, struct cost *cost)
{
	struct line *line = &lines[line_of(step->address)];
	unsigned long distance = abs((int)(line->home - 1 - host_cpu));
	unsigned int pair = host_cpu / 2 + 1;

	if (line->home)
		cost->reach = max(cost->reach, distance);
	if (step->site->access != LOAD) {
		cost->strays += line->pair && line->pair != pair;
		line->pair = pair;
	}
}
