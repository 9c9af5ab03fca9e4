// SPDX-License-Identifier: GPL-2.0
/*
 * scale DIRECTORY CPUS: count steps and remote references for up to CPUS CPUs,
 * write them to DIRECTORY, and print "ok" or "not ok" for each claim.
 */
#include <waitfree/counter.h>
#include <waitfree/heap.h>
#include <waitfree/snapshot.h>
#include <waitfree/universal.h>

#include "../../tools/model/adaptive_bounds.h"
#include "../../tools/model/counter_bounds.h"
#include "../../tools/model/peak_bounds.h"
#include "scale.h"

#define COUNTER		{ WF_TYPE_COUNTER }
#define PERCPU		{ WF_TYPE_PERCPU_COUNTER }
#define TOTALS		{ WF_TYPE_PERCPU_SNAPSHOT, .size = 4 }
#define FARRAY		{ WF_TYPE_FARRAY, WF_AGGREGATE_SUM, 512 }
#define SNAPSHOT	{ WF_TYPE_SNAPSHOT, .size = 8 }
#define PQ		{ WF_TYPE_PQ }

#define NAMING		{ WF_OP_ACQUIRE, WF_OP_RELEASE }
#define VIEWING		{ WF_OP_WRITE, WF_OP_READ, WF_OP_DELETE }
#define PAIRED		.wide_swap = true
#define FEW		.most_cpus = SCALE_IDS_MAX

static unsigned int write_among(unsigned int callers, unsigned int cpus)
{
	return snapshot_change_bound(8, callers - 1, cpus);
}

static unsigned int store_among(unsigned int callers, unsigned int cpus)
{
	return snapshot_stored_bound(8, callers - 1, cpus);
}

static unsigned int typed_among(unsigned int callers, unsigned int cpus)
{
	return snapshot_typed_bound(8, callers - 1, cpus);
}

static unsigned int totals_among(unsigned int callers, unsigned int cpus)
{
	return totals_scan_bound(4, callers, callers - 1, cpus);
}

static unsigned int fetch_max_among(unsigned int callers, unsigned int cpus)
{
	return FARRAY_PAIR_CHANGE_BOUND(1) + fetch_bound(callers, cpus);
}

static unsigned int helping_among(unsigned int callers, unsigned int cpus)
{
	return FARRAY_PAIR_CHANGE_BOUND(1) + fetch_help_bound(callers, cpus);
}

/* A push and a pop, on a heap of 16. */
static unsigned int heap_among(unsigned int callers, unsigned int cpus)
{
	return 2 * announcing_bound(33, 3, 16, BATCH_BOUND, callers, cpus, PASSING_BOUND(cpus, 0));
}

