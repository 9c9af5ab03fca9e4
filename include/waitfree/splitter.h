/* SPDX-License-Identifier: GPL-2.0 */
/* A long-lived splitter: at most one caller has it, and the rest are sent two ways. */
#ifndef _WAITFREE_SPLITTER_H
#define _WAITFREE_SPLITTER_H

#include <waitfree/ids.h>

struct wf_splitter;

/**
 * enum wf_split - what became of a caller
 * @WF_SPLIT_STOP: it has the splitter, until it releases it
 * @WF_SPLIT_RIGHT: it does not.  Between two moments when nobody calls or has
 *	the splitter, not all callers get this.
 * @WF_SPLIT_DOWN: it does not.  Nor do they all get this.
 */
enum wf_split {
	WF_SPLIT_STOP,
	WF_SPLIT_RIGHT,
	WF_SPLIT_DOWN,
};

struct wf_splitter * __must_check wf_splitter_create(unsigned int ids, gfp_t gfp);
void wf_splitter_destroy(struct wf_splitter *object);
long wf_splitter_footprint(unsigned int ids);

int __must_check wf_splitter_acquire(struct wf_splitter *object, unsigned int id);
int wf_splitter_release(struct wf_splitter *object, unsigned int id);

#endif /* _WAITFREE_SPLITTER_H */
