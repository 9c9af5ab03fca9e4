// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/smp.h>
#include <linux/workqueue.h>
#include <waitfree/priolock.h>

#include "suite.h"

#define PATIENCE	"lock_patience_us"
#define WAITERS		3

static_assert(IS_ENABLED(CONFIG_DEBUG_LOCK_ALLOC) || sizeof(struct wf_priolock) <= 8);

static DEFINE_WF_PRIOLOCK(lock);

enum { HELD = 1, NO_PREEMPTION = 2, NO_SOFTIRQS = 4, NO_IRQS = 8 };
#define PLAIN	(HELD | NO_PREEMPTION)

static int context(void)
{
	return wf_priolock_is_locked(&lock) | NO_PREEMPTION * !!(preempt_count() & PREEMPT_MASK) |
	       NO_SOFTIRQS * !!softirq_count() | NO_IRQS * !!irqs_disabled();
}

/* The statement @take must give the context @held, and @give the usual one. */
#define EXPECT_FORM(held, take, give)		\
do {							\
	int during;					\
							\
	take;						\
	during = context();				\
	give;						\
	KUNIT_EXPECT_EQ(test, during, held);		\
	KUNIT_EXPECT_EQ(test, context(), 0);		\
} while (0)

static void each_form(struct kunit *test)
{
	/* The name that a careless macro would take for its own. */
	unsigned long __flags;

	EXPECT_FORM(PLAIN, wf_priolock_lock(&lock, 0), wf_priolock_unlock(&lock));
	EXPECT_FORM(PLAIN | NO_SOFTIRQS, wf_priolock_lock_bh(&lock, 1),
		    wf_priolock_unlock_bh(&lock));
	EXPECT_FORM(PLAIN | NO_IRQS, wf_priolock_lock_irq(&lock, 2),
		    wf_priolock_unlock_irq(&lock));
	EXPECT_FORM(PLAIN | NO_IRQS, wf_priolock_lock_irqsave(&lock, U8_MAX, __flags),
		    wf_priolock_unlock_irqrestore(&lock, __flags));
}

static void each_trylock(struct kunit *test)
{
	unsigned long flags;
	int after;

	EXPECT_FORM(PLAIN, KUNIT_ASSERT_TRUE(test, wf_priolock_trylock(&lock)),
		    wf_priolock_unlock(&lock));
	EXPECT_FORM(PLAIN | NO_SOFTIRQS,
		    KUNIT_ASSERT_TRUE(test, wf_priolock_trylock_bh(&lock)),
		    wf_priolock_unlock_bh(&lock));
	EXPECT_FORM(PLAIN | NO_IRQS, KUNIT_ASSERT_TRUE(test, wf_priolock_trylock_irq(&lock)),
		    wf_priolock_unlock_irq(&lock));
	EXPECT_FORM(PLAIN | NO_IRQS,
		    KUNIT_ASSERT_TRUE(test, wf_priolock_trylock_irqsave(&lock, flags)),
		    wf_priolock_unlock_irqrestore(&lock, flags));

	scoped_guard(wf_priolock, &lock)
		after = wf_priolock_trylock(&lock) || wf_priolock_trylock_bh(&lock) ||
			wf_priolock_trylock_irq(&lock) ||
			wf_priolock_trylock_irqsave(&lock, flags) ? -1 : context();
	KUNIT_EXPECT_EQ(test, after, PLAIN);
	KUNIT_EXPECT_EQ(test, context(), 0);
}

static void each_guard(struct kunit *test)
{
	int held[4];

	scoped_guard(wf_priolock, &lock, 9)
		held[0] = context();
	scoped_guard(wf_priolock_bh, &lock, 9)
		held[1] = context();
	scoped_guard(wf_priolock_irq, &lock)
		held[2] = context();
	scoped_guard(irq) {
		scoped_guard(wf_priolock_irqsave, &lock, 9)
			held[3] = context();
		held[3] &= context() | PLAIN;
	}
	KUNIT_EXPECT_EQ(test, held[0], PLAIN);
	KUNIT_EXPECT_EQ(test, held[1], PLAIN | NO_SOFTIRQS);
	KUNIT_EXPECT_EQ(test, held[2], PLAIN | NO_IRQS);
	KUNIT_EXPECT_EQ(test, held[3], PLAIN | NO_IRQS);
	KUNIT_EXPECT_EQ(test, context(), 0);
}

