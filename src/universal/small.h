/* SPDX-License-Identifier: GPL-2.0 */
/* A small object.  small.c makes one and has the lock-free form; combine.c has the wait-free. */
#ifndef _WF_SMALL_H
#define _WF_SMALL_H

#include <linux/minmax.h>
#include <waitfree/universal.h>

#include "versions.h"

/* An owner's private memory: a result, a state, and in the wait-free form more. */
struct wf_desk {
	struct wf_owner owner;
	u64 scratch[];
};

struct wf_universal {
	struct wf_sequential type;
	unsigned int result_words;
	unsigned int desk_size;

	/* The lock-free form has a desk for each participant, on its CPU's node. */
	void **area;

	/* The wait-free form has one for each name. */
	void *desks;
	atomic64_t *args;	/* of each participant */
	atomic64_t *names;
	atomic64_t *present;	/* a bit for each name but the first, while it is taken */
	unsigned int callers;
	unsigned int masks;	/* words of such bits */
	unsigned int args_stride;

	struct wf_versions versions;
};

static __always_inline unsigned int wf_words_used(const struct wf_universal *object,
						  const u64 *state)
{
	if (!object->type.used)
		return object->versions.words;
	return wf_words_for(min(object->type.used(state), object->type.state_size));
}

void wf_combine_layout(struct wf_universal *object, struct wf_block *block);
int wf_combine_apply(struct wf_universal *object, unsigned int me, const void *arg, void *result);

#endif /* _WF_SMALL_H */
