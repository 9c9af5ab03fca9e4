// SPDX-License-Identifier: GPL-2.0
/*
 * The bound on a call of wf_multi is a product, and too large for any run to reach.
 * This looks at every step, and holds each factor to what Documentation/multi.rst
 * derives for it.  A call that did not end would have to pass one of them.
 */
#include "../../src/multi/word.h"
#include "../../tools/model/multi_bounds.h"
#include "multi_watch.h"

static_assert(WF_WORDS_OF(struct wf_record) == MULTI_RECORD_WORDS);
static_assert(WF_ANCESTORS == MULTI_ANCESTORS);

/* Where an attempt can fail: at the mark of a level, and before that in the lock below it. */
#define POINTS		(2 * WF_MULTI_MAX)
#define MARK_OF(level)	(2 * (level))
#define WAY_TO(level)	(2 * (level) + 1)

struct operation {
	struct wf_record record;	/* as last stored */
	u64 begun;			/* on the clock */
	unsigned int stores;		/* for the present attempt */
	unsigned int passed[POINTS], failed[POINTS];	/* by all of this participant's */
	u64 blocker[POINTS];		/* the latest */
	unsigned int claims;		/* made for this participant's latest short try */
};

struct watched_call {
	unsigned int me;
	u64 start, latest;	/* on the clock: its first step, and its last so far */
	unsigned long idle;	/* its steps since the clock moved */
	bool stored, begun;
	bool in_round;		/* it has loaded a record since it last began a try */
	u64 retreated;		/* the last attempt for which it stored to a highest word so */
};

static struct {
	struct wf_multi *multi;
	void (*fail)(const char *fault);
	unsigned int missed;
	unsigned int k;		/* the most so far */
	u64 clock;		/* counts the stores to words and records */
	unsigned int passed[POINTS];
	struct operation *operations;
	struct watched_call *running[WF_CPUS_MAX];
	const struct hooks *inner;
	struct hooks hooks;
} watch;

static unsigned long idle_limit(void)
{
	/* No run has so many callers on a word that they overflow a whole list. */
	unsigned int slots = watch.multi->slots;
	unsigned int entries = slots + (slots < WF_LIST_SLOTS) * wf_participants();
	unsigned int retries = watch.multi->polite_tries + watch.multi->forceful_tries;

	return (1UL + watch.missed) * (MULTI_OUTSIDE(watch.k, entries) +
				       multi_retries(watch.k, entries, retries) +
				       MULTI_ROUNDS * MULTI_ROUND(MULTI_DECIDE(watch.k)));
}

static void count_store(struct operation *operation)
{
	if (++operation->stores > multi_stores(operation->record.k))
		watch.fail("an attempt passed its bound on stores");
}

static void passes(struct operation *operation, unsigned int point)
{
	operation->passed[point]++;
	watch.passed[point]++;
}

static void fails(struct operation *operation, unsigned int point)
{
	u64 blocker = operation->record.blocker.oid;

	if (++operation->failed[point] > watch.passed[point] - operation->passed[point] ||
	    blocker == operation->blocker[point])
		watch.fail("an attempt failed, and no new one had got further");
	operation->blocker[point] = blocker;
}

static void record_stored(struct watched_call *call, const struct wf_record *record)
{
	struct operation *operation = &watch.operations[wf_oid_owner(record->now.oid)];
	unsigned int level = record->now.level, phase = record->now.phase;
	bool first_level = level + 1 == record->k;

	if (!call->begun && wf_oid_owner(record->now.oid) == call->me) {
		operation->begun = watch.clock;
		call->begun = true;
	}
	if (record->now.oid != operation->record.now.oid)
		operation->stores = 0;
	operation->record = *record;
	count_store(operation);

	if (phase == WF_PHASE_MARK && first_level)
		passes(operation, WAY_TO(level));
	else if (phase == (first_level ? WF_PHASE_LOCK : WF_PHASE_DECIDE))
		passes(operation, MARK_OF(level));
	else if (phase == WF_PHASE_RETREAT)
		fails(operation, MARK_OF(level));
	else if (phase == WF_PHASE_RELEASE && level && record->blocker.oid)
		fails(operation, WAY_TO(level - 1));
	else if (phase == WF_PHASE_RELEASE && level)
		passes(operation, WAY_TO(level - 1));
}

/* The operation of @record has released a word that keeps the parent mark of a @child of it. */
static void check_child(const struct wf_record *record, const struct wf_record *child)
{
	if (child->now.phase <= WF_PHASE_DECIDE)
		watch.fail("an operation left a child that had not decided");
	if (child->k > child->now.level + 1 &&
	    (child->ancestors[0] != wf_oid_owner(record->now.oid) ||
	     memcmp(&child->ancestors[1], record->ancestors, sizeof(u16[WF_ANCESTORS - 1]))))
		watch.fail("a child and its parent differ on their ancestors");
}

