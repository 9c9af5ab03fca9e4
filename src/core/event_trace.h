/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoints of events.h. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM waitfree

#if !defined(_WF_EVENT_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _WF_EVENT_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(wf_refused,
	    TP_PROTO(const void *call),
	    TP_ARGS(call),
	    TP_STRUCT__entry(__field(const void *, call)),
	    TP_fast_assign(__entry->call = call;),
	    TP_printk("call=%ps", __entry->call));

DECLARE_EVENT_CLASS(wf_object,
		    TP_PROTO(const void *object),
		    TP_ARGS(object),
		    TP_STRUCT__entry(__field(const void *, object)),
		    TP_fast_assign(__entry->object = object;),
		    TP_printk("object=%p", __entry->object));

DEFINE_EVENT(wf_object, wf_counter_to_percpu, TP_PROTO(const void *object), TP_ARGS(object));
DEFINE_EVENT(wf_object, wf_counter_to_word, TP_PROTO(const void *object), TP_ARGS(object));
DEFINE_EVENT(wf_object, wf_counter_no_slot, TP_PROTO(const void *object), TP_ARGS(object));
DEFINE_EVENT(wf_object, wf_depot_made, TP_PROTO(const void *object), TP_ARGS(object));
DEFINE_EVENT(wf_object, wf_depot_freed, TP_PROTO(const void *object), TP_ARGS(object));
DEFINE_EVENT(wf_object, wf_lock_passed_over, TP_PROTO(const void *object), TP_ARGS(object));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE event_trace
#include <trace/define_trace.h>
