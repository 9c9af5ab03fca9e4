/* SPDX-License-Identifier: GPL-2.0 */
/* From a create request to its type. */
#ifndef _WF_DEVICE_TYPES_H
#define _WF_DEVICE_TYPES_H

#include "objects/type.h"

extern const struct wf_type
#define WF_TYPE(name, ...)	wf_type_##name,
#include "type_list.h"
#undef WF_TYPE
	wf_type_none;	/* only ends the list */

const struct wf_type *wf_type_of(const struct wf_ioc_create *args);

#endif /* _WF_DEVICE_TYPES_H */
