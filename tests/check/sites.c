// SPDX-License-Identifier: GPL-2.0
/* A line of an inline function is a site in each file that uses it; here they count as one. */
#include <err.h>
#include <stdio.h>

#include "sites.h"

static const char *const order_names[] = { "relaxed", "acquire", "release" };
static const struct site *weakened;

/* The path from src/ on, without any "dir/..", or NULL for a site elsewhere. */
static const char *path_of(const struct site *site)
{
	const char *up = strstr(site->file, "/../"), *src = strstr(site->file, "src/");

	if (!src)
		return NULL;
	return up > src ? up + strlen("/../") : src + strlen("src/");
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
	snprintf(name, sizeof(name), "src/%s:%d:%s", path_of(site), site->line, order_names[order]);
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
			printf("  not reached: src/%s:%d\n", path_of(site), site->line);
			count++;
		}
	}
	return count;
}
