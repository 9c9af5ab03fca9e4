/* SPDX-License-Identifier: GPL-2.0 */
/* What an access to memory costs the calling CPU.  cache.c has the rules. */
#ifndef _MANYCORE_CACHE_H
#define _MANYCORE_CACHE_H

enum access_kind { LOAD, STORE, LOCKED };

/* One move of a cache line. */
struct miss {
	uintptr_t line;		/* its address */
	void *site;		/* the return address in the code that asked for it */
	double ns;		/* from the request to the line's arrival */
	unsigned int cpu;
	enum access_kind kind;
};

struct topology {
	unsigned int cpus;
	unsigned int nodes;		/* among which they are shared out in order */
	double near_ns, far_ns;		/* to move a line within a node, and between two */
};

/* Accesses to the @size bytes at @scratch are the harness's own, and cost nothing. */
void cache_start(const struct topology *topology, const void *scratch, size_t size);
/* Called for each miss while it is set. */
extern void (*cache_observer)(const struct miss *miss);

/* Accesses to shared memory so far, with which the host's time grows. */
extern unsigned long cache_accesses;

/* Returns at the moment when the access takes effect. */
void cache_access(const void *address, enum access_kind kind, void *site);
void cache_fence(void);
/* Skip the turns of a loop that loads @address and pauses, until a load could differ. */
void cache_watch(const void *address, double pause_ns);

#endif /* _MANYCORE_CACHE_H */
