// SPDX-License-Identifier: GPL-2.0
/* wfctl list: the objects that have names, whoever made them, and the module's totals. */
#include <stdint.h>
#include <string.h>

#include "wfctl.h"

static void check(int err)
{
	if (err == -EOPNOTSUPP)
		errx(EXIT_USAGE, BUILT_WITHOUT, "NAME");
	must(err, "list the objects");
}

/* Get the first object from @listing's place on, with all of its value.  False at the end. */
static bool fetch(int fd, struct wf_ioc_listing *listing)
{
	for (;;) {
		int err = device_ioctl(fd, WF_IOC_LIST, listing);

		if (err == -ENOENT)
			return false;
		check(err);
		if (listing->words <= listing->room)
			return true;
		free((void *)(uintptr_t)listing->value);
		listing->room = listing->words;
		listing->value = (uintptr_t)allocate(listing->room, sizeof(__u64));
	}
}

/* The module allows no letter in a name that would need escaping. */
static void print_object(const struct wf_ioc_listing *listing, bool json)
{
	const char *known = listing->type < NR_TYPES ? all_types[listing->type].name : NULL;
	const char *kind = known ?: "unknown";
	const __u64 *value = (void *)(uintptr_t)listing->value;
	unsigned int i;

	printf(json ? "{\"name\":\"%s\",\"kind\":\"%s\",\"bytes\":%llu,\"value\":[" :
		      "%-24s %-16s %9llu ", listing->name, kind, listing->bytes);
	for (i = 0; i < listing->words; i++)
		printf(listing->flags & WF_LISTING_SIGNED ? "%s%lld" : "%s%llu",
		       !json ? " " : i ? "," : "", value[i]);
	puts(json ? "]}" : "");
}

static void print_totals(int fd, bool json)
{
	struct wf_ioc_totals all;

	check(device_ioctl(fd, WF_IOC_TOTALS, &all));
	printf(json ? "{\"totals\":{\"slots\":%llu,\"slots_max\":%llu,\"depots\":%llu,"
		      "\"to_percpu\":%llu,\"to_word\":%llu,\"no_slot\":%llu,\"refused\":%llu,"
		      "\"passed_over\":%llu}}\n" :
		      "\npools: %llu of %llu slots, %llu depots\n"
		      "changes of form: %llu to per-CPU, %llu to a word, %llu found no slot\n"
		      "calls refused for depth: %llu\nwaiters passed over: %llu\n",
	       all.slots, all.slots_max, all.depots, all.to_percpu, all.to_word, all.no_slot,
	       all.refused, all.passed_over);
}

int run_list(char **names, unsigned int count, const struct options *options)
{
	struct wf_ioc_listing listing = {};
	bool *found = allocate(count + 1, sizeof(*found));
	int status = 0, fd = device_open();
	bool more = fetch(fd, &listing);
	unsigned int i;

	if (!count && !options->json)
		printf("%-24s %-16s %9s  %s\n", "name", "kind", "bytes", "value");
	for (; more; listing.place++, more = fetch(fd, &listing)) {
		bool wanted = !count;

		for (i = 0; i < count; i++) {
			if (!strcmp(names[i], listing.name)) {
				found[i] = true;
				wanted = true;
			}
		}
		if (wanted)
			print_object(&listing, options->json);
	}
	if (!count)
		print_totals(fd, options->json);
	for (i = 0; i < count; i++) {
		if (!found[i]) {
			warnx("no object is called %s", quoted(names[i]));
			status = EXIT_USAGE;
		}
	}
	free((void *)(uintptr_t)listing.value);
	free(found);
	return status;
}
