// SPDX-License-Identifier: GPL-2.0
/* The objects from reads and writes that give out places: the splitter and the renamings. */
#include <linux/bitmap.h>
#include <linux/delay.h>
#include <waitfree/rename.h>
#include <waitfree/splitter.h>

#include "suite.h"

WF_TEST_OWNS(rename);
WF_TEST_OWNS(splitter);

/* Every kind can be made for this many ids. */
#define MANY	256

/* For one more, the grid and the sieve have room for this many at once. */
#define ROOM	32

static struct wf_splitter *new_splitter(struct kunit *test, unsigned int ids)
{
	return WF_TEST_OWN(test, splitter, wf_splitter_create(ids, GFP_KERNEL));
}

/* Enough passages to go round its ring several times. */
static void one_id_at_a_time_has_it(struct kunit *test)
{
	struct wf_splitter *splitter = new_splitter(test, 3);
	unsigned int i;

	for (i = 0; i < 100; i++) {
		unsigned int id = i * i % 3, other = (id + 1 + i % 2) % 3;

		KUNIT_ASSERT_EQ(test, wf_splitter_acquire(splitter, id), WF_SPLIT_STOP);
		KUNIT_ASSERT_EQ(test, wf_splitter_acquire(splitter, id), -EEXIST);
		KUNIT_ASSERT_EQ(test, wf_splitter_acquire(splitter, other), WF_SPLIT_RIGHT);
		KUNIT_ASSERT_EQ(test, wf_splitter_release(splitter, other), -ENOENT);
		KUNIT_ASSERT_EQ(test, wf_splitter_release(splitter, id), 0);
	}
}

static void splitter_refuses_bad_input(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, wf_splitter_acquire(new_splitter(test, 1), 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_splitter_release(new_splitter(test, 1), UINT_MAX), -EINVAL);
	WF_EXPECT_ERR(test, wf_splitter_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_splitter_create(WF_IDS_MAX + 1, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_splitter_create(1, GFP_ATOMIC), -EINVAL);
	wf_splitter_destroy(NULL);
	wf_splitter_destroy(ERR_PTR(-ENOMEM));
}

/* These run as the present participant. */
static int take_splitter(void *splitter, struct actor *actor)
{
	int id = wf_id_get();

	if (id < 0)
		return id;
	actor->seen = id;
	if (wf_splitter_acquire(splitter, id) == WF_SPLIT_STOP)
		return 0;
	wf_id_put(id);
	return -EBUSY;
}

static void give_splitter(void *splitter, struct actor *actor, unsigned int place)
{
	WARN_ON_ONCE(wf_splitter_release(splitter, actor->seen));
	wf_id_put(actor->seen);
}

static void splitter_storm(struct kunit *test)
{
	static const struct exclusion_ops ops = { take_splitter, give_splitter };

	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, new_splitter(test, wf_ids())));
}

static void each_depth_has_its_id(struct kunit *test)
{
	int id[WF_NESTING_MAX + 1], depth;

	for (depth = 0; depth <= WF_NESTING_MAX; depth++)
		id[depth] = wf_id_get();
	for (depth = WF_NESTING_MAX; depth--;)
		wf_id_put(id[depth]);
	KUNIT_EXPECT_EQ(test, id[WF_NESTING_MAX], -EBUSY);
	for (depth = 0; depth < WF_NESTING_MAX; depth++)
		KUNIT_EXPECT_EQ(test, id[depth], id[0] + depth);
	KUNIT_EXPECT_LT(test, id[WF_NESTING_MAX - 1], wf_ids());
}

static struct kunit_case splitter_cases[] = {
	KUNIT_CASE(one_id_at_a_time_has_it),
	KUNIT_CASE(splitter_refuses_bad_input),
	KUNIT_CASE(each_depth_has_its_id),
	KUNIT_CASE_SLOW(splitter_storm),
	{}
};

static struct kunit_suite splitter_suite = {
	.name = "waitfree_adaptive_splitter",
	.test_cases = splitter_cases,
};

static const enum wf_rename_kind kinds[] = { WF_RENAME_LINEAR, WF_RENAME_GRID, WF_RENAME_SIEVE };

