// SPDX-License-Identifier: GPL-2.0
/* F-arrays, and the snapshot, whose function is the identity.  The state is the components. */
#include <string.h>

#include "type.h"

/* The first value of a minimum's components. */
#define FAR	1000

/* The most other calls that one can meet in the checker. */
#define RIVALS	7

static void pick(const struct subject *subject, struct picker *picker, struct call *call)
{
	static const __u32 codes[] = {
		WF_OP_READ, WF_OP_READ, WF_OP_READ, WF_OP_WRITE, WF_OP_WRITE, WF_OP_FETCH_ADD,
		WF_OP_XCHG, WF_OP_CAS,
	};
	/* Siblings, cousins and strangers, and few enough that they are fought over. */
	unsigned int m = subject_words(subject), places[] = { 0, 1 % m, 8 % m, m - 1 };
	struct wf_ioc_op *op = &call->op;

	op->code = codes[random_below(&picker->random, ARRAY_SIZE(codes))];
	if (op->code == WF_OP_READ)
		return;
	op->index = places[random_below(&picker->random, ARRAY_SIZE(places))];
	op->value = random_below(&picker->random, 4) ? picker_unique(picker) :
						       subject->create.initial;
	if (subject->create.type != WF_TYPE_SNAPSHOT && !random_below(&picker->random, 3))
		op->value = -op->value;
	if (op->code == WF_OP_CAS)
		op->expected = subject->create.initial;
}

/* Half of the changes are a fetch_max or a fetch_min, and most are to one component. */
static void pick_with_extremes(const struct subject *subject, struct picker *picker,
			       struct call *call)
{
	unsigned int lot = random_below(&picker->random, 4);

	pick(subject, picker, call);
	if (call->op.code == WF_OP_READ)
		return;
	if (random_below(&picker->random, 4))
		call->op.index = 0;
	if (lot < 2) {
		call->op.code = lot ? WF_OP_FETCH_MAX : WF_OP_FETCH_MIN;
		call->op.expected = 0;
	}
}

/*
 * In a maximum, one thread raises the root, and one makes writes that stop short of it.  A third
 * looks at those with a fetch_min that changes nothing.  The last two read between their calls.
 */
static void pick_below_root(const struct subject *subject, struct picker *picker, struct call *call)
{
	unsigned int role = picker->thread % 3;
	struct wf_ioc_op *op = &call->op;

	if (role && picker->memo++ % 2) {
		op->code = WF_OP_READ;
	} else if (role == 1) {
		op->code = WF_OP_WRITE;
		op->value = subject->create.initial - picker_unique(picker);
	} else {
		op->code = role ? WF_OP_FETCH_MIN : WF_OP_FETCH_MAX;
		op->index = role ? 0 : subject->create.size - 1;
		op->value = picker_unique(picker);
	}
}

static void pick_with_stores(const struct subject *subject, struct picker *picker,
			     struct call *call)
{
	unsigned int i;

	if (random_below(&picker->random, 5)) {
		pick(subject, picker, call);
		return;
	}
	call->op.code = WF_OP_STORE;
	for (i = 0; i < subject->create.size; i++)
		if (random_below(&picker->random, 4))
			call->data[i] = picker_unique(picker) + 50 * i;
}

/* Jayanti's figure 3. */
static const struct wf_ioc_term formula[] = {
	{}, {}, {}, { WF_FUNCTION_ADD, 2 }, { WF_FUNCTION_MULTIPLY, 2 },
	{}, {}, { WF_FUNCTION_DIVIDE, 2 }, { WF_FUNCTION_SUBTRACT, 2 },
};

static void aggregate(enum wf_ioc_aggregate f, const __s64 *x, unsigned int m, __u64 *out)
{
	__u64 sum = 0, squares = 0, product = 1, negatives = 0, sorted = 1;
	__s64 least = x[0], greatest = x[0];
	unsigned int i;

	for (i = 0; i < m; i++) {
		sum += x[i];
		squares += (__u64)x[i] * x[i];
		product *= x[i];
		negatives += x[i] < 0;
		sorted &= !i || x[i - 1] <= x[i];
		least = x[i] < least ? x[i] : least;
		greatest = x[i] > greatest ? x[i] : greatest;
	}

	const __u64 results[][MODEL_WORDS] = {
		[WF_AGGREGATE_SUM]	 = { sum },
		[WF_AGGREGATE_MIN]	 = { least },
		[WF_AGGREGATE_MAX]	 = { greatest },
		[WF_AGGREGATE_PRODUCT]	 = { product },
		[WF_AGGREGATE_STATS]	 = { m, sum, squares },
		[WF_AGGREGATE_SORTED]	 = { sorted, x[0], x[m - 1] },
		[WF_AGGREGATE_NEGATIVES] = { negatives },
		[WF_AGGREGATE_SPREAD]	 = { (__u64)greatest - least },
	};

	memcpy(out, results[f], sizeof(results[f]));
}

