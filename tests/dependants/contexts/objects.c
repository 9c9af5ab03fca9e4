// SPDX-License-Identifier: GPL-2.0
/*
 * Each use adds 1 to every object that can count, and takes back what it puts in the others.  So
 * an audit knows what each must hold.
 */
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <waitfree/active_set.h>
#include <waitfree/adaptive_snapshot.h>
#include <waitfree/collect.h>
#include <waitfree/content_snapshot.h>
#include <waitfree/counter.h>
#include <waitfree/farray.h>
#include <waitfree/gather.h>
#include <waitfree/heap.h>
#include <waitfree/immediate.h>
#include <waitfree/llsc.h>
#include <waitfree/multi.h>
#include <waitfree/percpu_snapshot.h>
#include <waitfree/pq.h>
#include <waitfree/rename.h>
#include <waitfree/renaming.h>
#include <waitfree/snapshot.h>
#include <waitfree/spinlock.h>
#include <waitfree/splitter.h>
#include <waitfree/universal.h>

#include "stages.h"

/* Of a guest with four CPUs. */
#define IDS		16
#define HEAPS		(WF_HEAP_SKEW + 1)
#define RENAMES		(WF_RENAME_SIEVE + 1)
#define IMMEDIATES	(WF_PROXIMATE + 1)
#define LOCKS		(WF_SPINLOCK_ADAPTIVE + 1)

static const unsigned int both[] = { 0, 1 };
static atomic64_t uses;
module_param_call(uses, param_set_ullong, param_get_ullong, &uses.counter, 0600);
MODULE_PARM_DESC(uses, "What the audit expects of each count.  A control changes it");

static struct wf_counter *counter;
static struct wf_percpu_snapshot *totals;
static struct wf_farray *array;
static struct wf_snapshot *snap, *stored;
static struct wf_llsc *word;
static struct wf_llsc_wide *wide;
static struct wf_multi *multi;
static struct wf_universal *lock_free, *wait_free;
static struct wf_large *large;
static struct wf_heap *heaps[HEAPS];
static struct wf_renaming *renaming;

static struct wf_pq *pq;
static struct wf_active_set *set;
static struct wf_gather *gather;
static struct wf_collect *collect;
static struct wf_adaptive_snapshot *adaptive;
static struct wf_content_snapshot *content;
static struct wf_splitter *splitter;
static struct wf_rename *renames[RENAMES];
static struct wf_immediate *immediates[IMMEDIATES];

static DEFINE_WF_PRIOLOCK(priolock);
static struct wf_spinlock *locks[LOCKS];
static u64 under_priolock, under_lock[LOCKS];
static atomic64_t lockings;
/* A tracer can land inside a lock's call, and must then leave the locks alone. */
static DEFINE_PER_CPU(bool, locking);

static int increment(void *state, const void *arg, void *result)
{
	++*(u64 *)state;
	return 0;
}

/* If its argument says so, it breaks the rule of purity: it makes its own call lose, and pause. */
static int increment_and_interfere(void *state, const void *arg, void *result)
{
	bool *interfere = *(bool *const *)arg, *never = NULL;

	if (interfere && *interfere) {
		*interfere = false;
		EXPECT(!wf_universal_apply(lock_free, &never, NULL));
	}
	return increment(state, NULL, NULL);
}

static int increment_root(struct wf_attempt *attempt, void *root, const void *arg, void *result)
{
	return increment(root, NULL, NULL);
}

static int increment_both(u64 *values, unsigned int k, const void *arg)
{
	values[0]++;
	values[1]++;
	return 0;
}

static int equals(const void *state, const void *count, void *result)
{
	return *(const u64 *)state == *(const u64 *)count;
}

static int root_equals(struct wf_attempt *attempt, const void *root, const void *count,
		       void *result)
{
	return equals(root, count, NULL);
}

