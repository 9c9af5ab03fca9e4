/* SPDX-License-Identifier: GPL-2.0 */
/* Every type, from the device's own list. */
#ifndef _MODEL_TYPES_H
#define _MODEL_TYPES_H

#include "type.h"

/* Types are numbered from 1, with no gaps. */
enum {
	NO_TYPE,
#define WF_TYPE(name, ...)	PLACE_OF_##name,
#include "../../src/device/type_list.h"
#undef WF_TYPE
	NR_TYPES
};

struct listed_type {
	const char *name;
	const char *option;	/* without CONFIG_WAITFREE_ */
	unsigned int place;	/* in the list, from 1 */
	const struct model_type *model;
};

/* By enum wf_ioc_type. */
extern const struct listed_type all_types[NR_TYPES];

const struct subject *subject_next(const struct subject *subject);	/* NULL for the first */
const struct subject *subject_find(const char *name);

#endif /* _MODEL_TYPES_H */
