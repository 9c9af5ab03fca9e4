/* SPDX-License-Identifier: GPL-2.0 */
/* What the suites share. */
#ifndef _WF_SUITE_H
#define _WF_SUITE_H

#include <kunit/test.h>
#include <linux/atomic.h>
#include <linux/prandom.h>
#include <waitfree/phi.h>

/* Random operations in a test against a sequential model. */
#define MODEL_STEPS	4000

/* Seed @random from the module's seed, which is printed, and from @stream. */
void wf_test_seed(struct rnd_state *random, unsigned int stream);
u32 wf_test_below(struct rnd_state *random, u32 limit);
/* Any value, and often a small or an extreme one. */
u64 wf_test_value(struct rnd_state *random);

/* Let this file use WF_TEST_OWN() for a struct wf_KIND. */
#define WF_TEST_OWNS(kind) \
	KUNIT_DEFINE_ACTION_WRAPPER(wf_test_destroy_##kind, wf_##kind##_destroy, struct wf_##kind *)

/* Assert that a create call succeeded, and destroy its object when the test ends. */
#define WF_TEST_OWN(test, kind, call)						\
({										\
	struct kunit *__test = (test);						\
	struct wf_##kind *__object = (call);					\
										\
	KUNIT_ASSERT_NOT_ERR_OR_NULL(__test, __object);				\
	KUNIT_ASSERT_EQ(__test, 0,						\
			kunit_add_action_or_reset(__test, wf_test_destroy_##kind, __object)); \
	__object;								\
})

/* parameter.c: those of waitfree.ko.  One that is set is put back when the test ends. */
unsigned int wf_test_parameter(struct kunit *test, const char *name);
void wf_test_set_parameter(struct kunit *test, const char *name, unsigned int value);

/* phi_test.c: a self-resettable primitive such as a user might write. */
struct wf_phi wf_test_phi(u32 rank);

#define WF_EXPECT_ERR(test, call, err)	KUNIT_EXPECT_EQ(test, PTR_ERR(call), (long)(err))

/* With interrupts off, create an object of @footprint by @call, and destroy it. */
#define WF_EXPECT_ATOMIC_CREATE(test, kind, footprint, call)				\
do {											\
	struct wf_##kind *__object;							\
											\
	local_irq_disable();								\
	__object = (call);								\
	wf_##kind##_destroy(__object);							\
	local_irq_enable();								\
	KUNIT_EXPECT_EQ(test, PTR_ERR_OR_ZERO(__object),				\
			(footprint) > WF_ATOMIC_BYTES_MAX ? -EINVAL : 0);		\
} while (0)

/* storm.c: one operation, over and over, from every context of several CPUs. */

enum storm_context {
	STORM_TASK,
	STORM_SOFTIRQ,
	STORM_HARDIRQ,
	STORM_NMI,
	STORM_PROBE,
	STORM_CONTEXTS
};

#define STORM_CPUS	4
#define STORM_ACTORS	(STORM_CPUS * STORM_CONTEXTS)

/* One context of one CPU.  It does one operation at a time. */
struct actor {
	unsigned int id;	/* below STORM_ACTORS */
	struct rnd_state random;
	u64 seen;		/* for the operation's own use; starts at 0 */
};

struct storm {
	/* Returns NULL, or what went wrong. */
	const char *(*operate)(struct storm *storm, struct actor *actor);
	bool no_nmi;	/* nor probes */
	bool control;	/* the object is broken: go on until that shows */
	unsigned int least_ms;	/* 0 for the usual */
};

unsigned int storm_cpus(void);

/* Returns the first fault, or NULL. */
const char *storm_run(struct kunit *test, struct storm *storm);

#define WF_EXPECT_NO_FAULT(test, call)				\
do {								\
	const char *__fault = (call);				\
								\
	if (__fault)						\
		KUNIT_FAIL(test, "%s", __fault);		\
} while (0)

/* probes.c: kprobes at sampled addresses that lie in waitfree.ko. */
struct kprobe;

#define HAVE_PROBES	(IS_ENABLED(CONFIG_KPROBES) && !IS_BUILTIN(CONFIG_WAITFREE))

void probes_sample(unsigned long address);
void probes_place(unsigned int count, int (*handler)(struct kprobe *probe, struct pt_regs *regs));
void probes_remove(void);

/* tally.c: a storm for whatever can serve as an exact count that starts at 0. */
struct tally_ops {
	/* Add 1.  -EAGAIN means that it had no effect. */
	int (*add)(void *object, struct actor *actor);
	/* Returns the count, or a negative number if what it read made no sense. */
	s64 (*read)(void *object);
	bool control;
};

const char *tally_run(struct kunit *test, const struct tally_ops *ops, void *object);

/* relay.c: a storm for a count that starts at 0, and takes adds of both signs. */
struct relay_ops {
	void (*add)(void *object, int delta);
	s64 (*read)(void *object);
	bool control;
};

const char *relay_run(struct kunit *test, const struct relay_ops *ops, void *object);

/* exclusion.c: a storm for whatever gives each of its places to one holder at a time. */
struct exclusion_ops {
	/* Returns a place below STORM_ACTORS, or a negative number to pass. */
	int (*take)(void *object, struct actor *actor);
	void (*give)(void *object, struct actor *actor, unsigned int place);
	bool no_nmi;
	bool control;
};

const char *exclusion_run(struct kunit *test, const struct exclusion_ops *ops, void *object);

#endif /* _WF_SUITE_H */
