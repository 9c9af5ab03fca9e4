/* SPDX-License-Identifier: GPL-2.0 */
/* Small things that all the user-space programs need. */
#ifndef _TOOLS_UTIL_H
#define _TOOLS_UTIL_H

#include <err.h>
#include <limits.h>
#include <linux/types.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif

/* Zeroed memory, or an exit. */
static inline void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count ?: 1, size);

	if (!memory)
		errx(2, "out of memory");
	return memory;
}

/* A new file that starts with @header, or an exit. */
static inline FILE *open_table(const char *directory, const char *name, const char *header)
{
	char path[PATH_MAX];
	FILE *table;

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	table = fopen(path, "w");
	if (!table)
		err(2, "%s", path);
	fputs(header, table);
	return table;
}

/* The finaliser of Steele, Lea and Flood's SplitMix64. */
static inline __u64 mix(__u64 x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

static inline __u64 random_next(__u64 *state)
{
	*state += 0x9e3779b97f4a7c15ULL;
	return mix(*state);
}

static inline unsigned int random_below(__u64 *state, unsigned int limit)
{
	return random_next(state) % limit;
}

static inline int compare_doubles(const void *a, const void *b)
{
	return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

/* It sorts @values.  A @fraction of 1 gives the greatest. */
static inline double quantile(double *values, unsigned int count, double fraction)
{
	qsort(values, count, sizeof(*values), compare_doubles);
	return values[fraction < 1 ? (unsigned int)(count * fraction) : count - 1];
}

static inline double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

#endif /* _TOOLS_UTIL_H */