static bool read_agrees(const struct subject *subject, const __u64 *state, const __u64 *data)
{
	const __s64 *x = (const __s64 *)state;
	__u64 value[MODEL_WORDS];

	if (subject->create.type == WF_TYPE_FORMULA)
		return (__s64)*data == x[0] * (x[1] + x[2]) - (x[4] ? x[3] / x[4] : 0);
	if (subject->create.type == WF_TYPE_FARRAY) {
		aggregate(subject->create.variant, x, subject_words(subject), value);
		state = value;
	}
	return !memcmp(state, data, subject->create.words * sizeof(*data));
}

static bool step(const struct subject *subject, __u64 *state, const struct call *call,
		 unsigned int threads)
{
	const struct wf_ioc_op *op = &call->op;
	__u64 old = state[op->index];

	if (op->code == WF_OP_READ)
		return !op->status && read_agrees(subject, state, call->data);
	if (op->code == WF_OP_STORE) {
		memcpy(state, call->data, subject->create.size * sizeof(*state));
		return !op->status;
	}
	if (op->code == WF_OP_CAS && old != op->expected)
		return op->status == -EAGAIN && op->result == old;
	if (is_fetch_extreme(op->code) && !op_changes(op))
		return !op->status && op->result == old;
	state[op->index] = op->value + (op->code == WF_OP_FETCH_ADD ? old : 0);
	return !op->status && (op->code == WF_OP_WRITE || op->result == old);
}

static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	unsigned int words = subject->create.words, m = subject->create.size;
	unsigned int levels = tree_levels(m), arity = TREE_ARITY;

	if (subject->create.type == WF_TYPE_SNAPSHOT && code == WF_OP_READ)
		return SNAPSHOT_SCAN_BOUND(m);
	if (subject->create.type == WF_TYPE_SNAPSHOT)
		return snapshot_change_bound(m, RIVALS, cpus);
	if (code == WF_OP_READ)
		return WIDE_READ_BOUND(words);
	if (subject->create.type == WF_TYPE_FORMULA) {
		levels = 3;
		arity = 2;
	} else if (subject->create.variant == WF_AGGREGATE_SPREAD) {
		levels = 1;
		arity = m;
	}
	return FARRAY_CHANGE_BOUND(WIDE_READ_BOUND(words), WIDE_STORE_BOUND(words), arity, levels);
}

static unsigned int stored_bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	if (code == WF_OP_READ)
		return bound(subject, code, cpus);
	return snapshot_stored_bound(subject->create.size, RIVALS, cpus);
}

static unsigned int pair_bound(const struct subject *subject, __u32 code)
{
	unsigned int levels = tree_levels(subject->create.size), f = subject->create.variant;

	if (code == WF_OP_READ)
		return 1;
	if (f == WF_AGGREGATE_MIN || f == WF_AGGREGATE_MAX)
		return FARRAY_EXTREME_CHANGE_BOUND(levels);
	return FARRAY_PAIR_CHANGE_BOUND(levels);
}

static unsigned int help_bound(__u32 code, unsigned int cpus)
{
	if (code == WF_OP_READ)
		return 0;
	return is_fetch_extreme(code) ? fetch_bound(RIVALS + 1, cpus) :
					fetch_help_bound(RIVALS + 1, cpus);
}

/* A change that does not alter a minimum or a maximum need never reach the root. */
static bool shows(const struct wf_ioc_op *read, const struct wf_ioc_op *change)
{
	const struct call *call = (const struct call *)read;

	return read->code != WF_OP_READ ||
	       (change->code != WF_OP_FETCH_ADD && *call->data == change->value &&
		llabs((__s64)change->value) != FAR);
}

#define FARRAY(name, f, m, first, width, ...) {						\
	name, { WF_TYPE_FARRAY, WF_AGGREGATE_##f, m, .initial = first, .words = width },	\
	.pick = pick, .step = step, .bound = bound, __VA_ARGS__				\
}

#define PAIRS	.pair_bound = pair_bound

