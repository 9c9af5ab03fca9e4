// SPDX-License-Identifier: GPL-2.0
/*
 * Built only with CONFIG_WAITFREE_TAG_BITS.  The other suites' model tests then
 * take every tag round hundreds of times; this one looks at the limit itself.
 */
#include <waitfree/llsc.h>

#include "suite.h"

WF_TEST_OWNS(llsc);
WF_TEST_OWNS(llsc_wide);

#define PERIOD	BIT(WF_TAG_BITS)

/* Whether a link looks valid after @stores stores by the participant that it names. */
static bool word_link_survives(struct kunit *test, struct wf_llsc *var, unsigned int stores)
{
	struct wf_link held, link;

	guard(preempt)();
	KUNIT_EXPECT_EQ(test, wf_sc(var, &link, wf_ll(var, &link) + 1), 0);
	wf_ll(var, &held);
	while (stores--)
		KUNIT_EXPECT_EQ(test, wf_sc(var, &link, wf_ll(var, &link) + 1), 0);
	return wf_vl(var, &held);
}

static bool wide_link_survives(struct kunit *test, struct wf_llsc_wide *var, unsigned int stores)
{
	struct wf_link held, link;
	u64 value;

	guard(preempt)();
	KUNIT_EXPECT_EQ(test, wf_ll_wide(var, &held, &value), 0);
	while (stores--) {
		KUNIT_EXPECT_EQ(test, wf_ll_wide(var, &link, &value), 0);
		KUNIT_EXPECT_EQ(test, wf_sc_wide(var, &link, &value), 0);
	}
	return wf_vl_wide(var, &held);
}

static void links_break_up_to_the_limit(struct kunit *test)
{
	struct wf_llsc *word = WF_TEST_OWN(test, llsc, wf_llsc_create(0, GFP_KERNEL));
	struct wf_llsc_wide *wide = WF_TEST_OWN(test, llsc_wide,
						wf_llsc_wide_create(1, NULL, GFP_KERNEL));
	unsigned int stores;

	/* Each round starts further on, so the sequence wraps under many of them. */
	for (stores = 1; stores < PERIOD; stores++) {
		KUNIT_EXPECT_FALSE(test, word_link_survives(test, word, stores));
		KUNIT_EXPECT_FALSE(test, wide_link_survives(test, wide, stores));
	}
	KUNIT_EXPECT_EQ(test, wf_llsc_read(word), PERIOD * (PERIOD + 1) / 2 - 1);

	/* This shows that the tags are as narrow as the build claims. */
	KUNIT_EXPECT_TRUE(test, word_link_survives(test, word, PERIOD));
	KUNIT_EXPECT_TRUE(test, wide_link_survives(test, wide, PERIOD));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(links_break_up_to_the_limit),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_wrap",
	.test_cases = cases,
};

kunit_test_suite(suite);
