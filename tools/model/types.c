// SPDX-License-Identifier: GPL-2.0
#include <strings.h>

#include "types.h"

#define WF_TYPE(number, name, option)	extern const struct model_type name##_model;
#include "../../src/device/type_list.h"
#undef WF_TYPE

const struct model_type *const model_types[] = {
#define WF_TYPE(number, name, option)	[number] = &name##_model,
#include "../../src/device/type_list.h"
#undef WF_TYPE
};

const char *const type_names[] = {
#define WF_TYPE(number, name, option)	[number] = #name,
#include "../../src/device/type_list.h"
#undef WF_TYPE
};

const char *const type_options[] = {
#define WF_TYPE(number, name, option)	[number] = #option,
#include "../../src/device/type_list.h"
#undef WF_TYPE
};

static const enum wf_ioc_type order[] = {
#define WF_TYPE(number, name, option)	number,
#include "../../src/device/type_list.h"
#undef WF_TYPE
};

const struct subject *subject_next(const struct subject *subject)
{
	const struct subject *next;
	bool passed = !subject;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(order); i++) {
		for (next = model_types[order[i]]->subjects; next && next->name; next++) {
			if (next->create.type != order[i])
				continue;
			if (passed)
				return next;
			passed = next == subject;
		}
	}
	return NULL;
}

const struct subject *subject_find(const char *name)
{
	const struct subject *subject = subject_next(NULL);

	while (subject && strcasecmp(subject->name, name))
		subject = subject_next(subject);
	return subject;
}
