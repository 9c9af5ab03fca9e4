// SPDX-License-Identifier: GPL-2.0
#include <linux/workqueue.h>
#include <waitfree/snapshot.h>

#include "suite.h"

WF_TEST_OWNS(snapshot);

static struct wf_snapshot *new_snapshot(struct kunit *test, unsigned int m)
{
	return WF_TEST_OWN(test, snapshot, wf_snapshot_create(m, GFP_KERNEL));
}

static void change_at_random(struct kunit *test, struct wf_snapshot *snap, unsigned int i,
			     u64 *model, struct rnd_state *random)
{
	u64 value = wf_test_value(random), before = *model, old = ~before;

	switch (wf_test_below(random, 5)) {
	case 0:
		KUNIT_ASSERT_EQ(test, wf_snapshot_write(snap, i, value), 0);
		old = before;
		break;
	case 1:
		KUNIT_ASSERT_EQ(test, wf_snapshot_fetch_add(snap, i, value, &old), 0);
		value += before;
		break;
	case 2:
		KUNIT_ASSERT_EQ(test, wf_snapshot_xchg(snap, i, value, &old), 0);
		break;
	case 3:
		KUNIT_ASSERT_EQ(test, wf_snapshot_cas(snap, i, before, value, &old), 0);
		break;
	default:
		KUNIT_ASSERT_EQ(test, wf_snapshot_cas(snap, i, before + 1, value, &old), -EAGAIN);
		value = before;
	}
	KUNIT_ASSERT_EQ(test, old, before);
	*model = value;
}

/* There are stores only in the second half, as the first changes how the rest is done. */
static void follow_model(struct kunit *test, unsigned int m, unsigned int steps)
{
	unsigned int j, half = steps / 2;
	u64 *model = kunit_kcalloc(test, m, sizeof(u64), GFP_KERNEL);
	u64 *values = kunit_kcalloc(test, m, sizeof(u64), GFP_KERNEL);
	struct wf_snapshot *snap = new_snapshot(test, m);
	struct rnd_state random;

	KUNIT_ASSERT_TRUE(test, model && values);
	wf_test_seed(&random, m);
	while (steps--) {
		unsigned int i = steps ? wf_test_below(&random, m) : m - 1;

		if (steps == half || (steps < half && !wf_test_below(&random, 4))) {
			for (j = 0; j < m; j++)
				model[j] = wf_test_value(&random);
			KUNIT_ASSERT_EQ(test, wf_snapshot_store(snap, model), 0);
		} else {
			change_at_random(test, snap, i, &model[i], &random);
		}
		KUNIT_ASSERT_EQ(test, wf_snapshot_scan(snap, values), 0);
		KUNIT_ASSERT_MEMEQ(test, values, model, m * sizeof(u64));
	}
}

static void follows_model(struct kunit *test)
{
	/* Each pair is on both sides of a change in the size of a buffer. */
	static const unsigned int sizes[] = { 29, 30, 133, 134, WF_SNAPSHOT_MAX };
	unsigned int i;

	for (i = 1; i <= 17; i++)
		follow_model(test, i, MODEL_STEPS / 8);
	for (i = 0; i < ARRAY_SIZE(sizes); i++)
		follow_model(test, sizes[i], 50);
}

/* Enough to fill several shelves of a depot. */
#define MANY	1200

