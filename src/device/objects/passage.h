/* SPDX-License-Identifier: GPL-2.0 */
/* An operation on a lock is a whole passage, which adds to a plain word. */
#ifndef _WF_DEVICE_PASSAGE_H
#define _WF_DEVICE_PASSAGE_H

#include "type.h"

#define WF_LOCK_USES {					\
	[WF_OP_LOCK]	= WF_INDEX | WF_VALUE,		\
	[WF_OP_TRYLOCK]	= WF_VALUE,			\
}

/* Two steps, so that two holders at once lose an addition. */
static inline void wf_critical_section(struct wf_object *object, struct wf_ioc_op *op)
{
	op->result = atomic64_read(&object->guarded);
	cpu_relax();
	atomic64_set(&object->guarded, op->result + op->value);
}

#endif /* _WF_DEVICE_PASSAGE_H */
