// SPDX-License-Identifier: GPL-2.0
/* The objects from reads and writes that give views.  One table drives a suite for each. */
#include <waitfree/active_set.h>
#include <waitfree/adaptive_snapshot.h>
#include <waitfree/collect.h>
#include <waitfree/content_snapshot.h>
#include <waitfree/gather.h>
#include <waitfree/immediate.h>

#include "suite.h"

#define IDS		5
#define MANY		64
#define LARGE		257	/* nine groups, and 32 badges */
#define STEPS		400
#define CAPACITY	2000

struct views {
	void *(*create)(unsigned int ids, gfp_t gfp);
	void (*destroy)(void *object);
	long (*footprint)(unsigned int ids);
	int (*put)(void *object, unsigned int id, u64 value);
	int (*clear)(void *object, unsigned int id);			/* or NULL */
	int (*read)(void *object, unsigned int id, struct wf_view_item *items);
	/* In place of @put and @read. */
	int (*upscan)(void *object, unsigned int id, u64 value, struct wf_view_item *items);
	bool no_values;
	bool monotonic;
};

/* Of the suite that is running. */
static const struct views *ops;

static void *own(struct kunit *test, unsigned int ids)
{
	void *object = ops->create(ids, GFP_KERNEL);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, object);
	KUNIT_ASSERT_EQ(test, 0, kunit_add_action_or_reset(test, ops->destroy, object));
	return object;
}

static int put_and_read(void *object, unsigned int id, u64 value, struct wf_view_item *items)
{
	if (ops->upscan)
		return ops->upscan(object, id, value, items);
	return ops->put(object, id, value) ?: ops->read(object, id, items);
}

static void follows_the_model(struct kunit *test)
{
	struct wf_view_item items[IDS];
	void *object = own(test, IDS);
	struct rnd_state random;
	unsigned long present = 0;
	unsigned int step, id;
	u64 value[IDS];
	int count;

	wf_test_seed(&random, 0);
	for (step = 0; step < STEPS; step++) {
		id = wf_test_below(&random, IDS);
		if (ops->clear && wf_test_below(&random, 2)) {
			present &= ~BIT(id);
			KUNIT_ASSERT_EQ(test, ops->clear(object, id), 0);
			count = ops->read(object, wf_test_below(&random, IDS), items);
		} else {
			present |= BIT(id);
			value[id] = ops->no_values ? 0 : wf_test_value(&random);
			count = put_and_read(object, id, value[id], items);
		}
		KUNIT_ASSERT_EQ(test, count, hweight_long(present));
		count = 0;
		for_each_set_bit(id, &present, IDS) {
			KUNIT_ASSERT_EQ(test, items[count].id, id);
			KUNIT_ASSERT_EQ(test, items[count++].value, value[id]);
		}
	}
}

static void every_id_of_a_large_one_has_a_value(struct kunit *test)
{
	struct wf_view_item *items = kunit_kcalloc(test, LARGE, sizeof(*items), GFP_KERNEL);
	void *object = own(test, LARGE);
	unsigned int i, id;

	KUNIT_ASSERT_NOT_NULL(test, items);
	/* A stride that visits every id, and another group each time. */
	for (i = 0, id = 0; i < LARGE; i++, id = (id + 100) % LARGE) {
		KUNIT_ASSERT_EQ(test, put_and_read(object, id, ~id, items), i + 1);
		cond_resched();
	}
	for (id = 0; id < LARGE; id++) {
		KUNIT_ASSERT_EQ(test, items[id].id, id);
		KUNIT_ASSERT_EQ(test, items[id].value, ops->no_values ? 0 : ~id);
	}
	for (id = 0; ops->clear && id < LARGE; id++) {
		KUNIT_ASSERT_EQ(test, ops->clear(object, id), 0);
		KUNIT_ASSERT_EQ(test, ops->read(object, 0, items), LARGE - 1 - id);
		cond_resched();
	}
}

