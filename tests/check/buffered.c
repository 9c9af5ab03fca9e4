// SPDX-License-Identifier: GPL-2.0
/*
 * Memory in which a store may be overtaken by its CPU's later loads and stores.
 *
 * Relacy lets a load be stale, but puts the stores to a word in the order in
 * which they ran, and has no accesses of mixed size.  This model covers
 * both.  A store waits in its CPU's buffer until a barrier, or chance, sends
 * it to memory.
 */
#include "fiber.h"
#include "run.h"

#define BUFFERED_MAX	16

static struct {
	struct step store[BUFFERED_MAX];
	unsigned int count;
} buffers[RUN_CPUS];

static bool overlap(const struct step *a, const struct step *b)
{
	return a->address < b->address + b->size && b->address < a->address + a->size;
}

/* Send the first @count stores to memory, or of them only those that overlap @with. */
static void drain_some(unsigned int count, const struct step *with)
{
	struct step *store = buffers[run.current].store;
	unsigned int i, kept = 0;

	for (i = 0; i < buffers[run.current].count; i++) {
		if (i < count && (!with || overlap(&store[i], with)))
			host_apply(&store[i]);
		else
			store[kept++] = store[i];
	}
	buffers[run.current].count = kept;
}

static void drain(void)
{
	drain_some(BUFFERED_MAX, NULL);
}

static void drain_by_chance(void)
{
	unsigned int i = random_below(&run.random, BUFFERED_MAX / 2);
	struct step chosen;

	/* One of the latest, so that it overtakes the rest. */
	if (i < buffers[run.current].count) {
		i = buffers[run.current].count - 1 - i;
		chosen = buffers[run.current].store[i];
		drain_some(i + 1, &chosen);
	}
}

static u64 step(const struct step *step)
{
	enum access access = step->site->access;
	unsigned int *count = &buffers[run.current].count;
	u64 found = 0;
	bool fails;

	/* A CPU sees its own stores.  Sending them on is one way in which it may. */
	if (access != STORE)
		drain_some(*count, step);
	fails = access == CMPXCHG && host_peek(step->address, step->size) != step->expected;
	if (((step->site->order & RELEASE) && !fails) || *count == BUFFERED_MAX)
		drain();
	if (access == STORE)
		buffers[run.current].store[(*count)++] = *step;
	else
		found = host_apply(step);
	drain_by_chance();
	return found;
}

const struct backend buffered_backend = {
	.switch_to = fiber_switch, .step = step, .peek = host_peek, .drain = drain,
};
