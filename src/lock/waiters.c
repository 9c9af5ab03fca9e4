// SPDX-License-Identifier: GPL-2.0
/*
 * The waiters of a priority lock: a list of levels, one for each priority that is present, from the
 * highest.  A level is a list of its waiters in order of arrival.
 *
 * A link to a level holds all that describes the level.  So the head, which is usually the first
 * waiter of the top level, can add a waiter to either of the two highest levels, and can remove
 * itself, without loading from another CPU's node.  Each lower level costs one such load, however
 * many waiters it has.
 */
#include <linux/bits.h>

#include "waiters.h"

DEFINE_PER_CPU_ALIGNED(struct wf_nodes, wf_nodes);
DEFINE_PER_CPU(unsigned int, wf_nodes_taken);

static union wf_level level_below(unsigned int first)
{
	return (union wf_level){ READ_ONCE(wf_node(first)->lower.value) };
}

/* This means nothing if @id is the last of its level. */
static union wf_level rest_after(unsigned int id)
{
	return (union wf_level){ READ_ONCE(wf_node(id)->rest.value) };
}

/* The highest level of at most @priority, and the first waiter of the level *@above it, if any. */
static union wf_level find(const struct wf_waiters *all, u8 priority, unsigned int *above)
{
	union wf_level level = all->top;

	for (*above = WF_NOBODY; level.first && level.priority > priority;) {
		*above = level.first;
		level = level_below(level.first);
	}
	return level;
}

static void put_below(struct wf_waiters *all, unsigned int above, union wf_level level)
{
	if (above)
		WRITE_ONCE(wf_node(above)->lower.value, level.value);
	else
		all->top = level;
}

static void put_between(struct wf_waiters *all, unsigned int above, union wf_level level,
			union wf_level lower)
{
	put_below(all, level.first, lower);
	put_below(all, above, level);
}

void wf_waiters_add(struct wf_waiters *all, unsigned int id, unsigned int priority)
{
	union wf_level alone = {
		.first = id, .last = id, .priority = (u8)priority, .ticket = all->tickets++
	};
	unsigned int above;
	union wf_level level = find(all, priority, &above);

	if (!level.first || level.priority != alone.priority) {
		put_between(all, above, alone, level);
	} else if (priority & WF_RETURNING) {
		union wf_level lower = level_below(level.first);

		WRITE_ONCE(wf_node(id)->rest.value, level.value);
		level.first = id;
		all->oldest = WF_NOBODY;
		put_between(all, above, level, lower);
	} else {
		WRITE_ONCE(wf_node(level.last)->rest.value, alone.value);
		level.last = id;
		put_below(all, above, level);
	}
}

/* Only waiters that have returned can be before @id in its level. */
void wf_waiters_remove(struct wf_waiters *all, unsigned int id)
{
	unsigned int above, before;
	union wf_level level = find(all, READ_ONCE(wf_node(id)->priority), &above);
	union wf_level rest = rest_after(id);

	if (all->oldest == id)
		all->oldest = WF_NOBODY;
	if (level.first != id) {
		for (before = level.first; rest_after(before).first != id;)
			before = rest_after(before).first;
		WRITE_ONCE(wf_node(before)->rest.value, rest.value);
		level.last = level.last == id ? before : level.last;
		put_below(all, above, level);
	} else if (level.last != id) {
		rest.last = level.last;
		put_between(all, above, rest, level_below(id));
	} else {
		put_below(all, above, level_below(id));
	}
}

/* The answer is kept until that waiter leaves, as finding it visits every level. */
unsigned int wf_waiters_oldest(struct wf_waiters *all)
{
	unsigned int most = 0;
	union wf_level level;

	if (all->oldest)
		return all->oldest;
	for (level = all->top; level.first; level = level_below(level.first)) {
		unsigned int age = (all->tickets - level.ticket) % BIT(WF_TICKET_BITS);

		if (age >= most) {
			most = age;
			all->oldest = level.first;
		}
	}
	return all->oldest;
}
