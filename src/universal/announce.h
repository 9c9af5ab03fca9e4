/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _WF_ANNOUNCE_H
#define _WF_ANNOUNCE_H

#include "seat.h"

unsigned int wf_announce_layout(struct wf_universal *object, struct wf_arena *arena,
				unsigned int callers);
bool wf_nobody_present(struct wf_universal *object, unsigned int me, u64 link);
int wf_announce_and_apply(struct wf_universal *object, unsigned int me, const void *arg,
			  void *result);

/* Whether @me may replace the version of @link without helping anybody. */
static __always_inline bool wf_nobody_to_help(struct wf_universal *object, unsigned int me,
					      u64 link)
{
	if (unlikely(link & WF_COMBINED))
		return wf_nobody_present(object, me, link);
	return likely(!atomic_read(object->insisting));
}

#endif /* _WF_ANNOUNCE_H */
