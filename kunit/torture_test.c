// SPDX-License-Identifier: GPL-2.0
/*
 * Every kind of lock in a storm, in the manner of the kernel's locktorture.
 *
 * Threads, softirqs and interrupts take locks in every form, pause in and between
 * their critical sections, and count any time that they are not alone.
 */
#include <linux/delay.h>
#include <linux/moduleparam.h>
#include <waitfree/spinlock.h>

#include "suite.h"

WF_TEST_OWNS(spinlock);

static unsigned int torture_ms = 200;
module_param(torture_ms, uint, 0444);
MODULE_PARM_DESC(torture_ms, "How long each lock is tortured, at least");

/* Locks, by who may wait for them. */
enum { OUTER, INNER, SOFT, HARD, PLACES };

struct place {
	struct wf_spinlock *lock;
	struct actor *holder;
	unsigned long passages;
};

struct torture {
	struct storm storm;
	const struct torture_case *what;
	const struct wf_phi *phi;
	struct place place[PLACES];
	atomic_long_t passages;

	/* Each thread passes through it once, and the last destroys it and makes the next. */
	struct wf_spinlock *baton;
	unsigned int threads, runners;
	unsigned long legs;
};

enum primitive { OWN, STORE, BOUNDED, USERS };

struct torture_case {
	const char *name;
	enum wf_spinlock_kind kind;
	enum primitive primitive;
};

static const struct torture_case locks[] = {
	{ "default", WF_SPINLOCK_DEFAULT },
	{ "queue_cc", WF_SPINLOCK_QUEUE_CC },
	{ "queue_cc bare", WF_SPINLOCK_QUEUE_CC | WF_SPINLOCK_BARE },
	{ "queue_dsm", WF_SPINLOCK_QUEUE_DSM },
	{ "queue_dsm bare", WF_SPINLOCK_QUEUE_DSM | WF_SPINLOCK_BARE },
	{ "tree", WF_SPINLOCK_TREE },
	{ "tree bare", WF_SPINLOCK_TREE | WF_SPINLOCK_BARE },
	{ "t0", WF_SPINLOCK_T0 },
	{ "t0 bare", WF_SPINLOCK_T0 | WF_SPINLOCK_BARE },
	{ "t", WF_SPINLOCK_T },
	{ "t bare", WF_SPINLOCK_T | WF_SPINLOCK_BARE },
	{ "anderson", WF_SPINLOCK_ANDERSON },
	{ "anderson bare", WF_SPINLOCK_ANDERSON | WF_SPINLOCK_BARE },
	{ "graunke_thakkar", WF_SPINLOCK_GRAUNKE_THAKKAR },
	{ "graunke_thakkar bare", WF_SPINLOCK_GRAUNKE_THAKKAR | WF_SPINLOCK_BARE },
	{ "fcfs", WF_SPINLOCK_FCFS },
	{ "priority", WF_SPINLOCK_PRIORITY },
	{ "adaptive", WF_SPINLOCK_ADAPTIVE },
	{ "queue_cc bare store", WF_SPINLOCK_QUEUE_CC | WF_SPINLOCK_BARE, STORE },
	{ "tree bare rank 4", WF_SPINLOCK_TREE | WF_SPINLOCK_BARE, BOUNDED },
	{ "t bare user's", WF_SPINLOCK_T | WF_SPINLOCK_BARE, USERS },
};