static void refuses_bad_input(struct kunit *test)
{
	struct wf_view_item item;
	void *object = own(test, 1);

	KUNIT_EXPECT_EQ(test, put_and_read(object, 1, 0, &item), -EINVAL);
	if (ops->read)
		KUNIT_EXPECT_EQ(test, ops->read(object, UINT_MAX, &item), -EINVAL);
	if (ops->clear)
		KUNIT_EXPECT_EQ(test, ops->clear(object, 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, put_and_read(object, 0, 0, &item), 1);
	KUNIT_EXPECT_GT(test, ops->footprint(MANY), 0);
	WF_EXPECT_ERR(test, ops->create(0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, ops->create(2049, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, ops->create(UINT_MAX, GFP_KERNEL), -E2BIG);
	WF_EXPECT_ERR(test, ops->create(1, GFP_ATOMIC), -EINVAL);
	ops->destroy(NULL);
	ops->destroy(ERR_PTR(-ENOMEM));
}

/* Each id counts its puts.  It never clears, so a view has it from its first put on. */
static struct counting {
	struct storm storm;
	void *object;
	atomic64_t begun[STORM_ACTORS], ended[STORM_ACTORS], read[STORM_ACTORS];
	struct {
		u64 least[STORM_ACTORS];
		struct wf_view_item items[STORM_ACTORS];
	} of[STORM_ACTORS];
} counting;

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct wf_view_item *item = counting.of[actor->id].items;
	u64 *least = counting.of[actor->id].least;
	unsigned int id;
	int count;

	/* Fully ordered, for the loads below. */
	actor->seen = atomic64_inc_return(&counting.begun[actor->id]);
	for (id = 0; id < STORM_ACTORS; id++)
		least[id] = max(atomic64_read_acquire(&counting.ended[id]),
				atomic64_read_acquire(&counting.read[id]));
	least[actor->id] = actor->seen;
	count = put_and_read(counting.object, actor->id, actor->seen, item);
	if (count == -ENOSPC && actor->seen > CAPACITY)
		return NULL;
	if (count < 0)
		return "a call failed";
	atomic64_set_release(&counting.ended[actor->id], actor->seen);

	for (id = 0; id < STORM_ACTORS; id++) {
		bool listed = count && item->id == id;
		u64 value = !listed ? 0 : ops->no_values ? least[id] ?: 1 : item->value;

		if (value < least[id])
			return "a view missed a put that had ended, or had been seen";
		if (value > atomic64_read(&counting.begun[id]))
			return "a view had a put that had not begun";
		if (ops->monotonic)
			atomic64_set_release(&counting.read[id], value);
		item += listed;
		count -= listed;
	}
	return count ? "a view was not in order" : NULL;
}

static void storm(struct kunit *test)
{
	memset(&counting, 0, sizeof(counting));
	counting.storm.operate = operate;
	counting.object = own(test, STORM_ACTORS);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &counting.storm));
}

