/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A splitter: at most one caller has it, and the rest are sent two ways.
 *
 * A caller that is alone gets it, but among several nobody need.  It is for study,
 * as the part from which <waitfree/rename.h> is built: for use pick
 * test_and_set_bit_lock().  <waitfree/ids.h> has the rules for ids.
 *
 * Progress: wait-free.
 *
 *	static bool count_if_alone(struct wf_splitter *splitter, unsigned int id, u64 *count)
 *	{
 *		if (wf_splitter_acquire(splitter, id) != WF_SPLIT_STOP)
 *			return false;
 *		++*count;
 *		return !wf_splitter_release(splitter, id);
 *	}
 */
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
int __must_check wf_splitter_release(struct wf_splitter *object, unsigned int id);

#endif /* _WAITFREE_SPLITTER_H */
