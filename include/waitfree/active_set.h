/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ids that have joined and not left.  One that is doing either may be listed or not.
 *
 * Pick a cpumask unless a scan of every CPU costs too much.  <waitfree/ids.h> has
 * the rules for ids.
 *
 * Progress: wait-free.
 *
 *	static int enter_and_list(struct wf_active_set *inside, unsigned int id,
 *				  unsigned int *members)
 *	{
 *		return wf_active_set_join(inside, id) ?: wf_active_set_get(inside, id, members);
 *	}
 */
#ifndef _WAITFREE_ACTIVE_SET_H
#define _WAITFREE_ACTIVE_SET_H

#include <waitfree/ids.h>

struct wf_active_set;

struct wf_active_set * __must_check wf_active_set_create(unsigned int ids, gfp_t gfp);
void wf_active_set_destroy(struct wf_active_set *object);
long wf_active_set_footprint(unsigned int ids);

int __must_check wf_active_set_join(struct wf_active_set *object, unsigned int id);
int __must_check wf_active_set_leave(struct wf_active_set *object, unsigned int id);
int __must_check wf_active_set_get(struct wf_active_set *object, unsigned int id,
				   unsigned int *members);

#endif /* _WAITFREE_ACTIVE_SET_H */
