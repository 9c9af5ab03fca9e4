// SPDX-License-Identifier: GPL-2.0
/* The examples at the tops of the public headers, which are compiled as one page. */
#define IDS	4

static struct wf_view_item view[IDS];

/* Whether the view, of @count items, has just @id with @value. */
static bool has_only(int count, unsigned int id, u64 value)
{
	return count == 1 && view[0].id == id && view[0].value == value;
}

static void check_counters(void)
{
	struct wf_counter *in_flight;
	struct wf_percpu_counter files;
	struct wf_name *name;

	EXPECT(!charge(100000) && charge(1) == -ENOSPC);
	uncharge(1);
	EXPECT(!charge(1));
	EXPECT(!start_counting(&files) && wf_percpu_counter_initialized(&files));
	if (MADE(name, show_requests(&files)))
		EXPECT(PTR_ERR(show_requests(&files)) == -EEXIST);
	wf_name_destroy(name);
	wf_percpu_counter_destroy(&files);

	if (MADE(in_flight, wf_counter_create(GFP_KERNEL)))
		EXPECT(!submit_and_throttle(in_flight, 1) && submit_and_throttle(in_flight, 1));
	wf_counter_destroy(in_flight);

	waited(20);
	waited(10);
	EXPECT(end_interval() == 20 && end_interval() == 0);
}

static void check_traffic(void)
{
	struct traffic now;
	struct port port;

	EXPECT(!wf_percpu_snapshot_init(&port.tx, GFP_KERNEL));
	if (!wf_percpu_snapshot_of(&port.tx))
		return;
	count_packet(&port, 60, &now);
	count_packet(&port, 40, &now);
	EXPECT(now.packets == 2 && now.bytes == 100 && now.longest == 60);
	wf_percpu_snapshot_exit(&port.tx);
}

static void check_arrays(void)
{
	static const unsigned int both[] = { 0, 1 };
	struct wf_farray *depths;
	struct wf_multi *slots;
	struct peer peer;
	u64 now[2];
	s64 deepest;

	if (MADE(depths, create_depths(3)))
		EXPECT(!enqueued(depths, 1, &deepest) && !enqueued(depths, 2, &deepest) &&
		       deepest == 1);
	wf_farray_destroy(depths);

	if (example_made(ERR_PTR(wf_snapshot_init(&peer.route, GFP_KERNEL))))
		EXPECT(lengthen(&peer, 2) == 2 && lengthen(&peer, 3) == 5);
	wf_snapshot_exit(&peer.route);

	check_traffic();

	if (MADE(slots, wf_multi_create(2, GFP_KERNEL)))
		EXPECT(!wf_multi_take(slots, 1, both, 7) && !trade_slots(slots, 0, 1) &&
		       !wf_multi_read(slots, 2, both, now) && now[0] == 0 && now[1] == 7);
	wf_multi_destroy(slots);
}

static void check_queues(void)
{
	struct wf_heap_item first;
	struct wf_pq *deadlines;
	struct wf_heap *timers;

	if (MADE(deadlines, wf_pq_create(2, GFP_KERNEL)))
		EXPECT(arm_and_is_first(deadlines, 1, 10) && !arm_and_is_first(deadlines, 0, 20));
	wf_pq_destroy(deadlines);

	if (MADE(timers, wf_heap_create(WF_HEAP_ARRAY, 2, 0, GFP_KERNEL)))
		EXPECT(!wf_heap_push(timers, &(struct wf_heap_item){ 10, 1 }) &&
		       !push_and_pop(timers, 20, 2, &first) && first.value == 1);
	wf_heap_destroy(timers);
}

static void check_states(void)
{
	struct wf_universal *totals;
	struct wf_llsc *var;
	struct totals now;

	if (MADE(var, wf_llsc_create(3, GFP_KERNEL)))
		EXPECT(!try_to_double(var) && wf_llsc_read(var) == 6);
	wf_llsc_destroy(var);

	if (MADE(totals, create_totals()))
		EXPECT(!received(totals, 60, &now) && !received(totals, 40, &now) &&
		       now.packets == 2 && now.bytes == 100);
	wf_universal_destroy(totals);
}

/* Each example adds 1 to the first count, and must give back what it took. */
static void check_exclusion(void)
{
	struct wf_splitter *splitter;
	struct wf_renaming *slots;
	struct wf_spinlock *lock;
	struct wf_rename *names;
	u64 counts[2 * IDS] = {};

	if (MADE(slots, wf_renaming_create(IDS, GFP_KERNEL)))
		EXPECT(!count_in_free_slot(slots, counts) && !count_in_free_slot(slots, counts));
	wf_renaming_destroy(slots);

	if (MADE(names, wf_rename_create(WF_RENAME_LINEAR, IDS, GFP_KERNEL)))
		EXPECT(!count_under_name(names, 3, counts) && !count_under_name(names, 1, counts));
	wf_rename_destroy(names);

	if (MADE(splitter, wf_splitter_create(IDS, GFP_KERNEL)))
		EXPECT(count_if_alone(splitter, 3, counts) && count_if_alone(splitter, 1, counts));
	wf_splitter_destroy(splitter);

	if (MADE(lock, create_from_swaps())) {
		count_locked(lock, counts);
		count_locked(lock, counts);
	}
	wf_spinlock_destroy(lock);
	count_urgently(counts);
	EXPECT(counts[0] == 9);
}

static void check_sets(void)
{
	struct wf_active_set *inside;
	unsigned int members[IDS];
	struct wf_collect *epochs;
	struct wf_gather *needs;

	if (MADE(inside, wf_active_set_create(IDS, GFP_KERNEL)))
		EXPECT(enter_and_list(inside, 2, members) == 1 && members[0] == 2);
	wf_active_set_destroy(inside);

	if (MADE(needs, wf_gather_create(IDS, GFP_KERNEL)))
		EXPECT(has_only(post_and_read(needs, 1, 5, view), 1, 5));
	wf_gather_destroy(needs);

	if (MADE(epochs, wf_collect_create(wf_ids(), GFP_KERNEL)))
		EXPECT(has_only(advance_and_read(epochs, 3, 6, view), 3, 6) &&
		       has_only(read_from_any_context(epochs, view), 3, 6));
	wf_collect_destroy(epochs);
}

static void check_snapshots(void)
{
	struct wf_adaptive_snapshot *loads;
	struct wf_content_snapshot *bids;
	struct wf_immediate *round;

	if (MADE(loads, wf_adaptive_snapshot_create(IDS, GFP_KERNEL)))
		EXPECT(has_only(report_and_scan(loads, 2, 7, view), 2, 7));
	wf_adaptive_snapshot_destroy(loads);

	if (MADE(bids, wf_content_snapshot_create(IDS, GFP_KERNEL)))
		EXPECT(!wf_content_snapshot_put(bids, 0, 8) &&
		       !wf_content_snapshot_put(bids, 1, 9) &&
		       has_only(withdraw_and_scan(bids, 0, view), 1, 9));
	wf_content_snapshot_destroy(bids);

	if (MADE(round, create_round(IDS)))
		EXPECT(saw_only_itself(round, 0, 1, view) && !saw_only_itself(round, 1, 1, view));
	wf_immediate_destroy(round);
}

void check(void)
{
	check_counters();
	check_arrays();
	check_queues();
	check_states();
	check_exclusion();
	check_sets();
	check_snapshots();
}
