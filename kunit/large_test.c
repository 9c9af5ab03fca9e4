// SPDX-License-Identifier: GPL-2.0
/* Large objects, through a stack whose blocks hold their own heights. */
#include <linux/smp.h>
#include <waitfree/universal.h>

#include "suite.h"

WF_TEST_OWNS(large);

#define BLOCKS	40
#define PER_OP	4

struct frame {
	u32 below;
	u32 height;
	u32 unused;	/* makes it no multiple of a word */
};

enum mistake {
	NONE, WRITES_OLD_BLOCK, READS_NO_BLOCK, FREES_NO_BLOCK, FAILS_LATE, FREES_IN_READ,
	ALLOCATES_IN_READ
};

struct change {
	unsigned int pops, pushes;
	enum mistake mistake;
};

/* It ignores errors, as the attempt keeps them.  Gives the height that it found. */
static int apply(struct wf_attempt *attempt, void *root, const void *arg, void *result)
{
	const struct change *change = arg;
	struct frame *top = root, below;
	unsigned int i;

	*(u32 *)result = top->height;
	if (change->pops > top->height)
		return -ENOENT;
	if (change->mistake == WRITES_OLD_BLOCK)
		wf_block_write(attempt, top->below, top);
	if (change->mistake == READS_NO_BLOCK)
		wf_block_read(attempt, U32_MAX, &below);
	if (change->mistake == FREES_NO_BLOCK)
		wf_block_free(attempt, WF_NO_BLOCK);

	for (i = 0; i < change->pops; i++) {
		if (!wf_block_read(attempt, top->below, &below) && below.height + 1 != top->height)
			return -EUCLEAN;
		wf_block_free(attempt, top->below);
		*top = below;
	}
	for (i = 0; i < change->pushes; i++) {
		below = *top;
		top->height++;
		wf_block_alloc(attempt, &top->below);
		wf_block_write(attempt, top->below, &below);
	}
	return change->mistake == FAILS_LATE ? -EDOM : 0;
}

static const struct wf_linked stack = {
	.apply = apply,
	.root_size = sizeof(struct frame),
	.block_size = sizeof(struct frame),
	.result_size = sizeof(u32),
	.blocks = BLOCKS,
	.blocks_per_op = PER_OP,
};

/* Returns the height before, or an errno. */
static int change(struct wf_large *object, unsigned int pops, unsigned int pushes,
		  enum mistake mistake)
{
	u32 height;

	return wf_large_apply(object, &(struct change){ pops, pushes, mistake }, &height) ?: height;
}

static struct wf_large *new_stack(struct kunit *test)
{
	return WF_TEST_OWN(test, large, wf_large_create(&stack, GFP_KERNEL));
}

/* It must take just as many blocks as it was made for, and give each back. */
static void expect_every_block(struct kunit *test, struct wf_large *object, int height)
{
	for (; height < BLOCKS; height++)
		KUNIT_ASSERT_EQ(test, change(object, 0, 1, NONE), height);
	KUNIT_EXPECT_EQ(test, change(object, 0, 1, NONE), -ENOSPC);
	for (; height; height--)
		KUNIT_ASSERT_EQ(test, change(object, 1, 0, NONE), height);
}

static void follows_the_model(struct kunit *test)
{
	struct wf_large *object = new_stack(test);
	struct rnd_state random;
	int height = 0, i;

	wf_test_seed(&random, 0);
	for (i = 0; i < MODEL_STEPS; i++) {
		int pops = wf_test_below(&random, PER_OP + 2);
		int pushes = wf_test_below(&random, PER_OP + 2), expected = height;

		if (pops > height)
			expected = -ENOENT;
		else if (pops > PER_OP || pushes > PER_OP || height - pops + pushes > BLOCKS)
			expected = -ENOSPC;
		else
			height += pushes - pops;
		KUNIT_ASSERT_EQ(test, change(object, pops, pushes, NONE), expected);
	}
	expect_every_block(test, object, height);
}