/* The limits are the manual's bounds at these sizes. */
static const struct scale_case cases[] = {
	{ "llsc_add", { WF_TYPE_LLSC }, { WF_OP_LL, WF_OP_SC }, CONSTANT,
	  PAIR_LOAD_BOUND + PAIR_STORE_BOUND, PAIRED },
	{ "llsc_add_tagged", { WF_TYPE_LLSC }, { WF_OP_LL, WF_OP_SC }, CONSTANT,
	  WORD_READ_BOUND + WORD_STORE_BOUND },
	{ "llsc_wide_add", { WF_TYPE_LLSC_WIDE, .size = 8 }, { WF_OP_LL, WF_OP_SC },
	  CONSTANT, WIDE_READ_BOUND(8) + WIDE_STORE_BOUND(8) },
	{ "percpu_counter_add", PERCPU, { WF_OP_ADD }, UNSHARED, PERCPU_ADD_BOUND,
	  .type = &busy_counter },
	{ "percpu_counter_add_summed", PERCPU, { WF_OP_ADD }, CONSTANT, PERCPU_ADD_BOUND,
	  .rival = WF_OP_READ, .most_callers = 256, .type = &busy_counter },
	{ "percpu_counter_cold", PERCPU, { WF_OP_ADD }, CONSTANT, PERCPU_ADD_BOUND },
	{ "percpu_counter_limit", PERCPU, { WF_OP_LIMITED_ADD }, UNSHARED, PERCPU_FAR_LIMITED_BOUND,
	  .setup = WF_OP_ADD, .type = &busy_counter },
	{ "percpu_counter_read", PERCPU, { WF_OP_ESTIMATE }, CONSTANT, PERCPU_READ_BOUND,
	  .rival = WF_OP_ADD, .type = &busy_counter },
	{ "percpu_counter_sum", PERCPU, { WF_OP_READ }, COMBINING, PERCPU_SUM_BOUND(0),
	  PERCPU_SUM_BOUND(1) - PERCPU_SUM_BOUND(0), .rival = WF_OP_ADD, .setup = WF_OP_ADD,
	  .most_callers = 256, .type = &busy_counter },
	{ "percpu_snapshot_add", TOTALS, { WF_OP_ADD }, UNSHARED, TOTALS_ADD_BOUND(4, 2) },
	{ "percpu_snapshot_add_scanned", TOTALS, { WF_OP_ADD }, CONSTANT, TOTALS_ADD_BOUND(4, 2),
	  .rival = WF_OP_READ, .most_callers = 256 },
	{ "percpu_snapshot_scan", TOTALS, { WF_OP_READ }, COMBINING, .among = totals_among,
	  .rival = WF_OP_ADD, .setup = WF_OP_ADD, .most_callers = 256 },
	{ "peak_raise", { WF_TYPE_PEAK }, { WF_OP_RAISE }, COMBINING, .among = peak_bound,
	  .most_callers = 256 },
	{ "counter_add", COUNTER, { WF_OP_ADD }, CONSTANT, COUNTER_PAIR_ADD_BOUND, PAIRED },
	{ "counter_read", COUNTER, { WF_OP_READ }, CONSTANT, COUNTER_PAIR_READ_BOUND,
	  .rival = WF_OP_ADD, PAIRED },
	{ "counter_add_tagged", COUNTER, { WF_OP_ADD }, ADAPTIVE, .bound = counter_add_bound },
	{ "counter_read_tagged", COUNTER, { WF_OP_READ }, CONSTANT, WORD_READ_BOUND,
	  .rival = WF_OP_ADD },
	{ "farray_write", FARRAY, { WF_OP_WRITE }, CONSTANT, FARRAY_PAIR_CHANGE_BOUND(3), PAIRED },
	{ "farray_fetch_max", { WF_TYPE_FARRAY, WF_AGGREGATE_SUM, 1 }, { WF_OP_FETCH_MAX },
	  COMBINING, .among = fetch_max_among, .most_callers = 64, PAIRED },
	{ "farray_write_helping", { WF_TYPE_FARRAY, WF_AGGREGATE_SUM, 1 }, { WF_OP_WRITE },
	  COMBINING, .among = helping_among, .rival = WF_OP_FETCH_MAX, .most_callers = 64, PAIRED },
	{ "farray_read", FARRAY, { WF_OP_READ }, CONSTANT, 1, .rival = WF_OP_WRITE, PAIRED },
	{ "pq_insert_delete", PQ, { WF_OP_INSERT, WF_OP_DELETE }, ADAPTIVE,
	  .bound = pq_pair_change_bound, PAIRED },
	{ "pq_update", PQ, { WF_OP_UPDATE }, ADAPTIVE, .bound = pq_pair_change_bound,
	  .setup = WF_OP_INSERT, PAIRED },
	{ "pq_findmin", PQ, { WF_OP_FINDMIN }, CONSTANT, PQ_PAIR_FINDMIN_BOUND,
	  .rival = WF_OP_UPDATE, .setup = WF_OP_INSERT, PAIRED },
	{ "farray_write_tagged", FARRAY, { WF_OP_WRITE }, CONSTANT,
	  FARRAY_CHANGE_BOUND(WIDE_READ_BOUND(1), WIDE_STORE_BOUND(1), TREE_ARITY, 3) },
	{ "farray_read_tagged", FARRAY, { WF_OP_READ }, CONSTANT, WIDE_READ_BOUND(1),
	  .rival = WF_OP_WRITE },
	{ "pq_insert_delete_tagged", PQ, { WF_OP_INSERT, WF_OP_DELETE }, ADAPTIVE,
	  .bound = pq_change_bound },
	{ "pq_update_tagged", PQ, { WF_OP_UPDATE }, ADAPTIVE, .bound = pq_change_bound,
	  .setup = WF_OP_INSERT },
	{ "pq_findmin_tagged", PQ, { WF_OP_FINDMIN }, CONSTANT, PQ_FINDMIN_BOUND,
	  .rival = WF_OP_UPDATE, .setup = WF_OP_INSERT },
	{ "snapshot_write", SNAPSHOT, { WF_OP_WRITE }, CONSTANT, SNAPSHOT_UNSCANNED_BOUND(8) },
	{ "snapshot_write_scanned", SNAPSHOT, { WF_OP_WRITE }, COMBINING, .among = write_among,
	  .rival = WF_OP_READ, .most_callers = 256 },
	{ "snapshot_store", SNAPSHOT, { WF_OP_STORE }, COMBINING, .among = store_among,
	  .rival = WF_OP_FETCH_ADD, .most_callers = 64 },
	{ "snapshot_update", SNAPSHOT, { WF_OP_FETCH_ADD }, COMBINING, .among = typed_among,
	  .rival = WF_OP_CAS, .most_callers = 64, .type = &typed_tickets },
	{ "snapshot_get", SNAPSHOT, { WF_OP_READ }, CONSTANT, SNAPSHOT_GET_BOUND(8),
	  .rival = WF_OP_FETCH_ADD, .most_callers = 64, .type = &typed_tickets },
	{ "snapshot_scan", SNAPSHOT, { WF_OP_READ }, CONSTANT, SNAPSHOT_SCAN_BOUND(8),
	  .rival = WF_OP_WRITE, .most_callers = 256 },
	{ "renaming", { WF_TYPE_RENAMING, .size = 8 }, { WF_OP_ACQUIRE, WF_OP_RELEASE },
	  CONSTANT, NAME_BOUND(8) + 1 },
	{ "universal_lock_free", { WF_TYPE_HEAP, WF_KIND_ARRAY, 16 }, { WF_OP_PUSH, WF_OP_POP },
	  MORE_STEPS, .most_callers = 256 },
	{ "universal_wait_free", { WF_TYPE_HEAP, WF_KIND_ARRAY_WAIT_FREE, 16 },
	  { WF_OP_PUSH, WF_OP_POP }, COMBINING, .among = heap_among, .most_callers = 256 },
	{ "lock_adaptive", { WF_TYPE_SPINLOCK, WF_KIND_ADAPTIVE }, { WF_OP_LOCK },
	  BY_CONTENTION, .most_cpus = 256 },
	{ "splitter", { WF_TYPE_SPLITTER }, NAMING, BY_CONTENTION },
	{ "rename_linear", { WF_TYPE_RENAME, WF_KIND_LINEAR }, NAMING, BY_CONTENTION, FEW },
	{ "rename_grid", { WF_TYPE_RENAME, WF_KIND_GRID }, NAMING, BY_CONTENTION, FEW },
	{ "rename_sieve", { WF_TYPE_RENAME, WF_KIND_SIEVE }, NAMING, BY_CONTENTION, FEW },
	{ "gather", { WF_TYPE_GATHER }, VIEWING, BY_CONTENTION, FEW },
	{ "active_set", { WF_TYPE_ACTIVE_SET }, VIEWING, BY_CONTENTION, FEW },
	{ "collect", { WF_TYPE_COLLECT }, VIEWING, BY_CONTENTION, FEW },
	{ "snapshot_content", { WF_TYPE_CONTENT_SNAPSHOT }, VIEWING, BY_CONTENTION, FEW },
	{ "snapshot_adaptive", { WF_TYPE_ADAPTIVE_SNAPSHOT }, { WF_OP_WRITE, WF_OP_READ },
	  BY_CONTENTION, FEW },
	{ "snapshot_immediate", { WF_TYPE_IMMEDIATE, .capacity = 8 }, { WF_OP_UPSCAN },
	  BY_CONTENTION, FEW },
	{ "control_cas_loop", COUNTER, { WF_OP_ADD }, MORE_STEPS, .type = &control_cas_loop },
	{ "control_seqlock", COUNTER, { WF_OP_READ }, MORE_STEPS, .rival = WF_OP_ADD,
	  .type = &control_seqlock },
};