#define FETCHING(name, f, m, first, width, ...) {					\
	name, { WF_TYPE_FARRAY, WF_AGGREGATE_##f, m, .initial = first, .words = width },	\
	.pick = pick_with_extremes, .step = step, .bound = bound,			\
	.help_bound = help_bound, __VA_ARGS__						\
}

static const struct subject subjects[] = {
	FARRAY("farray_sum", SUM, 10, 0, 1, PAIRS),
	FARRAY("farray_deep", SUM, 65, 0, 1, PAIRS),
	FARRAY("farray_min", MIN, 9, FAR, 1, PAIRS, .shows = shows),
	FARRAY("farray_max", MAX, 65, -FAR, 1, PAIRS, .shows = shows),
	FARRAY("farray_product", PRODUCT, 9, 1, 1, PAIRS),
	FARRAY("farray_stats", STATS, 9, 0, 3),
	FARRAY("farray_sorted", SORTED, 9, 0, 3),
	FARRAY("farray_own", NEGATIVES, 9, 0, 1, PAIRS),
	FARRAY("farray_flat", SPREAD, 3, 0, 1),
	FETCHING("fetch_max_sum", SUM, 9, 0, 1, PAIRS),
	FETCHING("fetch_max_max", MAX, 9, -FAR, 1, PAIRS, .shows = shows),
	FETCHING("fetch_max_flat", SPREAD, 2, 0, 1),
	{ "fetch_max_unchanged",
	  { WF_TYPE_FARRAY, WF_AGGREGATE_MAX, 9, .initial = -FAR, .words = 1 },
	  .pick = pick_below_root, .step = step, .shows = shows, .bound = bound,
	  .help_bound = help_bound, PAIRS },
	{ "farray_tree", { WF_TYPE_FORMULA, .size = ARRAY_SIZE(formula), .initial = 3, .words = 1 },
	  formula, .state_words = 5, .pick = pick, .step = step, .bound = bound },
	{ "snapshot", { WF_TYPE_SNAPSHOT, .size = 2, .words = 2 }, .pick = pick, .step = step,
	  .bound = bound },
	{ "snapshot_stored", { WF_TYPE_SNAPSHOT, .size = 2, .words = 2 }, .pick = pick_with_stores,
	  .step = step, .bound = stored_bound },
	{ "snapshot_long", { WF_TYPE_SNAPSHOT, .size = 15, .words = 15 }, .pick = pick_with_stores,
	  .step = step, .bound = stored_bound },
	{}
};

static const char *const aggregates[] = {
	"sum", "min", "max", "product", "stats", "sorted", "negatives", "spread",
};

static const struct wf_ioc_term sum_of_two[] = { {}, {}, { WF_FUNCTION_ADD, 2 } };

static const struct verb farray_verbs[] = {
	{ "read", WF_OP_READ, "", "w" },
	{ "write", WF_OP_WRITE, "iv", "" },
	{ "fetch_add", WF_OP_FETCH_ADD, "id", "r" },
	{ "fetch_max", WF_OP_FETCH_MAX, "iv", "r" },
	{ "fetch_min", WF_OP_FETCH_MIN, "iv", "r" },
	{ "xchg", WF_OP_XCHG, "iv", "r" },
	{ "cas", WF_OP_CAS, "iev", "r" },
	{}
};

const struct model_type farray_model = {
	.example = { WF_TYPE_FARRAY, .size = 2 },
	.shape = "vsi",
	.variants = aggregates,
	.nr_variants = ARRAY_SIZE(aggregates),
	.variant_noun = "the aggregate",
	.is_signed = true,
	.verbs = farray_verbs,
	.subjects = subjects,
};

const struct model_type formula_model = {
	.example = { WF_TYPE_FORMULA, .size = ARRAY_SIZE(sum_of_two) },
	.shape = "t",
	.terms = sum_of_two,
	.is_signed = true,
	.verbs = farray_verbs,
	.subjects = subjects,
};

static const struct verb snapshot_verbs[] = {
	{ "scan", WF_OP_READ, "", "w" },
	{ "read", WF_OP_READ, "", "w" },
	{ "write", WF_OP_WRITE, "iv", "" },
	{ "fetch_add", WF_OP_FETCH_ADD, "id", "r" },
	{ "xchg", WF_OP_XCHG, "iv", "r" },
	{ "cas", WF_OP_CAS, "iev", "r" },
	{ "store", WF_OP_STORE, "w", "" },
	{}
};

const struct model_type snapshot_model = {
	.example = { WF_TYPE_SNAPSHOT, .size = 2 },
	.shape = "s",
	.verbs = snapshot_verbs,
	.subjects = subjects,
};
