// SPDX-License-Identifier: GPL-2.0
#include <linux/smp.h>
#include <waitfree/spinlock.h>

#include "suite.h"

WF_TEST_OWNS(spinlock);

/* Of the suite that is running. */
static enum wf_spinlock_kind kind;

static enum wf_spinlock_kind kind_for(struct kunit *test)
{
	return kind | *(const enum wf_spinlock_kind *)test->param_value;
}

#define NEW_LOCK(test)								\
({										\
	struct kunit *__for = (test);						\
										\
	WF_TEST_OWN(__for, spinlock, wf_spinlock_create(kind_for(__for), GFP_KERNEL)); \
})

static bool is_free(struct wf_spinlock *lock)
{
	if (!wf_spin_trylock(lock))
		return false;
	wf_spin_unlock(lock);
	return true;
}

struct context {
	bool free, locked;
	bool preemptible;
	bool softirqs;
	bool irqs;
};

/* Note the context while a lock is held, and check it after. */
static struct context context_of(struct wf_spinlock *lock)
{
	return (struct context){
		.free = is_free(lock),
		.locked = wf_spin_is_locked(lock),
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
	KUNIT_EXPECT_TRUE(test, held.locked && after.free && !after.locked);
	KUNIT_EXPECT_TRUE(test, after.preemptible && after.softirqs && after.irqs);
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

static void each_form_with_a_priority(struct kunit *test)
{
	struct wf_spinlock *lock = NEW_LOCK(test);
	struct context held;
	unsigned long flags;

	wf_spin_lock_priority(lock, U8_MAX);
	held = context_of(lock);
	wf_spin_unlock(lock);
	expect_held(test, lock, held, true, true);

	wf_spin_lock_priority_bh(lock, 1);
	held = context_of(lock);
	wf_spin_unlock_bh(lock);
	expect_held(test, lock, held, false, true);

	wf_spin_lock_priority_irq(lock, 2);
	held = context_of(lock);
	wf_spin_unlock_irq(lock);
	expect_held(test, lock, held, true, false);

	wf_spin_lock_priority_irqsave(lock, 3, flags);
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
	/* These are names that a careless macro would take for its own. */
	enum wf_spinlock_kind __key = kind_for(test);
	struct wf_spinlock *lock = WF_TEST_OWN(test, spinlock,
					       wf_spinlock_create(__key, GFP_KERNEL));
	unsigned long __flags;
	bool still_off;

	scoped_guard(irq) {
		wf_spin_lock_irqsave(lock, __flags);
		wf_spin_unlock_irqrestore(lock, __flags);
		still_off = irqs_disabled();
	}
	KUNIT_EXPECT_TRUE(test, still_off);
}

static void trylock_takes_a_free_lock(struct kunit *test)
{
	struct wf_spinlock *lock = NEW_LOCK(test);
	unsigned int i;

	/* Often enough to go round any array of waiters. */
	for (i = 0; i <= 2 * nr_cpu_ids; i++)
		KUNIT_EXPECT_TRUE(test, is_free(lock));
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
	KUNIT_EXPECT_TRUE(test, is_free(outer) && is_free(twin[0]));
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
	WF_EXPECT_ERR(test, wf_spinlock_create(WF_SPINLOCK_ADAPTIVE + 1, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_spinlock_create(kind_for(test) | 0x200, GFP_KERNEL), -EINVAL);
	WF_EXPECT_ERR(test, wf_spinlock_create(kind_for(test), GFP_ATOMIC), -EINVAL);
	wf_spinlock_destroy(NULL);
	wf_spinlock_destroy(ERR_PTR(-ENOMEM));
}

static const enum wf_spinlock_kind forms[] = { 0, WF_SPINLOCK_BARE };

static void describe(const enum wf_spinlock_kind *form, char *text)
{
	strscpy(text, *form ? "bare" : "as it comes", KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(forms, forms, describe);

/* The concurrent tests are in torture_test.c.  A suite writes to its cases, so each has its own. */
#define LOCK_SUITE(suffix, its_kind)							\
static int init##suffix(struct kunit_suite *suite)					\
{											\
	kind = (its_kind);								\
	return 0;									\
}											\
static struct kunit_case cases##suffix[] = {						\
	KUNIT_CASE_PARAM(each_form, forms_gen_params),					\
	KUNIT_CASE_PARAM(each_form_with_a_priority, forms_gen_params),			\
	KUNIT_CASE_PARAM(each_guard, forms_gen_params),					\
	KUNIT_CASE_PARAM(irqrestore_keeps_interrupts_off, forms_gen_params),		\
	KUNIT_CASE_PARAM(trylock_takes_a_free_lock, forms_gen_params),			\
	KUNIT_CASE_PARAM(locks_nest_and_release_in_any_order, forms_gen_params),	\
	KUNIT_CASE_PARAM(lockdep_sees_it, forms_gen_params),				\
	KUNIT_CASE_PARAM(refuses_bad_input, forms_gen_params),				\
	{}										\
};											\
static struct kunit_suite suite##suffix = {						\
	.name = "waitfree_spinlock" #suffix,						\
	.suite_init = init##suffix,							\
	.test_cases = cases##suffix,							\
}

LOCK_SUITE(_default, WF_SPINLOCK_DEFAULT);
LOCK_SUITE(_queue_cc, WF_SPINLOCK_QUEUE_CC);
LOCK_SUITE(_queue_dsm, WF_SPINLOCK_QUEUE_DSM);
LOCK_SUITE(_tree, WF_SPINLOCK_TREE);
LOCK_SUITE(_t0, WF_SPINLOCK_T0);
LOCK_SUITE(_t, WF_SPINLOCK_T);
LOCK_SUITE(_anderson, WF_SPINLOCK_ANDERSON);
LOCK_SUITE(_graunke_thakkar, WF_SPINLOCK_GRAUNKE_THAKKAR);
LOCK_SUITE(_fcfs, WF_SPINLOCK_FCFS);
LOCK_SUITE(_priority, WF_SPINLOCK_PRIORITY);
LOCK_SUITE(_adaptive, WF_SPINLOCK_ADAPTIVE);

kunit_test_suites(&suite_default, &suite_queue_cc, &suite_queue_dsm, &suite_tree, &suite_t0,
		  &suite_t, &suite_anderson, &suite_graunke_thakkar, &suite_fcfs, &suite_priority,
		  &suite_adaptive);
