/* SPDX-License-Identifier: GPL-2.0 */
/* From a create request to its type. */
#ifndef _WF_DEVICE_TYPES_H
#define _WF_DEVICE_TYPES_H

#include "objects/type.h"

#define WF_TYPE(number, name, option)	extern const struct wf_type wf_type_##name;
#include "type_list.h"
#undef WF_TYPE

const struct wf_type *wf_type_of(const struct wf_ioc_create *args);

#endif /* _WF_DEVICE_TYPES_H */
