// SPDX-License-Identifier: GPL-2.0
/*
 * calls PROGRAM...: make the objects that calls.bpf.c uses, run each build of it, and print one
 * result a line.  Only the last build runs the concurrent tests.
 */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <fcntl.h>
#include <linux/waitfree.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "calls.h"
#include "privilege.h"

#define RACERS		3
#define LIVES		30
#define WATCH_SECONDS	3

static struct bpf_object *object;
static int device;
static atomic_bool stop;
static atomic_int last_found;

static __u32 create(const char *text, __u32 type, __u32 size)
{
	struct wf_ioc_create create = { .type = type, .size = size };
	struct wf_ioc_name name = {};

	if (ioctl(device, WF_IOC_CREATE, &create))
		err(2, "create");
	name.handle = create.handle;
	stpcpy(name.name, text);
	if (ioctl(device, WF_IOC_NAME, &name))
		err(2, "name");
	return create.handle;
}

static bool run(const char *name, struct outcome *outcome)
{
	LIBBPF_OPTS(bpf_test_run_opts, options, .ctx_in = outcome, .ctx_size_in = sizeof(*outcome));

	if (bpf_prog_test_run_opts(bpf_program__fd(bpf_object__find_program_by_name(object, name)),
				   &options))
		err(2, "%s", name);
	return options.retval;
}

static void report(bool passed, const char *name, const struct outcome *outcome)
{
	printf("%s %s: %s\n", passed ? "ok" : "not ok", bpf_object__name(object), name);
	if (!passed)
		printf("line %d got %lld\n", outcome->line, outcome->got);
}

static void *race(void *data)
{
	struct outcome *outcome = data;

	while (!stop && run("race", outcome))
		if (outcome->id > last_found)
			last_found = outcome->id;
	stop = true;
	return NULL;
}

/* Each life of the object lasts until a program has found it. */
static void destroy_under_programs(void)
{
	struct outcome outcomes[RACERS] = {};
	pthread_t threads[RACERS];
	int i, found;

	for (i = 0; i < RACERS; i++)
		if (pthread_create(&threads[i], NULL, race, &outcomes[i]))
			errx(2, "cannot start a thread");
	for (i = 0; i < LIVES && !stop; i++) {
		struct wf_ioc_destroy destroy = {};

		found = last_found;
		destroy.handle = create("fleeting", WF_TYPE_SNAPSHOT, 200);
		while (last_found == found && !stop)
			sched_yield();
		if (ioctl(device, WF_IOC_DESTROY, &destroy))
			err(2, "destroy");
	}
	stop = true;
	for (i = 0; i < RACERS; i++) {
		pthread_join(threads[i], NULL);
		report(!outcomes[i].line, "an object goes, and an id is shared", &outcomes[i]);
	}
}

struct role {
	const char *program;
	pthread_t thread;
	struct outcome outcome;
	unsigned long runs;
};

static void *play(void *data)
{
	struct role *role = data;

	while (!stop && run(role->program, &role->outcome))
		role->runs++;
	return NULL;
}

/* One program scans a snapshot into a map, where another must never see a second snapshot. */
static void watch_a_shared_map(void)
{
	struct role roles[] = { { "store_both" }, { "scan_to_map" }, { "watch_map" }, {} }, *role;

	create("public", WF_TYPE_SNAPSHOT, SHARED_WORDS);
	create("secret", WF_TYPE_SNAPSHOT, SHARED_WORDS);
	stop = false;
	for (role = roles; role->program; role++)
		if (pthread_create(&role->thread, NULL, play, role))
			errx(2, "cannot start a thread");
	sleep(WATCH_SECONDS);
	stop = true;
	for (role = roles; role->program; role++) {
		pthread_join(role->thread, NULL);
		report(role->runs && !role->outcome.line, role->program, &role->outcome);
	}
}

static void load(const char *path)
{
	struct bpf_map *chosen;
	size_t size;

	object = bpf_object__open(path);
	chosen = object ? bpf_object__find_map_by_name(object, ".rodata.chosen") : NULL;
	if (!chosen)
		err(2, "cannot open %s", path);
	stpcpy((char *)bpf_map__initial_value(chosen, &size), "pq");
	if (bpf_object__load(object))
		err(2, "the kernel refused %s", path);
}

/* The objects last until the device is closed. */
static void create_objects(void)
{
	device = open("/dev/waitfree", O_RDWR);
	if (device < 0)
		err(2, "/dev/waitfree");
	create("counter", WF_TYPE_PERCPU_COUNTER, 0);
	create("totals", WF_TYPE_PERCPU_SNAPSHOT, 2);
	create("snapshot", WF_TYPE_SNAPSHOT, 2);
	create("sixteen", WF_TYPE_SNAPSHOT, 16);
	create("pq", WF_TYPE_PQ, PQ_IDS);
	create(LONGEST_NAME, WF_TYPE_PERCPU_COUNTER, 0);
}

static void run_one_at_a_time(void)
{
	static const char *const programs[] = {
		"names", "counter", "totals", "snapshot", "pq", "constants", "variables",
		"read_only", NULL
	};
	const char *const *name;
	struct outcome outcome;

	for (name = programs; *name; name++) {
		outcome = (struct outcome){};
		report(run(*name, &outcome), *name, &outcome);
	}
	outcome = (struct outcome){};
	report(!run("control", &outcome), "a wrong result is caught", &outcome);
}

int main(int argc, char **argv)
{
	int i;

	if (argc < 2)
		errx(2, "usage: calls PROGRAM...");
	for (i = 1; i < argc; i++) {
		if (i > 1)
			close(device);
		load(argv[i]);
		create_objects();
		run_one_at_a_time();
	}
	destroy_under_programs();
	watch_a_shared_map();
	check_privilege();
	return 0;
}
