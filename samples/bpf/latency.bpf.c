// SPDX-License-Identifier: GPL-2.0
/*
 * A histogram of how long system calls have run: when they return, and when a perf event
 * interrupts them.  It is kept twice, in a per-CPU snapshot and in a per-CPU array.
 */
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>
#include <linux/waitfree_bpf.h>

#include "latency.h"

struct call {
	__u64 task;
	__u64 began;	/* or 0 once it has returned */
};

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct call);
} calls SEC(".maps");

struct {
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__type(key, __u32);
	__type(value, struct histogram);
} array SEC(".maps");

static struct variables variables;

static __u32 bucket_of(__u32 ns)
{
	__u32 bucket = 0, shift;

	for (shift = BUCKETS / 2; shift; shift /= 2)
		if (ns >> (bucket + shift))
			bucket += shift;
	return bucket % BUCKETS;
}

static void record_in_snapshot(__u32 ns, __u32 bucket)
{
	__u32 index[] = { COUNT, SUM_NS, FIRST_BUCKET + bucket };
	__s64 delta[] = { 1, ns, 1 };

	if (variables.id <= 0)
		variables.id = bpf_wf_find(HISTOGRAM_NAME, sizeof(HISTOGRAM_NAME));
	if (bpf_wf_percpu_snapshot_add(variables.id, index, sizeof(index), delta, sizeof(delta)))
		__sync_fetch_and_add(&variables.failures, 1);
}

/* The adds are atomic, so none is lost to an NMI.  But a reader can come between them. */
static void record_in_array(__u32 ns, __u32 bucket)
{
	struct histogram *histogram = bpf_map_lookup_elem(&array, &(__u32){ 0 });

	if (!histogram)
		return;
	__sync_fetch_and_add(&histogram->word[COUNT], 1);
	__sync_fetch_and_add(&histogram->word[SUM_NS], ns);
	__sync_fetch_and_add(&histogram->word[FIRST_BUCKET + bucket], 1);
}

static struct call *this_cpus_call(void)
{
	return bpf_map_lookup_elem(&calls, &(__u32){ 0 });
}

/* A call is missed if it moves to another CPU, or another begins on its own. */
static int record(const struct call *call)
{
	__u64 began = call->began, ns = bpf_ktime_get_ns() - began;

	if (!began || call->task != bpf_get_current_pid_tgid())
		return 0;
	ns = ns > ~0U ? ~0U : ns ?: 1;
	record_in_snapshot(ns, bucket_of(ns));
	record_in_array(ns, bucket_of(ns));
	return 1;
}

SEC("tp_btf/sys_enter")
int on_entry(void *context)
{
	struct call *call = this_cpus_call();

	if (call)
		*call = (struct call){ bpf_get_current_pid_tgid(), bpf_ktime_get_ns() };
	return 0;
}

SEC("tp_btf/sys_exit")
int on_return(void *context)
{
	struct call *call = this_cpus_call();

	if (call && record(call))
		call->began = 0;
	return 0;
}

SEC("perf_event")
int on_sample(void *context)
{
	struct call *call = this_cpus_call();

	if (call && record(call))
		__sync_fetch_and_add(&variables.samples, 1);
	return 0;
}

char LICENSE[] SEC("license") = "GPL";
