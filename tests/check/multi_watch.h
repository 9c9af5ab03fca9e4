/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHECK_MULTI_WATCH_H
#define _CHECK_MULTI_WATCH_H

#include "object.h"

/*
 * The two halves of a type that is wf_type_multi, held to its bounds.  @fail does not
 * return.  @missed is how many stores a load may miss, so 0 on consistent memory.
 */
void *multi_watch_create(const struct wf_spec *spec, void (*fail)(const char *fault),
			 unsigned int missed);
int multi_watch_run(struct wf_object *object, struct wf_ioc_op *op, u64 *data);

/* multi_target.c: that, for the searches. */
extern const struct wf_type watched_multi;

#endif /* _CHECK_MULTI_WATCH_H */
