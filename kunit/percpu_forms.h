/* SPDX-License-Identifier: GPL-2.0 */
/* Seeing a per-CPU counter's form, and bringing it to one as a user's calls would. */
#ifndef _WF_PERCPU_FORMS_H
#define _WF_PERCPU_FORMS_H

#include "../src/percpu/form.h"
#include "suite.h"

enum form { WORD, FRESH, SETTLED, DRAINING, QUIET, FORMS };

enum form form_of(struct wf_percpu_counter *c);
/* At 0, in memory of its own.  It is destroyed when the test ends. */
struct wf_percpu_counter *new_percpu_counter(struct kunit *test);
/* Enough adds of 0 to make a counter busy, if they are quick. */
void exercise(struct wf_percpu_counter *c);
/* Have the next add to the word find the counter busy. */
void make_hot(struct wf_percpu_counter *c);
/* Bring it to @form, with the same count.  It may at once go on to the next. */
void bring_to(struct kunit *test, struct wf_percpu_counter *c, enum form form);

/* Do @action until @condition holds.  That it never does ends the test. */
#define WF_UNTIL(test, condition, action)						\
do {											\
	unsigned long __end = jiffies + 60 * HZ;					\
											\
	for (; !(condition); cond_resched()) {						\
		KUNIT_ASSERT_TRUE_MSG(test, time_before(jiffies, __end), "waited in vain");	\
		action;									\
	}										\
} while (0)

#endif /* _WF_PERCPU_FORMS_H */