static void describe(const struct torture_case *what, char *text)
{
	strscpy(text, what->name, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(locks, locks, describe);

static void pause(struct actor *actor)
{
	if (wf_test_below(&actor->random, 200))
		udelay(wf_test_below(&actor->random, 3));
	else
		mdelay(1);
}

/* Returns whether the caller was alone. */
static bool critical_section(struct torture *torture, struct place *place, struct actor *actor)
{
	bool alone = !READ_ONCE(place->holder);
	unsigned long passages = place->passages;

	WRITE_ONCE(place->holder, actor);
	pause(actor);
	alone &= READ_ONCE(place->holder) == actor;
	WRITE_ONCE(place->holder, NULL);
	place->passages = passages + 1;
	atomic_long_inc(&torture->passages);
	return alone;
}

static u8 any_priority(struct actor *actor)
{
	return wf_test_below(&actor->random, 4);
}

/* From an interrupt this can land anywhere in its CPU's own passage. */
static bool try_outer(struct torture *torture, struct actor *actor)
{
	struct place *outer = &torture->place[OUTER];
	bool alone;

	if (!wf_spin_trylock(outer->lock))
		return true;
	alone = critical_section(torture, outer, actor);
	wf_spin_unlock(outer->lock);
	return alone;
}

static bool hand_over_hand(struct torture *torture, struct actor *actor)
{
	struct place *outer = &torture->place[OUTER], *inner = &torture->place[INNER];
	bool alone;

	wf_spin_lock_priority(outer->lock, any_priority(actor));
	wf_spin_lock(inner->lock);
	alone = critical_section(torture, outer, actor);
	wf_spin_unlock(outer->lock);
	alone &= critical_section(torture, inner, actor);
	wf_spin_unlock(inner->lock);
	return alone;
}

static bool take_inner(struct torture *torture, struct actor *actor)
{
	guard(wf_spinlock)(torture->place[INNER].lock);
	return critical_section(torture, &torture->place[INNER], actor);
}

static bool take_soft(struct torture *torture, struct actor *actor)
{
	guard(wf_spinlock_bh)(torture->place[SOFT].lock);
	return critical_section(torture, &torture->place[SOFT], actor);
}

static bool take_hard(struct torture *torture, struct actor *actor)
{
	struct place *hard = &torture->place[HARD];
	unsigned long flags;
	bool alone;

	wf_spin_lock_priority_irqsave(hard->lock, any_priority(actor), flags);
	alone = critical_section(torture, hard, actor);
	wf_spin_unlock_irqrestore(hard->lock, flags);
	return alone;
}

static bool take_hard_from_task(struct torture *torture, struct actor *actor)
{
	guard(wf_spinlock_irq)(torture->place[HARD].lock);
	return critical_section(torture, &torture->place[HARD], actor);
}

static bool rest(struct torture *torture, struct actor *actor)
{
	if (!wf_test_below(&actor->random, 50))
		usleep_range(100, 2000);
	return true;
}

static void new_baton(struct torture *torture)
{
	struct wf_spinlock *baton = wf_spinlock_create_phi(torture->what->kind, torture->phi,
							   GFP_KERNEL);

	torture->baton = IS_ERR(baton) ? NULL : baton;
	torture->runners = torture->threads;
	/* Pairs with run_leg(). */
	smp_store_release(&torture->legs, torture->legs + 1);
}

/* KASAN reports an unlock that is still at work when its lock is freed. */
static bool run_leg(struct torture *torture, struct actor *actor)
{
	struct wf_spinlock *baton;
	bool last;

	/* Pairs with new_baton(). */
	if (smp_load_acquire(&torture->legs) == actor->seen || !torture->baton)
		return true;
	actor->seen++;
	baton = torture->baton;
	wf_spin_lock(baton);
	pause(actor);
	last = !--torture->runners;
	wf_spin_unlock(baton);
	if (last) {
		wf_spinlock_destroy(baton);
		new_baton(torture);
	}
	return true;
}

/* An interrupt may do the first two, a softirq the first three. */
static bool (*const actions[])(struct torture *torture, struct actor *actor) = {
	try_outer, take_hard, take_soft, take_hard_from_task, hand_over_hand, take_inner, run_leg,
	rest,
};

static const char *operate(struct storm *storm, struct actor *actor)
{
	struct torture *torture = container_of(storm, struct torture, storm);
	unsigned int choices = in_hardirq() ? 2 : in_task() ? ARRAY_SIZE(actions) : 3;

	if (actions[wf_test_below(&actor->random, choices)](torture, actor))
		return NULL;
	return "a lock had two holders";
}

/* Each use is a lockdep class of its own. */
#define NEW_LOCK(test, kind, phi) \
	WF_TEST_OWN(test, spinlock, wf_spinlock_create_phi(kind, phi, GFP_KERNEL))

static void torture_lock(struct kunit *test)
{
	const struct torture_case *what = test->param_value;
	struct wf_phi rank_4 = wf_phi_bounded(4), users = wf_test_phi(3);
	const struct wf_phi *phis[] = { NULL, &wf_phi_store, &rank_4, &users };
	struct torture torture = {
		.storm = { .operate = operate, .no_nmi = true, .least_ms = torture_ms },
		.what = what,
		.threads = storm_cpus(),
		.phi = phis[what->primitive],
	};
	unsigned long counted = 0;
	unsigned int i;

	torture.place[OUTER].lock = NEW_LOCK(test, what->kind, torture.phi);
	torture.place[INNER].lock = NEW_LOCK(test, what->kind, torture.phi);
	torture.place[SOFT].lock = NEW_LOCK(test, what->kind, torture.phi);
	torture.place[HARD].lock = NEW_LOCK(test, what->kind, torture.phi);
	new_baton(&torture);

	WF_EXPECT_NO_FAULT(test, storm_run(test, &torture.storm));
	KUNIT_EXPECT_NOT_NULL(test, torture.baton);
	wf_spinlock_destroy(torture.baton);

	for (i = 0; i < PLACES; i++)
		counted += torture.place[i].passages;
	KUNIT_EXPECT_EQ(test, counted, atomic_long_read(&torture.passages));
	kunit_info(test, "%s: %u ms, %lu passages, %lu locks destroyed by their last holder\n",
		   what->name, torture_ms, counted, torture.legs - 1);
}

/* Each CPU takes a lock of its own, which is as good as none. */
static const char *operate_busted(struct storm *storm, struct actor *actor)
{
	struct torture *torture = container_of(storm, struct torture, storm);

	guard(irqsave)();
	guard(wf_spinlock)(torture->place[smp_processor_id() % PLACES].lock);
	/* The race is the point, and is for the storm to find, not KCSAN. */
	if (!data_race(critical_section(torture, &torture->place[HARD], actor)))
		return "two holders";
	return NULL;
}

static void busted_lock_is_caught(struct kunit *test)
{
	struct torture torture = {
		.storm = { .operate = operate_busted, .no_nmi = true, .control = true },
	};
	unsigned int i;

	for (i = 0; i < PLACES; i++)
		torture.place[i].lock = NEW_LOCK(test, WF_SPINLOCK_DEFAULT, NULL);
	KUNIT_EXPECT_NOT_NULL(test, storm_run(test, &torture.storm));
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM_ATTR(torture_lock, locks_gen_params, { .speed = KUNIT_SPEED_SLOW }),
	KUNIT_CASE_SLOW(busted_lock_is_caught),
	{}
};

static struct kunit_suite suite = {
	.name = "waitfree_torture",
	.test_cases = cases,
};

kunit_test_suite(suite);
