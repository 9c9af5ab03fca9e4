/* SPDX-License-Identifier: GPL-2.0 */
/* A place in the source that touches shared memory.  Also read by C++. */
#ifndef _HOST_SITE_H
#define _HOST_SITE_H

enum access { LOAD, STORE, ADD, AND, OR, XCHG, CMPXCHG, FENCE };

enum order {
	RELAXED,
	ACQUIRE,
	RELEASE,
	FULL = ACQUIRE | RELEASE,
};

struct site {
	const char *file;
	const char *name;
	int line;
	enum access access;
	enum order order;	/* of a cmpxchg, when it succeeds */
} __attribute__((aligned(32)));

/* One step.  Each but a store or a fence gives the value that it found. */
struct step {
	const struct site *site;
	void *address;
	unsigned int size;
	unsigned long long value;
	unsigned long long expected;
	/* Of a cmpxchg on 16 bytes, the second word to store and that expected, and then found. */
	unsigned long long second, *other;
};

/* What a step that writes leaves in place of @old. */
static inline unsigned long long step_stores(const struct step *step, unsigned long long old)
{
	if (step->site->access == AND)
		return old & step->value;
	if (step->site->access == OR)
		return old | step->value;
	return step->site->access == ADD ? old + step->value : step->value;
}

#endif /* _HOST_SITE_H */