/* Lockdep would turn itself off at a lock with no key, or report two of one class. */
static void zeroes_are_a_lock(struct kunit *test)
{
	struct wf_priolock *two = kunit_kcalloc(test, 2, sizeof(*two), GFP_KERNEL);
	bool held;

	KUNIT_ASSERT_NOT_NULL(test, two);
	KUNIT_EXPECT_FALSE(test, wf_priolock_is_locked(two));
	scoped_guard(wf_priolock_irq, &two[0]) {
		guard(wf_priolock)(&two[1]);
		wf_priolock_assert_held(&two[0]);
		held = wf_priolock_is_locked(&two[0]) && wf_priolock_is_locked(&two[1]);
	}
	KUNIT_EXPECT_TRUE(test, held);
	KUNIT_EXPECT_FALSE(test, wf_priolock_is_locked(&two[0]) || wf_priolock_is_locked(&two[1]));
}

static void lockdep_has_classes_and_subclasses(struct kunit *test)
{
#ifdef CONFIG_LOCKDEP
	struct wf_priolock *__key = kunit_kmalloc_array(test, 4, sizeof(*__key), GFP_KERNEL);
	int i, before = lockdep_depth(current), during;
	static struct lock_class_key own;
	unsigned long flags;

	KUNIT_ASSERT_NOT_NULL(test, __key);
	memset(__key, 0xff, 4 * sizeof(*__key));
	for (i = 0; i < 4; i++)
		wf_priolock_init(&__key[i]);
	lockdep_set_class(&__key[3], &own);

	wf_priolock_lock(&__key[0], 0);
	wf_priolock_lock_nested(&__key[1], 0, 1);
	wf_priolock_lock_irqsave_nested(&__key[2], 0, flags, 2);
	wf_priolock_lock(&__key[3], 0);
	wf_priolock_unlock(&__key[0]);
	lockdep_assert_not_held(&__key[0]);
	lockdep_assert_held(&__key[1]);
	during = lockdep_depth(current);
	wf_priolock_unlock(&__key[3]);
	wf_priolock_unlock_irqrestore(&__key[2], flags);
	wf_priolock_unlock(&__key[1]);
	KUNIT_EXPECT_EQ(test, during, before + 3);
	KUNIT_EXPECT_EQ(test, lockdep_depth(current), before);
#else
	kunit_skip(test, "needs lockdep");
#endif
}

/* A scene has a holder on CPU 0, and a waiter on each of the next CPUs. */
static struct {
	struct waiter {
		struct work_struct work;
		u8 priority;
	} waiter[WAITERS];
	unsigned int waiters;
	atomic_t ready;		/* waiters that have their CPUs */
	atomic_t cued;		/* those that may call */
	atomic_t entered;	/* a decimal digit for each that has, which is its CPU */
	atomic_t stall;		/* 1 while CPU 1 is kept in an interrupt */
	unsigned int stall_ms;
	int entered_in_stall;
} scene;

static void wait_for_lock(struct work_struct *work)
{
	struct waiter *me = container_of(work, struct waiter, work);
	int cpu = me - scene.waiter + 1;

	guard(preempt)();
	atomic_inc(&scene.ready);
	atomic_cond_read_relaxed(&scene.cued, VAL >= cpu);
	guard(wf_priolock)(&lock, me->priority);
	atomic_set(&scene.entered, 10 * atomic_read(&scene.entered) + cpu);
}

static void stall(void *unused)
{
	atomic_set(&scene.stall, 1);
	atomic_cond_read_relaxed(&scene.stall, !VAL);
}

