// SPDX-License-Identifier: GPL-2.0
/* The list of all subjects. */
#include <string.h>
#include <strings.h>

#include "model.h"

static const struct subject *const lists[] = {
	llsc_subjects, counter_subjects, farray_subjects, pq_subjects, renaming_subjects,
	heap_subjects, name_subjects, view_subjects, multi_subjects, spinlock_subjects,
};

const struct subject *subject_next(const struct subject *subject)
{
	const struct subject *next;
	bool passed = !subject;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		for (next = lists[i]; next->name; next++) {
			if (passed)
				return next;
			passed = next == subject;
		}
	}
	return NULL;
}

const struct subject *subject_find(const char *name)
{
	const struct subject *subject = subject_next(NULL);

	while (subject && strcasecmp(subject->name, name))
		subject = subject_next(subject);
	return subject;
}

void subject_pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	memset(call, 0, sizeof(*call));
	subject->pick(subject, picker, call);
	picker->drawn++;
}

/* A small number that no other call draws, and from which a reader can tell the thread. */
__u64 picker_unique(const struct picker *picker)
{
	return 100 * (picker->drawn + 1) + picker->thread;
}
