// SPDX-License-Identifier: GPL-2.0
/* Memory and time to create each object: at its usual size, at ten times that, and in crowds. */
#include <malloc.h>

#include "../../src/core/depot.h"
#include "../../src/device/types.h"
#include "bench.h"

#define LOCK(kind)	{ WF_TYPE_SPINLOCK, WF_KIND_##kind }

#define CROWD		100000
#define CROWD_KIB_MAX	16

static const struct {
	const char *name;
	struct wf_ioc_create create;
} objects[] = {
	{ "llsc", { WF_TYPE_LLSC } },
	{ "llsc_wide", { WF_TYPE_LLSC_WIDE, .size = 8 } },
	{ "percpu_counter", { WF_TYPE_PERCPU_COUNTER } },
	{ "percpu_snapshot", { WF_TYPE_PERCPU_SNAPSHOT, .size = 4 } },
	{ "counter", { WF_TYPE_COUNTER } },
	{ "farray_sum", { WF_TYPE_FARRAY, WF_AGGREGATE_SUM, 512 } },
	{ "farray_flat", { WF_TYPE_FARRAY, WF_AGGREGATE_SPREAD, 64 } },
	{ "snapshot", { WF_TYPE_SNAPSHOT, .size = 8 } },
	{ "pq", { WF_TYPE_PQ, .size = 512 } },
	{ "renaming", { WF_TYPE_RENAMING, .size = 512 } },
	{ "heap_array", { WF_TYPE_HEAP, WF_KIND_ARRAY, 1 } },
	{ "heap_wait_free", { WF_TYPE_HEAP, WF_KIND_ARRAY_WAIT_FREE, 1 } },
	{ "heap_skew", { WF_TYPE_HEAP, WF_KIND_SKEW, 512 } },
	{ "multi", { WF_TYPE_MULTI, .size = 512 } },
	{ "lock", LOCK(DEFAULT) },
	{ "lock_queue_cc", LOCK(QUEUE_CC) },
	{ "lock_queue_dsm", LOCK(QUEUE_DSM) },
	{ "lock_tree", LOCK(TREE) },
	{ "lock_t0", LOCK(T0) },
	{ "lock_t", LOCK(T) },
	{ "lock_anderson", LOCK(ANDERSON) },
	{ "lock_graunke_thakkar", LOCK(GRAUNKE_THAKKAR) },
	{ "lock_priority", LOCK(PRIORITY) },
	{ "lock_adaptive", LOCK(ADAPTIVE) },
	{ "splitter", { WF_TYPE_SPLITTER, .size = 6 } },
	{ "rename_linear", { WF_TYPE_RENAME, WF_KIND_LINEAR, 6 } },
	{ "rename_grid", { WF_TYPE_RENAME, WF_KIND_GRID, 6 } },
	{ "rename_sieve", { WF_TYPE_RENAME, WF_KIND_SIEVE, 6 } },
	{ "gather", { WF_TYPE_GATHER, .size = 6 } },
	{ "active_set", { WF_TYPE_ACTIVE_SET, .size = 6 } },
	{ "collect", { WF_TYPE_COLLECT, .size = 6 } },
	{ "snapshot_content", { WF_TYPE_CONTENT_SNAPSHOT, .size = 6 } },
	{ "snapshot_adaptive", { WF_TYPE_ADAPTIVE_SNAPSHOT, .size = 6 } },
	{ "snapshot_immediate", { WF_TYPE_IMMEDIATE, .size = 6, .capacity = 8 } },
};

/* The buffers that objects share are made for the machine. */
static void set_cpus(unsigned int cpus)
{
	if (cpus == nr_cpu_ids)
		return;
	wf_depots_stop();
	nr_cpu_ids = cpus;
	if (wf_depots_start())
		errx(1, "out of memory");
}

/* The mean time to create one of so many, which all exist at once. */
static double create_ns(const char *name, const struct wf_spec *spec, unsigned int count)
{
	const struct wf_type *type = wf_type_of(&spec->args);
	static void *object[CROWD];
	u64 start = ktime_get_ns(), ns;
	unsigned int i;

	for (i = 0; i < count; i++) {
		object[i] = type->create(spec);
		if (IS_ERR(object[i]))
			errx(1, "cannot create %s: %s", name, strerror(-PTR_ERR(object[i])));
	}
	ns = ktime_get_ns() - start;
	for (i = 0; i < count; i++)
		type->destroy(object[i]);
	/* No worker runs here, and the next round would be timed doing this. */
	wf_depots_free_surplus();
	return (double)ns / count;
}

static void measure(const char *name, struct wf_spec spec, unsigned int cpus, unsigned int count,
		    FILE *table)
{
	const struct wf_type *type = wf_type_of(&spec.args);
	double ns[ROUNDS], median, kib;
	unsigned int i;

	set_cpus(cpus);
	kib = type->plan(&(struct wf_object){ type }, &spec) / 1024.0;
	if (kib < 0 || (count > 1 && kib > CROWD_KIB_MAX)) {
		printf("  %9s %7s", "too large", "");
		return;
	}
	for (i = 0; i < ROUNDS; i++)
		ns[i] = create_ns(name, &spec, count);
	median = quantile(ns, ROUNDS, 0.5);
	printf("  %9.1f %7.0f", kib, median / kib);
	fprintf(table, "%s\t%u\t%u\t%.1f\t%.0f\t%u\n", name, cpus, spec.args.size, kib, median,
		count);
}

void report_creation(void)
{
	FILE *table = open_table(directory, "bench-creation.tsv",
				 "object\tcpus\tsize\tkib\tns\tcount\n");
	unsigned int i;

	/* Keep freed memory, or the time would be that of page faults. */
	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, -1);
	printf("\n%-21s  %17s  %17s  %17s  %17s\n%-21s", "Creation", "usual", "100,000 of them",
	       "10 x the CPUs", "10 x the size", "");
	for (i = 0; i < 4; i++)
		printf("  %9s %7s", "KiB", "ns/KiB");
	for (i = 0; i < ARRAY_SIZE(objects); i++) {
		struct wf_spec spec = { objects[i].create };

		printf("\n%-21s", objects[i].name);
		measure(objects[i].name, spec, BENCH_CPUS, 1, table);
		measure(objects[i].name, spec, BENCH_CPUS, CROWD, table);
		measure(objects[i].name, spec, 10 * BENCH_CPUS, 1, table);
		spec.args.size *= 10;
		if (spec.args.size)
			measure(objects[i].name, spec, BENCH_CPUS, 1, table);
	}
	putchar('\n');
	set_cpus(BENCH_CPUS);
	close_table(table);
}
