/* SPDX-License-Identifier: GPL-2.0 */
/* Every type, from the device's own list. */
#ifndef _MODEL_TYPES_H
#define _MODEL_TYPES_H

#include "type.h"

enum {
	NO_PLACE,
#define WF_TYPE(name, ...)	PLACE_OF_##name,
#include "../../src/device/type_list.h"
#undef WF_TYPE
	NR_PLACES
};

/* Types are numbered from 1, and so many numbers belong to types that have been retired. */
#define NR_RETIRED	1
#define NR_TYPES	(NR_PLACES + NR_RETIRED)

struct listed_type {
	const char *name;
	const char *option;	/* without CONFIG_WAITFREE_ */
	unsigned int place;	/* in the list, from 1 */
	const struct model_type *model;
};

/* By enum wf_ioc_type.  The entries for 0 and for the number of a retired type are empty. */
extern const struct listed_type all_types[NR_TYPES];

enum wf_ioc_type type_at(unsigned int place);
unsigned int type_after(unsigned int number);	/* NR_TYPES after the last */

#define for_each_type(type)	for (type = type_after(0); type < NR_TYPES; type = type_after(type))

const struct subject *subject_next(const struct subject *subject);	/* NULL for the first */
const struct subject *subject_find(const char *name);

#endif /* _MODEL_TYPES_H */
