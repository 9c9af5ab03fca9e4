// SPDX-License-Identifier: GPL-2.0
/*
 * The waiters of a priority lock: a list of the priorities that are present, from the highest,
 * and for each a list of its waiters in order of arrival.
 *
 * The most urgent is at hand.  Adding one, or finding the oldest, visits the first of each
 * priority, so the cost follows the priorities in use and not the number of waiters.
 */
#include "waiters.h"

DEFINE_PER_CPU_ALIGNED(struct wf_nodes, wf_nodes);
DEFINE_PER_CPU(unsigned int, wf_nodes_taken);

static u8 priority_of(unsigned int id)
{
	return READ_ONCE(wf_node(id)->priority);
}

static unsigned int next_of(unsigned int id)
{
	return READ_ONCE(wf_node(id)->next);
}

/* The first waiter whose priority is at most @priority, and the first of the one @above it. */
static unsigned int find(const struct wf_waiters *all, u8 priority, unsigned int *above)
{
	unsigned int first = all->top;

	for (*above = WF_NOBODY; first && priority_of(first) > priority;) {
		*above = first;
		first = READ_ONCE(wf_node(first)->lower);
	}
	return first;
}

static void put_below(struct wf_waiters *all, unsigned int above, unsigned int first)
{
	if (above)
		WRITE_ONCE(wf_node(above)->lower, first);
	else
		all->top = first;
}

static void make_first(struct wf_waiters *all, unsigned int above, unsigned int id,
		       unsigned int last, unsigned int lower)
{
	WRITE_ONCE(wf_node(id)->last, last);
	WRITE_ONCE(wf_node(id)->lower, lower);
	put_below(all, above, id);
}

/* Put @id in the place of @first, which is the first of its priority. */
static void replace_first(struct wf_waiters *all, unsigned int above, unsigned int id,
			  const struct wf_node *first)
{
	make_first(all, above, id, READ_ONCE(first->last), READ_ONCE(first->lower));
}

void wf_waiters_add(struct wf_waiters *all, unsigned int id)
{
	struct wf_node *node = wf_node(id), *equal;
	unsigned int priority = READ_ONCE(node->priority), above;
	unsigned int first = find(all, priority, &above);

	equal = first && priority_of(first) == (u8)priority ? wf_node(first) : NULL;
	if (equal && priority & WF_RETURNING) {
		WRITE_ONCE(node->ticket, READ_ONCE(equal->ticket));
		WRITE_ONCE(node->next, first);
		replace_first(all, above, id, equal);
		return;
	}
	WRITE_ONCE(node->ticket, all->tickets++);
	WRITE_ONCE(node->next, WF_NOBODY);
	if (equal) {
		WRITE_ONCE(wf_node(READ_ONCE(equal->last))->next, id);
		WRITE_ONCE(equal->last, id);
	} else {
		make_first(all, above, id, id, first);
	}
}

/* Only waiters that have returned can be before @id among its equals. */
void wf_waiters_remove(struct wf_waiters *all, unsigned int id)
{
	unsigned int above, first = find(all, priority_of(id), &above);
	unsigned int before = first, next = next_of(id);

	if (first == id) {
		if (next)
			replace_first(all, above, next, wf_node(id));
		else
			put_below(all, above, READ_ONCE(wf_node(id)->lower));
		return;
	}
	while (next_of(before) != id)
		before = next_of(before);
	WRITE_ONCE(wf_node(before)->next, next);
	if (!next)
		WRITE_ONCE(wf_node(first)->last, before);
}

unsigned int wf_waiters_oldest(const struct wf_waiters *all)
{
	unsigned int first, oldest = WF_NOBODY, most = 0;

	for (first = all->top; first; first = READ_ONCE(wf_node(first)->lower)) {
		unsigned int age = all->tickets - READ_ONCE(wf_node(first)->ticket);

		if (age >= most) {
			most = age;
			oldest = first;
		}
	}
	return oldest;
}
