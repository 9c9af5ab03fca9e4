// SPDX-License-Identifier: GPL-2.0
/* calls PROGRAM: make the objects that calls.bpf.o uses, run it, and print one result a line. */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <fcntl.h>
#include <linux/waitfree.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/ioctl.h>

#include "calls.h"

#define RACERS	3
#define LIVES	30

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
	printf("%s kfuncs: %s\n", passed ? "ok" : "not ok", name);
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

int main(int argc, char **argv)
{
	static const char *const programs[] = {
		"names", "counter", "totals", "snapshot", "pq", "read_only", NULL
	};
	const char *const *name;
	struct outcome outcome;

	device = open("/dev/waitfree", O_RDWR);
	object = argc == 2 ? bpf_object__open(argv[1]) : NULL;
	if (device < 0 || !object || bpf_object__load(object))
		err(2, "cannot load the programs");
	create("counter", WF_TYPE_PERCPU_COUNTER, 0);
	create("totals", WF_TYPE_PERCPU_SNAPSHOT, 2);
	create("snapshot", WF_TYPE_SNAPSHOT, 2);
	create("pq", WF_TYPE_PQ, PQ_IDS);
	for (name = programs; *name; name++) {
		outcome = (struct outcome){};
		report(run(*name, &outcome), *name, &outcome);
	}
	outcome = (struct outcome){};
	report(!run("control", &outcome), "a wrong result is caught", &outcome);
	destroy_under_programs();
	return 0;
}
