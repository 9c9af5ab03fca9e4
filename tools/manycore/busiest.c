// SPDX-License-Identifier: GPL-2.0
/* Most lines are in allocated memory and have no symbol, so a line is named by its users. */
#include <unistd.h>

#include "../lib/util.h"
#include "busiest.h"
#include "clocks.h"

#define SITES_SHOWN	3	/* for each line */
#define FRAMES_SHOWN	3	/* of the functions that are inlined at a site */

/* Some misses that are next to each other, and have a line or a site in common. */
struct group {
	struct miss *first;
	size_t count;
	double ns;
};

static struct miss *misses;
static size_t miss_count, miss_room;

void note_miss(const struct miss *miss)
{
	if (miss_count == miss_room) {
		miss_room = 2 * miss_room ?: 1024;
		misses = reallocarray(misses, miss_room, sizeof(*misses));
		if (!misses)
			errx(1, "out of memory");
	}
	misses[miss_count++] = *miss;
}

static int by_line(const void *a, const void *b)
{
	const struct miss *x = a, *y = b;

	return (x->line > y->line) - (x->line < y->line);
}

static int by_site(const void *a, const void *b)
{
	const struct miss *x = a, *y = b;

	return (x->site > y->site) - (x->site < y->site);
}

static int longest_first(const void *a, const void *b)
{
	return compare_doubles(&((const struct group *)b)->ns, &((const struct group *)a)->ns);
}

/* Returns the groups of @whole that @order takes for equal, and then an empty one.  Free them. */
static struct group *split(const struct group *whole, comparison_fn_t order)
{
	struct group *groups = allocate(whole->count + 1, sizeof(*groups));
	size_t i, count = 0;

	qsort(whole->first, whole->count, sizeof(*whole->first), order);
	for (i = 0; i < whole->count; i++) {
		if (!i || order(&whole->first[i - 1], &whole->first[i]))
			groups[count++].first = &whole->first[i];
		groups[count - 1].count++;
		groups[count - 1].ns += whole->first[i].ns;
	}
	qsort(groups, count, sizeof(*groups), longest_first);
	return groups;
}

static unsigned int count_cpus(const struct group *group)
{
	bool seen[CPUS_MAX] = {};
	unsigned int cpus = 0;
	size_t i;

	for (i = 0; i < group->count; i++) {
		cpus += !seen[group->first[i].cpu];
		seen[group->first[i].cpu] = true;
	}
	return cpus;
}

static void print_cost(const struct group *group, unsigned long calls)
{
	printf("%10.1f %8.3f %5u  ", group->ns / calls, (double)group->count / calls,
	       count_cpus(group));
}

static void print_site(const struct miss *miss)
{
	static const char *const kinds[] = {
		[LOAD] = "load", [STORE] = "store", [LOCKED] = "locked",
	};
	char text[256], function[128], place[128];
	unsigned int frames = 0;
	FILE *answer;

	/* The return address can be in the next line of source. */
	snprintf(text, sizeof(text), "addr2line -fis -e /proc/%d/exe %p", getpid(), miss->site - 1);
	answer = popen(text, "r");
	if (!answer)
		err(1, "addr2line");
	printf("%-6s", kinds[miss->kind]);
	while (fscanf(answer, "%127s %127s%*[^\n]", function, place) == 2)
		if (frames++ < FRAMES_SHOWN)
			printf("%s%s() %s", frames > 1 ? ", in " : " ", function, place);
	if (!frames)
		printf(" %p", miss->site);
	putchar('\n');
	pclose(answer);
}

static void print_sites(const struct group *whole, unsigned int count, unsigned long calls)
{
	struct group *sites = split(whole, by_site), *site;

	for (site = sites; site->count && site < sites + count; site++) {
		print_cost(site, calls);
		fputs("  ", stdout);
		print_site(site->first);
	}
	free(sites);
}

void print_busiest(unsigned int count, unsigned long calls)
{
	struct group all = { misses, miss_count }, *lines = split(&all, by_line), *line;

	printf("%10s %8s %5s\n", "ns a call", "misses", "CPUs");
	for (line = lines; line->count; line++) {
		all.ns += line->ns;
		if (line >= lines + count)
			continue;
		print_cost(line, calls);
		printf("the line at %#lx\n", line->first->line);
		print_sites(line, SITES_SHOWN, calls);
	}
	print_cost(&all, calls);
	printf("all %td lines\n", line - lines);
	print_sites(&all, count, calls);
	free(lines);
}
