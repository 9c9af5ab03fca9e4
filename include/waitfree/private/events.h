/* SPDX-License-Identifier: GPL-2.0 */
/* The rare events, each of which is counted and has a tracepoint. */
#ifndef _WAITFREE_PRIVATE_EVENTS_H
#define _WAITFREE_PRIVATE_EVENTS_H

enum wf_event {
	WF_EVENT_REFUSED,	/* a call was nested too deeply */
	WF_EVENT_TO_PERCPU,	/* a per-CPU counter took a slot */
	WF_EVENT_TO_WORD,	/* and gave it up */
	WF_EVENT_NO_SLOT,	/* or found none to take */
	WF_EVENT_DEPOT_MADE,
	WF_EVENT_DEPOT_FREED,
	WF_EVENT_PASSED_OVER,	/* a lock's head was not running */
	WF_EVENTS
};

/* From any context.  @object is what it happened to, or the place of a refusal. */
void __cold wf_event(enum wf_event event, const void *object);
unsigned long wf_event_count(enum wf_event event);

#endif /* _WAITFREE_PRIVATE_EVENTS_H */
