// SPDX-License-Identifier: GPL-2.0
#include <linux/sched.h>
#include <waitfree/snapshot.h>

#include "suite.h"

#define GUARD		0xa5
#define GUARD_BYTES	16

/* Room for @size bytes, @offset past an aligned address and between guards. */
static void *guarded(struct kunit *test, size_t size, size_t align, size_t offset)
{
	size_t bytes = size + align + offset + 2 * GUARD_BYTES;
	u8 *memory = kunit_kmalloc(test, bytes, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	memset(memory, GUARD, bytes);
	return PTR_ALIGN(memory + GUARD_BYTES, align) + offset;
}

static bool guards_hold(const void *value, size_t size)
{
	return !memchr_inv(value - GUARD_BYTES, GUARD, GUARD_BYTES) &&
	       !memchr_inv(value + size, GUARD, GUARD_BYTES);
}

struct poke {
	u16 at;
	u8 byte;
} __packed;

struct poked {
	u8 old;
	bool misaligned;
	u8 untouched;
};

/* A test of a struct of @size bytes, in which each call is compared with the same on a model. */
#define SHAPE(name, size, align)							\
struct shape_##name {									\
	u8 byte[size];									\
} __aligned(align);									\
											\
static void poke_##name(struct shape_##name *value, const struct poke *poke,		\
			struct poked *poked)						\
{											\
	unsigned long address = (unsigned long)value;					\
											\
	OPTIMIZER_HIDE_VAR(address);							\
	poked->misaligned = address % __alignof__(*value);				\
	poked->old = value->byte[poke->at];						\
	value->byte[poke->at] = poke->byte;						\
}											\
WF_SNAPSHOT_UPDATER(poke_##name, value, arg, result)					\
											\
static void holds_##name(struct kunit *test)						\
{											\
	struct { DECLARE_WF_SNAPSHOT(struct shape_##name, s); } *box;			\
	struct shape_##name *model, *got;						\
	struct rnd_state random;							\
	struct poked *poked = guarded(test, sizeof(*poked), 1, 1);			\
	unsigned int step, bytes = sizeof(*model), unit = __alignof__(*model);		\
	struct poke poke;								\
											\
	box = guarded(test, sizeof(*box), 8, 0);					\
	model = guarded(test, bytes, max(unit, 8U), unit);				\
	got = guarded(test, bytes, max(unit, 8U), unit);				\
	memset(model, 0, bytes);							\
	wf_test_seed(&random, bytes);							\
	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&box->s, GFP_KERNEL), 0);		\
	for (step = 0; step < 60; step++) {						\
		/* The first get may fill the copy, and the second then reads that. */	\
		wf_snapshot_get(&box->s, got);						\
		KUNIT_EXPECT_MEMEQ(test, got, model, bytes);				\
		memset(got, 1, bytes);							\
		wf_snapshot_get(&box->s, got);						\
		KUNIT_EXPECT_MEMEQ(test, got, model, bytes);				\
		poke.at = step % 2 ? bytes - 1 : wf_test_below(&random, bytes);		\
		poke.byte = step;							\
		if (step % 3 == 0) {							\
			prandom_bytes_state(&random, model, bytes);			\
			KUNIT_EXPECT_EQ(test, wf_snapshot_set(&box->s, model), 0);	\
		} else if (step % 3 == 1) {						\
			wf_snapshot_update(&box->s, poke_##name, &poke, poked);		\
			KUNIT_EXPECT_EQ(test, poked->old, model->byte[poke.at]);	\
			KUNIT_EXPECT_FALSE(test, poked->misaligned || poked->untouched);	\
			model->byte[poke.at] = poke.byte;				\
		} else if (CAN_COMPARE_STRUCTS) {					\
			got->byte[poke.at]++;						\
			KUNIT_EXPECT_EQ(test, compare(&box->s, got, got), -EAGAIN);	\
			KUNIT_EXPECT_MEMEQ(test, got, model, bytes);			\
			model->byte[poke.at] = poke.byte;				\
			KUNIT_EXPECT_EQ(test, compare(&box->s, got, model), 0);		\
		}									\
	}										\
	wf_snapshot_exit(&box->s);							\
	KUNIT_EXPECT_TRUE(test, guards_hold(got, bytes) && guards_hold(box, sizeof(*box)) && \
			  guards_hold(poked, sizeof(*poked)));				\
}

#if defined(__clang__) || __GNUC__ >= 11
#define CAN_COMPARE_STRUCTS	true
#define compare			wf_snapshot_cmpxchg
#else
#define CAN_COMPARE_STRUCTS	false
#define compare(...)		(-EOPNOTSUPP)
#endif

/* Each side of a word, of the limits of the inline paths, and the limits themselves. */
SHAPE(one, 1, 1)
SHAPE(seven, 7, 1)
SHAPE(twelve, 12, 4)
SHAPE(odd, 61, 1)
SHAPE(wide, 32, 16)
SHAPE(line, 64, 64)
SHAPE(small, WF_SNAPSHOT_SMALL, 8)
SHAPE(past_small, WF_SNAPSHOT_SMALL + 1, 1)
SHAPE(past_inline, WF_SNAPSHOT_INLINE_GET + 3, 1)
SHAPE(largest, WF_SNAPSHOT_BYTES_MAX, WF_SNAPSHOT_ALIGN_MAX)

#if !defined(__clang__) && __GNUC__ >= 11
#define CAN_COMPARE_PADDED

struct padded {
	u8 first;
	struct { u64 word; u16 half; } inner[2];
	u32 bits : 3;
};

static void fill_padded(struct padded *value, u8 padding, u32 bits)
{
	memset(value, padding, sizeof(*value));
	barrier();
	value->first = 1;
	value->inner[0].word = 2;
	value->inner[0].half = 3;
	value->inner[1].word = 4;
	value->inner[1].half = 5;
	value->bits = bits;
}

static void padding_is_not_compared(struct kunit *test)
{
	struct padded expected, desired;
	struct { DECLARE_WF_SNAPSHOT(struct padded, s); } box;

	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&box.s, GFP_KERNEL), 0);
	fill_padded(&desired, 0x55, 6);
	wf_snapshot_set(&box.s, &desired);
	fill_padded(&desired, 0x33, 7);
	fill_padded(&expected, 0x55, 2);
	KUNIT_EXPECT_EQ(test, wf_snapshot_cmpxchg(&box.s, &expected, &desired), -EAGAIN);
	KUNIT_EXPECT_EQ(test, (u32)expected.bits, 6);
	fill_padded(&expected, 0xaa, 6);
	KUNIT_EXPECT_EQ(test, wf_snapshot_cmpxchg(&box.s, &expected, &desired), 0);
	wf_snapshot_get(&box.s, &expected);
	KUNIT_EXPECT_EQ(test, (u32)expected.bits, 7);
	wf_snapshot_exit(&box.s);
}
#endif

