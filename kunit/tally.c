// SPDX-License-Identifier: GPL-2.0
/*
 * A read of an exact count includes every add that ended before it began, and
 * none that began after it ended.  Nor is it below any earlier read, by anyone.
 */
#include "suite.h"

struct tally {
	struct storm storm;
	const struct tally_ops *ops;
	void *object;
	atomic64_t begun;
	atomic64_t ended;
	atomic64_t read;	/* what some finished read returned */
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct tally *tally = container_of(storm, struct tally, storm);
	s64 ended, earlier, count;
	int err;

	if (wf_test_below(&actor->random, 2)) {
		atomic64_inc_return(&tally->begun);
		err = tally->ops->add(tally->object, actor);
		if (err && err != -EAGAIN)
			return "an add failed";
		if (err)
			atomic64_dec(&tally->begun);
		else
			atomic64_inc_return(&tally->ended);
	}

	ended = atomic64_read_acquire(&tally->ended);
	earlier = atomic64_read_acquire(&tally->read);
	count = tally->ops->read(tally->object);
	if (count < 0)
		return "a read failed or was torn";
	if (count < ended)
		return "a read missed an add that had ended";
	if (count < earlier)
		return "a read went back on an earlier one";
	if (count > atomic64_read(&tally->begun))
		return "a read saw an add that had not begun";
	atomic64_set_release(&tally->read, count);
	return NULL;
}

const char *tally_run(struct kunit *test, const struct tally_ops *ops, void *object)
{
	struct tally tally = {
		.storm = { .operate = operate, .control = ops->control },
		.ops = ops,
		.object = object,
	};
	const char *fault = storm_run(test, &tally.storm);

	KUNIT_EXPECT_GT(test, atomic64_read(&tally.ended), 0);
	if (!fault && ops->read(object) != atomic64_read(&tally.ended))
		fault = "the final count is wrong";
	return fault;
}
