/* SPDX-License-Identifier: GPL-2.0 */
/* What the two kinds of f-array share: aggregate.c and function.c. */
#ifndef _WF_NODES_H
#define _WF_NODES_H

#include <waitfree/farray.h>

#include "../core/pair.h"
#include "../core/wide.h"
#include "component.h"
#include "fetch_max.h"

struct wf_components {
	struct wf_pair *pair;	/* a component is the value, and the tag is for fetch_max.c */
	unsigned int count;
};

/* Each kind embeds this as its first member. */
struct wf_farray {
	struct wf_pair *pairs;		/* if set, these are the nodes */
	struct wf_wide nodes;
	struct wf_components components;
	void **scratch;			/* an area for each CPU, unless there is none */
	unsigned int scratch_words;	/* at least nodes.words, unless that is small */
	unsigned int root;
	unsigned int size;		/* of the root's value, in bytes */
	unsigned int bytes;		/* its footprint */
	bool has_functions;
	u8 fetch_tries;			/* WF_FETCH_TRIES, which the checker lowers */
};

/* A result of up to this many words is kept on the stack, and needs no scratch. */
#define WF_NODE_SMALL	4

static __always_inline u64 *wf_nodes_scratch(struct wf_farray *array, unsigned int me)
{
	return wf_area_of(array->scratch, me, array->scratch_words * sizeof(u64));
}

int wf_nodes_check_size(size_t size);
long wf_nodes_layout(struct wf_farray *array, struct wf_arena *arena, unsigned int words,
		     unsigned int nodes, u64 scratch_words);
void *wf_nodes_alloc(const struct wf_farray *plan, long footprint, gfp_t gfp);
int wf_nodes_fill(struct wf_farray *array, long footprint, s64 initial, gfp_t gfp);
int wf_nodes_init_one(struct wf_farray *array, unsigned int node, const u64 *value,
		      unsigned int words, long footprint);
void wf_nodes_free(struct wf_farray *array);

#endif /* _WF_NODES_H */
