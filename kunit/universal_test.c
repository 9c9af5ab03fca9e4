// SPDX-License-Identifier: GPL-2.0
/* Small objects, in both forms. */
#include <linux/string.h>
#include <waitfree/universal.h>

#include "../src/universal/small_object.h"
#include "suite.h"

WF_TEST_OWNS(universal);

/* Three copies of a count, so that a torn one shows. */
struct count {
	u64 copy[3];
};

static bool saw_torn;

static u64 value_of(const struct count *count)
{
	if (count->copy[0] != count->copy[1] || count->copy[0] != count->copy[2])
		WRITE_ONCE(saw_torn, true);
	return count->copy[0];
}

static struct count count_of(u64 value)
{
	return (struct count){ { value, value, value } };
}

#define REFUSED	U64_MAX

/* Gives the old count.  It finds out that it must refuse only after it has written. */
static int add(void *state, const void *arg, void *result)
{
	u64 old = value_of(state), delta = value_of(arg);

	*(struct count *)result = count_of(old);
	*(struct count *)state = count_of(old + delta);
	if (delta == REFUSED)
		return -EDOM;
	return delta ? 0 : WF_UNCHANGED;
}

static const struct wf_sequential counting = {
	.apply = add,
	.state_size = sizeof(struct count),
	.arg_size = sizeof(struct count),
	.result_size = sizeof(struct count),
};

/* Returns the old count, or an errno. */
static s64 fetch_add(struct wf_universal *object, u64 delta)
{
	struct count arg = count_of(delta), old;

	return wf_universal_apply(object, &arg, &old) ?: value_of(&old);
}

static int look(const void *state, const void *arg, void *result)
{
	*(u64 *)result = value_of(state);
	return 0;
}

/* Returns the count, or an errno. */
static s64 read_count(struct wf_universal *object)
{
	u64 value;

	return wf_universal_read(object, look, NULL, &value) ?: value;
}

static const bool forms[] = { false, true };

