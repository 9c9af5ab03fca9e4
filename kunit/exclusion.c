// SPDX-License-Identifier: GPL-2.0
/* The holder of a place signs it, lingers, and must find its own signature. */
#include <linux/delay.h>

#include "suite.h"

struct exclusion {
	struct storm storm;
	const struct exclusion_ops *ops;
	void *object;
	struct actor *holder[STORM_ACTORS];
	atomic_t passages;
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct exclusion *exclusion = container_of(storm, struct exclusion, storm);
	int place = exclusion->ops->take(exclusion->object, actor);
	bool alone;

	if (place < 0)
		return NULL;
	if (place >= STORM_ACTORS)
		return "a place is higher than the number of callers";

	alone = !READ_ONCE(exclusion->holder[place]);
	WRITE_ONCE(exclusion->holder[place], actor);
	udelay(wf_test_below(&actor->random, 3));
	alone &= READ_ONCE(exclusion->holder[place]) == actor;
	WRITE_ONCE(exclusion->holder[place], NULL);
	exclusion->ops->give(exclusion->object, actor, place);

	atomic_inc(&exclusion->passages);
	return alone ? NULL : "a place had two holders";
}

const char *exclusion_run(struct kunit *test, const struct exclusion_ops *ops, void *object)
{
	struct exclusion exclusion = {
		.storm = { .operate = operate, .no_nmi = ops->no_nmi, .control = ops->control },
		.ops = ops,
		.object = object,
	};
	const char *fault = storm_run(test, &exclusion.storm);

	KUNIT_EXPECT_GT(test, atomic_read(&exclusion.passages), 0);
	return fault;
}
