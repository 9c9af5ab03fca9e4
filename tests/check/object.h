/* SPDX-License-Identifier: GPL-2.0 */
/* Objects on the host, behind the same interface as in the device. */
#ifndef _CHECK_OBJECT_H
#define _CHECK_OBJECT_H

#include "../../src/device/types.h"
#include "../../tools/model/model.h"

/* In fresh memory, on a machine of @cpus CPUs.  @type may be NULL for the real one. */
struct wf_object *object_create(const struct wf_ioc_create *args, const struct wf_ioc_term *terms,
				const struct wf_type *type, unsigned int cpus);
void object_call(struct wf_object *object, struct wf_ioc_op *op, u64 *data);

/* controls.c: counters and locks that are not what ours claim to be. */
extern const struct wf_type control_racy, control_unordered, control_stale, control_cas_loop,
			    control_long_pause, control_seqlock, control_ticket, control_no_lock;

extern const struct wf_type peer_mcs;

/* agreement.c */
extern const struct wf_type agreement_type;
extern const struct subject agreement_subject;

#endif /* _CHECK_OBJECT_H */