static void spent_calls_come_back_with_a_reset(struct kunit *test)
{
	struct wf_immediate *object = own(test, MANY);
	struct wf_view_item *items = kunit_kcalloc(test, MANY, sizeof(*items), GFP_KERNEL);
	unsigned int id;

	KUNIT_ASSERT_NOT_NULL(test, items);
	for (id = 0; id < MANY; id++)
		KUNIT_ASSERT_EQ(test, wf_immediate_upscan(object, MANY - 1 - id, id, items),
				id + 1);
	KUNIT_EXPECT_EQ(test, wf_immediate_upscan(object, 0, 7, items), -ENOSPC);
	KUNIT_EXPECT_EQ(test, items[0].value, MANY - 1);
	wf_immediate_reset(object);
	KUNIT_EXPECT_EQ(test, wf_immediate_upscan(object, 0, 7, items), 1);
	KUNIT_EXPECT_EQ(test, items[0].value, 7);
	WF_EXPECT_ERR(test, wf_immediate_create(WF_IMMEDIATE, 1, 0, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_immediate_create(WF_IMMEDIATE, 1, WF_IMMEDIATE_MAX + 1, GFP_KERNEL),
		      -E2BIG);
	WF_EXPECT_ERR(test, wf_immediate_create(WF_PROXIMATE + 1, 1, 1, GFP_KERNEL), -EINVAL);
}

#define LIFE(name)							\
static void *name##_create(unsigned int ids, gfp_t gfp)			\
{									\
	return wf_##name##_create(ids, gfp);				\
}									\
static void name##_destroy(void *object)				\
{									\
	wf_##name##_destroy(object);					\
}

#define PUT_AND_READ(name, read)					\
static int name##_put(void *object, unsigned int id, u64 value)		\
{									\
	return wf_##name##_put(object, id, value);			\
}									\
static int name##_read(void *object, unsigned int id, struct wf_view_item *items) \
{									\
	return wf_##name##_##read(object, id, items);			\
}

#define CLEAR(name, clear)						\
static int name##_clear(void *object, unsigned int id)			\
{									\
	return wf_##name##_##clear(object, id);				\
}

LIFE(gather) PUT_AND_READ(gather, read) CLEAR(gather, clear)
LIFE(collect) PUT_AND_READ(collect, read) CLEAR(collect, clear)
LIFE(content_snapshot) PUT_AND_READ(content_snapshot, scan) CLEAR(content_snapshot, clear)
LIFE(adaptive_snapshot) PUT_AND_READ(adaptive_snapshot, scan)
LIFE(active_set) CLEAR(active_set, leave)

static int active_set_put(void *object, unsigned int id, u64 value)
{
	return wf_active_set_join(object, id);
}

static int active_set_read(void *object, unsigned int id, struct wf_view_item *items)
{
	unsigned int *members = (void *)items;
	int i, count = wf_active_set_get(object, id, members);

	/* From the end, as the two arrays share their memory. */
	for (i = count - 1; i >= 0; i--)
		items[i] = (struct wf_view_item){ members[i] };
	return count;
}

static u32 capacity_for(unsigned int ids)
{
	return ids < MANY ? CAPACITY : 1;
}

#define UPSCANS(name, kind)						\
static void *name##_create(unsigned int ids, gfp_t gfp)			\
{									\
	return wf_immediate_create(kind, ids, capacity_for(ids), gfp);	\
}

UPSCANS(immediate, WF_IMMEDIATE)
UPSCANS(proximate, WF_PROXIMATE)

static long upscans_footprint(unsigned int ids)
{
	return wf_immediate_footprint(WF_IMMEDIATE, ids, 100);
}

static void upscans_destroy(void *object)
{
	wf_immediate_destroy(object);
}

static int upscan(void *object, unsigned int id, u64 value, struct wf_view_item *items)
{
	return wf_immediate_upscan(object, id, value, items);
}

#define OPS(name, ...) \
	{ name##_create, name##_destroy, wf_##name##_footprint, name##_put, __VA_ARGS__ }

static const struct views
	gather_ops = OPS(gather, gather_clear, gather_read),
	active_set_ops = OPS(active_set, active_set_clear, active_set_read, .no_values = true),
	collect_ops = OPS(collect, collect_clear, collect_read, .monotonic = true),
	content_ops = OPS(content_snapshot, content_snapshot_clear, content_snapshot_read,
			  .monotonic = true),
	adaptive_ops = OPS(adaptive_snapshot, NULL, adaptive_snapshot_read, .monotonic = true),
	proximate_ops = {
		proximate_create, upscans_destroy, upscans_footprint, .upscan = upscan,
		.monotonic = true
	},
	immediate_ops = {
		immediate_create, upscans_destroy, upscans_footprint, .upscan = upscan,
		.monotonic = true
	};

#define VIEW_SUITE(object, ...)						\
static int object##_init(struct kunit_suite *suite)			\
{									\
	ops = &object##_ops;						\
	return 0;							\
}									\
static struct kunit_case object##_cases[] = {				\
	KUNIT_CASE(follows_the_model),					\
	KUNIT_CASE(refuses_bad_input),					\
	KUNIT_CASE_SLOW(every_id_of_a_large_one_has_a_value),		\
	KUNIT_CASE_SLOW(storm),						\
	__VA_ARGS__							\
};									\
static struct kunit_suite object##_suite = {				\
	.name = "waitfree_views_" #object,				\
	.suite_init = object##_init,					\
	.test_cases = object##_cases,					\
}

VIEW_SUITE(gather, {});
VIEW_SUITE(active_set, {});
VIEW_SUITE(collect, {});
VIEW_SUITE(content, {});
VIEW_SUITE(adaptive, {});
VIEW_SUITE(proximate, {});
VIEW_SUITE(immediate, KUNIT_CASE_SLOW(spent_calls_come_back_with_a_reset), {});

kunit_test_suites(&gather_suite, &active_set_suite, &collect_suite, &content_suite,
		  &adaptive_suite, &proximate_suite, &immediate_suite);