/* A caller that loses the last name is as slow from then on as one that has none. */
static const struct scale_case last_name = {
	"pq", PQ, { WF_OP_INSERT, WF_OP_DELETE }, .residents = TREE_NAMES - 1
}, all_names = {
	"pq", PQ, { WF_OP_INSERT, WF_OP_DELETE }, .residents = TREE_NAMES
};

static const struct scale_case limited = {
	"universal_wait_free", { WF_TYPE_HEAP, WF_KIND_ARRAY_WAIT_FREE, 16, .callers = 64 },
	{ WF_OP_PUSH, WF_OP_POP }
};

static const struct scale_case few_adders = { "counter_add_tagged", COUNTER, { WF_OP_ADD } };

static const char *const claims[] = {
	[CONSTANT] = "takes a bounded number of steps",
	[UNSHARED] = "takes a bounded number of steps, and shares no line with other adders",
	[ADAPTIVE] = "takes O(min(k, log n)) steps",
	[BY_CONTENTION] = "keeps to the manual's bound for k callers",
	[COMBINING] = "takes steps that are bounded by the number of callers",
	[MORE_STEPS] = "takes more steps with more callers",
};

static u64 by_contention(const struct scale_case *c, unsigned int cpus, unsigned int callers)
{
	struct crowd crowd = { callers, cpus };
	unsigned int i;
	u64 limit = 0;

	for (i = 0; i < ARRAY_SIZE(c->codes) && c->codes[i]; i++)
		if (c->codes[i] != WF_OP_RELEASE)
			limit += adaptive_bound(&c->create, c->codes[i], &crowd);
	return limit;
}

