// SPDX-License-Identifier: GPL-2.0
/* The typed per-CPU snapshot: its minima and maxima, its reset, and calls at any depth. */
#include <linux/cpu.h>
#include <linux/kthread.h>
#include <linux/smp.h>
#include <waitfree/percpu_snapshot.h>

#include "suite.h"

#define BUCKETS	200

struct sample {
	u64 count, low, high;
	s64 total, least, most;
};

/* Its rows are wide. */
struct histogram {
	u64 count;
	u64 bucket[BUCKETS];
	s64 peak[BUCKETS];
};

/* Its rows are too large for the per-CPU allocator. */
struct largest {
	u64 word[WF_PERCPU_SNAPSHOT_MAX - 1];
	u64 low;
};

struct owner {
	DECLARE_WF_PERCPU_SNAPSHOT(struct sample, sample, WF_MINIMUM(low), WF_MAXIMUM(high),
				   WF_MINIMUM(least), WF_MAXIMUM(most));
	DECLARE_WF_PERCPU_SNAPSHOT(struct histogram, histogram, WF_MAXIMUM(peak));
	DECLARE_WF_PERCPU_SNAPSHOT(struct largest, largest, WF_MINIMUM(low));
};

static_assert(sizeof(struct owner) == 3 * sizeof(void *));

static const struct sample empty = { .low = U64_MAX, .least = S64_MAX, .most = S64_MIN };

static void free_owner(void *object)
{
	struct owner *owner = object;

	wf_percpu_snapshot_exit(&owner->sample);
	wf_percpu_snapshot_exit(&owner->histogram);
	wf_percpu_snapshot_exit(&owner->largest);
}

static void *zeroed(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

/* Its largest member is left zeroed. */
static struct owner *new_owner(struct kunit *test)
{
	struct owner *owner = zeroed(test, sizeof(*owner));

	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_owner, owner), 0);
	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_init(&owner->sample, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_init(&owner->histogram, GFP_KERNEL), 0);
	return owner;
}

/* Act as if inside so many more calls, as far as there can be.  Returns the depth before. */
static unsigned int go_down(unsigned int levels)
{
	unsigned int depth = wf_nesting();

	preempt_disable_notrace();
	raw_cpu_write(wf_depth, min(depth + levels, (unsigned int)WF_NESTING_MAX));
	barrier();
	return depth;
}

static void come_up(unsigned int depth)
{
	barrier();
	raw_cpu_write(wf_depth, depth);
	preempt_enable_notrace();
}

static void record(struct owner *owner, u64 value)
{
	wf_percpu_snapshot_update(&owner->sample, WF_ADD(count, 1), WF_ADD(total, value),
				  WF_MIN(low, value), WF_MAX(high, value),
				  WF_MIN(least, value), WF_MAX(most, value));
}

static void record_in_model(struct sample *model, u64 value)
{
	model->count++;
	model->total += value;
	model->low = min(model->low, value);
	model->high = max(model->high, value);
	model->least = min_t(s64, model->least, value);
	model->most = max_t(s64, model->most, value);
}

static void follows_model_at_every_depth(struct kunit *test)
{
	struct owner *owner = new_owner(test);
	struct sample now, model = empty;
	struct rnd_state random;
	unsigned int step, depth;
	u64 value;

	wf_test_seed(&random, 0);
	for (step = 1; step <= MODEL_STEPS; step++) {
		depth = go_down(wf_test_below(&random, WF_NESTING_MAX + 1));
		wf_percpu_snapshot_get(&owner->sample, &now);
		come_up(depth);
		KUNIT_ASSERT_MEMEQ(test, &now, &model, sizeof(now));

		value = wf_test_value(&random) >> step % 7 * 9;
		depth = go_down(wf_test_below(&random, WF_NESTING_MAX + 1));
		record(owner, step % 2 ? value : -value);
		come_up(depth);
		record_in_model(&model, step % 2 ? value : -value);

		if (step % 5 == 0) {
			wf_percpu_snapshot_get_sleepable(&owner->sample, &now);
			KUNIT_ASSERT_MEMEQ(test, &now, &model, sizeof(now));
		}
		if (step % 400 == 0) {
			wf_percpu_snapshot_reset(&owner->sample, &now);
			KUNIT_ASSERT_MEMEQ(test, &now, &model, sizeof(now));
			model = empty;
		}
	}
}

static void empty_histogram(struct histogram *model)
{
	unsigned int i;

	memset(model, 0, sizeof(*model));
	for (i = 0; i < BUCKETS; i++)
		model->peak[i] = S64_MIN;
}

