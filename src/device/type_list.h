/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every type of object: its name, its number, and the option that builds it.
 *
 * The device and tools/model/ each define WF_TYPE() and include this, more than
 * once.  The tools take the objects in this order.
 */
WF_TYPE(llsc, WF_TYPE_LLSC, LLSC)
WF_TYPE(llsc_wide, WF_TYPE_LLSC_WIDE, LLSC)
WF_TYPE(percpu_counter, WF_TYPE_PERCPU_COUNTER, PERCPU)
WF_TYPE(percpu_snapshot, WF_TYPE_PERCPU_SNAPSHOT, PERCPU)
WF_TYPE(peak, WF_TYPE_PEAK, PERCPU)
WF_TYPE(counter, WF_TYPE_COUNTER, FARRAY)
WF_TYPE(farray, WF_TYPE_FARRAY, FARRAY)
WF_TYPE(formula, WF_TYPE_FORMULA, FARRAY)
WF_TYPE(snapshot, WF_TYPE_SNAPSHOT, FARRAY)
WF_TYPE(pq, WF_TYPE_PQ, FARRAY)
WF_TYPE(renaming, WF_TYPE_RENAMING, FARRAY)
WF_TYPE(heap, WF_TYPE_HEAP, UNIVERSAL)
WF_TYPE(splitter, WF_TYPE_SPLITTER, ADAPTIVE)
WF_TYPE(rename, WF_TYPE_RENAME, ADAPTIVE)
WF_TYPE(gather, WF_TYPE_GATHER, ADAPTIVE)
WF_TYPE(active_set, WF_TYPE_ACTIVE_SET, ADAPTIVE)
WF_TYPE(collect, WF_TYPE_COLLECT, ADAPTIVE)
WF_TYPE(content_snapshot, WF_TYPE_CONTENT_SNAPSHOT, ADAPTIVE)
WF_TYPE(adaptive_snapshot, WF_TYPE_ADAPTIVE_SNAPSHOT, ADAPTIVE)
WF_TYPE(immediate, WF_TYPE_IMMEDIATE, ADAPTIVE)
WF_TYPE(multi, WF_TYPE_MULTI, MULTI)
WF_TYPE(priolock, WF_TYPE_PRIOLOCK, LOCK)
WF_TYPE(spinlock, WF_TYPE_SPINLOCK, LOCK)
WF_TYPE(workload, WF_TYPE_WORKLOAD, BENCH)
