// SPDX-License-Identifier: GPL-2.0
/* Locks behind the device.  An operation is a whole passage, which adds to a plain word. */
#include <waitfree/spinlock.h>

#include "type.h"

static long spinlock_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = WF_LOCK_IRQSAVE + 1;
	return wf_spinlock_footprint(spec->args.variant);
}

static void *spinlock_create(const struct wf_spec *spec)
{
	return wf_spinlock_create(spec->args.variant, WF_DEVICE_GFP);
}

static void spinlock_destroy(void *impl)
{
	wf_spinlock_destroy(impl);
}

/* Two steps, so that two holders at once lose an addition. */
static void critical_section(struct wf_object *object, struct wf_ioc_op *op)
{
	op->result = atomic64_read(&object->guarded);
	cpu_relax();
	atomic64_set(&object->guarded, op->result + op->value);
}

static int spinlock_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_spinlock *lock = object->impl;
	unsigned long flags;

	switch (op->index) {
	case WF_LOCK_BH:
		wf_spin_lock_bh(lock);
		critical_section(object, op);
		wf_spin_unlock_bh(lock);
		break;
	case WF_LOCK_IRQ:
		wf_spin_lock_irq(lock);
		critical_section(object, op);
		wf_spin_unlock_irq(lock);
		break;
	case WF_LOCK_IRQSAVE:
		wf_spin_lock_irqsave(lock, flags);
		critical_section(object, op);
		wf_spin_unlock_irqrestore(lock, flags);
		break;
	default:
		if (op->code == WF_OP_LOCK)
			wf_spin_lock(lock);
		else if (!wf_spin_trylock(lock))
			return -EBUSY;
		critical_section(object, op);
		wf_spin_unlock(lock);
	}
	return 0;
}

const struct wf_type wf_type_spinlock = {
	.has = WF_HAS_VARIANT,
	.uses = {
		[WF_OP_LOCK]	= WF_INDEX | WF_VALUE,
		[WF_OP_TRYLOCK]	= WF_VALUE,
	},
	.plan = spinlock_plan,
	.create = spinlock_create,
	.destroy = spinlock_destroy,
	.run = spinlock_run,
};