/* Each is made with interrupts off, starts at 0 in a buffer that was used, and keeps its words. */
static void many_share_their_buffers(struct kunit *test)
{
	struct wf_snapshot **snap = kunit_kcalloc(test, MANY, sizeof(*snap), GFP_KERNEL);
	unsigned int i, step, faults = 0;
	struct rnd_state random;
	u64 word[3];

	KUNIT_ASSERT_NOT_NULL(test, snap);
	wf_test_seed(&random, 0);
	for (step = 0; step < 6 * MANY; step++) {
		i = step < MANY ? step : wf_test_below(&random, MANY);
		if (snap[i])
			faults += wf_snapshot_scan(snap[i], word) || word[0] != i || word[2] != ~i;
		local_irq_disable();
		wf_snapshot_destroy(snap[i]);
		snap[i] = snap[i] && step % 2 ? NULL : wf_snapshot_create(3, GFP_ATOMIC);
		local_irq_enable();
		if (IS_ERR(snap[i]))
			KUNIT_FAIL(test, "%pe", snap[i]);
		if (IS_ERR_OR_NULL(snap[i])) {
			snap[i] = NULL;
			continue;
		}
		faults += wf_snapshot_scan(snap[i], word) || word[0] || word[1] || word[2];
		faults += !!wf_snapshot_store(snap[i], (u64[]){ i, step, ~i });
	}
	KUNIT_EXPECT_EQ(test, faults, 0);
	for (i = 0; i < MANY; i++)
		wf_snapshot_destroy(snap[i]);
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_snapshot *snap = new_snapshot(test, 2);
	u64 values[2], old = 5;

	KUNIT_EXPECT_EQ(test, wf_snapshot_write(snap, 2, 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_fetch_add(snap, UINT_MAX, 1, &old), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_xchg(snap, 2, 1, &old), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_snapshot_cas(snap, 2, 0, 1, &old), -EINVAL);
	KUNIT_ASSERT_EQ(test, wf_snapshot_scan(snap, values), 0);
	KUNIT_EXPECT_EQ(test, values[0] | values[1], 0);
	KUNIT_EXPECT_EQ(test, old, 5);

	WF_EXPECT_ERR(test, wf_snapshot_create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ATOMIC_CREATE(test, snapshot, wf_snapshot_footprint(7),
				wf_snapshot_create(7, GFP_ATOMIC));
	WF_EXPECT_ERR(test, wf_snapshot_create(4096, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_snapshot_create(WF_SNAPSHOT_MAX + 1, GFP_KERNEL), -E2BIG);
	wf_snapshot_destroy(NULL);
	wf_snapshot_destroy(ERR_PTR(-ENOMEM));
}

/* An actor raises its first word and then its second, so they differ by 0 or 1. */
static int tally_add(void *object, struct actor *actor)
{
	return wf_snapshot_fetch_add(object, actor->id, 1, &actor->seen) ?:
	       wf_snapshot_write(object, STORM_ACTORS + actor->id, actor->seen + 1);
}

static s64 tally_read(void *object)
{
	u64 word[2 * STORM_ACTORS];
	s64 count = 0;
	unsigned int i;

	if (wf_snapshot_scan(object, word))
		return -1;
	for (i = 0; i < STORM_ACTORS; i++) {
		if (word[i] - word[STORM_ACTORS + i] > 1)
			return -1;
		count += word[STORM_ACTORS + i];
	}
	return count;
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, new_snapshot(test, 2 * STORM_ACTORS)));
}

/* Once there has been a store, each add must still count once. */
static void storm_after_a_store(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };
	struct wf_snapshot *snap = new_snapshot(test, 2 * STORM_ACTORS);
	static const u64 zeroes[2 * STORM_ACTORS];

	KUNIT_ASSERT_EQ(test, wf_snapshot_store(snap, zeroes), 0);
	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, snap));
}

/* Two snapshots of one size, which trade buffers. */
struct stores {
	struct storm storm;
	struct wf_snapshot *snap[2];
};