/* Each interval uses a few parts of the rows, and not those of the interval before. */
static void a_histogram_follows_model(struct kunit *test)
{
	struct histogram *model = zeroed(test, sizeof(*model)), *now = zeroed(test, sizeof(*now));
	struct owner *owner = new_owner(test);
	unsigned int i, step, depth;
	struct rnd_state random;
	s64 value;

	wf_test_seed(&random, 1);
	empty_histogram(model);
	for (step = 1; step <= 600; step++) {
		i = (step / 100 * 70 + wf_test_below(&random, 40)) % BUCKETS;
		value = wf_test_value(&random);
		depth = go_down(wf_test_below(&random, WF_NESTING_MAX + 1));
		wf_percpu_snapshot_update(&owner->histogram, WF_ADD(count, 1), WF_ADD(bucket[i], 2),
					  WF_MAX(peak[i], value), WF_ADD(bucket[i], 3));
		come_up(depth);
		model->count++;
		model->bucket[i] += 5;
		model->peak[i] = max(model->peak[i], value);

		if (step % 100 == 99)
			wf_percpu_snapshot_reset(&owner->histogram, now);
		else if (step % 2)
			wf_percpu_snapshot_get(&owner->histogram, now);
		else
			wf_percpu_snapshot_get_sleepable(&owner->histogram, now);
		KUNIT_ASSERT_MEMEQ(test, now, model, sizeof(*now));
		if (step % 100 == 99)
			empty_histogram(model);
	}
	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_strays(&owner->histogram), 0);
}

static void the_largest_works(struct kunit *test)
{
	struct largest *now = zeroed(test, sizeof(*now));
	struct owner *owner = new_owner(test);

	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_init(&owner->largest, GFP_ATOMIC), -EINVAL);
	wf_percpu_snapshot_exit(&owner->largest);
	KUNIT_ASSERT_EQ(test, wf_percpu_snapshot_init(&owner->largest, GFP_KERNEL), 0);
	wf_percpu_snapshot_update(&owner->largest, WF_ADD(word[2000], 3), WF_MIN(low, 9));
	wf_percpu_snapshot_get(&owner->largest, now);
	KUNIT_EXPECT_TRUE(test, now->word[2000] == 3 && now->low == 9);
	wf_percpu_snapshot_reset(&owner->largest, NULL);
	wf_percpu_snapshot_get_sleepable(&owner->largest, now);
	KUNIT_EXPECT_NULL(test, memchr_inv(now->word, 0, sizeof(now->word)));
	KUNIT_EXPECT_EQ(test, now->low, U64_MAX);
	/* The owner's end is a second exit. */
	wf_percpu_snapshot_exit(&owner->largest);
}

static void counts_strays_and_refuses_bad_input(struct kunit *test)
{
	static const int bad[] = { BUCKETS, 2 * BUCKETS, -2, INT_MAX };
	struct histogram *model = zeroed(test, sizeof(*model)), *now = zeroed(test, sizeof(*now));
	DECLARE_WF_PERCPU_SNAPSHOT(struct sample, twice, WF_MINIMUM(low), WF_MAXIMUM(low));
	struct owner *owner = new_owner(test);
	unsigned int i = 0;

	while (i < ARRAY_SIZE(bad))
		wf_percpu_snapshot_update(&owner->histogram, WF_ADD(bucket[bad[i++]], 7),
					  WF_ADD(count, 1));
	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_strays(&owner->histogram), ARRAY_SIZE(bad));
	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_add(wf_percpu_snapshot_of(&owner->histogram), 1,
						     &(u32){ 1 + BUCKETS }, &(s64){ 1 }), -EINVAL);
	empty_histogram(model);
	model->count = ARRAY_SIZE(bad);
	wf_percpu_snapshot_get(&owner->histogram, now);
	KUNIT_EXPECT_MEMEQ(test, now, model, sizeof(*now));

	KUNIT_EXPECT_EQ(test, wf_percpu_snapshot_init(&twice, GFP_KERNEL), -EINVAL);
	wf_percpu_snapshot_exit(&twice);
}

static void record_seven(void *owner)
{
	record(owner, 7);
}

