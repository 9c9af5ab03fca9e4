/* SPDX-License-Identifier: GPL-2.0 */
/* As a gather, and no read goes back on one that ended before it began. */
#ifndef _WAITFREE_COLLECT_H
#define _WAITFREE_COLLECT_H

#include <waitfree/ids.h>

struct wf_collect;

struct wf_collect * __must_check wf_collect_create(unsigned int ids, gfp_t gfp);
void wf_collect_destroy(struct wf_collect *object);
long wf_collect_footprint(unsigned int ids);

int wf_collect_put(struct wf_collect *object, unsigned int id, u64 value);
int wf_collect_clear(struct wf_collect *object, unsigned int id);
int __must_check wf_collect_read(struct wf_collect *object, unsigned int id,
				 struct wf_view_item *items);

#endif /* _WAITFREE_COLLECT_H */