static void use_sums(void)
{
	s64 sum, pair[2];
	u64 words[2];

	EXPECT(!wf_counter_add(counter, 1) && wf_counter_read(counter) > 0);
	EXPECT(!wf_percpu_snapshot_add(totals, 2, both, (s64[]){ 1, 1 }));
	EXPECT(!wf_percpu_snapshot_scan(totals, pair) && pair[0] > 0 && pair[0] == pair[1]);
	EXPECT(!wf_farray_fetch_add(array, raw_smp_processor_id(), 1, NULL));
	EXPECT(!wf_farray_read(array, &sum, sizeof(sum)) && sum > 0);
	EXPECT(!wf_snapshot_fetch_add(snap, 1, 1, NULL));
	EXPECT(!wf_snapshot_store(stored, (u64[]){ sum, sum }));
	EXPECT(!wf_snapshot_scan(stored, words) && words[0] && words[0] == words[1]);
}

static void use_links(void)
{
	struct wf_link link;
	u64 words[2];
	int err;

	do {
		words[0] = wf_ll(word, &link);
		err = wf_sc(word, &link, words[0] + 1);
	} while (err == -EAGAIN);
	EXPECT(!err);
	do {
		err = wf_ll_wide(wide, &link, words) ?:
		      wf_sc_wide(wide, &link, (u64[]){ words[0] + 1, words[1] + 1 });
	} while (err == -EAGAIN);
	EXPECT(!err);
}

static void use_states(void)
{
	bool once = true, *interfere = &once;
	unsigned int kind;
	int name;

	EXPECT(!wf_multi_apply(multi, 2, both, increment_both, NULL, 0, NULL));
	EXPECT(!wf_universal_apply(lock_free, &interfere, NULL));
	EXPECT(!wf_universal_apply(wait_free, NULL, NULL));
	EXPECT(!wf_large_apply(large, NULL, NULL));
	for (kind = 0; kind < HEAPS; kind++)
		EXPECT(!wf_heap_push(heaps[kind], &(struct wf_heap_item){}) &&
		       !wf_heap_pop(heaps[kind], NULL));
	name = wf_renaming_acquire(renaming);
	EXPECT(name >= 0 && !wf_renaming_release(renaming, name));
}

/* Whether a view of @count items has @id with @value. */
static bool shows(const struct wf_view_item *view, int count, unsigned int id, u64 value)
{
	while (count-- > 0)
		if (view[count].id == id)
			return view[count].value == value;
	return false;
}

static noinline void use_views(unsigned int id, bool first)
{
	u64 value = atomic64_read(&uses);
	struct wf_view_item view[IDS];
	unsigned int kind;

	EXPECT(!wf_gather_put(gather, id, value) &&
	       shows(view, wf_gather_read(gather, id, view), id, value) &&
	       !wf_gather_clear(gather, id));
	EXPECT(!wf_collect_put(collect, id, value) &&
	       shows(view, wf_collect_read(collect, id, view), id, value) &&
	       !wf_collect_clear(collect, id));
	EXPECT(!wf_adaptive_snapshot_put(adaptive, id, value) &&
	       shows(view, wf_adaptive_snapshot_scan(adaptive, id, view), id, value));
	EXPECT(!wf_content_snapshot_put(content, id, value) &&
	       shows(view, wf_content_snapshot_scan(content, id, view), id, value) &&
	       !wf_content_snapshot_clear(content, id));
	/* These take only so many calls between resets. */
	for (kind = 0; first && kind < IMMEDIATES; kind++)
		EXPECT(wf_immediate_upscan(immediates[kind], id, value, view) > 0);
}

static void use_an_id(bool first)
{
	unsigned int kind, members[IDS];
	int id = wf_id_get();

	EXPECT(id >= 0);
	if (id < 0)
		return;
	EXPECT(!wf_pq_insert(pq, id, id) && wf_pq_findmin(pq, NULL) >= 0 && !wf_pq_delete(pq, id));
	EXPECT(!wf_active_set_join(set, id) && wf_active_set_get(set, id, members) > 0 &&
	       !wf_active_set_leave(set, id));
	if (wf_splitter_acquire(splitter, id) == WF_SPLIT_STOP)
		EXPECT(!wf_splitter_release(splitter, id));
	for (kind = 0; kind < RENAMES; kind++)
		EXPECT(wf_rename_acquire(renames[kind], id) >= 0 &&
		       !wf_rename_release(renames[kind], id));
	use_views(id, first);
	wf_id_put(id);
}

