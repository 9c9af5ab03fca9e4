// SPDX-License-Identifier: GPL-2.0
#include <waitfree/name.h>
#include <waitfree/percpu_counter.h>
#include <waitfree/snapshot.h>

#include "suite.h"

WF_TEST_OWNS(name);
WF_TEST_OWNS(snapshot);

static DEFINE_WF_PERCPU_COUNTER(counter);
static DEFINE_WF_PERCPU_COUNTER(other);

static void refuses_bad_input(struct kunit *test)
{
	static const char *const bad[] = { NULL, "", "a b", "a\n", "a/b", "\"", "%s", "\xc3\xa9" };
	char text[WF_IOC_NAME_SIZE + 1] = "";
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		WF_EXPECT_ERR(test, wf_name_create(&counter, bad[i], 0), -EINVAL);
	WF_EXPECT_ERR(test, wf_name_create(&counter, "a", WF_NAME_BPF_WRITE << 1), -EINVAL);
	WF_EXPECT_ERR(test, wf_name_create((struct wf_pq *)ERR_PTR(-ENOMEM), "a", 0), -EINVAL);
	memset(text, 'x', WF_IOC_NAME_SIZE);
	WF_EXPECT_ERR(test, wf_name_create(&counter, text, 0), -ENAMETOOLONG);
	WF_TEST_OWN(test, name, wf_name_create(&counter, text + 1, 0));
	wf_name_destroy(NULL);
	wf_name_destroy(ERR_PTR(-ENOMEM));
}

static void is_taken_until_it_is_destroyed(struct kunit *test)
{
	struct wf_name *first = wf_name_create(&counter, "a", 0);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, first);
	WF_EXPECT_ERR(test, wf_name_create(&counter, "a", 0), -EEXIST);
	WF_EXPECT_ERR(test, wf_name_create(&counter, "b", 0), -EALREADY);
	WF_TEST_OWN(test, name, wf_name_create(&other, "A", WF_NAME_BPF_WRITE));
	wf_name_destroy(first);
	WF_TEST_OWN(test, name, wf_name_create(&counter, "a", 0));
}

static void shows_a_typed_snapshot_read_only(struct kunit *test)
{
	struct wf_snapshot *plain = WF_TEST_OWN(test, snapshot, wf_snapshot_create(2, GFP_KERNEL));
	struct { DECLARE_WF_SNAPSHOT(u32[3], s); } box;
	u32 value[3] = { 1, 2, 3 };
	u64 words[2] = { ~0ULL, ~0ULL }, expected[2] = {};
	struct wf_name *name;

	WF_TEST_OWN(test, name, wf_name_create(plain, "plain", WF_NAME_BPF_WRITE));
	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&box.s, GFP_KERNEL), 0);
	wf_snapshot_set(&box.s, &value);
	name = wf_name_create(wf_snapshot_of(&box.s), "typed", WF_NAME_BPF_WRITE);
	WF_EXPECT_ERR(test, name, -EINVAL);
	wf_name_destroy(name);
	name = wf_name_create(wf_snapshot_of(&box.s), "typed", 0);
	KUNIT_EXPECT_FALSE(test, IS_ERR(name));
	/* This is the call by which a listing and a BPF program read it. */
	KUNIT_EXPECT_EQ(test, wf_snapshot_scan(wf_snapshot_of(&box.s), words), 0);
	memcpy(expected, value, sizeof(value));
	KUNIT_EXPECT_MEMEQ(test, words, expected, sizeof(words));
	wf_name_destroy(name);
	wf_snapshot_exit(&box.s);
	WF_EXPECT_ERR(test, wf_name_create(wf_snapshot_of(&box.s), "typed", 0), -EINVAL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE(is_taken_until_it_is_destroyed),
	KUNIT_CASE(shows_a_typed_snapshot_read_only),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_name",
	.test_cases = cases,
};

kunit_test_suite(suite);