static void describe(const bool *wait_free, char *text)
{
	strscpy(text, *wait_free ? "wait-free" : "lock-free", KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(forms, forms, describe);

static struct wf_universal *create(struct kunit *test, const struct wf_sequential *type,
				   const void *initial, gfp_t gfp)
{
	if (*(const bool *)test->param_value)
		return wf_universal_create_wait_free(type, initial, 0, gfp);
	return wf_universal_create(type, initial, gfp);
}

static struct wf_universal *own(struct kunit *test, const struct wf_sequential *type,
				const void *initial)
{
	return WF_TEST_OWN(test, universal, create(test, type, initial, GFP_KERNEL));
}

static void a_failure_changes_nothing(struct kunit *test)
{
	struct count initial = count_of(7), arg = count_of(REFUSED), result = count_of(99);
	struct wf_universal *object = own(test, &counting, &initial);

	KUNIT_EXPECT_EQ(test, fetch_add(object, 3), 7);
	KUNIT_EXPECT_EQ(test, wf_universal_apply(object, &arg, &result), -EDOM);
	KUNIT_EXPECT_EQ(test, value_of(&result), 99);
	KUNIT_EXPECT_EQ(test, fetch_add(object, 0), 10);
	KUNIT_EXPECT_EQ(test, wf_universal_apply(object, &initial, NULL), 0);
	KUNIT_EXPECT_EQ(test, fetch_add(object, 0), 17);
}

static size_t state_bytes, arg_bytes;

/* Shifts the argument in at the end, and the result out at the front. */
static int shift(void *state, const void *arg, void *result)
{
	if (memchr_inv(result, 0, arg_bytes))
		return -EILSEQ;
	memcpy(result, state, arg_bytes);
	memmove(state, state + arg_bytes, state_bytes - arg_bytes);
	memcpy(state + state_bytes - arg_bytes, arg, arg_bytes);
	return 0;
}

/* KASAN sees any access past these odd sizes. */
static void keeps_bytes_of_any_size(struct kunit *test)
{
	static const size_t sizes[][2] = {
		{ 1, 1 }, { 13, 5 }, { 100, 27 }, { WF_STATE_MAX, WF_ARG_MAX },
	};
	struct rnd_state random;
	unsigned int s, i;

	wf_test_seed(&random, 0);
	for (s = 0; s < ARRAY_SIZE(sizes); s++) {
		struct wf_sequential type = { shift, NULL, sizes[s][0], sizes[s][1], sizes[s][1] };
		u8 *model = kunit_kmalloc(test, type.state_size, GFP_KERNEL);
		u8 *arg = kunit_kmalloc(test, type.arg_size, GFP_KERNEL);
		u8 *result = kunit_kmalloc(test, type.arg_size, GFP_KERNEL);
		struct wf_universal *object;

		KUNIT_ASSERT_TRUE(test, model && arg && result);
		state_bytes = type.state_size;
		arg_bytes = type.arg_size;
		prandom_bytes_state(&random, model, state_bytes);
		object = own(test, &type, model);
		for (i = 0; i < 80; i++) {
			u8 expected[WF_ARG_MAX] = {};

			prandom_bytes_state(&random, arg, arg_bytes);
			shift(model, arg, expected);
			KUNIT_ASSERT_EQ(test, wf_universal_apply(object, arg, result), 0);
			KUNIT_ASSERT_MEMEQ(test, result, expected, arg_bytes);
		}
	}
}

static struct wf_universal *shifting;

/* Its first run is beaten by a call from inside it, so that its caller must announce. */
static int shift_and_interrupt(void *state, const void *arg, void *result)
{
	struct wf_universal *object = shifting;

	shifting = NULL;
	if (object && wf_universal_apply(object, arg, NULL))
		return -EIO;
	return shift(state, arg, result);
}

/* An announced call gets its result in pieces. */
static void delivers_a_result_of_any_size(struct kunit *test)
{
	static const size_t sizes[] = { 0, 1, 2, 3, 4, 8, 27, WF_ARG_MAX };
	u8 *bytes = kunit_kmalloc(test, 3 * WF_ARG_MAX, GFP_KERNEL);
	struct rnd_state random;
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, bytes);
	wf_test_seed(&random, 0);
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct wf_sequential type = {
			shift_and_interrupt, NULL, 3 * WF_ARG_MAX, sizes[i], sizes[i]
		};
		u8 *result = kunit_kmalloc(test, sizes[i] ?: 1, GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, result);
		state_bytes = type.state_size;
		arg_bytes = sizes[i];
		prandom_bytes_state(&random, bytes, state_bytes);
		shifting = WF_TEST_OWN(test, universal,
				       wf_universal_create_wait_free(&type, bytes, 0, GFP_KERNEL));
		KUNIT_ASSERT_EQ(test, wf_universal_apply(shifting, bytes, result), 0);
		KUNIT_EXPECT_MEMEQ(test, result, bytes + arg_bytes, arg_bytes);
	}
}