static bool meets_claim(const struct scale_case *c, unsigned int cpus, unsigned int callers,
			struct cost cost)
{
	unsigned int limit = c->limit;

	switch (c->growth) {
	case BY_CONTENTION:
		return cost.steps <= by_contention(c, cpus, callers);
	case ADAPTIVE:
		limit = c->bound(callers > TREE_NAMES ? tree_levels(cpus) : 0);
		return cost.steps <= (c->codes[1] ? 2 * limit : limit);
	case UNSHARED:
		return cost.steps <= c->limit && !cost.warm;
	case COMBINING:
		limit = c->among ? c->among(callers, cpus) : limit + c->per_level * callers;
		return cost.steps <= limit;
	case MORE_STEPS:
		return cost.steps >= callers / 2;
	default:
		return cost.steps <= limit;
	}
}

static const char *claim_of(const struct scale_case *c)
{
	if (c->create.type == WF_TYPE_RENAME && c->create.variant == WF_KIND_LINEAR)
		return "keeps to its bound when alone, and ends among k callers";
	return claims[c->growth];
}

static void run_case(const struct scale_case *c, unsigned int most_cpus)
{
	struct cost alone = simulate(c, 4, 1), worst = {};
	bool same_alone = true, met = true, served = true;
	unsigned int cpus, callers;

	/* The largest of those objects take a while to clear, so a short run leaves them out. */
	if (c->most_cpus)
		most_cpus = min(c->most_cpus, max(most_cpus / 16, 16U));
	for (cpus = 4; cpus <= most_cpus; cpus *= 4) {
		for (callers = 1; callers <= min(cpus, c->most_callers ?: cpus); callers *= 2) {
			struct cost cost = measure(c, cpus, callers);

			cost_raise(&worst, &cost);
			served &= !cost.refused;
			met &= meets_claim(c, cpus, callers, cost);
			same_alone &= callers > 1 || cost.steps == alone.steps;
		}
	}
	if (!c->type || c->type == &busy_counter || c->type == &typed_tickets)
		result(same_alone, c->name, "alone takes the same steps on any machine",
		       alone.steps);
	if (c->growth == BY_CONTENTION)
		result(worst.after == alone.steps, c->name, "takes those again after a burst",
		       worst.after);
	result(met, c->name, claim_of(c), worst.steps);
	result(served, c->name, "refuses nobody on so many CPUs", most_cpus);
}

/* The pages' bytes for each CPU, on its own node and in the shared block, as allocated. */
static void check_counter(const char *name, long (*footprint)(void), unsigned int own,
			  unsigned int per_level, unsigned int shared)
{
	bool met = true;

	for (nr_cpu_ids = 1; nr_cpu_ids <= WF_CPUS_MAX; nr_cpu_ids++)
		met &= footprint() <= memory_bound(own + per_level * tree_levels(nr_cpu_ids),
						   shared, nr_cpu_ids);
	nr_cpu_ids = 256;
	result(met, name, "takes no more memory than its page says, in KiB on 256 CPUs",
	       footprint() / 1024);
}

static int unused_function(void *state, const void *arg, void *result)
{
	return 0;
}

/* universal.rst's bytes for each CPU, which the allocator can double, and its two examples. */
static void check_universal(void)
{
	static const struct wf_sequential pair = { .apply = unused_function, .state_size = 16 };
	const char *name = "universal_wait_free";
	bool met = true;
	long bytes;

	for (nr_cpu_ids = 1; nr_cpu_ids <= WF_CPUS_MAX; nr_cpu_ids++) {
		bytes = wf_universal_footprint_wait_free(&pair, 0);
		met &= bytes > 0 && bytes <= 2 * (864L * nr_cpu_ids + 1024);
	}
	nr_cpu_ids = 255;
	bytes = wf_universal_footprint_wait_free(&pair, 0);
	result(met && bytes <= 256 << 10, name, "takes linear memory, in KiB on 255 CPUs",
	       bytes >> 10);
	bytes = wf_heap_footprint(WF_HEAP_ARRAY_WAIT_FREE, WF_ARRAY_HEAP_MAX, 0);
	result(bytes > 0 && bytes <= 32 << 20, name, "and as the largest heap", bytes >> 10);
}

