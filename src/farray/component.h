/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What can be done to one component of an f-array or a snapshot.
 *
 * The component is then carried to the root, even after a
 * compare-and-swap that failed.  That one has seen a value which its writer
 * may not have carried up yet, and no later read may miss it.
 */
#ifndef _WF_COMPONENT_H
#define _WF_COMPONENT_H

#include <linux/atomic.h>
#include <linux/errno.h>

enum wf_change {
	WF_WRITE,
	WF_FETCH_ADD,
	WF_XCHG,
	WF_CAS,
};

/*
 * Returns 0, or -EAGAIN from WF_CAS.  @old may be NULL.
 *
 * Each release pairs with wf_tag_swing() in another's refresh that reads the
 * component.  The caller's own refresh makes the read of @old an acquire.
 */
static __always_inline int wf_component_change(atomic64_t *component, enum wf_change change,
					       s64 value, s64 expected, s64 *old)
{
	s64 found = expected;
	int err = 0;

	switch (change) {
	case WF_WRITE:
		atomic64_set_release(component, value);
		break;
	case WF_FETCH_ADD:
		found = atomic64_fetch_add_release(value, component);
		break;
	case WF_XCHG:
		found = atomic64_xchg_release(component, value);
		break;
	case WF_CAS:
		if (!atomic64_try_cmpxchg_release(component, &found, value))
			err = -EAGAIN;
		break;
	}
	if (old)
		*old = found;
	return err;
}

#endif /* _WF_COMPONENT_H */
