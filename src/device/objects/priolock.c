// SPDX-License-Identifier: GPL-2.0
/* The priority lock behind the device. */
#include <linux/slab.h>
#include <waitfree/priolock.h>

#include "../../core/memory.h"
#include "passage.h"

static long priolock_plan(struct wf_object *object, const struct wf_spec *spec)
{
	object->indices = WF_LOCK_PRIORITY(U8_MAX + 1);
	return wf_footprint(sizeof(struct wf_priolock));
}

static void *priolock_create(const struct wf_spec *spec)
{
	struct wf_priolock *lock = wf_alloc(wf_footprint(sizeof(*lock)), WF_DEVICE_GFP);

	if (!IS_ERR(lock))
		wf_priolock_init(lock);
	return lock;
}

static void priolock_destroy(void *impl)
{
	kvfree(impl);
}

static int priolock_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data)
{
	struct wf_priolock *lock = object->impl;
	u8 priority = op->index / WF_LOCK_FORMS;
	unsigned long flags;

	switch (op->index % WF_LOCK_FORMS) {
	case WF_LOCK_BH:
		wf_priolock_lock_bh(lock, priority);
		wf_critical_section(object, op);
		wf_priolock_unlock_bh(lock);
		break;
	case WF_LOCK_IRQ:
		wf_priolock_lock_irq(lock, priority);
		wf_critical_section(object, op);
		wf_priolock_unlock_irq(lock);
		break;
	case WF_LOCK_IRQSAVE:
		wf_priolock_lock_irqsave(lock, priority, flags);
		wf_critical_section(object, op);
		wf_priolock_unlock_irqrestore(lock, flags);
		break;
	default:
		if (op->code == WF_OP_LOCK)
			wf_priolock_lock(lock, priority);
		else if (!wf_priolock_trylock(lock))
			return -EBUSY;
		wf_critical_section(object, op);
		wf_priolock_unlock(lock);
	}
	return 0;
}

WF_DEFINE_TYPE(priolock) = {
	.uses = WF_LOCK_USES,
	.plan = priolock_plan,
	.create = priolock_create,
	.destroy = priolock_destroy,
	.run = priolock_run,
};