static void use_locks(void)
{
	unsigned long flags;
	unsigned int kind;

	local_irq_save(flags);
	if (!this_cpu_xchg(locking, true)) {
		wf_priolock_lock(&priolock, raw_smp_processor_id());
		under_priolock++;
		wf_priolock_unlock(&priolock);
		for (kind = 0; kind < LOCKS; kind++) {
			wf_spin_lock(locks[kind]);
			under_lock[kind]++;
			wf_spin_unlock(locks[kind]);
		}
		atomic64_inc(&lockings);
		this_cpu_write(locking, false);
	}
	local_irq_restore(flags);
}

void objects_use(bool first)
{
	use_sums();
	use_links();
	use_states();
	use_an_id(first);
	/* A probe that is a breakpoint counts as an NMI, where no spin lock may be taken. */
	if (!in_nmi())
		use_locks();
	atomic64_inc(&uses);
}

static void audit_counts(u64 count)
{
	s64 sum, pair[2];
	u64 words[2];

	EXPECT(wf_counter_read(counter) == count);
	EXPECT(!wf_percpu_snapshot_scan(totals, pair) && pair[0] == count && pair[1] == count);
	EXPECT(!wf_farray_read(array, &sum, sizeof(sum)) && sum == count);
	EXPECT(!wf_snapshot_scan(snap, words) && !words[0] && words[1] == count);
	EXPECT(wf_llsc_read(word) == count);
	EXPECT(!wf_llsc_wide_read(wide, words) && words[0] == count && words[1] == count);
	EXPECT(!wf_multi_read(multi, 2, both, words) && words[0] == count && words[1] == count);
	EXPECT(wf_universal_read(lock_free, equals, &(u64){ 2 * count }, NULL) == 1);
	EXPECT(wf_universal_read(wait_free, equals, &count, NULL) == 1);
	EXPECT(wf_large_read(large, root_equals, &count, NULL) == 1);
}

/* Nobody else is calling, so any id will do. */
static void audit_emptiness(void)
{
	unsigned int kind, members[IDS];
	struct wf_view_item view[IDS];

	for (kind = 0; kind < HEAPS; kind++)
		EXPECT(wf_heap_pop(heaps[kind], NULL) == -ENOENT);
	EXPECT(!wf_renaming_acquire(renaming) && !wf_renaming_release(renaming, 0));
	EXPECT(wf_pq_findmin(pq, NULL) == -ENOENT);
	EXPECT(!wf_active_set_get(set, 0, members));
	EXPECT(!wf_gather_read(gather, 0, view));
	EXPECT(!wf_collect_read(collect, 0, view));
	EXPECT(!wf_content_snapshot_scan(content, 0, view));
	EXPECT(wf_splitter_acquire(splitter, 0) == WF_SPLIT_STOP &&
	       !wf_splitter_release(splitter, 0));
	for (kind = 0; kind < RENAMES; kind++)
		EXPECT(!wf_rename_acquire(renames[kind], 0) &&
		       !wf_rename_release(renames[kind], 0));
}

void objects_audit(void)
{
	u64 passages = atomic64_read(&lockings);
	unsigned int kind;

	audit_counts(atomic64_read(&uses));
	audit_emptiness();
	EXPECT(under_priolock == passages && !wf_priolock_is_locked(&priolock));
	for (kind = 0; kind < LOCKS; kind++)
		EXPECT(under_lock[kind] == passages && !wf_spin_is_locked(locks[kind]));
}

void objects_rearm(void)
{
	unsigned int kind;

	for (kind = 0; kind < IMMEDIATES; kind++)
		wf_immediate_reset(immediates[kind]);
}

static int create_err;

/* The object that @call gives.  Its error, if any, is kept. */
#define MADE(call) \
	({ typeof(call) made = (call); create_err = create_err ?: PTR_ERR_OR_ZERO(made); made; })

