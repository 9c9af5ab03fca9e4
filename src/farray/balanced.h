/* SPDX-License-Identifier: GPL-2.0 */
/* The f-array of an aggregate, which aggregate.c and extreme.c share. */
#ifndef _WF_BALANCED_H
#define _WF_BALANCED_H

#include "nodes.h"
#include "shape.h"

struct wf_balanced {
	struct wf_farray array;
	struct wf_aggregate f;
	struct wf_shape shape;
	struct wf_match *matches;	/* if set, these are the nodes: see extreme.c */
};

#endif /* _WF_BALANCED_H */
