/* SPDX-License-Identifier: GPL-2.0 */
/* Every type, from the device's own list. */
#ifndef _MODEL_TYPES_H
#define _MODEL_TYPES_H

#include "type.h"

/* Types are numbered from 1, with no gaps. */
enum {
	NO_TYPE,
#define WF_TYPE(number, name, option)	COUNT_##number,
#include "../../src/device/type_list.h"
#undef WF_TYPE
	NR_TYPES
};

/* By enum wf_ioc_type. */
extern const struct model_type *const model_types[NR_TYPES];
extern const char *const type_names[NR_TYPES];
extern const char *const type_options[NR_TYPES];	/* each without CONFIG_WAITFREE_ */

const struct subject *subject_next(const struct subject *subject);	/* NULL for the first */
const struct subject *subject_find(const char *name);

#endif /* _MODEL_TYPES_H */
