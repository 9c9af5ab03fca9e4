// SPDX-License-Identifier: GPL-2.0
/* Every kind of wf_spinlock behind the device. */
#include <linux/build_bug.h>
#include <linux/cpumask.h>
#include <waitfree/spinlock.h>

#include "passage.h"

#define SAME_KIND(name)	static_assert((int)WF_KIND_##name == (int)WF_SPINLOCK_##name)

SAME_KIND(QUEUE_CC);
SAME_KIND(QUEUE_DSM);
SAME_KIND(TREE);
SAME_KIND(T0);
SAME_KIND(T);
SAME_KIND(ANDERSON);
SAME_KIND(GRAUNKE_THAKKAR);
SAME_KIND(FCFS);
SAME_KIND(PRIORITY);
SAME_KIND(ADAPTIVE);
SAME_KIND(BARE);

#define RESET	1

/*
 * As awkward as a primitive may be.  Its bottom is its highest value, it comes
 * back to the first value that it wrote, and its reset undoes only that one.
 */
static u32 cycle(const struct wf_phi *phi, u32 old, u32 input)
{
	if (input == RESET)
		return old == phi->bottom - 1 ? phi->bottom : old;
	return (old ?: phi->bottom) - 1;
}

static u32 cycle_reset(const struct wf_phi *phi, unsigned int process, unsigned int turn)
{
	return RESET;
}

static unsigned int kind_of(const struct wf_ioc_create *args)
{
	return args->variant & ~WF_KIND_BARE;
}

static u32 rank_of(const struct wf_ioc_create *args)
{
	if (args->size)
		return args->size;
	if (kind_of(args) == WF_KIND_T)
		return 3;
	if (kind_of(args) == WF_KIND_TREE)
		return 16;
	return args->phi <= WF_FETCH_STORE ? WF_PHI_INFINITE : 2 * nr_cpu_ids;
}

/* Returns @phi filled in, NULL for the kind's own, or an ERR_PTR(). */
static const struct wf_phi *phi_of(const struct wf_ioc_create *args, struct wf_phi *phi)
{
	u32 rank = rank_of(args);

	switch (args->phi) {
	case WF_FETCH_DEFAULT:
		return args->size ? ERR_PTR(-EINVAL) : NULL;
	case WF_FETCH_INCREMENT:
		*phi = wf_phi_increment;
		break;
	case WF_FETCH_STORE:
		*phi = wf_phi_store;
		break;
	case WF_FETCH_BOUNDED:
		*phi = wf_phi_bounded(rank);
		break;
	case WF_FETCH_CYCLE:
		*phi = (struct wf_phi){
			.apply = cycle, .reset = cycle_reset, .bottom = rank - 1, .range = rank,
		};
		break;
	default:
		return ERR_PTR(-EINVAL);
	}
	phi->rank = rank;
	return phi;
}

static long spinlock_plan(struct wf_object *object, const struct wf_spec *spec)
{
	struct wf_phi space;
	const struct wf_phi *phi = phi_of(&spec->args, &space);

	object->indices = WF_LOCK_FORMS;
	if (kind_of(&spec->args) == WF_KIND_PRIORITY)
		object->indices = WF_LOCK_PRIORITY(U8_MAX + 1);
	return IS_ERR(phi) ? PTR_ERR(phi) : wf_spinlock_footprint_phi(spec->args.variant, phi);
}

static void *spinlock_create(const struct wf_spec *spec)
{
	struct wf_phi space;

	return wf_spinlock_create_phi(spec->args.variant, phi_of(&spec->args, &space),
				      WF_DEVICE_GFP);
}

static void spinlock_destroy(void *impl)
{
	wf_spinlock_destroy(impl);
}

static int spinlock_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_spinlock *lock = object->impl;
	u8 priority = op->index / WF_LOCK_FORMS;
	unsigned long flags;

	switch (op->index % WF_LOCK_FORMS) {
	case WF_LOCK_BH:
		wf_spin_lock_priority_bh(lock, priority);
		wf_critical_section(object, op);
		wf_spin_unlock_bh(lock);
		break;
	case WF_LOCK_IRQ:
		wf_spin_lock_priority_irq(lock, priority);
		wf_critical_section(object, op);
		wf_spin_unlock_irq(lock);
		break;
	case WF_LOCK_IRQSAVE:
		wf_spin_lock_priority_irqsave(lock, priority, flags);
		wf_critical_section(object, op);
		wf_spin_unlock_irqrestore(lock, flags);
		break;
	default:
		if (op->code == WF_OP_LOCK)
			wf_spin_lock_priority(lock, priority);
		else if (!wf_spin_trylock(lock))
			return -EBUSY;
		wf_critical_section(object, op);
		wf_spin_unlock(lock);
	}
	return 0;
}

WF_DEFINE_TYPE(spinlock) = {
	.has = WF_HAS_VARIANT | WF_HAS_SIZE | WF_HAS_PHI,
	.uses = WF_LOCK_USES,
	.plan = spinlock_plan,
	.create = spinlock_create,
	.destroy = spinlock_destroy,
	.run = spinlock_run,
};