static void resets_an_offline_cpu(struct kunit *test)
{
	unsigned int cpu = cpumask_last(cpu_online_mask);
	struct owner *owner = new_owner(test);
	struct sample now, model = empty;

	if (!cpu)
		kunit_skip(test, "needs two CPUs");
	record_in_model(&model, 7);
	smp_call_function_single(cpu, record_seven, owner, true);
	KUNIT_ASSERT_EQ(test, remove_cpu(cpu), 0);
	wf_percpu_snapshot_reset(&owner->sample, &now);
	KUNIT_EXPECT_MEMEQ(test, &now, &model, sizeof(now));
	wf_percpu_snapshot_reset(&owner->sample, &now);
	KUNIT_EXPECT_MEMEQ(test, &now, &empty, sizeof(now));
	KUNIT_ASSERT_EQ(test, add_cpu(cpu), 0);
	smp_call_function_single(cpu, record_seven, owner, true);
	wf_percpu_snapshot_get(&owner->sample, &now);
	KUNIT_EXPECT_MEMEQ(test, &now, &model, sizeof(now));
}

/* Every context records numbers that only rise, while two threads read and reset. */
struct intervals {
	struct storm storm;
	struct owner *owner;
	unsigned int deepest;	/* the most levels that a call goes down */
	atomic64_t recorded, total, cleared, cleared_total;
	atomic_t resets, torn;
};

/* Whether @now can be the totals of some different numbers, all above 0. */
static bool belongs_together(const struct sample *now)
{
	if (!now->count)
		return !memcmp(now, &empty, sizeof(empty));
	return now->low == now->least && now->high == now->most && now->low <= now->high &&
	       now->high - now->low >= now->count - 1 &&
	       now->total >= now->high + now->low * (now->count - 1) &&
	       now->total <= now->low + now->high * (now->count - 1);
}

static const char *record_and_get(struct storm *storm, struct actor *actor)
{
	struct intervals *run = container_of(storm, struct intervals, storm);
	unsigned int depth = go_down(wf_test_below(&actor->random, run->deepest + 1));
	u64 value = atomic64_inc_return(&run->recorded);
	struct sample now = empty;

	atomic64_add(value, &run->total);
	record(run->owner, value);
	if (!wf_test_below(&actor->random, 4))
		wf_percpu_snapshot_get(&run->owner->sample, &now);
	come_up(depth);
	return belongs_together(&now) ? NULL : "a get was torn";
}

static void end_interval(struct intervals *run)
{
	struct sample now;

	wf_percpu_snapshot_get_sleepable(&run->owner->sample, &now);
	atomic_add(!belongs_together(&now), &run->torn);
	wf_percpu_snapshot_reset(&run->owner->sample, &now);
	atomic_add(!belongs_together(&now), &run->torn);
	atomic64_add(now.count, &run->cleared);
	atomic64_add(now.total, &run->cleared_total);
	atomic_add(!!now.count, &run->resets);
}

static int keep_resetting(void *run)
{
	while (!kthread_should_stop())
		end_interval(run);
	return 0;
}

static void storm_of_resets(struct kunit *test, unsigned int deepest)
{
	struct intervals run = { { record_and_get }, new_owner(test), deepest };
	struct task_struct *thread[2];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(thread); i++)
		thread[i] = kthread_run(keep_resetting, &run, "wf_reset/%u", i);
	WF_EXPECT_NO_FAULT(test, storm_run(test, &run.storm));
	for (i = 0; i < ARRAY_SIZE(thread); i++) {
		KUNIT_EXPECT_NOT_ERR_OR_NULL(test, thread[i]);
		if (!IS_ERR(thread[i]))
			kthread_stop(thread[i]);
	}
	end_interval(&run);
	kunit_info(test, "%lld updates in %d intervals\n", atomic64_read(&run.recorded),
		   atomic_read(&run.resets));
	KUNIT_EXPECT_GT(test, atomic_read(&run.resets), 1);
	KUNIT_EXPECT_EQ(test, atomic_read(&run.torn), 0);
	KUNIT_EXPECT_EQ(test, atomic64_read(&run.cleared), atomic64_read(&run.recorded));
	KUNIT_EXPECT_EQ(test, atomic64_read(&run.cleared_total), atomic64_read(&run.total));
}

static void each_update_is_in_one_interval(struct kunit *test)
{
	storm_of_resets(test, 0);
}

static void and_so_at_any_depth(struct kunit *test)
{
	storm_of_resets(test, WF_NESTING_MAX);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_model_at_every_depth),
	KUNIT_CASE(a_histogram_follows_model),
	KUNIT_CASE(the_largest_works),
	KUNIT_CASE(counts_strays_and_refuses_bad_input),
	KUNIT_CASE(resets_an_offline_cpu),
	KUNIT_CASE_SLOW(each_update_is_in_one_interval),
	KUNIT_CASE_SLOW(and_so_at_any_depth),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_percpu_fields",
	.test_cases = cases,
};

kunit_test_suite(suite);
