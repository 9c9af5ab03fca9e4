// SPDX-License-Identifier: GPL-2.0
/* From an enum wf_ioc_workload to its loops. */
#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/nospec.h>

#include "scaling.h"
#include "variants.h"
#include "workload.h"

/* Returns an ERR_PTR() of -EINVAL, or of -EOPNOTSUPP if its object was left out of the build. */
const struct wf_workload *wf_find_workload(unsigned int variant)
{
	static const struct wf_scaling *const lists[] = {
		wf_percpu_scaling, wf_tree_scaling, wf_snapshot_scaling, wf_lock_scaling,
		wf_multi_scaling,
		IS_ENABLED(CONFIG_WAITFREE_UNIVERSAL) ? wf_universal_scaling : NULL,
	};
	const struct wf_scaling *entry;
	unsigned int i;

	if (variant < ARRAY_SIZE(wf_workloads)) {
		variant = array_index_nospec(variant, ARRAY_SIZE(wf_workloads));
		return wf_workloads[variant].create ? &wf_workloads[variant] : ERR_PTR(-EINVAL);
	}
	for (i = 0; i < ARRAY_SIZE(lists); i++)
		for (entry = lists[i]; entry && entry->workload.create; entry++)
			if (entry->variant == variant)
				return &entry->workload;
	return ERR_PTR(variant <= WF_WORKLOAD_TTAS_LARGE_HEAP ? -EOPNOTSUPP : -EINVAL);
}
