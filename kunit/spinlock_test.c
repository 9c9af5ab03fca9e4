// SPDX-License-Identifier: GPL-2.0
#include <linux/smp.h>
#include <waitfree/spinlock.h>

#include "suite.h"

#define NEW_LOCK(test) \
	WF_TEST_OWN(test, spinlock, wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_KERNEL))

static bool is_free(struct wf_spinlock *lock)
{
	if (!wf_spin_trylock(lock))
		return false;
	wf_spin_unlock(lock);
	return true;
}

struct context {
	bool free;
	bool preemptible;
	bool softirqs;
	bool irqs;
};

/* Note the context while a lock is held, and check it after. */
static struct context context_of(struct wf_spinlock *lock)
{
	return (struct context){
		.free = is_free(lock),
		.preemptible = !(preempt_count() & PREEMPT_MASK),
		.softirqs = !softirq_count(),
		.irqs = !irqs_disabled(),
	};
}

static void expect_held(struct kunit *test, struct wf_spinlock *lock, struct context held,
			bool softirqs, bool irqs)
{
	struct context after = context_of(lock);

	KUNIT_EXPECT_FALSE(test, held.free);
	KUNIT_EXPECT_FALSE(test, held.preemptible);
	KUNIT_EXPECT_EQ(test, held.softirqs, softirqs);
	KUNIT_EXPECT_EQ(test, held.irqs, irqs);
	KUNIT_EXPECT_TRUE(test, after.free && after.preemptible && after.softirqs && after.irqs);
}

static void each_form(struct kunit *test)
{
	struct wf_spinlock *lock = NEW_LOCK(test);
	struct context held;
	unsigned long flags;

	wf_spin_lock(lock);
	wf_spin_assert_held(lock);
	held = context_of(lock);
	wf_spin_unlock(lock);
	expect_held(test, lock, held, true, true);

	wf_spin_lock_bh(lock);
	held = context_of(lock);
	wf_spin_unlock_bh(lock);
	expect_held(test, lock, held, false, true);

	wf_spin_lock_irq(lock);
	held = context_of(lock);
	wf_spin_unlock_irq(lock);
	expect_held(test, lock, held, true, false);

	wf_spin_lock_irqsave(lock, flags);
	held = context_of(lock);
	wf_spin_unlock_irqrestore(lock, flags);
	expect_held(test, lock, held, true, false);
}

static void each_guard(struct kunit *test)
{
	struct wf_spinlock *lock = NEW_LOCK(test);
	struct context held;

	scoped_guard(wf_spinlock, lock)
		held = context_of(lock);
	expect_held(test, lock, held, true, true);
	scoped_guard(wf_spinlock_bh, lock)
		held = context_of(lock);
	expect_held(test, lock, held, false, true);
	scoped_guard(wf_spinlock_irq, lock)
		held = context_of(lock);
	expect_held(test, lock, held, true, false);
	scoped_guard(wf_spinlock_irqsave, lock)
		held = context_of(lock);
	expect_held(test, lock, held, true, false);
}

static void irqrestore_keeps_interrupts_off(struct kunit *test)
{
	struct wf_spinlock *lock = NEW_LOCK(test);
	unsigned long flags;
	bool still_off;

	scoped_guard(irq) {
		wf_spin_lock_irqsave(lock, flags);
		wf_spin_unlock_irqrestore(lock, flags);
		still_off = irqs_disabled();
	}
	KUNIT_EXPECT_TRUE(test, still_off);
}

/* Lockdep would warn if two creation sites shared a class, or a subclass were ignored. */
static void locks_nest_and_release_in_any_order(struct kunit *test)
{
	struct wf_spinlock *outer = NEW_LOCK(test), *twin[2];
	bool freed_first, others_free;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(twin); i++)
		twin[i] = NEW_LOCK(test);
	wf_spin_lock(outer);
	wf_spin_lock(twin[0]);
	wf_spin_lock_nested(twin[1], SINGLE_DEPTH_NESTING);
	wf_spin_unlock(outer);
	freed_first = is_free(outer);
	others_free = is_free(twin[0]) || is_free(twin[1]);
	wf_spin_unlock(twin[0]);
	wf_spin_unlock(twin[1]);
	KUNIT_EXPECT_TRUE(test, freed_first);
	KUNIT_EXPECT_FALSE(test, others_free);
}

static void lockdep_sees_it(struct kunit *test)
{
#ifdef CONFIG_LOCKDEP
	struct wf_spinlock *lock = NEW_LOCK(test);
	int before = lockdep_depth(current), during;

	scoped_guard(wf_spinlock, lock)
		during = lockdep_depth(current);
	KUNIT_EXPECT_EQ(test, during, before + 1);
	KUNIT_EXPECT_EQ(test, lockdep_depth(current), before);
#else
	kunit_skip(test, "needs lockdep");
#endif
}

static void refuses_bad_input(struct kunit *test)
{
	WF_EXPECT_ERR(test, wf_spinlock_create(-1, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_spinlock_create(WF_SPINLOCK_DEFAULT, GFP_ATOMIC), -EINVAL);
	wf_spinlock_destroy(NULL);
}

static int take(void *lock, struct actor *actor)
{
	unsigned long flags;

	if (wf_test_below(&actor->random, 8)) {
		wf_spin_lock_irqsave(lock, flags);
	} else {
		local_irq_save(flags);
		if (!wf_spin_trylock(lock)) {
			local_irq_restore(flags);
			return -EBUSY;
		}
	}
	actor->seen = flags;
	return 0;
}

static void give(void *lock, struct actor *actor, unsigned int place)
{
	wf_spin_unlock_irqrestore(lock, actor->seen);
}

static void storm(struct kunit *test)
{
	static const struct exclusion_ops ops = { take, give, .no_nmi = true };

	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, NEW_LOCK(test)));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_form),
	KUNIT_CASE(each_guard),
	KUNIT_CASE(irqrestore_keeps_interrupts_off),
	KUNIT_CASE(locks_nest_and_release_in_any_order),
	KUNIT_CASE(lockdep_sees_it),
	KUNIT_CASE(refuses_bad_input),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_spinlock",
	.test_cases = cases,
};

kunit_test_suite(suite);