int objects_create(void)
{
	static const struct wf_sequential plain = { .apply = increment, .state_size = sizeof(u64) };
	static const struct wf_sequential meddling = {
		.apply = increment_and_interfere, .state_size = sizeof(u64),
		.arg_size = sizeof(bool *),
	};
	static const struct wf_linked linked = {
		.apply = increment_root, .root_size = sizeof(u64), .block_size = 1, .blocks = 1,
		.blocks_per_op = 1,
	};
	const gfp_t gfp = GFP_KERNEL;
	unsigned int kind;

	if (wf_ids() != IDS)
		return -ENODEV;
	counter = MADE(wf_counter_create(gfp));
	totals = MADE(wf_percpu_snapshot_create(2, gfp));
	array = MADE(wf_farray_create(&wf_aggregate_sum, 64, 0, gfp));
	snap = MADE(wf_snapshot_create(2, gfp));
	stored = MADE(wf_snapshot_create(2, gfp));
	word = MADE(wf_llsc_create(0, gfp));
	wide = MADE(wf_llsc_wide_create(2, NULL, gfp));
	multi = MADE(wf_multi_create(2, gfp));
	lock_free = MADE(wf_universal_create(&meddling, NULL, gfp));
	wait_free = MADE(wf_universal_create_wait_free(&plain, NULL, 0, gfp));
	large = MADE(wf_large_create(&linked, gfp));
	renaming = MADE(wf_renaming_create(IDS, gfp));
	pq = MADE(wf_pq_create(IDS, gfp));
	set = MADE(wf_active_set_create(IDS, gfp));
	gather = MADE(wf_gather_create(IDS, gfp));
	collect = MADE(wf_collect_create(IDS, gfp));
	adaptive = MADE(wf_adaptive_snapshot_create(IDS, gfp));
	content = MADE(wf_content_snapshot_create(IDS, gfp));
	splitter = MADE(wf_splitter_create(IDS, gfp));
	for (kind = 0; kind < HEAPS; kind++)
		heaps[kind] = MADE(wf_heap_create(kind, IDS, 0, gfp));
	for (kind = 0; kind < RENAMES; kind++)
		renames[kind] = MADE(wf_rename_create(kind, IDS, gfp));
	for (kind = 0; kind < IMMEDIATES; kind++)
		immediates[kind] = MADE(wf_immediate_create(kind, IDS, STAGES, gfp));
	for (kind = 0; kind < LOCKS; kind++) {
		locks[kind] = wf_spinlock_create(kind, gfp);
		create_err = create_err ?: PTR_ERR_OR_ZERO(locks[kind]);
	}
	return create_err;
}

void objects_destroy(void)
{
	unsigned int kind;

	wf_counter_destroy(counter);
	wf_percpu_snapshot_destroy(totals);
	wf_farray_destroy(array);
	wf_snapshot_destroy(snap);
	wf_snapshot_destroy(stored);
	wf_llsc_destroy(word);
	wf_llsc_wide_destroy(wide);
	wf_multi_destroy(multi);
	wf_universal_destroy(lock_free);
	wf_universal_destroy(wait_free);
	wf_large_destroy(large);
	wf_renaming_destroy(renaming);
	wf_pq_destroy(pq);
	wf_active_set_destroy(set);
	wf_gather_destroy(gather);
	wf_collect_destroy(collect);
	wf_adaptive_snapshot_destroy(adaptive);
	wf_content_snapshot_destroy(content);
	wf_splitter_destroy(splitter);
	for (kind = 0; kind < HEAPS; kind++)
		wf_heap_destroy(heaps[kind]);
	for (kind = 0; kind < RENAMES; kind++)
		wf_rename_destroy(renames[kind]);
	for (kind = 0; kind < IMMEDIATES; kind++)
		wf_immediate_destroy(immediates[kind]);
	for (kind = 0; kind < LOCKS; kind++)
		wf_spinlock_destroy(locks[kind]);
}