static void a_mistake_changes_nothing(struct kunit *test)
{
	struct wf_large *object = new_stack(test);

	change(object, 0, 3, NONE);
	KUNIT_EXPECT_EQ(test, change(object, 1, 2, WRITES_OLD_BLOCK), -EINVAL);
	KUNIT_EXPECT_EQ(test, change(object, 1, 2, READS_NO_BLOCK), -EINVAL);
	KUNIT_EXPECT_EQ(test, change(object, 1, 2, FREES_NO_BLOCK), -EINVAL);
	KUNIT_EXPECT_EQ(test, change(object, 1, 2, FAILS_LATE), -EDOM);
	expect_every_block(test, object, 3);
}

/* While it has @pops left, each run pops the stack under itself, as an interrupt might. */
struct walk {
	struct wf_large *object;
	unsigned int pops, runs;
	enum mistake mistake;
};

/* Returns how many frames it finds, or -EUCLEAN if they are not of one stack. */
static int count_frames(struct wf_attempt *attempt, const void *root, const void *arg, void *result)
{
	struct frame frame = *(const struct frame *)root;
	struct walk *walk = result;
	u32 height = frame.height;
	int frames;

	walk->runs++;
	if (walk->pops) {
		walk->pops--;
		change(walk->object, 1, 0, NONE);
	}
	if (walk->mistake == WRITES_OLD_BLOCK)
		wf_block_write(attempt, frame.below, &frame);
	if (walk->mistake == FREES_IN_READ)
		wf_block_free(attempt, frame.below);
	if (walk->mistake == ALLOCATES_IN_READ)
		wf_block_alloc(attempt, &frame.below);
	for (frames = 0; frame.below; frames++)
		if (wf_block_read(attempt, frame.below, &frame) || frame.height != --height)
			return -EUCLEAN;
	return frames;
}

static int read_height(struct wf_large *object, enum mistake mistake)
{
	return wf_large_read(object, count_frames, NULL, &(struct walk){ .mistake = mistake });
}

static void a_read_starts_again_after_a_store(struct kunit *test)
{
	struct walk walk = { new_stack(test), .pops = 2 };

	KUNIT_EXPECT_EQ(test, read_height(walk.object, NONE), 0);
	change(walk.object, 0, PER_OP, NONE);
	KUNIT_EXPECT_EQ(test, wf_large_read(walk.object, count_frames, NULL, &walk), PER_OP - 2);
	KUNIT_EXPECT_EQ(test, walk.runs, 3);
}

/* Reads the object that it is reading, down to the call that is refused. */
static int read_inside(struct wf_attempt *attempt, const void *root, const void *arg, void *result)
{
	struct walk *walk = result;
	int inner = wf_large_read(walk->object, read_inside, NULL, walk);

	if (inner != (walk->runs ? PER_OP : -EBUSY))
		return -EUCLEAN;
	return count_frames(attempt, root, arg, walk);
}

/* A link that a read had made stale would cost the read around it one more run. */
static void nested_reads_leave_the_version(struct kunit *test)
{
	struct walk walk = { new_stack(test) };

	change(walk.object, 0, PER_OP, NONE);
	KUNIT_EXPECT_EQ(test, wf_large_read(walk.object, read_inside, NULL, &walk), PER_OP);
	KUNIT_EXPECT_EQ(test, walk.runs, WF_NESTING_MAX);
}

static void a_read_cannot_change_a_block(struct kunit *test)
{
	struct wf_large *object = new_stack(test);

	change(object, 0, 3, NONE);
	KUNIT_EXPECT_EQ(test, read_height(object, WRITES_OLD_BLOCK), -EINVAL);
	KUNIT_EXPECT_EQ(test, read_height(object, FREES_IN_READ), -EINVAL);
	KUNIT_EXPECT_EQ(test, read_height(object, ALLOCATES_IN_READ), -EINVAL);
	KUNIT_EXPECT_EQ(test, wf_large_read(object, NULL, NULL, NULL), -EINVAL);
	KUNIT_EXPECT_EQ(test, read_height(object, NONE), 3);
	expect_every_block(test, object, 3);
}