static void add(u32 *value, const u32 *delta, u32 *old)
{
	*old = *value;
	*value += *delta;
}

WF_SNAPSHOT_UPDATER(add, value, arg, result)

static void multiply(u32 *value, const u32 *factor)
{
	*value *= *factor;
}

WF_SNAPSHOT_UPDATER(multiply, value, arg)

static void tick(unsigned int *count)
{
	++*count;
}

static void evaluates_arguments_once(struct kunit *test)
{
	struct { DECLARE_WF_SNAPSHOT(u32, s); } box;
	unsigned int count = 0;
	u32 value = 3, other = 3;

#define COUNTED(x)	(tick(&count), (x))
	KUNIT_ASSERT_EQ(test, wf_snapshot_init(COUNTED(&box.s), COUNTED(GFP_KERNEL)), 0);
	wf_snapshot_set(COUNTED(&box.s), COUNTED(&value));
	wf_snapshot_update(COUNTED(&box.s), multiply, COUNTED(&value));
	wf_snapshot_cmpxchg(COUNTED(&box.s), COUNTED(&other), COUNTED(&value));
	KUNIT_EXPECT_EQ(test, other, 9);
	/* The result may be the argument. */
	wf_snapshot_update(COUNTED(&box.s), add, COUNTED(&value), COUNTED(&value));
	KUNIT_EXPECT_EQ(test, value, 9);
	wf_snapshot_get(COUNTED(&box.s), COUNTED(&value));
	KUNIT_EXPECT_EQ(test, value, 12);
	wf_snapshot_exit(COUNTED(&box.s));
	KUNIT_EXPECT_EQ(test, count, 15);
}

static const u8 address[6] = { 1, 2, 3, 4, 5, 6 };

static void is_callers(u32 *value, const u8 *byte, bool *same)
{
	*value = *byte;
	*same = byte == address;
}

WF_SNAPSHOT_UPDATER(is_callers, value, arg, result)

/* A function that reads past its argument must not seem to work until writers compete. */
static void first_try_copies_the_argument(struct kunit *test)
{
	struct { DECLARE_WF_SNAPSHOT(u32, s); } box;
	bool same = true;
	u32 value;

	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&box.s, GFP_KERNEL), 0);
	wf_snapshot_update(&box.s, is_callers, &address[0], &same);
	wf_snapshot_get(&box.s, &value);
	KUNIT_EXPECT_FALSE(test, same);
	KUNIT_EXPECT_EQ(test, value, 1);
	wf_snapshot_exit(&box.s);
}

static void exit_is_always_safe(struct kunit *test)
{
	static DECLARE_WF_SNAPSHOT(struct shape_largest, large);
	static DECLARE_WF_SNAPSHOT(u8[512], small);
	int err;

	wf_snapshot_exit(&large);
	memset(&large, GUARD, sizeof(large));
	KUNIT_EXPECT_EQ(test, wf_snapshot_init(&large, GFP_ATOMIC), -EINVAL);
	wf_snapshot_exit(&large);

	local_irq_disable();
	err = wf_snapshot_init(&small, GFP_ATOMIC);
	wf_snapshot_exit(&small);
	wf_snapshot_exit(&small);
	local_irq_enable();
	KUNIT_EXPECT_EQ(test, err, 0);
}

