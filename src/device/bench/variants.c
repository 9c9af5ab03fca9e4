// SPDX-License-Identifier: GPL-2.0
/* From an enum wf_ioc_workload to its loops. */
#include <linux/err.h>
#include <linux/kernel.h>

#include "variants.h"
#include "workload.h"

/* Returns an ERR_PTR() of -EINVAL, or of -EOPNOTSUPP if its object was left out of the build. */
const struct wf_workload *wf_find_workload(unsigned int variant)
{
	static const struct wf_variant *const lists[] = {
		wf_counter_variants, wf_cpudl_variants, wf_farray_variants, wf_lock_variants,
		wf_multi_variants, wf_percpu_counter_variants, wf_percpu_snapshot_variants,
		wf_peak_variants, wf_pq_variants, wf_snapshot_variants, wf_snapshot_typed_variants,
#if defined(__KERNEL__) || defined(WF_WITH_LIBRARIES)
		wf_rcu_variants,
#endif
		IS_ENABLED(CONFIG_WAITFREE_UNIVERSAL) ? wf_universal_variants : NULL,
		IS_ENABLED(CONFIG_WAITFREE_UNIVERSAL) ? wf_herlihy_variants : NULL,
	};
	const struct wf_variant *entry;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lists); i++)
		for (entry = lists[i]; entry && entry->workload.create; entry++)
			if (entry->variant == variant)
				return &entry->workload;
	if (variant >= WF_WORKLOAD_UNIVERSAL && variant <= WF_WORKLOAD_HOLD_LARGE_TTAS)
		return ERR_PTR(-EOPNOTSUPP);
	return ERR_PTR(-EINVAL);
}