static void refuses_bad_input(struct kunit *test)
{
	static const struct {
		struct wf_sequential type;
		int err;
	} bad[] = {
		{ { .state_size = 8 }, -EINVAL },
		{ { .apply = add }, -EINVAL },
		{ { add, NULL, WF_STATE_MAX + 1 }, -E2BIG },
		{ { add, NULL, SIZE_MAX }, -E2BIG },
		{ { add, NULL, 8, WF_ARG_MAX + 1 }, -E2BIG },
		{ { add, NULL, 8, 0, WF_ARG_MAX + 1 }, -E2BIG },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		WF_EXPECT_ERR(test, create(test, &bad[i].type, NULL, GFP_KERNEL), bad[i].err);
	WF_EXPECT_ERR(test, create(test, NULL, NULL, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, create(test, &counting, NULL, GFP_ATOMIC), -EINVAL);
	WF_EXPECT_ERR(test, wf_universal_create_wait_free(&counting, NULL, WF_CALLERS_MAX + 1,
							  GFP_KERNEL), -E2BIG);
	wf_universal_destroy(NULL);
	wf_universal_destroy(ERR_PTR(-ENOMEM));
}

/* A function that is not pure stands in for interrupts: it makes a call inside its own. */
static struct {
	struct wf_universal *object;
	unsigned int left, runs;
	s64 inner;
} rival;

static int add_and_interrupt(void *state, const void *arg, void *result)
{
	unsigned int left = rival.left;

	rival.runs += value_of(arg) == 1;
	if (left) {
		rival.left = 0;
		rival.inner = fetch_add(rival.object, 100);
		rival.left = left - 1;
	}
	return add(state, arg, result);
}

/* Add 1, while each of its first five attempts is beaten by a call that adds 100. */
static s64 add_against_rival(struct kunit *test, bool wait_free, unsigned int callers)
{
	struct wf_sequential type = counting;

	type.apply = add_and_interrupt;
	rival.object = WF_TEST_OWN(test, universal, wait_free ?
				   wf_universal_create_wait_free(&type, NULL, callers, GFP_KERNEL) :
				   wf_universal_create(&type, NULL, GFP_KERNEL));
	rival.left = 5;
	rival.runs = 0;
	return fetch_add(rival.object, 1);
}

static void a_lock_free_call_starts_again(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, add_against_rival(test, false, 0), 500);
	KUNIT_EXPECT_EQ(test, rival.runs, 6);
}

static void a_wait_free_call_is_helped_once(struct kunit *test)
{
	/* The first rival beats its unannounced try.  The second does its add for it. */
	KUNIT_EXPECT_EQ(test, add_against_rival(test, true, 0), 100);
	KUNIT_EXPECT_EQ(test, rival.inner, 101);
	KUNIT_EXPECT_EQ(test, rival.runs, 3);
	rival.left = 0;
	KUNIT_EXPECT_EQ(test, fetch_add(rival.object, 0), 201);
}

static void more_callers_than_expected_are_served(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, add_against_rival(test, true, 1), 100);
	KUNIT_EXPECT_EQ(test, rival.inner, 101);
	rival.left = 0;
	KUNIT_EXPECT_EQ(test, fetch_add(rival.object, 0), 201);
}

static int add_offset(const void *state, const void *offset, void *runs)
{
	++*(int *)runs;
	return value_of(state) + *(const int *)offset;
}

/* Whether the object's block and its versions are as in @copy, which is then brought up to date. */
static bool is_unchanged(struct wf_universal *object, void *copy, size_t block, size_t versions)
{
	bool same = !memcmp(copy, object, block) &&
		    !memcmp(copy + block, object->versions.buffers, versions);

	memcpy(copy, object, block);
	memcpy(copy + block, object->versions.buffers, versions);
	return same;
}

/* All that the CPUs share is in the object's block, which ends with any seats, and its versions. */
static void a_read_writes_nothing(struct kunit *test)
{
	struct wf_universal *object = own(test, &counting, NULL);
	void *end = object->batch ? object->caller_seats + wf_participants() * object->seat_size :
				    object + 1;
	size_t block = end - (void *)object;
	size_t versions = (wf_participants() + 1) * object->versions.stride;
	void *before = kunit_kzalloc(test, block + versions, GFP_KERNEL);
	int runs = 0;

	KUNIT_ASSERT_NOT_NULL(test, before);
	KUNIT_EXPECT_EQ(test, read_count(object), 0);
	KUNIT_EXPECT_EQ(test, fetch_add(object, 7), 0);
	is_unchanged(object, before, block, versions);
	KUNIT_EXPECT_EQ(test, wf_universal_read(object, add_offset, &(int){ 35 }, &runs), 42);
	KUNIT_EXPECT_EQ(test, wf_universal_read(object, add_offset, &(int){ -8 }, &runs), -1);
	KUNIT_EXPECT_EQ(test, runs, 2);
	KUNIT_EXPECT_TRUE(test, is_unchanged(object, before, block, versions));

	/* The control: the version is among those bytes. */
	KUNIT_EXPECT_EQ(test, fetch_add(object, 1), 7);
	KUNIT_EXPECT_FALSE(test, is_unchanged(object, before, block, versions));
}