/* The buffers that it shares are past WF_BYTES_MAX there, and must not count. */
static void check_largest_snapshot(void)
{
	long bytes;

	nr_cpu_ids = WF_CPUS_MAX;
	bytes = wf_snapshot_footprint(WF_SNAPSHOT_MAX);
	result(bytes > 0, "snapshot", "may have all its words on 8,192 CPUs, in MiB", bytes >> 20);
}

/* A walk through the CPUs that have added takes a second word of groups past 4,096. */
static void check_largest_machine(void)
{
	static const unsigned int adders[] = { 0, 63, 64, 4095, 4096, WF_CPUS_MAX - 1 };
	struct wf_ioc_op op = { .code = WF_OP_ADD };
	struct wf_object *object;
	unsigned int i;

	host_hooks = NULL;
	object = object_create(&(struct wf_ioc_create)PERCPU, NULL, &busy_counter, WF_CPUS_MAX);
	for (i = 0; i < ARRAY_SIZE(adders); i++) {
		host_cpu = adders[i];
		object_call(object, &op, NULL);
	}
	op.code = WF_OP_READ;
	object_call(object, &op, NULL);
	result(op.result == i, "percpu_counter_sum", "has the adds of CPUs up to 8,191", op.result);

	/* A scan takes a word of members that is full in another way. */
	for (host_cpu = 128; host_cpu < 192; host_cpu++) {
		op = (struct wf_ioc_op){ .code = WF_OP_ADD };
		object_call(object, &op, NULL);
	}
	op.code = WF_OP_READ;
	object_call(object, &op, NULL);
	result(op.result == i + 64, "percpu_counter_sum", "has those of 64 in a row", op.result);
}

/* Whether a sum on a machine of @cpus has an add by CPU 0, and one by CPU @other. */
static bool sums_both(unsigned int cpus, unsigned int other)
{
	struct wf_ioc_op op = { .code = WF_OP_ADD };
	struct wf_object *object;

	host_hooks = NULL;
	host_cpu = 0;
	object = object_create(&(struct wf_ioc_create)PERCPU, NULL, &busy_counter, cpus);
	object_call(object, &op, NULL);
	host_cpu = other;
	object_call(object, &op, NULL);
	op.code = WF_OP_READ;
	object_call(object, &op, NULL);
	return op.result == 2;
}

/* A scan has a short way for members that are all below 64. */
static void check_first_word(void)
{
	result(sums_both(128, 64), "percpu_counter_sum", "looks past the first word", 64);
	result(sums_both(4097, 4096), "percpu_counter_sum", "and past the first groups", 4096);
}

int main(int argc, char **argv)
{
	unsigned int i, cpus = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
	unsigned long steps;
	FILE *chains;

	if (cpus < 16 || cpus > WF_CPUS_MAX)
		errx(2, "usage: scale DIRECTORY CPUS, from 16 to %d", WF_CPUS_MAX);
	setlinebuf(stdout);
	report_open(argv[1]);
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		run_case(&cases[i], cpus);
	run_hounded();
	run_many_ids(cpus);
	run_locks(argv[1], cpus);
	chains = open_table(argv[1], "scale-chain.tsv", "case\tlength\tworst_steps\treach\n");
	run_chains(chains, max(cpus / 4, 256U));
	if (fclose(chains))
		err(2, "%s", argv[1]);

	steps = simulate(&last_name, 64, 1).steps;
	result(steps <= simulate(&all_names, 64, 1).steps / 2, "pq_insert_delete",
	       "gives back even the last name", steps);
	steps = simulate(&few_adders, cpus, 4).steps;
	result(steps == simulate(&few_adders, 4, 4).steps, few_adders.name,
	       "among four callers takes the same steps on any machine", steps);
	steps = simulate(&limited, 128, 128).refused;
	result(!steps, limited.name, "refuses nobody when it is made for 64 callers", steps);
	check_universal();
	check_largest_machine();
	check_first_word();
	check_largest_snapshot();
	host_has_cmpxchg128 = true;
	check_counter("counter", wf_counter_footprint, 64, 0, 0);
	host_has_cmpxchg128 = false;
	check_counter("counter_tagged", wf_counter_footprint, 256, 64, 10);
	return !report_close(argv[1]);
}