/* However many writes have used up a tick's fills, a later tick brings gets back to the copy. */
static void gets_return_to_the_copy(struct kunit *test)
{
	struct { DECLARE_WF_SNAPSHOT(u32, s); } box;
	u32 i, value;

	KUNIT_ASSERT_EQ(test, wf_snapshot_init(&box.s, GFP_KERNEL), 0);
	for (i = 1; i <= 1000; i++) {
		wf_snapshot_set(&box.s, &i);
		wf_snapshot_get(&box.s, &value);
	}
	schedule_timeout_uninterruptible(2);
	wf_snapshot_get(&box.s, &value);
	value = 0;
	KUNIT_EXPECT_TRUE(test, wf_snapshot_read_copy(&box.s.__view, box.s.__copy, &value, 4));
	KUNIT_EXPECT_EQ(test, value, 1000);
	wf_snapshot_exit(&box.s);
	wf_snapshot_barrier();
}

/* A count three times over, so that a torn or a foreign value shows. */
struct count {
	u64 packets, bytes;
	u32 check;
	u32 low;
};

struct counts {
	DECLARE_WF_SNAPSHOT(struct count, s);
	DECLARE_WF_SNAPSHOT(struct count, other);
};

static bool is_whole(const struct count *count)
{
	return count->bytes == 3 * count->packets && count->low == (u32)count->packets &&
	       !count->check;
}

struct packet {
	u64 id, not_id;
};

struct receipt {
	u64 id, before;
};

/* A function has no other way to report what it saw than to spoil the value. */
static void count_packet(struct count *count, const struct packet *packet, struct receipt *receipt)
{
	count->check |= !is_whole(count) || packet->id != ~packet->not_id;
	*receipt = (struct receipt){ packet->id, count->packets };
	count->low = ++count->packets;
	count->bytes += 3;
}

WF_SNAPSHOT_UPDATER(count_packet, value, arg, result)

static int tally_add(void *object, struct actor *actor)
{
	struct packet packet = { actor->id, ~(u64)actor->id };
	struct counts *counts = object;
	struct count now, next;
	struct receipt receipt;
	int err;

	/* This passes the buffers on, with words that are no count. */
	wf_snapshot_set(&counts->other, (&(struct count){ 1, 1, 1, 1 }));
	if (CAN_COMPARE_STRUCTS && !wf_test_below(&actor->random, 3)) {
		wf_snapshot_get(&counts->s, &now);
		next = now;
		count_packet(&next, &packet, &receipt);
		err = compare(&counts->s, &now, &next);
		/* A swap that fails has found a later count. */
		if (err == -EAGAIN && (!is_whole(&now) || now.packets < next.packets))
			return -EINVAL;
		return err;
	}
	err = wf_snapshot_update(&counts->s, count_packet, &packet, &receipt);
	if (err)
		return err;
	if (receipt.id != actor->id || receipt.before < actor->seen)
		return -EINVAL;
	actor->seen = receipt.before + 1;
	return 0;
}

static s64 tally_read(void *object)
{
	struct counts *counts = object;
	struct count now;

	wf_snapshot_get(&counts->s, &now);
	return is_whole(&now) ? now.packets : -1;
}

static void storm(struct kunit *test)
{
	static const struct tally_ops ops = { tally_add, tally_read };
	struct counts counts = {};

	if (wf_snapshot_init(&counts.s, GFP_KERNEL) || wf_snapshot_init(&counts.other, GFP_KERNEL))
		KUNIT_FAIL(test, "no memory");
	else
		WF_EXPECT_NO_FAULT(test, tally_run(test, &ops, &counts));
	wf_snapshot_exit(&counts.s);
	wf_snapshot_exit(&counts.other);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(holds_one),
	KUNIT_CASE(holds_seven),
	KUNIT_CASE(holds_twelve),
	KUNIT_CASE(holds_odd),
	KUNIT_CASE(holds_wide),
	KUNIT_CASE(holds_line),
	KUNIT_CASE(holds_small),
	KUNIT_CASE(holds_past_small),
	KUNIT_CASE(holds_past_inline),
	KUNIT_CASE(holds_largest),
#ifdef CAN_COMPARE_PADDED
	KUNIT_CASE(padding_is_not_compared),
#endif
	KUNIT_CASE(evaluates_arguments_once),
	KUNIT_CASE(first_try_copies_the_argument),
	KUNIT_CASE(exit_is_always_safe),
	KUNIT_CASE_SLOW(gets_return_to_the_copy),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_snapshot_typed",
	.test_cases = cases,
};

kunit_test_suite(suite);
