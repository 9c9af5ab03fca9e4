// SPDX-License-Identifier: GPL-2.0
#include <strings.h>

#include "types.h"

extern const struct model_type
#define WF_TYPE(name, ...)	name##_model,
#include "../../src/device/type_list.h"
#undef WF_TYPE
	no_model;	/* only ends the list */

const struct listed_type all_types[] = {
#define WF_TYPE(name, number, option) \
	[number] = { #name, #option, PLACE_OF_##name, &name##_model },
#include "../../src/device/type_list.h"
#undef WF_TYPE
};

unsigned int type_after(unsigned int number)
{
	while (++number < NR_TYPES && !all_types[number].model)
		;
	return number;
}

enum wf_ioc_type type_at(unsigned int place)
{
	enum wf_ioc_type type = 1;

	while (all_types[type].place != place)
		type++;
	return type;
}

const struct subject *subject_next(const struct subject *subject)
{
	const struct subject *next;
	bool passed = !subject;
	unsigned int place;

	for (place = 1; place < NR_PLACES; place++) {
		enum wf_ioc_type type = type_at(place);

		for (next = all_types[type].model->subjects; next && next->name; next++) {
			if (next->create.type != type)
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