/* A store makes all words equal, with the snapshot in the lowest bit.  An add is to the first. */
static const char *store_add_or_scan(struct storm *storm, struct actor *actor)
{
	unsigned int i, which = wf_test_below(&actor->random, 2);
	struct wf_snapshot *snap = container_of(storm, struct stores, storm)->snap[which];
	u64 word[9];

	switch (wf_test_below(&actor->random, 3)) {
	case 0:
		memset64(word, (++actor->seen * STORM_ACTORS + actor->id) << 32 | which,
			 ARRAY_SIZE(word));
		return wf_snapshot_store(snap, word) ? "a store failed" : NULL;
	case 1:
		return wf_snapshot_fetch_add(snap, 0, 2, NULL) ? "an add failed" : NULL;
	}
	if (wf_snapshot_scan(snap, word))
		return "a scan failed";
	for (i = 2; i < ARRAY_SIZE(word); i++)
		if (word[i] != word[1])
			return "a store was torn";
	if (upper_32_bits(word[0]) != upper_32_bits(word[1]))
		return "an add brought back an older word";
	return word[1] && word[1] % 2 != which ? "a scan gave another snapshot's words" : NULL;
}

static void storm_of_stores(struct kunit *test)
{
	struct stores stores = {
		{ store_add_or_scan }, { new_snapshot(test, 9), new_snapshot(test, 9) }
	};

	WF_EXPECT_NO_FAULT(test, storm_run(test, &stores.storm));
}

#define PASSING		12
#define PASSING_WORDS	128

/* One snapshot that all use, whose buffers are freed with others that come and go. */
struct passing {
	struct storm storm;
	struct wf_snapshot *snap;
	struct delayed_work work;
	u64 word[STORM_ACTORS][PASSING_WORDS], ones[PASSING_WORDS];
	unsigned int crowds, faults;
};

static const char *scan_or_add(struct storm *storm, struct actor *actor)
{
	struct passing *passing = container_of(storm, struct passing, storm);
	u64 *word = passing->word[actor->id];

	if (!wf_test_below(&actor->random, 8))
		return wf_snapshot_fetch_add(passing->snap, 0, 1, NULL) ? "an add failed" : NULL;
	if (wf_snapshot_scan(passing->snap, word))
		return "a scan failed";
	return word[1] || word[PASSING_WORDS - 1] ? "a scan gave another snapshot's words" : NULL;
}

/* Each of a crowd is destroyed with the buffer that the lasting snapshot has just given up. */
static void pass_a_crowd(struct work_struct *work)
{
	struct passing *passing = container_of(work, struct passing, work.work);
	struct wf_snapshot *crowd[PASSING];
	unsigned int i;

	for (i = 0; i < PASSING; i++)
		crowd[i] = wf_snapshot_create(PASSING_WORDS, GFP_KERNEL);
	for (i = 0; i < PASSING; i++) {
		passing->faults += IS_ERR(crowd[i]) || wf_snapshot_write(passing->snap, 0, 0) ||
				   wf_snapshot_store(crowd[i], passing->ones);
		wf_snapshot_destroy(crowd[i]);
	}
	passing->crowds++;
	/* An early crowd takes the buffers back, and a late one finds them freed. */
	schedule_delayed_work(&passing->work, passing->crowds % 4 ? 1 : HZ / 2);
}

/* KASAN reports any use of a buffer that was freed too soon. */
static void storm_while_buffers_are_freed(struct kunit *test)
{
	struct passing *passing = kunit_kzalloc(test, sizeof(*passing), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, passing);
	passing->storm = (struct storm){ scan_or_add };
	passing->snap = new_snapshot(test, PASSING_WORDS);
	memset64(passing->ones, 1, PASSING_WORDS);
	INIT_DELAYED_WORK(&passing->work, pass_a_crowd);
	schedule_delayed_work(&passing->work, 0);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &passing->storm));
	cancel_delayed_work_sync(&passing->work);
	KUNIT_EXPECT_GT(test, passing->crowds, 0);
	KUNIT_EXPECT_EQ(test, passing->faults, 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model),
	KUNIT_CASE(many_share_their_buffers),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(storm),
	KUNIT_CASE_SLOW(storm_after_a_store),
	KUNIT_CASE_SLOW(storm_of_stores),
	KUNIT_CASE_SLOW(storm_while_buffers_are_freed),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_snapshot",
	.test_cases = cases,
};

kunit_test_suite(suite);