static int copy_out(const void *state, const void *size, void *result)
{
	memcpy(result, state, *(const size_t *)size);
	return 0;
}

static int read_bytes(struct wf_universal *object, size_t size, void *bytes)
{
	return wf_universal_read_prefix(object, size, copy_out, &size, bytes);
}

static void reads_a_prefix_of_any_size(struct kunit *test)
{
	u8 initial[29], seen[sizeof(initial)];
	struct wf_sequential type = { shift, NULL, sizeof(initial) };
	struct wf_universal *object;
	struct rnd_state random;
	size_t size;

	wf_test_seed(&random, 0);
	for (size = 1; size <= sizeof(initial); size++) {
		prandom_bytes_state(&random, initial, sizeof(initial));
		object = own(test, &type, initial);
		/* Creation leaves the state on this desk, where it would hide a short copy. */
		memset(wf_desk_state(object, wf_small_desk_of(object, 0)), 0, sizeof(initial));
		KUNIT_ASSERT_EQ(test, read_bytes(object, size, seen), 0);
		KUNIT_ASSERT_MEMEQ(test, seen, initial, size);
	}
	KUNIT_EXPECT_EQ(test, read_bytes(object, 0, seen), -EINVAL);
	KUNIT_EXPECT_EQ(test, read_bytes(object, sizeof(initial) + 1, seen), -EINVAL);
	KUNIT_EXPECT_EQ(test, read_bytes(object, SIZE_MAX, seen), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_universal_read(object, NULL, NULL, seen), -EINVAL);
}

struct descent {
	struct wf_universal *object;
	unsigned int depth;
	u64 seen[WF_NESTING_MAX];
};

/* Add 1 and read again from inside a read, and only then look at our own copy. */
static int descend(const void *state, const void *arg, void *result)
{
	struct descent *descent = result;
	unsigned int depth = descent->depth++;
	int status;

	fetch_add(descent->object, 1);
	status = wf_universal_read(descent->object, descend, NULL, descent);
	descent->seen[depth] = value_of(state);
	return status;
}

static void nested_reads_each_keep_their_moment(struct kunit *test)
{
	struct descent descent = { own(test, &counting, NULL) };
	unsigned int depth;

	KUNIT_EXPECT_EQ(test, wf_universal_read(descent.object, descend, NULL, &descent), -EBUSY);
	KUNIT_ASSERT_EQ(test, descent.depth, WF_NESTING_MAX);
	for (depth = 0; depth < WF_NESTING_MAX; depth++)
		KUNIT_EXPECT_EQ(test, descent.seen[depth], depth);
	KUNIT_EXPECT_EQ(test, read_count(descent.object), WF_NESTING_MAX - 1);
}

/* Each run of an add of 1 is interrupted by a read, after any add of the rival's. */
static int add_and_read(void *state, const void *arg, void *result)
{
	int status = add_and_interrupt(state, arg, result);

	if (value_of(arg) == 1)
		rival.inner = read_count(rival.object);
	return status;
}

static s64 add_against_reader(struct kunit *test, bool wait_free, unsigned int rival_adds)
{
	struct wf_sequential type = counting;
	struct count initial = count_of(7);

	type.apply = add_and_read;
	rival.object = WF_TEST_OWN(test, universal, wait_free ?
				   wf_universal_create_wait_free(&type, &initial, 1, GFP_KERNEL) :
				   wf_universal_create(&type, &initial, GFP_KERNEL));
	rival.left = rival_adds;
	rival.runs = 0;
	return fetch_add(rival.object, 1);
}

static void a_read_spoils_no_attempt(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, add_against_reader(test, *(const bool *)test->param_value, 0), 7);
	KUNIT_EXPECT_EQ(test, rival.inner, 7);
	KUNIT_EXPECT_EQ(test, rival.runs, 1);
}

