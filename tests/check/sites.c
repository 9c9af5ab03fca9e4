// SPDX-License-Identifier: GPL-2.0
/* A line of an inline function is a site in each file that uses it; here they count as one. */
#include <err.h>
#include <stdio.h>

#include "sites.h"

static const char *const order_names[] = { "relaxed", "acquire", "release" };
static const struct site *weakened;

static const char *top_of(const struct site *site)
{
	return strstr(site->file, "include/waitfree/") ? "include/" : "src/";
}

/* The path below top_of(), without any "dir/..", or NULL for a site outside the module. */
static const char *path_of(const struct site *site)
{
	const char *up = strstr(site->file, "/../"), *top = strstr(site->file, top_of(site));

	if (!top)
		return NULL;
	return up > top ? up + strlen("/../") : top + strlen(top_of(site));
}

static bool same_place(const struct site *a, const struct site *b)
{
	return a->line == b->line && a->access == b->access && path_of(a) && path_of(b) &&
	       !strcmp(path_of(a), path_of(b));
}

static bool is_first(const struct site *site)
{
	for (struct site *other = __start_sites; other < __stop_sites; other++)
		if (same_place(site, other))
			return other == site;
	return false;
}

static bool was_visited(const struct site *site, const u8 *visited)
{
	for (struct site *other = __start_sites; other < __stop_sites; other++)
		if (visited[other - __start_sites] && same_place(site, other))
			return true;
	return false;
}

/* A fully ordered read-modify-write loses one half at a time; anything else loses all. */
static const char *mutant_name(const struct site *site, enum order order)
{
	static char name[128];
	bool halves = site->order == FULL && site->access != FENCE;

	if (site->order == RELAXED || !path_of(site) || (halves ? !order : order))
		return "";
	snprintf(name, sizeof(name), "%s%s:%d:%s", top_of(site), path_of(site), site->line,
		 order_names[order]);
	return name;
}

void sites_list_mutants(void)
{
	enum order order;

	for (struct site *site = __start_sites; site < __stop_sites; site++)
		for (order = RELAXED; order < FULL; order++)
			if (*mutant_name(site, order) && is_first(site))
				printf("%s %s\n", mutant_name(site, order), site->name);
}

void sites_weaken(const char *mutant)
{
	enum order order;

	for (struct site *site = __start_sites; site < __stop_sites; site++) {
		for (order = RELAXED; order < FULL; order++) {
			if (*mutant && !strcmp(mutant_name(site, order), mutant)) {
				site->order = order;
				weakened = site;
				break;
			}
		}
	}
	if (!weakened)
		errx(2, "that is not one of the mutants that --mutants lists");
}

bool sites_weakened_visited(const u8 *visited)
{
	return !weakened || was_visited(weakened, visited);
}

unsigned int sites_report_unvisited(const u8 *visited)
{
	unsigned int count = 0;

	for (struct site *site = __start_sites; site < __stop_sites; site++) {
		if (is_first(site) && !was_visited(site, visited)) {
			printf("  not reached: %s%s:%d\n", top_of(site), path_of(site), site->line);
			count++;
		}
	}
	return count;
}