static void pop_all(void *object)
{
	while (change(object, 1, 0, NONE) > 0)
		;
}

static void one_cpu_may_do_all_the_freeing(struct kunit *test)
{
	struct wf_large *object = new_stack(test);
	unsigned int round, pushed, other;

	for (round = 0; round < 20; round++) {
		guard(preempt)();
		other = cpumask_any_but(cpu_online_mask, smp_processor_id());
		for (pushed = 0; change(object, 0, 1, NONE) >= 0; pushed++)
			;
		if (pushed != BLOCKS || smp_call_function_single(other, pop_all, object, true))
			break;
	}
	KUNIT_EXPECT_EQ(test, round, 20);
}

static void refuses_bad_input(struct kunit *test)
{
	static const struct {
		struct wf_linked type;
		int err;
	} bad[] = {
		{ { NULL, 8, 8, 0, 1, 1 }, -EINVAL },
		{ { apply, 0, 8, 0, 1, 1 }, -EINVAL },
		{ { apply, 8, 0, 0, 1, 1 }, -EINVAL },
		{ { apply, 8, 8, 0, 0, 1 }, -EINVAL },
		{ { apply, 8, 8, 0, 1, 0 }, -EINVAL },
		{ { apply, WF_STATE_MAX + 1, 8, 0, 1, 1 }, -E2BIG },
		{ { apply, 8, WF_BLOCK_MAX + 1, 0, 1, 1 }, -E2BIG },
		{ { apply, 8, 8, WF_ARG_MAX + 1, 1, 1 }, -E2BIG },
		{ { apply, 8, 8, 0, WF_BLOCKS_MAX + 1, 1 }, -E2BIG },
		{ { apply, 8, 8, 0, 1, WF_BLOCKS_PER_OP_MAX + 1 }, -E2BIG },
		{ { apply, 8, WF_BLOCK_MAX, 0, WF_BLOCKS_MAX, 1 }, -E2BIG },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		WF_EXPECT_ERR(test, wf_large_create(&bad[i].type, GFP_KERNEL), bad[i].err);
	WF_EXPECT_ERR(test, wf_large_create(NULL, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_large_create(&stack, GFP_ATOMIC), -EINVAL);
	wf_large_destroy(NULL);
	wf_large_destroy(ERR_PTR(-ENOMEM));
}

struct churn {
	struct storm storm;
	struct wf_large *object;
	atomic_t height;
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct churn *churn = container_of(storm, struct churn, storm);
	int pops = wf_test_below(&actor->random, PER_OP + 1);
	int pushes = wf_test_below(&actor->random, PER_OP + 1);
	int height = change(churn->object, pops, pushes, NONE);

	if (height >= 0)
		atomic_add(pushes - pops, &churn->height);
	else if (height != -ENOENT && height != -ENOSPC)
		return "a block was not what had been written to it";
	if (read_height(churn->object, NONE) < 0)
		return "a read saw blocks of two versions";
	return NULL;
}

static void storm(struct kunit *test)
{
	struct churn churn = { .storm.operate = operate, .object = new_stack(test) };

	WF_EXPECT_NO_FAULT(test, storm_run(test, &churn.storm));
	expect_every_block(test, churn.object, atomic_read(&churn.height));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(follows_the_model),
	KUNIT_CASE(a_mistake_changes_nothing),
	KUNIT_CASE(a_read_starts_again_after_a_store),
	KUNIT_CASE(nested_reads_leave_the_version),
	KUNIT_CASE(a_read_cannot_change_a_block),
	KUNIT_CASE(one_cpu_may_do_all_the_freeing),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_large",
	.test_cases = cases,
};

kunit_test_suite(suite);