/* The add is beaten once, and so has announced during its second run. */
static void a_read_spoils_no_announced_attempt(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, add_against_reader(test, true, 1), 107);
	KUNIT_EXPECT_EQ(test, rival.inner, 107);
	KUNIT_EXPECT_EQ(test, rival.runs, 2);
}

static atomic64_t sum_of_results;

static int tally_add(void *object, struct actor *actor)
{
	s64 old;

	if (!wf_test_below(&actor->random, 8))
		return fetch_add(object, REFUSED) == -EDOM ? -EAGAIN : -EIO;
	old = fetch_add(object, 1);
	atomic64_add(old, &sum_of_results);
	return min(old, 0LL);
}

static s64 tally_read(void *object)
{
	return fetch_add(object, 0);
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };
	struct wf_universal *object = own(test, &counting, NULL);
	s64 adds;

	saw_torn = false;
	atomic64_set(&sum_of_results, 0);
	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, object));
	KUNIT_EXPECT_FALSE(test, saw_torn);
	/* Each caller got a count of its own. */
	adds = tally_read(object);
	KUNIT_EXPECT_EQ(test, atomic64_read(&sum_of_results), adds * (adds - 1) / 2);
}

/* So many copies of a count that stores often land in the middle of a read. */
#define LONG_WORDS	128

static int add_to_all(void *state, const void *arg, void *result)
{
	u64 *copy = state;
	unsigned int i;

	for (i = 0; i < LONG_WORDS; i++)
		copy[i]++;
	return 0;
}

static int look_at_all(const void *state, const void *arg, void *result)
{
	*(u64 *)result = *(const u64 *)state;
	return memcmp(state, state + sizeof(u64), (LONG_WORDS - 1) * sizeof(u64)) ? -EILSEQ : 0;
}

static int long_add(void *object, struct actor *actor)
{
	return wf_universal_apply(object, NULL, NULL);
}

static s64 long_read(void *object)
{
	u64 value;

	return wf_universal_read(object, look_at_all, NULL, &value) ?: value;
}

static void storm_of_long_reads(struct kunit *test)
{
	static const struct wf_sequential type = { add_to_all, NULL, LONG_WORDS * sizeof(u64) };
	static const struct tally_ops ops = { long_add, long_read };
	struct wf_universal *object = own(test, &type, NULL);

	WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, object));
	if (!object->batch)
		return;
	/* Some reader was overtaken, and each has withdrawn. */
	KUNIT_EXPECT_NOT_NULL(test, memchr_inv(object->seats, 0,
					       wf_participants() * sizeof(*object->seats)));
	KUNIT_EXPECT_EQ(test, atomic_read(object->readers), 0);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(a_failure_changes_nothing, forms_gen_params),
	KUNIT_CASE_PARAM(keeps_bytes_of_any_size, forms_gen_params),
	KUNIT_CASE(delivers_a_result_of_any_size),
	KUNIT_CASE_PARAM(refuses_bad_input, forms_gen_params),
	KUNIT_CASE(a_lock_free_call_starts_again),
	KUNIT_CASE(a_wait_free_call_is_helped_once),
	KUNIT_CASE(more_callers_than_expected_are_served),
	KUNIT_CASE_PARAM(a_read_writes_nothing, forms_gen_params),
	KUNIT_CASE_PARAM(reads_a_prefix_of_any_size, forms_gen_params),
	KUNIT_CASE_PARAM(nested_reads_each_keep_their_moment, forms_gen_params),
	KUNIT_CASE_PARAM(a_read_spoils_no_attempt, forms_gen_params),
	KUNIT_CASE(a_read_spoils_no_announced_attempt),
	KUNIT_CASE_PARAM_ATTR(storm, forms_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	KUNIT_CASE_PARAM_ATTR(storm_of_long_reads, forms_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_universal",
	.test_cases = cases,
};

kunit_test_suite(suite);