static void describe(const enum wf_rename_kind *kind, char *text)
{
	static const char *const names[] = { "linear", "grid", "sieve" };

	strscpy(text, names[*kind], KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(kinds, kinds, describe);

static enum wf_rename_kind kind_of(struct kunit *test)
{
	return *(const enum wf_rename_kind *)test->param_value;
}

static struct wf_rename *new_rename(struct kunit *test, unsigned int ids)
{
	return WF_TEST_OWN(test, rename, wf_rename_create(kind_of(test), ids, GFP_KERNEL));
}

static int names_for(enum wf_rename_kind kind, int k)
{
	if (kind == WF_RENAME_LINEAR)
		return 2 * k - 1;
	return (2 * k - 1) * (kind == WF_RENAME_GRID ? 2 * k - 1 : k);
}

#define IDS	6

static void names_are_unique_and_small(struct kunit *test)
{
	struct wf_rename *names = new_rename(test, IDS);
	int name[IDS], holders = 0, step, other;
	struct rnd_state random;

	wf_test_seed(&random, 0);
	memset(name, -1, sizeof(name));
	for (step = 0; step < MODEL_STEPS; step++) {
		unsigned int id = wf_test_below(&random, IDS);
		int got;

		if (name[id] >= 0) {
			KUNIT_ASSERT_EQ(test, wf_rename_acquire(names, id), -EEXIST);
			KUNIT_ASSERT_EQ(test, wf_rename_release(names, id), 0);
			name[id] = -1;
			holders--;
			continue;
		}
		KUNIT_ASSERT_EQ(test, wf_rename_release(names, id), -ENOENT);
		got = wf_rename_acquire(names, id);
		KUNIT_ASSERT_GE(test, got, 0);
		KUNIT_ASSERT_LT(test, got, names_for(kind_of(test), ++holders));
		for (other = 0; other < IDS; other++)
			KUNIT_ASSERT_NE(test, got, name[other]);
		name[id] = got;
	}
}

static void a_large_one_refuses_only_when_full(struct kunit *test)
{
	struct wf_rename *names = new_rename(test, MANY + 1);
	int id, name = 0, holders;

	for (holders = 0; holders <= MANY; holders++) {
		name = wf_rename_acquire(names, MANY - holders);
		if (name < 0)
			break;
		KUNIT_ASSERT_LT(test, name, names_for(kind_of(test), holders + 1));
	}
	if (kind_of(test) == WF_RENAME_LINEAR) {
		KUNIT_ASSERT_EQ(test, holders, MANY + 1);
	} else {
		KUNIT_ASSERT_EQ(test, name, -EBUSY);
		/* Callers that come one by one fill the first row of a grid. */
		KUNIT_ASSERT_EQ(test, holders,
				kind_of(test) == WF_RENAME_GRID ? 2 * ROOM - 1 : ROOM);
		KUNIT_ASSERT_EQ(test, wf_rename_release(names, MANY - holders), -ENOENT);
	}
	while (holders--)
		KUNIT_ASSERT_EQ(test, wf_rename_release(names, MANY - holders), 0);
	for (id = 0; id <= MANY; id++) {
		KUNIT_ASSERT_EQ(test, wf_rename_acquire(names, id), 0);
		KUNIT_ASSERT_EQ(test, wf_rename_release(names, id), 0);
	}
}

static void rename_refuses_bad_input(struct kunit *test)
{
	enum wf_rename_kind kind = kind_of(test);

	KUNIT_EXPECT_EQ(test, wf_rename_acquire(new_rename(test, 1), 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_rename_release(new_rename(test, 1), UINT_MAX), -EINVAL);
	KUNIT_EXPECT_GT(test, wf_rename_footprint(kind, MANY), 0);
	WF_EXPECT_ERR(test, wf_rename_create(kind, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_rename_create(kind, WF_IDS_MAX + 1, GFP_KERNEL), -E2BIG);
	if (kind != WF_RENAME_SIEVE)
		WF_EXPECT_ERR(test, wf_rename_create(kind, WF_IDS_MAX, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_rename_create(kind, UINT_MAX, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, wf_rename_create(WF_RENAME_SIEVE + 1, 1, GFP_KERNEL), -EINVAL);
	wf_rename_destroy(NULL);
	wf_rename_destroy(ERR_PTR(-ENOMEM));
}

struct naming {
	struct storm storm;
	struct wf_rename *names;
	DECLARE_BITMAP(held, 4 * STORM_ACTORS * STORM_ACTORS);
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct naming *naming = container_of(storm, struct naming, storm);
	int name = wf_rename_acquire(naming->names, actor->id);

	if (name < 0 || name >= 4 * STORM_ACTORS * STORM_ACTORS)
		return "an id got no name, or too high a one";
	if (test_and_set_bit(name, naming->held))
		return "a name had two holders";
	udelay(wf_test_below(&actor->random, 3));
	clear_bit_unlock(name, naming->held);
	return wf_rename_release(naming->names, actor->id) ? "a release failed" : NULL;
}

static void rename_storm(struct kunit *test)
{
	struct naming naming = { .storm.operate = operate };

	naming.names = new_rename(test, STORM_ACTORS);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &naming.storm));
	KUNIT_EXPECT_EQ(test, wf_rename_acquire(naming.names, 0), 0);
}

static struct kunit_case rename_cases[] = {
	KUNIT_CASE_PARAM(names_are_unique_and_small, kinds_gen_params),
	KUNIT_CASE_PARAM_ATTR(a_large_one_refuses_only_when_full, kinds_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	KUNIT_CASE_PARAM(rename_refuses_bad_input, kinds_gen_params),
	KUNIT_CASE_PARAM_ATTR(rename_storm, kinds_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	{}
};

static struct kunit_suite rename_suite = {
	.name = "waitfree_adaptive_rename",
	.test_cases = rename_cases,
};

kunit_test_suites(&splitter_suite, &rename_suite);
