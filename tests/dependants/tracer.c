// SPDX-License-Identifier: GPL-2.0
/*
 * Call the wait-free objects from a tracer of every function in the kernel, which
 * has no guard against recursion.  It is idle until "calls" is set, and counts that down.
 */
#include <linux/ftrace.h>
#include <linux/module.h>
#include <waitfree/active_set.h>
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/heap.h>
#include <waitfree/llsc.h>
#include <waitfree/multi.h>
#include <waitfree/percpu_counter.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/snapshot.h>

static atomic_t calls, adds, faults;
module_param_named(calls, calls.counter, int, 0644);

static struct wf_active_set *set;
static struct wf_counter *counter;
static struct wf_farray *array;
static struct wf_heap *heap;
static struct wf_llsc *word;
static struct wf_multi *multi;
static DEFINE_WF_PERCPU_COUNTER(percpu);
static struct wf_pq *pq;
static struct wf_percpu_snapshot *totals;
static struct wf_snapshot *snap;

static int use_an_id(void)
{
	int err, id = wf_id_get();

	if (id < 0)
		return id;
	err = wf_active_set_join(set, id) ?: wf_active_set_leave(set, id) ?:
	      wf_pq_insert(pq, id, id) ?: wf_pq_delete(pq, id);
	wf_id_put(id);
	return err;
}

static int use(unsigned int which)
{
	static const unsigned int both[] = { 0, 1 };
	struct wf_link link;
	u64 values[2];
	unsigned int i;

	switch (which % 16) {
	case 0:
		/* That takes two levels of nesting, which a task can spare. */
		return in_task() ? use_an_id() : 0;
	case 1:
		return wf_farray_fetch_add(array, 0, 1, NULL);
	case 2:
		return wf_heap_push(heap, &(struct wf_heap_item){}) ?: wf_heap_pop(heap, NULL);
	case 3:
		return wf_sc(word, &link, wf_ll(word, &link)) == -EBUSY;
	case 4:
		return wf_multi_take(multi, 2, both, 1) ? 0 : wf_multi_give(multi, 2, both, 1);
	case 5:
		return wf_percpu_snapshot_add(totals, 2, both, (s64[]){ 1, 1 }) ?:
		       wf_percpu_snapshot_scan(totals, (s64 *)values);
	case 6:
		return wf_snapshot_write(snap, 0, which) ?: wf_snapshot_scan(snap, values);
	case 7:
		/* So that it becomes busy, and wakes the worker from here. */
		for (i = 0; i < 64; i++)
			wf_percpu_counter_add(&percpu, 0);
		return which % 4096 == 7 && wf_percpu_counter_sum(&percpu) < 0;
	default:
		atomic_inc(&adds);
		wf_percpu_counter_inc(&percpu);
		return wf_counter_add(counter, 1);
	}
}

static void callback(unsigned long ip, unsigned long parent, struct ftrace_ops *ops,
		     struct ftrace_regs *regs)
{
	if (atomic_read(&calls) > 0 && use(atomic_dec_return(&calls)))
		atomic_inc(&faults);
}

static struct ftrace_ops ops = { .func = callback };

static void destroy_all(void)
{
	wf_active_set_destroy(set);
	wf_counter_destroy(counter);
	wf_farray_destroy(array);
	wf_heap_destroy(heap);
	wf_llsc_destroy(word);
	wf_multi_destroy(multi);
	wf_percpu_counter_destroy(&percpu);
	wf_pq_destroy(pq);
	wf_percpu_snapshot_destroy(totals);
	wf_snapshot_destroy(snap);
}

static int __init tracer_init(void)
{
	int err = -ENOMEM;

	set = wf_active_set_create(wf_ids(), GFP_KERNEL);
	counter = wf_counter_create(GFP_KERNEL);
	array = wf_farray_create(&wf_aggregate_sum, 64, 0, GFP_KERNEL);
	heap = wf_heap_create(WF_HEAP_ARRAY_WAIT_FREE, WF_ARRAY_HEAP_MAX, 0, GFP_KERNEL);
	word = wf_llsc_create(0, GFP_KERNEL);
	multi = wf_multi_create(2, GFP_KERNEL);
	pq = wf_pq_create(wf_ids(), GFP_KERNEL);
	totals = wf_percpu_snapshot_create(2, GFP_KERNEL);
	snap = wf_snapshot_create(2, GFP_KERNEL);
	if (!IS_ERR(set) && !IS_ERR(counter) && !IS_ERR(array) && !IS_ERR(heap) && !IS_ERR(word) &&
	    !IS_ERR(multi) && !IS_ERR(pq) && !IS_ERR(totals) && !IS_ERR(snap))
		err = register_ftrace_function(&ops);
	if (err)
		destroy_all();
	return err;
}
module_init(tracer_init);

static void __exit tracer_exit(void)
{
	unregister_ftrace_function(&ops);
	pr_info("tracer: %d faults, %lld adds lost\n", atomic_read(&faults),
		2 * atomic_read(&adds) - wf_counter_read(counter) - wf_percpu_counter_sum(&percpu));
	destroy_all();
}
module_exit(tracer_exit);

MODULE_DESCRIPTION("Call waitfree from an unfiltered function tracer");
MODULE_LICENSE("GPL");
