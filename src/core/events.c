// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>
#include <linux/preempt.h>
#include <linux/rcupdate.h>
#include <waitfree/private/events.h>

#define CREATE_TRACE_POINTS
#include "event_trace.h"

static DEFINE_PER_CPU(unsigned long[WF_EVENTS], counts);
static DEFINE_PER_CPU(unsigned int, tracing);

static void trace(enum wf_event event, const void *object)
{
	if (event == WF_EVENT_REFUSED)
		trace_wf_refused(object);
	else if (event == WF_EVENT_TO_PERCPU)
		trace_wf_counter_to_percpu(object);
	else if (event == WF_EVENT_TO_WORD)
		trace_wf_counter_to_word(object);
	else if (event == WF_EVENT_NO_SLOT)
		trace_wf_counter_no_slot(object);
	else if (event == WF_EVENT_DEPOT_MADE)
		trace_wf_depot_made(object);
	else if (event == WF_EVENT_DEPOT_FREED)
		trace_wf_depot_freed(object);
	else if (event == WF_EVENT_PASSED_OVER)
		trace_wf_lock_passed_over(object);
}

/* A probe may make calls that have events of their own, and must not recurse. */
void wf_event(enum wf_event event, const void *object)
{
	preempt_disable_notrace();
	this_cpu_inc(counts[event]);
	if (this_cpu_inc_return(tracing) == 1 && rcu_is_watching())
		trace(event, object);
	this_cpu_dec(tracing);
	preempt_enable_notrace();
}

/* Since the module was loaded. */
unsigned long wf_event_count(enum wf_event event)
{
	unsigned long count = 0;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		count += data_race(per_cpu(counts[event], cpu)); /* Any recent count will do. */
	return count;
}
