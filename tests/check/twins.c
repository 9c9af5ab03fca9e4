// SPDX-License-Identifier: GPL-2.0
/*
 * Two snapshots that share what belongs to a participant.  The history is that of the first.
 * Before most of its calls comes another, which must leave no trace in it.  Nor may a word of
 * the second be in the memory that a scan of the first is filling, at any step of that scan.
 */
#include <waitfree/percpu_snapshot.h>
#include <waitfree/snapshot.h>

#include "../../src/core/slim.h"
#include "run.h"

/* The second twin's words are multiples of this, and the first's are far smaller. */
#define SECOND_UNIT	BIT_ULL(48)

struct twins {
	struct wf_object first;
	void *second;
};

static void *create(const struct wf_spec *spec)
{
	struct twins *twins = kvzalloc(sizeof(*twins), GFP_KERNEL);
	const struct wf_type *type = wf_type_of(&spec->args);

	twins->first.type = type;
	type->plan(&twins->first, spec);
	twins->first.impl = type->create(spec);
	twins->second = type->create(spec);
	return twins;
}

/* The first two words of a second twin always add up to 0. */
static void check_second(int err, const u64 *word)
{
	if (!err && word[0] + word[1])
		run_fail("a scan of the second twin was torn, or of the first");
}

/*
 * Ask for the value of the second twin, as a scan does only after several copies have failed.
 * A writer of the first that visits this CPU must not answer.
 */
static void ask_second(struct twins *twins)
{
	/* A snapshot starts with its variable. */
	struct wf_slim_request request = { twins->second };
	int me = wf_enter();
	const atomic64_t *answer;
	bool answered;
	u64 word[2];

	if (me < 0)
		return;
	request.me = me;
	wf_slim_post(&request, WF_REQUEST_READ);
	answered = !wf_slim_is_posted(request.slim, me);
	answer = wf_slim_collect(&request);
	if (answered) {
		wf_straight_get(word, answer, ARRAY_SIZE(word));
		check_second(0, word);
	}
	wf_leave(me);
}

static void beside_snapshot(struct twins *twins, u64 lot)
{
	u64 word[MODEL_WORDS];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(word); i++)
		word[i] = (i % 2 ? -lot : lot) * SECOND_UNIT;
	if (lot % 9 == 0)
		ask_second(twins);
	if (lot % 3 == 1)
		wf_snapshot_store(twins->second, word);
	if (lot % 3 == 2)
		check_second(wf_snapshot_scan(twins->second, word), word);
}

static void beside_percpu_snapshot(struct twins *twins, u64 lot)
{
	static const unsigned int index[] = { 1, 0, 1, 2 };
	u64 amount = lot * SECOND_UNIT, word[] = { amount, -amount, amount, amount };

	if (lot % 4 == 1)
		wf_percpu_snapshot_add(twins->second, 2, index, (s64 *)word);
	if (lot % 4 == 2)
		check_second(wf_percpu_snapshot_scan(twins->second, (s64 *)word), word);
	if (lot % 4 == 3 && !wf_percpu_snapshot_add(twins->first.impl, 4, index, (s64 *)word))
		run_fail("an index past the end was taken");
}

/* A scan's store to its caller's memory is no step, but a step comes before the next one. */
static void inspect_destination(void)
{
	const struct thread *thread = run.cpu[run.current].running;
	const struct call *call = &thread->calls[run.history.count[thread - run.thread]];
	unsigned int i;

	for (i = 0; call->op.code == WF_OP_READ && i < run.plan.subject->create.size; i++)
		if (call->data[i] && !(call->data[i] % SECOND_UNIT))
			run_fail("a scan put a word of the second twin in its caller's memory");
}

static int call(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct twins *twins = object->impl;
	u64 lot = mix(run.plan.seed + op->start);

	run_before_each_step(inspect_destination);
	if (run.plan.subject->create.type == WF_TYPE_SNAPSHOT)
		beside_snapshot(twins, lot);
	else
		beside_percpu_snapshot(twins, lot);
	return twins->first.type->run(&twins->first, op, data);
}

const struct wf_type twins_type = { .create = create, .run = call };

/* Each of the two calls may be the longest. */
static unsigned int bound(const struct subject *subject, __u32 code, unsigned int cpus)
{
	bool plain = subject->create.type == WF_TYPE_SNAPSHOT;
	const struct subject *alone = subject_find(plain ? "snapshot_stored" : "percpu_snapshot");

	return 2 * alone->bound(subject, plain ? WF_OP_STORE : WF_OP_READ, cpus);
}

/* The subject called @like, under the @name of its twins. */
const struct subject *twins_subject(const char *name, const char *like)
{
	struct subject *subject = allocate(1, sizeof(*subject));

	*subject = *subject_find(like);
	subject->name = name;
	subject->bound = bound;
	subject->deep_bound = NULL;
	return subject;
}