static long hold_lock(void *unused)
{
	unsigned int i, ms;

	for (i = 0; i < scene.waiters; i++)
		queue_work_on(i + 1, system_highpri_wq, &scene.waiter[i].work);
	while (atomic_read(&scene.ready) != scene.waiters)
		msleep(20);

	guard(preempt)();
	scoped_guard(wf_priolock, &lock) {
		for (i = 0; i < scene.waiters; i++) {
			int last = atomic_read(&lock.word.arrivals);

			atomic_inc(&scene.cued);
			atomic_cond_read_relaxed(&lock.word.arrivals, VAL != last);
		}
		if (!scene.stall_ms)
			return 0;
		smp_call_function_single(1, stall, NULL, false);
		atomic_cond_read_relaxed(&scene.stall, VAL);
	}
	for (ms = 0; ms < scene.stall_ms && !atomic_read(&scene.entered); ms++)
		mdelay(1);
	scene.entered_in_stall = atomic_read(&scene.entered);
	atomic_set(&scene.stall, 0);
	return 0;
}

/* Waiters come one after another with the digits of @priorities.  Returns their order of entry. */
static int play(struct kunit *test, const char *priorities, unsigned int stall_ms)
{
	unsigned int i;

	KUNIT_ASSERT_GT(test, storm_cpus(), WAITERS);
	memset(&scene, 0, sizeof(scene));
	scene.waiters = strlen(priorities);
	scene.stall_ms = stall_ms;
	for (i = 0; i < scene.waiters; i++) {
		INIT_WORK(&scene.waiter[i].work, wait_for_lock);
		scene.waiter[i].priority = priorities[i] - '0';
	}
	work_on_cpu(0, hold_lock, NULL);
	for (i = 0; i < scene.waiters; i++)
		flush_work(&scene.waiter[i].work);
	KUNIT_EXPECT_FALSE(test, wf_priolock_is_locked(&lock) || wf_priolock_is_contended(&lock));
	return atomic_read(&scene.entered);
}

static void admits_the_most_urgent_and_equals_in_order(struct kunit *test)
{
	/* Any of the guest's CPUs may be preempted. */
	wf_test_set_parameter(test, PATIENCE, 0);
	KUNIT_EXPECT_EQ(test, play(test, "012", 0), 321);
	KUNIT_EXPECT_EQ(test, play(test, "555", 0), 123);
	KUNIT_EXPECT_EQ(test, play(test, "177", 0), 231);
	KUNIT_EXPECT_EQ(test, play(test, "434", 0), 132);
}

static void passes_over_a_waiter_that_is_not_running(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, play(test, "90", 10000), 21);
	KUNIT_EXPECT_EQ(test, scene.entered_in_stall, 2);
}

static void waits_for_it_if_told_to(struct kunit *test)
{
	wf_test_set_parameter(test, PATIENCE, 0);
	KUNIT_EXPECT_EQ(test, play(test, "90", 100), 12);
	KUNIT_EXPECT_EQ(test, scene.entered_in_stall, 0);
}

static unsigned long storm_flags;

static int take(void *object, struct actor *actor)
{
	/* Interrupts must be able to land in the middle of a thread's work. */
	udelay(2);
	if (wf_test_below(&actor->random, 8))
		wf_priolock_lock_irqsave(object, wf_test_below(&actor->random, 4), storm_flags);
	else if (!wf_priolock_trylock_irqsave(object, storm_flags))
		return -EBUSY;
	return 0;
}

static void give(void *object, struct actor *actor, unsigned int place)
{
	wf_priolock_unlock_irqrestore(object, storm_flags);
}

static void storm(struct kunit *test)
{
	static const struct exclusion_ops ops = { take, give, .no_nmi = true };
	static struct wf_priolock irq_safe = WF_PRIOLOCK_INIT(irq_safe);

	WF_EXPECT_NO_FAULT(test, exclusion_run(test, &ops, &irq_safe));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(each_form),
	KUNIT_CASE(each_trylock),
	KUNIT_CASE(each_guard),
	KUNIT_CASE(zeroes_are_a_lock),
	KUNIT_CASE(lockdep_has_classes_and_subclasses),
	KUNIT_CASE_SLOW(admits_the_most_urgent_and_equals_in_order),
	KUNIT_CASE_SLOW(passes_over_a_waiter_that_is_not_running),
	KUNIT_CASE_SLOW(waits_for_it_if_told_to),
	KUNIT_CASE_SLOW(storm),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_priolock",
	.test_cases = cases,
};

kunit_test_suite(suite);
