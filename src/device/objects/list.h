/* SPDX-License-Identifier: GPL-2.0 */
/* An operation on several words.  Its value is how many, and its data a struct wf_ioc_multi. */
#ifndef _WF_DEVICE_LIST_H
#define _WF_DEVICE_LIST_H

#include <linux/errno.h>
#include <linux/nospec.h>

#include "type.h"

#define WF_LIST_WORDS	(sizeof(struct wf_ioc_multi) / sizeof(u64))

/* Fill @index from @words.  Returns how many there are, -E2BIG or -EINVAL. */
static inline int wf_list_indices(const struct wf_object *object, const struct wf_ioc_op *op,
				  const struct wf_ioc_multi *words, unsigned int *index)
{
	unsigned int i, k;

	if (op->value > WF_IOC_MULTI_MAX)
		return -E2BIG;
	k = array_index_nospec((unsigned int)op->value, WF_IOC_MULTI_MAX + 1);
	for (i = 0; i < k; i++) {
		if (words->index[i] >= object->indices)
			return -EINVAL;
		index[i] = array_index_nospec((unsigned int)words->index[i], object->indices);
	}
	return k;
}

#endif /* _WF_DEVICE_LIST_H */
