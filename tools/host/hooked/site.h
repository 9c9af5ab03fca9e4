/* SPDX-License-Identifier: GPL-2.0 */
/* A place in the source that touches shared memory.  Also read by C++. */
#ifndef _HOST_SITE_H
#define _HOST_SITE_H

enum access { LOAD, STORE, ADD, XCHG, CMPXCHG, FENCE };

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
};

#endif /* _HOST_SITE_H */
