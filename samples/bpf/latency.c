// SPDX-License-Identifier: GPL-2.0
/*
 * latency PROGRAM SECONDS [ADDRESS]: run latency.bpf.o for so long, or until interrupted, and
 * keep reading both of its histograms to see how often their count, sum and buckets disagree.
 * Meanwhile "wfctl list syscall_latency" shows the snapshot.
 *
 * The perf event is the cycle counter, which raises an NMI.  A machine without one gets a timer.
 * With a kernel ADDRESS in hex it is a watchpoint on the word there, whose trap is an NMI to
 * the kernel, and which an emulator has too.
 */
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <fcntl.h>
#include <linux/hw_breakpoint.h>
#include <linux/perf_event.h>
#include <linux/waitfree.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "latency.h"

static int device, cpus;
static sig_atomic_t stopped;

static void stop(int signal)
{
	stopped = true;
}

/* It lasts until we exit. */
static __u32 create_snapshot(void)
{
	struct wf_ioc_create create = { .type = WF_TYPE_PERCPU_SNAPSHOT, .size = WORDS };
	struct wf_ioc_name name = { .name = HISTOGRAM_NAME };

	device = open("/dev/waitfree", O_RDWR);
	if (device < 0 || ioctl(device, WF_IOC_CREATE, &create))
		err(2, "/dev/waitfree");
	name.handle = create.handle;
	if (ioctl(device, WF_IOC_NAME, &name))
		err(2, "%s", name.name);
	return create.handle;
}

static void read_snapshot(__u32 handle, struct histogram *out)
{
	struct wf_ioc_op op = { .handle = handle, .code = WF_OP_READ };
	struct wf_ioc_batch batch = {
		.ops = (uintptr_t)&op, .count = 1, .data = (uintptr_t)out->word, .words = WORDS
	};

	if (ioctl(device, WF_IOC_BATCH, &batch) || op.status)
		err(2, "cannot scan the snapshot");
}

static void read_array(int map, struct histogram *each, struct histogram *out)
{
	int cpu, i;

	if (bpf_map_lookup_elem(map, &(__u32){ 0 }, each))
		err(2, "cannot read the array");
	*out = (struct histogram){};
	for (cpu = 0; cpu < cpus; cpu++)
		for (i = 0; i < WORDS; i++)
			out->word[i] += each[cpu].word[i];
}

static bool is_torn(const struct histogram *histogram)
{
	__s64 count = 0, least = 0, sum = histogram->word[SUM_NS];
	int bucket;

	for (bucket = 0; bucket < BUCKETS; bucket++) {
		count += histogram->word[FIRST_BUCKET + bucket];
		least += histogram->word[FIRST_BUCKET + bucket] << bucket;
	}
	return count != histogram->word[COUNT] || sum < least || sum > 2 * least;
}

/* On each CPU that is online.  Returns whether there was one. */
static bool attach_event(struct bpf_program *program, struct perf_event_attr event)
{
	bool attached = false;
	int cpu, fd;

	event.size = sizeof(event);
	for (cpu = 0; cpu < cpus; cpu++) {
		fd = syscall(SYS_perf_event_open, &event, -1, cpu, -1, 0);
		attached |= fd >= 0 && bpf_program__attach_perf_event(program, fd);
	}
	return attached;
}

static const char *attach_sampler(struct bpf_program *program, const char *address)
{
	struct perf_event_attr event = { .type = PERF_TYPE_HARDWARE, .sample_period = 1000000 };

	if (address) {
		event = (struct perf_event_attr){
			.type = PERF_TYPE_BREAKPOINT, .sample_period = 1,
			.bp_type = HW_BREAKPOINT_W, .bp_len = HW_BREAKPOINT_LEN_4,
			.bp_addr = strtoull(address, NULL, 16),
		};
		return attach_event(program, event) ? "a watchpoint" : NULL;
	}
	if (attach_event(program, event))
		return "the cycle counter";
	event.type = PERF_TYPE_SOFTWARE;
	return attach_event(program, event) ? "a timer" : NULL;
}

/* Returns what takes the samples. */
static const char *attach(struct bpf_object *object, const char *address)
{
	struct bpf_program *program;
	const char *sampler = NULL;

	bpf_object__for_each_program(program, object) {
		if (bpf_program__type(program) == BPF_PROG_TYPE_PERF_EVENT)
			sampler = attach_sampler(program, address);
		else if (!bpf_program__attach(program))
			err(2, "%s", bpf_program__name(program));
	}
	if (!sampler)
		err(2, "cannot open a perf event");
	return sampler;
}

int main(int argc, char **argv)
{
	unsigned long reads = 0, snapshot_torn = 0, array_torn = 0;
	struct histogram snapshot, array, *each;
	struct variables variables;
	struct bpf_object *object;
	const char *sampler;
	__u32 handle;
	time_t end;

	if (argc < 3 || argc > 4 || atoi(argv[2]) <= 0)
		errx(2, "usage: latency PROGRAM SECONDS [ADDRESS]");
	cpus = libbpf_num_possible_cpus();
	each = calloc(cpus, sizeof(*each));
	handle = create_snapshot();
	object = bpf_object__open(argv[1]);
	if (!each || !object || bpf_object__load(object))
		err(2, "%s", argv[1]);
	sampler = attach(object, argv[3]);
	signal(SIGINT, stop);
	signal(SIGTERM, stop);
	printf("sampling with %s\n", sampler);
	fflush(stdout);

	for (end = time(NULL) + atoi(argv[2]); !reads || (!stopped && time(NULL) <= end); reads++) {
		read_snapshot(handle, &snapshot);
		read_array(bpf_object__find_map_fd_by_name(object, "array"), each, &array);
		snapshot_torn += is_torn(&snapshot);
		array_torn += is_torn(&array);
	}
	if (bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(object, ".bss"), &(__u32){ 0 },
				&variables))
		err(2, "cannot read the program's variables");
	printf("%lld times, %llu of them from %s; %llu failed\n", snapshot.word[COUNT],
	       variables.samples, sampler, variables.failures);
	printf("per-CPU snapshot: %lu of %lu reads torn\n", snapshot_torn, reads);
	printf("per-CPU array: %lu of %lu reads torn\n", array_torn, reads);
	return snapshot_torn || variables.failures;
}
