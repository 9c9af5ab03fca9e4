// SPDX-License-Identifier: GPL-2.0
/* One caller at a time adds 1, and then any takes it off, so the count is always 0 or 1. */
#include "suite.h"

struct relay {
	struct storm storm;
	const struct relay_ops *ops;
	void *object;
	atomic_t turn;	/* odd while someone is adding */
};

static const char *pass_on(struct storm *storm, struct actor *actor)
{
	struct relay *relay = container_of(storm, struct relay, storm);
	int turn = atomic_read(&relay->turn);
	s64 count;

	if (!(turn & 1) && atomic_try_cmpxchg(&relay->turn, &turn, turn + 1)) {
		relay->ops->add(relay->object, turn & 2 ? -1 : 1);
		atomic_inc_return(&relay->turn);
	}
	count = relay->ops->read(relay->object);
	return count == 0 || count == 1 ? NULL : "a read gave a count that there never was";
}

const char *relay_run(struct kunit *test, const struct relay_ops *ops, void *object)
{
	struct relay relay = {
		.storm = { .operate = pass_on, .control = ops->control },
		.ops = ops,
		.object = object,
	};

	return storm_run(test, &relay.storm);
}
