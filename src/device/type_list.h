/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every type of object: its number, its name, and the option that builds it.
 *
 * The device and tools/model/ each define WF_TYPE() and include this, more than
 * once.  The tools take the objects in this order.
 */
WF_TYPE(WF_TYPE_LLSC, llsc, LLSC)
WF_TYPE(WF_TYPE_LLSC_WIDE, llsc_wide, LLSC)
WF_TYPE(WF_TYPE_COUNTER, counter, FARRAY)
WF_TYPE(WF_TYPE_SHARDED_COUNTER, sharded_counter, PERCPU)
WF_TYPE(WF_TYPE_FARRAY, farray, FARRAY)
WF_TYPE(WF_TYPE_FORMULA, formula, FARRAY)
WF_TYPE(WF_TYPE_SNAPSHOT, snapshot, FARRAY)
WF_TYPE(WF_TYPE_PQ, pq, FARRAY)
WF_TYPE(WF_TYPE_RENAMING, renaming, FARRAY)
WF_TYPE(WF_TYPE_HEAP, heap, UNIVERSAL)
WF_TYPE(WF_TYPE_SPLITTER, splitter, ADAPTIVE)
WF_TYPE(WF_TYPE_RENAME, rename, ADAPTIVE)
WF_TYPE(WF_TYPE_GATHER, gather, ADAPTIVE)
WF_TYPE(WF_TYPE_ACTIVE_SET, active_set, ADAPTIVE)
WF_TYPE(WF_TYPE_COLLECT, collect, ADAPTIVE)
WF_TYPE(WF_TYPE_CONTENT_SNAPSHOT, content_snapshot, ADAPTIVE)
WF_TYPE(WF_TYPE_ADAPTIVE_SNAPSHOT, adaptive_snapshot, ADAPTIVE)
WF_TYPE(WF_TYPE_IMMEDIATE, immediate, ADAPTIVE)
WF_TYPE(WF_TYPE_MULTI, multi, MULTI)
WF_TYPE(WF_TYPE_SPINLOCK, spinlock, LOCK)
WF_TYPE(WF_TYPE_WORKLOAD, workload, BENCH)