static void cell_stored(struct watched_call *call, const struct wf_record *record,
			unsigned int index)
{
	struct operation *operation = &watch.operations[wf_oid_owner(record->now.oid)];
	u16 mark = wf_multi_desk_of(watch.multi, call->me)->marks.parent[record->now.level];

	/* Such a mark would pass for one of the participant's next attempt. */
	if (record->now.phase == WF_PHASE_MARK && record->now.oid != operation->record.now.oid)
		watch.fail("a mark was made for an attempt that was over");
	if (record->now.phase == WF_PHASE_RELEASE && mark)
		check_child(record, &watch.operations[mark - 1].record);
	if (record->now.phase == WF_PHASE_RETREAT && call->retreated != record->now.oid &&
	    index == record->index[record->k - 1 - record->now.level])
		call->retreated = record->now.oid;
	else if (record->now.oid == operation->record.now.oid)
		count_store(operation);
}

/* A claim is its owner's store, whoever makes it. */
static void claimed(struct watched_call *call, unsigned int posting)
{
	unsigned int owner = posting / WF_MULTI_MAX;

	call->stored |= owner == call->me;
	if (watch.operations[owner].claims++ != posting % WF_MULTI_MAX)
		watch.fail("a word got a claim out of its turn");
}

static bool is_record(const void *address)
{
	return ((uintptr_t)address - (uintptr_t)watch.multi->records.tag) / SMP_CACHE_BYTES <
	       wf_participants();
}

/* Whoever stores in a round has on its desk the record that it does so for. */
static void swapped(struct watched_call *call, const void *address, u64 tag)
{
	const struct wf_record *record = &wf_multi_desk_of(watch.multi, call->me)->record;
	size_t index = ((uintptr_t)address - (uintptr_t)watch.multi->word) / SMP_CACHE_BYTES;
	bool is_word = index < watch.multi->words && address == &watch.multi->word[index].tag;

	if (!is_word && !is_record(address))
		return;
	watch.clock++;
	if (is_word && !(tag & WF_IN_CELL)) {
		claimed(call, wf_tag_number(watch.multi, tag));
		return;
	}
	call->stored = true;
	if (!is_word)
		record_stored(call, record);
	else if (call->in_round)
		cell_stored(call, record, index);
}

static u64 watch_step(const struct step *step)
{
	struct watched_call *call = watch.running[host_cpu];
	u64 found = watch.inner->step(step);

	if (step->site->access == FENCE)
		return found;
	if (call->latest != watch.clock)
		call->idle = 0;
	call->latest = watch.clock;
	if (++call->idle > idle_limit())
		watch.fail("a call passed its bound on steps between stores");
	if (is_record(step->address))
		call->in_round = true;
	if (step->site->access == STORE &&
	    step->address == &wf_multi_desk_of(watch.multi, call->me)->verdict) {
		call->in_round = false;
		watch.operations[call->me].claims = 0;
	}
	if (step->site->access == CMPXCHG && found == step->expected)
		swapped(call, step->address, step->value);
	return found;
}

static bool conflicts(const struct wf_record *record, const struct wf_ioc_op *op, const u64 *data)
{
	unsigned int i, j;

	for (i = 0; i < record->k; i++)
		for (j = 0; j < op->value; j++)
			if (record->index[i] == data[j])
				return true;
	return false;
}

static void check_overtaking(const struct watched_call *call, const struct wf_ioc_op *op,
			     const u64 *data)
{
	const struct operation *other;

	for (other = watch.operations; other < watch.operations + wf_participants(); other++)
		if (other->record.now.phase != WF_PHASE_DONE && other->begun <= call->start &&
		    conflicts(&other->record, op, data))
			watch.fail("a call left an earlier operation on its words pending");
}

void *multi_watch_create(const struct wf_spec *spec, void (*fail)(const char *fault),
			 unsigned int missed)
{
	free(watch.operations);
	watch.operations = allocate(wf_participants(), sizeof(*watch.operations));
	memset(watch.passed, 0, sizeof(watch.passed));
	watch.fail = fail;
	watch.missed = missed;
	watch.k = 0;
	watch.multi = wf_type_multi.create(spec);
	return watch.multi;
}

int multi_watch_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct watched_call call = { host_cpu * WF_NESTING_MAX + wf_depth[host_cpu], watch.clock };
	struct watched_call *interrupted = watch.running[host_cpu];
	int status;

	if (host_hooks != &watch.hooks) {
		watch.inner = host_hooks;
		watch.hooks = *host_hooks;
		watch.hooks.step = watch_step;
		host_hooks = &watch.hooks;
	}
	watch.k = max_t(unsigned int, watch.k, op->value);
	watch.running[host_cpu] = &call;
	status = wf_type_multi.run(object, op, data);
	watch.running[host_cpu] = interrupted;

	/* On weak memory it need not have seen what was earlier. */
	if (call.stored && status != -EBUSY && !watch.missed)
		check_overtaking(&call, op, data);
	return status;
}
