// SPDX-License-Identifier: GPL-2.0
#include <waitfree/name.h>
#include <waitfree/percpu_counter.h>

#include "suite.h"

WF_TEST_OWNS(name);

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

static struct kunit_case cases[] = {
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE(is_taken_until_it_is_destroyed),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_name",
	.test_cases = cases,
};

kunit_test_suite(suite);
