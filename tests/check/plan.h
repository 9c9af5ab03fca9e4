/* SPDX-License-Identifier: GPL-2.0 */
/* What a search is for, and the executions that it plans. */
#ifndef _CHECK_PLAN_H
#define _CHECK_PLAN_H

#include <waitfree/private/tag.h>

#include "run.h"

#define WRAPPING_BUILD	(WF_TAG_BITS < 16)

#define PREEMPTIONS	2

enum mode { WEAK, BOUNDED, BUFFERED, SCHEDULES, FROZEN, STARVED, WRAPPING, MODES };

extern const char *const mode_names[MODES];

struct target {
	const char *name;
	const struct subject *subject;
	const struct wf_type *type;	/* NULL for the subject's own */
	const struct lock_target *lock;	/* if the type is watched_lock */
};

struct search {
	struct target target;
	enum mode mode;
	unsigned int seed;		/* of the first execution */
	double effort;			/* 1 for make check; 0 for one execution */
	bool shrink;			/* after a fault, look for a shorter one */
};

bool mode_applies(enum mode mode, const struct target *target);
bool freezes(const struct search *search);
struct plan plan_for(const struct search *search, unsigned int seed);

/* In FROZEN, a seed is this times the seed of the calls, plus the step to freeze at. */
#define FREEZE_STEPS	1024

#endif /* _CHECK_PLAN_H */
