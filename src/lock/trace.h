/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tracepoints around a wait for a lock.  They are lock:contention_begin and _end if the
 * kernel lets a module fire those, which the Kbuild file finds out.  Otherwise they are ours,
 * with the same fields.
 */
#if defined(WF_HAS_CONTENTION_EVENTS)

#include <trace/events/lock.h>

#define trace_wf_contention_begin	trace_contention_begin
#define trace_wf_contention_end		trace_contention_end
#define trace_wf_contention_begin_enabled trace_contention_begin_enabled
#define trace_wf_contention_end_enabled	trace_contention_end_enabled

#elif !defined(_WF_LOCK_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _WF_LOCK_TRACE_H

#undef TRACE_SYSTEM
#define TRACE_SYSTEM waitfree

#include <linux/tracepoint.h>

#define LCB_F_SPIN	1U

TRACE_EVENT(wf_contention_begin,
	    TP_PROTO(void *lock, unsigned int flags),
	    TP_ARGS(lock, flags),
	    TP_STRUCT__entry(__field(void *, lock_addr) __field(unsigned int, flags)),
	    TP_fast_assign(__entry->lock_addr = lock; __entry->flags = flags;),
	    TP_printk("%p (flags=%s)", __entry->lock_addr,
		      __print_flags(__entry->flags, "|", { LCB_F_SPIN, "SPIN" })));

TRACE_EVENT(wf_contention_end,
	    TP_PROTO(void *lock, int ret),
	    TP_ARGS(lock, ret),
	    TP_STRUCT__entry(__field(void *, lock_addr) __field(int, ret)),
	    TP_fast_assign(__entry->lock_addr = lock; __entry->ret = ret;),
	    TP_printk("%p (ret=%d)", __entry->lock_addr, __entry->ret));

#endif

#if !defined(WF_HAS_CONTENTION_EVENTS) && defined(CREATE_TRACE_POINTS)
#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
#endif
